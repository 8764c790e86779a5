//! The priced engine: price rounds, the core, augmenting rounds, closing. `docs/algorithm.md` explains it.

mod choices;
mod close;
mod cooling;
mod core;
mod dataflow;
mod facts;
mod fill;
mod gain;
mod kernel;
mod layered;
mod merge;
mod price;
mod run;
mod schedule;
mod settings;
mod sides;
mod site;
mod squares;
#[cfg(test)]
pub(crate) mod tests;
mod tight;

pub use cooling::learn_prices;
pub use dataflow::Pricing;
pub use facts::Facts;
pub use merge::merge;
pub use run::Run;
pub use settings::{Bound, Observer, Outcome, Round, Settings, Stage};
pub use site::Site;

use std::rc::Rc;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use crate::Error;
use crate::graph::{Edge, MAX_VERTICES, too_many_vertices};
use crate::matching::Matching;
use crate::runtime::{Block, Loading, Replica, WorkerPool, launch};
use site::Vertices;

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
    drive(pool, start, blocks, settings, schedule::priced)
}

/// Shards the edges, lets `engine` run its rounds on every worker, and adds up the accounts.
pub fn drive(
    pool: WorkerPool,
    start: Matching,
    blocks: Vec<Vec<Edge>>,
    settings: &Settings,
    engine: impl Fn(&mut Run<'_>) -> Result<(), Error> + Send + Sync + 'static,
) -> Result<Outcome, Error> {
    settings.check()?;
    if start.vertices() > MAX_VERTICES {
        return Err(too_many_vertices());
    }
    let mut shares: Vec<Vec<_>> = vec![Vec::new(); pool.threads()];
    blocks.into_iter().enumerate().for_each(|(index, block)| shares[index % pool.threads()].push(block));
    let (shares, vertices) = (Mutex::new(shares), Replica::new(Vertices::new(start)));
    let (replica, job) = (vertices.clone(), settings.clone());
    let mut accounts = launch(pool, settings.stop.clone(), move |worker| {
        let blocks = shares.lock().unwrap_or_else(PoisonError::into_inner).pop().unwrap_or_default();
        let site = Rc::new(Site::load(worker, blocks, job.parallel, job.seed, replica.clone())?);
        let (started, mut run) = (Instant::now(), Run::new(worker, site, &job));
        engine(&mut run)?;
        Accounts::settle(run, started.elapsed().as_secs_f64())
    })?;

    let Accounts { facts, rounds, edges_held, stopped, seconds } = accounts.swap_remove(0);
    let Vertices { matching, weight, prices, certificate, bound, .. } = std::mem::take(&mut *vertices.write());
    let proven = facts.shortfall(weight, bound, settings.epsilon) <= 0;
    let (weight, upper_bound) = facts.printed_finally(weight, bound)?;
    let bound = certificate.map_or(Bound::Prices(facts.scale, prices), Bound::Closed);
    let epsilon = settings.epsilon;
    let stopped = stopped && !proven;
    Ok(Outcome { matching, bound, epsilon, facts, weight, upper_bound, proven, stopped, rounds, edges_held, seconds })
}

/// What all workers spent.
struct Accounts {
    facts: Facts,
    rounds: Vec<Round>,
    edges_held: Vec<u64>,
    stopped: bool,
    seconds: f64,
}

impl Accounts {
    fn settle(run: Run<'_>, seconds: f64) -> Result<Self, Error> {
        let stopped = run.must_stop();
        let Run { worker, site, mut rounds, .. } = run;
        let costs: Vec<[u64; 2]> = rounds.iter().map(|round| [round.edges_scanned, round.bytes_sent]).collect();
        let held = site.shard.arcs() as u64 + site.gathered.get();
        let mut exchange = worker.dataflow(|scope| Loading::new(scope, &site.post));
        let all = exchange.share(worker, [costs.into(), Block::of(held)].into())?;
        for (index, round) in rounds.iter_mut().enumerate() {
            let total = |cost: usize| all.iter().map(|letter| letter.records::<[u64; 2]>(0)[index][cost]).sum();
            (round.edges_scanned, round.bytes_sent) = (total(0), total(1));
        }
        let edges_held = all.iter().map(|letter| letter.value(1)).collect();
        Ok(Self { facts: site.facts, rounds, edges_held, stopped, seconds })
    }
}
