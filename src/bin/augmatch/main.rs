//! The `augmatch` command. It uses only the public API of the library.

mod commands;
mod engine;
mod exit;
mod flags;
mod hosts;
mod input;
mod interrupt;
mod launch;
mod launched;
mod objective;
mod outputs;
mod summary;
mod system;
mod wording;

use std::io::{self, Write};
use std::process::{self, ExitCode};

use augmatch::Error;
use clap::{CommandFactory, Parser};

use commands::{bench, generate, manual, solve, stream, update, verify};
use exit::Exit;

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
  4  the cluster or the machine failed
  5  --perfect was given, and there is no perfect matching"
)]
enum Command {
    Solve(Box<solve::SolveArgs>),
    Verify(verify::VerifyArgs),
    Stream(stream::StreamArgs),
    Update(update::UpdateArgs),
    Generate(generate::GenerateArgs),
    Bench(bench::BenchArgs),
    Completions(manual::Completions),
    Man(manual::Man),
}

fn main() -> ExitCode {
    std::panic::set_hook(Box::new(|panic| {
        // A worker that died would leave the others waiting, so the whole process ends here.
        let _ = writeln!(io::stderr(), "augmatch: internal error: {}", panic.to_string().replace('\n', " "));
        process::exit(Exit::Failed as i32);
    }));
    let outcome = launched::arguments().and_then(|arguments| run(Command::parse_from(arguments)));
    summary::clear_progress();
    ExitCode::from(outcome.unwrap_or_else(|error| exit::complain(&error)) as u8)
}

fn run(command: Command) -> Result<Exit, Error> {
    match command {
        Command::Solve(args) => solve::run(*args),
        Command::Verify(args) => verify::run(args),
        Command::Stream(args) => stream::run(args),
        Command::Update(args) => update::run(args),
        Command::Generate(args) => generate::run(args),
        Command::Bench(args) => bench::run(args),
        Command::Completions(args) => args.run(Command::command()),
        Command::Man(args) => args.run(Command::command()),
    }
}
