//! Prints the seconds that one thread takes to parse a graph and do nothing with it.
//!
//!     cargo bench --bench parse -- GRAPH

use std::hint::black_box;
use std::path::PathBuf;
use std::time::Instant;

use augmatch::io::{ReadOptions, Scan};
use augmatch::{Error, Label};

fn main() -> Result<(), Error> {
    // Cargo passes `--bench`, and a bare `cargo bench` names no file.
    let graph: Vec<_> = std::env::args_os().skip(1).filter(|word| word != "--bench").map(PathBuf::from).collect();
    if !graph.is_empty() {
        let options = ReadOptions::default();
        let scan = Scan::open(&graph, &options)?;
        // The clock of a pass also starts once the file is open and its format is known.
        let (started, mut sum) = (Instant::now(), 0_u64);
        let number = |id: Label| id.as_number().unwrap_or(0);
        scan.for_each(|u, v, weight| {
            sum ^= number(u) ^ number(v) ^ weight.to_bits();
            Ok(())
        })?;
        black_box(sum);
        println!("{}", started.elapsed().as_secs_f64());
    }
    Ok(())
}
