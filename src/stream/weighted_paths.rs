//! Wgt-Aug-Paths (Algorithm 1): improves a matching M₀ by single heavy edges, or by unweighted 3-augmentations.

use std::collections::BTreeMap;

use super::local_ratio::LocalRatio;
use super::three_paths::ThreePaths;
use crate::graph::hash::mix_pair;
use crate::graph::{Edge, Scale, Vertex};
use crate::matching::{Augmentations, Matching, merge};

/// The paper's α: the share of the middle edge's weight that an augmentation must gain.
const ALPHA: f64 = 0.02;
/// The share of a class's marked edges that is expected to be augmentable. It only limits degrees in the support.
const BETA: f64 = 1.0 / 16.0;
/// Local ratio with this ε is the ¼-approximation that the excess weights need.
const EXCESS_EPSILON: f64 = 0.25;

pub struct WeightedPaths {
    start: Matching,
    /// The weight of each vertex's edge in M₀, negated if that edge is marked as a middle edge.
    matched: Vec<f64>,
    /// The marked edges of each weight class, and their support.
    classes: BTreeMap<u32, ThreePaths>,
    supported: usize,
    /// The edges that outweigh their matched neighbours, by how much. Each carries its true weight.
    excess: LocalRatio<f64>,
}

/// Weights in one class are within a factor of two.
fn class_of(weight: f64) -> u32 {
    (weight.to_bits() >> (f64::MANTISSA_DIGITS - 1)) as u32
}

impl WeightedPaths {
    pub fn new(start: Matching, seed: u64) -> Self {
        let mut matched: Vec<_> = (0..start.vertices() as Vertex).map(|v| start.weight_at(v)).collect();
        let mut marked = BTreeMap::<u32, Vec<Edge>>::new();
        for pair in start.pairs().filter(|pair| mix_pair(seed, pair.u, pair.v) & 1 == 0) {
            [pair.u, pair.v].into_iter().for_each(|v| matched[v as usize] = -pair.weight);
            marked.entry(class_of(pair.weight)).or_default().push(pair);
        }
        let classes = marked.into_iter().map(|(class, pairs)| (class, ThreePaths::new(pairs, BETA))).collect();
        Self { start, matched, classes, supported: 0, excess: LocalRatio::new(EXCESS_EPSILON) }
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
        let in_range = ((1.0 + 2.0 * ALPHA) * share <= edge.weight) & (edge.weight <= (1.0 + ALPHA) * displaced);
        if in_range & ((at_u < 0.0) != (at_v < 0.0)) {
            let outwards = if at_u < 0.0 { edge } else { Edge::new(edge.v, edge.u, edge.weight) };
            is_stored |= self.support(outwards, -at_u.min(at_v));
        }
        is_stored
    }

    /// What `v` adds to the least weight that [`feed`](Self::feed) would store: by its excess, with `v` on the middle
    /// edge of a path, and with `v` at the outer end of one. None of the three ever falls.
    pub fn floors(&self, v: Vertex) -> [f64; 3] {
        let matched = self.matched.get(v as usize).copied().unwrap_or(0.0);
        let has_room = || self.classes.get(&class_of(-matched)).is_some_and(|class| class.has_room(v));
        let middle = if matched < 0.0 && has_room() { -matched / 2.0 } else { f64::INFINITY };
        [matched.abs() + self.excess.floor(v), middle, if matched < 0.0 { f64::INFINITY } else { matched }]
    }

    /// The paper files the edge under its own weight's class, but its analysis needs that of the marked `middle` edge.
    fn support(&mut self, edge: Edge, middle: f64) -> bool {
        let Some(class) = self.classes.get_mut(&class_of(middle)) else { return false };
        let before = class.stored();
        class.feed(edge);
        self.supported += class.stored() - before;
        class.stored() > before
    }

    /// How many edges it holds besides M₀.
    #[inline]
    pub fn stored(&self) -> usize {
        self.supported + self.excess.stack().len()
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        self.classes.values().flat_map(ThreePaths::support).chain(self.excess_edges())
    }

    fn excess_edges(&self) -> impl Iterator<Item = Edge> + '_ {
        self.excess.stack().map(|(edge, weight)| Edge { weight, ..edge })
    }

    fn start(&self, vertices: usize) -> Matching {
        let mut matching = self.start.clone();
        matching.grow(vertices);
        matching
    }

    /// M₁ of Algorithm 1: M₀ with a matching of the excess weights put in.
    pub fn by_excess(&self, vertices: usize) -> Matching {
        let mut matching = self.start(vertices);
        let heavy = super::local_ratio::add_greedily(Matching::new(vertices), self.excess_edges());
        heavy.pairs().for_each(|pair| matching.insert(pair));
        matching
    }

    /// M₂ of Algorithm 1: M₀ with the 3-augmentations that do not conflict, the heaviest class first.
    pub fn by_paths(&self, vertices: usize, scale: Scale) -> Matching {
        let (mut matching, mut found) = (self.start(vertices), Augmentations::default());
        for (&class, paths) in &self.classes {
            paths.paths().for_each(|path| found.push(class, &path));
        }
        merge(&mut matching, &[(&found.heads, &found.edges)], scale);
        matching
    }
}
