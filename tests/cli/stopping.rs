//! Signals, limits and a full memory. The tests send SIGTERM, since a shell's background jobs ignore SIGINT.

use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};

use crate::common::{Run, Scratch, signal};

const SIGTERM: i32 = 15;

/// A graph that is more than a pipe holds. Once it has been written to one, the command is surely reading.
fn long_graph(dir: &Scratch) -> String {
    dir.run("generate random --vertices 5000").stdout
}

fn finish(child: Child) -> Run {
    child.wait_with_output().unwrap().into()
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_during_the_solve_exits_3_with_the_best_matching_so_far() {
    let dir = Scratch::new();
    dir.run("generate random --vertices 20000 --edges 200000 -o g").exits(0);
    // This would take many minutes.
    let mut child = dir.command("solve g --engine paper --epsilon 0.0001 -o m --certificate c").spawn().unwrap();
    while !catches_sigterm(&child) {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::yield_now();
    }
    signal(&child, "TERM");
    finish(child).exits(3).says("stopped early");
    dir.run("verify g m --certificate c").exits(0);
    assert!(dir.read("m").lines().count() > 5000);
}

#[cfg(target_os = "linux")]
fn catches_sigterm(child: &Child) -> bool {
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
    // Its second thread starts once the handlers are complete.
    u64::from_str_radix(caught.trim(), 16).unwrap() >> (SIGTERM - 1) & 1 == 1 && !status.contains("Threads:\t1\n")
}

#[test]
fn an_interrupted_pipe_proves_nothing_and_writes_nothing() {
    let dir = Scratch::new();
    let graph = long_graph(&dir);
    for command in ["solve -", "stream -", "update - /dev/null"] {
        let mut child = dir.command(&format!("{command} -o m --report r")).stdin(Stdio::piped()).spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        input.write_all(graph.as_bytes()).unwrap();
        signal(&child, "TERM");
        // The pipe is still open, and has stalled.
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.signal(), &output.stdout[..]), (Some(SIGTERM), &b""[..]), "{command}");
        assert_eq!(std::fs::read_dir(dir.path("")).unwrap().count(), 0, "{command}");
    }
}

#[test]
fn an_output_that_nobody_reads_does_not_outlast_a_signal() {
    let dir = Scratch::new();
    dir.run("generate random --vertices 40000 --edges 60000 -o g").exits(0);
    let mut child = dir.command("solve g").spawn().unwrap();
    let mut output = child.stdout.take().unwrap();
    output.read_exact(&mut [0]).unwrap();
    signal(&child, "TERM");
    finish(child).exits(130).says("stopping");
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let dir = Scratch::new();
    dir.run("generate random --vertices 40000 --edges 60000 -o g").exits(0);
    let mut child = dir.shell("trap '' HUP; exec $augmatch solve g").spawn().unwrap();
    // The matching is more than a pipe holds, so the command is still there. Two signals that it caught would end it.
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    for _ in 0..2 {
        signal(&child, "HUP");
    }
    let run = finish(child).exits(0).says("proven");
    assert!(!run.stderr.contains("stopping"), "{}", run.stderr);
}

#[test]
fn the_paper_engine_has_a_matching_even_if_it_is_stopped_before_its_rounds() {
    let dir = Scratch::new();
    dir.run("generate random --vertices 20000 --edges 200000 -o g").exits(0);
    dir.run("solve g --engine paper --time-limit 0 -o m --certificate c --report r").exits(3);
    let report = dir.json("r");
    let scanned = report["rounds"].as_array().unwrap().iter().map(|round| round["edges_scanned"].as_u64().unwrap());
    assert!(scanned.sum::<u64>() <= 10 * 200_000, "{report}");
    assert!(report["pairs"].as_u64().unwrap() > 5000);
    dir.run("verify g m --certificate c").exits(0);
}

#[cfg(target_os = "linux")]
#[test]
fn running_out_of_memory_exits_4_and_says_so() {
    let dir = Scratch::new();
    dir.write("m", "older");
    let endless = "$augmatch generate random --vertices 3000000 --edges 2000000000";
    let run = dir.run_shell(&format!("{endless} | (ulimit -d 100000; exec $augmatch solve - -w 1 -o m)"));
    run.exits(4).says("out of memory");
    assert_eq!(dir.read("m"), "older");
}
