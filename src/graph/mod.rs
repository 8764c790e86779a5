//! Graphs as plain data: vertices, edges, their ids, and the arithmetic of weights.

pub mod hash;
mod ids;
mod parallel;
mod partition;
mod scale;
mod shard;

pub use ids::{Id, Ids, Side};
pub use parallel::Parallel;
pub use partition::{Census, Partition};
pub use scale::Scale;
pub use shard::{Shard, ShardBuilder};

use bytemuck::{Pod, Zeroable};

/// A vertex's number, from 0. [`Ids`] says what the input called it.
pub type Vertex = u32;

/// Stands where there is no vertex, such as for the mate of a free one.
pub const NONE: Vertex = Vertex::MAX;

/// The most vertices that a graph may have. Layered graphs number several copies of each in 32 bits.
pub const MAX_VERTICES: usize = 1 << 30;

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
}
