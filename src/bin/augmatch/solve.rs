//! `augmatch solve`: reads a graph, alone or with other processes, and writes a proven matching.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use augmatch::Error;
use augmatch::internal::cluster::{Peers, Plan};
use augmatch::internal::graph::{Edge, Labels};
use augmatch::internal::io::{self, Loaded, ReadOptions, Share, Tally, certificate, write_matching};
use augmatch::internal::matching::Matching;
use augmatch::internal::oracle::OracleKind;
use augmatch::internal::paper;
use augmatch::internal::report::Report;
use augmatch::internal::runtime::{Stop, WorkerPool};
use augmatch::internal::solve::{self, Outcome, Settings};

use crate::engine::{Engine, EngineArgs};
use crate::hosts::HostArgs;
use crate::input::InputArgs;
use crate::run::{Outputs, RunArgs, WorkerArgs, cancel_on_interrupt, seconds};
use crate::{Exit, summary};

/// Find a matching, proven within epsilon of the heaviest
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  augmatch solve graph.csv -o pairs.tsv
  augmatch solve matrix.mtx --bipartite --weights abs --epsilon 0 --certificate proof.txt
  augmatch solve parts/ --hostfile hosts.txt -p 0 -w 8")]
pub struct Args {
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

pub fn run(args: Args) -> Result<Exit, Error> {
    let started = Instant::now();
    let (options, engine) = (args.input.options(), args.engine.engine()?);
    let settings = Settings {
        epsilon: args.run.epsilon,
        seed: args.run.seed,
        parallel: options.parallel,
        oracle: if let Engine::Priced(oracle) = engine { oracle } else { OracleKind::default() },
        rounds_only: args.rounds_only,
        max_rounds: args.max_rounds.map(|rounds| rounds as usize),
        stop: Stop { cancel: cancel_on_interrupt()?, deadline: args.time_limit.map(|limit| started + limit) },
        observer: summary::progress(args.run.quiet),
    };
    let job = Job { threads: args.workers.count(), args, options, engine, settings, started };
    let exit = match job.args.hosts.plan(job.threads, &job.settings.stop.cancel, job.args.run.quiet)? {
        Some(plan) => job.together(plan),
        None => job.alone(),
    };
    summary::clear_progress();
    exit
}

struct Job {
    args: Args,
    options: ReadOptions,
    engine: Engine,
    settings: Settings,
    threads: usize,
    started: Instant,
}

impl Job {
    fn alone(&self) -> Result<Exit, Error> {
        let outputs = self.outputs()?;
        let Loaded { ids, blocks, tally } = io::read(&self.args.graph, &self.options, Share::WHOLE, self.threads)?;
        let outcome = self.solve(WorkerPool::local(self.threads)?, &ids, blocks)?;
        self.write(&outputs, &ids, &tally, &outcome)
    }

    /// Every process reads its share and takes part, and the first alone writes.
    fn together(&self, plan: Plan) -> Result<Exit, Error> {
        if io::is_repeatable(&self.args.graph) == Ok(false) {
            return Err(Error::Options(
                "several processes cannot share a pipe; save it to a file that all can read".into(),
            ));
        }
        // An unreadable input is left for the read to report, once the others can be told.
        let fingerprint = io::fingerprint(&self.args.graph)
            .map_or_else(|error| format!("none ({error})"), |hash| format!("{hash:016x}"));
        let mut peers = Peers::meet(&Plan { terms: self.terms(fingerprint), ..plan })?;
        let mut take_part = || {
            let outputs = (peers.index == 0).then(|| self.outputs()).transpose()?;
            let Loaded { ids, blocks, tally } = self.read_share(&peers)?;
            Ok((self.solve(peers.pool()?, &ids, blocks)?, outputs, ids, tally))
        };
        let (outcome, outputs, ids, tally) = take_part().unwrap_or_else(|error: Error| peers.fail(&error));
        outputs.map_or_else(|| Ok(exit(&outcome)), |outputs| self.write(&outputs, &ids, &tally, &outcome))
    }

    /// Whatever would change the rounds. Limits on time may differ, since all stop when any one asks to.
    fn terms(&self, fingerprint: String) -> Vec<(String, String)> {
        let settings = &self.settings;
        let terms = [
            ("--epsilon", settings.epsilon.to_string()),
            ("--seed", settings.seed.to_string()),
            ("--rounds-only", settings.rounds_only.to_string()),
            ("--max-rounds", settings.max_rounds.map_or("no limit".into(), |rounds| rounds.to_string())),
        ];
        let terms = self.engine.terms().into_iter().chain(terms).map(|(name, value)| (name.to_owned(), value));
        let read =
            self.options.terms().into_iter().map(|(setting, value)| (crate::wording::flag(setting, None), value));
        terms.chain(read).chain([("the input's fingerprint".into(), fingerprint)]).collect()
    }

    /// This process's edges, with the ids and the tally of the whole input.
    fn read_share(&self, peers: &Peers) -> Result<Loaded, Error> {
        let share = Share { index: peers.index, count: peers.count() };
        let Loaded { ids: own, mut blocks, tally } = io::read(&self.args.graph, &self.options, share, self.threads)?;
        let mut tallies = vec![tally.clone(); share.count];
        peers.share(&tally, |from, theirs| tallies[from] = theirs)?;
        let mut tally = tallies.remove(0);
        tallies.into_iter().for_each(|other| tally.merge(other));
        tally.check()?;

        let mut ids = own.clone();
        peers.share(&own, |_, theirs| ids = Labels::union(&[std::mem::take(&mut ids), theirs]))?;
        let numbers = own.numbering_in(&ids);
        for edge in blocks.iter_mut().flatten() {
            (edge.u, edge.v) = (numbers[edge.u as usize], numbers[edge.v as usize]);
        }
        Ok(Loaded { ids, blocks, tally })
    }

    fn solve(&self, pool: WorkerPool, ids: &Labels, blocks: Vec<Vec<Edge>>) -> Result<Outcome, Error> {
        let start = Matching::new(ids.len());
        match self.engine {
            Engine::Priced(_) => solve::solve_from(pool, start, blocks, &self.settings),
            Engine::Paper(parameters) => paper::solve_from(pool, start, blocks, &self.settings, parameters),
        }
    }

    fn outputs(&self) -> Result<Outputs, Error> {
        let inputs: Vec<_> = self.args.graph.iter().chain(self.args.hosts.files()).cloned().collect();
        Outputs::new(&self.args.run, &inputs)
    }

    fn write(&self, outputs: &Outputs, ids: &Labels, tally: &Tally, outcome: &Outcome) -> Result<Exit, Error> {
        let mut report = Report::of(outcome);
        report.seconds.read = self.started.elapsed().as_secs_f64() - outcome.seconds;
        summary::clear_progress();
        if let Some(file) = &outputs.certificate {
            file.write(|out| certificate::write(&outcome.certificate(), ids, out))?;
        }
        let written = write_matching(&outputs.matching, ids, outcome.matching.pairs());
        report.input = self.args.graph.iter().map(|path| path.display().to_string()).collect();
        report.vertices = report.vertices.max(tally.declared_vertices.unwrap_or(0));
        report.notes = tally.notes().into_iter().map(Into::into).collect();
        report.seconds.total = self.started.elapsed().as_secs_f64();
        outputs.finish(written, &report)?;
        Ok(exit(outcome))
    }
}

fn exit(outcome: &Outcome) -> Exit {
    if outcome.stopped { Exit::Stopped } else { Exit::Done }
}
