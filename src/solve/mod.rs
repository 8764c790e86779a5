//! The default engine: it learns prices, augments along nearly tight edges, and closes what gap is left.
//! `docs/architecture.md` explains it. The paper's engine borrows its driver, its bound and its merge.

mod augment;
mod bound;
mod close;
mod drive;
mod facts;
mod kernel;
mod local;
mod outcome;
mod price;
mod run;
mod settings;
#[cfg(test)]
pub(crate) mod tests;

pub use augment::{fill_rounds, merge};
pub use bound::Bound;
pub use drive::drive;
pub use facts::Facts;
pub use outcome::{Outcome, Round, Stage};
pub use price::learn_prices;
pub use run::Run;
pub use settings::Settings;

use crate::Error;
use crate::graph::Edge;
use crate::matching::Matching;
use crate::runtime::{Replica, WorkerPool};

/// Solves a graph on `workers` threads of this process. No edge may be a loop, or have an end past `vertices`.
pub fn solve(vertices: usize, blocks: Vec<Vec<Edge>>, workers: usize, settings: &Settings) -> Result<Outcome, Error> {
    solve_from(WorkerPool::local(workers)?, Matching::new(vertices), blocks, settings)
}

/// Solves the graph made of every process's `blocks`, from `start`: a matching of that graph, the same in all.
pub fn solve_from(
    pool: WorkerPool,
    start: Matching,
    blocks: Vec<Vec<Edge>>,
    settings: &Settings,
) -> Result<Outcome, Error> {
    drive(pool, start, blocks, settings, stages)
}

/// The whole solve, on one worker.
fn stages(run: &mut Run<'_>, matching: &Replica<Matching>) -> Result<(), Error> {
    let learnt = learn_prices(run)?;
    augment::along_core(run, matching, learnt)?;
    if !run.is_over() && !run.settings.rounds_only {
        close::close(run, matching)?;
    }
    augment::fill_rounds(run, matching)
}
