//! The proof between two batch solves: it takes in changes lazily, and searches only while the gap is above ε.

use std::mem::take;

use super::core::DynamicCore;
use super::dataflow::{EdgeKey, edge, key};
use super::gap::{GapTracker, SlackPair};
use super::workers::DataflowWorkers;
use crate::Error;
use crate::blossom::{BlossomSearch, DirectedEdge, PrimalDual, Snapshot, Units};
use crate::certificate::Proof;
use crate::graph::{Edge, NONE, Scale, Vertex};
use crate::solve::{Facts, Outcome};

/// Weights may grow to 2 to this power times the heaviest at the last solve before they need another scale.
const HEADROOM: i32 = 10;
/// With a bound of fewer units a vertex than 2 to this power, rounding would show in the totals.
const LEAST_PRECISION: u32 = 48;

/// A repair also makes room for so many more batches like its own, up to this share of ε. Among r trees that grow at
/// once, each meets another after about √(n / r) vertices, so larger repairs do less work a pair, along shorter paths.
const BATCHES_AHEAD: f64 = 32.0;
const MOST_AHEAD: f64 = 0.125;
/// Trees grow from so many times the slack that must go, and those that meet first are augmented.
const CANDIDATES: i128 = 3;
/// A vertex with fewer edges than this in the core is likely to need others.
const FEW_EDGES: usize = 2;

pub struct ProofRepair {
    workers: DataflowWorkers,
    search: BlossomSearch<i128>,
    core: DynamicCore,
    pub tracker: GapTracker,
    pub scale: Scale,
    /// The dataflow's totals, in units of the scale.
    pub weight: i128,
    sent_bound: i128,
    /// The gap after the last batch.
    gap: i128,
}

impl ProofRepair {
    /// Loads the collections from a solve of `edges`, none of which is at an `isolated` vertex. O(m log m).
    ///
    /// A certificate lacks the cycles that hold its sets together, so each member takes half of a set's price instead,
    /// which covers the same edges. The first repair makes anew the blossoms that it needs.
    pub fn load(edges: Vec<Edge>, solved: &Outcome, isolated: &[Vertex], workers: usize) -> Result<Self, Error> {
        let proof = solved.proof();
        let cover = proof.cover();
        let vertices = solved.matching.vertices();
        let scale = Scale { exponent: proof.scale.exponent + HEADROOM };
        // The cover of a loop is twice the vertex's price, plus its sets' prices. Half of it is rounded up to the scale.
        let price = |v: Vertex| (cover.of(v, v) + (2 << HEADROOM) - 1) >> (HEADROOM + 1);
        let prices: Vec<i128> = (0..vertices as Vertex).map(price).collect();
        let mut state = Snapshot::new(&prices, &solved.matching);
        state.snap(&edges, scale.into());

        let mut repair = Self {
            workers: DataflowWorkers::start(workers, scale)?,
            search: BlossomSearch::new(PrimalDual::from_snapshot(&state)),
            core: DynamicCore::new(scale),
            tracker: GapTracker::new(scale),
            scale,
            weight: 0,
            sent_bound: 0,
            gap: 0,
        };
        repair.core.grow(vertices);
        for _ in 0..vertices {
            repair.tracker.push_vertex();
        }
        for pair in solved.matching.pairs() {
            repair.tracker.record_pair(pair);
        }
        repair.search.journal = Some((0..vertices as Vertex).collect());
        repair.change(edges.into_iter().map(|edge| (key(edge), 1)).collect(), isolated)?;
        Ok(repair)
    }

    /// Adds free vertices until there are so many.
    pub fn grow(&mut self, vertices: usize) {
        while self.search.state.vertices() < vertices {
            self.search.state.push(0, NONE);
            self.tracker.push_vertex();
        }
        self.core.grow(vertices);
    }

    /// The bound in units of the scale, once [`prove`](Self::prove) has returned.
    pub fn bound(&self) -> i128 {
        self.sent_bound + self.tracker.unsent_gap
    }

    /// Whether `weight` is within the scale's range.
    pub fn can_hold(&self, weight: f64) -> bool {
        Scale::for_heaviest(weight).exponent <= self.scale.exponent
    }

    /// Whether the edges that set the scale have gone, and left it too coarse for the others.
    pub fn is_coarse(&self) -> bool {
        self.bound() < (self.search.state.vertices() as i128) << LEAST_PRECISION
    }

    /// Notes an edge's new weight, which is 0 if it is to go. [`change`](Self::change) must follow.
    pub fn reweigh(&mut self, edge: Edge) {
        self.core.forget_weight(edge);
        if self.tracker.are_mates(edge.u, edge.v) {
            self.tracker.record_pair(edge);
            self.search.journal.get_or_insert_default().push(edge.u);
            if edge.weight == 0.0 && self.search.state.leader(edge.u) != self.search.state.leader(edge.v) {
                self.search.unmatch(edge.u);
            }
        }
    }

