//! Files that are cut short, that contradict themselves, or that other programs read otherwise.

use std::fmt::Write;

use augmatch::io::Format;
use augmatch::{Graph, Parallel};

use super::*;

fn notes(content: &str, options: &ReadOptions) -> String {
    outcome("g", content, options).unwrap().1
}

#[test]
fn half_the_declared_edges_are_remarked_on() {
    check("g", &ReadOptions::default(), &[("p edge 8 4\ne 1 2\ne 3 4\n", "?declares 4 edges")]);
    assert!(!notes("p edge 2 1\ne 1 2\ne 2 1\n", &ReadOptions::default()).contains("declares"));
}

#[test]
fn metis_lists_must_agree() {
    let cases = [("4 2\n2\n4 3\n1\n\n", "!the lists disagree"), ("3 2 1\n2 5\n1 5 3 6\n2 7\n", "!the lists disagree")];
    check("g.graph", &ReadOptions::default(), &cases);
    check("g", &ReadOptions::default(), &cases);
    check("g.graph", &ReadOptions::default(), &[("4 4\n2 4\n1 3\n2 4\n1 2\n", "!the lists disagree")]);

    // A ring whose fault lies far beyond the head, read on several threads.
    let size = 100_000;
    let ring = |last: &str| {
        let mut text = format!("{size} {size}\n2 {size}\n");
        (2..size).for_each(|u| writeln!(text, "{} {}", u - 1, u + 1).unwrap());
        Graph::read(Input::from_reader("g", Cursor::new(text + last)), &with(|o| o.format = Some(Format::Metis)), 2)
    };
    assert!(ring("99999 1\n").is_ok());
    assert!(ring("99998 1\n").unwrap_err().to_string().contains("the lists disagree"));
}

#[test]
fn an_archive_of_no_bytes_is_truncated() {
    for name in ["g.csv.gz", "g.zst", "g.bz2", "g.XZ", "g.npz", "g.xlsx"] {
        check(name, &ReadOptions::default(), &[("", "!truncated")]);
    }
    check("g.gz", &ReadOptions::default(), &[("\x1f", "!truncated"), ("a b\n", "a~b~1")]);
    check("g.csv", &ReadOptions::default(), &[("", "")]);
}

#[test]
fn matrix_market_that_may_be_meant_otherwise() {
    let repeated = "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 1\n2 3 1\n1 2 4\n";
    let square = "%%MatrixMarket matrix array integer general\n2 2\n9\n3\n2\n8\n";
    check("g", &ReadOptions::default(), &[(repeated, "?--parallel sum"), (square, "?--bipartite")]);
    assert!(!notes(repeated, &with(|o| o.parallel = Parallel::Sum)).contains("repeated"));
    assert!(!notes(&repeated.replace("1 2 4", "2 1 4"), &ReadOptions::default()).contains("repeated"));
    assert!(!notes(square, &with(|o| o.bipartite = true)).contains("symmetric"));
    assert!(!notes(&square.replace("\n3\n", "\n2\n"), &ReadOptions::default()).contains("symmetric"));
}

#[test]
fn absent_weights_in_every_format() {
    let matrix = "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 -inf\n2 3 nan\n1 3 4\n";
    let dimacs = "p sp 3 3\na 1 2 -inf\na 2 3 NaN\na 1 3 4\n";
    check("g", &ReadOptions::default(), &[(matrix, "!--skip_missing"), (dimacs, "!--skip_missing")]);
    check("g", &with(|o| o.skip_missing = true), &[(matrix, "1~3~4"), (dimacs, "1~3~4")]);
    check("g.graph", &ReadOptions::default(), &[("2 1 1\n2 -inf\n1 -inf\n", "")]);
}
