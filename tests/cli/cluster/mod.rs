//! `augmatch solve` as several processes on loopback.

#[cfg(unix)]
mod faults;
#[cfg(target_os = "linux")]
mod launch;
mod meeting;
mod rig;

use std::io::Write;

use crate::common::Scratch;
use rig::{Process, hostfile};

/// Asserts that each number of processes writes the matching and the certificate that one does.
fn assert_same_as_alone(dir: &Scratch, args: &str, counts: &[usize]) {
    let files = "-o pairs.tsv --certificate proof.txt --report run.json";
    let written = || {
        let report = dir.json("run.json");
        let figures = ["vertices", "edges", "weight", "upper_bound"].map(|key| report[key].clone());
        let written = (dir.read("pairs.tsv"), dir.read("proof.txt"), figures);
        ["pairs.tsv", "proof.txt"].iter().for_each(|name| std::fs::remove_file(dir.path(name)).unwrap());
        written
    };
    dir.run(&format!("solve {args} {files} -w 1")).exits(0);
    let alone = written();
    assert!(!alone.0.is_empty());
    for &count in counts {
        let threads = if count == 2 { 2 } else { 1 };
        hostfile(dir, count);
        let start = |index| Process::solve(dir, index, &format!("{args} {files} -w {threads}"));
        for (index, process) in (0..count).map(start).collect::<Vec<_>>().into_iter().enumerate() {
            let run = process.end().exits(0);
            assert!(run.stdout.is_empty() && run.stderr.contains("proven") == (index == 0), "{run:?}");
        }
        assert!(written() == alone, "{args} on {count} processes");
        assert_eq!(dir.json("run.json")["edges_held"].as_array().unwrap().len(), count * threads);
    }
}

/// The edges of a graph in `data`, with names for ids.
fn with_names(dir: &Scratch, name: &str) -> Vec<String> {
    dir.copy_data(name);
    let text = dir.read(name);
    let rows = text.lines().filter(|line| !line.starts_with('%')).skip(1).map(|line| line.split(' ').collect());
    rows.map(|row: Vec<_>| format!("author {},author {},{}\n", row[0], row[1], row[2])).collect()
}

#[test]
fn two_and_four_processes_write_the_same_bytes_as_one() {
    let dir = Scratch::new();
    let rows = with_names(&dir, "hep-th.mtx");
    dir.write("names.csv", format!("from,to,weight\n{}", rows.concat()));
    for graph in ["hep-th.mtx", "names.csv"] {
        for epsilon in ["0.01", "0"] {
            assert_same_as_alone(&dir, &format!("{graph} --epsilon {epsilon}"), &[2, 4]);
        }
    }
}

#[test]
fn all_shares_together_decide_the_order_within_a_pair() {
    let dir = Scratch::new();
    let rows: String = (0..40).map(|number| format!("worker{number},audit{number},2\n")).collect();
    for last in ["", "audit0,zoe,1\n"] {
        dir.write("tasks.csv", format!("who,task,fit\n{rows}{last}"));
        assert_same_as_alone(&dir, "tasks.csv --epsilon 0", &[2]);
    }
}

#[test]
fn compressed_files_and_folders_of_parts_are_shared_out_too() {
    let dir = Scratch::new();
    let rows = with_names(&dir, "netscience.mtx");
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(dir.read("netscience.mtx").as_bytes()).unwrap();
    dir.write("graph.mtx.gz", packed.finish().unwrap());
    rows.chunks(600).enumerate().for_each(|(at, part)| dir.write(&format!("parts/part-{at}.csv"), part.concat()));
    for args in ["graph.mtx.gz", "parts", "parts/part-0.csv parts/part-3.csv --bipartite"] {
        assert_same_as_alone(&dir, args, &[3]);
    }
}

#[test]
fn a_first_quoted_line_break_may_span_the_split() {
    let dir = Scratch::new();
    let rows: String = (0..30_000).map(|number| format!("a{number},b{number},2\n")).collect();
    dir.write("graph.csv", format!("{rows}\"{}\",z,3\n{rows}", "x,y,9\n".repeat(50)));
    assert_same_as_alone(&dir, "graph.csv", &[2]);
}

#[test]
fn ids_of_every_kind_are_numbered_as_in_one_process() {
    let dir = Scratch::new();
    let id = |number: u64| match number % 3 {
        0 => format!("name{number}"),
        1 => number.to_string(),
        _ => (number << 33).to_string(),
    };
    let rows = (0..3000).map(|row| format!("{} {} {}\n", id(row * 7 % 1900), id(row * 11 % 1300), 1 + row % 17));
    dir.write("mixed.txt", rows.collect::<String>());
    // Most processes get no edge of this one, and own no id.
    dir.write("tiny.txt", "a b 1\n");
    for args in ["mixed.txt --ids text", "mixed.txt --ids text --bipartite", "tiny.txt", "tiny.txt --bipartite"] {
        assert_same_as_alone(&dir, args, &[5]);
    }
}

#[test]
fn long_messages_cross_between_processes() {
    let dir = Scratch::new();
    dir.run("generate geometric --vertices 100000 --edges 250000 -o graph.txt").exits(0);
    assert_same_as_alone(&dir, "graph.txt", &[2]);
}

#[test]
fn all_processes_say_why_there_is_no_perfect_matching() {
    let dir = Scratch::new();
    dir.write("star.txt", "hub a 1\nhub b 1\nhub c 1\n");
    dir.write("gap.mtx", "%%MatrixMarket matrix coordinate real symmetric\n6 6 3\n2 1 1\n4 3 1\n6 1 1\n");
    hostfile(&dir, 3);
    for graph in ["star.txt", "gap.mtx"] {
        let args = format!("{graph} --perfect -w 1 -q");
        let alone = dir.run(&format!("solve {args}")).exits(5);
        for process in [0, 1, 2].map(|index| Process::solve(&dir, index, &args)) {
            process.end().exits(5).says(alone.stderr.trim());
        }
        dir.run(&format!("solve {args} -n 3")).exits(5).says(alone.stderr.trim());
    }
}

#[test]
fn the_paper_engine_and_the_coreset_oracle_run_across_processes() {
    let dir = Scratch::new();
    dir.run("generate geometric --vertices 80 --edges 240 -o graph.txt").exits(0);
    assert_same_as_alone(&dir, "graph.txt --engine paper --patience 4", &[2]);
    assert_same_as_alone(&dir, "graph.txt --oracle coreset", &[2]);
}

#[test]
fn no_worker_holds_much_more_than_its_share_of_a_power_law_graph() {
    let dir = Scratch::new();
    dir.run("generate power-law --vertices 20000 -o graph.txt").exits(0);
    dir.run("solve graph.txt -w 16 --report run.json").exits(0);
    let report = dir.json("run.json");
    let fair = 2.0 * report["edges"].as_f64().unwrap() / 16.0;
    assert!(
        report["edges_held"].as_array().unwrap().iter().all(|held| held.as_f64().unwrap() <= 1.5 * fair),
        "{report}"
    );
}
