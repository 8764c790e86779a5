//! What the prefix of `random-order` leaves for the rest of the stream.

use super::floors::Floors;
use super::stack::LocalRatioStack;
use super::weighted_paths::WeightedPaths;
use crate::graph::{Edge, Vertex};
use crate::stream::algorithm::prefetch_ends;
use crate::stream::options::Options;

pub struct FrozenPrefix {
    /// The paper's α.
    potentials: Vec<f64>,
    /// The stack S, from its top. M₀ is among its edges.
    pub stack: Vec<Edge>,
    pub paths: WeightedPaths,
    /// For each vertex, its α and its floors in `paths`.
    pub floors: Floors,
    /// The prefix may have let an edge go by that weighed so many times the α of its ends. 0 if no pair is repeated.
    passed_over: f64,
}

impl FrozenPrefix {
    pub fn new(prefix: &LocalRatioStack<()>, options: &Options) -> Self {
        let mut frozen = Self {
            potentials: prefix.potentials().to_vec(),
            stack: prefix.edges().collect(),
            paths: WeightedPaths::new(prefix.matching(), options.seed, options.distinct_pairs),
            floors: Floors::default(),
            passed_over: if options.distinct_pairs { 0.0 } else { prefix.threshold() },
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
        let is_stored = self.floors.may_augment(edge) && self.outweighs_the_prefix(edge) && self.paths.feed(edge);
        if is_stored {
            for v in [edge.u, edge.v] {
                self.floors.set_path_floors(v, self.paths.floors(v));
            }
        }
        is_stored
    }

    /// Whether `edge` belongs in the set T.
    #[inline]
    pub fn is_for_stored_set(&self, edge: Edge) -> bool {
        self.residual(edge) > 0.0 && self.outweighs_the_prefix(edge)
    }

    /// If not, the prefix may have let a heavier listing of the same pair go by.
    #[inline]
    fn outweighs_the_prefix(&self, edge: Edge) -> bool {
        edge.weight > self.passed_over * (self.potential(edge.u) + self.potential(edge.v))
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
