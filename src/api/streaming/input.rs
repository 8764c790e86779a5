//! Streams files or a reader through an algorithm, as many times as it asks.

use std::fmt;
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Instant;

use crate::api::Certificate;
use crate::api::graph::Origin;
use crate::api::options::only_heaviest;
use crate::certificate::Proof;
use crate::certificate::Standing;
use crate::error::message;
use crate::graph::Vertex;
use crate::io::{ColumnOrder, Input, Interner, PairFormat, ReadOptions, Scan, is_repeatable, relay, write_pairs_among};
use crate::report::{Report, counted};
use crate::stream::{Algorithm, Options, StreamDriver, StreamOutcome};
use crate::{Cancel, Error, ErrorKind, Label, Parallel, Round, Setting};

/// Runs any [`Algorithm`] on files or a reader, a pass at a time.
///
/// ```
/// use augmatch::Cancel;
/// use augmatch::io::{Input, ReadOptions};
/// use augmatch::streaming::{Algorithm, InputMatcher, Options};
///
/// let input = Input::from_reader("example", "a b 2\nb c 3\nc d 2\n".as_bytes());
/// let read = ReadOptions::default();
/// let cancel = Cancel::new();
/// let mut matcher = InputMatcher::start(input, &read, Algorithm::RandomOrder, &Options::new(), &cancel)?;
/// while matcher.wants_pass() {
///     eprintln!("so far: {:?}", matcher.rounds().last());
///     matcher.next_pass(&cancel)?;
/// }
/// let streamed = matcher.finish()?;
/// assert_eq!(streamed.pairs, [("a".into(), "b".into(), 2.0), ("c".into(), "d".into(), 2.0)]);
/// assert_eq!(streamed.report().upper_bound, 4.0);
/// # Ok::<(), augmatch::Error>(())
/// ```
pub struct InputMatcher {
    /// What later passes open.
    paths: Vec<PathBuf>,
    read: ReadOptions,
    algorithm: Algorithm,
    epsilon: f64,
    driver: StreamDriver,
    interner: Interner,
    origin: Origin,
    started: Instant,
    /// Why a pass was left unfinished, if one was.
    cancelled: bool,
    failure: Option<Error>,
}

impl InputMatcher {
    /// Makes the first pass over `input`, which is a path, a list of paths or an [`Input`].
    ///
    /// # Errors
    /// One of kind [`ErrorKind::InvalidOption`] for an option out of range, for [`Parallel::Sum`], or if the algorithm
    /// needs several passes and the input is a pipe or a reader. [`Error::Input`] for a fault of the input.
    /// [`Error::Failed`] if a worker fails, or if `cancel` cuts the reading short: nothing is proven before its end.
    pub fn start(
        input: impl Into<Input>,
        read: &ReadOptions,
        algorithm: Algorithm,
        options: &Options,
        cancel: &Cancel,
    ) -> Result<Self, Error> {
        let started = Instant::now();
        options.check(algorithm)?;
        only_heaviest(read.objective, "a stream")?;
        if read.parallel != Parallel::Max {
            let cause = "a stream cannot total a pair's listings without storing every pair; use ";
            let message = message![cause, Setting::Parallel.set_to("max"), ", or solve"];
            return Err(Error::new(ErrorKind::InvalidOption, message));
        }
        let input = input.into();
        let paths = input.paths();
        if !algorithm.is_one_pass() && !paths.as_deref().map_or(Ok(false), is_repeatable)? {
            let cause = " reads the graph several times, and a pipe can be read only once; ";
            let message = message![algorithm.name(), cause, "save it to a file, or use random-order"];
            return Err(Error::new(ErrorKind::InvalidOption, message));
        }
        let mut origin = Origin { files: input.names(), ..Origin::default() };
        let scan = Scan::open(input, read)?;
        origin.column_order = ColumnOrder::new(scan.has_header(), scan.is_two_sided());
        let mut options = options.clone();
        options.edges = options.edges.or(scan.declared_edges());
        let mut matcher = Self {
            paths: paths.unwrap_or_default(),
            read: read.clone(),
            algorithm,
            epsilon: options.epsilon,
            driver: StreamDriver::new(algorithm, &options)?,
            interner: Interner::new(scan.is_two_sided()),
            origin,
            started,
            cancelled: false,
            failure: None,
        };
        matcher.pass(scan, cancel)?;
        Ok(matcher)
    }

    /// Whether [`next_pass`](Self::next_pass) has anything to do.
    pub fn wants_pass(&self) -> bool {
        self.driver.wants_pass() && !self.cancelled && self.failure.is_none()
    }

    /// Reads the input again. If `cancel` cuts that short, the run ends with the result of the earlier passes.
    ///
    /// # Errors
    /// [`Error::Input`] if the input has changed since the first pass, and [`Error::Failed`] if a worker fails.
    /// [`finish`](Self::finish) then fails too.
    pub fn next_pass(&mut self, cancel: &Cancel) -> Result<(), Error> {
        if self.wants_pass() {
            let read = self.read.clone();
            let passed = Scan::open(&self.paths, &read).and_then(|scan| self.pass(scan, cancel));
            self.failure = passed.err().filter(|_| !self.cancelled);
        }
        self.failure.clone().map_or(Ok(()), Err)
    }

