//! `augmatch update`: answers each batch of changes as it ends, and writes the final state.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::time::{Duration, Instant};

use augmatch::io::{ChangeBatch, ChangeReader, OutputFile, Weight, escaped, write_pairs};
use augmatch::{Cancel, Dynamic, Error, Graph, Label};

use crate::flags::{RunArgs, WorkerArgs};
use crate::input::InputArgs;
use crate::interrupt::{STOPPING, cancel_on_interrupt, write_direct};
use crate::objective::RefusedObjectiveArgs;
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
pub struct UpdateArgs {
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
    #[command(flatten)]
    objective: RefusedObjectiveArgs,
}

type LabelledPair = (Label, Label, f64);

pub fn run(args: UpdateArgs) -> Result<Exit, Error> {
    args.objective.refuse("update")?;
    let started = Instant::now();
    let inputs: Vec<PathBuf> = args.graph.iter().chain([&args.changes]).cloned().collect();
    if inputs.iter().filter(|&path| path == Path::new("-")).count() > 1 {
        return Err(Error::Options("only one of the files can be standard input (-)".into()));
    }
    let outputs = Outputs::new(&args.run, &inputs)?;
    outputs.check_stdout(&inputs)?;
    let batches = ChangeReader::with_options(&args.changes, &args.input.options())?;
    let graph = Graph::read(&args.graph, &args.input.options(), args.workers.count())?;
    let batches = batches.for_graph(&graph);
    let mut dynamic = first_solve(graph, &args)?;
    if args.run.report.is_some() {
        dynamic.record_batches();
    }

    let has_files = args.run.output.is_some() || args.run.certificate.is_some() || args.run.report.is_some();
    let mut feed = AnswerFeed { dynamic, has_files, printed: Ok(()) };
    let cancel = cancel_on_interrupt(STOPPING)?;
    feed.print(&[], &feed.dynamic.pairs())?;
    let exit = feed.follow(batches, &cancel)?;

    let mut report = feed.dynamic.report();
    report.input.push(args.changes.display().to_string());
    report.stopped = exit == Exit::Stopped;
    report.seconds.total = started.elapsed().as_secs_f64();
    // Without -o, the answers on standard output have given the matching already.
    let pairs = if args.run.output.is_some() { feed.dynamic.pairs() } else { Vec::new() };
    outputs.finish(|out, format| write_pairs(out, &pairs, format), || feed.dynamic.certificate(), report)
}

fn first_solve(graph: Graph<Label>, args: &UpdateArgs) -> Result<Dynamic<Label>, Error> {
    let options = args.run.options(&args.workers);
    let dynamic = Dynamic::from_graph(graph, &options);
    summary::clear_progress();
    dynamic
}

/// The graph as the batches so far have left it, and the answers on standard output.
struct AnswerFeed {
    dynamic: Dynamic<Label>,
    /// Whether there is a reason to go on when nobody reads standard output.
    has_files: bool,
    printed: Result<(), Error>,
}

impl AnswerFeed {
    /// Answers every batch, unless Ctrl-C comes first.
    fn follow(&mut self, mut batches: ChangeReader, cancel: &Cancel) -> Result<Exit, Error> {
        let file = batches.name().to_owned();
        // A read from a pipe cannot be interrupted, so it has a thread of its own.
        let (sender, receiver) = sync_channel(1);
        std::thread::Builder::new()
            .spawn(move || batches.try_for_each(|batch| sender.send(batch).ok()))
            .map_err(|error| Error::Failed(format!("cannot start a thread to read {file}: {error}")))?;
        loop {
            let received = receiver.recv_timeout(INTERRUPT_POLL);
            // The same Ctrl-C may have ended the writer of the changes in the middle of this batch.
            if cancel.is_cancelled() {
                return Ok(Exit::Stopped);
            }
            let batch = match received {
                Ok(batch) => batch?,
                Err(RecvTimeoutError::Timeout) => continue,
                Err(RecvTimeoutError::Disconnected) => return Ok(Exit::Done),
            };
            let line = batch.line;
            self.answer(batch).map_err(|error| error.with_file(&file).with_line(line))?;
        }
    }

    fn answer(&mut self, batch: ChangeBatch) -> Result<(), Error> {
        for change in batch.changes {
            let [u, v] = change.ends;
            match change.weight {
                Some(weight) => self.dynamic.insert(u, v, weight)?,
                None => self.dynamic.remove(&u, &v),
            }
        }
        let changes = self.dynamic.commit()?;
        self.print(&changes.removed, &changes.added)
    }

    fn print(&mut self, removed: &[LabelledPair], added: &[LabelledPair]) -> Result<(), Error> {
        let lines = |out: &mut dyn Write| -> io::Result<()> {
            for (sign, pairs) in [('-', removed), ('+', added)] {
                for (u, v, weight) in pairs {
                    writeln!(out, "{sign}\t{}\t{}\t{}", escaped(u), escaped(v), Weight(*weight))?;
                }
            }
            writeln!(out, "=\t{}\t{}", Weight(self.dynamic.weight()), Weight(self.dynamic.upper_bound()))
        };
        if self.printed.is_ok() {
            self.printed = write_direct(&OutputFile::stdout(), lines);
        }
        match &self.printed {
            Err(Error::ClosedPipe) if self.has_files => Ok(()),
            printed => printed.clone(),
        }
    }
}
