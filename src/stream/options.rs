//! What a streaming algorithm is asked for.

use crate::runtime::WorkerPool;
use crate::{Error, ErrorKind};

/// With less, the algorithms' own matchings and stacks leave no room for anything else.
const LEAST_BUDGET: usize = 2;
/// Every vertex has this many slots reserved in a multi-pass run, whatever its degree.
const MOST_BUDGET: usize = 1024;

/// Which streaming algorithm to run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Algorithm {
    /// One pass: at least 1/2 - epsilon of the optimum in any order, and far more in random order
    #[default]
    RandomOrder,
    /// One pass: at least 1/2 - epsilon in any order, with the least memory and time
    LocalRatio,
    /// One pass, for the most pairs: every edge counts 1
    Unweighted,
    /// Hundreds of passes: the paper's reduction to unweighted matching, as a reference
    Layered,
    /// A few passes: proven within epsilon
    MultiPass,
}

impl Algorithm {
    /// Whether it reads the edges only once, and so can take a pipe.
    pub fn is_one_pass(self) -> bool {
        !matches!(self, Self::Layered | Self::MultiPass)
    }

    /// Its name in reports and messages, such as `random-order`.
    pub fn name(self) -> &'static str {
        match self {
            Self::RandomOrder => "random-order",
            Self::LocalRatio => "local-ratio",
            Self::Unweighted => "unweighted",
            Self::Layered => "layered",
            Self::MultiPass => "multi-pass",
        }
    }
}

/// The settings of a streaming algorithm.
///
/// ```
/// let options = augmatch::streaming::Options::new().epsilon(0.001).budget(16).edges(1_000_000);
/// ```
#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) epsilon: f64,
    pub(super) seed: u64,
    pub(super) budget: usize,
    pub(crate) edges: Option<u64>,
    pub(super) workers: usize,
    pub(super) distinct_pairs: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { epsilon: 0.01, seed: 0, budget: 8, edges: None, workers: 1, distinct_pairs: false }
    }
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The ε of the algorithm's guarantee, from 0 to under 1. The default is 0.01.
    #[must_use]
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon, ..self }
    }

    /// The same edges in the same order, with the same options and seed, give the same result. The default is 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// How many edges a vertex may be stored, from 2 to 1,024. The default is 8.
    #[must_use]
    pub fn budget(self, budget: usize) -> Self {
        Self { budget, ..self }
    }

    /// About how many edges will come. It improves one-pass results, and no guarantee depends on it.
    #[must_use]
    pub fn edges(self, edges: u64) -> Self {
        Self { edges: Some(edges), ..self }
    }

    /// How many threads solve the stored edges. The default is 1, and the result does not depend on it.
    #[must_use]
    pub fn workers(self, workers: usize) -> Self {
        Self { workers, ..self }
    }

    /// Promises that no pair is listed twice, so that `random-order` may store every edge that the paper's does.
    ///
    /// The default is to store no edge that could be the lighter listing of a pair that went by. If the promise is
    /// broken, a pair may get such a lighter weight. The bound holds all the same.
    #[must_use]
    pub fn distinct_pairs(self, distinct_pairs: bool) -> Self {
        Self { distinct_pairs, ..self }
    }

    pub(crate) fn check(&self, algorithm: Algorithm) -> Result<(), Error> {
        crate::solve::Settings { epsilon: self.epsilon, ..Default::default() }.check()?;
        if self.epsilon == 0.0 && matches!(algorithm, Algorithm::RandomOrder | Algorithm::LocalRatio) {
            let name = algorithm.name();
            let cause = format!("{name} needs an epsilon above 0 to bound its memory; multi-pass can be exact");
            return Err(Error::new(ErrorKind::InvalidOption, cause));
        }
        if !(LEAST_BUDGET..=MOST_BUDGET).contains(&self.budget) {
            let cause = format!("the budget must be from {LEAST_BUDGET} to {MOST_BUDGET} edges a vertex");
            return Err(Error::new(ErrorKind::InvalidOption, cause));
        }
        WorkerPool::check(self.workers)
    }

    /// The length of the prefix that a one-pass algorithm learns from, or 0 if the stream's length is unknown.
    ///
    /// After a share p of a random order, about n / 2p of the later edges are worth storing, so p follows from the budget.
    pub(super) fn prefix(&self) -> u64 {
        self.edges.map_or(0, |edges| edges / self.budget as u64)
    }
}