    /// Changes the graph, after which the vertices `left` have no edges. Prices cover it again, at any gap.
    pub fn change(&mut self, edges: Vec<(EdgeKey, isize)>, left: &[Vertex]) -> Result<(), Error> {
        self.search.journal.get_or_insert_default().append(&mut self.tracker.risen);
        self.synchronize(true);
        self.tracker.unsent.edges = edges;
        self.publish()?;
        for &v in left {
            self.search.isolate(v);
        }
        self.synchronize(false);
        Ok(())
    }

    /// Searches until the totals prove `epsilon`, and tells whether they do. Only rounding can prevent it.
    pub fn prove(&mut self, facts: Facts, epsilon: f64) -> Result<bool, Error> {
        let damage = (self.bound() - self.weight - self.gap).max(0) as f64;
        let ahead = (BATCHES_AHEAD * damage).min(MOST_AHEAD * epsilon * self.bound() as f64) as i128;
        loop {
            let excess = facts.shortfall(self.weight, self.bound(), epsilon);
            let slackest = if excess > 0 { self.tracker.slackest(CANDIDATES * (excess + ahead)) } else { Vec::new() };
            if !slackest.is_empty() {
                self.reduce_gap(&slackest, excess + ahead)?;
            } else if self.tracker.unsent.mates.is_empty() {
                // Since the last epoch only vertices without edges have got cheaper, so the rest can wait for the next.
                self.gap = self.bound() - self.weight;
                return Ok(excess <= 0);
            }
            self.publish()?;
        }
    }

    /// Runs an epoch: tells the dataflow what has changed, and covers the edges that come back uncovered. Gives the
    /// edges round the damage.
    fn publish(&mut self) -> Result<Vec<(EdgeKey, isize)>, Error> {
        let output = self.workers.run(take(&mut self.tracker.unsent))?;
        self.weight += output.weight;
        self.sent_bound += output.bound;
        self.tracker.unsent_gap = 0;
        let changed =
            |sign| output.uncovered.iter().filter(move |change| change.1 == sign).map(|change| edge(change.0));
        self.core.remove(changed(-1));
        for edge in changed(1) {
            self.core.insert(edge);
            self.search.cover_loosely(edge.u, edge.v, i128::of_weight(edge.weight, self.scale));
        }
        self.synchronize(false);
        Ok(output.found)
    }

    /// Copies what searches have changed to the tracker.
    fn synchronize(&mut self, may_rise: bool) {
        let changed = self.search.journal.replace(Vec::new()).unwrap_or_default();
        self.tracker.synchronize(&mut self.search.state, changed, &self.core, may_rise);
    }

    /// Takes `amount` off the slack of `slackest`, or all of it. Searches see the core, and every edge near those
    /// whose prices may fall far.
    fn reduce_gap(&mut self, slackest: &[SlackPair], amount: i128) -> Result<(), Error> {
        let deep =
            slackest.iter().filter(|candidate| candidate.is_deep && self.core.degree(candidate.pair.from) < FEW_EDGES);
        self.tracker.unsent.damage =
            deep.flat_map(|deep| [deep.pair.from, deep.pair.to]).filter(|&v| v != NONE).collect();
        let found = if self.tracker.unsent.damage.is_empty() { Vec::new() } else { self.publish()? };
        let mut near: Vec<Edge> = found.into_iter().map(|(key, _)| edge(key)).collect();
        near.retain(|&Edge { u, v, weight }| {
            self.core.weight(u, v).is_none()
                && self.search.state.deficit(u, v, i128::of_weight(weight, self.scale)) <= 0
        });
        for &edge in &near {
            self.core.insert(edge);
        }

        // A pair with slack is parted, so that trees can grow from its ends.
        let search = &mut self.search;
        let mut roots = Vec::new();
        for &SlackPair { pair: pair @ DirectedEdge { from, to }, .. } in slackest {
            match to {
                NONE => roots.push(from),
                _ if search.state.outer_pair(from) == pair => search.unmatch(from),
                _ => search.separate(from, to),
            }
        }
        roots.extend(search.journal.iter().flatten().map(|&v| search.state.outer_pair(v).from));
        roots.retain(|&root| search.state.is_unsettled(root));
        roots.sort_unstable();
        roots.dedup();
        let total: i128 = slackest.iter().map(|candidate| candidate.slack).sum();
        search.settle_together(&self.core, &roots, (total - amount).max(0));
        self.synchronize(false);
        self.core.remove(near.into_iter());
        Ok(())
    }

    /// The proof of the bound. O(n log n).
    pub fn proof(&self) -> Proof {
        // Searches keep the core covered. Floors cover every other edge, as the last epoch's join has shown, and no
        // vertex with an edge has had its price fall under its floor since.
        Proof::of_covering(self.search.state.clone().snapshot().certificate(self.scale))
    }
}
