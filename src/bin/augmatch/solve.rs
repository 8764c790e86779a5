//! `augmatch solve`: reads a graph, alone or with other processes, and writes a proven matching.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use augmatch::{Cluster, Error, Graph, Label, Options, Solution};

use crate::engine::EngineArgs;
use crate::exit::Exit;
use crate::flags::{RunArgs, WorkerArgs, seconds};
use crate::hosts::HostArgs;
use crate::input::InputArgs;
use crate::interrupt::cancel_on_interrupt;
use crate::outputs::Outputs;
use crate::summary;

/// Find a matching, proven within epsilon of the heaviest
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  augmatch solve graph.csv -o pairs.tsv
  augmatch solve matrix.mtx --bipartite --weights abs --epsilon 0 --certificate proof.txt
  augmatch solve parts/ --hostfile hosts.txt -p 0 -w 8")]
pub struct SolveArgs {
    /// A file, a folder of part files, or - for standard input; several make one graph
    #[arg(required = true)]
    graph: Vec<PathBuf>,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    workers: WorkerArgs,
    /// Stop when the rounds stall, and only report the gap
    #[arg(long)]
    rounds_only: bool,
    /// Stop after so many rounds, with the best matching so far
    #[arg(long, value_name = "R", value_parser = clap::value_parser!(u32).range(1..))]
    max_rounds: Option<u32>,
    /// Stop so long after the start, with the best matching so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    engine: EngineArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    hosts: HostArgs,
}

pub fn run(args: SolveArgs) -> Result<Exit, Error> {
    let started = Instant::now();
    let options = args.options(started)?;
    let read = args.input.options();
    let inputs: Vec<_> = args.graph.iter().chain(args.hosts.files()).cloned().collect();
    let Some(plan) = args.hosts.plan(args.run.quiet)? else {
        let outputs = Outputs::new(&args.run, &inputs)?;
        let graph = Graph::read(&args.graph, &read, options.worker_count())?;
        return write(&options.solve_graph(graph)?, &outputs, started);
    };
    // Every process takes part, and the first alone writes.
    let cluster = Cluster::join(&plan, &args.graph, &read, &options)?;
    if cluster.index() > 0 {
        return Ok(Exit::after_run(cluster.solve().stopped));
    }
    let outputs = Outputs::new(&args.run, &inputs).unwrap_or_else(|error| cluster.fail(&error));
    write(&cluster.solve(), &outputs, started)
}

impl SolveArgs {
    fn options(&self, started: Instant) -> Result<Options, Error> {
        let mut options = self.run.options(&self.workers).engine(self.engine.engine()?).rounds_only(self.rounds_only);
        if let Some(rounds) = self.max_rounds {
            options = options.max_rounds(rounds as usize);
        }
        if let Some(limit) = self.time_limit {
            options = options.deadline(started + limit);
        }
        options.check()?;
        Ok(options.cancel(cancel_on_interrupt()?))
    }
}

fn write(solution: &Solution<Label>, outputs: &Outputs, started: Instant) -> Result<Exit, Error> {
    let mut report = solution.report().clone();
    // Meeting the other processes counts as reading too.
    report.seconds.read = started.elapsed().as_secs_f64() - report.seconds.solve;
    summary::clear_progress();
    outputs.write_certificate(|| solution.certificate())?;
    let written = outputs.matching.write(|out| solution.write_pairs(out, outputs.matching.pair_format()));
    report.seconds.total = started.elapsed().as_secs_f64();
    outputs.finish(written, &report)?;
    Ok(Exit::after_run(solution.stopped))
}
