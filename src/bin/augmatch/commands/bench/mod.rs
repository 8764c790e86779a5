//! `augmatch bench`: times `solve` on files and generated graphs. Each run is a process of its own, so that its peak
//! memory and whole time are those that a user would see.

mod row;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use augmatch::generate::{Family, Recipe};
use augmatch::io::OutputFile;
use augmatch::{Cancel, Error, ErrorKind, Options, Report};

use crate::exit::Exit;
use crate::flags::{epsilon, workers};
use crate::interrupt::cancel_on_interrupt;
use crate::objective::ObjectiveArgs;
use crate::outputs::check_apart;
use row::BenchRow;

/// Measure rounds, traffic, time and memory
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  augmatch bench --family random,mesh --vertices 20000,200000 --epsilon 0.01,0 -w 1,2
  augmatch bench matrix.mtx --json figures.json -- --bipartite --oracle coreset")]
pub struct BenchArgs {
    /// Graph files, each measured on its own
    graph: Vec<PathBuf>,
    /// Families to generate [default: all that suit the objective, unless files are given]
    #[arg(long, value_name = "F,...", value_delimiter = ',')]
    family: Vec<Family>,
    /// The sizes of generated graphs
    #[arg(long, value_name = "N,...", value_delimiter = ',', default_value = "200000")]
    vertices: Vec<usize>,
    /// Their edges, one count for each size [default: as for generate, but 1.5 a vertex for unit]
    #[arg(long, value_name = "M,...", value_delimiter = ',')]
    edges: Vec<u64>,
    /// The values of epsilon [default: as for solve]
    #[arg(long, value_name = "E,...", value_delimiter = ',', value_parser = epsilon)]
    epsilon: Vec<f64>,
    /// The numbers of workers [default: the cores available]
    #[arg(short, long, visible_alias = "threads", value_name = "N,...", value_delimiter = ',', value_parser = workers)]
    workers: Vec<usize>,
    /// The seed of the generators and the solver
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Runs that are not measured, before those that are
    #[arg(long, value_name = "RUNS", default_value_t = 1)]
    warmup: u32,
    /// Runs that are measured; the times shown are their medians
    #[arg(long, value_name = "RUNS", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    repeats: u32,
    /// Also write the figures here, as JSON
    #[arg(long, visible_alias = "report", value_name = "FILE")]
    json: Option<PathBuf>,
    /// More flags for solve
    #[arg(last = true, value_name = "FLAGS")]
    flags: Vec<OsString>,
    #[command(flatten)]
    objective: ObjectiveArgs,
}

pub fn run(args: BenchArgs) -> Result<Exit, Error> {
    let recipes = args.recipes()?;
    let json = args.json.as_deref().map(OutputFile::new).transpose()?;
    if let Some(json) = &json {
        check_apart(json, std::iter::empty(), &args.graph)?;
    }
    let scratch = tempfile::tempdir().map_err(|error| failed("cannot make a temporary folder", &error))?;
    let cancel = cancel_on_interrupt("stopping after this run")?;

    let mut bench = Bench { args: &args, scratch: scratch.path(), cancel: &cancel, rows: Vec::new() };
    let measured = bench.all(&recipes);
    if let Some(file) = json.filter(|_| !bench.rows.is_empty()) {
        file.write(|out| row::write_json(&bench.rows, out))?;
    }
    if cancel.is_cancelled() { Ok(Exit::Stopped) } else { measured.map(|()| Exit::Done) }
}

impl BenchArgs {
    fn recipes(&self) -> Result<Vec<Recipe>, Error> {
        if !self.edges.is_empty() && self.edges.len() != self.vertices.len() {
            return Err(Error::Options("--edges needs one count for each size in --vertices".into()));
        }
        let mut families = self.family.clone();
        if families.is_empty() && self.graph.is_empty() {
            families.extend(
                Family::ALL.iter().filter(|family| family.has_costs() == self.objective.objective().counts_pairs()),
            );
        }
        let sizes = |&family: &Family| {
            self.vertices.iter().enumerate().map(move |(at, &vertices)| {
                // With many edges of one weight, any maximal matching is nearly perfect, and nothing is measured.
                let usual = if family == Family::Unit { (vertices as u64).saturating_mul(3) / 2 } else { u64::MAX };
                let edges = self.edges.get(at).copied().unwrap_or(usual.min(family.usual_edges(vertices)));
                Recipe::new(family, vertices, edges, self.seed)
            })
        };
        Ok(families.iter().flat_map(sizes).collect())
    }
}

