//! One solve by several processes.

use std::fmt;
use std::path::PathBuf;
use std::time::Instant;

use super::{Graph, Options, Solution};
use crate::cluster::{Peers, Plan};
use crate::io::{self, Input, Loaded, ReadOptions, Share};
use crate::runtime::WorkerPool;
use crate::solve::Settings;
use crate::{Error, Label};

/// This process's place among several that solve one graph together.
///
/// Every process makes the same calls, on the same files, and reads its share of them. All get the solution that a
/// single process would.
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
/// println!("{}", cluster.solve().weight);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Cluster {
    peers: Peers,
    paths: Vec<PathBuf>,
    read: ReadOptions,
    options: Options,
    settings: Settings,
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

    /// Which process this is, from 0. Usually process 0 alone writes the results.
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
    pub fn solve(mut self) -> Solution<Label> {
        self.try_solve().unwrap_or_else(|error| self.fail(&error))
    }

    fn try_solve(&mut self) -> Result<Solution<Label>, Error> {
        let graph = self.read_share()?;
        let pool = WorkerPool::connected(self.options.worker_count(), &mut self.peers)?;
        self.options.run(graph, pool, self.settings.clone())
    }

    /// This process's edges, on the vertices of the whole input.
    fn read_share(&self) -> Result<Graph<Label>, Error> {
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
        let mut tallies = vec![own.tally.clone(); share.count];
        self.peers.share(&own.tally, |from, theirs| tallies[from] = theirs)?;
        let mut tally = tallies.remove(0);
        for other in tallies {
            tally.merge(other);
        }
        tally.check()?;

        let mut ids = own.ids.clone();
        self.peers.share(&own.ids, |_, theirs| ids = std::mem::take(&mut ids).merged(theirs))?;
        let numbers = own.ids.numbering_in(&ids);
        for edge in own.blocks.iter_mut().flatten() {
            edge.renumber(&numbers);
        }
        let mut graph = Graph::from_loaded(Loaded { ids, blocks: own.blocks, tally }, files, &self.read, started);
        let order = &mut graph.origin.column_order;
        self.peers.share(&order.clone(), |_, theirs| order.merge(theirs))?;
        Ok(graph)
    }
}

impl fmt::Debug for Cluster {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cluster").field("index", &self.index()).finish_non_exhaustive()
    }
}
