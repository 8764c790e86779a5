//! Closing: a blossom search adds prices on odd sets, where prices on vertices cannot prove ε.
//!
//! ```text
//! core ─► deal ─► search ─► check ─► publish ─► proof
//!          ▲   (components) (all edges)  │
//!          └────── uncovered edges ──────┘
//! ```

mod aim;
mod cells;
mod coordinator;
mod core;
mod part;
mod part_search;
mod regional;
mod regions;
mod split;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use self::core::Picks;
pub use self::core::pick_widely;
use super::bound::Bound;
use super::edges::CoverDemand;
use super::local::LocalGraph;
use super::outcome::Stage;
use super::run::Run;
use crate::Error;
use crate::blossom::Units;
use crate::certificate::{Draft, Proof};
use crate::graph::{Edge, Scale, Vertex, Worth};
use crate::matching::Matching;
use crate::runtime::{Array, Replica, Worker};
pub use aim::Aim;
use coordinator::Coordinator;
pub use part::Part;
use part::SearchedPart;
use regional::SearchedRegion;
use regions::Regions;

/// Many edges are uncovered if they are more than this, and than one for so many vertices of the smaller side.
const FEW_UNCOVERED: usize = 50;
const FAR_VERTICES: usize = 30;

/// Runs closing rounds for a heaviest matching until the run is over. `prices` must cover the candidates.
pub fn close(run: &mut Run<'_>, matching: &Replica<Matching>, prices: Bound) -> Result<(), Error> {
    let facts = run.graph.facts;
    let aim = Aim::heaviest(if run.is_direct() { 0.0 } else { run.settings.epsilon }, facts, run.weight);
    let aim = if run.edges.is_listed() { aim.starting_at(run.standing().gap) } else { aim };
    let mut closing = Closing::new(run, matching, aim);
    let judge = |run: &mut Run<'_>, proof| {
        let judged = |_| (matching.view().read().total(facts.scale), run.bound.tightened_by(proof));
        (run.weight, run.bound) = run.worker.replicate((), judged)?;
        run.record(Stage::Close);
        Ok::<_, Error>(())
    };
    let prices = prices.vertex_prices();
    let picks = closing.pick(run, prices, |weight| weight);
    let regions = match aim.epsilon {
        0.0 => None,
        epsilon => Regions::find(run.worker, &run.graph, &picks, &matching.view(), epsilon)?,
    };
    if let Some(regions) = regions {
        let owned = run.graph.shard.owned();
        let mates_in = |matching: &Matching| Vec::from_iter(owned.clone().map(|v| matching.mate(v)));
        let mates = mates_in(&matching.view().read());
        let (proof, searched) = closing.search_regions(run, regions, picks, prices)?;
        judge(run, proof)?;
        if run.is_over() {
            return Ok(());
        }
        // The picks take much room and are seldom needed again, so they are made anew, as they were.
        let mate_of = |v: Vertex| mates[(v - owned.start) as usize];
        let picks = core::pick_tightest(&run.graph, prices, |weight| weight, mate_of, aim);
        run.worker.replicate((searched, picks), |all| {
            let (searched, picks): (Vec<_>, Vec<_>) = all.into_iter().unzip();
            closing.coordinator.join_regions(searched, &picks, aim.worth);
        })?;
    } else {
        closing.gather(run, picks, prices, aim.worth.scale)?;
    }
    while !run.is_over() {
        let was_exact = closing.aim.is_exact();
        let Checked { proof, uncovered } = closing.search(run)?;
        judge(run, proof)?;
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
    is_widened: bool,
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
    /// It has no core until that is [gathered](Self::gather).
    pub fn new(run: &Run<'_>, matching: &Replica<Matching>, aim: Aim) -> Self {
        Self {
            graph: run.graph.clone(),
            matching: matching.clone(),
            coordinator: Coordinator::default(),
            is_widened: false,
            aim,
        }
    }

    /// This worker's edges of the first core. `prices` cover each candidate to what `weigh` makes of its gain.
    pub fn pick(&self, run: &Run<'_>, prices: &[f64], weigh: impl Fn(f64) -> f64) -> Picks {
        if run.is_direct() {
            return core::pick_all(&self.graph);
        }
        let view = self.matching.view();
        let matching = &*view.read();
        core::pick_tightest(&self.graph, prices, weigh, |v| matching.mate(v), self.aim)
    }

    /// Gives the leaders the first core, and `prices` that `scale` turns into the units of the aim.
    pub fn gather(&mut self, run: &mut Run<'_>, picks: Picks, prices: &[f64], scale: Scale) -> Result<(), Error> {
        let of_price = first_dual(scale, self.aim);
        let dual = |v: Vertex| of_price(prices[v as usize]);
        run.worker.replicate(picks, |picks| self.coordinator.start(&picks, dual, &self.matching.view().read()))
    }

    /// A first round that searches each of the `regions` alone, and checks the prices against every edge.
    fn search_regions(
        &mut self,
        run: &mut Run<'_>,
        regions: Arc<Regions>,
        picks: Picks,
        prices: &[f64],
    ) -> Result<(Arc<Proof>, Vec<SearchedRegion>), Error> {
        let Self { graph, matching, aim, .. } = self;
        let dual = first_dual(aim.worth.scale, *aim);
        let (parts, members) = regions.deal(run.worker, picks, prices, dual, &matching.view().read())?;
        let parts = search(run.worker, graph, Arc::new(parts), aim.in_regions())?;
        let searched =
            Vec::from_iter(members.into_iter().zip(parts).map(|(members, part)| SearchedRegion { members, part }));
        let draft = regional::join_drafts(run.worker, &searched, *aim, matching)?;
        let checked = self.check(run, draft, self.aim.worth)?;
        self.aim = self.aim.next(checked.uncovered, false);
        Ok((checked.proof, searched))
    }

    /// Adds many more edges to the core. A search that is short of pairs would otherwise find those that it needs one
    /// step of an alternating path at a time. Only the first call does anything.
    pub fn widen(&mut self, run: &mut Run<'_>) -> Result<(), Error> {
        if std::mem::replace(&mut self.is_widened, true) || run.is_direct() {
            return Ok(());
        }
        run.worker.replicate(pick_widely(&self.graph), |edges| self.coordinator.widen(&edges, self.aim.worth))
    }

    /// A round that searches the core for what its edges are worth, and checks the prices against every edge.
    pub fn search(&mut self, run: &mut Run<'_>) -> Result<Checked, Error> {
        let Self { graph, matching, coordinator, aim, .. } = self;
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
        let is_far = match run.settings.first_column {
            Some(first) => run.worker.replicate((), |_| self.is_far(first as usize, &checked))?,
            None => false,
        };
        self.aim = self.aim.next(checked.uncovered, is_far);
        Ok(checked)
    }

    /// Whether the edges that the core lacks matter more than the slack that an auction leaves. Among ties, that slack
    /// alone uncovers many edges, round after round.
    fn is_far(&self, first_column: usize, checked: &Checked) -> bool {
        let smaller_side = first_column.min(self.graph.facts.vertices - first_column);
        let are_many = checked.uncovered > FEW_UNCOVERED.max(smaller_side / FAR_VERTICES);
        let core_bound = || self.coordinator.draft(self.aim.worth).bound();
        are_many
            && checked.proof.bound() - core_bound()
                > 2 * (core_bound() - self.coordinator.worth_of_pairs(self.aim.worth))
    }

    /// A round that searches the core for the most pairs, whatever they gain, and checks that against every edge. If the
    /// search takes more than so many `passes` over the core, it keeps the pairs found, and proves nothing.
    pub fn count(&mut self, run: &mut Run<'_>, passes: u64) -> Result<Option<Checked>, Error> {
        let count = |_| self.coordinator.count(&mut self.matching.write(), passes).map(Arc::new);
        run.worker.replicate((), count)?.map(|draft| self.check(run, draft, Worth::UNIT)).transpose()
    }

    /// Checks a draft against every edge, and mends it. Prices that cover only the core bound nothing.
    fn check(&mut self, run: &mut Run<'_>, draft: Arc<Draft>, worth: Worth) -> Result<Checked, Error> {
        let uncovered = Array::from(run.edges.uncovered(
            &self.graph,
            CoverDemand { draft: &draft, worth, known: &[], capacities: &[], salt: run.salt() },
        ));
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

    /// Makes every edge worth `more`, and keeps the searches warm: the duals of `side`, which has all vertices or one end
    /// of every edge, rise to match. So every slack stays as it is, and only the free vertices need to be searched from.
    pub fn raise_shift(&mut self, run: &Run<'_>, side: Range<Vertex>, more: i128) {
        let is_two_sided = run.settings.first_column.is_some();
        self.aim = self.aim.raised(more, is_two_sided && !run.edges.is_listed());
        if run.worker.is_leader() {
            self.coordinator.raise(side, if is_two_sided { more } else { more / 2 });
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

/// The dual that a search starts from at a vertex of some price.
fn first_dual(scale: Scale, aim: Aim) -> impl Fn(f64) -> i128 {
    // A vertex that is priced at what the best edge is worth covers all of its own.
    let ample = aim.worth.of(aim.top).max(0);
    move |price| i128::even_above(scale.signed_ceil(price).min(ample))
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

/// Searches this worker's parts.
pub fn search(
    worker: &mut Worker,
    graph: &LocalGraph,
    parts: Arc<Vec<Part>>,
    aim: Aim,
) -> Result<Vec<SearchedPart>, Error> {
    let own = || parts.iter().filter(|part| part.worker == graph.worker);
    graph.meter.note_gathered(own().map(|part| part.edges.len()).sum());
    stoppably(worker, |go_on| own().map(|part| part.search(graph, aim, go_on)).collect())
}

/// Runs a long `job` on each worker. Whenever it asks whether to go on, all workers tell each other whether they are still
/// busy, since any exchange also carries the votes on stopping.
pub fn stoppably<T>(worker: &mut Worker, job: impl FnOnce(&mut dyn FnMut() -> bool) -> T) -> Result<T, Error> {
    let mut failure = None;
    let result = job(&mut || {
        if failure.is_none() {
            failure = worker.all_gather(true).err();
        }
        failure.is_none() && !worker.is_stopping()
    });
    failure.map_or(Ok(()), Err)?;
    while worker.all_gather(false)?.contains(&true) {}
    Ok(result)
}
