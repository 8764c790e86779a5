//! What the property tests share: independent optima, and seeded graphs with awkward weights.

use std::collections::{BTreeSet, HashMap};
use std::convert::Infallible;

use rustworkx_core::max_weight_matching::max_weight_matching;
use rustworkx_core::petgraph::graph::{NodeIndex, UnGraph};

use crate::graph::hash::mix;
use crate::graph::{Edge, Scale, Vertex};
use crate::matching::Matching;

/// Brute force takes 2ⁿ steps, so larger graphs go to the oracle.
const BRUTE_FORCE_VERTICES: usize = 12;

/// The weight of a heaviest matching, rounded once to the nearest `f64`.
pub fn optimum(vertices: usize, edges: &[Edge]) -> f64 {
    let scale = scale_of(edges);
    scale.nearest(optimum_in_units(vertices, edges, scale))
}

/// The scale of the heaviest of `edges`.
pub fn scale_of(edges: &[Edge]) -> Scale {
    Scale::for_heaviest(edges.iter().map(|edge| edge.weight).fold(0.0, f64::max))
}

/// The weight of a heaviest matching, with every weight rounded down to units of `scale`.
pub fn optimum_in_units(vertices: usize, edges: &[Edge], scale: Scale) -> i128 {
    let mut weights = HashMap::new();
    for edge in edges.iter().filter(|edge| edge.weight > 0.0 && edge.u != edge.v) {
        let weight = weights.entry((edge.u.min(edge.v) as usize, edge.u.max(edge.v) as usize)).or_insert(0);
        *weight = scale.floor(edge.weight).max(*weight);
    }
    if vertices <= BRUTE_FORCE_VERTICES { brute_force(vertices, &weights) } else { oracle(vertices, &weights) }
}

fn brute_force(vertices: usize, weights: &HashMap<(usize, usize), i128>) -> i128 {
    let mut above = vec![Vec::new(); vertices];
    weights.iter().for_each(|(&(u, v), &weight)| above[u].push((v, weight)));
    let mut best = vec![0; 1 << vertices];
    for subset in 1..best.len() {
        let rest = subset & (subset - 1);
        let partners = above[subset.trailing_zeros() as usize].iter().filter(|(v, _)| rest >> v & 1 == 1);
        best[subset] = partners.map(|(v, weight)| weight + best[rest ^ 1 << v]).fold(best[rest], i128::max);
    }
    best[best.len() - 1]
}

fn oracle(vertices: usize, weights: &HashMap<(usize, usize), i128>) -> i128 {
    let mut graph = UnGraph::<(), i128>::default();
    let nodes: Vec<NodeIndex> = (0..vertices).map(|_| graph.add_node(())).collect();
    graph.extend_with_edges(weights.iter().map(|(&(u, v), &weight)| (nodes[u], nodes[v], weight)));
    let Ok(pairs) = max_weight_matching(&graph, false, |edge| Ok::<_, Infallible>(*edge.weight()), false);
    pairs.into_iter().map(|(u, v)| weights[&(u.min(v), u.max(v))]).sum()
}

/// Panics unless every pair of `matching` is one of `edges`, with that edge's weight.
pub fn assert_matches(matching: &Matching, edges: &[Edge]) {
    let known: BTreeSet<_> = edges.iter().map(|e| (e.u.min(e.v), e.u.max(e.v), e.weight.to_bits())).collect();
    for pair in matching.pairs() {
        assert_eq!(matching.mate(pair.v), pair.u, "{pair:?} is matched from one end only");
        assert!(known.contains(&(pair.u, pair.v, pair.weight.to_bits())), "{pair:?} is not an edge");
    }
}

/// A seeded source of numbers.
pub struct Random {
    seed: u64,
    drawn: u64,
}

impl Random {
    pub fn new(seed: u64) -> Self {
        Self { seed: mix(0, seed), drawn: 0 }
    }

    /// A number from 0 to `limit` − 1.
    pub fn below(&mut self, limit: usize) -> usize {
        self.drawn += 1;
        (mix(self.seed, self.drawn) % limit as u64) as usize
    }

    /// A number above 0 and at most 1.
    pub fn fraction(&mut self) -> f64 {
        (self.below(1 << 53) + 1) as f64 / (1_u64 << 53) as f64
    }
}

