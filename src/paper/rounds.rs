//! Algorithm 3: an epoch for each round, until the gap is proven or the rounds stop gaining.

use std::cell::RefCell;
use std::rc::Rc;

use timely::dataflow::ProbeHandle;

use super::augmentations::{best_of_class, decompose, merge_classes};
use super::classes::Classes;
use super::counts::WorkCounts;
use super::input::InputHandles;
use super::layered::layered;
use super::parameters::PaperParameters;
use super::parametrize::{NewEdge, RoundInput};
use super::thresholds::good_pairs;
use super::weight::OrderedWeight;
use crate::Error;
use crate::graph::Edge;
use crate::graph::hash::mix;
use crate::matching::{Augmentations, Matching};
use crate::runtime::{Collection, Replica};
use crate::solve::{Run, fill_rounds, learn_prices, merge};

/// Rounds end when `patience` of them together gain no more than this share of ε.
const STALL: f64 = 0.1;

/// One round of Algorithm 3, with Algorithm 4 for all weight classes at once: the edges to add to the matching.
fn round<'scope>(input: RoundInput<'scope>, classes: &Classes, counts: &WorkCounts) -> Collection<'scope, NewEdge> {
    let parametrized = input.parametrize();
    let pairs = good_pairs(&parametrized, classes);
    let graphs = layered(&parametrized, pairs.clone(), classes, counts);
    let picked = graphs.match_unweighted(pairs, classes.parameters.layers, counts);
    let families = decompose(picked, parametrized.unmatched);
    merge_classes(best_of_class(families))
}

/// The whole solve, on one worker.
pub fn run(run: &mut Run<'_>, matching: &Replica<Matching>, parameters: PaperParameters) -> Result<(), Error> {
    let graph = run.graph.clone();
    parameters.check_size(graph.facts.edges as f64 / run.worker.processes() as f64)?;
    let own_lightest = graph.shard.edges().map(|edge| edge.weight).fold(f64::MAX, f64::min);
    let lightest = run.worker.all_gather(own_lightest)?.into_iter().fold(f64::MAX, f64::min);
    let classes = Classes::new(parameters, lightest, graph.facts.heaviest)?;
    learn_prices(run)?;
    if !run.is_over() {
        rounds(run, matching, &classes)?;
    }
    // A run that was stopped before its first round had ended should not come back with nothing.
    if run.must_stop() && run.weight == 0 { fill_rounds(run, matching) } else { Ok(()) }
}

fn rounds(run: &mut Run<'_>, matching: &Replica<Matching>, classes: &Classes) -> Result<(), Error> {
    let graph = run.graph.clone();
    let counts = WorkCounts::default();
    let probe = ProbeHandle::new();
    let added = Rc::new(RefCell::new(Vec::new()));
    let mut inputs = run.worker.dataflow(|scope| {
        let (handles, input) = InputHandles::new(scope, &run.settings.stop);
        let added = added.clone();
        // What a round added is matched in the next, so it is withdrawn then and cannot be offered twice in a row.
        let collect = move |edge: NewEdge, _: &u64, change| {
            if change > 0 {
                added.borrow_mut().push(Edge::new(edge.from.vertex, edge.to.vertex, edge.weight.get()));
            }
        };
        round(input, classes, &counts).inspect(collect).probe_with(&probe);
        handles
    });
    let mut apply = run.worker.build(|found| merge(found, matching, graph.facts.scale));
    for u in graph.shard.owned().take_while(|_| !run.settings.stop.is_due()) {
        for (v, weight) in graph.shard.neighbours(u) {
            inputs.edges.insert((u, (v, OrderedWeight::of(weight))));
        }
    }

    let mut weights = vec![run.weight];
    while !run.is_over() && !has_stalled(&weights, classes.parameters.patience, run.settings.epsilon) {
        let salt = run.salt();
        let epoch = inputs.feed(graph.shard.owned(), &matching.view().read(), |v| mix(salt, v.into()) & 1 == 0);
        run.worker.wait_for(|| (!probe.less_equal(&epoch)).then_some(()))?;

        let iterations = run.worker.all_gather(counts.iterations.take())?;
        // A worker that was due to stop has left out records, and has just voted to stop, so all drop this round.
        if run.must_stop() {
            break;
        }
        graph.meter.count_oracle_iterations(iterations.into_iter().max().unwrap_or(0));
        graph.meter.count_scanned(counts.edges.take());
        // The merged augmentations share no vertex, so together they are one.
        let mut found = Augmentations::default();
        found.push(0, &added.take());
        run.augment(&mut apply, found)?;
        weights.push(run.weight);
    }
    Ok(())
}

fn has_stalled(weights: &[i128], patience: u32, epsilon: f64) -> bool {
    let now = weights[weights.len() - 1];
    weights.iter().nth_back(patience as usize).is_some_and(|then| (now - then) as f64 <= STALL * epsilon * now as f64)
}
