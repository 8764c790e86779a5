//! No bytes, read as a certificate, prove a bound below the optimum.

#![no_main]

use std::io::Cursor;

use augmatch::io::{Input, ReadOptions};
use augmatch::verify::{Claim, Verdict};

/// A triangle inside a five-cycle, and an edge apart.
const GRAPH: &str = "a b 8\nb c 8\nc a 8\nc d 6\nd e 6\ne a 6\nx y 5\n";
const OPTIMUM: f64 = 19.0;
/// It weighs 14, which is over 26 % short of the optimum.
const MATCHING: [(&str, &str, f64); 2] = [("a", "b", 8.0), ("d", "e", 6.0)];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let certificate = Input::from_reader("proof", Cursor::new(data.to_vec()));
    let claim = Claim::from_pairs(&MATCHING).certificate_from(certificate).epsilon(0.26);
    let graph = Input::from_reader("graph", GRAPH.as_bytes());
    if let Ok(Verdict::Valid(finding)) = claim.check(graph, &ReadOptions::default()) {
        assert!(finding.upper_bound >= OPTIMUM && !finding.proven, "{finding:?}");
    }
});
