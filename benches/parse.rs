//! Prints the seconds that one thread takes to parse a graph and do nothing with it.
//!
//!     cargo bench --bench parse -- GRAPH

use std::hint::black_box;
use std::path::PathBuf;
use std::time::Instant;

use augmatch::Error;
use augmatch::internal::formats::{ReadOptions, Scan};

fn main() -> Result<(), Error> {
    // Cargo passes `--bench`, and a bare `cargo bench` names no file.
    let graph: Vec<_> = std::env::args_os().skip(1).filter(|word| word != "--bench").map(PathBuf::from).collect();
    if !graph.is_empty() {
        let started = Instant::now();
        Scan::open(&graph, &ReadOptions::default())?.run(|u, v, weight, _| {
            black_box((u, v, weight));
            Ok(())
        })?;
        println!("{}", started.elapsed().as_secs_f64());
    }
    Ok(())
}
