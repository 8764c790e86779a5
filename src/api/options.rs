//! The builder of a solve.

use std::fmt;
use std::hash::Hash;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Solution;
use super::numbering::Numbered;
use crate::Error;
use crate::graph::Parallel;
use crate::report::gap;
use crate::runtime::{Cancel, Stop, WorkerPool};
use crate::solve::{self, Round, Settings};

/// How to solve. The same edges, options and seed give the same pairs, in any order and on any number of workers.
///
/// ```
/// use augmatch::Options;
///
/// let triangle_with_a_tail = [(1, 2, 5), (2, 3, 6), (3, 1, 7), (3, 4, 3)];
/// let solution = Options::new().epsilon(0.0).workers(2).solve(triangle_with_a_tail)?;
/// assert_eq!(solution.pairs, [(1, 2, 5.0), (3, 4, 3.0)]);
/// # Ok::<(), augmatch::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Options {
    settings: Settings,
    workers: Option<usize>,
    time_limit: Option<Duration>,
}

/// An id in a two-sided graph. All on the left sort first.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Sided<L, R> {
    Left(L),
    Right(R),
}

impl Options {
    /// The defaults: within 1 %, on all cores, with seed 0 and no limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// How far from the best possible the weight may be, from 0 to under 1. With 0 the answer is the optimum: exactly
    /// for integer weights up to 2⁵³, and to within 10⁻¹² of it for others.
    pub fn epsilon(mut self, epsilon: f64) -> Self {
        self.settings.epsilon = epsilon;
        self
    }

    /// How many threads to use, from 1 to 256.
    pub fn workers(mut self, workers: usize) -> Self {
        self.workers = Some(workers);
        self
    }

    /// Varies the random choices, and so which of the good matchings is found.
    pub fn seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self
    }

    /// What a pair weighs that is listed more than once.
    ///
    /// ```
    /// use augmatch::{Options, Parallel};
    ///
    /// let calls = [('a', 'b', 2), ('b', 'a', 2), ('b', 'c', 3)];
    /// assert_eq!(Options::new().parallel(Parallel::Sum).solve(calls)?.pairs, [('a', 'b', 4.0)]);
    /// # Ok::<(), augmatch::Error>(())
    /// ```
    pub fn parallel(mut self, parallel: Parallel) -> Self {
        self.settings.parallel = parallel;
        self
    }

    /// Stops after so many rounds, at least 1, with the best matching so far and its true gap.
    pub fn max_rounds(mut self, rounds: usize) -> Self {
        self.settings.max_rounds = Some(rounds);
        self
    }

    /// Stops at the end of the round in which so long has passed, with the best matching so far and its true gap.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Stops at the end of the round in which `cancel` is thrown, with the best matching so far and its true gap.
    ///
    /// ```
    /// use augmatch::{Cancel, Options};
    ///
    /// let cancel = Cancel::new();
    /// let options = Options::new().epsilon(0.0).cancel(cancel.clone());
    /// cancel.cancel(); // From any thread, at any time.
    /// let solution = options.solve([(1, 2, 1), (2, 3, 1), (3, 1, 1), (4, 5, 1), (5, 6, 1), (6, 4, 1)])?;
    /// assert!(!solution.proven && solution.upper_bound >= 2.0);
    /// # Ok::<(), augmatch::Error>(())
    /// ```
    pub fn cancel(mut self, cancel: Cancel) -> Self {
        self.settings.stop.cancel = cancel;
        self
    }

    /// Calls `callback` after each round, on a worker's thread. The costs that it sees are that worker's alone.
    ///
    /// ```
    /// let options = augmatch::Options::new().on_progress(|round| eprintln!("{} of {}", round.weight, round.upper_bound));
    /// options.solve([(1, 2, 0.5)])?;
    /// # Ok::<(), augmatch::Error>(())
    /// ```
    pub fn on_progress(mut self, callback: impl Fn(&Round) + Send + Sync + 'static) -> Self {
        self.settings.observer = Some(Arc::new(callback));
        self
    }

    /// Finds a matching of the undirected graph with these edges, proven within ε of the heaviest.
    ///
    /// Loops and edges that weigh 0 or less can never help, and are skipped. A heaviest matching need not be the
    /// largest, so some vertices may stay unmatched.
    ///
    /// # Errors
    /// [`Error::Input`] for a weight that is not finite, or a total weight or a count of vertices beyond the limits
    /// (1.8 · 10³⁰⁸ and 2³⁰); [`Error::Options`] for an option out of range; [`Error::Failed`] if a worker fails.
    pub fn solve<Id, W>(&self, edges: impl IntoIterator<Item = (Id, Id, W)>) -> Result<Solution<Id>, Error>
    where
        Id: Ord + Hash + Clone,
        W: Into<f64>,
    {
        let (settings, workers) = self.start()?;
        let edges = edges.into_iter().map(|(u, v, weight)| (u, v, weight.into()));
        let Numbered { ids, blocks } = Numbered::new(edges, settings.parallel)?;
        let outcome = solve::solve(ids.len(), blocks, workers, &settings)?;
        let id = |v: u32| ids[v as usize].clone();
        Ok(Solution {
            pairs: outcome.matching.pairs().map(|pair| (id(pair.u), id(pair.v), pair.weight)).collect(),
            weight: outcome.weight,
            upper_bound: outcome.upper_bound,
            gap: gap(outcome.weight, outcome.upper_bound),
            proven: outcome.proven,
            rounds: outcome.rounds,
        })
    }

    /// Like [`solve`](Self::solve), where the first and second ids name different sets, and may be of different types.
    ///
    /// ```
    /// let ratings = [(1, 1, 4.0), (1, 2, 5.0), (2, 2, 4.5)]; // User 1 is not film 1.
    /// let solution = augmatch::Options::new().solve_bipartite(ratings)?;
    /// assert_eq!(solution.pairs, [(1, 1, 4.0), (2, 2, 4.5)]);
    /// # Ok::<(), augmatch::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn solve_bipartite<L, R, W>(&self, edges: impl IntoIterator<Item = (L, R, W)>) -> Result<Solution<L, R>, Error>
    where
        L: Ord + Hash + Clone,
        R: Ord + Hash + Clone,
        W: Into<f64>,
    {
        let edges = edges.into_iter().map(|(left, right, weight)| (Sided::Left(left), Sided::Right(right), weight));
        Ok(self.solve(edges)?.rename(|first, second| match (first, second) {
            (Sided::Left(left), Sided::Right(right)) => Some((left, right)),
            _ => None,
        }))
    }

    /// Checks the options and starts the clock. Gives the settings of one solve, and its number of workers.
    pub(crate) fn start(&self) -> Result<(Settings, usize), Error> {
        let workers = self.workers.unwrap_or_else(WorkerPool::cores);
        WorkerPool::check(workers)?;
        self.settings.check()?;
        let deadline = self.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Ok((Settings { stop: Stop { deadline, ..self.settings.stop.clone() }, ..self.settings.clone() }, workers))
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("epsilon", &self.settings.epsilon)
            .field("workers", &self.workers)
            .field("seed", &self.settings.seed)
            .field("parallel", &self.settings.parallel)
            .field("max_rounds", &self.settings.max_rounds)
            .field("time_limit", &self.time_limit)
            .finish_non_exhaustive()
    }
}
