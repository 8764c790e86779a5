//! What a schedule knows of a solve in progress. All workers know the same, so they all take the same next step.

use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use super::bound::Bound;
use super::edges::EveryEdge;
use super::local::LocalGraph;
use super::most_pairs::MostPairs;
use super::outcome::{Round, Stage};
use super::price::first_bound;
use super::settings::Settings;
use crate::Error;
use crate::certificate::Standing;
use crate::graph::hash::mix;
use crate::graph::{Edge, Objective};
use crate::matching::{Matching, Merged};
use crate::runtime::{Dataflow, View, Worker};

/// The rounds on a stand-in only warm up closing. Finer prices than for this ε cost more than they save it.
const STAND_IN_EPSILON: f64 = 0.003;

pub struct Run<'a> {
    pub worker: &'a mut Worker,
    pub edges: &'a dyn EveryEdge,
    /// This worker's share of the candidates, which are all the edges if those are listed.
    pub graph: Rc<LocalGraph>,
    pub settings: &'a Settings,
    /// The matching's weight in units of the scale, each edge rounded down.
    pub weight: i128,
    pub bound: Bound,
    /// What is proven, if the objective counts pairs. `weight` and `bound` then play no part.
    pub most_pairs: Option<MostPairs>,
    /// The answer in place of the matching, if vertices have capacities.
    pub chosen: Option<Arc<Vec<Edge>>>,
    /// If `graph` only stands in for the user's, how the user's matching stands.
    translation: Option<Translation<'a>>,
    /// The rounds so far, with this worker's costs alone.
    pub rounds: Vec<Round>,
    /// How many times `record` has been called. Past the limit on rounds, that is more than there are rounds.
    recorded: u64,
    at_last_round: Costs,
}

