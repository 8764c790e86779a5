//! Matchings as files.

use std::fs;

use augmatch::io::{OutputFile, PairFormat, write_pairs};
use augmatch::verify::{Claim, Verdict};
use augmatch::{Error, Graph, Label};
use tempfile::TempDir;

#[test]
fn awkward_ids_survive_every_form_of_output() {
    let ids = [
        "=1+1", "'=x", "'a", "-5", "@b", "a\tb", "a\nb", "a\r\nb", " a", "b ", "\"q\"", "a,b", "a;=b", "#h", "%p",
        "a\\tb", "007", "\u{e9}", "weight", "\t=c",
    ];
    let weights = [0.1 + 0.2, 1e300, 5e-324, 3.0, 1.234].into_iter().cycle();
    let forwards: Vec<(Label, Label, f64)> =
        ids.chunks(2).zip(weights).map(|(ends, weight)| (ends[0].into(), ends[1].into(), weight)).collect();
    let backwards = forwards.iter().cloned().map(|(u, v, weight)| (v, u, weight)).collect();
    let graph = Graph::from_edges(forwards.clone()).unwrap();
    let folder = TempDir::new().unwrap();
    for pairs in [forwards, backwards] {
        for name in ["m.tsv", "m.csv"] {
            let path = folder.path().join(name);
            let file = OutputFile::new(&path).unwrap();
            file.write(|out| write_pairs(out, &pairs, file.pair_format())).unwrap();
            let verdict = Claim::from_input(path).check_graph(&graph).unwrap();
            assert!(matches!(verdict, Verdict::Valid(finding) if finding.pairs == 10), "{name}: {verdict:?}");
        }
    }
    assert!(fs::read_to_string(folder.path().join("m.csv")).unwrap().contains("\"'=1+1\""));
}

#[test]
fn all_of_a_graphs_ids_decide_the_style_of_its_csv() {
    let solution = augmatch::solve(
        [("a", "b", 2.0), ("b", "Zo\u{eb};", 1.0)].map(|(u, v, weight)| (Label::from(u), Label::from(v), weight)),
    )
    .unwrap();
    let mut whole = Vec::new();
    solution.write_pairs(&mut whole, PairFormat::Csv).unwrap();
    assert_eq!(whole, "\u{feff}source,target,weight\n\"a\",\"b\",2\n".as_bytes());
    let mut alone = Vec::new();
    write_pairs(&mut alone, &solution.pairs, PairFormat::Csv).unwrap();
    assert_eq!(alone, b"source,target,weight\na,b,2\n");
}

#[test]
fn a_failed_write_leaves_the_older_file_and_nothing_else() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("out");
    fs::write(&path, "older").unwrap();
    let output = OutputFile::new(&path).unwrap();
    let fail = |out: &mut dyn std::io::Write| out.write_all(&[0; 100_000]).and(Err(std::io::Error::other("full")));
    assert!(matches!(output.write(fail), Err(Error::Failed(_))));
    assert_eq!(fs::read_to_string(&path).unwrap(), "older");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    assert!(OutputFile::new(folder.path().join("missing/out")).is_err() && OutputFile::new(folder.path()).is_err());
}
