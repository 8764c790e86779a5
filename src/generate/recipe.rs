//! From a family, a size and a seed to edges.

use super::draws::Draw;
use super::family::Family;
use super::geometric::Plane;
use super::indexed::{GRID_STEPS, clique_pair, grid_pair, mesh_pair, rmat_pair, weight};
use super::indexed::{nth_crossing_pair, nth_pair, nth_pair_after_opposites};
use super::neighbours;
use super::permutation::Permutation;
use crate::error::{Error, ErrorKind, Setting, message};
use crate::graph::hash::mix;
use crate::graph::{MAX_VERTICES, Vertex};

type GeneratedEdges = Box<dyn Iterator<Item = (Vertex, Vertex, f64)> + Send>;

/// All that decides a random graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recipe {
    /// The kind of graph.
    pub family: Family,
    /// How many vertices it has. Some may be left without edges.
    pub vertices: usize,
    /// How many edges it has: approximate for cliques and nearest neighbours, and an upper limit for a mesh or a grid. It
    /// plays no part in a Delaunay graph.
    pub edges: u64,
    /// The same seed gives the same graph.
    pub seed: u64,
    /// Whether the edges come in random order. They are the same edges either way.
    pub shuffle: bool,
}

impl Recipe {
    /// A recipe whose edges are not shuffled.
    pub fn new(family: Family, vertices: usize, edges: u64, seed: u64) -> Self {
        Self { family, vertices, edges, seed, shuffle: false }
    }

    /// The same edges in random order.
    #[must_use]
    pub fn shuffled(self) -> Self {
        Self { shuffle: true, ..self }
    }

    /// Each edge's two ends, numbered from 0, and its weight.
    ///
    /// # Errors
    /// For more than 2³⁰ vertices, or more edges than the family's [`capacity`](Family::capacity).
    pub fn edges(self) -> Result<impl Iterator<Item = (u32, u32, f64)> + Send, Error> {
        let capacity = self.family.capacity(self.vertices);
        let cause = if self.vertices > MAX_VERTICES {
            message![Setting::Vertices.remedy(), format!(" may be at most {MAX_VERTICES}")]
        } else if self.edges > capacity {
            message![format!("{} vertices have only {capacity} pairs; lower ", self.vertices), Setting::Edges.remedy()]
        } else {
            return Ok(self.generate());
        };
        Err(Error::new(ErrorKind::InvalidOption, cause))
    }

    fn generate(self) -> GeneratedEdges {
        let Self { family, vertices, edges, seed, shuffle } = self;
        let n = vertices as u64;
        let salt = Draw::Pairs.salt(seed);
        match family {
            _ if edges == 0 || vertices < 2 => Box::new(std::iter::empty()),
            Family::Geometric | Family::GeometricSharp => Plane::new(family, vertices, edges, seed).into_edges(shuffle),
            Family::SixDimensions | Family::Clustered | Family::Delaunay | Family::TwoClouds => {
                Box::new(neighbours::edges(self).into_iter())
            }
            Family::Mesh => {
                let width = (n - 1).isqrt() + 1;
                self.slotted(3 * n, move |slot| mesh_pair(n, width, slot))
            }
            Family::Grid => {
                let width = (1..).find(|width: &u64| width.pow(3) >= n).unwrap_or(n);
                self.slotted(GRID_STEPS.len() as u64 * n, move |slot| grid_pair(n, width, slot))
            }
            Family::Cliques => {
                let size = (2 * edges / n + 1).clamp(2, n);
                let labels = Permutation::new(n, Draw::Labels.salt(seed));
                self.indexed(n * size, move |slot| {
                    clique_pair(n, size, slot).map(|(u, v)| (labels.at(u), labels.at(v)))
                })
            }
            Family::Planted | Family::PlantedTwoSided => {
                let half = n / 2;
                let others = Permutation::new(family.capacity(vertices) - half, salt);
                let pair = if family.is_two_sided() { nth_crossing_pair } else { nth_pair_after_opposites };
                let labels = Permutation::new(n - half, Draw::Labels.salt(seed));
                // The labels hide the planted pairs, which would otherwise be plain from their ids.
                let label = move |v: u64| if v < half { v } else { half + labels.at(v - half) };
                let nth = move |index| pair(n, if index < half { index } else { half + others.at(index - half) });
                self.indexed(edges, move |index| Some(nth(index)).map(|(u, v)| (label(u), label(v))))
            }
            Family::PowerLaw => self.indexed(edges, move |index| Some(rmat_pair(n, mix(salt, index)))),
            Family::Random | Family::Correlated | Family::LogWeights | Family::Unit => {
                let pairs = Permutation::new(family.capacity(vertices), salt);
                self.indexed(edges, move |index| Some(nth_pair(n, pairs.at(index))))
            }
        }
    }

    /// The edges in as many of a lattice's `slots` as were asked for, chosen at random.
    fn slotted(self, slots: u64, pair: impl Fn(u64) -> Option<(u64, u64)> + Send + 'static) -> GeneratedEdges {
        let order = Permutation::new(slots, Draw::Pairs.salt(self.seed));
        self.indexed(slots, move |slot| pair(slot).filter(|_| self.edges >= slots || order.at(slot) < self.edges))
    }

    /// The edges between the pairs that `pair` gives for the indices below `count`.
    fn indexed(self, count: u64, pair: impl Fn(u64) -> Option<(u64, u64)> + Send + 'static) -> GeneratedEdges {
        let order = self.shuffle.then(|| Permutation::new(count, Draw::Order.salt(self.seed)));
        let indices = (0..count).map(move |index| order.map_or(index, |order| order.at(index)));
        let pairs = indices.filter_map(pair).map(|(u, v)| (u as Vertex, v as Vertex));
        Box::new(pairs.map(move |(u, v)| (u, v, weight(self.family, self.seed, u, v))))
    }
}
