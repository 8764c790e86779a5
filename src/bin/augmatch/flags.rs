//! The flags that several commands share.

use std::path::PathBuf;
use std::time::Duration;

use augmatch::Options;

use crate::summary;

#[derive(Clone, Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub struct RunArgs {
    /// Write the matching here; CSV if the name ends in .csv
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// How far from the best possible the weight may be: 0.01 is 1 %, and 0 asks for the optimum
    /// [default: 0.01, or 0 where the pairs are to be the most]
    #[arg(long, value_name = "E", value_parser = epsilon, allow_negative_numbers = true)]
    pub epsilon: Option<f64>,
    /// The same graph, options and seed give the same output
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
    /// Write the proof of the bound here, for `augmatch verify`
    #[arg(long, value_name = "FILE")]
    pub certificate: Option<PathBuf>,
    /// Write a report here: JSON, or a page if the name ends in .html
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Print no progress and no summary, but for notes that put the result in doubt
    #[arg(short, long)]
    pub quiet: bool,
}

impl RunArgs {
    pub fn options(&self, workers: &WorkerArgs) -> Options {
        let mut options = Options::new().seed(self.seed).workers(workers.count());
        if let Some(epsilon) = self.epsilon {
            options = options.epsilon(epsilon);
        }
        options.on_progress(summary::progress(self.quiet))
    }
}

#[derive(Clone, Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub struct WorkerArgs {
    /// Threads in this process [default: the cores available]
    #[arg(short, long, visible_alias = "threads", value_name = "N", value_parser = workers)]
    workers: Option<usize>,
}

impl WorkerArgs {
    pub fn count(&self) -> usize {
        self.workers.unwrap_or_else(|| Options::new().worker_count())
    }
}

pub fn epsilon(text: &str) -> Result<f64, String> {
    let value = text.parse().ok().filter(|value| (0.0..1.0).contains(value));
    value.ok_or_else(|| "give a share from 0 to under 1, such as 0.01 for 1 %".into())
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    /// Thirty years: as good as never, and safe to add to a clock.
    const LONGEST: f64 = 1e9;
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds >= 0.0);
    seconds
        .map(|seconds| Duration::from_secs_f64(seconds.min(LONGEST)))
        .ok_or_else(|| "give a number of seconds".into())
}

pub fn workers(text: &str) -> Result<usize, String> {
    let count = text.parse().ok().filter(|count| (1..=Options::MAX_WORKERS).contains(count));
    count.ok_or_else(|| format!("give a number from 1 to {}", Options::MAX_WORKERS))
}
