//! Which worker owns which vertices.

use std::ops::Range;

use super::Vertex;

/// Degrees are counted in at most so many cells of consecutive vertices. No cell then has over 2¹⁶ vertices.
const MAX_CELLS: usize = 1 << 14;

/// A vertex costs its owner about as much as this many arcs.
const VERTEX_COST: u64 = 2;

/// How many arcs leave each cell of 2^`shift` consecutive vertices. An edge is two arcs, one from each end.
#[derive(Clone, Debug)]
pub struct ArcCounts {
    pub vertices: usize,
    pub shift: u32,
    pub arcs: Vec<u64>,
}

impl ArcCounts {
    pub fn new(vertices: usize) -> Self {
        let shift = vertices.div_ceil(MAX_CELLS).next_power_of_two().trailing_zeros();
        Self { vertices, shift, arcs: vec![0; vertices.div_ceil(1 << shift)] }
    }

    #[inline]
    pub fn cell(&self, v: Vertex) -> usize {
        (v >> self.shift) as usize
    }

    /// Counts an arc from `v`.
    #[inline]
    pub fn add(&mut self, v: Vertex) {
        let cell = self.cell(v);
        self.arcs[cell] += 1;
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
    pub fn balanced(counts: &ArcCounts, workers: usize) -> Self {
        let cost = |cell: usize| u128::from(counts.arcs[cell] + (VERTEX_COST << counts.shift));
        let total: u128 = (0..counts.arcs.len()).map(cost).sum();
        let mut cell = 0;
        let mut before = 0;
        let ends = (1..=workers as u128).map(|shares| {
            // A worker takes each cell whose middle lies within its share of the total.
            while cell < counts.arcs.len() && (2 * before + cost(cell)) * workers as u128 <= 2 * total * shares {
                before += cost(cell);
                cell += 1;
            }
            counts.first(cell)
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

    pub fn workers(&self) -> usize {
        self.ends.len()
    }

    pub fn vertices(&self) -> usize {
        self.ends.last().map_or(0, |&end| end as usize)
    }
}
