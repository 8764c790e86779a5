//! The gain builder: a layered graph over all edges, which needs no prices. A vertex's threshold in a layer is the
//! best gain of any walk that reaches it there, which stands in for trying every (τᴬ, τᴮ).

use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use crate::graph::Vertex;
use crate::graph::hash::{mix, mix_pair};
use crate::matching::{Matching, weight_class};
use crate::oracle::{Bipartite, Link, Root};
use crate::runtime::{Array, Flow, View};
use crate::solve::kernel::{FAR, most, shrink};
use crate::solve::local::LocalGraph;

/// The input of a gain round.
pub struct GainRound {
    pub salt: u64,
    /// The most unmatched edges on a walk, up to 2^[`MAX_SHIFT`].
    pub layers: u32,
}

const MAX_SHIFT: u32 = 3;
/// A gain under this share of the weights around it may be a rounding error.
const NOISE: f32 = 1e-5;
/// Edges that come within this share of a vertex's threshold are kept.
const SHARE: f32 = 0.002;
/// The most edges kept into a vertex in one layer.
const MAX_LINKS: usize = 3;

/// Finds the thresholds, a layer in each iteration, and filters the shards by them.
///
/// The links point backwards, from the vertex where a walk would end towards its start: a vertex's owner knows the
/// edges into it, and where several walks share a start, the one that gains most should get it.
pub fn layered_graph<'scope>(
    rounds: Flow<'scope, GainRound>,
    graph: &Rc<LocalGraph>,
    matching: &View<Matching>,
) -> Flow<'scope, Bipartite> {
    let graph = graph.clone();
    let matching = matching.clone();
    rounds
        .map("starts", move |round| GainfulWalks::start(round, graph.clone(), matching.clone()))
        .iterate_replicated("thresholds", GainfulWalks::tabulate, GainfulWalks::step)
        .map("links", GainfulWalks::into_layered_graph)
}

/// The least that a walk has lost when it is ready to leave from `vertex`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Loss {
    vertex: Vertex,
    loss: f32,
}

/// Every vertex's loss in one layer, with [`FAR`] where no walk leaves. There are none once all walks have ended.
type Losses = Option<Arc<Vec<f32>>>;

/// An edge that ends a best walk into an owned vertex.
#[derive(Clone, Copy)]
struct KeptEdge {
    from: Vertex,
    to: Vertex,
    layer: u32,
}

struct GainfulWalks {
    round: GainRound,
    graph: Rc<LocalGraph>,
    matching: View<Matching>,
    /// Each vertex has 2 to this power copies. They must be numbered in 32 bits.
    shift: u32,
    layer: u32,
    /// For each owned vertex that walks arrive at, the best gain on arriving so far; infinite for the others.
    best: Vec<f32>,
    kept: Vec<KeptEdge>,
}

impl GainfulWalks {
    /// Draws sides at random, with the two ends of a matched edge apart. Walks leave from one side and arrive at the other.
    fn start(mut round: GainRound, graph: Rc<LocalGraph>, matching: View<Matching>) -> (Self, Array<Loss>) {
        let shift = MAX_SHIFT.min((graph.facts.vertices.saturating_sub(1) as u32).leading_zeros());
        round.layers = round.layers.min(1 << shift);
        let mut best = Vec::with_capacity(graph.shard.owned().len());
        let mut losses = Vec::new();
        let current = matching.read();
        for vertex in graph.shard.owned() {
            let mate = current.mate(vertex);
            let leaves = (mix(round.salt, vertex.min(mate).into()) & 1 == 0) == (vertex < mate);
            best.push(if leaves { f32::INFINITY } else { 0.0 });
            if leaves {
                losses.push(Loss { vertex, loss: graph.scaled(current.weight_at(vertex)) });
            }
        }
        drop(current);
        (Self { round, graph, matching, shift, layer: 0, best, kept: Vec::new() }, losses.into())
    }

    fn tabulate(&self, parts: Vec<Array<Loss>>) -> Losses {
        if parts.iter().all(|part| part.is_empty()) {
            return None;
        }
        let mut losses = vec![FAR; self.graph.facts.vertices];
        for loss in parts.iter().flat_map(|part| part.iter()) {
            losses[loss.vertex as usize] = loss.loss;
        }
        Some(Arc::new(losses))
    }

    fn step(&mut self, losses: Losses) -> ControlFlow<(), Array<Loss>> {
        let Some(losses) = losses else { return ControlFlow::Break(()) };
        self.layer += 1;
        let next = self.extend(&losses);
        if self.layer < self.round.layers { ControlFlow::Continue(next.into()) } else { ControlFlow::Break(()) }
    }

    /// Extends the walks by one edge. A walk that gains no more than a shorter one to the same vertex is dropped.
    fn extend(&mut self, losses: &[f32]) -> Vec<Loss> {
        let graph = &*self.graph;
        let matching = &*self.matching.read();
        let on_arrival = |(u, weight): (Vertex, f64)| shrink(weight, graph.factor) - losses[u as usize];
        let mut next = Vec::new();
        let mut near = Vec::new();
        for (v, best) in graph.shard.owned().zip(&mut self.best).filter(|(_, best)| **best != f32::INFINITY) {
            graph.meter.count_scanned(graph.shard.degree(v));
            let gain = graph.shard.neighbours(v).map(on_arrival).fold(0.0, most);
            let matched = graph.scaled(matching.weight_at(v));
            if gain <= *best + NOISE * matched.max(gain) {
                continue;
            }
            *best = gain;
            near.clear();
            for (u, weight) in graph.shard.neighbours(v) {
                let shortfall = gain - on_arrival((u, weight));
                if shortfall <= SHARE * gain && u != matching.mate(v) {
                    near.push(((shortfall.to_bits(), mix_pair(self.round.salt, u, v)), u));
                }
            }
            near.sort_unstable_by_key(|&(key, _)| key);
            self.kept.extend(near.iter().take(MAX_LINKS).map(|&(_, from)| KeptEdge { from, to: v, layer: self.layer }));
            if !matching.is_free(v) {
                next.push(Loss { vertex: matching.mate(v), loss: matched - gain });
            }
        }
        next
    }

    /// Copy t of a vertex stands for arriving there in layer t. Copy 0 is a walk's start or its gainful end.
    fn into_layered_graph(mut self) -> Bipartite {
        let matching = &*self.matching.read();
        let shift = self.shift;
        let first = self.graph.shard.owned().start;
        let mut layered = Bipartite { shift, depth: self.layer, salt: self.round.salt, ..Bipartite::default() };
        self.kept.sort_by_key(|edge| edge.to);
        for edges in self.kept.chunk_by(|a, b| a.to == b.to) {
            let KeptEdge { to: v, layer: last_layer, .. } = edges[edges.len() - 1];
            let matched = self.graph.scaled(matching.weight_at(v));
            let gain = self.best[(v - first) as usize] - matched;
            let is_gainful = gain > NOISE * matched;
            if is_gainful {
                layered.roots.push(Root { node: v << shift, rank: weight_class(gain.into()) });
            }
            for edge in edges {
                let right = matching.across(edge.from) << shift | (edge.layer - 1);
                let ends = edge.layer == 1;
                if edge.layer < self.layer {
                    layered.links.push(Link { left: v << shift | edge.layer, right, ends });
                }
                if edge.layer == last_layer && is_gainful {
                    layered.links.push(Link { left: v << shift, right, ends });
                }
            }
        }
        layered
    }
}
