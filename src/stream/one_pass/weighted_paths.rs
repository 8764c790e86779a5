//! Wgt-Aug-Paths (Algorithm 1): improves a matching M₀ by single heavy edges, or by unweighted 3-augmentations.

use super::stack::{LocalRatioStack, add_greedily};
use super::three_paths::{ThreePaths, WeightClass};
use crate::graph::hash::mix_pair;
use crate::graph::{Edge, Scale, Vertex};
use crate::matching::{Augmentations, Matching, merge};
use crate::stream::algorithm::prefetch_ends;

/// The paper's α: the share of the middle edge's weight that an augmentation must gain.
const ALPHA: f64 = 0.02;
/// An outer edge must weigh so many times its share of the matched edges that the path displaces.
const LEAST_GAIN: f64 = 1.0 + 2.0 * ALPHA;
/// The share of a class's marked edges that is expected to be augmentable. It only limits degrees in the support.
const BETA: f64 = 1.0 / 16.0;
/// Local ratio with this ε is the ¼-approximation that the excess weights need.
const EXCESS_EPSILON: f64 = 0.25;

pub struct WeightedPaths {
    start: Matching,
    /// The weight of each vertex's edge in M₀, negated if that edge is marked as a middle edge.
    matched: Vec<f64>,
    /// The marked edges of each weight class, and their support.
    paths: ThreePaths,
    /// The edges that outweigh their matched neighbours, by how much. Each carries its true weight.
    excess: LocalRatioStack<f64>,
    /// The paper gives `paths` no edge of much excess. But it would then take a lighter listing of the same pair.
    leaves_out_heavy_edges: bool,
}

/// Weights in one class are within a factor of two.
fn class_of(weight: f64) -> WeightClass {
    (weight.to_bits() >> (f64::MANTISSA_DIGITS - 1)) as WeightClass
}

impl WeightedPaths {
    pub fn new(start: Matching, seed: u64, distinct_pairs: bool) -> Self {
        let mut matched: Vec<_> = (0..start.vertices() as Vertex).map(|v| start.weight_at(v)).collect();
        let mut marked = Vec::new();
        for pair in start.pairs().filter(|pair| mix_pair(seed, pair.u, pair.v) & 1 == 0) {
            matched[pair.u as usize] = -pair.weight;
            matched[pair.v as usize] = -pair.weight;
            // The paper files an edge under its own weight's class, but its analysis needs that of the middle edge.
            marked.push((pair, class_of(pair.weight)));
        }
        let paths = ThreePaths::new(marked, BETA);
        Self {
            start,
            matched,
            paths,
            excess: LocalRatioStack::new(EXCESS_EPSILON),
            leaves_out_heavy_edges: distinct_pairs,
        }
    }

    pub fn prefetch(&self, edges: &[Edge]) {
        prefetch_ends(&self.matched, edges);
        prefetch_ends(self.excess.potentials(), edges);
        self.paths.prefetch(edges);
    }

    /// Returns whether the edge was stored.
    #[inline]
    pub fn feed(&mut self, edge: Edge) -> bool {
        let [at_u, at_v] = [edge.u, edge.v].map(|v| self.matched.get(v as usize).copied().unwrap_or(0.0));
        let displaced = at_u.abs() + at_v.abs();
        // Half of the marked edge, and all of the other.
        let share = displaced + at_u.min(at_v).min(0.0) / 2.0;
        let mut is_stored =
            edge.weight > displaced && self.excess.offer(Edge { weight: edge.weight - displaced, ..edge }, edge.weight);
        let is_left_out = self.leaves_out_heavy_edges & (edge.weight > (1.0 + ALPHA) * displaced);
        let in_range = (LEAST_GAIN * share <= edge.weight) & !is_left_out;
        // Exactly one end must be on a marked edge.
        if in_range & ((at_u < 0.0) != (at_v < 0.0)) {
            let outwards = if at_u < 0.0 { edge } else { Edge::new(edge.v, edge.u, edge.weight) };
            is_stored |= self.paths.feed(outwards);
        }
        is_stored
    }

    /// What `v` adds to the least weight that [`feed`](Self::feed) would store: by its excess, with `v` on the middle
    /// edge of a path, and with `v` at the outer end of one. None of the three ever falls.
    #[inline]
    pub fn floors(&self, v: Vertex) -> [f64; 3] {
        let matched = self.matched.get(v as usize).copied().unwrap_or(0.0);
        let middle = if self.paths.has_room(v) { -matched / 2.0 } else { f64::INFINITY };
        let outer = if matched < 0.0 { f64::INFINITY } else { matched };
        [matched.abs() + self.excess.floor(v), LEAST_GAIN * middle, LEAST_GAIN * outer]
    }

    /// How many edges it holds besides M₀.
    #[inline]
    pub fn stored(&self) -> usize {
        self.paths.stored() + self.excess.len()
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        self.paths.support().chain(self.excess_edges())
    }

    fn excess_edges(&self) -> impl Iterator<Item = Edge> + '_ {
        self.excess.entries().map(|(edge, weight)| Edge { weight, ..edge })
    }

    fn start(&self, vertices: usize) -> Matching {
        let mut matching = self.start.clone();
        matching.grow(vertices);
        matching
    }

    /// M₁ of Algorithm 1: M₀ with a matching of the excess weights put in.
    pub fn by_excess(&self, vertices: usize) -> Matching {
        let mut matching = self.start(vertices);
        let heavy = add_greedily(Matching::new(vertices), self.excess_edges());
        for pair in heavy.pairs() {
            matching.insert(pair);
        }
        matching
    }

    /// M₂ of Algorithm 1: M₀ with the 3-augmentations that do not conflict, the heaviest class first.
    pub fn by_paths(&self, vertices: usize, scale: Scale) -> Matching {
        let mut matching = self.start(vertices);
        let mut found = Augmentations::default();
        for (class, path) in self.paths.paths() {
            found.push(class.into(), &path);
        }
        merge(&mut matching, &[(&found.heads, &found.edges)], scale);
        matching
    }
}
