//! Line 4 of Algorithm 4: the good (τᴬ, τᴮ) pairs. There are far too many to list, and nearly all give a layered graph
//! without a path. So we grow gainful walks, round them in each class, and try the pairs that promise most.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use super::classes::{Class, Classes, ThresholdPair};
use super::parametrize::{NewEdge, Parametrized};
use super::weight::OrderedWeight;
use crate::graph::{NONE, Vertex};
use crate::runtime::Collection;

/// In each layer, so many of the most gainful walks into a vertex are kept.
const WALKS_PER_VERTEX: usize = 3;

/// Names one of a round's layered graphs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct GraphSample {
    pub class: Class,
    pub rank: u32,
}

/// The weights along an alternating walk, which starts and ends with a matched edge or a free vertex.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct WeightWalk {
    /// What it gains before it pays for its last matched edge.
    credit: OrderedWeight,
    weights: Vec<OrderedWeight>,
    /// The far end of that edge, from which it goes on.
    exit: Vertex,
}

impl WeightWalk {
    fn gain(&self) -> f64 {
        self.credit.get() - self.weights[self.weights.len() - 1].get()
    }

    /// The walk with `step` added, and where it arrives. One that is then without credit is dropped, since the walk
    /// that starts afresh at the next matched edge gains at least as much.
    fn extend(&self, step: &NewEdge) -> Option<(Vertex, Self)> {
        let credit = self.gain() + step.weight.get();
        let weights = || self.weights.iter().copied().chain([step.weight, step.to.weight]).collect();
        (credit > 0.0).then(|| {
            (step.to.vertex, Self { credit: OrderedWeight::of(credit), weights: weights(), exit: step.to.mate })
        })
    }

    /// The good pairs whose layered graphs hold this walk.
    fn rounded(&self, classes: &Classes) -> Vec<(Class, ThresholdPair)> {
        let every_other = |first: usize| self.weights[first..].iter().step_by(2).map(|weight| weight.get());
        let candidates = classes.around(every_other(1).fold(f64::MAX, f64::min), every_other(1).fold(0.0, f64::max));
        let pairs = candidates.map(|class| {
            let matched = every_other(0).map(|weight| classes.round_up(class, weight)).collect();
            let unmatched = every_other(1).map(|weight| classes.round_down(class, weight)).collect();
            (class, ThresholdPair { matched, unmatched })
        });
        pairs.filter(|(_, pair)| classes.is_good(pair)).collect()
    }
}

/// For each class, the good pairs whose walks gain most in all, up to the number of samples.
pub fn good_pairs<'scope>(
    graph: &Parametrized<'scope>,
    classes: &Classes,
) -> Collection<'scope, (GraphSample, ThresholdPair)> {
    let parameters = classes.parameters;
    let classes = classes.clone();
    gainful_walks(graph.unmatched.clone(), parameters.layers)
        .flat_map(move |walk| walk.rounded(&classes))
        .reduce(move |mut pairs| {
            pairs.sort_by_key(|(pair, walks)| Reverse(i128::from(pair.gain()) * *walks as i128));
            (0..parameters.samples).zip(pairs).map(|(rank, (pair, _))| (rank, pair))
        })
        .map(|(class, (rank, pair))| (GraphSample { class, rank }, pair))
}

/// Walks through at most so many layers that gain weight. If any does, the one that gains most is among them.
fn gainful_walks(steps: Collection<'_, NewEdge>, layers: u32) -> Collection<'_, WeightWalk> {
    let start = |step: &NewEdge| WeightWalk {
        credit: OrderedWeight::default(),
        weights: vec![step.from.weight],
        exit: step.from.vertex,
    };
    let mut walks = most_gainful(steps.clone().flat_map(move |step| start(&step).extend(&step)));
    let mut all = walks.clone();
    let leaving = steps.map(|step| (step.from.vertex, step));
    for _ in 2..layers {
        let open = walks.filter(|walk| walk.exit != NONE).map(|walk| (walk.exit, walk));
        walks = most_gainful(open.join(leaving.clone()).flat_map(|(_, (walk, step))| walk.extend(&step)));
        all = all.concat(walks.clone());
    }
    all.filter(|walk| walk.gain() > 0.0)
}

fn most_gainful(arrivals: Collection<'_, (Vertex, WeightWalk)>) -> Collection<'_, WeightWalk> {
    arrivals.reduce(|walks| walks.into_iter().rev().take(WALKS_PER_VERTEX).map(|(walk, _)| walk)).map(|(_, walk)| walk)
}
