//! No output is lost, half replaced, laid open or written over an input.

use std::fs;
use std::io::Read;
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::common::{Run, Scratch};

const PATH: &str = "a b 3\nb c 4\n";
const PAIRS: &str = "b\tc\t4\n";

/// A folder with the graph `g`, and older outputs `m`, `c` and `r`.
fn scratch() -> Scratch {
    let dir = Scratch::new();
    dir.write("g", PATH);
    for name in ["m", "c", "r"] {
        dir.write(name, "older");
    }
    dir
}

#[track_caller]
fn assert_untouched(dir: &Scratch) {
    assert_eq!(["g", "m", "c", "r"].map(|name| dir.read(name)), [PATH, "older", "older", "older"]);
    let names = fs::read_dir(dir.path("")).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    assert_eq!(names.filter(|name| name.starts_with('.')).collect::<Vec<_>>(), [""; 0]);
}

/// Runs a command whose reader goes away after one byte, as `head` does.
fn run_into_head(dir: &Scratch, args: &str) -> Run {
    let mut child = dir.command(args).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    child.wait_with_output().unwrap().into()
}

#[test]
fn a_closed_pipe_costs_no_file_and_leaves_the_exit_code() {
    let dir = Scratch::new();
    dir.run("generate random --vertices 40000 --edges 60000 -o g").exits(0);
    assert_eq!(run_into_head(&dir, "solve g").exits(0).stderr, "");
    run_into_head(&dir, "solve g --max-rounds 2").exits(3);
    for command in ["solve g", "stream g"] {
        run_into_head(&dir, &format!("{command} -o m --certificate - --report r")).exits(0);
        assert_eq!(dir.json("r")["pairs"], dir.read("m").lines().count());
        dir.run("verify g m").exits(0);
        fs::remove_file(dir.path("m")).unwrap();
    }
}

#[cfg(target_os = "linux")]
#[test]
fn outputs_are_replaced_together_or_not_at_all() {
    let dir = scratch();
    for command in ["solve g", "stream g", "update g /dev/null"] {
        for outputs in ["-o /dev/full --certificate c --report r", "-o m --certificate c --report /dev/full"] {
            dir.run(&format!("{command} {outputs}")).exits(4).says("/dev/full");
            assert_untouched(&dir);
        }
    }
    // The limit on a file's size lets the matching and the certificate through, but not the page.
    let limited = "trap '' XFSZ; ulimit -f 2; exec $augmatch solve g -o m --certificate c --report page.html";
    dir.run_shell(limited).exits(4).says("page.html");
    assert_untouched(&dir);
    assert!(!dir.path("page.html").exists());
}

#[test]
fn a_replaced_file_is_readable_by_no_more_people() {
    let dir = scratch();
    let mode = |name: &str| fs::metadata(dir.path(name)).unwrap().permissions().mode() & 0o777;
    fs::set_permissions(dir.path("m"), fs::Permissions::from_mode(0o600)).unwrap();
    fs::set_permissions(dir.path("c"), fs::Permissions::from_mode(0o640)).unwrap();
    dir.run_shell("umask 022; $augmatch solve g -o m --certificate c --report new").exits(0);
    assert_eq!((dir.read("m").as_str(), ["m", "c", "new"].map(mode)), (PAIRS, [0o600, 0o640, 0o644]));
}

#[test]
fn two_outputs_cannot_be_one_file() {
    let dir = scratch();
    symlink("m", dir.path("soft")).unwrap();
    symlink("new", dir.path("dangling")).unwrap();
    fs::hard_link(dir.path("m"), dir.path("hard")).unwrap();
    for [first, second] in [["m", "./m"], ["m", "soft"], ["m", "hard"], ["new", "./new"], ["new", "dangling"]] {
        dir.run(&format!("solve g -o {first} --report {second}")).exits(2).says("one file");
    }
    dir.run_shell("$augmatch solve g --certificate m >> m").exits(2).says("one file");
    assert_untouched(&dir);
    dir.run("solve g -o /dev/null --report /dev/null").exits(0);
}

#[test]
fn no_output_takes_the_place_of_an_input() {
    let dir = scratch();
    fs::create_dir(dir.path("parts")).unwrap();
    symlink("../g", dir.path("parts/part-0")).unwrap();
    for command in ["solve - -o g < g", "stream - -o g < g", "solve g >> g", "solve parts -o g", "update g - -o m < m"]
    {
        dir.run_shell(&format!("$augmatch {command}")).exits(2).says("overwritten");
        assert_untouched(&dir);
    }
}
