//! What a schedule knows of a solve in progress. All workers know the same, so they all take the same next step.

use std::rc::Rc;
use std::time::Instant;

use super::bound::Bound;
use super::local::LocalGraph;
use super::outcome::{Round, Stage};
use super::settings::Settings;
use crate::Error;
use crate::graph::hash::mix;
use crate::matching::Merged;
use crate::runtime::{Dataflow, Worker};

pub struct Run<'a> {
    pub worker: &'a mut Worker,
    pub graph: Rc<LocalGraph>,
    pub settings: &'a Settings,
    /// The matching's weight in units of the scale, each edge rounded down.
    pub weight: i128,
    pub bound: Bound,
    /// The rounds so far, with this worker's costs alone.
    pub rounds: Vec<Round>,
    /// How many times `record` has been called. Past the limit on rounds, that is more than there are rounds.
    recorded: u64,
    at_last_round: Costs,
}

/// One worker's running totals at some moment.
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
    pub fn new(
        worker: &'a mut Worker,
        graph: Rc<LocalGraph>,
        settings: &'a Settings,
        weight: i128,
        bound: Bound,
        at_start: Costs,
    ) -> Self {
        Self { worker, graph, settings, weight, bound, rounds: Vec::new(), recorded: 0, at_last_round: at_start }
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
        let (weight, upper_bound) = self.graph.facts.printed(self.weight, self.bound.units());
        let mut round = Round {
            stage,
            weight,
            upper_bound,
            price_sum,
            edges_scanned: now.edges_scanned - before.edges_scanned,
            oracle_iterations: now.oracle_iterations - before.oracle_iterations,
            bytes_sent: now.bytes_sent - before.bytes_sent,
            seconds: (now.time - before.time).as_secs_f64(),
        };
        if self.rounds_left() == 0
            && let Some(last) = self.rounds.pop()
        {
            round.edges_scanned += last.edges_scanned;
            round.oracle_iterations += last.oracle_iterations;
            round.bytes_sent += last.bytes_sent;
            round.seconds += last.seconds;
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
        self.shortfall() <= 0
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
