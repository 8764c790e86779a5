//! What every command that finds a matching shares: flags, the files that it writes, and Ctrl-C.

use std::path::{Path, PathBuf};
use std::time::Duration;

use augmatch::internal::io::{OutputFile, is_closed_pipe};
use augmatch::internal::report::Report;
use augmatch::internal::runtime::{Cancel, MAX_WORKERS, WorkerPool};
use augmatch::{Certificate, Error};

use crate::{summary, wording};

/// The shell's code for a command ended by Ctrl-C.
const INTERRUPTED: i32 = 130;

#[derive(Clone, Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub struct RunArgs {
    /// Write the matching here; CSV if the name ends in .csv
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// How far from the best possible the weight may be: 0.01 is 1 %, and 0 asks for the optimum
    #[arg(long, value_name = "E", default_value_t = 0.01, value_parser = epsilon, allow_negative_numbers = true)]
    pub epsilon: f64,
    /// The same graph, options and seed give the same output
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
    /// Write the proof of the bound here, for `augmatch verify`
    #[arg(long, value_name = "FILE")]
    pub certificate: Option<PathBuf>,
    /// Write a report here: JSON, or a page if the name ends in .html
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Print no progress and no summary
    #[arg(short, long)]
    pub quiet: bool,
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
        self.workers.unwrap_or_else(WorkerPool::cores)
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
    let count = text.parse().ok().filter(|count| (1..=MAX_WORKERS).contains(count));
    count.ok_or_else(|| format!("give a number from 1 to {MAX_WORKERS}"))
}

/// The files of a run, found writable before the work starts.
pub struct Outputs {
    /// `-o`, or standard output.
    pub matching: OutputFile,
    pub certificate: Option<OutputFile>,
    report: Option<OutputFile>,
    quiet: bool,
}

impl Outputs {
    /// Refuses a file that would replace one of `inputs`, or another of the outputs.
    pub fn new(args: &RunArgs, inputs: &[PathBuf]) -> Result<Self, Error> {
        let mut taken: Vec<&Path> = inputs.iter().map(PathBuf::as_path).collect();
        let mut files = Vec::new();
        for path in [&args.output, &args.certificate, &args.report].map(Option::as_deref) {
            let file = path.map(OutputFile::new).transpose()?;
            if let Some(other) = taken.iter().find(|other| file.as_ref().is_some_and(|file| file.replaces(other))) {
                let name = other.display();
                return Err(Error::Options(format!(
                    "{name} is named twice, and would be overwritten; choose another name"
                )));
            }
            if let Some(folder) = inputs.iter().find(|input| file.as_ref().is_some_and(|file| file.joins(input))) {
                let name = folder.display();
                return Err(Error::Options(format!(
                    "an output inside {name} would become part of the graph; write it elsewhere"
                )));
            }
            taken.extend(path);
            files.push(file);
        }
        let (report, certificate) = (files.pop().flatten(), files.pop().flatten());
        let matching = files.pop().flatten().unwrap_or_else(OutputFile::stdout);
        if [&matching].into_iter().chain(&certificate).chain(&report).filter(|file| file.is_stdout()).count() > 1 {
            return Err(Error::Options(
                "standard output can take one output only; give the others files, as with -o".into(),
            ));
        }
        Ok(Self { matching, certificate, report, quiet: args.quiet })
    }

    /// Writes the certificate that `make` gives, if one was asked for.
    pub fn write_certificate(&self, make: impl FnOnce() -> Certificate) -> Result<(), Error> {
        self.certificate.as_ref().map_or(Ok(()), |file| file.write(|out| make().write(out)))
    }

    /// Writes the report, if one was asked for, and prints the summary. `written` is how writing the matching went:
    /// a closed pipe costs the summary, but none of the files.
    pub fn finish(&self, written: Result<(), Error>, report: &Report) -> Result<(), Error> {
        if written.as_ref().is_err_and(|error| !is_closed_pipe(error)) {
            return written;
        }
        let mut report = report.clone();
        report.reword(&wording::flag);
        if let Some(file) = &self.report {
            let is_page = file.has_extension("html") || file.has_extension("htm");
            file.write(|out| if is_page { report.write_html(out) } else { report.write_json(out) })?;
        }
        written?;
        if !self.quiet {
            summary::print(&report);
        }
        Ok(())
    }
}

/// A switch that the first Ctrl-C (or SIGTERM, or SIGHUP) throws. The second ends the process at once.
pub fn cancel_on_interrupt() -> Result<Cancel, Error> {
    let cancel = Cancel::new();
    let switch = cancel.clone();
    let handler = move || {
        if switch.is_cancelled() {
            std::process::exit(INTERRUPTED);
        }
        switch.cancel();
        summary::say("stopping with the best matching so far; press Ctrl-C again to quit without it");
    };
    ctrlc::set_handler(handler).map_err(|error| Error::Failed(format!("cannot watch for Ctrl-C: {error}")))?;
    Ok(cancel)
}
