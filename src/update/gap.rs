//! What the dataflow was last told of each vertex, and which vertices make up the gap.
//!
//! A vertex's *share* of the bound is its price, plus half the prices of the blossoms that hold both it and its mate.
//! Shares add up to the bound. So the gap is a sum of *slacks*: the share of each free vertex, and each pair's shares
//! less its weight.

use std::collections::BTreeSet;

use super::core::DynamicCore;
use super::dataflow::{CoarseFloat, EpochInput};
use crate::blossom::{DirectedEdge, PrimalDual, Units};
use crate::graph::{Edge, NONE, Scale, Vertex};

/// A floor is set at this share of the price. It is set anew when the price falls under it, or rises to twice it.
const FLOOR_SHARE: f64 = 0.75;

/// A pair ranks with a free vertex that has so many times its slack. Searches from the ends of a pair stay
/// close to it, and the free vertices that are spared give other searches somewhere to end.
const PAIR_PRIORITY: i128 = 2;

#[derive(Clone, Copy)]
struct VertexRecord {
    share: i128,
    floor: CoarseFloat,
    /// Its mate in the search.
    mate: Vertex,
    /// The weight of the edge to that mate. It is 0 if that is a blossom's edge which has left the core or the graph.
    weight: f64,
    /// A pair's slack is kept at its lesser end.
    slack: i128,
    /// Its key in `by_rank`, if it has slack.
    rank: i128,
}

#[derive(Default)]
pub struct GapTracker {
    scale: Scale,
    records: Vec<VertexRecord>,
    /// The free vertices and pairs that have slack.
    by_rank: BTreeSet<(i128, Vertex)>,
    /// The vertices whose floors should rise.
    pub risen: Vec<Vertex>,
    /// The vertices whose pairs may have changed.
    pub moved: Vec<Vertex>,
    /// What the dataflow has yet to be told.
    pub unsent: EpochInput,
    /// What that will add to the gap.
    pub unsent_gap: i128,
}

/// A free vertex or a pair that adds to the gap.
pub struct SlackPair {
    pub pair: DirectedEdge,
    pub slack: i128,
    /// Whether removing the slack could take prices under their floors.
    pub is_deep: bool,
}

impl GapTracker {
    pub fn new(scale: Scale) -> Self {
        Self { scale, ..Self::default() }
    }

    /// Adds a free vertex without a price.
    pub fn push_vertex(&mut self) {
        let floor = CoarseFloat::default();
        self.unsent.floors.push(((self.records.len() as Vertex, floor), 1));
        self.records.push(VertexRecord { share: 0, floor, mate: NONE, weight: 0.0, slack: 0, rank: 0 });
    }

    /// The matched edge at `v`.
    pub fn pair(&self, v: Vertex) -> Option<Edge> {
        let record = self.records.get(v as usize).filter(|record| record.weight > 0.0)?;
        Some(Edge::new(v, record.mate, record.weight))
    }

    /// Whether the search has matched `u` with `v`.
    pub fn are_mates(&self, u: Vertex, v: Vertex) -> bool {
        self.records[u as usize].mate == v
    }

    /// Records a pair, or its new weight.
    pub fn record_pair(&mut self, Edge { u, v, weight }: Edge) {
        self.set_pair(u, v, weight);
        self.set_pair(v, u, weight);
    }

    fn set_pair(&mut self, v: Vertex, mate: Vertex, weight: f64) {
        self.unsent.mates.extend(self.pair(v).map(|old| ((v, old.v), -1)));
        self.records[v as usize].mate = mate;
        self.records[v as usize].weight = weight;
        self.unsent.mates.extend(self.pair(v).map(|new| ((v, new.v), 1)));
        self.moved.push(v);
    }

    /// Brings the records up to date with the nodes that hold `changed`. O(their size · log n).
    ///
    /// Floors rise only if `may_rise`. While they do not, the core only grows, and so a repair must end.
    pub fn synchronize(
        &mut self,
        state: &mut PrimalDual<i128>,
        mut changed: Vec<Vertex>,
        core: &DynamicCore,
        may_rise: bool,
    ) {
        for v in &mut changed {
            *v = state.leader(*v);
        }
        changed.sort_unstable();
        changed.dedup();
        let mut members = Vec::with_capacity(changed.len());
        for node in changed {
            state.visit_mates(node, |link, shared| members.push((link, shared)));
        }
        for &(DirectedEdge { from: v, to: mate }, shared) in &members {
            let record = &mut self.records[v as usize];
            let price = state.dual(v);
            let share = price + shared / 2;
            let floor = self.scale.ceil(record.floor.get());
            if price < floor || (may_rise && price / 2 > floor) {
                let new = CoarseFloat::below(FLOOR_SHARE * self.scale.nearest(price).min(f64::MAX));
                self.unsent.floors.extend([((v, record.floor), -1), ((v, new), 1)]);
                record.floor = new;
            } else if price / 2 > floor {
                self.risen.push(v);
            }
            if share != record.share {
                self.unsent.shares.push((v, share - record.share));
                record.share = share;
            }
            if !self.are_mates(v, mate) {
                self.set_pair(v, mate, core.weight(v, mate).unwrap_or(0.0));
            } else if self.pair(v).is_none()
                && let Some(weight) = core.weight(v, mate)
            {
                // A blossom's edge has come back into the core.
                self.record_pair(Edge::new(v, mate, weight));
            }
        }
        for (link, _) in members {
            for v in [link.from, link.to].into_iter().filter(|&v| v != NONE) {
                self.update_slack(v);
            }
        }
    }

    fn update_slack(&mut self, v: Vertex) {
        let VertexRecord { share, mate, weight, slack: old_slack, rank: old_rank, .. } = self.records[v as usize];
        let (slack, priority) = match self.records.get(mate as usize) {
            None => (share, 1),
            Some(_) if mate < v => (0, 0),
            Some(other) => (share + other.share - i128::of_weight(weight, self.scale), PAIR_PRIORITY),
        };
        let rank = slack * priority;
        if rank != old_rank {
            self.by_rank.remove(&(old_rank, v));
            self.by_rank.extend((rank > 0).then_some((rank, v)));
        }
        self.unsent_gap += slack - old_slack;
        self.records[v as usize].slack = slack;
        self.records[v as usize].rank = rank;
    }

    /// The highest in rank, up to those whose slacks add up to `amount`.
    pub fn slackest(&self, mut amount: i128) -> Vec<SlackPair> {
        let mut slackest = Vec::new();
        for &(_, v) in self.by_rank.iter().rev() {
            let VertexRecord { share, floor, mate, slack, .. } = self.records[v as usize];
            let is_deep = slack / 2 > share - self.scale.floor(floor.get());
            slackest.push(SlackPair { pair: DirectedEdge { from: v, to: mate }, slack, is_deep });
            amount -= slack;
            if amount <= 0 {
                break;
            }
        }
        slackest
    }
}
