//! What the other processes do when one fails.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use super::rig::{Process, Relay, hostfile, wait_until};
use crate::common::{Scratch, signal};

/// With odd cycles in the graph, this never proves the optimum and never gives up.
pub const ENDLESS: &str =
    "graph.txt -w 1 -o pairs.tsv --engine paper --epsilon 0 --patience 4000000000 --peer-timeout 3";

/// So many processes in the middle of their rounds. The last reaches the first through the relay.
fn running(count: usize) -> (Scratch, Vec<Process>, Arc<Relay>) {
    running_with(count, "--token-file token.txt")
}

fn running_with(count: usize, flags: &str) -> (Scratch, Vec<Process>, Arc<Relay>) {
    let args = format!("{ENDLESS} {flags}");
    let dir = Scratch::new();
    dir.write("graph.txt", "a b 1\nb c 1\nc a 1\nd e 1\ne confidential 1\nconfidential d 1\n");
    dir.write("token.txt", "a secret");
    dir.write("pairs.tsv", "older");
    let ports = hostfile(&dir, count);
    let (relay, port) = Relay::start(ports[0]);
    dir.write("relayed.txt", dir.read("hosts.txt").replace(&ports[0].to_string(), &port.to_string()));
    let mut processes: Vec<_> = (0..count - 1).map(|index| Process::solve(&dir, index, &args)).collect();
    let mut last = dir.command(&format!("solve {args} --hostfile relayed.txt -p {}", count - 1));
    processes.push(Process::spawn(last.env_remove("AUGMATCH_TOKEN")));
    wait_for_traffic(&relay);
    (dir, processes, relay)
}

/// Waits for more bytes than meeting, loading and signs of life account for.
fn wait_for_traffic(relay: &Relay) {
    let bytes = || relay.overheard.lock().unwrap().len();
    let before = bytes();
    wait_until(|| bytes() > before + 300_000);
}

#[track_caller]
fn assert_all_fail(dir: &Scratch, processes: Vec<Process>, code: i32, cause: &str) {
    for process in processes {
        let run = process.end().exits(code).says(cause);
        let complaints = run.stderr.lines().filter(|line| !line.starts_with("waiting for"));
        assert!(run.stdout.is_empty() && complaints.count() == 1, "{run:?}");
    }
    assert_eq!(dir.read("pairs.tsv"), "older");
    let names = std::fs::read_dir(dir.path("")).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    assert_eq!(names.filter(|name| !name.ends_with(".txt")).collect::<Vec<_>>(), ["pairs.tsv"]);
}

#[test]
fn a_killed_process_ends_the_others() {
    for victim in [0, 2] {
        let (dir, mut processes, _) = running(3);
        drop(processes.remove(victim));
        assert_all_fail(&dir, processes, 4, &format!("process {victim} ("));
    }
}

#[test]
fn a_frozen_process_ends_the_others() {
    let (dir, mut processes, _) = running(3);
    let mut frozen = processes.remove(1);
    signal(frozen.child(), "STOP");
    assert_all_fail(&dir, processes, 4, "silent for 3 s");
}

#[test]
fn a_cut_link_ends_both_sides() {
    let (dir, processes, relay) = running(2);
    relay.held.iter().for_each(|held| held.store(true, SeqCst));
    assert_all_fail(&dir, processes, 4, "frozen or cut off");
    relay.held.iter().for_each(|held| held.store(false, SeqCst));
}

#[test]
fn a_tampered_byte_ends_both_sides() {
    // A piece starts with a record's length, and ends with its bytes.
    for (channel, place) in [(0, 1), (0, usize::MAX), (1, 1), (1, usize::MAX)] {
        let (dir, processes, relay) = running(2);
        relay.tamper[channel].store(place, SeqCst);
        assert_all_fail(&dir, processes, 4, "was changed on the way");
    }
}

#[test]
fn with_a_secret_no_id_can_be_overheard() {
    let is_overheard = |flags| {
        let (_dir, _processes, relay) = running_with(2, flags);
        relay.overheard.lock().unwrap().windows(12).any(|bytes| bytes == b"confidential")
    };
    assert!(is_overheard(""));
    assert!(!is_overheard("--token-file token.txt"));
}

#[test]
fn a_slow_process_is_waited_for_and_ctrl_c_on_it_stops_all_with_the_best_so_far() {
    let (dir, mut processes, relay) = running(2);
    relay.held[1].store(true, SeqCst);
    std::thread::sleep(Duration::from_secs(5));
    relay.held[1].store(false, SeqCst);
    wait_for_traffic(&relay);
    signal(processes[1].child(), "TERM");
    processes.into_iter().for_each(|process| drop(process.end().exits(3)));
    assert!((1..=2).contains(&dir.read("pairs.tsv").matches("\t1\n").count()));
}

#[test]
fn a_bad_line_in_one_share_is_named_by_all() {
    let dir = Scratch::new();
    let good = dir.run("generate random --vertices 5000 --edges 40000").stdout;
    dir.write("graph.txt", format!("{good}1 2 nan\n"));
    dir.write("pairs.tsv", "older");
    hostfile(&dir, 3);
    let processes = (0..3).map(|index| Process::solve(&dir, index, "graph.txt -w 1 -o pairs.tsv")).collect();
    assert_all_fail(&dir, processes, 2, "line 40001");
}