/// Styles of weight on which matching codes have hung, overflowed or erred.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WeightStyle {
    /// All the same.
    Equal,
    /// 1 to 4.
    Ties,
    /// 1 to 1,000.
    Integers,
    /// Anything above 0 and up to 1.
    Fractions,
    /// Integers just under 2⁵³.
    Huge,
    /// 10⁻³⁰⁰ to 10³⁰⁰.
    Spread,
    /// Sums of tenths, such as 0.1 + 0.2, which nearly tie.
    Tenths,
}

impl WeightStyle {
    pub const ALL: [Self; 7] =
        [Self::Equal, Self::Ties, Self::Integers, Self::Fractions, Self::Huge, Self::Spread, Self::Tenths];

    pub fn draw(self, random: &mut Random) -> f64 {
        match self {
            Self::Equal => 1.0,
            Self::Ties => (1 + random.below(4)) as f64,
            Self::Integers => (1 + random.below(1000)) as f64,
            Self::Fractions => random.fraction(),
            Self::Huge => ((1 << 53) - random.below(8)) as f64,
            Self::Spread => 10_f64.powf(600.0 * random.fraction() - 300.0),
            Self::Tenths => (1 + random.below(3)) as f64 / 10.0 + random.below(4) as f64 / 10.0,
        }
    }
}

/// The shapes of the test graphs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// One to three random edges a vertex.
    Sparse,
    /// Edges between vertices with close numbers, so that triangles abound.
    Banded,
    /// Odd cycles of odd cycles.
    Nested,
    Complete,
    /// A few hubs that every other vertex wants.
    Stars,
}

impl Shape {
    pub const ALL: [Self; 5] = [Self::Sparse, Self::Banded, Self::Nested, Self::Complete, Self::Stars];

    fn pairs(self, n: usize, random: &mut Random) -> Vec<(usize, usize)> {
        let count = n * (1 + random.below(3));
        match self {
            Self::Sparse => (0..count).map(|_| (random.below(n), random.below(n))).collect(),
            Self::Banded => (0..count).map(|i| (i % n, (i + 1 + random.below(3)) % n)).collect(),
            Self::Complete => (0..n).flat_map(|u| (0..u).map(move |v| (u, v))).collect(),
            Self::Stars => (0..count).map(|i| (i % n, random.below(n.min(3)))).collect(),
            Self::Nested => {
                let mut pairs = Vec::new();
                for size in std::iter::successors(Some(1), |size| Some(size * 3)).take_while(|&size| size < n) {
                    for block in 0..n.div_ceil(size) {
                        let next = block - block % 3 + (block + 1) % 3;
                        pairs.push(((block * size + random.below(size)) % n, (next * size + random.below(size)) % n));
                    }
                }
                pairs
            }
        }
    }
}

/// A graph without loops or parallel edges, each edge with `u < v`.
pub fn graph(seed: u64, vertices: usize, shape: Shape, weights: WeightStyle) -> Vec<Edge> {
    let mut random = Random::new(seed);
    let pairs = shape.pairs(vertices, &mut random).into_iter().filter(|(u, v)| u != v);
    let pairs: BTreeSet<_> = pairs.map(|(u, v)| (u.min(v) as Vertex, u.max(v) as Vertex)).collect();
    pairs.into_iter().map(|(u, v)| Edge::new(u, v, weights.draw(&mut random))).collect()
}

/// A vertex count from 2 to `most_vertices` and a graph on them. Any 35 seeds in a row give every shape in every style.
pub fn any_graph(seed: u64, most_vertices: usize) -> (usize, Vec<Edge>) {
    let vertices = 2 + Random::new(!seed).below(most_vertices - 1);
    let (shape, weights) =
        (Shape::ALL[seed as usize % Shape::ALL.len()], WeightStyle::ALL[seed as usize % WeightStyle::ALL.len()]);
    (vertices, graph(seed, vertices, shape, weights))
}

#[test]
fn brute_force_and_the_oracle_agree() {
    for seed in 0..350 {
        let (vertices, edges) = any_graph(seed, BRUTE_FORCE_VERTICES);
        assert_eq!(optimum(vertices, &edges), optimum(BRUTE_FORCE_VERTICES + 1, &edges), "seed {seed}");
    }
}
