//! How processes find each other, and whom they turn away.

use std::io::Write;
use std::net::TcpStream;

use super::rig::{Process, hostfile};
use crate::common::{Scratch, wait_for_line};

const ARGS: &str = "graph.txt -w 1 -o pairs.tsv";

fn prepared(processes: usize) -> (Scratch, Vec<u16>) {
    let dir = Scratch::new();
    dir.write("graph.txt", "a b 2\nb c 3\nc d 2\n");
    let ports = hostfile(&dir, processes);
    (dir, ports)
}

fn with_variable(dir: &Scratch, more: &str, name: &str, value: &str) -> Process {
    let mut command = dir.command(&format!("solve {ARGS} --hostfile hosts.txt {more}"));
    Process::spawn(command.env_remove("AUGMATCH_TOKEN").env(name, value))
}

#[test]
fn a_process_that_is_never_started_is_named_by_all_others() {
    let (dir, ports) = prepared(3);
    for process in [0, 2].map(|index| Process::solve(&dir, index, &format!("{ARGS} --connect-timeout 3"))) {
        process.end().exits(4).says("gave up").says(&format!("waiting for process 1 (127.0.0.1:{})", ports[1]));
    }
    assert!(!dir.path("pairs.tsv").exists());
}

#[test]
fn each_difference_is_named_on_both_sides() {
    let (dir, _) = prepared(2);
    dir.write("other.txt", "a b 2\nb c 3\nc d 1\n");
    let cases = [
        ("graph.txt -w 2", "--workers"),
        ("graph.txt -w 1 --epsilon 0.5", "--epsilon"),
        ("graph.txt -w 1 --seed 1", "--seed"),
        ("graph.txt -w 1 --engine paper", "--engine"),
        ("graph.txt -w 1 --weights unit", "--weights"),
        ("graph.txt -w 1 --columns 2,1", "--columns"),
        ("other.txt -w 1", "fingerprint"),
    ];
    for (args, difference) in cases {
        for process in [Process::solve(&dir, 0, ARGS), Process::solve(&dir, 1, args)] {
            process.end().exits(2).says("differ in").says(difference);
        }
    }
}

#[test]
fn one_changed_weight_anywhere_is_a_difference() {
    let (dir, _) = prepared(2);
    let rows: String = (0..100_000).map(|number| format!("{number} {} 1\n", number + 1)).collect();
    dir.write("graph.txt", &rows);
    for row in [700, 41_000, 99_000] {
        dir.write("other.txt", rows.replace(&format!(" {row} 1\n"), &format!(" {row} 9\n")));
        for process in [Process::solve(&dir, 0, ARGS), Process::solve(&dir, 1, "other.txt -w 1")] {
            process.end().exits(2).says("differ in the input's fingerprint");
        }
    }
}

#[test]
fn the_same_bytes_in_two_formats_are_a_difference() {
    let (dir, _) = prepared(2);
    for name in ["square.edges", "square.graph"] {
        dir.write(name, "4 4\n2 4\n1 3\n2 4\n1 3\n");
    }
    for process in [Process::solve(&dir, 0, "square.edges -w 1"), Process::solve(&dir, 1, "square.graph -w 1")] {
        process.end().exits(2).says("differ in the input's format").says("METIS").says("an edge list");
    }
}

#[test]
fn a_wrong_secret_and_strangers_do_not_disturb_the_run() {
    let (dir, ports) = prepared(2);
    let mut first = with_variable(&dir, "-p 0", "AUGMATCH_TOKEN", "the right one");
    wait_for_line(first.child(), "waiting for process 1");
    let call = || TcpStream::connect(("127.0.0.1", ports[0])).unwrap();
    let _silent = [call(), call()];
    for junk in [&b"GET / HTTP/1.0\r\n\r\n"[..], b"augmatch", b"augnoise", &[&b"augnoise"[..], &[0xff; 100]].concat()] {
        call().write_all(junk).unwrap();
    }
    with_variable(&dir, "-p 1", "AUGMATCH_TOKEN", "a wrong one").end().exits(4).says("another secret");
    Process::solve(&dir, 1, ARGS).end().exits(4).says("another secret");

    dir.write("token", "the right one\n");
    Process::solve(&dir, 1, &format!("{ARGS} --token-file token")).end().exits(0);
    first.end().exits(0);
    assert_eq!(dir.read("pairs.tsv"), "a\tb\t2\nc\td\t2\n");
}

#[test]
fn ranks_come_from_mpi_ahead_of_slurm() {
    let (dir, _) = prepared(4);
    let start = |(rank, name): (usize, &str)| {
        let mut command = dir.command(&format!("solve {ARGS} --hostfile hosts.txt"));
        Process::spawn(command.env("SLURM_PROCID", "0").env(name, rank.to_string()))
    };
    let names = ["SLURM_PROCID", "OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK"];
    for process in names.into_iter().enumerate().map(start).collect::<Vec<_>>() {
        process.end().exits(0);
    }
    assert_eq!(dir.read("pairs.tsv").lines().count(), 2);
    with_variable(&dir, "", "SLURM_PROCID", "first").end().exits(2).says("not a rank");
}

#[test]
fn a_rank_beyond_the_hostfile_is_refused_but_tasks_without_one_are_separate_runs() {
    let (dir, _) = prepared(1);
    with_variable(&dir, "", "PMI_RANK", "1").end().exits(2).says("PMI_RANK is 1, but the last process is 0");
    assert!(!dir.path("pairs.tsv").exists());
    with_variable(&dir, "", "PMI_RANK", "0").end().exits(0);
    Process::spawn(dir.command("solve graph.txt").env("PMI_RANK", "1")).end().exits(0);
}

#[test]
fn a_port_that_looks_like_a_count_is_pointed_out() {
    let (dir, _) = prepared(1);
    dir.write("hosts.txt", "localhost:4\n");
    Process::solve(&dir, 0, ARGS).end().exits(0).says("MPICH's count").says("localhost slots=4");
}

#[test]
fn flags_that_contradict_each_other_are_refused() {
    let (dir, _) = prepared(2);
    Process::solve(&dir, 2, ARGS).end().exits(2).says("there is no process 2");
    Process::solve(&dir, 0, &format!("{ARGS} -n 3")).end().exits(2).says("lists only 2");
    Process::solve(&dir, 0, "-").end().exits(2).says("pipe");
    dir.run("solve graph.txt -p 1").exits(2).says("needs --hostfile or -n");
    // The second address is reserved for documentation, and process 0 would only listen.
    dir.write("hosts.txt", "127.0.0.1\n192.0.2.1\n");
    Process::solve(&dir, 0, &format!("{ARGS} --connect-timeout 0")).end().exits(2).says("AUGMATCH_TOKEN");
}
