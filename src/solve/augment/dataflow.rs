//! The dataflow of each kind of augmenting round. It is built once, and each round is an epoch.

use std::rc::Rc;

use super::core::Core;
use super::gain::GainRound;
use super::merge::{add_pairs, merge};
use super::sides::TightRound;
use super::{choices, fill, gain, pieces, sides, squares, tight};
use crate::matching::{Matching, Merged};
use crate::oracle::{Bipartite, Oracle};
use crate::runtime::{Dataflow, Flow, Replica};
use crate::solve::local::LocalGraph;
use crate::solve::run::Run;

pub struct Augmenting {
    pub choices: Dataflow<Rc<Core>, Merged>,
    pub tight: Dataflow<TightRound, Merged>,
    pub gain: Dataflow<GainRound, Merged>,
    pub squares: Dataflow<Rc<Core>, Merged>,
}

impl Augmenting {
    /// Only the last step of a round can change `matching`. Every other step gets a view of it.
    pub fn new(run: &mut Run<'_>, matching: &Replica<Matching>) -> Self {
        let graph = &run.graph;
        let scale = graph.facts.scale;
        let oracle = run.settings.oracle;
        let view = &matching.view();
        Self {
            choices: run.worker.build(|rounds| add_pairs(choices::mutual(rounds, graph, view), matching, scale)),
            tight: run.worker.build(|rounds| {
                let layered = tight::layered_graph(sides::spread(rounds, graph, view), graph, view);
                augment(layered, oracle, graph, matching)
            }),
            gain: run.worker.build(|rounds| augment(gain::layered_graph(rounds, graph, view), oracle, graph, matching)),
            squares: run.worker.build(|rounds| merge(squares::four_cycles(rounds, graph, view), matching, scale)),
        }
    }
}

/// The dataflow of the last rounds, which need no core. Its input is the round's salt.
pub fn filling(run: &mut Run<'_>, matching: &Replica<Matching>) -> Dataflow<u64, Merged> {
    let graph = &run.graph;
    run.worker.build(|salts| merge(fill::offers(salts, graph, &matching.view()), matching, graph.facts.scale))
}

/// Algorithm 4 from the layered graph on, and the merge of Algorithm 3.
fn augment<'scope>(
    layered: Flow<'scope, Bipartite>,
    oracle: Oracle,
    graph: &Rc<LocalGraph>,
    matching: &Replica<Matching>,
) -> Flow<'scope, Merged> {
    let paths = oracle.augment(layered, &graph.partition, graph.worker);
    let found = pieces::best_pieces(paths, graph, &matching.view());
    merge(found, matching, graph.facts.scale)
}
