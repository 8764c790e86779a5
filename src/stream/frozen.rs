//! What the prefix of `random-order` leaves for the rest of the stream.

use std::hint::select_unpredictable;

use super::floors::Floors;
use super::local_ratio::LocalRatio;
use super::repeats::Repeats;
use super::sieve::{Marks, fetch_ends};
use super::weighted_paths::WeightedPaths;
use crate::graph::{Edge, Vertex};

pub struct Frozen {
    /// The paper's α.
    potentials: Vec<f64>,
    /// The stack S, from its top. M₀ is among its edges.
    pub stack: Vec<Edge>,
    pub paths: WeightedPaths,
    /// For each vertex, its α and its floors in `paths`, together so that one fetch tells whether an edge matters.
    floors: Floors,
}

impl Frozen {
    pub fn new(prefix: &LocalRatio<()>, seed: u64) -> Self {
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
    #[inline]
    pub fn grow(&mut self, vertices: usize) {
        for v in self.floors.vertices() as Vertex..vertices as Vertex {
            self.floors.push(self.potential(v), self.paths.floors(v));
        }
    }

    /// Marks the edges of `block` that a stack, set or support could take, now or later. That includes the running
    /// stack, whose potentials are at least α, and the `repeats`.
    #[inline(never)]
    pub fn mark(&self, block: &[Edge], repeats: &Repeats) -> Marks {
        repeats.mark_with(
            block,
            |edge| self.floors.fetch(edge),
            #[inline(always)]
            |edge| self.floors.reaches_any(edge),
        )
    }

    /// Gets ready to be fed `edges`, and fetches the `running` potentials of those that may be heavy.
    pub fn fetch(&self, edges: &[Edge], running: &[f64]) {
        for &edge in edges {
            // Fetching vertex 0 over and over costs less than a branch.
            let only_if = |matters| select_unpredictable(matters, edge, Edge::default());
            let heavy = only_if(self.may_be_heavy(edge));
            fetch_ends(running, heavy);
            fetch_ends(&self.potentials, heavy);
            self.paths.fetch(only_if(self.floors.reaches_others(edge)));
        }
    }

    /// If not, `edge` has no residual weight, and the running stack ignores it.
    #[inline]
    pub fn may_be_heavy(&self, edge: Edge) -> bool {
        self.floors.reaches_first(edge)
    }

    /// Gives `edge` to Wgt-Aug-Paths. Returns whether it was stored.
    #[inline]
    pub fn feed(&mut self, edge: Edge) -> bool {
        let is_stored = self.floors.reaches_others(edge) && self.paths.feed(edge);
        if is_stored {
            [edge.u, edge.v].into_iter().for_each(|v| self.floors.set_others(v, self.paths.floors(v)));
        }
        is_stored
    }

    /// The paper's w″.
    #[inline]
    pub fn residual(&self, edge: Edge) -> f64 {
        edge.weight - (self.potential(edge.u) + self.potential(edge.v))
    }

    #[inline]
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
