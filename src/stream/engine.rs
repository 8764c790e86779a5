//! Drives any of the algorithms through its passes.

use std::time::Instant;

use super::any_order::AnyOrder;
use super::best::{Best, Branch};
use super::blocks::Blocks;
use super::census::Census;
use super::layered::Layered;
use super::multi_pass::MultiPass;
use super::random_order::RandomOrder;
use super::sieve::BLOCK_EDGES;
use super::unweighted::Unweighted;
use super::{Algorithm, Options};
use crate::Error;
use crate::certificate::Draft;
use crate::graph::Edge;
use crate::matching::Matching;
use crate::solve::{Round, Stage};

/// What each algorithm does for itself.
pub(super) trait Passes: Send {
    /// Takes the next block of edges, and may overwrite it. Their weights are positive and finite, and none is a loop.
    fn feed(&mut self, block: &mut [Edge]);

    /// Adds what the pass found to `best`, and tells whether another pass is wanted.
    fn end_pass(&mut self, best: &mut Best) -> Result<bool, Error>;

    /// The most edges that it has held at once.
    fn most_stored(&self) -> usize;
}

/// A streaming algorithm at work on vertices numbered from 0.
pub struct Engine {
    algorithm: Algorithm,
    blocks: Blocks,
    epsilon: f64,
    /// Edges that come singly wait here, as counting them together is quicker.
    uncounted: Vec<Edge>,
    census: Census,
    best: Best,
    rounds: Vec<Round>,
    pass_started: Instant,
    solving: f64,
    wants_pass: bool,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub matching: Matching,
    pub certificate: Draft,
    pub weight: f64,
    pub upper_bound: f64,
    /// Whether the weight is proven to be within ε of the optimum.
    pub proven: bool,
    /// Whether the algorithm wanted more passes than it got.
    pub stopped: bool,
    /// The edges of one pass, each listing of a pair counted.
    pub edges: u64,
    pub edges_stored: u64,
    pub branches: Vec<Branch>,
    pub notes: Vec<String>,
    /// One for each pass.
    pub rounds: Vec<Round>,
    /// The seconds spent between and after the passes.
    pub solving: f64,
}

impl Engine {
    pub fn new(algorithm: Algorithm, options: &Options) -> Result<Self, Error> {
        options.check(algorithm)?;
        let passes: Box<dyn Passes> = match algorithm {
            Algorithm::RandomOrder => Box::new(RandomOrder::new(options)),
            Algorithm::LocalRatio => Box::new(AnyOrder::new(options)),
            Algorithm::Unweighted => Box::new(Unweighted::new(options)),
            Algorithm::Layered => Box::new(Layered::new(options)),
            Algorithm::MultiPass => Box::new(MultiPass::new(options)),
        };
        Ok(Self::with(algorithm, passes, options.epsilon))
    }

    pub(super) fn with(algorithm: Algorithm, passes: Box<dyn Passes>, epsilon: f64) -> Self {
        let (census, best, pass_started) = (Census::new(algorithm), Best::default(), Instant::now());
        Self {
            algorithm,
            blocks: Blocks::new(passes),
            epsilon,
            uncounted: Vec::new(),
            census,
            best,
            rounds: Vec::new(),
            pass_started,
            solving: 0.0,
            wants_pass: true,
        }
    }

    /// Takes the next edges of a pass. Their weights must be positive and finite, and none may be a loop.
    pub fn feed(&mut self, edges: &[Edge]) -> Result<(), Error> {
        if !self.wants_pass {
            return Err(Error::Options("the last pass has ended, so no more edges can be fed".into()));
        }
        self.uncounted.extend_from_slice(edges);
        if self.uncounted.len() < BLOCK_EDGES { Ok(()) } else { self.count() }
    }

    fn count(&mut self) -> Result<(), Error> {
        let counted = self.census.count(&mut self.uncounted).map(|()| self.blocks.feed(&mut self.uncounted));
        self.uncounted.clear();
        counted
    }

    /// In place of [`feed`](Self::feed), for two threads: a pass's edges go through the census and then the blocks.
    pub(super) fn stages(&mut self) -> (&mut Census, &mut Blocks) {
        (&mut self.census, &mut self.blocks)
    }

    /// Ends a pass, and tells whether the same edges should be fed again.
    pub fn end_pass(&mut self) -> Result<bool, Error> {
        if !std::mem::take(&mut self.wants_pass) {
            return Ok(false);
        }
        self.count()?;
        self.blocks.end_block();
        let ended = Instant::now();
        self.census.end_pass()?;
        if self.rounds.is_empty() {
            let facts = self.census.facts();
            self.best = Best::new(facts, self.census.certificate(facts.scale));
        }
        let Best { facts, weight: before, .. } = self.best;
        self.wants_pass = facts.edges > 0 && self.blocks.passes.end_pass(&mut self.best)?;
        let (weight, upper_bound) = facts.printed(self.best.weight, self.best.bound);
        let stage = if self.best.weight > before { Stage::Augment } else { Stage::Price };
        let seconds = std::mem::replace(&mut self.pass_started, Instant::now()).elapsed().as_secs_f64();
        let edges_scanned = facts.edges;
        self.rounds.push(Round {
            price_sum: None,
            stage,
            weight,
            upper_bound,
            oracle_iterations: 0,
            edges_scanned,
            bytes_sent: 0,
            seconds,
        });
        self.solving += ended.elapsed().as_secs_f64();
        Ok(self.wants_pass)
    }

    /// The passes that have ended.
    pub fn rounds(&self) -> &[Round] {
        &self.rounds
    }

    /// The result of the passes that have ended. If none has, the first is ended now.
    pub fn finish(mut self) -> Result<Outcome, Error> {
        if self.rounds.is_empty() {
            self.end_pass()?;
        }
        let proven = self.best.is_within(self.epsilon);
        let Best { facts, matching, weight, certificate, bound, branches, mut notes } = self.best;
        let (weight, upper_bound) = facts.printed_finally(weight, bound)?;
        if let Some(sorted) = self.census.sortedness()
            && matches!(self.algorithm, Algorithm::RandomOrder | Algorithm::Unweighted)
        {
            let advice = if proven { "" } else { "; shuffled edges or the multi-pass algorithm may do better" };
            notes.push(format!("the order looked far from random ({sorted}){advice}"));
        }
        Ok(Outcome {
            matching,
            certificate,
            weight,
            upper_bound,
            proven,
            stopped: self.wants_pass,
            edges: facts.edges,
            edges_stored: self.blocks.passes.most_stored() as u64,
            branches,
            notes,
            rounds: self.rounds,
            solving: self.solving,
        })
    }
}
