//! `augmatch generate`.

use std::io::{BufRead, BufReader};

use crate::common::{Run, Scratch};

const FAMILIES: [&str; 8] =
    ["random", "correlated", "geometric", "geometric-sharp", "mesh", "power-law", "log-weights", "unit"];

#[test]
fn every_family_is_the_same_graph_in_every_form_and_order() {
    let scratch = Scratch::new();
    for family in FAMILIES {
        let matchings = ["-o g.txt", "-o g.csv", "-o g.mtx", "--shuffle -o shuffled"].map(|flags| {
            scratch.run(&format!("generate {family} --vertices 60 --edges 150 {flags}")).exits(0);
            scratch.run(&format!("solve {} -w 1", flags.rsplit(' ').next().unwrap())).exits(0).stdout
        });
        assert!(matchings[0].lines().count() >= 10 && matchings.iter().all(|other| *other == matchings[0]), "{family}");
        assert_ne!(scratch.read("g.txt"), scratch.read("shuffled"));
    }
}

#[test]
fn the_size_and_the_seed_decide_the_lines() {
    let generate = |flags: &str| Scratch::new().run(&format!("generate random {flags}")).exits(0).stdout;
    let graph = generate("--vertices 50 --seed 1");
    assert_eq!(graph.lines().count(), 8 * 50);
    for line in graph.lines() {
        let fields: Vec<u32> = line.split(' ').map(|field| field.parse().unwrap()).collect();
        assert!(matches!(fields[..], [1..=50, 1..=50, 1..=1_000_000]), "{line}");
    }
    assert_eq!(graph, generate("--vertices 50 --seed 1"));
    assert_ne!(graph, generate("--vertices 50 --seed 2"));
    assert_eq!(generate("--vertices 3").lines().count(), 3);
}

#[test]
fn impossible_graphs_are_refused() {
    let scratch = Scratch::new();
    scratch.run("generate random --vertices 4 --edges 7 -o g").exits(2).says("only 6 pairs");
    scratch.run("generate random --vertices 99999999999 -o g").exits(2).says("--vertices may be at most");
    scratch.run("generate lattice --vertices 4 -o g").exits(2).says("mesh");
    assert!(!scratch.path("g").exists());
}

#[test]
fn a_huge_graph_starts_at_once_and_ends_quietly_with_its_reader() {
    let scratch = Scratch::new();
    let mut command = scratch.command("generate random --vertices 100000000 --edges 1000000000000 --shuffle");
    let (mut child, mut line) = (command.spawn().unwrap(), String::new());
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
    assert_eq!(line.split(' ').count(), 3);
    assert_eq!(Run::from(child.wait_with_output().unwrap()).exits(0).stderr, "");
}
