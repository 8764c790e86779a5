//! `augmatch stream`: matches a graph whose edges are never all in memory.

use std::path::PathBuf;
use std::time::Instant;

use augmatch::Error;
use augmatch::internal::graph::{Edge, Vertex};
use augmatch::internal::io::{certificate, write_matching};
use augmatch::internal::report::{Report, counted};
use augmatch::internal::stream::{Algorithm, Options, Streamed, stream_files};

use crate::flags::{RunArgs, WorkerArgs};
use crate::input::InputArgs;
use crate::interrupt::cancel_on_interrupt;
use crate::outputs::Outputs;
use crate::{Exit, summary};

/// Match a graph too large for memory, or one that comes through a pipe
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  augmatch generate random --vertices 10000 --edges 500000 | augmatch stream - -o pairs.tsv
  augmatch stream graph.txt.gz --algorithm multi-pass --epsilon 0.01 -o pairs.tsv")]
pub struct Args {
    /// The graph: a file, several part files, a folder of them, or - for standard input
    #[arg(required = true, value_name = "GRAPH")]
    graph: Vec<PathBuf>,
    /// How to match
    #[arg(long, value_enum, default_value_t)]
    algorithm: Algorithm,
    /// About how many edges will come, which improves one-pass results [default: what a header declares]
    #[arg(long, value_name = "M")]
    edges: Option<u64>,
    /// How many edges to store for each vertex
    #[arg(long, value_name = "EDGES_PER_VERTEX", default_value_t = 8)]
    budget: usize,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    workers: WorkerArgs,
    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: Args) -> Result<Exit, Error> {
    let started = Instant::now();
    let outputs = Outputs::new(&args.run, &args.graph)?;
    let streamed = stream(&args)?;
    let Streamed { outcome, ids, numbers, .. } = &streamed;
    let number = |v: Vertex| numbers[v as usize];
    if let Some(file) = &outputs.certificate {
        let name = |v| (ids.get(number(v)), ids.is_column(number(v)));
        file.write(|out| certificate::write_named(&outcome.certificate, &name, out))?;
    }
    let mut pairs: Vec<_> =
        outcome.matching.pairs().map(|pair| Edge::new(number(pair.u), number(pair.v), pair.weight)).collect();
    pairs.sort_unstable_by_key(|pair| pair.u.min(pair.v));
    let written = write_matching(&outputs.matching, ids, pairs);
    outputs.finish(written, &report(&args, &streamed, started))?;
    Ok(if outcome.stopped { Exit::Stopped } else { Exit::Done })
}

fn stream(args: &Args) -> Result<Streamed, Error> {
    let options =
        Options::new().epsilon(args.run.epsilon).seed(args.run.seed).budget(args.budget).workers(args.workers.count());
    let options = args.edges.into_iter().fold(options, Options::edges);
    let (progress, mut cancel) = (summary::progress(args.run.quiet), None);
    let streamed = stream_files(&args.graph, &args.input.options(), args.algorithm, &options, &mut |round| {
        progress(round);
        // Until one pass is over nothing can be proven, so Ctrl-C just ends the process.
        if cancel.is_none() {
            cancel = Some(cancel_on_interrupt()?);
        }
        Ok(cancel.clone())
    });
    summary::clear_progress();
    streamed
}

fn report(args: &Args, Streamed { outcome, tally, .. }: &Streamed, started: Instant) -> Report {
    let (vertices, pairs) = (outcome.matching.vertices() as u64, outcome.matching.pairs().count() as u64);
    let mut report = Report::new(vertices, outcome.edges, pairs, outcome.weight, outcome.upper_bound);
    let (name, passes) = (args.algorithm.name(), outcome.rounds.len() as u64);
    report.input = args.graph.iter().map(|path| path.display().to_string()).collect();
    report.vertices = vertices.max(tally.declared_vertices.unwrap_or(0));
    report.notes =
        tally.notes().into_iter().map(Into::into).chain(outcome.notes.iter().cloned().map(Into::into)).collect();
    let stored = counted(outcome.edges_stored, "edge", "edges");
    report.notes.push(format!("{name}: {}, at most {stored} stored", counted(passes, "pass", "passes")).into());
    report.stopped = outcome.stopped;
    report.edges_held = vec![outcome.edges_stored];
    report.seconds.read = outcome.rounds.iter().map(|round| round.seconds).sum::<f64>() - outcome.solving;
    report.seconds.solve = outcome.solving;
    report.seconds.total = started.elapsed().as_secs_f64();
    report.set_rounds(outcome.rounds.clone());
    report.epsilon = args.run.epsilon;
    report.proven = outcome.proven;
    report.add("algorithm", name);
    report.add("passes", passes);
    report.add("edges_stored", outcome.edges_stored);
    report.add("branches", &outcome.branches);
    report
}
