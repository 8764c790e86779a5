//! `augmatch generate`: writes a random graph of one of the test families.

use std::path::PathBuf;

use augmatch::Error;
use augmatch::generate::{Family, Recipe};
use augmatch::io::OutputFile;

use crate::Exit;

/// Write a random graph, for tests and benchmarks
#[derive(clap::Args)]
#[command(after_help = "Example:\n  augmatch generate geometric --vertices 100000 --edges 800000 -o graph.txt")]
pub struct GenerateArgs {
    /// The kind of graph; weights run from 1 to 1,000,000 unless it says otherwise
    family: Family,
    /// How many vertices; their ids run from 1
    #[arg(long, value_name = "N")]
    vertices: usize,
    /// How many edges: approximate for cliques and nearest neighbours, and an upper limit for mesh and grid
    /// [default: 8 a vertex; 5.5 if planted, 9.6 for two-clouds]
    #[arg(long, value_name = "M")]
    edges: Option<u64>,
    /// The same seed gives the same graph
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Write the same edges in random order
    #[arg(long)]
    shuffle: bool,
    /// Write here and not to standard output; Matrix Market if it ends in .mtx, CSV if in .csv
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(args: GenerateArgs) -> Result<Exit, Error> {
    let output = OutputFile::or_stdout(args.output.as_deref())?;
    let usual_edges = args.family.usual_edges(args.vertices);
    let mut recipe = Recipe::new(args.family, args.vertices, args.edges.unwrap_or(usual_edges), args.seed);
    recipe.shuffle = args.shuffle;
    recipe.write(&output)?;
    Ok(Exit::Done)
}
