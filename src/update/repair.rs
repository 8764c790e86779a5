//! The proof between two batch solves: it takes in changes lazily, and searches only while the gap is above ε.

use std::mem::take;

use super::core::Core;
use super::dataflow::{Key, edge, key};
use super::ledger::{Debtor, Ledger};
use super::workers::Workers;
use crate::Error;
use crate::blossom::{BlossomSearch, DirectedEdge, PrimalDual, Snapshot, Units};
use crate::certificate::Draft;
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
/// Trees grow from so many times the debts that must be paid, and those that meet first pay.
const CANDIDATES: i128 = 3;
/// A debtor with fewer edges than this in the core is likely to need others.
const FEW_EDGES: usize = 2;

pub struct Repair {
    workers: Workers,
    search: BlossomSearch<i128>,
    core: Core,
    pub ledger: Ledger,
    pub scale: Scale,
    /// The dataflow's totals, in units of the scale.
    pub weight: i128,
    told_bound: i128,
    /// The gap after the last batch.
    gap: i128,
}

impl Repair {
    /// Loads the collections from a solve of `edges`, none of which is at an `isolated` vertex. O(m log m).
    ///
    /// A certificate lacks the cycles that hold its sets together, so each member takes half of a set's price instead,
    /// which covers the same edges. The first repair makes anew the blossoms that it needs.
    pub fn load(edges: Vec<Edge>, solved: &Outcome, isolated: &[Vertex], workers: usize) -> Result<Self, Error> {
        let (certificate, vertices) = (solved.certificate(), solved.matching.vertices());
        let (cover, scale) = (certificate.cover(), Scale { exponent: certificate.scale.exponent + HEADROOM });
        let price = |v: Vertex| (cover.of(v, v) >> (HEADROOM + 1)) + i128::from(cover.of(v, v) % (2 << HEADROOM) != 0);
        let prices: Vec<i128> = (0..vertices as Vertex).map(price).collect();
        let mut state = Snapshot::new::<i128>(&prices, &solved.matching);
        state.snap::<i128>(&edges, scale);

        let (workers, search) =
            (Workers::start(workers, scale)?, BlossomSearch::new(PrimalDual::from_snapshot(&state)));
        let (core, ledger) = (Core::new(scale), Ledger::new(scale));
        let mut repair = Self { workers, search, core, ledger, scale, weight: 0, told_bound: 0, gap: 0 };
        repair.core.grow(vertices);
        (0..vertices).for_each(|_| repair.ledger.open());
        solved.matching.pairs().for_each(|pair| repair.ledger.weigh(pair));
        repair.search.journal = Some((0..vertices as Vertex).collect());
        repair.change(edges.into_iter().map(|edge| (key(edge), 1)).collect(), isolated)?;
        Ok(repair)
    }

    /// Adds free vertices until there are so many.
    pub fn grow(&mut self, vertices: usize) {
        while self.search.state.vertices() < vertices {
            self.search.state.push(0, NONE);
            self.ledger.open();
        }
        self.core.grow(vertices);
    }

    /// The bound in units of the scale, once [`prove`](Self::prove) has returned.
    pub fn bound(&self) -> i128 {
        self.told_bound + self.ledger.untold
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
        if self.ledger.are_mates(edge.u, edge.v) {
            self.ledger.weigh(edge);
            self.search.journal.get_or_insert_default().push(edge.u);
            if edge.weight == 0.0 && self.search.state.leader(edge.u) != self.search.state.leader(edge.v) {
                self.search.unmatch(edge.u);
            }
        }
    }

    /// Changes the graph, after which the vertices `left` have no edges. Prices cover it again, at any gap.
    pub fn change(&mut self, edges: Vec<(Key, isize)>, left: &[Vertex]) -> Result<(), Error> {
        self.search.journal.get_or_insert_default().append(&mut self.ledger.risen);
        self.copy(true);
        self.ledger.order.edges = edges;
        self.publish()?;
        left.iter().for_each(|&v| self.search.isolate(v));
        self.copy(false);
        Ok(())
    }

    /// Searches until the totals prove `epsilon`, and tells whether they do. Only rounding can prevent it.
    pub fn prove(&mut self, facts: Facts, epsilon: f64) -> Result<bool, Error> {
        let damage = (self.bound() - self.weight - self.gap).max(0) as f64;
        let ahead = (BATCHES_AHEAD * damage).min(MOST_AHEAD * epsilon * self.bound() as f64) as i128;
        loop {
            let excess = facts.shortfall(self.weight, self.bound(), epsilon);
            let debtors = if excess > 0 { self.ledger.debtors(CANDIDATES * (excess + ahead)) } else { Vec::new() };
            if !debtors.is_empty() {
                self.collect(&debtors, excess + ahead)?;
            } else if self.ledger.order.mates.is_empty() {
                // Since the last epoch only vertices without edges have got cheaper, so the rest can wait for the next.
                self.gap = self.bound() - self.weight;
                return Ok(excess <= 0);
            }
            self.publish()?;
        }
    }

    /// Runs an epoch: tells the dataflow what has changed, and covers the edges that come back uncovered. Gives the
    /// edges round the damage.
    fn publish(&mut self) -> Result<Vec<(Key, isize)>, Error> {
        let reply = self.workers.run(take(&mut self.ledger.order))?;
        self.weight += reply.weight;
        self.told_bound += reply.bound;
        self.ledger.untold = 0;
        let changed = |sign| reply.uncovered.iter().filter(move |change| change.1 == sign).map(|change| edge(change.0));
        self.core.remove(changed(-1));
        for edge in changed(1) {
            self.core.insert(edge);
            self.search.cover_loosely(edge.u, edge.v, i128::of_weight(edge.weight, self.scale));
        }
        self.copy(false);
        Ok(reply.found)
    }

    fn copy(&mut self, may_rise: bool) {
        let changed = self.search.journal.replace(Vec::new()).unwrap_or_default();
        self.ledger.copy(&mut self.search.state, changed, &self.core, may_rise);
    }

    /// Takes `amount` off the debts of `debtors`, or all of them. Searches see the core, and every edge near those
    /// whose prices may fall far.
    fn collect(&mut self, debtors: &[Debtor], amount: i128) -> Result<(), Error> {
        let deep = debtors.iter().filter(|debtor| debtor.is_deep && self.core.degree(debtor.pair.from) < FEW_EDGES);
        self.ledger.order.damage =
            deep.flat_map(|deep| [deep.pair.from, deep.pair.to]).filter(|&v| v != NONE).collect();
        let found = if self.ledger.order.damage.is_empty() { Vec::new() } else { self.publish()? };
        let mut near: Vec<Edge> = found.into_iter().map(|(key, _)| edge(key)).collect();
        near.retain(|&Edge { u, v, weight }| {
            self.core.weight(u, v).is_none()
                && self.search.state.deficit(u, v, i128::of_weight(weight, self.scale)) <= 0
        });
        near.iter().for_each(|&edge| self.core.insert(edge));

        let (search, mut roots) = (&mut self.search, Vec::new());
        for &Debtor { pair: pair @ DirectedEdge { from, to }, .. } in debtors {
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
        let owed: i128 = debtors.iter().map(|debtor| debtor.debt).sum();
        search.settle_together(&self.core, &roots, (owed - amount).max(0));
        self.copy(false);
        self.core.remove(near.into_iter());
        Ok(())
    }

    /// The proof of the bound. O(n log n).
    pub fn certificate(&mut self) -> Draft {
        self.search.state.snapshot().certificate(self.scale)
    }
}
