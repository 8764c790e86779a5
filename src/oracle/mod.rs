//! Unweighted bipartite matching: the black box that the paper reduces weighted matching to.

mod claims;
mod coreset;
mod edcs;
mod matcher;
mod phases;
#[cfg(test)]
mod tests;
mod trial;

pub use claims::Claims;
pub use coreset::Coreset;
pub use phases::Phases;
pub use trial::trial;

use bytemuck::{Pod, Zeroable};

use crate::graph::{Partition, Vertex};
use crate::runtime::{Flow, Post};

/// Finds augmenting paths in a bipartite graph that is spread over the workers. It never sees a weight.
pub trait Oracle {
    /// For each epoch's graph, augmenting paths that share no node: the symmetric difference between the graph's
    /// matching and a larger one. They depend on the graph alone, not on how it is spread, and joining the workers'
    /// lists gives them in order of their sources.
    fn augment<'scope>(
        &self,
        graphs: Flow<'scope, Bipartite>,
        post: &Post,
        partition: &Partition,
    ) -> Flow<'scope, Paths>;
}

/// The oracles that the priced engine can ask.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum OracleKind {
    /// Breadth-first search on all workers: the least work
    #[default]
    Phases,
    /// Thin the graph until one worker can match it: the fewest exchanges
    Coreset,
}

impl OracleKind {
    pub fn get(self) -> &'static (dyn Oracle + Sync) {
        match self {
            Self::Phases => &Phases,
            Self::Coreset => &Coreset,
        }
    }
}

/// A node of a layered graph: one of the 2^`shift` copies of the vertex `node >> shift`, whose owner it shares.
pub type Node = u32;

/// One worker's share of a bipartite graph with a matching.
///
/// The nodes are numbered so that the matching is the diagonal: right node `i` is matched to left node `i`, unless
/// the links to it say that it is free. Of the free left nodes, only the `sources` take part.
#[derive(Clone, Debug, Default)]
pub struct Bipartite {
    pub shift: u32,
    /// The unmatched edges of this worker's left nodes: in order of vertex, and for one node the preferred first.
    pub links: Vec<Link>,
    /// This worker's free left nodes, in order.
    pub sources: Vec<Source>,
    /// Paths of more links than this need not be found.
    pub depth: u32,
    /// Varies the oracle's free choices.
    pub salt: u64,
}

impl Bipartite {
    #[inline]
    pub fn vertex(&self, node: Node) -> Vertex {
        node >> self.shift
    }
}

/// An unmatched edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    pub left: Node,
    pub right: Node,
    /// Whether the right node is free, so that a path ends there.
    pub ends: bool,
}

/// A free left node. Where two want the same node, the one of higher `rank` should get it.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Source {
    pub node: Node,
    pub rank: u32,
}

/// One worker's share of an oracle's answer.
#[derive(Clone, Debug, Default)]
pub struct Paths {
    /// As in the graph.
    pub shift: u32,
    /// The paths' unmatched edges, each path's together and in order from its source.
    pub links: Vec<Link>,
    /// How many links each path has.
    pub lengths: Vec<u32>,
    /// How many exchanges it took.
    pub iterations: u32,
}
