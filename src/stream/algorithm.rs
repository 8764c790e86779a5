//! What all streaming algorithms share: their interface, and the best matching and proof so far.

use prefetch_index::prefetch_index;
use serde::Serialize;

use super::options::Options;
use crate::certificate::Proof;
use crate::graph::Edge;
use crate::matching::Matching;
use crate::runtime::WorkerPool;
use crate::solve::{self, Facts, Outcome, Settings};
use crate::{Error, Message};

/// A one-pass algorithm's stored edges are solved to this share of ε: so closely that little more could be gained.
const UNION_SHARE: f64 = 0.25;

/// What each algorithm does for itself.
pub trait StreamAlgorithm: Send {
    /// Takes the next block of edges. Their weights are positive and finite, and none is a loop.
    fn feed(&mut self, block: &[Edge]);

    /// Adds what the pass found to `best`, and tells whether another pass is wanted.
    fn end_pass(&mut self, best: &mut BestSoFar) -> Result<bool, Error>;

    /// The most edges that it has held at once.
    fn most_stored(&self) -> usize;
}

/// One of the matchings that an algorithm takes the best of.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Branch {
    /// What found it. `docs/reference/streaming.md` lists the names.
    pub name: &'static str,
    /// Its weight.
    pub weight: f64,
}

/// The heaviest matching and the lowest bound that the passes have given.
#[derive(Debug, Default)]
pub struct BestSoFar {
    pub facts: Facts,
    pub matching: Matching,
    /// In units of the scale, as is `bound`.
    pub weight: i128,
    pub proof: Proof,
    pub bound: i128,
    pub branches: Vec<Branch>,
    pub notes: Vec<Message>,
}

impl BestSoFar {
    pub fn new(facts: Facts, proof: Proof) -> Self {
        Self { facts, matching: Matching::new(facts.vertices), bound: proof.bound(), proof, ..Self::default() }
    }

    /// Keeps `matching` if it is no lighter than the best, and returns its weight.
    pub fn offer(&mut self, mut matching: Matching) -> i128 {
        let weight = matching.total(self.facts.scale);
        if weight >= self.weight {
            matching.grow(self.facts.vertices);
            self.matching = matching;
            self.weight = weight;
        }
        weight
    }

    /// Offers the matching of a branch, and records its weight.
    pub fn offer_branch(&mut self, name: &'static str, matching: Matching) {
        let units = self.offer(matching);
        self.branches.push(Branch { name, weight: self.facts.scale.nearest(units) });
    }

    /// Keeps `proof` if its bound is lower. It must be of the whole stream, at the stream's scale.
    pub fn offer_proof(&mut self, proof: Proof) {
        let bound = proof.bound();
        if bound < self.bound {
            self.bound = bound;
            self.proof = proof;
        }
    }

    pub fn is_within(&self, epsilon: f64) -> bool {
        self.facts.shortfall(self.weight, self.bound, epsilon) <= 0
    }

    /// Solves `edges` and the best matching's in memory, starting from that matching.
    pub fn solve(&self, mut edges: Vec<Edge>, epsilon: f64, options: &Options) -> Result<Outcome, Error> {
        let mut start = self.matching.clone();
        raise_weights(&mut start, &edges);
        edges.extend(start.pairs());
        solve_in_memory(start, edges, epsilon, options)
    }

    /// The last branch of a one-pass algorithm: all that it stored, solved together. If that is `every_edge` of the
    /// stream, the proof holds for the stream too.
    pub fn solve_union(&mut self, stored: Vec<Edge>, every_edge: bool, options: &Options) -> Result<(), Error> {
        let outcome = self.solve(stored, options.epsilon * UNION_SHARE, options)?;
        if every_edge {
            self.offer_proof(outcome.proof());
        }
        self.offer_branch("union", outcome.matching);
        Ok(())
    }
}

pub fn solve_in_memory(start: Matching, edges: Vec<Edge>, epsilon: f64, options: &Options) -> Result<Outcome, Error> {
    let settings = Settings { epsilon, seed: options.seed, ..Settings::default() };
    solve::solve_from(WorkerPool::local(options.workers)?, start, vec![edges], &settings)
}

/// Gives each matched pair the greatest weight that it has among `edges`, if that is more than it has.
pub fn raise_weights(matching: &mut Matching, edges: &[Edge]) {
    for &edge in edges {
        if matching.mate(edge.u) == edge.v && edge.weight > matching.weight_at(edge.u) {
            matching.insert(edge);
        }
    }
}

/// Starts to bring the entries of `table` for the ends of `edges` into the cache. They need not exist.
///
/// With many vertices, a pass spends most of its time waiting for such entries, unless it asks for many at once.
#[inline]
pub fn prefetch_ends<T>(table: &[T], edges: &[Edge]) {
    for edge in edges {
        prefetch_index(table, edge.u as usize);
        prefetch_index(table, edge.v as usize);
    }
}
