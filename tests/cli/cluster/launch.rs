//! One command that starts all the processes, here on one machine. `tests/launch.sh` uses several.

use std::fs;

use super::faults::ENDLESS;
use super::rig::{Process, hostfile, wait_until};
use crate::common::{Scratch, signal};

/// The ids of the living processes that a launcher started in `dir`.
fn launched(dir: &Scratch) -> Vec<String> {
    let folder = dir.path("").canonicalize().unwrap();
    let all = fs::read_dir("/proc").unwrap().flatten().map(|entry| entry.path());
    let here = all.filter(|path| fs::read_link(path.join("cwd")).is_ok_and(|own| own == folder));
    let launched = here.filter(|path| fs::read(path.join("cmdline")).is_ok_and(|line| line.ends_with(b"--launched\0")));
    launched.map(|path| path.file_name().unwrap().to_str().unwrap().into()).collect()
}

/// A launcher whose three processes have met, and would never finish.
fn running() -> (Scratch, Process) {
    let dir = Scratch::new();
    dir.write("graph.txt", "a b 1\nb c 1\nc a 1\nd e 1\ne f 1\nf d 1\n");
    let launcher = Process::spawn(&mut dir.command(&format!("solve {ENDLESS} -n 3")));
    // A process has four threads of its own, and once it is solving, four for each other.
    let has_met = |id: &&String| fs::read_dir(format!("/proc/{id}/task")).is_ok_and(|threads| threads.count() >= 12);
    wait_until(|| launched(&dir).iter().filter(has_met).count() == 3);
    (dir, launcher)
}

#[test]
fn one_command_writes_the_same_bytes_as_one_process_whatever_its_arguments_hold() {
    let dir = Scratch::new();
    dir.copy_data("netscience.mtx");
    let alone = dir.run("solve netscience.mtx").exits(0);
    let name = "it's a \"graph\"; $(true) \\.mtx";
    fs::rename(dir.path("netscience.mtx"), dir.path(name)).unwrap();
    hostfile(&dir, 2);
    for flags in ["-n 4", "-n 10", "--hostfile hosts.txt"] {
        let run = Process::spawn(dir.command(&format!("solve -w 1 {flags}")).arg(name)).end().exits(0);
        assert!(run.stdout == alone.stdout && run.stderr.lines().last() == alone.stderr.lines().last(), "{run:?}");
        assert_eq!(run.stderr.matches("proven").count(), 1);
        assert!(launched(&dir).is_empty() && !run.stderr.contains("round "), "{run:?}");
    }
}

#[test]
fn the_first_error_is_told_once_with_its_host() {
    let dir = Scratch::new();
    let good = dir.run("generate random --vertices 5000 --edges 40000").stdout;
    dir.write("graph.txt", format!("{good}1 2 nan\n"));
    let ports = hostfile(&dir, 3);
    let run = dir.run("solve graph.txt --hostfile hosts.txt -q").exits(2).says("line 40001");
    let run = run.says(&format!("(found by process 2 (127.0.0.1:{}))", ports[2]));
    assert!(run.stderr.lines().count() == 1 && launched(&dir).is_empty(), "{run:?}");
    dir.run("solve graph.txt --hostfile hosts.txt -o hosts.txt").exits(2).says("overwritten");
    dir.pipe("solve - -n 2", "a b 1\n").exits(2).says("pipe");
}

#[test]
fn a_killed_launcher_leaves_no_process() {
    let (dir, launcher) = running();
    drop(launcher);
    wait_until(|| launched(&dir).is_empty());
    assert!(!dir.path("pairs.tsv").exists());
}

#[test]
fn a_launcher_that_falls_silent_leaves_no_process() {
    let (dir, mut launcher) = running();
    signal(launcher.child(), "STOP");
    wait_until(|| launched(&dir).is_empty());
    signal(launcher.child(), "CONT");
    launcher.end().exits(4);
}

#[test]
fn a_killed_or_frozen_process_ends_the_launcher_and_all_others() {
    for (name, cause) in [("KILL", "ended before the run did"), ("STOP", "frozen")] {
        let (dir, launcher) = running();
        dir.run_shell(&format!("kill -s {name} {}", launched(&dir)[1])).exits(0);
        launcher.end().exits(4).says(cause).says("(127.0.0.1:");
        assert!(launched(&dir).is_empty() && !dir.path("pairs.tsv").exists());
    }
}

#[test]
fn a_signal_to_the_launcher_stops_all_with_the_best_so_far() {
    let (dir, mut launcher) = running();
    signal(launcher.child(), "TERM");
    let run = launcher.end().exits(3).says("stopped early");
    assert!(run.stderr.matches("stopping with").count() <= 1 && launched(&dir).is_empty(), "{run:?}");
    assert!((1..=2).contains(&dir.read("pairs.tsv").lines().count()));
}
