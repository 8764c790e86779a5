//! Definition 4.10: the layered graphs 𝓛(τᴬ, τᴮ, W, Gᴾ), for all sampled pairs side by side.

use serde::{Deserialize, Serialize};

use super::auction::auction;
use super::classes::{Classes, Threshold, ThresholdPair};
use super::counts::WorkCounts;
use super::parametrize::Parametrized;
use super::thresholds::GraphSample;
use crate::graph::Vertex;
use crate::matching::weight_class;
use crate::runtime::Collection;

/// One layer of one graph, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Layer {
    pub sample: GraphSample,
    pub depth: u32,
}

impl Layer {
    fn next(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }
}

/// vᵗ: the copy of a vertex in a layer.
pub type LayerNode = (Layer, Vertex);

/// The edges of the layered graphs, each as its node in R and its node in L.
pub struct LayeredGraphs<'scope> {
    /// X: the matched edges within the layers.
    pub within: Collection<'scope, (LayerNode, LayerNode)>,
    /// Y: the unmatched edges from a layer to the next, between nodes that the second stage keeps.
    pub between: Collection<'scope, (LayerNode, LayerNode)>,
}

pub fn layered<'scope>(
    graph: &Parametrized<'scope>,
    pairs: Collection<'scope, (GraphSample, ThresholdPair)>,
    classes: &Classes,
    counts: &WorkCounts,
) -> LayeredGraphs<'scope> {
    let within = within(graph, pairs.clone(), classes);
    let between = between(graph, pairs, classes, counts);
    // The second stage: a node stays if X matches it, or if it stands for a free vertex where τᴬ is 0.
    let between = keep_if_matched(between, within.clone().map(|(right, _)| right));
    let between = keep_if_matched(between, within.clone().map(|(_, left)| left));
    LayeredGraphs { within, between: between.map(|((tail, _), (head, _))| (tail, head)) }
}

/// A node, and whether its vertex is free.
type Endpoint = (LayerNode, bool);

/// X: an edge of A is in each layer whose τᴬ is its weight rounded up.
fn within<'scope>(
    graph: &Parametrized<'scope>,
    pairs: Collection<'scope, (GraphSample, ThresholdPair)>,
    classes: &Classes,
) -> Collection<'scope, (LayerNode, LayerNode)> {
    let spans = classes.clone();
    let classes = classes.clone();
    let wanted = pairs.flat_map(layers(|pair| pair.matched.clone())).filter(|&(_, level)| level > 0);
    let wanted =
        wanted.flat_map(move |(layer, level)| cells(&spans, layer, level - 1).map(move |c| (c, (layer, level))));
    let edges = graph.matched.clone().map(|end| (weight_class(end.weight.get()), end));
    edges
        .join(wanted)
        .filter(move |(_, (end, (layer, level)))| classes.round_up(layer.sample.class, end.weight.get()) == *level)
        .map(|(_, (end, (layer, _)))| ((layer, end.mate), (layer, end.vertex)))
}

/// Y: an edge of B leaves each layer whose τᴮ is its weight rounded down. A free end needs a τᴬ of 0, which by
/// Table 1 only the first and the last layer can have.
fn between<'scope>(
    graph: &Parametrized<'scope>,
    pairs: Collection<'scope, (GraphSample, ThresholdPair)>,
    classes: &Classes,
    counts: &WorkCounts,
) -> Collection<'scope, (Endpoint, Endpoint)> {
    let spans = classes.clone();
    let classes = classes.clone();
    let counts = counts.clone();
    let wanted = pairs.flat_map(layers(|pair| {
        let around = pair.unmatched.iter().zip(pair.matched.windows(2));
        around.map(|(&level, ends)| (level, [ends[0] == 0, ends[1] == 0])).collect()
    }));
    let wanted = wanted
        .flat_map(move |(layer, (level, free))| cells(&spans, layer, level).map(move |c| ((c, free), (layer, level))));
    let edges = graph.unmatched.clone();
    edges
        .map(|step| ((weight_class(step.weight.get()), [step.from.is_free(), step.to.is_free()]), step))
        .join(wanted)
        .filter(move |(_, (step, (layer, level)))| {
            counts.count_edge();
            classes.round_down(layer.sample.class, step.weight.get()) == *level
        })
        .map(|((_, free), (step, (layer, _)))| {
            (((layer, step.from.vertex), free[0]), ((layer.next(), step.to.vertex), free[1]))
        })
}

/// Keeps the edges whose first endpoint is free or among `matched`, and turns them round.
fn keep_if_matched<'scope>(
    edges: Collection<'scope, (Endpoint, Endpoint)>,
    matched: Collection<'scope, LayerNode>,
) -> Collection<'scope, (Endpoint, Endpoint)> {
    let kept = edges.clone().filter(|((_, free), _)| !free).map(|((node, _), other)| (node, other)).semijoin(matched);
    let kept = kept.map(|(node, other)| ((node, false), other)).concat(edges.filter(|((_, free), _)| *free));
    kept.map(|(first, second)| (second, first))
}

/// Spreads a pair over its layers, each with its entry of `entries`.
fn layers<T>(entries: fn(&ThresholdPair) -> Vec<T>) -> impl Fn((GraphSample, ThresholdPair)) -> Vec<(Layer, T)> {
    move |(sample, pair)| (0..).map(|depth| Layer { sample, depth }).zip(entries(&pair)).collect()
}

/// Edges meet thresholds by coarse cells of weight. These are the cells that reach from `level` to the next.
fn cells(classes: &Classes, layer: Layer, level: Threshold) -> impl Iterator<Item = u32> + use<> {
    let span = classes.span(layer.sample.class, level);
    weight_class(*span.start())..=weight_class(*span.end())
}

impl<'scope> LayeredGraphs<'scope> {
    /// Lines 6 to 9 of Algorithm 4: asks the oracle about 𝓛′, which is 𝓛 without the matched edges of its first and
    /// last layers, and gives the unmatched edges that it picks.
    pub fn match_unweighted(
        self,
        pairs: Collection<'scope, (GraphSample, ThresholdPair)>,
        layers: u32,
        counts: &WorkCounts,
    ) -> Collection<'scope, (LayerNode, LayerNode)> {
        let inner =
            pairs.flat_map(|(sample, pair)| (1..pair.unmatched.len() as u32).map(move |depth| Layer { sample, depth }));
        let matched = self.within.map(|edge| (edge.0.0, edge)).semijoin(inner).map(|(_, edge)| edge);
        auction(self.between, matched, layers, counts).filter(|(right, left)| right.0 != left.0)
    }
}
