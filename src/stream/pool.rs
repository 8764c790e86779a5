//! A capped store of edges that keeps those that weigh most against the potentials of their ends.

use crate::graph::Edge;
use crate::graph::hash::mix_pair;

/// A full pool drops one edge in so many. Fewer would keep more, and thin more often.
const DROPPED_ONE_IN: usize = 3;

/// Holds the paper's set T, and in the room that T leaves, spare edges of the prefix.
#[derive(Default)]
pub struct Pool {
    edges: Vec<Edge>,
    /// How many edges at the start are spare.
    spare: usize,
    /// An edge is let in if it weighs at least this share of its ends' potentials.
    bar: f64,
    thinned: bool,
    overflowed: bool,
}

impl Pool {
    pub fn len(&self) -> usize {
        self.edges.len()
    }

    /// Whether it has ever had to drop edges.
    pub fn is_thinned(&self) -> bool {
        self.thinned
    }

    /// Whether edges of T were among them.
    pub fn has_overflowed(&self) -> bool {
        self.overflowed
    }

    /// Takes an edge of the prefix. They all come before those of T. Returns whether it was let in.
    #[inline]
    pub fn offer_spare(&mut self, edge: Edge, potentials: &[f64]) -> bool {
        let is_let_in = ratio(edge, potentials) >= self.bar;
        if is_let_in {
            self.edges.push(edge);
            self.spare += 1;
        }
        is_let_in
    }

    /// Takes an edge of T. Returns whether it was let in.
    #[inline]
    pub fn offer(&mut self, edge: Edge, potentials: &[f64]) -> bool {
        let is_let_in = !self.overflowed || ratio(edge, potentials) >= self.bar;
        if is_let_in {
            self.edges.push(edge);
        }
        is_let_in
    }

    /// Drops the least promising edges, spare ones first. Takes linear time.
    pub fn thin(&mut self, potentials: &[f64]) {
        let dropped = self.edges.len().div_ceil(DROPPED_ONE_IN);
        // T is touched only when nothing is spare, and then every edge is a candidate.
        let candidates = if self.spare > 0 { self.spare } else { self.edges.len() };
        let mut ranks: Vec<_> = self.edges[..candidates].iter().map(|&edge| rank(edge, potentials)).collect();
        let Some(last) = dropped.min(candidates).checked_sub(1) else { return };
        let bar = *ranks.select_nth_unstable(last).1;
        drop(ranks);
        let (before, mut index) = (self.edges.len(), 0);
        self.edges.retain(|&edge| {
            index += 1;
            index > candidates || rank(edge, potentials) > bar
        });
        self.overflowed |= self.spare == 0;
        self.spare = self.spare.saturating_sub(before - self.edges.len());
        self.thinned = true;
        self.bar = f32::from_bits((bar >> u32::BITS) as u32).into();
    }

    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The edges of T.
    pub fn stored_set(&self) -> &[Edge] {
        &self.edges[self.spare..]
    }

    pub fn take(&mut self) -> Vec<Edge> {
        std::mem::take(self).edges
    }
}

#[inline]
fn ratio(edge: Edge, potentials: &[f64]) -> f64 {
    edge.weight / (potentials[edge.u as usize] + potentials[edge.v as usize])
}

/// Orders edges by their ratio, and ties by hash.
#[inline]
fn rank(edge: Edge, potentials: &[f64]) -> u64 {
    u64::from((ratio(edge, potentials) as f32).to_bits()) << u32::BITS | mix_pair(0, edge.u, edge.v) >> u32::BITS
}
