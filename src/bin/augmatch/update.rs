//! `augmatch update`: answers each batch of changes as it ends, and writes the final state.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::time::{Duration, Instant};

use augmatch::internal::graph::{Edge, LabelRef, Labels, Side, Vertex};
use augmatch::internal::io::{self as files, Escaped, Loaded, OutputFile, Share, Weight, certificate, write_matching};
use augmatch::internal::report::{Report, gap, grouped};
use augmatch::internal::solve::Settings;
use augmatch::internal::update::{Engine, Named};
use augmatch::io::{Change, ChangeBatch, ChangeReader};
use augmatch::{Cancel, Error};
use serde::Serialize;

use crate::flags::{RunArgs, WorkerArgs};
use crate::input::InputArgs;
use crate::interrupt::cancel_on_interrupt;
use crate::outputs::Outputs;
use crate::{Exit, summary};

/// How long to wait for a batch before looking whether Ctrl-C was pressed.
const INTERRUPT_POLL: Duration = Duration::from_millis(100);

/// Keep a matching proven within epsilon while edges come and go
#[derive(clap::Args)]
#[command(after_help = "\
CHANGES has lines \"+ u v weight\" (insert, or set the weight) and \"- u v\"; an empty line ends a batch.
For the first solve and after each batch, the pairs that left the matching are printed after \"-\" and
those that joined it after \"+\", and then \"=\", the weight and its upper bound.

Examples:
  augmatch update graph.csv changes.txt -o pairs.tsv --certificate proof.txt
  tail -f changes.txt | augmatch update graph.csv -")]
pub struct Args {
    /// The first graph: files, a folder of part files, or - for standard input
    #[arg(required = true)]
    graph: Vec<PathBuf>,
    /// The changes: a file, a pipe, or - for standard input
    changes: PathBuf,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    workers: WorkerArgs,
    #[command(flatten)]
    input: InputArgs,
}

/// A vertex's id, which sorts as in [`Labels`].
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Name {
    is_column: bool,
    spelling: Spelling,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Spelling {
    Number(u64),
    Text(Box<str>),
}

impl Name {
    fn new(id: LabelRef<'_>, is_column: bool) -> Self {
        let spelling = match id {
            LabelRef::Number(number) => Spelling::Number(number),
            LabelRef::Text(text) => Spelling::Text(text.into()),
        };
        Self { is_column, spelling }
    }

    fn id(&self) -> LabelRef<'_> {
        match &self.spelling {
            Spelling::Number(number) => LabelRef::Number(*number),
            Spelling::Text(text) => LabelRef::Text(text),
        }
    }
}

type Pair = (Name, Name, f64);

/// An entry of the report's `batches`.
#[derive(Serialize)]
struct Record {
    changes: usize,
    pairs_removed: usize,
    pairs_added: usize,
    absent: u64,
    weight: f64,
    upper_bound: f64,
    seconds: f64,
}

pub fn run(args: Args) -> Result<Exit, Error> {
    let (started, options) = (Instant::now(), args.input.options());
    let inputs: Vec<PathBuf> = args.graph.iter().chain([&args.changes]).cloned().collect();
    if inputs.iter().filter(|&path| path == Path::new("-")).count() > 1 {
        return Err(Error::Options("only one of the files can be standard input (-)".into()));
    }
    let outputs = Outputs::new(&args.run, &inputs)?;
    let batches = ChangeReader::open(&args.changes, options.weights)?;
    let Loaded { ids, blocks, tally } = files::read(&args.graph, &options, Share::WHOLE, args.workers.count())?;
    let read = started.elapsed().as_secs_f64();

    let (epsilon, seed, observer) =
        (args.run.epsilon, args.run.seed, Some(std::sync::Arc::new(summary::progress(args.run.quiet)) as _));
    let settings = Settings { epsilon, seed, parallel: options.parallel, observer, ..Settings::default() };
    let solved = Engine::new(ids.len(), blocks, args.workers.count(), &settings);
    summary::clear_progress();
    let (engine, mut report) = solved.map(|(engine, outcome)| (engine, Report::of(&outcome)))?;
    let names = (0..ids.len() as Vertex).map(|v| Name::new(ids.get(v), ids.is_column(v))).collect();
    let (graph, two_sided) = (Named::new(engine, names), ids.columns.is_some());
    drop(ids);
    report.add("start_seconds", started.elapsed().as_secs_f64() - read);

    let has_files = args.run.output.is_some() || args.run.certificate.is_some() || args.run.report.is_some();
    let records = args.run.report.is_some().then(Vec::new);
    let mut feed = Feed { graph, two_sided, has_files, printed: Ok(()), records, batches: 0, moved: 0, absent: 0 };
    let cancel = cancel_on_interrupt()?;
    feed.print(&[], &feed.graph.pairs())?;
    report.stopped = feed.follow(batches, &cancel)?;

    if let Some(file) = &outputs.certificate {
        let proof = feed.graph.engine.certificate();
        let name = |v| feed.graph.id(v).map(|name| (name.id(), name.is_column)).expect("a priced vertex has an id");
        file.write(|out| certificate::write_named(&proof, &name, out))?;
    }
    let pairs = feed.graph.pairs();
    let written = if args.run.output.is_some() { write_pairs(&outputs.matching, &pairs) } else { Ok(()) };
    report.input = inputs.iter().map(|path| path.display().to_string()).collect();
    (report.notes, report.pairs) = (tally.notes().into_iter().map(Into::into).collect(), pairs.len() as u64);
    feed.fill(&mut report);
    report.proven = true;
    (report.seconds.read, report.seconds.total) = (read, started.elapsed().as_secs_f64());
    outputs.finish(written.and(feed.printed), &report)?;
    Ok(if report.stopped { Exit::Stopped } else { Exit::Done })
}

