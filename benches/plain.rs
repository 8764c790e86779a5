//! Writes a graph as `solve` reads it, in the form that the peers read: each edge once, as `u v weight` from 1.
//!
//!     cargo bench --bench plain -- GRAPH PLAIN [--bipartite] [--weights abs]

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::PathBuf;

use augmatch::internal::graph::{Edge, keep_heaviest};
use augmatch::internal::io::{ReadOptions, Share, Weights, read};
use clap::Parser;

#[derive(Parser)]
struct Args {
    #[arg(num_args = 2, value_names = ["GRAPH", "PLAIN"])]
    files: Vec<PathBuf>,
    #[arg(long)]
    bipartite: bool,
    #[arg(long, value_enum, default_value_t)]
    weights: Weights,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (args, mut options) = (Args::parse(), ReadOptions::default());
    // A bare `cargo bench` names no files.
    let Some((plain, graph)) = args.files.split_last() else { return Ok(()) };
    (options.bipartite, options.weights) = (args.bipartite, args.weights);
    let mut edges = read(graph, &options, Share::WHOLE, 1)?.blocks.concat();
    keep_heaviest(&mut edges);
    let mut out = BufWriter::new(File::create(plain)?);
    edges.iter().try_for_each(|Edge { u, v, weight }| writeln!(out, "{} {} {weight}", u + 1, v + 1))?;
    Ok(out.flush()?)
}
