//! The coreset oracle's exchanges against a graph's density: `cargo bench --bench coreset`.

use augmatch::Error;
use augmatch::internal::graph::hash::mix;
use augmatch::internal::oracle::{Bipartite, Coreset, Link, Source, trial};

/// Nodes on each side.
const NODES: u32 = 5000;

/// A random bipartite graph with nothing matched. If `skewed`, a few right nodes have most of the links.
fn graph(degree: u32, skewed: bool) -> Bipartite {
    let links_of = |left: u32| {
        let draw = |at: u32| (mix(left.into(), at.into()) >> 11) as f64 / (1u64 << 53) as f64;
        let right = |at| (f64::from(NODES) * draw(at).powi(if skewed { 4 } else { 1 })) as u32;
        let rights: std::collections::BTreeSet<u32> = (0..degree).map(right).collect();
        rights.into_iter().map(move |right| Link { left, right, ends: true })
    };
    let sources = (0..NODES).map(|node| Source { node, rank: 0 }).collect();
    Bipartite { shift: 0, links: (0..NODES).flat_map(links_of).collect(), sources, depth: NODES, salt: 1 }
}

fn main() -> Result<(), Error> {
    println!(
        "| links drawn a node | uniform: exchanges | matched | skewed: exchanges | matched |\n|---|---|---|---|---|"
    );
    for degree in [2, 4, 8, 16, 64, 256, 1024] {
        print!("| {degree} |");
        for skewed in [false, true] {
            let (paths, exchanges) = trial(&Coreset, &graph(degree, skewed), NODES as usize, 4)?;
            print!(" {exchanges} | {} |", paths.len());
        }
        println!();
    }
    Ok(())
}
