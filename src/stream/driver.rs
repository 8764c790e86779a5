//! Drives any of the algorithms through its passes.

use std::time::Instant;

use super::algorithm::{BestSoFar, Branch, StreamAlgorithm};
use super::one_pass::{LocalRatioAlgorithm, RandomOrderAlgorithm, UnweightedAlgorithm};
use super::options::{Algorithm, Options};
use super::passes::{LayeredAlgorithm, MultiPassAlgorithm};
use super::statistics::StreamStatistics;
use crate::certificate::Proof;
use crate::graph::Edge;
use crate::matching::Matching;
use crate::solve::{Round, Stage};
use crate::{Error, ErrorKind, Message};

/// An algorithm is fed blocks of so many edges. They begin at fixed places in the stream, so that its result cannot
/// depend on how the edges were handed over.
const BLOCK_EDGES: usize = 256;

/// A streaming algorithm at work on vertices numbered from 0.
pub struct StreamDriver {
    kind: Algorithm,
    algorithm: Box<dyn StreamAlgorithm>,
    epsilon: f64,
    block: Vec<Edge>,
    statistics: StreamStatistics,
    best: BestSoFar,
    rounds: Vec<Round>,
    pass_started: Instant,
    solving_seconds: f64,
    wants_pass: bool,
}

#[derive(Clone, Debug)]
pub struct StreamOutcome {
    pub matching: Matching,
    pub proof: Proof,
    pub weight: f64,
    pub upper_bound: f64,
    /// Whether the weight is proven to be within ε of the optimum.
    pub proven: bool,
    pub has_whole_gap: bool,
    /// Whether the algorithm wanted more passes than it got.
    pub stopped: bool,
    /// The edges of one pass, each listing of a pair counted.
    pub edges: u64,
    pub edges_stored: u64,
    pub branches: Vec<Branch>,
    pub notes: Vec<Message>,
    /// One for each pass.
    pub rounds: Vec<Round>,
    /// The time spent between and after the passes.
    pub solving_seconds: f64,
}

impl StreamDriver {
    pub fn new(kind: Algorithm, options: &Options) -> Result<Self, Error> {
        options.check(kind)?;
        let algorithm: Box<dyn StreamAlgorithm> = match kind {
            Algorithm::RandomOrder => Box::new(RandomOrderAlgorithm::new(options)),
            Algorithm::LocalRatio => Box::new(LocalRatioAlgorithm::new(options)),
            Algorithm::Unweighted => Box::new(UnweightedAlgorithm::new(options)),
            Algorithm::Layered => Box::new(LayeredAlgorithm::new(options)),
            Algorithm::MultiPass => Box::new(MultiPassAlgorithm::new(options)),
        };
        Ok(Self::with(kind, algorithm, options.epsilon))
    }

    pub(super) fn with(kind: Algorithm, algorithm: Box<dyn StreamAlgorithm>, epsilon: f64) -> Self {
        Self {
            kind,
            algorithm,
            epsilon,
            block: Vec::with_capacity(BLOCK_EDGES),
            statistics: StreamStatistics::new(kind),
            best: BestSoFar::default(),
            rounds: Vec::new(),
            pass_started: Instant::now(),
            solving_seconds: 0.0,
            wants_pass: true,
        }
    }

    /// Takes the next edges of a pass. Their weights must be positive and finite, and none may be a loop.
    pub fn feed(&mut self, mut edges: &[Edge]) -> Result<(), Error> {
        if !self.wants_pass {
            return Err(Error::new(ErrorKind::InvalidOption, "the last pass has ended, so no more edges can be fed"));
        }
        while let Some((rest_of_block, later)) = edges.split_at_checked(BLOCK_EDGES - self.block.len()) {
            self.block.extend_from_slice(rest_of_block);
            self.end_block()?;
            edges = later;
        }
        self.block.extend_from_slice(edges);
        Ok(())
    }

    fn end_block(&mut self) -> Result<(), Error> {
        if self.kind == Algorithm::Unweighted {
            for edge in &mut self.block {
                edge.weight = 1.0;
            }
        }
        self.statistics.count(&self.block)?;
        self.algorithm.feed(&self.block);
        self.block.clear();
        Ok(())
    }

    /// Ends a pass, and tells whether the same edges should be fed again.
    pub fn end_pass(&mut self) -> Result<bool, Error> {
        if !self.wants_pass {
            return Ok(false);
        }
        self.wants_pass = false;
        self.end_block()?;
        let solving_started = Instant::now();
        self.statistics.end_pass()?;
        if self.rounds.is_empty() {
            let facts = self.statistics.facts();
            self.best = BestSoFar::new(facts, self.statistics.proof(facts.scale));
        }
        let BestSoFar { facts, weight: weight_before, .. } = self.best;
        self.wants_pass = facts.edges > 0 && self.algorithm.end_pass(&mut self.best)?;

        let (weight, upper_bound) = facts.printed(self.best.weight, self.best.bound);
        self.rounds.push(Round {
            stage: if self.best.weight > weight_before { Stage::Augment } else { Stage::Price },
            weight,
            upper_bound,
            lower_bound: None,
            price_sum: None,
            oracle_iterations: 0,
            edges_scanned: facts.edges,
            bytes_sent: 0,
            chain_seconds: 0.0,
            seconds: self.pass_started.elapsed().as_secs_f64(),
        });
        self.pass_started = Instant::now();
        self.solving_seconds += solving_started.elapsed().as_secs_f64();
        Ok(self.wants_pass)
    }

    pub fn wants_pass(&self) -> bool {
        self.wants_pass
    }

    /// The passes that have ended.
    pub fn rounds(&self) -> &[Round] {
        &self.rounds
    }

    /// The result of the passes that have ended. If none has, the first is ended now.
    pub fn finish(mut self) -> Result<StreamOutcome, Error> {
        if self.rounds.is_empty() {
            self.end_pass()?;
        }
        let proven = self.best.is_within(self.epsilon);
        let BestSoFar { facts, matching, weight, proof, bound, branches, mut notes } = self.best;
        let has_whole_gap = facts.has_whole_gap(weight, bound);
        let (_, upper_bound) = facts.printed_finally(weight, bound)?;
        let weight = matching.weight();
        if let Some(sorted) = self.statistics.order.sortedness()
            && matches!(self.kind, Algorithm::RandomOrder | Algorithm::Unweighted)
        {
            let advice = if proven { "" } else { "; shuffled edges or the multi-pass algorithm may do better" };
            notes.push(format!("the order looked far from random ({sorted}){advice}").into());
        }
        Ok(StreamOutcome {
            matching,
            proof,
            weight,
            upper_bound,
            proven,
            has_whole_gap,
            stopped: self.wants_pass,
            edges: facts.edges,
            edges_stored: self.algorithm.most_stored() as u64,
            branches,
            notes,
            rounds: self.rounds,
            solving_seconds: self.solving_seconds,
        })
    }
}
