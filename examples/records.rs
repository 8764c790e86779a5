//! Links two lists of place names one to one, by how many letter pairs they share.
//!
//!     cargo run --release --example records -- -w 8

mod common;

use std::collections::HashSet;

use augmatch::Options;

const REGISTER: [&str; 5] = ["Newcastle upon Tyne", "Newcastle-under-Lyme", "Kingston upon Hull", "Newport", "York"];
const TYPED: [&str; 5] = ["newcastle", "newcastle u. lyme", "hull (kingston)", "new port", "bath"];

/// The Jaccard similarity of two names' pairs of letters.
fn similarity(a: &str, b: &str) -> f64 {
    let [a, b] = [a, b].map(|name| {
        let letters: Vec<char> = name.to_lowercase().chars().filter(|c| c.is_alphabetic()).collect();
        letters.windows(2).map(|pair| (pair[0], pair[1])).collect::<HashSet<_>>()
    });
    a.intersection(&b).count() as f64 / a.union(&b).count() as f64
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let candidates =
        TYPED.iter().flat_map(|typed| REGISTER.iter().map(move |name| (typed, name, similarity(typed, name))));
    let solution = common::with_workers(Options::new().epsilon(0.0))?.solve_bipartite(candidates)?;
    for (typed, name, similarity) in solution.pairs {
        println!("{typed} is {name} ({similarity:.2})");
    }
    Ok(())
}
