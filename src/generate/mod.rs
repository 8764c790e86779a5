//! Families of random graphs, for tests and benchmarks.
//!
//! An edge is a function of the seed and its index, so a graph of any size is written, even shuffled, without being
//! stored. Only the geometric families keep their points, and their pairs too if they are to be shuffled.

mod geometric;
mod permutation;

use crate::Error;
use crate::graph::hash::{mix, mix_pair};
use crate::graph::{Edge, MAX_VERTICES, Vertex};
use permutation::Permutation;

const HEAVIEST: u64 = 1_000_000;
/// The noise on a correlated weight, as a share of it, either way.
const NOISE: f64 = 0.05;
/// Log weights run from e⁰ to e to this power.
const LOG_RANGE: f64 = 20.0;
/// Where Graph500's R-MAT quadrants (0.57, 0.19, 0.19, 0.05) end, out of 2¹⁶.
const QUADRANT_ENDS: [u16; 3] = [37_356, 49_807, 62_259];

/// A kind of random graph. Weights are integers from 1 to 10⁶ unless it says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Family {
    /// Uniform pairs with uniform weights
    Random,
    /// Uniform pairs that weigh a(u) + a(v), with 5 % noise
    Correlated,
    /// Nearest neighbours in the unit square, the weight falling linearly with distance
    Geometric,
    /// Nearest neighbours in the unit square that weigh exp(-n * distance^2)
    GeometricSharp,
    /// A triangulated grid, with under 3 edges a vertex
    Mesh,
    /// R-MAT, with hubs; a pair may come more than once
    PowerLaw,
    /// Uniform pairs with weights from e^0 to e^20
    LogWeights,
    /// Uniform pairs that all weigh 1
    Unit,
}

impl Family {
    pub const ALL: [Self; 8] = [
        Self::Random,
        Self::Correlated,
        Self::Geometric,
        Self::GeometricSharp,
        Self::Mesh,
        Self::PowerLaw,
        Self::LogWeights,
        Self::Unit,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Random => "random",
            Self::Correlated => "correlated",
            Self::Geometric => "geometric",
            Self::GeometricSharp => "geometric-sharp",
            Self::Mesh => "mesh",
            Self::PowerLaw => "power-law",
            Self::LogWeights => "log-weights",
            Self::Unit => "unit",
        }
    }

    /// The most edges that may be asked of it on so many vertices.
    pub fn capacity(self, vertices: usize) -> u64 {
        match self {
            Self::Mesh => u64::MAX,
            _ => (vertices as u64).saturating_mul(vertices.saturating_sub(1) as u64) / 2,
        }
    }
}

/// All that decides a random graph.
#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    pub family: Family,
    pub vertices: usize,
    /// Approximate for the geometric families, and an upper limit for a mesh.
    pub edges: u64,
    pub seed: u64,
    /// Whether the edges come in random order. They are the same edges either way.
    pub shuffle: bool,
}

/// The independent draws that a seed stands for.
#[derive(Clone, Copy)]
enum Draw {
    Pairs,
    Weights,
    Strengths,
    Order,
    Labels,
}

impl Recipe {
    pub fn new(family: Family, vertices: usize, edges: u64, seed: u64) -> Self {
        Self { family, vertices, edges, seed, shuffle: false }
    }

    pub fn shuffled(self) -> Self {
        Self { shuffle: true, ..self }
    }

    /// The graph's edges, on vertices numbered from 0.
    pub fn edges(self) -> Result<Box<dyn Iterator<Item = Edge> + Send>, Error> {
        let Self { family, vertices, edges, .. } = self;
        if vertices > MAX_VERTICES {
            return Err(Error::Options(format!("--vertices may be at most {MAX_VERTICES}")));
        }
        let capacity = family.capacity(vertices);
        if edges > capacity {
            return Err(Error::Options(format!("{vertices} vertices have only {capacity} pairs; lower --edges")));
        }
        let n = vertices as u64;
        Ok(match family {
            _ if edges == 0 || vertices < 2 => Box::new(std::iter::empty()),
            Family::Geometric | Family::GeometricSharp => geometric::edges(self),
            Family::Mesh => {
                let width = (n - 1).isqrt() + 1;
                let slots = Permutation::new(3 * n, self.salt(Draw::Pairs));
                let kept = move |slot| edges >= 3 * n || slots.at(slot) < edges;
                self.indexed(3 * n, move |slot| mesh_pair(n, width, slot).filter(|_| kept(slot)))
            }
            Family::PowerLaw => {
                self.indexed(edges, move |index| Some(rmat_pair(n, mix(self.salt(Draw::Pairs), index))))
            }
            Family::Random | Family::Correlated | Family::LogWeights | Family::Unit => {
                let pairs = Permutation::new(capacity, self.salt(Draw::Pairs));
                self.indexed(edges, move |index| Some(nth_pair(n, pairs.at(index))))
            }
        })
    }

    fn salt(self, draw: Draw) -> u64 {
        mix(mix(0, self.seed), draw as u64)
    }