    fn pass(&mut self, scan: Scan<'_>, cancel: &Cancel) -> Result<(), Error> {
        let name_input = |error: Error| error.with_file(&self.origin.files[0]);
        let tally = relay(scan, &mut self.interner, &mut |edges| {
            self.cancelled = cancel.is_cancelled();
            if self.cancelled {
                return Err(Error::new(ErrorKind::Failed, "the pass was cut short"));
            }
            if self.driver.rounds().is_empty() {
                self.origin.column_order.add(edges);
            }
            self.driver.feed(edges).map_err(name_input)
        })?;
        self.driver.end_pass().map_err(name_input)?;
        self.origin.column_order.add_loops(&tally);
        self.origin.notes = tally.notes();
        self.origin.declared_vertices = tally.declared_vertices.unwrap_or(0);
        Ok(())
    }

    /// The weight and the bound after each pass so far, and its cost.
    pub fn rounds(&self) -> &[Round] {
        self.driver.rounds()
    }

    /// The best matching of the passes so far, with its proof.
    ///
    /// # Errors
    /// That of a pass that failed, or [`Error::Input`] if the weights add up to over 1.8 · 10³⁰⁸.
    pub fn finish(self) -> Result<Streamed, Error> {
        if let Some(failure) = self.failure {
            return Err(failure);
        }
        let outcome = self.driver.finish()?;
        let (labels, places) = self.interner.sort();
        let first_column = labels.first_column();
        let ids = labels.into_list();

        let pairs = self.origin.column_order.arrange(outcome.matching.pairs(), |v| places[v as usize]);
        let id = |place: Vertex| ids[place as usize].clone();
        let pairs = pairs.iter().map(|pair| (id(pair.u), id(pair.v), pair.weight)).collect();

        let mut report = self.origin.complete(report(&outcome, self.algorithm));
        report.epsilon = self.epsilon;
        report.seconds.total = self.started.elapsed().as_secs_f64();
        Ok(Streamed { pairs, ids, first_column, places, proof: outcome.proof, report })
    }
}

impl fmt::Debug for InputMatcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("InputMatcher").field("rounds", &self.rounds()).finish_non_exhaustive()
    }
}

fn report(outcome: &StreamOutcome, algorithm: Algorithm) -> Report {
    let vertices = outcome.matching.vertices() as u64;
    let pairs = outcome.matching.pairs().count() as u64;
    let passes = outcome.rounds.len() as u64;
    let standing = Standing::of_weight(outcome.weight, outcome.upper_bound, outcome.has_whole_gap);
    let mut report = Report::new(vertices, outcome.edges, pairs, standing);
    report.notes.clone_from(&outcome.notes);
    let stored = counted(outcome.edges_stored, "edge", "edges");
    let summary = format!("{}: {}, at most {stored} stored", algorithm.name(), counted(passes, "pass", "passes"));
    report.notes.push(summary.into());
    report.proven = outcome.proven;
    report.stopped = outcome.stopped;
    report.edges_held = vec![outcome.edges_stored];
    report.seconds.read = outcome.rounds.iter().map(|round| round.seconds).sum::<f64>() - outcome.solving_seconds;
    report.seconds.solve = outcome.solving_seconds;
    report.set_rounds(outcome.rounds.clone());
    report.add("algorithm", algorithm.name());
    report.add("passes", passes);
    report.add("edges_stored", outcome.edges_stored);
    report.add("branches", &outcome.branches);
    report
}

/// What an [`InputMatcher`] found.
#[derive(Clone, Debug)]
pub struct Streamed {
    /// The matched edges with their weights, in order of their first ids. In a one-sided graph the lesser id is first,
    /// unless the graph is a table with a header and no id is in both its columns: those then keep their order.
    pub pairs: Vec<(Label, Label, f64)>,
    /// All ids in order, those of a second side from `first_column` on.
    ids: Vec<Label>,
    first_column: Option<usize>,
    /// The place in `ids` of each vertex of the proof.
    places: Vec<Vertex>,
    proof: Proof,
    report: Report,
}

impl Streamed {
    /// The weight and its upper bound, what the run did, and what it cost.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The proof of the upper bound, which [`verify`](crate::verify) can check.
    pub fn certificate(&self) -> Certificate {
        let name = |place: usize| (&self.ids[place], self.first_column.is_some_and(|first| place >= first));
        Certificate::new(self.proof.clone(), self.places.iter().map(|&place| name(place as usize)))
    }

    /// Writes `pairs`, one a line.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_pairs(&self, out: &mut dyn Write, format: PairFormat) -> io::Result<()> {
        write_pairs_among(out, &self.pairs, self.ids.iter(), format)
    }
}
