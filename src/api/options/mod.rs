//! The builder of a solve.

mod run;

use std::fmt;
use std::hash::Hash;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::graph::Sided;
use super::{Engine, Graph, Solution};
use crate::error::message;
use crate::graph::{Objective, Parallel};
use crate::runtime::WorkerPool;
use crate::solve::{Round, Settings};
use crate::{Cancel, Error, ErrorKind, Setting};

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
    pub(super) settings: Settings,
    perfect: bool,
    pub(super) capacity: Option<[u32; 2]>,
    pub(super) epsilon: Option<f64>,
    engine: Option<Engine>,
    parallel: Option<Parallel>,
    workers: Option<usize>,
    time_limit: Option<Duration>,
}

impl Options {
    /// The most threads that a process may use.
    pub const MAX_WORKERS: usize = crate::runtime::MAX_WORKERS;

    /// The defaults: the heaviest matching within 1 %, on all cores, with seed 0 and no limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Which matching is the best. If the objective counts pairs, their number is always exactly the most, and ε is 0
    /// unless it is set.
    ///
    /// ```
    /// use augmatch::{Objective, Options};
    ///
    /// let costs = [("ann", 'x', 4), ("ann", 'y', 9), ("bo", 'x', 0), ("bo", 'y', 3)];
    /// let solution = Options::new().objective(Objective::Minimize).solve_bipartite(costs)?;
    /// assert_eq!(solution.pairs, [("ann", 'x', 4.0), ("bo", 'y', 3.0)]);
    /// assert_eq!(solution.lower_bound, Some(7.0));
    /// # Ok::<(), augmatch::Error>(())
    /// ```
    pub fn objective(mut self, objective: Objective) -> Self {
        self.settings.objective = objective;
        self
    }

    /// Whether every vertex must be matched, or with two sides every vertex of the smaller. Unless the objective is to
    /// minimise, it becomes [`Objective::MaxCardinality`].
    ///
    /// If that cannot be done, solving gives an error of kind [`ErrorKind::NoPerfectMatching`] that says why.
    ///
    /// ```
    /// use augmatch::{Graph, Options};
    ///
    /// let graph = Graph::from_bipartite_edges([("ann", "x", 1), ("bo", "x", 2), ("cy", "y", 1), ("cy", "z", 1)])?;
    /// let error = Options::new().perfect(true).solve_graph(graph.named_by(|id, _| id.to_string())).unwrap_err();
    /// assert!(error.to_string().ends_with("these 2 rows (ann, bo) can only go to column x"));
    /// # Ok::<(), augmatch::Error>(())
    /// ```
    pub fn perfect(mut self, perfect: bool) -> Self {
        self.perfect = perfect;
        self
    }

    /// How many partners a vertex of the `first` side may have, and one of the `second`. Without sides, give the same
    /// number twice. An edge is still used at most once, and a [perfect](Self::perfect) matching fills every vertex, or
    /// every one of the side with less capacity in all. [`Graph::with_capacities`] sets single vertices' own.
    ///
    /// ```
    /// let scores = [("p1", "ann", 9), ("p2", "ann", 8), ("p3", "ann", 7), ("p3", "bo", 2), ("p1", "bo", 1)];
    /// let solution = augmatch::Options::new().capacity(1, 2).solve_bipartite(scores)?;
    /// assert_eq!(solution.pairs, [("p1", "ann", 9.0), ("p2", "ann", 8.0), ("p3", "bo", 2.0)]);
    /// # Ok::<(), augmatch::Error>(())
    /// ```
    pub fn capacity(mut self, first: u32, second: u32) -> Self {
        self.capacity = Some([first, second]).filter(|&capacity| capacity != [1; 2]);
        self
    }

    /// Refuses capacities, which `solver` cannot keep to.
    pub(super) fn only_one_partner<Id>(&self, graph: &Graph<Id>, solver: &str) -> Result<(), Error> {
        if graph.capacities(self.capacity.unwrap_or([1; 2]))?.is_none() {
            return Ok(());
        }
        let cause =
            message![solver, " gives a vertex one partner, without ", Setting::Capacity, " or ", Setting::Capacities];
        Err(Error::new(ErrorKind::InvalidOption, cause))
    }

    /// How far from the best possible the total may be, from 0 to under 1. With 0 the answer is the optimum: exactly
    /// for integer weights up to 2⁵³, and to within 10⁻¹² of it for others.
    ///
    /// A graph of up to 10,000 edges is solved exactly whatever this is, and on the calling thread, unless
    /// [`engine`](Self::engine), [`rounds_only`](Self::rounds_only) or [`max_rounds`](Self::max_rounds) asks for rounds.
    pub fn epsilon(mut self, epsilon: f64) -> Self {
        self.epsilon = Some(epsilon);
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
        self.parallel = Some(parallel);
        self
    }

    /// Which engine to run.
    ///
    /// ```
    /// use augmatch::{Engine, Options, PaperParameters};
    ///
    /// let as_written = Options::new().engine(Engine::Paper(PaperParameters::default()));
    /// assert_eq!(as_written.solve([(1, 2, 5.0)])?.weight, 5.0);
    /// # Ok::<(), augmatch::Error>(())
    /// ```
    pub fn engine(mut self, engine: Engine) -> Self {
        self.engine = Some(engine);
        self
    }

    /// Whether to stop when the augmenting rounds stall, without the blossom search. The gap is then only reported.
    pub fn rounds_only(mut self, rounds_only: bool) -> Self {
        self.settings.rounds_only = rounds_only;
        self
    }

    /// Stops after so many rounds, at least 1, with the best matching so far and its true gap. The last round also pairs
    /// up vertices that are still free.
    pub fn max_rounds(mut self, rounds: usize) -> Self {
        self.settings.max_rounds = Some(rounds);
        self
    }