    /// The edges between the pairs that `pair` gives for the indices below `count`.
    fn indexed(
        self,
        count: u64,
        pair: impl Fn(u64) -> Option<(u64, u64)> + Send + 'static,
    ) -> Box<dyn Iterator<Item = Edge> + Send> {
        let order = self.shuffle.then(|| Permutation::new(count, self.salt(Draw::Order)));
        let pairs = (0..count).filter_map(move |index| pair(order.map_or(index, |order| order.at(index))));
        Box::new(pairs.map(move |(u, v)| Edge::new(u as Vertex, v as Vertex, self.weight(u as Vertex, v as Vertex))))
    }

    fn weight(self, u: Vertex, v: Vertex) -> f64 {
        let draw = mix_pair(self.salt(Draw::Weights), u, v);
        match self.family {
            Family::Unit => 1.0,
            Family::LogWeights => (LOG_RANGE * fraction(draw)).exp(),
            Family::Correlated => {
                let strength = |v| fraction(mix(self.salt(Draw::Strengths), u64::from(v))) / 2.0;
                let noise = (1.0 + NOISE * (2.0 * fraction(draw) - 1.0)) / (1.0 + NOISE);
                whole_weight((strength(u) + strength(v)) * noise)
            }
            _ => (1 + draw % HEAVIEST) as f64,
        }
    }
}

/// A hash as a number from 0 up to 1.
fn fraction(hash: u64) -> f64 {
    (hash >> (u64::BITS - f64::MANTISSA_DIGITS)) as f64 / (1u64 << f64::MANTISSA_DIGITS) as f64
}

/// The integer weight that is `share` of the heaviest.
fn whole_weight(share: f64) -> f64 {
    ((share * HEAVIEST as f64) as u64 + 1).min(HEAVIEST) as f64
}

/// Counts the pairs of `n` vertices on a ring: neighbours first, then those two apart, and so on.
fn nth_pair(n: u64, index: u64) -> (u64, u64) {
    let (u, apart) = (index % n, index / n + 1);
    (u, if u + apart < n { u + apart } else { u + apart - n })
}

/// Each vertex has three slots: for the edges to its right, below it, and diagonally between those.
fn mesh_pair(n: u64, width: u64, slot: u64) -> Option<(u64, u64)> {
    let u = slot / 3;
    let (right, down) = [(1, 0), (0, 1), (1, 1)][(slot % 3) as usize];
    let v = u + right + down * width;
    (u % width + right < width && v < n).then_some((u, v))
}

/// Descends the adjacency matrix a quadrant at a time, and starts again on a loop or beyond the last vertex.
fn rmat_pair(n: u64, salt: u64) -> (u64, u64) {
    let levels = (n - 1).ilog2() + 1;
    let (mut hashes, mut bits) = (0, 0);
    loop {
        let (mut u, mut v) = (0, 0);
        for level in 0..levels {
            if level % (u64::BITS / u16::BITS) == 0 {
                bits = mix(salt, hashes);
                hashes += 1;
            }
            let quadrant: u64 = QUADRANT_ENDS.iter().map(|&end| u64::from(bits as u16 >= end)).sum();
            bits >>= u16::BITS;
            (u, v) = (2 * u + quadrant / 2, 2 * v + quadrant % 2);
        }
        if u != v && u.max(v) < n {
            return (u, v);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn sorted(recipe: Recipe) -> Vec<(Vertex, Vertex, u64)> {
        let mut edges: Vec<_> =
            recipe.edges().unwrap().map(|e| (e.u.min(e.v), e.u.max(e.v), e.weight.to_bits())).collect();
        edges.sort_unstable();
        edges
    }

    #[test]
    fn every_family_gives_about_the_edges_asked_for() {
        for family in Family::ALL {
            for (n, m) in [(0, 0), (1, 0), (2, 1), (7, 21), (8, 28), (2000, 4000), (1000, 50_000)] {
                let recipe = Recipe::new(family, n, m, 5);
                let edges = sorted(recipe);
                assert!(edges.iter().all(|&(u, v, w)| u < v && (v as usize) < n && f64::from_bits(w) > 0.0));
                assert_eq!(edges, sorted(recipe.shuffled()), "{recipe:?}");
                let pairs: BTreeSet<_> = edges.iter().map(|&(u, v, _)| (u, v)).collect();
                assert!(pairs.len() == edges.len() || family == Family::PowerLaw, "{recipe:?}");
                let count = edges.len() as u64;
                match family {
                    Family::Mesh => assert!(count <= m && (n < 1000 || count > m.min(3 * n as u64) * 9 / 10)),
                    Family::Geometric | Family::GeometricSharp => {
                        assert!(count.abs_diff(m) <= m / 6, "{recipe:?}: {count}")
                    }
                    _ => assert_eq!(count, m),
                }
            }
        }
    }

    #[test]
    fn the_seed_decides_the_graph_and_shuffling_the_order() {
        for family in Family::ALL {
            let recipe = Recipe::new(family, 300, 900, 1);
            assert_ne!(sorted(recipe), sorted(Recipe { seed: 2, ..recipe }));
            assert!(recipe.edges().unwrap().eq(recipe.edges().unwrap()));
            assert!(recipe.edges().unwrap().ne(recipe.shuffled().edges().unwrap()));
        }
    }
}
