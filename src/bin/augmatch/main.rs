//! The `augmatch` command: one file for each of its commands, and here their exit codes.

mod bench;
mod engine;
mod generate;
mod hosts;
mod input;
mod manual;
mod run;
mod solve;
mod stream;
mod summary;
mod update;
mod verify;
mod wording;

use std::io::{self, Write};
use std::process::{self, ExitCode};

use augmatch::ErrorKind;
use augmatch::internal::io::is_closed_pipe;
use clap::{CommandFactory, Parser};

const BAD_INPUT: u8 = 2;
const FAILED: u8 = 4;

/// How a command that gave an answer ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// It did all that was asked.
    Done = 0,
    /// The matching or its proof is wrong.
    Refuted = 1,
    /// A limit or Ctrl-C stopped it, and the best matching so far was written.
    Stopped = 3,
}

/// Maximum weight matching in large graphs, proven within epsilon of the best possible
#[derive(Parser)]
#[command(
    name = "augmatch",
    version,
    max_term_width = 100,
    after_help = "\
Example:
  augmatch solve graph.csv -o pairs.tsv

Exit codes:
  0  done
  1  verify found the matching or its proof wrong
  2  bad flags or input
  3  stopped early; the best matching so far was written
  4  the cluster or the machine failed"
)]
enum Command {
    Solve(solve::Args),
    Verify(verify::Args),
    Stream(stream::Args),
    Update(update::Args),
    Generate(generate::Args),
    Bench(bench::Args),
    Completions(manual::Completions),
    Man(manual::Man),
}

fn main() -> ExitCode {
    std::panic::set_hook(Box::new(|panic| {
        // A worker that died would leave the others waiting, so the whole process ends here.
        complain(&format!("internal error: {}", panic.to_string().replace('\n', " ")));
        process::exit(FAILED.into());
    }));
    let outcome = match Command::parse() {
        Command::Solve(args) => solve::run(args),
        Command::Verify(args) => verify::run(args),
        Command::Stream(args) => stream::run(args),
        Command::Update(args) => update::run(args),
        Command::Generate(args) => generate::run(args),
        Command::Bench(args) => bench::run(args),
        Command::Completions(args) => args.run(Command::command()),
        Command::Man(args) => args.run(Command::command()),
    };
    match outcome {
        Ok(exit) => ExitCode::from(exit as u8),
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            summary::say(&wording::complaint(&error));
            ExitCode::from(if error.kind() == ErrorKind::Failed { FAILED } else { BAD_INPUT })
        }
    }
}

fn complain(message: &str) {
    // If standard error is closed, the exit code is all that is left.
    let _ = writeln!(io::stderr(), "augmatch: {message}");
}
