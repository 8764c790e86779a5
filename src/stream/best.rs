//! The best matching and the best proof so far, which every algorithm adds to.

use serde::Serialize;

use super::Options;
use super::repeats::raise;
use crate::Error;
use crate::certificate::Draft;
use crate::graph::Edge;
use crate::matching::Matching;
use crate::runtime::WorkerPool;
use crate::solve::{self, Facts, Settings};

/// A one-pass algorithm's stored edges are solved to this share of ε: so closely that little more could be gained.
const UNION_SHARE: f64 = 0.25;

/// One of the matchings that an algorithm takes the best of.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Branch {
    /// What found it. `docs/streaming.md` lists the names.
    pub name: &'static str,
    /// Its weight.
    pub weight: f64,
}

#[derive(Debug, Default)]
pub struct Best {
    pub facts: Facts,
    pub matching: Matching,
    /// In units of the scale, as is `bound`.
    pub weight: i128,
    /// It covers every edge of the stream.
    pub certificate: Draft,
    pub bound: i128,
    pub branches: Vec<Branch>,
    pub notes: Vec<String>,
}

impl Best {
    pub fn new(facts: Facts, certificate: Draft) -> Self {
        Self {
            facts,
            matching: Matching::new(facts.vertices),
            bound: certificate.bound(),
            certificate,
            ..Self::default()
        }
    }

    /// Keeps `matching` if it is no lighter than the best, and returns its weight.
    pub fn offer(&mut self, mut matching: Matching) -> i128 {
        let weight = matching.total(self.facts.scale);
        if weight >= self.weight {
            matching.grow(self.facts.vertices);
            (self.matching, self.weight) = (matching, weight);
        }
        weight
    }

    /// Offers the matching of a branch, and records its weight.
    pub fn branch(&mut self, name: &'static str, matching: Matching) {
        let units = self.offer(matching);
        self.branches.push(Branch { name, weight: self.facts.scale.nearest(units) });
    }

    /// Keeps `certificate` if it proves more. It must cover every edge, at the stream's scale.
    pub fn prove(&mut self, certificate: Draft) {
        if certificate.bound() < self.bound {
            (self.bound, self.certificate) = (certificate.bound(), certificate);
        }
    }

    pub fn is_within(&self, epsilon: f64) -> bool {
        self.facts.shortfall(self.weight, self.bound, epsilon) <= 0
    }

    /// Solves `edges` and the best matching's in memory, starting from that matching.
    pub fn solve(&self, mut edges: Vec<Edge>, epsilon: f64, options: &Options) -> Result<solve::Outcome, Error> {
        let mut start = self.matching.clone();
        raise(&mut start, &edges);
        edges.extend(start.pairs());
        solve(start, edges, epsilon, options)
    }

    /// The last branch of a one-pass algorithm: all that it stored, solved together. If that is `every_edge` of the
    /// stream, the proof holds for the stream too.
    pub fn solve_union(&mut self, stored: Vec<Edge>, every_edge: bool, options: &Options) -> Result<(), Error> {
        let outcome = self.solve(stored, options.epsilon * UNION_SHARE, options)?;
        if every_edge {
            self.prove(outcome.certificate());
        }
        self.branch("union", outcome.matching);
        Ok(())
    }
}

pub fn solve(start: Matching, edges: Vec<Edge>, epsilon: f64, options: &Options) -> Result<solve::Outcome, Error> {
    let settings = Settings { epsilon, seed: options.seed, ..Settings::default() };
    solve::solve_from(WorkerPool::local(options.workers)?, start, vec![edges], &settings)
}
