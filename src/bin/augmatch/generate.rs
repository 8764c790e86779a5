//! `augmatch generate`: writes a random graph of one of the test families.

use std::io::{self, Write};
use std::path::PathBuf;

use augmatch::Error;
use augmatch::internal::generate::{Family, Recipe};
use augmatch::internal::graph::Edge;
use augmatch::internal::io::{OutputFile, Weight};

use crate::Exit;

/// The density of a graph whose edges were not given.
const EDGES_PER_VERTEX: u64 = 8;
/// Lines are gathered into writes of about this many bytes.
const WRITE_BYTES: usize = 1 << 16;

/// Write a random graph, for tests and benchmarks
#[derive(clap::Args)]
#[command(after_help = "Example:\n  augmatch generate geometric --vertices 100000 --edges 800000 -o graph.txt")]
pub struct Args {
    /// The kind of graph; weights run from 1 to 1,000,000 unless it says otherwise
    family: Family,
    /// How many vertices; their ids run from 1
    #[arg(long, value_name = "N")]
    vertices: usize,
    /// How many edges: approximate for the geometric families, and an upper limit for mesh [default: 8 a vertex]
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

pub fn run(args: Args) -> Result<Exit, Error> {
    let output = OutputFile::or_stdout(args.output.as_deref())?;
    let vertices = args.vertices;
    let edges = args
        .edges
        .unwrap_or_else(|| args.family.capacity(vertices).min(EDGES_PER_VERTEX.saturating_mul(vertices as u64)));
    let recipe = Recipe { family: args.family, vertices, edges, seed: args.seed, shuffle: args.shuffle };
    let edges = recipe.edges()?;
    if output.has_extension("mtx") {
        let entries = recipe.edges()?.count();
        output.write(|out| {
            writeln!(out, "%%MatrixMarket matrix coordinate real symmetric\n{vertices} {vertices} {entries}")?;
            write_edges(out, edges.map(|e| Edge::new(e.u.max(e.v), e.u.min(e.v), e.weight)), b' ')
        })?;
    } else if output.has_extension("csv") {
        output.write(|out| writeln!(out, "source,target,weight").and_then(|()| write_edges(out, edges, b',')))?;
    } else {
        output.write(|out| write_edges(out, edges, b' '))?;
    }
    Ok(Exit::Done)
}

fn write_edges(out: &mut dyn Write, edges: impl Iterator<Item = Edge>, separator: u8) -> io::Result<()> {
    let (mut lines, mut digits) = (Vec::new(), itoa::Buffer::new());
    for edge in edges {
        for vertex in [edge.u, edge.v] {
            lines.extend_from_slice(digits.format(vertex + 1).as_bytes());
            lines.push(separator);
        }
        Weight(edge.weight).append_to(&mut lines);
        lines.push(b'\n');
        if lines.len() >= WRITE_BYTES {
            out.write_all(&lines)?;
            lines.clear();
        }
    }
    out.write_all(&lines)
}