    /// Stops at the end of the round in which so long has passed, with the best matching so far and its true gap.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Like [`time_limit`](Self::time_limit), at a given moment, so that the time to read a graph can count too.
    pub fn deadline(mut self, deadline: Instant) -> Self {
        self.settings.stop.deadline = Some(deadline);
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

    /// Finds a matching of the undirected graph with these edges, proven within ε of the best.
    ///
    /// Loops are skipped. By default so are edges that weigh 0 or less, and some vertices may stay unmatched, since a
    /// heaviest matching need not be the largest. Under an [`objective`](Self::objective) that counts pairs, those are
    /// edges like any other, and an edge is absent if it weighs -inf, or inf when minimising.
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
        let graph = Graph::from_useful_edges(edges, &settings)?;
        self.run_here(graph, None, workers, settings)
    }

    /// Like [`solve`](Self::solve), for a [`Graph`]. It takes the graph, since the workers free its edges as they load
    /// them; clone a graph to solve it twice.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve). It is an error too if the graph was read for another objective, or under
    /// another rule for repeated pairs than one that is set here.
    pub fn solve_graph<Id: Clone>(&self, graph: Graph<Id>) -> Result<Solution<Id>, Error> {
        let (settings, workers) = self.start()?;
        self.run_here(graph, None, workers, settings)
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
        let (settings, workers) = self.start()?;
        let edges = edges.into_iter().map(|(left, right, weight)| (Sided::Row(left), Sided::Column(right), weight));
        let mut graph = Graph::from_useful_edges(edges, &settings)?;
        graph.first_column = Some(graph.ids.partition_point(|id| matches!(id, Sided::Row(_))));
        Ok(self.run_here(graph, None, workers, settings)?.rename(
            |id| if let Sided::Row(left) = id { Some(left) } else { None },
            |id| if let Sided::Column(right) = id { Some(right) } else { None },
        ))
    }

    /// Refuses options that cannot be run. Solving does so too, but this can come before a long read.
    ///
    /// # Errors
    /// One of kind [`ErrorKind::InvalidOption`].
    pub fn check(&self) -> Result<(), Error> {
        WorkerPool::check(self.worker_count())?;
        let settings = self.settled();
        settings.check()?;
        if let Some(Engine::Paper(parameters)) = self.engine {
            only_heaviest(settings.objective, "the paper engine")?;
            parameters.check()?;
        }
        Ok(())
    }

    /// The settings, with the defaults that depend on each other.
    fn settled(&self) -> Settings {
        let mut settings = self.settings.clone();
        settings.objective = settings.objective.given_perfect(self.perfect);
        settings.epsilon =
            self.epsilon.unwrap_or(if settings.objective.counts_pairs() { 0.0 } else { settings.epsilon });
        settings.may_skip_rounds = self.engine.is_none() && !settings.rounds_only && settings.max_rounds.is_none();
        if let Some(Engine::Priced(oracle)) = self.engine {
            settings.oracle = oracle;
        }
        settings
    }

    /// How many threads a solve will use in this process.
    pub fn worker_count(&self) -> usize {
        self.workers.unwrap_or_else(WorkerPool::cores)
    }

    pub(super) fn is_perfect(&self) -> bool {
        self.perfect
    }

    /// Checks the options and starts the clock. Gives the settings of one solve, and its number of workers.
    pub(crate) fn start(&self) -> Result<(Settings, usize), Error> {
        self.check()?;
        let mut settings = self.settled();
        let limit = self.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        settings.stop.deadline = settings.stop.deadline.into_iter().chain(limit).min();
        Ok((settings, self.worker_count()))
    }

    /// Whatever would change the rounds, for processes to compare. Limits on time may differ, since all processes stop
    /// when any one asks to.
    pub(super) fn terms(&self) -> Vec<(Setting, String)> {
        let Settings { objective, epsilon, seed, rounds_only, max_rounds, .. } = self.settled();
        let mut terms = vec![(Setting::Workers, self.worker_count().to_string())];
        terms.extend(self.engine.map_or_else(|| vec![(Setting::Engine, "none".into())], Engine::terms));
        terms.extend([
            (Setting::Minimize, (objective == Objective::Minimize).to_string()),
            (Setting::Capacity, format!("{:?}", self.capacity.unwrap_or([1; 2]))),
            (Setting::Perfect, self.perfect.to_string()),
            (Setting::MaxCardinality, (objective == Objective::MaxCardinality).to_string()),
            (Setting::Epsilon, epsilon.to_string()),
            (Setting::Seed, seed.to_string()),
            (Setting::RoundsOnly, rounds_only.to_string()),
            (Setting::MaxRounds, max_rounds.map_or("no limit".into(), |rounds| rounds.to_string())),
        ]);
        terms
    }
}

/// Refuses any other `objective` than the heaviest matching, which is all that `solver` can find.
pub(super) fn only_heaviest(objective: Objective, solver: &str) -> Result<(), Error> {
    if !objective.counts_pairs() {
        return Ok(());
    }
    let settings = message![Setting::Minimize, ", ", Setting::MaxCardinality, " or ", Setting::Perfect];
    Err(Error::new(ErrorKind::InvalidOption, message![solver, " finds only the heaviest matching, without ", settings]))
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("objective", &self.settings.objective)
            .field("perfect", &self.perfect)
            .field("epsilon", &self.settled().epsilon)
            .field("workers", &self.workers)
            .field("seed", &self.settings.seed)
            .field("engine", &self.engine)
            .field("parallel", &self.settings.parallel)
            .field("max_rounds", &self.settings.max_rounds)
            .field("time_limit", &self.time_limit)
            .finish_non_exhaustive()
    }
}
