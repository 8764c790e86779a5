//! `augmatch verify`.

use std::path::{Path, PathBuf};

use augmatch::Error;
use augmatch::io::OutputFile;
use augmatch::verify::{Claim, Verdict};

use crate::flags::{WorkerArgs, epsilon};
use crate::input::InputArgs;
use crate::objective::ObjectiveArgs;
use crate::{Exit, summary, wording};

/// Check a matching, from this or any other tool, and say how good it is
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  augmatch verify graph.csv pairs.tsv --certificate proof.txt --epsilon 0.01
  augmatch verify graph.csv pairs-from-elsewhere.txt")]
pub struct VerifyArgs {
    /// The graph: files, a folder of part files, or - for standard input
    #[arg(required = true, value_name = "GRAPH")]
    graph: Vec<PathBuf>,
    /// The matching: a pair a line, with or without its weight
    matching: PathBuf,
    /// The proof that solve or update wrote; without one, the solver is run for a bound
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Exit 1 unless the weight is proven this close to the best possible: 0.01 is 1 %
    /// [default: 0 where the pairs are to be the most]
    #[arg(long, value_name = "E", value_parser = epsilon, allow_negative_numbers = true)]
    epsilon: Option<f64>,
    #[command(flatten)]
    workers: WorkerArgs,
    #[command(flatten)]
    objective: ObjectiveArgs,
    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: VerifyArgs) -> Result<Exit, Error> {
    let files = args.graph.iter().chain([&args.matching]).chain(&args.certificate).chain(&args.objective.capacities);
    if files.filter(|&path| path == Path::new("-")).count() > 1 {
        return Err(Error::Options("only one of the files can be standard input (-)".into()));
    }
    let mut claim = Claim::from_input(&args.matching).workers(args.workers.count());
    claim = claim.objective(args.objective.named()).perfect(args.objective.perfect);
    if let Some(certificate) = &args.certificate {
        claim = claim.certificate_from(certificate);
    }
    if let Some([first, second]) = args.objective.capacity {
        claim = claim.capacity(first, second);
    }
    if let Some(epsilon) = args.epsilon {
        claim = claim.epsilon(epsilon);
    }
    let mut read = args.input.options();
    read.capacities.clone_from(&args.objective.capacities);
    let (verdict, notes) = claim.check_with_notes(&args.graph, &read)?;
    summary::print_doubts(&notes);
    let complaint = match verdict {
        Verdict::Refuted(error) => wording::complaint(&error),
        Verdict::Valid(finding) if !finding.proven => {
            let epsilon = args.epsilon.unwrap_or(0.0);
            format!("augmatch: the matching is valid, but not proven within {epsilon} of the optimum: {finding}")
        }
        Verdict::Valid(finding) => {
            OutputFile::stdout().write(|out| writeln!(out, "valid: {finding}"))?;
            return Ok(Exit::Done);
        }
    };
    summary::say(&complaint);
    Ok(Exit::Refuted)
}
