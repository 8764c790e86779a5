//! `augmatch stream` on files and pipes.

use crate::common::Scratch;

const ALGORITHMS: [&str; 5] = ["random-order", "local-ratio", "unweighted", "layered", "multi-pass"];
/// The optimum of `data/netscience.mtx`, by LEMON.
const NETSCIENCE: f64 = 432.062_496_8;

/// A folder with `graph`: 40 edges a vertex, five times the default budget.
fn dense() -> Scratch {
    let scratch = Scratch::new();
    scratch.run("generate random --vertices 300 --edges 12000 --shuffle -o graph").exits(0);
    scratch
}

fn figure(scratch: &Scratch, key: &str) -> f64 {
    scratch.json("report.json")[key].as_f64().unwrap()
}

#[test]
fn every_algorithm_gives_a_matching_and_a_bound_that_verify_accepts() {
    let scratch = dense();
    for algorithm in ALGORITHMS {
        let flags =
            format!("--algorithm {algorithm} --epsilon 0.002 -o pairs --certificate proof --report report.json");
        scratch.run(&format!("stream graph {flags}")).exits(0).says(&format!("{algorithm}: "));
        let weights = if algorithm == "unweighted" { "unit" } else { "value" };
        let epsilon = if algorithm == "multi-pass" { 0.002 } else { 0.502 };
        scratch
            .run(&format!("verify graph pairs --certificate proof --weights {weights} --epsilon {epsilon}"))
            .exits(0);
        assert_eq!(figure(&scratch, "passes") == 1.0, !["layered", "multi-pass"].contains(&algorithm));
        assert_eq!(figure(&scratch, "pairs"), scratch.read("pairs").lines().count() as f64);
        assert!((100.0..=8.0 * 300.0).contains(&figure(&scratch, "edges_stored")), "{algorithm}");
    }
}

#[test]
fn the_report_gives_each_branch() {
    let scratch = dense();
    scratch.run("stream graph --edges 12000 --report report.json").exits(0);
    let report = scratch.json("report.json");
    let branches = report["branches"].as_array().unwrap();
    let names: Vec<_> = branches.iter().map(|branch| branch["name"].as_str().unwrap()).collect();
    assert_eq!(names, ["local-ratio", "stored-set", "excess", "three-paths", "union"]);
    assert_eq!(branches[4]["weight"], report["weight"]);
    assert!(branches[..4].iter().all(|branch| branch["weight"].as_f64() < report["weight"].as_f64()));
}

#[test]
fn a_pipe_gives_the_same_bytes_as_a_file_on_any_number_of_workers() {
    let scratch = dense();
    let from_file = scratch.run("stream graph -w 1").exits(0);
    assert!(!from_file.stderr.contains("far from random"));
    assert_eq!(scratch.pipe("stream - -w 3", scratch.read("graph")).exits(0).stdout, from_file.stdout);
}

#[test]
fn a_sorted_file_is_remarked_on_and_stays_within_the_budget() {
    let scratch = dense();
    let graph = scratch.read("graph");
    let mut lines: Vec<_> = graph.lines().collect();
    lines.sort_unstable();
    scratch.pipe("stream - --budget 6 --report report.json", lines.join("\n")).exits(0).says("far from random");
    assert!(figure(&scratch, "edges_stored") <= 6.0 * 300.0 && figure(&scratch, "gap") <= 0.51);
}

#[test]
fn layered_reaches_98_per_cent_on_a_real_graph() {
    let scratch = Scratch::new();
    scratch.copy_data("netscience.mtx");
    scratch.run("stream netscience.mtx --algorithm layered --report report.json").exits(0);
    assert!(figure(&scratch, "weight") >= 0.98 * NETSCIENCE && figure(&scratch, "upper_bound") >= NETSCIENCE);
    assert!(figure(&scratch, "edges_stored") <= 8.0 * figure(&scratch, "vertices"));
}

#[test]
fn the_input_options_are_those_of_solve() {
    let table = "item;user;score\nb;a;-2,5\na;a;4\nb;b;3\nb;b;3,5\n";
    for algorithm in ["random-order", "local-ratio", "layered", "multi-pass"] {
        let scratch = Scratch::new();
        scratch.write("table.csv", table);
        let flags = "--bipartite --weights abs --columns user,item,score";
        let run = scratch.run(&format!("stream table.csv --algorithm {algorithm} {flags}")).exits(0);
        assert_eq!(run.stdout, "a\ta\t4\nb\tb\t3.5\n", "{algorithm}");
    }
}

#[test]
fn what_a_stream_cannot_do_is_refused_with_the_reason() {
    let scratch = Scratch::new();
    for (flags, reason) in [
        ("--algorithm multi-pass", "a pipe can be read only once"),
        ("--algorithm layered", "a pipe can be read only once"),
        ("--parallel sum", "cannot total"),
        ("--epsilon 0", "needs an epsilon above 0"),
        ("--budget 1", "from 2 to 1024"),
    ] {
        assert_eq!(scratch.pipe(&format!("stream - {flags}"), "a b 1\n").exits(2).says(reason).stdout, "");
    }
}

#[test]
fn a_bad_line_far_down_leaves_no_output() {
    let scratch = dense();
    scratch.pipe("stream - -o pairs", scratch.read("graph") + "1 2 heavy\n").exits(2).says("line 12001");
    assert!(!scratch.path("pairs").exists());
}

#[test]
fn an_empty_stream_has_an_empty_matching() {
    let scratch = Scratch::new();
    scratch.write("empty", "");
    for algorithm in ALGORITHMS {
        assert_eq!(
            scratch.run(&format!("stream empty --algorithm {algorithm} --report report.json")).exits(0).stdout,
            ""
        );
        assert_eq!(["upper_bound", "gap", "passes"].map(|key| figure(&scratch, key)), [0.0, 0.0, 1.0]);
    }
}
