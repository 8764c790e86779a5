//! The paper's reduction as written (Algorithms 3 and 4), on differential dataflow. `docs/paper.md` maps the text to
//! these modules. It is the reference: prices only give it a bound to report, and play no part in its search.

mod auction;
mod augmentations;
mod classes;
mod layered;
mod parameters;
mod parametrize;
mod rounds;
#[cfg(test)]
mod tests;
mod thresholds;

pub use parameters::Parameters;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::graph::Edge;
use crate::matching::Matching;
use crate::runtime::{Set, WorkerPool};
use crate::solve::{Outcome, Settings, drive};
use augmentations::Step;
use classes::Classes;
use parametrize::Graph;

/// Solves the graph made of every process's `blocks`, from `start`: a matching of that graph, the same in all.
pub fn solve_from(
    pool: WorkerPool,
    start: Matching,
    blocks: Vec<Vec<Edge>>,
    settings: &Settings,
    parameters: Parameters,
) -> Result<Outcome, Error> {
    parameters.check()?;
    drive(pool, start, blocks, settings, move |run| rounds::run(run, parameters))
}

/// One round of Algorithm 3, with Algorithm 4 for all weight classes at once: the edges to add to the matching.
fn round<'scope>(graph: Graph<'scope>, classes: &Classes, meter: &rounds::Meter) -> Set<'scope, Step> {
    let parametrized = graph.parametrize();
    let pairs = thresholds::good_pairs(&parametrized, classes);
    let layered = layered::layered(&parametrized, pairs.clone(), classes, meter);
    let matched = layered.match_unweighted(pairs, classes.parameters.layers, meter);
    augmentations::merge(augmentations::best_of_class(augmentations::decompose(matched, parametrized.unmatched)))
}

/// A weight of 0 or more in a form that can be sorted and hashed, as collections need.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
struct Weight(u64);

impl Weight {
    fn of(weight: f64) -> Self {
        Self(weight.to_bits())
    }

    fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}
