//! `augmatch stream`: matches a graph whose edges are never all in memory.

use std::path::PathBuf;

use augmatch::streaming::{Algorithm, InputMatcher, Options, Streamed};
use augmatch::{Cancel, Error};

use crate::flags::{RunArgs, WorkerArgs};
use crate::input::InputArgs;
use crate::interrupt::{STOPPING, cancel_on_interrupt};
use crate::objective::RefusedObjectiveArgs;
use crate::outputs::Outputs;
use crate::{Exit, summary};

/// Match a graph too large for memory, or one that comes through a pipe
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  augmatch generate random --vertices 10000 --edges 500000 | augmatch stream - -o pairs.tsv
  augmatch stream graph.txt.gz --algorithm multi-pass --epsilon 0.01 -o pairs.tsv")]
pub struct StreamArgs {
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
    /// No pair is listed twice, so random-order may use every edge that the paper's algorithm does
    #[arg(long)]
    distinct_pairs: bool,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    workers: WorkerArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    objective: RefusedObjectiveArgs,
}

pub fn run(args: StreamArgs) -> Result<Exit, Error> {
    args.objective.refuse("stream")?;
    let outputs = Outputs::new(&args.run, &args.graph)?;
    let streamed = stream(&args)?;
    outputs.finish(
        |out, format| streamed.write_pairs(out, format),
        || streamed.certificate(),
        streamed.report().clone(),
    )
}

fn stream(args: &StreamArgs) -> Result<Streamed, Error> {
    let mut options = Options::new().seed(args.run.seed).budget(args.budget).workers(args.workers.count());
    options = options.distinct_pairs(args.distinct_pairs);
    if let Some(epsilon) = args.run.epsilon {
        options = options.epsilon(epsilon);
    }
    if let Some(edges) = args.edges {
        options = options.edges(edges);
    }
    // Until one pass is over nothing can be proven, so Ctrl-C just ends the process.
    let mut matcher =
        InputMatcher::start(&args.graph, &args.input.options(), args.algorithm, &options, &Cancel::new())?;
    if matcher.wants_pass() {
        let cancel = cancel_on_interrupt(STOPPING)?;
        let progress = summary::progress(args.run.quiet);
        while matcher.wants_pass() {
            if let Some(round) = matcher.rounds().last() {
                progress(round);
            }
            matcher.next_pass(&cancel)?;
        }
    }
    matcher.finish()
}
