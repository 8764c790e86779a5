//! One line of `augmatch bench`: a graph, an ε and a number of workers. `docs/reference/output.md` lists the keys.

use std::io::{self, Write};

use augmatch::report::{Report, Rounding, Seconds, grouped, rounded};
use augmatch::{Objective, Round};
use serde::Serialize;

/// The version of the keys. Adding a key does not change it.
const FORMAT: u32 = 1;

#[derive(Serialize)]
pub struct BenchRow {
    graph: String,
    vertices: u64,
    edges: u64,
    objective: Objective,
    epsilon: f64,
    workers: usize,
    rounds: u64,
    oracle_iterations: u64,
    bytes_sent: u64,
    seconds: Seconds,
    solve_seconds_of_each_run: Vec<f64>,
    edges_per_second: f64,
    peak_memory_bytes: Option<u64>,
    weight: f64,
    upper_bound: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    lower_bound: Option<f64>,
    gap: f64,
    stopped: bool,
}

impl BenchRow {
    /// Sums up one or more `runs`, which differ only in time and memory.
    pub fn new(graph: &str, workers: usize, runs: &[Report]) -> Self {
        let median = |time: fn(&Seconds) -> f64| {
            let mut times: Vec<f64> = runs.iter().map(|run| time(&run.seconds)).collect();
            times.sort_by(f64::total_cmp);
            times[times.len() / 2].midpoint(times[(times.len() - 1) / 2])
        };
        let mut seconds = Seconds::default();
        seconds.read = median(|seconds| seconds.read);
        seconds.solve = median(|seconds| seconds.solve);
        seconds.total = median(|seconds| seconds.total);
        let Report {
            vertices,
            edges,
            objective,
            epsilon,
            weight,
            upper_bound,
            lower_bound,
            gap,
            stopped,
            ref rounds,
            ..
        } = runs[0];
        let total = |cost: fn(&Round) -> u64| rounds.iter().map(cost).sum();
        Self {
            graph: graph.into(),
            vertices,
            edges,
            objective,
            epsilon,
            workers,
            rounds: rounds.len() as u64,
            oracle_iterations: total(|round| round.oracle_iterations),
            bytes_sent: total(|round| round.bytes_sent),
            seconds,
            solve_seconds_of_each_run: runs.iter().map(|run| run.seconds.solve).collect(),
            edges_per_second: edges as f64 / seconds.solve,
            peak_memory_bytes: runs.iter().filter_map(|run| run.peak_memory_bytes).max(),
            weight,
            upper_bound,
            lower_bound,
            gap,
            stopped,
        }
    }

    /// Writes a line of the table. The graph's name comes last, as it may have any length.
    pub fn print(&self, with_heading: bool, out: &mut dyn Write) -> io::Result<()> {
        let megabytes = |bytes: u64| format!("{:.1}", bytes as f64 / 1e6);
        let cells = [
            ("vertices", 10, grouped(self.vertices)),
            ("edges", 11, grouped(self.edges)),
            ("epsilon", 7, self.epsilon.to_string()),
            ("-w", 3, self.workers.to_string()),
            ("rounds", 6, grouped(self.rounds)),
            ("oracle", 6, grouped(self.oracle_iterations)),
            ("MB sent", 8, megabytes(self.bytes_sent)),
            ("solve s", 8, format!("{:.3}", self.seconds.solve)),
            ("total s", 8, format!("{:.3}", self.seconds.total)),
            ("Medges/s", 8, format!("{:.2}", self.edges_per_second / 1e6)),
            ("peak MB", 8, self.peak_memory_bytes.map_or("?".into(), megabytes)),
            (if self.lower_bound.is_some() { "cost" } else { "weight" }, 18, rounded(self.weight, Rounding::Nearest)),
            ("gap %", 7, format!("{:.4}", (self.gap * 1e6).ceil() / 1e4)),
            ("graph", 0, format!("{}{}", self.graph, if self.stopped { " (stopped early)" } else { "" })),
        ];
        if with_heading {
            writeln!(out, "{}", cells.each_ref().map(|(name, width, _)| format!("{name:>width$}")).join("  "))?;
        }
        writeln!(out, "{}", cells.map(|(_, width, text)| format!("{text:>width$}")).join("  "))
    }
}

pub fn write_json(rows: &[BenchRow], out: &mut dyn Write) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, &serde_json::json!({ "format": FORMAT, "rows": rows }))?;
    writeln!(out)
}
