//! What every engine needs around its rounds: workers, shards, a first bound, and the accounts at the end.

use std::rc::Rc;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use super::local::LocalGraph;
use super::outcome::{Outcome, Stage};
use super::price::first_bound;
use super::run::{Costs, Run};
use super::settings::Settings;
use crate::Error;
use crate::graph::{Edge, check_vertex_count};
use crate::matching::Matching;
use crate::runtime::{Array, Replica, WorkerPool, launch, wire};

/// Shards the edges, and lets `engine` run its rounds on every worker. It may change the process's matching.
pub fn drive(
    pool: WorkerPool,
    start: Matching,
    blocks: Vec<Vec<Edge>>,
    settings: &Settings,
    engine: impl Fn(&mut Run<'_>, &Replica<Matching>) -> Result<(), Error> + Send + Sync + 'static,
) -> Result<Outcome, Error> {
    let vertices = start.vertices();
    settings.check()?;
    check_vertex_count(vertices)?;
    let mut shares = vec![Vec::new(); pool.threads()];
    for (index, block) in blocks.into_iter().enumerate() {
        shares[index % pool.threads()].push(block);
    }
    let shares = Mutex::new(shares);
    let matching = Replica::new(start);
    let result = matching.clone();
    let settings = settings.clone();
    let mut outcomes = launch(pool, settings.stop.clone(), move |worker| {
        let blocks = shares.lock().unwrap_or_else(PoisonError::into_inner).pop().unwrap_or_default();
        let graph = Rc::new(LocalGraph::load(worker, blocks, vertices, &settings)?);
        let started = Instant::now();
        let costs = Costs::so_far(worker, &graph);
        let weight = matching.view().read().total(graph.facts.scale);
        let bound = first_bound(worker, &graph)?;
        let mut run = Run::new(worker, graph, &settings, weight, bound, costs);
        run.record(Stage::Price);
        engine(&mut run, &matching)?;
        if run.rounds_left() == 0 {
            run.show_last_round();
        }
        conclude(run, started.elapsed().as_secs_f64())
    })?;
    // Every worker comes to the same outcome, but for its times.
    let outcome = outcomes.swap_remove(0)?;
    Ok(Outcome { matching: std::mem::take(&mut result.write()), ..outcome })
}

wire! {
    /// What one worker spent in each round, and the most edges that it held.
    #[derive(Clone)]
    struct Accounts {
        edges_scanned: Array<u64>,
        bytes_sent: Array<u64>,
        edges_held: u64,
    }
}

/// Adds up all workers' accounts. The outcome lacks its matching. A bound too large to show is the inner error, which
/// all processes find alike, so that it need not end the workers as a failure does.
fn conclude(run: Run<'_>, seconds: f64) -> Result<Result<Outcome, Error>, Error> {
    let proven = run.is_proven();
    let has_whole_gap = run.graph.facts.has_whole_gap(run.weight, run.bound.units());
    let stopped = run.must_stop() && !proven;
    let Run { worker, graph, settings, weight, bound, mut rounds, .. } = run;
    let all = worker.all_gather(Accounts {
        edges_scanned: Vec::from_iter(rounds.iter().map(|round| round.edges_scanned)).into(),
        bytes_sent: Vec::from_iter(rounds.iter().map(|round| round.bytes_sent)).into(),
        edges_held: graph.shard.arcs() as u64 + graph.meter.most_gathered(),
    })?;
    for (index, round) in rounds.iter_mut().enumerate() {
        round.edges_scanned = all.iter().map(|accounts| accounts.edges_scanned[index]).sum();
        round.bytes_sent = all.iter().map(|accounts| accounts.bytes_sent[index]).sum();
    }
    Ok(graph.facts.printed_finally(weight, bound.units()).map(|(weight, upper_bound)| Outcome {
        matching: Matching::default(),
        bound,
        epsilon: settings.epsilon,
        facts: graph.facts,
        weight,
        upper_bound,
        proven,
        has_whole_gap,
        stopped,
        rounds,
        edges_held: all.iter().map(|accounts| accounts.edges_held).collect(),
        seconds,
    }))
}
