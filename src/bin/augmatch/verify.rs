//! `augmatch verify`.

use std::path::{Path, PathBuf};

use augmatch::Error;
use augmatch::internal::io::OutputFile;
use augmatch::internal::report::Report;
use augmatch::internal::verify::{Claim, Failure, verify};

use crate::input::InputArgs;
use crate::run::{WorkerArgs, epsilon};
use crate::{Exit, summary};

/// Check a matching, from this or any other tool, and say how good it is
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  augmatch verify graph.csv pairs.tsv --certificate proof.txt --epsilon 0.01
  augmatch verify graph.csv pairs-from-elsewhere.txt")]
pub struct Args {
    /// The graph: files, a folder of part files, or - for standard input
    #[arg(required = true, value_name = "GRAPH")]
    graph: Vec<PathBuf>,
    /// The matching: a pair a line, with or without its weight
    matching: PathBuf,
    /// The proof that solve or update wrote; without one, the solver is run for a bound
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Exit 1 unless the weight is proven this close to the best possible: 0.01 is 1 %
    #[arg(long, value_name = "E", value_parser = epsilon, allow_negative_numbers = true)]
    epsilon: Option<f64>,
    #[command(flatten)]
    workers: WorkerArgs,
    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: Args) -> Result<Exit, Error> {
    let files = args.graph.iter().chain([&args.matching]).chain(&args.certificate);
    if files.filter(|&path| path == Path::new("-")).count() > 1 {
        return Err(Error::Options("only one of the files can be standard input (-)".into()));
    }
    let claim = Claim {
        graph: &args.graph,
        options: &args.input.options(),
        matching: &args.matching,
        certificate: args.certificate.as_deref(),
        epsilon: args.epsilon,
        workers: args.workers.count(),
    };
    let refute = |cause: String| {
        summary::say(&format!("augmatch: {cause}"));
        Ok(Exit::Refuted)
    };
    let finding = match verify(&claim) {
        Ok(finding) => finding,
        Err(Failure::Refuted(error)) => return refute(error.to_string()),
        Err(Failure::Unchecked(error)) => return Err(error),
    };
    let verdict = Report::new(0, 0, finding.pairs, finding.weight, finding.upper_bound).verdict();
    if let (false, Some(epsilon)) = (finding.proven, args.epsilon) {
        return refute(format!("the matching is valid, but not proven within {epsilon} of the optimum: {verdict}"));
    }
    OutputFile::stdout().write(|out| writeln!(out, "valid: {verdict}")).map(|()| Exit::Done)
}