/// The graph as the batches so far have left it, and their accounts.
struct Feed {
    graph: Named<Name>,
    two_sided: bool,
    /// Whether there is a reason to go on when nobody reads standard output.
    has_files: bool,
    printed: Result<(), Error>,
    /// Kept only for a report, as they grow without end.
    records: Option<Vec<Record>>,
    batches: u64,
    moved: u64,
    absent: u64,
}

impl Feed {
    /// Answers every batch, and tells whether Ctrl-C cut that short.
    fn follow(&mut self, mut batches: ChangeReader, cancel: &Cancel) -> Result<bool, Error> {
        // A read from a pipe cannot be interrupted, so it has a thread of its own.
        let (file, (sender, receiver)) = (batches.name().to_owned(), sync_channel(1));
        std::thread::Builder::new()
            .spawn(move || batches.try_for_each(|batch| sender.send(batch).ok()))
            .map_err(|error| Error::Failed(format!("cannot start a thread to read {file}: {error}")))?;
        while !cancel.is_cancelled() {
            let ChangeBatch { changes, line, .. } = match receiver.recv_timeout(INTERRUPT_POLL) {
                Ok(batch) => batch?,
                Err(RecvTimeoutError::Timeout) => continue,
                Err(RecvTimeoutError::Disconnected) => return Ok(false),
            };
            self.answer(&changes).map_err(|error| match error {
                Error::Input { cause, .. } => Error::in_file(&file, Some(line), cause),
                other => other,
            })?;
        }
        Ok(true)
    }

    fn answer(&mut self, batch: &[Change]) -> Result<(), Error> {
        let started = Instant::now();
        for Change { ends: [u, v], weight, .. } in batch {
            let (u, v) = (
                Name::new(LabelRef::parse(&u.to_string()), false),
                Name::new(LabelRef::parse(&v.to_string()), self.two_sided),
            );
            match *weight {
                Some(weight) => self.graph.insert(u, v, weight)?,
                None => self.graph.remove(&u, &v),
            }
        }
        let changes = self.graph.commit()?;
        let record = Record {
            changes: batch.len(),
            pairs_removed: changes.removed.len(),
            pairs_added: changes.added.len(),
            absent: changes.absent,
            weight: changes.weight,
            upper_bound: changes.upper_bound,
            seconds: started.elapsed().as_secs_f64(),
        };
        self.batches += 1;
        self.moved += (record.pairs_removed + record.pairs_added) as u64;
        self.absent += record.absent;
        if let Some(records) = &mut self.records {
            records.push(record);
        }
        self.print(&changes.removed, &changes.added)
    }

    fn print(&mut self, removed: &[Pair], added: &[Pair]) -> Result<(), Error> {
        let (weight, upper_bound) = self.graph.engine.totals();
        let lines = |out: &mut dyn Write| -> io::Result<()> {
            for (sign, (u, v, weight)) in
                removed.iter().map(|pair| ('-', pair)).chain(added.iter().map(|pair| ('+', pair)))
            {
                writeln!(out, "{sign}\t{}\t{}\t{}", Escaped(u.id()), Escaped(v.id()), Weight(*weight))?;
            }
            writeln!(out, "=\t{}\t{}", Weight(weight), Weight(upper_bound))
        };
        if self.printed.is_ok() {
            self.printed = OutputFile::stdout().write(lines);
        }
        match &self.printed {
            Err(error) if !(self.has_files && files::is_closed_pipe(error)) => Err(error.clone()),
            _ => Ok(()),
        }
    }

    /// Puts the final state in the report of the first solve.
    fn fill(&self, report: &mut Report) {
        (report.vertices, report.edges) = (self.graph.vertices() as u64, self.graph.engine.edges() as u64);
        (report.weight, report.upper_bound) = self.graph.engine.totals();
        report.gap = gap(report.weight, report.upper_bound);
        report.add("batches", &self.records);
        report.add("absent", self.absent);
        let (batches, moved) = (grouped(self.batches), grouped(self.moved));
        report.notes.push(format!("batches: {batches}; pairs that left or joined the matching: {moved}").into());
        if self.absent > 0 {
            report.notes.push(format!("warning: removals of an absent edge, skipped: {}", grouped(self.absent)).into());
        }
    }
}

fn write_pairs(output: &OutputFile, pairs: &[Pair]) -> Result<(), Error> {
    let mut names: Vec<&Name> = pairs.iter().flat_map(|(u, v, _)| [u, v]).collect();
    names.sort_unstable();
    let mut ids = Labels::default();
    for name in &names {
        let side: &mut Side = if name.is_column { ids.columns.get_or_insert_default() } else { &mut ids.rows };
        match &name.spelling {
            Spelling::Number(number) => side.numbers.push(*number),
            Spelling::Text(text) => side.texts.push(text.clone()),
        }
    }
    let number = |name: &Name| names.partition_point(|&other| other < name) as Vertex;
    write_matching(output, &ids, pairs.iter().map(|(u, v, weight)| Edge::new(number(u), number(v), *weight)))
}
