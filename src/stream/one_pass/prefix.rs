//! What the prefix of `random-order` leaves for the rest of the stream.

use super::floors::Floors;
use super::stack::LocalRatioStack;
use super::weighted_paths::WeightedPaths;
use crate::graph::{Edge, Vertex};
use crate::stream::algorithm::prefetch_ends;

pub struct FrozenPrefix {
    /// The paper's α.
    potentials: Vec<f64>,
    /// The stack S, from its top. M₀ is among its edges.
    pub stack: Vec<Edge>,
    pub paths: WeightedPaths,
    /// For each vertex, its α and its floors in `paths`.
    pub floors: Floors,
}

impl FrozenPrefix {
    pub fn new(prefix: &LocalRatioStack<()>, seed: u64) -> Self {
        let mut frozen = Self {
            potentials: prefix.potentials().to_vec(),
            stack: prefix.edges().collect(),
            paths: WeightedPaths::new(prefix.matching(), seed),
            floors: Floors::default(),
        };
        frozen.grow(frozen.potentials.len());
        frozen
    }

    /// Takes in the vertices that have come since the last call.
    pub fn grow(&mut self, vertices: usize) {
        for v in self.floors.vertices() as Vertex..vertices as Vertex {
            self.floors.push(self.potential(v), self.paths.floors(v));
        }
    }

    /// Gets ready to be fed `edges`.
    pub fn prefetch(&self, edges: &[Edge]) {
        prefetch_ends(&self.potentials, edges);
        self.paths.prefetch(edges);
    }

    /// Gives `edge` to Wgt-Aug-Paths. Returns whether it was stored.
    #[inline]
    pub fn feed(&mut self, edge: Edge) -> bool {
        let is_stored = self.floors.may_augment(edge) && self.paths.feed(edge);
        if is_stored {
            for v in [edge.u, edge.v] {
                self.floors.set_path_floors(v, self.paths.floors(v));
            }
        }
        is_stored
    }

    /// The paper's w″.
    #[inline]
    pub fn residual(&self, edge: Edge) -> f64 {
        edge.weight - (self.potential(edge.u) + self.potential(edge.v))
    }

    pub fn stored(&self) -> usize {
        self.stack.len() + self.paths.stored()
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        self.paths.edges().chain(self.stack.iter().copied())
    }

    #[inline]
    fn potential(&self, v: Vertex) -> f64 {
        self.potentials.get(v as usize).copied().unwrap_or(0.0)
    }
}
