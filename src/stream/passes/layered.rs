//! The paper's multi-pass reduction (section 4.4). A round's layered graph is never stored.
//!
//! A round draws sides at random and learns its thresholds, a layer a pass: a vertex's threshold in a layer is the best
//! gain of any walk that arrives there, which stands in for trying every (τᴬ, τᴮ). The edges that come near their
//! thresholds are the layered graph, which is filtered from the stream for the unweighted oracle in `paths.rs`. Its
//! paths are split into pieces (Lemma 4.11), and the gainful pieces merged, the heaviest class first.

use super::covering::CoveringPass;
use super::paths::{MAX_LAYERS, PathOracle};
use crate::Error;
use crate::certificate::Draft;
use crate::graph::hash::mix;
use crate::graph::{Edge, NONE, Vertex};
use crate::matching::{Augmentations, Matching, best_piece, merge, weight_class};
use crate::stream::algorithm::{BestSoFar, StreamAlgorithm, raise_weights};
use crate::stream::options::Options;

/// An edge is in the layered graph if it comes within this share of its threshold.
const SHARE: f64 = 0.01;
/// A gain under this share of the weights around it may be a rounding error.
const NOISE: f64 = 1e-12;
/// Rounds have stalled when so many in a row
const WINDOW: usize = 16;
/// gained together under this share of ε times the weight.
const STALL_SHARE: f64 = 0.05;
/// The passes spent on the bound at the end. Each gains about half as much as the last.
const BOUND_PASSES: u32 = 8;

#[derive(Default)]
pub struct LayeredAlgorithm {
    options: Options,
    matching: Matching,
    /// The weight after each round.
    weights: Vec<i128>,
    round: LayeredRound,
    step: RoundStep,
    most_stored: usize,
}

#[derive(Default)]
enum RoundStep {
    /// The first pass only counts the vertices.
    #[default]
    Counting,
    /// Learning the thresholds of the round's last layer.
    Thresholds,
    Oracle(PathOracle),
    /// Proving a bound, with so many passes to go.
    Bound(CoveringPass, u32),
}

#[derive(Default)]
struct LayeredRound {
    /// Whether walks leave from each vertex, or arrive at it. The ends of a matched edge differ.
    leaves: Vec<bool>,
    /// For each layer from 1, the best gain with which a walk arrives at each vertex, if no shorter walk does as well.
    thresholds: Vec<Vec<f64>>,
    /// The best gain of any layer at each vertex, and that layer.
    best: Vec<(f64, usize)>,
    layers: usize,
}

impl LayeredRound {
    /// The edge from the end that walks leave to the end that they arrive at, if it is unmatched and joins the sides.
    #[inline]
    fn direct(&self, edge: Edge, matching: &Matching) -> Option<Edge> {
        let (u, v) = if self.leaves[edge.u as usize] { (edge.u, edge.v) } else { (edge.v, edge.u) };
        let is_matched = matching.mate(u) == v && edge.weight <= matching.weight_at(u);
        (self.leaves[u as usize] && !self.leaves[v as usize] && !is_matched).then_some(Edge::new(u, v, edge.weight))
    }

    /// What the best walk has gained on arriving by `edge` in `layer`, before it gives up the matched edge there.
    #[inline]
    fn gain(&self, edge: Edge, layer: usize, matching: &Matching) -> f64 {
        let before = match (layer, matching.mate(edge.u)) {
            (1, _) => 0.0,
            (_, NONE) => f64::NEG_INFINITY,
            (_, mate) => self.thresholds[layer - 2][mate as usize],
        };
        before - matching.weight_at(edge.u) + edge.weight
    }

    /// Drops the last layer's thresholds that are no better than an earlier layer's. Returns whether any walk goes on.
    fn end_layer(&mut self, matching: &Matching) -> bool {
        let layer = self.thresholds.len();
        let mut goes_on = false;
        for (v, (gain, best)) in (0..).zip(self.thresholds[layer - 1].iter_mut().zip(&mut self.best)) {
            if *gain > best.0 + NOISE * matching.weight_at(v).max(best.0) {
                *best = (*gain, layer);
                goes_on |= !matching.is_free(v);
            } else {
                *gain = f64::NEG_INFINITY;
            }
        }
        goes_on && layer < self.layers
    }

    fn add_layer(&mut self) {
        self.thresholds.push(vec![f64::NEG_INFINITY; self.leaves.len()]);
    }

    /// The oracle, with a source wherever a walk ends with a gain. Its paths follow the walks backwards.
    fn oracle(&self, matching: &Matching) -> PathOracle {
        let mut paths = PathOracle::new(self.leaves.len(), self.thresholds.len());
        let ends = (0..).zip(&self.best).filter(|&(v, &(gain, _))| gain > (1.0 + NOISE) * matching.weight_at(v));
        for (v, &(_, layer)) in ends {
            paths.start(v, layer);
        }
        paths
    }
}

impl LayeredAlgorithm {
    pub fn new(options: &Options) -> Self {
        Self { options: options.clone(), ..Self::default() }
    }

