//! `augmatch solve` in one process.

use std::collections::HashSet;

use crate::common::Scratch;

/// The optimum of hep-th, by LEMON 1.3.1.
const HEP_TH: f64 = 5289.3704734;

/// Checks that `pairs` is a matching, and gives its weight.
fn weight(pairs: &str) -> f64 {
    let mut seen = HashSet::new();
    let weights = pairs.lines().map(|line| {
        let fields: Vec<_> = line.split('\t').collect();
        assert!(fields.len() == 3 && seen.insert(fields[0]) && seen.insert(fields[1]), "{line}");
        fields[2].parse::<f64>().unwrap()
    });
    weights.sum()
}

#[test]
fn a_real_graph_gets_a_true_report_with_and_without_closing() {
    let dir = Scratch::new();
    dir.copy_data("hep-th.mtx");
    for (flags, closes) in [("--rounds-only", false), ("", true), ("--oracle coreset", true)] {
        let run = dir.run(&format!("solve hep-th.mtx -w 8 --report run.json {flags}")).exits(0).says("proven at least");
        let (report, weight) = (dir.json("run.json"), weight(&run.stdout));
        let number = |key: &str| report[key].as_f64().unwrap();
        assert!((weight - number("weight")).abs() < 1e-6);
        assert!((0.99 * HEP_TH..=HEP_TH + 1e-6).contains(&weight) && HEP_TH <= number("upper_bound"), "{flags}");
        assert_eq!(number("gap") <= 0.01, closes);
        assert_eq!((number("format"), number("edges")), (1.0, 15751.0));
        assert_eq!(number("pairs") as usize, run.stdout.lines().count());
        assert_eq!(report["edges_held"].as_array().unwrap().len(), 8);

        let rounds = report["rounds"].as_array().unwrap();
        let column = |key: &'static str| rounds.iter().map(move |round| round[key].as_f64().unwrap());
        assert!(column("weight").is_sorted() && column("upper_bound").rev().is_sorted());
        assert!(["oracle_iterations", "edges_scanned", "bytes_sent"].iter().all(|key| column(key).sum::<f64>() > 0.0));
        assert_eq!(rounds.iter().any(|round| round["stage"] == "close"), closes);
    }
}

#[test]
fn the_bytes_depend_on_neither_the_workers_nor_the_order_of_lines_and_ends() {
    let dir = Scratch::new();
    for (family, flags) in
        [("power-law", "--rounds-only"), ("geometric", "--engine priced"), ("unit", "--engine priced --epsilon 0")]
    {
        let generate = |more| dir.run(&format!("generate {family} --vertices 3000 --edges 9000 {more}")).stdout;
        dir.write("graph.txt", generate(""));
        let swap = |line: &str| {
            let fields: Vec<_> = line.split(' ').collect();
            format!("{} {} {}\n", fields[1], fields[0], fields[2])
        };
        dir.write("mixed.txt", generate("--shuffle").lines().map(swap).collect::<String>());
        let solve = |more: &str| dir.run(&format!("solve {more} {flags}")).exits(0).stdout;
        let first = solve("graph.txt -w 1");
        for other in ["graph.txt -w 2", "graph.txt -w 3", "graph.txt -w 8", "mixed.txt -w 2"] {
            assert!(solve(other) == first, "{family}: {other}");
        }
        assert!(solve("graph.txt --seed 1") != first, "{family}");
    }
}

#[test]
fn a_limit_exits_3_with_the_best_matching_so_far_and_a_true_bound() {
    let dir = Scratch::new();
    dir.copy_data("hep-th.mtx");
    for (limit, least) in [("--max-rounds 1", 0.5), ("--max-rounds 12", 0.8), ("--time-limit 0", 0.5)] {
        dir.run(&format!("solve hep-th.mtx {limit} -o pairs.tsv --report run.json")).exits(3).says("stopped early");
        let report = dir.json("run.json");
        assert!(weight(&dir.read("pairs.tsv")) >= least * HEP_TH, "{limit}");
        assert!(report["upper_bound"].as_f64().unwrap() >= HEP_TH && report["stopped"] == true);
        if let Some(rounds) = limit.strip_prefix("--max-rounds ") {
            assert_eq!(report["rounds"].as_array().unwrap().len().to_string(), rounds);
        }
    }
}

#[test]
fn a_refusal_leaves_older_files_as_they_were() {
    let dir = Scratch::new();
    dir.write("bad.txt", "1 2 3\n2 3 nan\n");
    dir.write("good.txt", "1 2 3\n");
    dir.write("pairs.tsv", "older");
    dir.run("solve bad.txt -o pairs.tsv").exits(2).says("bad.txt").says("line 2");
    dir.run("solve good.txt -o good.txt").exits(2).says("overwritten");
    dir.run("solve good.txt -o pairs.tsv --report absent/run.json").exits(2).says("absent");
    dir.run("solve . -o new.tsv").exits(2).says("part of the graph");
    dir.run("solve good.txt -o pairs.tsv.gz").exits(2).says("not be compressed");
    dir.run("solve good.txt --certificate -").exits(2).says("one output only");
    dir.run("solve good.txt --hostfile pairs.tsv -p 0 -o pairs.tsv").exits(2).says("overwritten");
    for flags in ["--epsilon 1", "--epsilon -1", "--epsilon nan", "-w 0", "--max-rounds 0", "--time-limit soon"] {
        dir.run(&format!("solve good.txt -o pairs.tsv {flags}")).exits(2);
    }
    assert_eq!((dir.read("pairs.tsv").as_str(), dir.read("good.txt").as_str()), ("older", "1 2 3\n"));
    assert_eq!(std::fs::read_dir(dir.path("")).unwrap().count(), 3);
}

#[test]
fn an_empty_graph_has_an_empty_matching_and_quiet_says_nothing() {
    let dir = Scratch::new();
    let run = dir.pipe("solve - -q -w 3 --report run.json", "").exits(0);
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("", ""));
    assert_eq!(dir.json("run.json")["gap"], 0.0);
}
