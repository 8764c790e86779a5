//! `augmatch solve`: reads a graph, alone or with other processes, and writes a proven matching.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use augmatch::io::Input;
use augmatch::{Cluster, Error, Graph, Label, Options, Solution};

use crate::engine::EngineArgs;
use crate::exit::Exit;
use crate::flags::{RunArgs, WorkerArgs, seconds};
use crate::hosts::{HostArgs, Place};
use crate::input::InputArgs;
use crate::interrupt::{self, STOPPING};
use crate::launched;
use crate::objective::ObjectiveArgs;
use crate::outputs::Outputs;
use crate::system;

/// Find a matching, proven within epsilon of the best
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  augmatch solve graph.csv -o pairs.tsv
  augmatch solve costs.csv --bipartite --minimize --perfect
  augmatch solve towns.csv --points x,y --id name
  augmatch solve matrix.mtx --bipartite --weights abs --epsilon 0 --certificate proof.txt
  augmatch solve parts/ --hostfile hosts.txt -w 8")]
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
    objective: ObjectiveArgs,
    #[command(flatten)]
    engine: EngineArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    hosts: HostArgs,
}

pub fn run(args: SolveArgs) -> Result<Exit, Error> {
    let started = Instant::now();
    let switch = Arc::<AtomicBool>::default();
    let options = args.options(started)?.cancel(switch.clone().into());
    let mut read = args.input.options();
    read.objective = args.objective.objective();
    read.capacities.clone_from(&args.objective.capacities);
    let inputs: Vec<_> = args.graph.iter().chain(&read.capacities).chain(args.hosts.files()).cloned().collect();
    let place = args.hosts.place(args.run.quiet)?;
    // A signal cannot cut a file short, so its read can go on to a matching. A pipe's must end with the process.
    let is_stream = Input::from(&args.graph).is_stream();
    if !is_stream {
        interrupt::watch(&switch, STOPPING)?;
    }
    let plan = match place {
        Place::Alone => None,
        Place::Member(plan) => Some(plan),
        Place::Launcher(_) if is_stream => {
            return Err(Error::Options("several processes cannot share a pipe; save it to a file".into()));
        }
        Place::Launcher(launcher) => launcher.run(&switch),
    };
    launched::pass_stop_to(&switch);
    let Some(plan) = plan else {
        let outputs = Outputs::new(&args.run, &inputs)?;
        let graph = Graph::read(&args.graph, &read, options.worker_count())?;
        if is_stream {
            interrupt::watch(&switch, STOPPING)?;
        }
        return write(&options.solve_graph(graph)?, &outputs, started);
    };
    // Every process takes part, and the first alone writes.
    system::return_freed_memory();
    let cluster = Cluster::join(&plan, &args.graph, &read, &options)?;
    let open = || Outputs::new(&args.run, &inputs).unwrap_or_else(|error| cluster.fail(&error));
    let outputs = (cluster.index() == 0).then(open);
    let outcome = cluster.solve();
    match outcome.solution.zip(outputs) {
        Some((solution, outputs)) => write(&solution, &outputs, started),
        None => Ok(Exit::after_run(outcome.stopped)),
    }
}

impl SolveArgs {
    fn options(&self, started: Instant) -> Result<Options, Error> {
        let mut options = self.run.options(&self.workers).rounds_only(self.rounds_only);
        options = options.objective(self.objective.named()).perfect(self.objective.perfect);
        if let Some([first, second]) = self.objective.capacity {
            options = options.capacity(first, second);
        }
        if let Some(engine) = self.engine.engine()? {
            options = options.engine(engine);
        }
        if let Some(rounds) = self.max_rounds {
            options = options.max_rounds(rounds as usize);
        }
        if let Some(limit) = self.time_limit {
            options = options.deadline(started + limit);
        }
        options.check()?;
        Ok(options)
    }
}

fn write(solution: &Solution<Label>, outputs: &Outputs, started: Instant) -> Result<Exit, Error> {
    let mut report = solution.report().clone();
    report.seconds.total = started.elapsed().as_secs_f64();
    // Meeting the other processes counts as reading too.
    report.seconds.read = report.seconds.total - report.seconds.solve;
    outputs.finish(|out, format| solution.write_pairs(out, format), || solution.certificate(), report)
}