pub type Translation<'a> = &'a dyn Fn(&Run<'_>) -> Standing;

/// One worker's running totals at some moment.
#[derive(Clone, Copy)]
pub struct Costs {
    time: Instant,
    edges_scanned: u64,
    oracle_iterations: u64,
    bytes_sent: u64,
}

impl Costs {
    pub fn so_far(worker: &Worker, graph: &LocalGraph) -> Self {
        Self {
            time: Instant::now(),
            edges_scanned: graph.meter.scanned(),
            oracle_iterations: graph.meter.oracle_iterations(),
            bytes_sent: worker.bytes_sent(),
        }
    }
}

impl<'a> Run<'a> {
    /// A run on `graph` from `matching`, with the bound that each vertex's heaviest edge gives.
    pub fn new(
        worker: &'a mut Worker,
        edges: &'a dyn EveryEdge,
        graph: Rc<LocalGraph>,
        settings: &'a Settings,
        matching: &View<Matching>,
    ) -> Result<Self, Error> {
        let at_last_round = Costs::so_far(worker, &graph);
        let weight = matching.read().total(graph.facts.scale);
        let bound = first_bound(worker, &graph)?;
        let rounds = Vec::new();
        Ok(Self {
            worker,
            edges,
            graph,
            settings,
            weight,
            bound,
            most_pairs: None,
            chosen: None,
            translation: None,
            rounds,
            recorded: 0,
            at_last_round,
        })
    }

    /// Lets `stages` look for a heaviest matching of `graph`, which stands in for this run's. Their rounds count as
    /// this run's, as `translation` tells them. Gives the bound that they reach, which holds for the stand-in alone.
    pub fn on_stand_in(
        &mut self,
        graph: Rc<LocalGraph>,
        matching: &View<Matching>,
        translation: Translation<'_>,
        stages: impl FnOnce(&mut Run<'_>) -> Result<(), Error>,
    ) -> Result<Bound, Error> {
        let settings = Settings { objective: Objective::MaxWeight, epsilon: STAND_IN_EPSILON, ..self.settings.clone() };
        let mut inner = Run::new(self.worker, self.edges, graph, &settings, matching)?;
        inner.translation = Some(translation);
        inner.rounds = std::mem::take(&mut self.rounds);
        inner.recorded = self.recorded;
        inner.at_last_round = self.at_last_round;
        stages(&mut inner)?;
        self.rounds = inner.rounds;
        self.recorded = inner.recorded;
        self.at_last_round = inner.at_last_round;
        Ok(inner.bound)
    }

    /// Whether the graph is so small that the blossom search alone solves it.
    pub fn is_direct(&self) -> bool {
        self.settings.skips_rounds(self.graph.facts.edges)
    }

    pub fn standing(&self) -> Standing {
        match (self.translation, &self.most_pairs) {
            (Some(translate), _) => translate(self),
            (_, Some(most_pairs)) => most_pairs.standing,
            _ => self.graph.facts.standing(self.weight, self.bound.units()),
        }
    }

    /// Runs an augmenting round as an epoch of `dataflow`, and records it. Tells whether it found any augmentation.
    pub fn augment<A: 'static>(&mut self, dataflow: &mut Dataflow<A, Merged>, input: A) -> Result<bool, Error> {
        let merged = self.worker.run(dataflow, input)?;
        self.weight += merged.gain;
        self.record(Stage::Augment);
        Ok(merged.offered > 0)
    }

    /// Records what has happened since the last round as another. Past the limit on rounds, it counts towards the last.
    pub fn record(&mut self, stage: Stage) {
        self.record_with(stage, None);
    }

    pub fn record_with(&mut self, stage: Stage, price_sum: Option<f64>) {
        let before = std::mem::replace(&mut self.at_last_round, Costs::so_far(self.worker, &self.graph));
        let now = &self.at_last_round;
        let lap = self.worker.lap();
        self.graph.meter.count_lap(stage, lap);
        let standing = self.standing();
        let mut round = Round {
            stage,
            weight: standing.weight(),
            upper_bound: standing.upper_bound(),
            lower_bound: standing.lower_bound(),
            // A stand-in's prices say nothing in the user's terms.
            price_sum: price_sum.filter(|_| self.translation.is_none()),
            edges_scanned: now.edges_scanned - before.edges_scanned,
            oracle_iterations: now.oracle_iterations - before.oracle_iterations,
            bytes_sent: now.bytes_sent - before.bytes_sent,
            seconds: (now.time - before.time).as_secs_f64(),
            chain_seconds: lap.chain as f64 / 1e9,
        };
        if self.rounds_left() == 0
            && let Some(last) = self.rounds.pop()
        {
            round.edges_scanned += last.edges_scanned;
            round.oracle_iterations += last.oracle_iterations;
            round.bytes_sent += last.bytes_sent;
            round.seconds += last.seconds;
            round.chain_seconds += last.chain_seconds;
        }
        self.rounds.push(round);
        self.recorded += 1;
        if self.rounds_left() > 0 {
            self.show_last_round();
        }
    }

    /// Tells the observer of the last round. If that has reached the limit, this waits until nothing more is added to it.
    pub fn show_last_round(&self) {
        if self.worker.is_leader()
            && let Some(observer) = &self.settings.observer
            && let Some(round) = self.rounds.last()
        {
            observer(round);
        }
    }

    /// How many units still separate the gap from ε; none or fewer once it is proven.
    pub fn shortfall(&self) -> i128 {
        self.graph.facts.shortfall(self.weight, self.bound.units(), self.settings.epsilon)
    }

    pub fn is_proven(&self) -> bool {
        self.most_pairs.as_ref().map_or_else(|| self.shortfall() <= 0, |most_pairs| most_pairs.is_proven)
    }

    /// How many more rounds the limit allows.
    pub fn rounds_left(&self) -> usize {
        self.settings.max_rounds.map_or(usize::MAX, |limit| limit.saturating_sub(self.rounds.len()))
    }

    /// Whether a limit or a request says to stop.
    pub fn must_stop(&self) -> bool {
        self.worker.is_stopping() || self.rounds_left() == 0
    }

    pub fn is_over(&self) -> bool {
        self.is_proven() || self.must_stop()
    }

    /// The randomness of the next round.
    pub fn salt(&self) -> u64 {
        mix(self.settings.seed, self.recorded)
    }
}
