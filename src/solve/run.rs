//! One worker's view of a solve in progress. All workers see the same, so they all take the same next step.

use std::rc::Rc;
use std::time::Instant;

use super::settings::{Round, Settings, Stage};
use super::site::Site;
use crate::Error;
use crate::graph::hash::mix;
use crate::runtime::{Lane, Worker};

pub struct Run<'a> {
    pub worker: &'a mut Worker,
    pub site: Rc<Site>,
    pub settings: &'a Settings,
    /// The rounds so far, with this worker's costs alone.
    pub rounds: Vec<Round>,
    /// The accounts when the last round ended: the time, arcs scanned, oracle iterations and bytes sent.
    last: (Instant, u64, u64, u64),
}

impl<'a> Run<'a> {
    pub fn new(worker: &'a mut Worker, site: Rc<Site>, settings: &'a Settings) -> Self {
        let last = (Instant::now(), 0, 0, site.post.bytes_sent());
        Self { worker, site, settings, rounds: Vec::new(), last }
    }

    /// Runs one round, as an epoch of `lane`, and records it.
    pub fn round<A: Clone + 'static, B>(&mut self, stage: Stage, lane: &mut Lane<A, B>, value: A) -> Result<B, Error> {
        let result = self.worker.run(lane, value)?;
        self.record(stage);
        Ok(result)
    }

    /// Records what has happened since the last round as another.
    pub fn record(&mut self, stage: Stage) {
        let site = &self.site;
        let now = (Instant::now(), site.scanned.get(), site.iterations.get(), site.post.bytes_sent());
        let last = std::mem::replace(&mut self.last, now);
        let (weight, upper_bound) = site.facts.printed(self.weight(), self.bound());
        let round = Round {
            stage,
            weight,
            upper_bound,
            edges_scanned: now.1 - last.1,
            oracle_iterations: now.2 - last.2,
            bytes_sent: now.3 - last.3,
            seconds: (now.0 - last.0).as_secs_f64(),
        };
        if let Some(observer) = self.settings.observer.as_ref().filter(|_| site.post.is_lead()) {
            observer(&round);
        }
        self.rounds.push(round);
    }

    /// The matching's weight, in units of the scale.
    pub fn weight(&self) -> i128 {
        self.site.vertices.read().weight
    }

    /// The proven bound, in units of the scale.
    pub fn bound(&self) -> i128 {
        self.site.vertices.read().bound
    }

    /// How many units still separate the gap from ε; none or fewer once it is proven.
    pub fn shortfall(&self) -> i128 {
        self.site.facts.shortfall(self.weight(), self.bound(), self.settings.epsilon)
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
        self.site.post.stopping() || self.rounds_left() == 0
    }

    pub fn is_over(&self) -> bool {
        self.is_proven() || self.must_stop()
    }

    /// The randomness of the next round.
    pub fn salt(&self) -> u64 {
        mix(self.settings.seed, self.rounds.len() as u64)
    }
}