    /// Starts a round, or the proof if the rounds have stalled or done enough.
    fn next_round(&mut self, best: &BestSoFar) -> RoundStep {
        self.weights.push(best.weight);
        let earlier = self.weights.len().checked_sub(WINDOW + 1).map(|index| self.weights[index]);
        let vertices = 0..best.facts.vertices as Vertex;
        let is_near = |earlier| (best.weight - earlier) as f64 <= STALL_SHARE * self.options.epsilon * earlier as f64;
        if earlier.is_some_and(is_near) || best.is_within(self.options.epsilon) {
            let halves: Vec<_> = vertices.map(|v| self.matching.weight_at(v) / 2.0).collect();
            return RoundStep::Bound(CoveringPass::new(Draft::from_prices(best.facts.scale, &halves)), BOUND_PASSES);
        }
        let salt = mix(self.options.seed, self.weights.len() as u64);
        // One coin for each pair or free vertex says whether walks leave from its lesser end.
        let leaves = vertices.map(|v| {
            let mate = self.matching.mate(v);
            let is_heads = mix(salt, v.min(mate).into()) & 1 == 0;
            is_heads == (v < mate)
        });
        // Short walks come first and often: they take fewer passes, and survive the draw of sides more often.
        // The paths hold at most one edge a layer for each vertex.
        let layers = (1 + (self.weights.len() - 1) % MAX_LAYERS).min(self.options.budget - 1);
        self.round = LayeredRound {
            leaves: leaves.collect(),
            thresholds: Vec::new(),
            best: vec![(0.0, 0); best.facts.vertices],
            layers,
        };
        self.round.add_layer();
        RoundStep::Thresholds
    }

    /// Applies the best piece of each path.
    fn augment(&mut self, paths: PathOracle, best: &mut BestSoFar) {
        let links = paths.finish();
        let mut found = Augmentations::default();
        let mut piece = Vec::new();
        for path in links.chunk_by(|a, b| a.0 == b.0) {
            let walk: Vec<_> = path.iter().rev().map(|&(_, edge)| edge).collect();
            if let Some(gain) = best_piece(&walk, &self.matching, &mut piece) {
                found.push(weight_class(gain), &piece);
            }
        }
        let before = self.matching.pairs().count();
        merge(&mut self.matching, &[(&found.heads, &found.edges)], best.facts.scale);
        self.most_stored = self.most_stored.max(links.len() + before);
        best.offer(self.matching.clone());
    }
}

impl StreamAlgorithm for LayeredAlgorithm {
    fn feed(&mut self, edges: &[Edge]) {
        let Self { matching, round, step, .. } = self;
        match step {
            RoundStep::Counting => {}
            RoundStep::Thresholds => {
                let layer = round.thresholds.len();
                for &edge in edges {
                    if let Some(edge) = round.direct(edge, matching) {
                        let gain = round.gain(edge, layer, matching);
                        let threshold = &mut round.thresholds[layer - 1][edge.v as usize];
                        *threshold = threshold.max(gain);
                    }
                }
            }
            RoundStep::Oracle(paths) => {
                for edge in edges.iter().filter_map(|&edge| round.direct(edge, matching)) {
                    for layer in paths.waiting_at(edge.v) {
                        let threshold = round.thresholds[layer - 1][edge.v as usize];
                        if round.gain(edge, layer, matching) >= (1.0 - SHARE) * threshold {
                            let below = if layer == 1 { edge.u } else { matching.mate(edge.u) };
                            paths.offer(edge.v, layer, below, edge);
                        }
                    }
                }
            }
            RoundStep::Bound(covering, _) => {
                // A path may have taken a lighter listing of a pair.
                raise_weights(matching, edges);
                covering.feed(edges, |_, _| {});
            }
        }
    }

    fn end_pass(&mut self, best: &mut BestSoFar) -> Result<bool, Error> {
        let mut paths = match std::mem::replace(&mut self.step, RoundStep::Thresholds) {
            RoundStep::Counting => {
                self.matching = Matching::new(best.facts.vertices);
                self.step = self.next_round(best);
                return Ok(true);
            }
            RoundStep::Thresholds if self.round.end_layer(&self.matching) => {
                self.round.add_layer();
                return Ok(true);
            }
            RoundStep::Thresholds => self.round.oracle(&self.matching),
            RoundStep::Oracle(paths) => paths,
            RoundStep::Bound(covering, passes) => {
                let proof = covering.finish();
                best.offer(self.matching.clone());
                best.offer_proof(proof.clone());
                self.step = RoundStep::Bound(CoveringPass::new(proof.into_draft()), passes - 1);
                return Ok(passes > 1 && !best.is_within(self.options.epsilon));
            }
        };
        if paths.next_pass() {
            self.step = RoundStep::Oracle(paths);
        } else {
            self.augment(paths, best);
            self.step = self.next_round(best);
        }
        Ok(true)
    }

    fn most_stored(&self) -> usize {
        self.most_stored
    }
}
