//! Which worker owns which vertices.

use std::ops::Range;

use super::Vertex;

/// Degrees are counted in at most so many cells of consecutive vertices. No cell then has over 2¹⁶ vertices.
const MAX_CELLS: usize = 1 << 14;

/// A vertex costs its owner about as much as this many arcs.
const VERTEX_COST: u64 = 2;

/// How many arcs leave each cell of 2^`shift` consecutive vertices. An edge is two arcs, one from each end.
#[derive(Clone, Debug)]
pub struct Census {
    pub vertices: usize,
    pub shift: u32,
    pub arcs: Vec<u64>,
}

impl Census {
    pub fn new(vertices: usize) -> Self {
        let shift = vertices.div_ceil(MAX_CELLS).next_power_of_two().trailing_zeros();
        Self { vertices, shift, arcs: vec![0; vertices.div_ceil(1 << shift)] }
    }

    #[inline]
    pub fn cell(&self, v: Vertex) -> usize {
        (v >> self.shift) as usize
    }

    /// The first vertex of `cell`, or the number of vertices past the last cell.
    pub fn first(&self, cell: usize) -> Vertex {
        (cell << self.shift).min(self.vertices) as Vertex
    }
}

/// Consecutive ranges of vertices, one a worker, with about as many arcs in each. As they are in order, whatever the
/// workers list in order of vertex is, when joined, the same list for any number of workers.
#[derive(Clone, Debug, Default)]
pub struct Partition {
    ends: Vec<Vertex>,
}

impl Partition {
    pub fn balanced(census: &Census, workers: usize) -> Self {
        let cost = |cell: usize| u128::from(census.arcs[cell] + (VERTEX_COST << census.shift));
        let total: u128 = (0..census.arcs.len()).map(cost).sum();
        let (mut cell, mut before) = (0, 0);
        let ends = (1..=workers).map(|worker| {
            while cell < census.arcs.len() && (2 * before + cost(cell)) * workers as u128 <= 2 * total * worker as u128
            {
                before += cost(cell);
                cell += 1;
            }
            census.first(cell)
        });
        Self { ends: ends.collect() }
    }

    #[inline]
    pub fn owner(&self, v: Vertex) -> usize {
        self.ends.partition_point(|&end| end <= v)
    }

    pub fn owned_by(&self, worker: usize) -> Range<Vertex> {
        worker.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[worker]
    }

    pub fn vertices(&self) -> usize {
        self.ends.last().map_or(0, |&end| end as usize)
    }
}
