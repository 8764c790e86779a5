//! Writes a graph as `solve` reads it, in the form that the peers read: each edge once, as `u v weight` from 1.
//!
//!     cargo bench --bench plain -- GRAPH PLAIN [--bipartite] [--weights abs]

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use augmatch::io::{OutputFile, ReadOptions, Scan, Weights};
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

fn main() -> Result<(), augmatch::Error> {
    let args = Args::parse();
    // A bare `cargo bench` names no files.
    let Some((plain, graph)) = args.files.split_last() else { return Ok(()) };
    let mut options = ReadOptions::default();
    options.bipartite = args.bipartite;
    options.weights = args.weights;

    // A vertex is its side and its id. In that order they are numbered as `solve` numbers them.
    let scan = Scan::open(graph, &options)?;
    let two_sided = scan.is_two_sided();
    let mut heaviest = BTreeMap::new();
    scan.for_each(|u, v, weight| {
        let mut ends = [(false, u), (two_sided, v)];
        ends.sort();
        let known = heaviest.entry(ends).or_insert(weight);
        *known = weight.max(*known);
        Ok(())
    })?;
    let vertices: BTreeSet<_> = heaviest.keys().flatten().collect();
    let numbers: BTreeMap<_, u32> = vertices.into_iter().zip(1..).collect();
    OutputFile::new(plain)?.write(|out| {
        heaviest.iter().try_for_each(|([u, v], weight)| writeln!(out, "{} {} {weight}", numbers[u], numbers[v]))
    })
}
