//! Any bytes can be read as a matching without a panic, and any ids read back from both forms of the output.

#![no_main]

use std::collections::BTreeSet;
use std::io::Cursor;

use augmatch::io::{Input, PairFormat, write_pairs};
use augmatch::verify::{Claim, Verdict};
use augmatch::{Error, Graph, Label};

/// Checks `matching` against the graph that has just these `edges`, each of which weighs under 1.
fn check(matching: Vec<u8>, edges: &[(Label, Label, f64)]) -> Result<Verdict, Error> {
    // With a certificate, no time goes into the solver.
    let mut certificate = "augmatch-certificate\t1\nunit\t0\n".to_owned();
    for (u, ..) in edges {
        certificate += &format!("vertex\t{}\t1\t0\n", augmatch::io::escaped(u));
    }
    Claim::from_input(Input::from_reader("pairs", Cursor::new(matching)))
        .certificate_from(Input::from_reader("proof", Cursor::new(certificate + "end\n")))
        .check_graph(&Graph::from_edges(edges.to_vec())?)
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Ok(Verdict::Valid(finding)) = check(data.to_vec(), &[("a".into(), "b".into(), 0.5)]) {
        assert!(finding.pairs <= 1 && finding.weight <= 0.5, "{finding:?}");
    }

    let text = String::from_utf8_lossy(data);
    let ids: BTreeSet<Label> = text.split('|').filter(|id| !id.is_empty()).map(Label::from).collect();
    let ids = Vec::from_iter(ids);
    let pairs: Vec<_> = ids.chunks_exact(2).map(|ends| (ends[0].clone(), ends[1].clone(), 0.1)).collect();
    for format in [PairFormat::Tsv, PairFormat::Csv] {
        let mut written = Vec::new();
        write_pairs(&mut written, &pairs, format).unwrap();
        let verdict = check(written, &pairs);
        let is_whole = matches!(verdict, Ok(Verdict::Valid(finding)) if finding.pairs == pairs.len() as u64);
        assert!(is_whole, "{format:?}: {verdict:?}");
    }
});
