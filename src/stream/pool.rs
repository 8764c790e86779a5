//! A capped store of edges that keeps those that weigh most against the potentials of their ends.

use super::sieve::{BLOCK_EDGES, Marks, fetch_ends};
use crate::graph::Edge;
use crate::graph::hash::mix_pair;

/// A full pool drops one edge in so many. Fewer would keep more, and thin more often.
const DROPPED_ONE_IN: usize = 3;
/// Which edges those are is judged from a sample of about this many.
const SAMPLE: usize = 1 << 10;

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

    /// Takes edges of the prefix before the pool has first been thinned, when all are let in.
    pub fn extend_spare(&mut self, edges: &[Edge]) {
        self.edges.extend_from_slice(edges);
        self.spare += edges.len();
    }

    /// Under this share of its ends' potentials, a spare edge is not let in.
    pub fn bar(&self) -> f64 {
        self.bar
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
        // T is touched only when nothing is spare, and then every edge is a candidate.
        let candidates = if self.spare > 0 { self.spare } else { self.edges.len() };
        let (dropped, stride) = (self.edges.len().div_ceil(DROPPED_ONE_IN).min(candidates), 1 + candidates / SAMPLE);
        let sample = self.edges[..candidates].iter().step_by(stride);
        let mut ranks: Vec<_> = sample.map(|&edge| rank(edge, ratio(edge, potentials) as f32)).collect();
        let Some(last) = (dropped * ranks.len()).div_ceil(candidates.max(1)).checked_sub(1) else { return };
        let bar = *ranks.select_nth_unstable(last).1;
        let (bar_ratio, mut kept) = (f32::from_bits((bar >> u32::BITS) as u32), 0);
        for first in (0..if dropped < candidates { candidates } else { 0 }).step_by(BLOCK_EDGES) {
            let block = first..candidates.min(first + BLOCK_EDGES);
            let marks = Marks::new(
                &self.edges[block.clone()],
                |edge| fetch_ends(potentials, edge),
                |edge, ()| match ratio(edge, potentials) as f32 {
                    tied if tied == bar_ratio => rank(edge, tied) > bar,
                    ratio => ratio > bar_ratio,
                },
            );
            let count = marks.pick(&mut self.edges[block]).len();
            self.edges.copy_within(first..first + count, kept);
            kept += count;
        }
        self.edges.drain(kept..candidates);
        self.overflowed |= self.spare == 0;
        (self.spare, self.thinned, self.bar) = (kept.min(self.spare), true, bar_ratio.into());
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
fn rank(edge: Edge, ratio: f32) -> u64 {
    u64::from(ratio.to_bits()) << u32::BITS | mix_pair(0, edge.u, edge.v) >> u32::BITS
}
