//! Feeds the collections, an epoch a round, until the gap is proven or the rounds stop gaining.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use timely::dataflow::ProbeHandle;

use super::classes::Classes;
use super::parametrize::{End, Graph};
use super::{Parameters, Weight, round};
use crate::Error;
use crate::graph::hash::mix;
use crate::graph::{Edge, Vertex};
use crate::matching::{Augmentations, Matching};
use crate::runtime::{Block, Epochs, Feed, Lane, Loading, Set};
use crate::solve::{Pricing, Run, Stage, learn_prices, merge};

/// Rounds end when `patience` of them together gain no more than this share of ε.
const STALL: f64 = 0.1;

/// The whole solve, on one worker.
pub fn run(run: &mut Run<'_>, parameters: Parameters) -> Result<(), Error> {
    let site = run.site.clone();
    parameters.check_size(site.facts.edges as f64 / (site.post.peers / site.post.threads) as f64)?;
    let (mut exchange, mut pricing, mut publish) = run.worker.dataflow(|scope| {
        (Loading::new(scope, &site.post), Pricing::new(scope, &site), Lane::new(scope, |found| merge(found, &site)))
    });
    let lightest = site.shard.edges().map(|edge| edge.weight).fold(f64::MAX, f64::min);
    let all = exchange.share(run.worker, [Block::of(lightest)].into())?;
    let lightest = all.iter().map(|letter| letter.value(0)).fold(f64::MAX, f64::min);
    let classes = Classes::new(parameters, lightest, site.facts.heaviest)?;
    learn_prices(run, &mut pricing)?;

    let (meter, probe, added) = (Meter::default(), ProbeHandle::new(), Rc::new(RefCell::new(Vec::new())));
    let mut inputs = run.worker.dataflow(|scope| {
        let ((inputs, graph), added) = (Inputs::new(scope), added.clone());
        // What a round added is matched in the next, so it is withdrawn then and cannot be offered twice in a row.
        let steps = round(graph, &classes, &meter).inspect(move |step, _, change| {
            added
                .borrow_mut()
                .extend((change > 0).then(|| Edge::new(step.from.vertex, step.to.vertex, step.weight.get())));
        });
        steps.probe_with(&probe);
        inputs
    });
    for u in site.shard.owned() {
        site.shard.neighbours(u).for_each(|(v, weight)| inputs.edges.insert((u, (v, Weight::of(weight)))));
    }

    let mut weights = vec![run.weight()];
    while !run.is_over() && !has_stalled(&weights, parameters.patience, run.settings.epsilon) {
        let salt = run.salt();
        let epoch = inputs.feed(site.shard.owned(), &site.vertices.read().matching, |v| mix(salt, v.into()) & 1 == 0);
        run.worker.wait_for(|| (!probe.less_equal(&epoch)).then_some(()))?;

        let all = exchange.share(run.worker, [Block::of(meter.0.iterations.take())].into())?;
        let iterations = all.iter().map(|letter| letter.value::<u64>(0)).max().unwrap_or(0);
        site.iterations.set(site.iterations.get() + iterations);
        site.count_scanned(meter.0.edges.take());
        // The merged augmentations share no vertex, so together they are one.
        let mut found = Augmentations::default();
        found.push(0, &added.take());
        run.round(Stage::Augment, &mut publish, found)?;
        weights.push(run.weight());
    }
    Ok(())
}

fn has_stalled(weights: &[i128], patience: u32, epsilon: f64) -> bool {
    let now = weights[weights.len() - 1];
    weights.iter().nth_back(patience as usize).is_some_and(|then| (now - then) as f64 <= STALL * epsilon * now as f64)
}

/// One worker's handles on the collections of a [`Graph`].
pub struct Inputs {
    pub edges: Feed<(Vertex, (Vertex, Weight))>,
    matching: Feed<End>,
    right: Feed<Vertex>,
    /// What the last epoch said of each owned vertex.
    fed: Vec<(End, bool)>,
}

impl Inputs {
    pub fn new(scope: Epochs<'_>) -> (Self, Graph<'_>) {
        let (edges, matching, right) = (Set::input(scope), Set::input(scope), Set::input(scope));
        let inputs = Self { edges: edges.0, matching: matching.0, right: right.0, fed: Vec::new() };
        (inputs, Graph { edges: edges.1, matching: matching.1, right: right.1 })
    }

    /// Enters what has changed about the `owned` vertices, ends the epoch, and gives its number.
    pub fn feed(
        &mut self,
        owned: std::ops::Range<Vertex>,
        matching: &Matching,
        is_right: impl Fn(Vertex) -> bool,
    ) -> u64 {
        let end = |vertex| End { vertex, mate: matching.mate(vertex), weight: Weight::of(matching.weight_at(vertex)) };
        let now: Vec<_> = owned.map(|v| (end(v), is_right(v))).collect();
        for (at, &(end, right)) in now.iter().enumerate() {
            let before = self.fed.get(at).copied();
            if before.is_none_or(|(old, _)| old != end) {
                before.into_iter().for_each(|(old, _)| self.matching.update(old, -1));
                self.matching.insert(end);
            }
            if right != before.is_some_and(|(_, right)| right) {
                self.right.update(end.vertex, if right { 1 } else { -1 });
            }
        }
        self.fed = now;
        self.matching.end_epoch();
        self.right.end_epoch();
        self.edges.end_epoch()
    }
}

/// Counts what one worker's operators do, for the report.
#[derive(Clone, Default)]
pub struct Meter(Rc<Counts>);

#[derive(Default)]
struct Counts {
    edges: Cell<usize>,
    iterations: Cell<u64>,
}

impl Meter {
    pub fn count_edge(&self) {
        self.0.edges.set(self.0.edges.get() + 1);
    }

    /// Notes that the oracle was at work in this iteration, counted from 0.
    pub fn count_iteration(&self, iteration: u64) {
        self.0.iterations.set(self.0.iterations.get().max(iteration + 1));
    }
}
