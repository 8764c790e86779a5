//! A matching as plain data, and the rules for improving one.

mod better;
mod merge;
mod pieces;

pub use better::is_better;
pub use merge::{AugmentationHead, Augmentations, Merged, merge, weight_class};
pub use pieces::best_piece;

use prefetch_index::prefetch_index;

use crate::graph::{Edge, NONE, Scale, Vertex};

/// Loops that change a matching fetch what they will need so many steps ahead.
const FETCH_AHEAD: usize = 8;

/// A set of edges of which no two share a vertex.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Matching {
    mate: Vec<Vertex>,
    weight: Vec<f64>,
}

impl Matching {
    /// The empty matching on so many vertices.
    pub fn new(vertices: usize) -> Self {
        Self { mate: vec![NONE; vertices], weight: vec![0.0; vertices] }
    }

    /// The matching left by inserting `pairs` in turn.
    pub fn from_pairs(vertices: usize, pairs: impl IntoIterator<Item = Edge>) -> Self {
        let mut matching = Self::new(vertices);
        pairs.into_iter().for_each(|pair| matching.insert(pair));
        matching
    }

    pub fn vertices(&self) -> usize {
        self.mate.len()
    }

    /// Adds free vertices until there are at least so many.
    pub fn grow(&mut self, vertices: usize) {
        let vertices = vertices.max(self.vertices());
        self.mate.resize(vertices, NONE);
        self.weight.resize(vertices, 0.0);
    }

    /// The vertex matched to `v`, or [`NONE`].
    #[inline]
    pub fn mate(&self, v: Vertex) -> Vertex {
        self.mate[v as usize]
    }

    /// Where an alternating walk that arrives at `v` goes on from: its mate, or `v` itself if it is free.
    #[inline]
    pub fn across(&self, v: Vertex) -> Vertex {
        if self.is_free(v) { v } else { self.mate(v) }
    }

    #[inline]
    pub fn is_free(&self, v: Vertex) -> bool {
        self.mate(v) == NONE
    }

    /// The weight of the matched edge at `v`, or 0 if it is free.
    #[inline]
    pub fn weight_at(&self, v: Vertex) -> f64 {
        self.weight[v as usize]
    }

    /// Matches `edge`, and unmatches whatever its ends were matched to.
    #[inline]
    pub fn insert(&mut self, edge: Edge) {
        for (v, mate) in [(edge.u, edge.v), (edge.v, edge.u)] {
            if self.mate(v) != mate {
                self.remove(v);
            }
        }
        self.set(edge.u, edge.v, edge.weight);
        self.set(edge.v, edge.u, edge.weight);
    }

    /// Inserts `pairs` in turn.
    pub fn insert_all(&mut self, pairs: &[Edge]) {
        for (at, &pair) in pairs.iter().enumerate() {
            if let Some(later) = pairs.get(at + FETCH_AHEAD) {
                self.fetch(later.u);
                self.fetch(later.v);
            }
            self.insert(pair);
        }
    }

    /// Starts to bring what is known of `v` from memory. It may be [`NONE`].
    #[inline]
    fn fetch(&self, v: Vertex) {
        prefetch_index(&self.mate, v as usize);
        prefetch_index(&self.weight, v as usize);
    }

    /// Frees `v` and its mate.
    #[inline]
    pub fn remove(&mut self, v: Vertex) {
        let mate = self.mate(v);
        if mate != NONE {
            self.set(v, NONE, 0.0);
            self.set(mate, NONE, 0.0);
        }
    }

    #[inline]
    fn set(&mut self, v: Vertex, mate: Vertex, weight: f64) {
        self.mate[v as usize] = mate;
        self.weight[v as usize] = weight;
    }

    /// The matched edges with `u < v`, in order of `u`.
    pub fn pairs(&self) -> impl Iterator<Item = Edge> + '_ {
        (0..).zip(&self.mate).filter(|&(u, &v)| u < v && v != NONE).map(|(u, &v)| Edge::new(u, v, self.weight_at(u)))
    }

    /// How many pairs it has. O(n).
    pub fn len(&self) -> u64 {
        self.mate.iter().filter(|&&mate| mate != NONE).count() as u64 / 2
    }

    /// The total weight. It has a scale of its own, since on the graph's a matching of very light edges may count as 0.
    pub fn weight(&self) -> f64 {
        let scale = Scale::for_heaviest(self.weight.iter().copied().fold(0.0, f64::max));
        scale.nearest(self.total(scale))
    }

    /// The total weight in units of `scale`, each edge rounded down.
    pub fn total(&self, scale: Scale) -> i128 {
        self.pairs().map(|pair| scale.signed_floor(pair.weight)).sum()
    }
}
