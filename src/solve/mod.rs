//! The default engine: it learns prices, augments along nearly tight edges, and closes what gap is left.
//! `docs/architecture.md` explains it. The paper's engine borrows its driver, its bound and its merge.

mod assign;
mod augment;
mod bound;
mod capacities;
mod close;
mod drive;
mod edges;
mod facts;
mod kernel;
mod local;
mod most_pairs;
mod outcome;
mod price;
mod run;
mod settings;
#[cfg(test)]
pub(crate) mod tests;

pub use assign::assign;
pub use augment::{fill_rounds, merge};
pub use bound::Bound;
pub use drive::drive;
pub use edges::{EveryEdge, Listed};
pub use facts::Facts;
pub use outcome::{Outcome, Round, Stage};
pub use price::learn_prices;
pub use run::Run;
pub use settings::Settings;

use crate::Error;
use crate::graph::{Edge, Parallel};
use crate::matching::Matching;
use crate::runtime::{Replica, WorkerPool};
use crate::space::AllPairs;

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
    solve_edges(pool, start, &Listed::new(blocks), settings)
}

/// The same, for edges that are too many to list. Every process has them all.
pub fn solve_pairs(
    pool: WorkerPool,
    start: Matching,
    pairs: &AllPairs<'_>,
    settings: &Settings,
) -> Result<Outcome, Error> {
    // A pair may be a candidate of both its ends.
    let settings = &Settings { parallel: Parallel::Max, ..settings.clone() };
    let mut outcome = solve_edges(pool, start, &*edges::unlisted(pairs, settings), settings)?;
    outcome.facts.edges = pairs.count();
    Ok(outcome)
}

fn solve_edges(
    pool: WorkerPool,
    start: Matching,
    edges: &dyn EveryEdge,
    settings: &Settings,
) -> Result<Outcome, Error> {
    let engine = match settings.capacities {
        Some(_) => capacities::stages,
        None if settings.objective.counts_pairs() => most_pairs::stages,
        None => stages,
    };
    drive(pool, start, edges, settings, &engine)
}

/// The whole search for a heaviest matching, on one worker.
fn stages(run: &mut Run<'_>, matching: &Replica<Matching>) -> Result<(), Error> {
    run.record(Stage::Price);
    let prices = if run.edges.is_listed() {
        rounds(run, matching)?;
        run.bound.clone()
    } else {
        // Prices that cover only the candidates bound nothing.
        let facts = run.graph.facts;
        let first_bound = run.bound.units();
        let translation = |inner: &Run<'_>| facts.standing(inner.weight, first_bound);
        let prices =
            run.on_stand_in(run.graph.clone(), &matching.view(), &translation, |inner| rounds(inner, matching))?;
        run.weight = matching.view().read().total(facts.scale);
        prices
    };
    if !run.is_over() && !run.settings.rounds_only {
        close::close(run, matching, prices)?;
    }
    if run.is_direct() && run.is_proven() { Ok(()) } else { augment::fill_rounds(run, matching) }
}

/// The price rounds and the augmenting rounds, unless the graph is too small to gain by them.
fn rounds(run: &mut Run<'_>, matching: &Replica<Matching>) -> Result<(), Error> {
    if run.is_direct() {
        return Ok(());
    }
    let learnt = learn_prices(run)?;
    augment::along_core(run, matching, learnt)
}
