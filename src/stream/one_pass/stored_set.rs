//! The paper's set T under a cap. It keeps the edges that weigh most against the potentials of their ends.

use crate::graph::Edge;
use crate::graph::hash::mix_pair;

/// A full pool drops one edge in so many. Fewer would keep more, and thin more often.
const DROPPED_ONE_IN: usize = 3;
/// Which edges those are is judged from a sample of about this many.
const SAMPLE: usize = 1 << 10;

/// Holds the paper's set T, and in the room that T leaves, spare edges of the prefix.
#[derive(Default)]
pub struct EdgePool {
    edges: Vec<Edge>,
    /// How many edges at the start are spare.
    spare: usize,
    /// The greatest rank that was dropped. Ranks only fall, so no lighter listing of a dropped pair is let in.
    dropped_rank: u64,
    thinned: bool,
    overflowed: bool,
}

impl EdgePool {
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
        let is_let_in = !self.thinned || rank(edge, potentials) > self.dropped_rank;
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
    pub fn least_ratio(&self) -> f64 {
        // The margin is more than a rank's rounding.
        f64::from(f32::from_bits((self.dropped_rank >> u32::BITS) as u32)) * (1.0 - 1e-6)
    }

    /// Takes an edge of T. Returns whether it was let in.
    #[inline]
    pub fn offer(&mut self, edge: Edge, potentials: &[f64]) -> bool {
        let is_let_in = !self.overflowed || rank(edge, potentials) > self.dropped_rank;
        if is_let_in {
            self.edges.push(edge);
        }
        is_let_in
    }

    /// Drops the least promising edges, spare ones first. Takes linear time.
    pub fn thin(&mut self, potentials: &[f64]) {
        // T is touched only when nothing is spare, and then every edge is a candidate.
        let candidates = if self.spare > 0 { self.spare } else { self.edges.len() };
        if candidates == 0 {
            return;
        }
        let dropped = self.edges.len().div_ceil(DROPPED_ONE_IN).min(candidates);
        let sample = self.edges[..candidates].iter().step_by(1 + candidates / SAMPLE);
        let mut ranks: Vec<_> = sample.map(|&edge| rank(edge, potentials)).collect();
        let last_dropped = (dropped * ranks.len()).div_ceil(candidates) - 1;
        let (_, &mut threshold, _) = ranks.select_nth_unstable(last_dropped);

        let mut kept = 0;
        if dropped < candidates {
            for place in 0..candidates {
                let edge = self.edges[place];
                self.edges[kept] = edge;
                kept += usize::from(rank(edge, potentials) > threshold);
            }
        }
        self.edges.drain(kept..candidates);
        // What was dropped of the spare edges says nothing of T.
        let is_first_overflow = self.spare == 0 && !self.overflowed;
        self.dropped_rank = if is_first_overflow { threshold } else { threshold.max(self.dropped_rank) };
        self.overflowed |= self.spare == 0;
        self.spare = kept.min(self.spare);
        self.thinned = true;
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

/// Orders edges by the ratio of their weight to their ends' potentials, and ties by hash.
#[inline]
fn rank(edge: Edge, potentials: &[f64]) -> u64 {
    let ratio = (edge.weight / (potentials[edge.u as usize] + potentials[edge.v as usize])) as f32;
    u64::from(ratio.to_bits()) << u32::BITS | mix_pair(0, edge.u, edge.v) >> u32::BITS
}
