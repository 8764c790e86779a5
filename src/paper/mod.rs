//! The paper's reduction as written (Algorithms 3 and 4), on differential dataflow. `docs/architecture.md` maps the
//! text to these modules. It is the reference: prices only give it a bound to report, and play no part in its search.

mod auction;
mod augmentations;
mod classes;
mod counts;
mod input;
mod layered;
mod parameters;
mod parametrize;
mod rounds;
#[cfg(test)]
mod tests;
mod thresholds;
mod weight;

pub use parameters::PaperParameters;

use crate::Error;
use crate::graph::Edge;
use crate::matching::Matching;
use crate::runtime::WorkerPool;
use crate::solve::{Listed, Outcome, Settings, Stage, drive};

/// Solves the graph made of every process's `blocks`, from `start`: a matching of that graph, the same in all.
pub fn solve_from(
    pool: WorkerPool,
    start: Matching,
    blocks: Vec<Vec<Edge>>,
    settings: &Settings,
    parameters: PaperParameters,
) -> Result<Outcome, Error> {
    parameters.check()?;
    drive(pool, start, &Listed::new(blocks), settings, &|run, matching| {
        run.record(Stage::Price);
        rounds::run(run, matching, parameters)
    })
}
