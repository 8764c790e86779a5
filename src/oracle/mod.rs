//! Unweighted bipartite matching: the black box that the paper reduces weighted matching to.

mod bipartite;
mod claims;
mod coreset;
mod edcs;
mod matcher;
mod phases;
#[cfg(test)]
mod tests;

pub use bipartite::{Bipartite, Link, Node, Paths, Root};
pub use claims::Claims;

use crate::graph::Partition;
use crate::runtime::Flow;

/// How the default engine matches its layered graphs. An oracle never sees a weight.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Oracle {
    /// Breadth-first search on all workers: the least work
    #[default]
    Phases,
    /// Thin the graph until one worker can match it: the fewest exchanges
    Coreset,
}

impl Oracle {
    /// For each epoch's graph, augmenting paths that share no node: the symmetric difference between the graph's
    /// matching and a larger one. They depend on the graph alone, not on how it is spread, and joining the workers'
    /// lists gives them in the order of their roots.
    pub(crate) fn augment<'scope>(
        self,
        graphs: Flow<'scope, Bipartite>,
        partition: &Partition,
        worker: usize,
    ) -> Flow<'scope, Paths> {
        match self {
            Self::Phases => phases::augment(graphs, partition.clone(), worker),
            Self::Coreset => coreset::augment(graphs, partition.clone(), worker),
        }
    }
}
