//! Prints the seconds that one thread takes to parse a graph and do nothing with it.
//!
//!     cargo bench --bench parse -- GRAPH

use std::hint::black_box;
use std::path::PathBuf;
use std::time::Instant;

use augmatch::Error;
use augmatch::internal::graph::LabelRef;
use augmatch::internal::io::{ReadOptions, Scan};

fn main() -> Result<(), Error> {
    // Cargo passes `--bench`, and a bare `cargo bench` names no file.
    let graph: Vec<_> = std::env::args_os().skip(1).filter(|word| word != "--bench").map(PathBuf::from).collect();
    if !graph.is_empty() {
        let options = ReadOptions::default();
        let scan = Scan::open(&graph, &options)?;
        // The clock of a pass also starts once the file is open and its format is known.
        let (started, mut sum) = (Instant::now(), 0_u64);
        let number = |id: LabelRef<'_>| if let LabelRef::Number(number) = id { number } else { 0 };
        scan.run(|u, v, weight, _| {
            sum ^= number(u) ^ number(v) ^ weight.to_bits();
            Ok(())
        })?;
        black_box(sum);
        println!("{}", started.elapsed().as_secs_f64());
    }
    Ok(())
}
