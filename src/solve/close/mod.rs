//! Closing: a blossom search adds prices on odd sets, where prices on vertices cannot prove ε.
//!
//! ```text
//! core ─► deal ─► search ─► check ─► publish ─► proof
//!          ▲   (components) (all edges)  │
//!          └────── uncovered edges ──────┘
//! ```

mod aim;
mod coordinator;
mod core;
mod part;
mod split;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use super::bound::Bound;
use super::local::LocalGraph;
use super::outcome::Stage;
use super::run::Run;
use crate::Error;
use crate::certificate::{Draft, Proof};
use crate::graph::{Edge, Scale, Vertex, Worth};
use crate::matching::Matching;
use crate::runtime::{Array, Replica, Worker};
pub use aim::Aim;
use coordinator::Coordinator;
use part::{Part, SearchedPart};

/// Runs closing rounds for a heaviest matching until the run is over. `prices` must cover the candidates.
pub fn close(run: &mut Run<'_>, matching: &Replica<Matching>, prices: Bound) -> Result<(), Error> {
    let facts = run.graph.facts;
    let aim = Aim::heaviest(if run.is_direct() { 0.0 } else { run.settings.epsilon }, facts, run.weight);
    let mut closing = Closing::start(run, matching, aim, prices.vertex_prices(), aim.worth.scale, |weight| weight)?;
    while !run.is_over() {
        let was_exact = closing.aim.is_exact();
        let Checked { proof, uncovered } = closing.search(run)?;
        let judge = |_| (matching.view().read().total(facts.scale), run.bound.tightened_by(proof));
        (run.weight, run.bound) = run.worker.replicate((), judge)?;
        run.record(Stage::Close);
        if uncovered == 0 && was_exact && !run.is_over() {
            return Err(no_proof());
        }
    }
    Ok(())
}

pub fn no_proof() -> Error {
    Error::Failed("internal error: the blossom search ended without a proof".into())
}

/// The state between closing rounds. The matching changes only for the better.
pub struct Closing {
    graph: Rc<LocalGraph>,
    matching: Replica<Matching>,
    /// Only a leader's is ever filled.
    coordinator: Coordinator,
    pub aim: Aim,
}

/// What a round proves.
#[derive(Clone)]
pub struct Checked {
    pub proof: Arc<Proof>,
    /// How many edges joined the core. If none did, the search holds for the whole graph.
    pub uncovered: usize,
}

impl Closing {
    /// Picks the first core. `prices` cover each candidate to what `weigh` makes of its gain, and `scale` turns both
    /// into the units of the aim.
    pub fn start(
        run: &mut Run<'_>,
        matching: &Replica<Matching>,
        aim: Aim,
        prices: &[f64],
        scale: Scale,
        weigh: impl Fn(f64) -> f64,
    ) -> Result<Self, Error> {
        let graph = run.graph.clone();
        let view = matching.view();
        let picks = if run.is_direct() {
            core::pick_all(&graph)
        } else {
            core::pick_tightest(&graph, prices, weigh, &view.read(), aim.picks())
        };
        let mut coordinator = Coordinator::default();
        run.worker.replicate(picks, |picks| {
            // A vertex that is priced at what the best edge is worth covers all of its own.
            let ample = aim.worth.of(aim.top).max(0);
            let duals: Vec<i128> = prices.iter().map(|&price| scale.ceil(price).min(ample)).collect();
            coordinator.start(&picks, &duals, &view.read());
        })?;
        Ok(Self { graph, matching: matching.clone(), coordinator, aim })
    }

    /// A round that searches the core for what its edges are worth, and checks the prices against every edge.
    pub fn search(&mut self, run: &mut Run<'_>) -> Result<Checked, Error> {
        let Self { graph, matching, coordinator, aim } = self;
        let parts = run.worker.replicate((), |_| Arc::new(coordinator.deal(graph)))?;
        let searched = search(run.worker, graph, parts, *aim)?;
        let draft = run.worker.replicate(searched, |searched| {
            let matching = &mut matching.write();
            coordinator.collect(searched, *aim, matching);
            let draft = coordinator.draft(aim.worth);
            coordinator.make_room(&draft, aim.worth, graph, matching);
            Arc::new(draft)
        })?;
        let checked = self.check(run, draft, self.aim.worth)?;
        self.aim = self.aim.next(checked.uncovered);
        Ok(checked)
    }

    /// A round that searches the core for the most pairs, whatever they gain, and checks that against every edge.
    pub fn count(&mut self, run: &mut Run<'_>) -> Result<Checked, Error> {
        let draft = run.worker.replicate((), |_| Arc::new(self.coordinator.count(&mut self.matching.write())))?;
        self.check(run, draft, Worth::UNIT)
    }

    /// Checks a draft against every edge, and mends it. Prices that cover only the core bound nothing.
    fn check(&mut self, run: &mut Run<'_>, draft: Arc<Draft>, worth: Worth) -> Result<Checked, Error> {
        let uncovered = Array::from(run.edges.uncovered(&self.graph, &draft, worth, run.salt()));
        // The other workers let go of the draft before they send, so that their leader can change it without a copy.
        let draft = run.worker.is_leader().then_some(draft);
        run.worker.replicate(uncovered, |parts| {
            let draft = Arc::unwrap_or_clone(draft.expect("a leader keeps the draft"));
            let uncovered: Vec<_> = parts.iter().flat_map(|part| part.iter().copied()).collect();
            let checked =
                Checked { proof: Arc::new(raise_to_cover(draft, worth, &uncovered)), uncovered: uncovered.len() };
            self.coordinator.take_in(uncovered);
            checked
        })
    }

    /// How many pairs the last searches made.
    pub fn pairs(&self, worker: &mut Worker) -> Result<u64, Error> {
        worker.replicate((), |_| self.coordinator.pairs())
    }

    /// Makes every edge worth more, and keeps the searches warm: the duals of `side`, which has `ends` ends of every
    /// edge, rise by `amount`. So every slack stays as it is, and only the free vertices need to be searched from.
    pub fn raise_shift(&mut self, worker: &Worker, side: Range<Vertex>, ends: i128, amount: i128) {
        self.aim.worth.shift += ends * amount;
        if worker.is_leader() {
            self.coordinator.raise(side, amount);
        }
    }

    /// Goes on under another aim, with the core and with what the prices still say.
    pub fn restart(&mut self, worker: &Worker, aim: Aim) {
        if worker.is_leader() {
            self.coordinator.restart(self.aim.worth, aim, &self.matching.view().read());
        }
        self.aim = aim;
    }
}

/// Raises the prices of `draft` until they cover the edges that all workers found uncovered.
fn raise_to_cover(mut draft: Draft, worth: Worth, uncovered: &[Edge]) -> Proof {
    let cover = draft.cover();
    let deficit = |edge: &Edge| worth.of(edge.weight) - cover.of(edge.u, edge.v);
    let by_vertex = uncovered.chunk_by(|a, b| a.u == b.u);
    let raises: Vec<_> = by_vertex.map(|edges| (edges[0].u, edges.iter().map(deficit).fold(0, i128::max))).collect();
    for (v, raise) in raises {
        draft.prices[v as usize] += raise;
    }
    // Every edge was checked at one end, and that end has been raised by the worst deficit that it found.
    Proof::of_covering(draft)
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
