//! What every engine needs around its rounds: workers, shards, a first bound, and the accounts at the end.

use std::rc::Rc;
use std::time::Instant;

use super::edges::EveryEdge;
use super::local::LocalGraph;
use super::most_pairs::MostPairs;
use super::outcome::Outcome;
use super::run::Run;
use super::settings::Settings;
use crate::Error;
use crate::graph::{check_bound, check_vertex_count};
use crate::matching::Matching;
use crate::runtime::{Array, Lap, Replica, WorkerPool, launch, wire};

/// All that an engine does on one worker.
type EngineStages<'a> = dyn Fn(&mut Run<'_>, &Replica<Matching>) -> Result<(), Error> + Sync + 'a;

/// Shards the edges, and lets `engine` run its rounds on every worker. It may change the process's matching.
pub fn drive(
    pool: WorkerPool,
    start: Matching,
    edges: &dyn EveryEdge,
    settings: &Settings,
    engine: &EngineStages<'_>,
) -> Result<Outcome, Error> {
    let vertices = start.vertices();
    settings.check()?;
    check_vertex_count(vertices)?;
    let matching = Replica::new(start);
    let mut outcomes = launch(pool, settings.stop.clone(), |worker| {
        let launched = Instant::now();
        let graph = Rc::new(LocalGraph::load(worker, edges, vertices, settings)?);
        // Sending listed edges to their workers counts as reading, but choosing candidates is part of solving.
        let started = if edges.is_listed() { Instant::now() } else { launched };
        // The loading is no part of the first round.
        worker.lap();
        let mut run = Run::new(worker, edges, graph, settings, &matching.view())?;
        engine(&mut run, &matching)?;
        if run.rounds_left() == 0 {
            run.show_last_round();
        }
        conclude(run, started.elapsed().as_secs_f64())
    })?;
    // Every worker comes to the same outcome, but for its times.
    let outcome = outcomes.swap_remove(0)?;
    Ok(Outcome { matching: std::mem::take(&mut matching.write()), ..outcome })
}

wire! {
    /// What one worker spent in each round, and the most edges that it held.
    #[derive(Clone)]
    struct Accounts {
        edges_scanned: Array<u64>,
        bytes_sent: Array<u64>,
        edges_held: u64,
        /// One for each stage.
        laps: Array<Lap>,
    }
}

/// Adds up all workers' accounts. The outcome lacks its matching. A bound too large to show is the inner error, which
/// all processes find alike, so that it need not end the workers as a failure does.
fn conclude(run: Run<'_>, seconds: f64) -> Result<Result<Outcome, Error>, Error> {
    let proven = run.is_proven();
    let standing = run.standing();
    let stopped = run.must_stop() && !proven;
    let Run { worker, graph, settings, bound, most_pairs, chosen, mut rounds, .. } = run;
    let (stages, laps): (Vec<_>, Vec<_>) = graph.meter.laps().into_iter().unzip();
    let all = worker.all_gather(Accounts {
        laps: laps.into(),
        edges_scanned: Vec::from_iter(rounds.iter().map(|round| round.edges_scanned)).into(),
        bytes_sent: Vec::from_iter(rounds.iter().map(|round| round.bytes_sent)).into(),
        edges_held: graph.shard.arcs() as u64 + graph.meter.most_gathered(),
    })?;
    for (index, round) in rounds.iter_mut().enumerate() {
        round.edges_scanned = all.iter().map(|accounts| accounts.edges_scanned[index]).sum();
        round.bytes_sent = all.iter().map(|accounts| accounts.bytes_sent[index]).sum();
    }
    let obstacle = most_pairs.as_ref().and_then(|most_pairs| most_pairs.obstacle.clone());
    let is_shown =
        if obstacle.is_some() { Ok(()) } else { check_bound(standing.bound).and(check_bound(standing.gain)) };
    Ok(is_shown.map(|()| Outcome {
        matching: Matching::default(),
        chosen,
        bound: most_pairs.as_ref().map_or(bound, MostPairs::total_bound),
        pairs_proof: most_pairs.as_ref().map(MostPairs::pairs_proof),
        obstacle,
        epsilon: settings.epsilon,
        facts: graph.facts,
        standing,
        proven,
        stopped,
        rounds,
        edges_held: all.iter().map(|accounts| accounts.edges_held).collect(),
        laps: (0..).zip(stages).map(|(at, stage)| (stage, all.iter().map(|own| own.laps[at]).collect())).collect(),
        seconds,
    }))
}
