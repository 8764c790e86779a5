//! Graphs as plain data: vertices, edges, their ids, and the arithmetic of weights.

mod capacities;
pub mod hash;
mod labels;
mod limits;
mod numbering;
mod objective;
mod parallel;
mod partition;
mod scale;
mod shard;
mod worth;

pub use capacities::Capacities;
pub use labels::{Label, LabelRef, Labels, MAX_LABEL_DIGITS, MAX_LABEL_NUMBER, Side};
pub use limits::{MAX_VERTICES, check_bound, check_finite, check_pair_total, check_vertex_count, check_weight};
pub use numbering::Numbering;
pub use objective::Objective;
pub use parallel::{Parallel, keep_heaviest};
pub use partition::{ArcCounts, Partition};
pub use scale::{Scale, WEIGHT_BITS, is_exact_integer};
pub use shard::{Shard, ShardBuilder};
pub use worth::Worth;

use bytemuck::{Pod, Zeroable};

/// A vertex's number, from 0. [`Labels`] says what the input called it.
pub type Vertex = u32;

/// Stands where there is no vertex, such as for the mate of a free one.
pub const NONE: Vertex = Vertex::MAX;

/// An undirected edge between two different vertices.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Edge {
    pub u: Vertex,
    pub v: Vertex,
    pub weight: f64,
}

impl Edge {
    pub fn new(u: Vertex, v: Vertex, weight: f64) -> Self {
        Self { u, v, weight }
    }

    /// The same edge, with `u < v`.
    #[inline]
    pub fn lesser_end_first(self) -> Self {
        Self::new(self.u.min(self.v), self.u.max(self.v), self.weight)
    }

    /// Replaces each end `v` by `numbers[v]`.
    #[inline]
    pub fn renumber(&mut self, numbers: &[Vertex]) {
        self.u = numbers[self.u as usize];
        self.v = numbers[self.v as usize];
    }
}

/// The same number for an edge from either end. It sorts as the lesser end and then the greater do.
#[inline]
pub fn pair_key(edge: &Edge) -> u64 {
    u64::from(edge.u.min(edge.v)) << Vertex::BITS | u64::from(edge.u.max(edge.v))
}

/// Replaces each count by the sum of those up to it, as a counting sort needs.
#[inline]
pub fn prefix_sums(counts: &mut [usize]) {
    for at in 1..counts.len() {
        counts[at] += counts[at - 1];
    }
}
