//! One solve by several processes.

use std::fmt;
use std::mem::take;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use super::graph::Origin;
use super::{Graph, Options, Solution};
use crate::cluster::{OwnedIds, Peers, Plan, number_ids};
use crate::graph::Labels;
use crate::io::{self, ColumnOrder, Input, ReadOptions, Share};
use crate::runtime::WorkerPool;
use crate::solve::Settings;
use crate::{Error, Label};

/// This process's place among several that solve one graph together.
///
/// Every process makes the same calls, on the same files, and reads its share of them. Process 0 gets the solution
/// that a single process would.
///
/// ```no_run
/// use augmatch::cluster::{Host, Plan};
/// use augmatch::{Cluster, Options};
///
/// let index: usize = std::env::args().nth(1).unwrap_or_default().parse()?;
/// let plan = Plan::new(Host::local(2), index, |error| {
///     eprintln!("{error}");
///     std::process::exit(1)
/// });
/// let cluster = Cluster::join(&plan, "graph.txt", &Default::default(), &Options::new().workers(4))?;
/// if let Some(solution) = cluster.solve().solution {
///     println!("{}", solution.weight);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Cluster {
    peers: Peers,
    paths: Vec<PathBuf>,
    read: ReadOptions,
    options: Options,
    settings: Settings,
}

/// What one process of a [`Cluster`] knows at the end.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClusterOutcome {
    /// The solution in process 0. The others never hold all the ids, and have none.
    pub solution: Option<Solution<Label>>,
    /// Whether a limit or a [`Cancel`](crate::Cancel) in any process ended the run before it was done.
    pub stopped: bool,
}

impl Cluster {
    /// Waits for the other processes of `plan`, and checks that they have the same options.
    ///
    /// # Errors
    /// One of kind [`InvalidOption`](crate::ErrorKind::InvalidOption) for a bad plan or bad options, or for an input
    /// that is a pipe or a reader. Every later fault is told to all processes, and goes to the plan's `on_fault`.
    pub fn join(plan: &Plan, input: impl Into<Input>, read: &ReadOptions, options: &Options) -> Result<Self, Error> {
        let (settings, _) = options.start()?;
        let Some(paths) = input.into().paths().filter(|paths| io::is_repeatable(paths) != Ok(false)) else {
            let cause = "several processes cannot share a pipe; save it to a file that all can read";
            return Err(Error::Options(cause.into()));
        };
        let terms = options.terms().into_iter().chain(read.terms());
        let terms = terms.map(|(setting, value)| (setting.into(), value)).collect();
        let peers = Peers::meet(plan, terms, &settings.stop.cancel)?;
        Ok(Self { peers, paths, read: read.clone(), options: options.clone(), settings })
    }

    /// Which process this is, from 0. Process 0 alone gets the solution.
    pub fn index(&self) -> usize {
        self.peers.index()
    }

    /// Ends all processes with an error that arose in this one, such as an output that cannot be written.
    pub fn fail(&self, error: &Error) -> ! {
        self.peers.fail(error)
    }

    /// Checks that all processes have the same input, reads this one's share and solves the whole.
    ///
    /// A fault in any process goes to the plan's `on_fault` in all.
    pub fn solve(mut self) -> ClusterOutcome {
        self.try_solve().unwrap_or_else(|error| self.fail(&error))
    }

    fn try_solve(&mut self) -> Result<ClusterOutcome, Error> {
        let (mut graph, ids) = self.read_share()?;
        let pool = || WorkerPool::connected(self.options.worker_count(), &mut self.peers);
        let outcome = self.options.run(&mut graph, None, pool, self.settings.clone())?;
        let stopped = outcome.stopped;
        // Only now, when the edges are freed, does one process hold all the ids.
        let ids = self.peers.reduce(ids, Labels::merged)?;
        let solution = ids
            .map(|ids| Graph::of_labels(ids, Vec::new(), graph.all_pairs, graph.origin).into_solution(outcome))
            .transpose()?;
        self.peers.leave();
        Ok(ClusterOutcome { solution, stopped })
    }

    /// This process's edges, on the numbered vertices of the whole input, and the ids that it owns.
    fn read_share(&self) -> Result<(Graph<()>, Labels), Error> {
        let started = Instant::now();
        let input = Input::from(&self.paths);
        let files = input.names();
        let fingerprint = io::fingerprint(&self.paths)?;
        self.peers.agree("the input's fingerprint", vec![format!("{:032x}", fingerprint.hash)])?;
        let share = Share { index: self.index(), count: self.peers.count(), may_have_quotes: fingerprint.has_quotes };
        let mut own = io::read(input, &self.read, share, self.options.worker_count())?;
        // The same bytes may still be read in two ways, since a file's name helps to tell its format.
        self.peers.agree("the input's format", own.tally.formats())?;

        // Tallies are merged in the order of the processes, so that all have the same notes.
        for tally in self.peers.all_gather(&take(&mut own.tally))? {
            own.tally.merge(tally);
        }
        own.tally.check()?;

        let (OwnedIds { ids, sides: [rows, columns] }, numbers) = number_ids(&self.peers, take(&mut own.ids))?;
        own.ids = ids;
        for edge in own.blocks.iter_mut().flatten() {
            edge.renumber(&numbers);
        }
        let mut origin = Origin::of(&own, files, &self.read, started);
        origin.column_order = self.peers.reduce(origin.column_order, ColumnOrder::merged)?.unwrap_or_default();
        // Only a perfect matching asks which declared vertices have no id, and that takes all the ids to tell.
        if self.options.is_perfect() && own.tally.declared_vertices.is_some() {
            let all = self.peers.reduce(own.ids.clone(), Labels::merged)?.unwrap_or_default();
            origin.unnamed = self.peers.all_gather(&own.tally.unnamed(&all))?[0];
        }
        if self.read.capacities.is_some() {
            let all = self.peers.reduce(own.ids.clone(), Labels::merged)?;
            let listed = all.map(|all| io::read_capacities(&all, own.tally.has_whole_ids, &self.read)).transpose()?;
            let (capacities, notes) = listed.unwrap_or_default();
            origin.capacities = self.peers.all_gather(&capacities)?.swap_remove(0);
            origin.notes.extend(notes);
        }
        let first_column = own.ids.first_column().map(|_| rows);
        Ok((
            Graph {
                ids: vec![(); rows + columns],
                first_column,
                blocks: own.blocks,
                all_pairs: own.all_pairs.map(Arc::new),
                origin,
                namer: None,
            },
            own.ids,
        ))
    }
}

impl fmt::Debug for Cluster {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cluster").field("index", &self.index()).finish_non_exhaustive()
    }
}