struct Bench<'a> {
    args: &'a BenchArgs,
    scratch: &'a Path,
    cancel: &'a Cancel,
    rows: Vec<BenchRow>,
}

impl Bench<'_> {
    fn all(&mut self, recipes: &[Recipe]) -> Result<(), Error> {
        for graph in &self.args.graph {
            self.graph(&graph.display().to_string(), graph, false)?;
        }
        let file = self.scratch.join("graph.txt");
        for Recipe { family, vertices, edges, seed, .. } in recipes {
            let flags = format!("generate {} --vertices {vertices} --edges {edges} --seed {seed} -o", family.name());
            self.call(|command| command.args(flags.split(' ')).arg(&file))?;
            self.graph(family.name(), &file, family.is_two_sided())?;
        }
        Ok(())
    }

    fn graph(&mut self, name: &str, file: &Path, is_two_sided: bool) -> Result<(), Error> {
        let args = self.args;
        let counts = if args.workers.is_empty() { &[Options::new().worker_count()][..] } else { &args.workers };
        let epsilons =
            if args.epsilon.is_empty() { vec![None] } else { args.epsilon.iter().copied().map(Some).collect() };
        for (&epsilon, &workers) in epsilons.iter().flat_map(|e| counts.iter().map(move |w| (e, w))) {
            for _ in 0..args.warmup {
                self.solve(file, is_two_sided, epsilon, workers)?;
            }
            let runs: Result<Vec<_>, _> =
                (0..args.repeats).map(|_| self.solve(file, is_two_sided, epsilon, workers)).collect();
            let row = BenchRow::new(name, workers, &runs?);
            let printed = OutputFile::stdout().write(|out| row.print(self.rows.is_empty(), out));
            self.rows.push(row);
            printed?;
        }
        Ok(())
    }

    /// One run's report, with the time of its whole process as the total.
    fn solve(&self, graph: &Path, is_two_sided: bool, epsilon: Option<f64>, workers: usize) -> Result<Report, Error> {
        let file = self.scratch.join("report.json");
        let started = Instant::now();
        let flags = format!("solve -q -w {workers} --seed {} --report", self.args.seed);
        self.call(|command| {
            command.args(flags.split(' ')).arg(&file).args(epsilon.map(|epsilon| format!("--epsilon={epsilon}")));
            let says_so = self.args.flags.iter().any(|flag| flag == "--bipartite");
            command.args((is_two_sided && !says_so).then_some("--bipartite"));
            command.args(self.args.objective.flags()).args(&self.args.flags).arg("--").arg(graph)
        })?;
        let total = started.elapsed().as_secs_f64();
        let report = std::fs::read(file).and_then(|text| Ok(serde_json::from_slice(&text)?));
        let mut report: Report = report.map_err(|error| failed("cannot read a run's report", &error))?;
        report.seconds.total = total;
        Ok(report)
    }

    /// Runs this program again, and passes its complaint on.
    fn call(&self, with: impl FnOnce(&mut Command) -> &mut Command) -> Result<(), Error> {
        let run = |program| with(&mut Command::new(program)).stdin(Stdio::null()).stdout(Stdio::null()).output();
        let output = std::env::current_exe().and_then(run).map_err(|error| failed("cannot start a run", &error))?;
        let said = String::from_utf8_lossy(&output.stderr);
        let said = said.trim().trim_start_matches("augmatch: ").to_owned();
        match output.status.code() {
            _ if self.cancel.is_cancelled() => Err(Error::Failed("interrupted".into())),
            Some(code) if code == Exit::Done as i32 || code == Exit::Stopped as i32 => Ok(()),
            Some(code) if code == Exit::BadInput as i32 => Err(Error::Options(said)),
            Some(code) if code == Exit::NoPerfectMatching as i32 => Err(Error::new(ErrorKind::NoPerfectMatching, said)),
            _ => Err(Error::Failed(format!("a run ended with {}; {said}", output.status))),
        }
    }
}

fn failed(what: &str, cause: &dyn std::fmt::Display) -> Error {
    Error::Failed(format!("{what}: {cause}"))
}
