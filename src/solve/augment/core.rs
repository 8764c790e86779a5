//! The core: the few edges of each vertex that the prices leave nearly tight.

use std::ops::Range;

use crate::graph::Vertex;
use crate::graph::hash::mix;
use crate::solve::kernel::{CoreBlocks, CoreEdges, InstructionSet, KernelPrices};
use crate::solve::local::LocalGraph;
use crate::solve::price::LearntPrices;

/// Edges are fetched for so many vertices at a time, in a short loop, so that the waits for memory overlap.
pub const BATCH: usize = 128;

/// One worker's share of the core.
pub struct Core {
    owned: Range<Vertex>,
    blocks: CoreBlocks,
    /// The smooth prices of all vertices, by which the edges were chosen.
    pub prices: KernelPrices,
}

impl Core {
    /// Joins the shard with the prices, and keeps each vertex's tightest edges. O(m).
    pub fn select(mut learnt: LearntPrices, graph: &LocalGraph) -> Self {
        let table = learnt.take_table(graph);
        graph.meter.count_scanned(table.arcs());
        let salt = mix(graph.seed, 0) as u32;
        let blocks = InstructionSet::widest().rank(table, &learnt.prices, learnt.temperature, salt);
        Self { owned: graph.shard.owned(), blocks, prices: learnt.prices }
    }

    /// The core edges of an owned vertex.
    #[inline]
    pub fn edges(&self, v: Vertex) -> &CoreEdges {
        self.blocks.get((v - self.owned.start) as usize)
    }

    /// Calls `visit` on each owned vertex that is `wanted`, in order.
    #[inline]
    pub fn visit(&self, wanted: impl Fn(Vertex) -> bool, mut visit: impl FnMut(Vertex, &CoreEdges)) {
        let mut vertices = [0; BATCH];
        let mut fetched = Vec::new();
        for first in self.owned.clone().step_by(BATCH) {
            let mut count = 0;
            for v in first..self.owned.end.min(first + BATCH as Vertex) {
                vertices[count] = v;
                count += usize::from(wanted(v));
            }
            fetched.clear();
            fetched.extend(vertices[..count].iter().map(|&v| *self.edges(v)));
            for (&v, edges) in vertices.iter().zip(&fetched) {
                visit(v, edges);
            }
        }
    }
}
