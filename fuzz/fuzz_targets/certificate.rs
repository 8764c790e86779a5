//! No bytes, read as a certificate, prove a bound below the optimum.

#![no_main]

use augmatch::internal::io::ReadOptions;
use augmatch::internal::verify::{Claim, verify};

/// A triangle inside a five-cycle, and an edge apart.
const GRAPH: &str = "a b 8\nb c 8\nc a 8\nc d 6\nd e 6\ne a 6\nx y 5\n";
const OPTIMUM: f64 = 19.0;
/// It weighs 14.
const MATCHING: &str = "a\tb\t8\nd\te\t6\n";

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    let [graph, matching, certificate] = [("graph", GRAPH.as_bytes()), ("pairs", MATCHING.as_bytes()), ("proof", data)]
        .map(|(name, content)| {
            let path = folder.path().join(name);
            std::fs::write(&path, content).unwrap();
            path
        });
    let claim = Claim {
        graph: &[graph],
        options: &ReadOptions::default(),
        matching: &matching,
        certificate: Some(&certificate),
        epsilon: Some(0.26),
        workers: 1,
    };
    if let Ok(finding) = verify(&claim) {
        assert!(finding.upper_bound >= OPTIMUM && !finding.proven, "{finding:?}");
    }
});
