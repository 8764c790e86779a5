//! Closing: a blossom search adds prices on odd sets, where prices on vertices cannot prove ε.
//!
//! ```text
//! core ─► deal ─► search ─► check ─► publish ─► proof
//!          ▲   (components) (all edges)  │
//!          └────── uncovered edges ──────┘
//! ```

mod aim;
mod check;
mod coordinator;
mod core;
mod part;
mod split;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::local::LocalGraph;
use super::outcome::Stage;
use super::run::Run;
use crate::Error;
use crate::matching::Matching;
use crate::runtime::{Replica, Worker};
use aim::Aim;
use coordinator::Coordinator;
use part::{Part, SearchedPart};

/// Runs closing rounds until the run is over. `matching` changes only for the better.
pub fn close(run: &mut Run<'_>, matching: &Replica<Matching>) -> Result<(), Error> {
    let graph = &*run.graph.clone();
    let view = matching.view();
    let mut aim = Aim::new(run.settings.epsilon, graph.facts, run.weight);
    // Only a leader's coordinator is ever filled or used.
    let mut coordinator = Coordinator::default();
    let picks = core::pick_tightest(graph, run.bound.vertex_prices(), &view.read(), aim.picks());
    run.worker
        .replicate(picks, |picks| coordinator.start(&picks, graph, run.bound.vertex_prices(), &view.read(), aim))?;

    while !run.is_over() {
        let parts = run.worker.replicate((), |_| Arc::new(coordinator.deal(graph)))?;
        let searched = search(run.worker, graph, parts, aim)?;
        let (draft, gain) = run.worker.replicate(searched, |searched| {
            let gain = coordinator.collect(searched, graph, &mut matching.write());
            (Arc::new(coordinator.draft(graph)), gain)
        })?;
        run.weight += gain;

        let uncovered = check::uncovered(graph, &draft);
        // The other workers let go of the draft before they send, so that their leader can change it without a copy.
        let draft = run.worker.is_leader().then_some(draft);
        let (bound, uncovered) = run.worker.replicate(uncovered, |parts| {
            let draft = Arc::unwrap_or_clone(draft.expect("a leader keeps the draft"));
            let uncovered: Vec<_> = parts.iter().flat_map(|part| part.iter().copied()).collect();
            coordinator.take_in(&uncovered, &draft, graph, &view.read(), run.weight);
            (run.bound.tightened_by(check::raise_to_cover(draft, &uncovered)), uncovered.len())
        })?;
        run.bound = bound;
        run.record(Stage::Close);

        if uncovered == 0 && aim.is_exact() && !run.is_over() {
            return Err(Error::Failed("internal error: the blossom search ended without a proof".into()));
        }
        aim = aim.next(uncovered);
    }
    Ok(())
}

/// Searches this worker's parts. Now and then all workers tell each other whether they are still busy, since any
/// exchange also carries the votes on stopping.
fn search(
    worker: &mut Worker,
    graph: &LocalGraph,
    parts: Arc<Vec<Part>>,
    aim: Aim,
) -> Result<Vec<SearchedPart>, Error> {
    let own = || parts.iter().filter(|part| part.worker == graph.worker);
    graph.meter.note_gathered(own().map(|part| part.edges.len()).sum());
    let mut searched = Vec::new();
    for part in own() {
        let mut failure = None;
        let mut go_on = || {
            failure = worker.all_gather(true).err();
            failure.is_none() && !worker.is_stopping()
        };
        searched.push(part.search(graph, aim, &mut go_on));
        failure.map_or(Ok(()), Err)?;
    }
    while worker.all_gather(false)?.contains(&true) {}
    Ok(searched)
}
