//! `augmatch update`.

use std::fmt::Write as _;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::common::{Run, Scratch};

const FIRST: &str = "+\tb\tc\t4\n=\t4\t4\n";

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("graph", "a b 3\nb c 4\n");
    scratch
}

#[test]
fn each_batch_prints_its_changes_and_totals() {
    let changes = "+ c 7 3\n\n\n+ c 7 3.5\n- x y\n- a c\n\n- b a\n- 7 c\n+ b c 0";
    let scratch = scratch();
    let run = scratch.pipe("update graph - --epsilon 0 --report report.json", changes).exits(0);
    let run = run.says("absent edge, skipped: 2");
    let lines: Vec<String> = run.stdout.lines().map(|line| line.replace('\t', " ")).collect();
    assert_eq!(
        lines[..9],
        ["+ b c 4", "= 4 4", "- b c 4", "+ 7 c 3", "+ a b 3", "= 6 6", "= 6 6", "- 7 c 3", "+ 7 c 3.5"]
    );
    assert!(lines[9].starts_with("= 6.5 6.5"));
    assert_eq!(lines[10..], ["- 7 c 3.5", "- a b 3", "= 0 0"]);

    let report = scratch.json("report.json");
    let column = |key: &str| report["batches"].as_array().unwrap().iter().map(|b| b[key].as_f64().unwrap()).collect();
    let columns: [Vec<f64>; 4] = ["changes", "pairs_removed", "pairs_added", "weight"].map(column);
    assert_eq!(columns, [[1.0, 0.0, 3.0, 3.0], [1.0, 0.0, 1.0, 2.0], [2.0, 0.0, 1.0, 0.0], [6.0, 6.0, 6.5, 0.0]]);
    assert!(report["edges"] == 0 && report["absent"] == 2);
}

#[test]
fn a_batch_is_answered_while_the_pipe_stays_open() {
    let scratch = scratch();
    let mut child = scratch.command("update graph - --epsilon 0").stdin(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    let mut totals = || output.by_ref().map(Result::unwrap).find(|line| line.starts_with('=')).unwrap();
    assert_eq!(totals(), "=\t4\t4");
    input.write_all(b"- b c\n\n").unwrap();
    assert_eq!(totals(), "=\t3\t3");
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[cfg(unix)]
#[test]
fn an_interrupt_while_waiting_writes_the_last_state() {
    let scratch = scratch();
    let mut child = scratch.command("update graph - -o pairs").stdin(Stdio::piped()).spawn().unwrap();
    let (_input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    assert!(output.any(|line| line.unwrap().starts_with('=')));
    crate::common::signal(&child, "TERM");
    Run::from(child.wait_with_output().unwrap()).exits(3);
    assert_eq!(scratch.read("pairs"), "b\tc\t4\n");
}

#[test]
fn a_bad_line_rejects_its_whole_batch() {
    let scratch = scratch();
    for (line, cause) in
        [("+ d e", "not a change"), ("+ d e inf", "infinite"), ("+ d e 1.7e308\n+ f g 1.7e308", "add up")]
    {
        scratch.write("changes", format!("\n- b c\n{line}\n"));
        let run = scratch.run("update graph changes --epsilon 0 -o pairs").exits(2).says(cause);
        let run = run.says(&format!("changes, line {}: ", 2 + line.lines().count()));
        assert_eq!(run.stdout, format!("{FIRST}=\t4\t4\n"));
        assert!(!scratch.path("pairs").exists());
    }
    assert_eq!(scratch.run("update graph missing").exits(2).says("missing").stdout, "");
    scratch.run("update - -").exits(2).says("standard input");
    scratch.run("update graph changes -o changes").exits(2).says("overwritten");
}

#[test]
fn the_input_flags_apply_to_changes() {
    let scratch = Scratch::new();
    scratch.write("graph", "1 1 -2\n");
    let flags = "--bipartite --weights abs --epsilon 0 --certificate proof";
    scratch.pipe(&format!("update graph - -o pairs.csv {flags}"), "+ 2 1 -5\n+\t1\tNew York\t1\n").exits(0);
    assert_eq!(scratch.read("pairs.csv"), "source,target,weight\n1,New York,1\n2,1,5\n");
    scratch.write("final", "1\t1\t2\n2\t1\t5\n1\tNew York\t1\n");
    scratch.run(&format!("verify final pairs.csv {flags}")).exits(0);
}

#[test]
fn the_final_state_verifies_and_is_the_same_on_any_workers() {
    let scratch = Scratch::new();
    let generated = scratch.run("generate geometric --vertices 1500 --edges 6000").exits(0).stdout;
    let edges: Vec<&str> = generated.lines().filter(|line| !line.starts_with(['#', '%'])).collect();
    let (mut graph, mut changes, mut last) = (String::new(), String::new(), String::new());
    for (index, edge) in edges.iter().enumerate() {
        let ends = edge.rsplit_once([' ', '\t']).unwrap().0;
        match index % 10 {
            0 => writeln!(graph, "{edge}").and(writeln!(changes, "- {ends}")),
            1 => writeln!(last, "{edge}").and(writeln!(changes, "+ {edge}")),
            _ if index % 200 == 2 => writeln!(changes),
            _ => writeln!(graph, "{edge}").and(writeln!(last, "{edge}")),
        }
        .unwrap();
    }
    [("graph", graph), ("changes", changes), ("final", last)].iter().for_each(|(name, text)| scratch.write(name, text));
    for epsilon in [0.01, 0.0] {
        let flags = format!("--epsilon {epsilon} --certificate proof");
        let [one, several] = [1, 8].map(|workers| {
            let printed = scratch.run(&format!("update graph changes -w {workers} -o pairs {flags}")).exits(0).stdout;
            scratch.run(&format!("verify final pairs {flags}")).exits(0);
            (printed, scratch.read("pairs"), scratch.read("proof"))
        });
        assert!(one == several);
    }
}
