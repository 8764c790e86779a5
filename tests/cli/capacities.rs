//! `--capacity` and `--capacities`.

use crate::common::Scratch;

const PAPERS: &str =
    "paper,reviewer,score\np1,ann,9\np2,ann,8\np3,ann,7\np4,ann,6\np1,bo,1\np2,bo,1\np3,bo,2\np4,bo,3\n";

fn clique(size: u32) -> String {
    (0..size).flat_map(|u| (0..u).map(move |v| format!("{u} {v} 2\n"))).collect()
}

/// The report of an exact solve of `g`, which `verify` must accept with its certificate and without.
#[track_caller]
fn solved(scratch: &Scratch, flags: &str) -> serde_json::Value {
    scratch.run(&format!("solve g {flags} --epsilon 0 -o m --certificate c --report r")).exits(0);
    scratch.run(&format!("verify g m {flags} --epsilon 0 --certificate c")).exits(0);
    scratch.run(&format!("verify g m {flags} --epsilon 0")).exits(0);
    scratch.json("r")
}

#[test]
fn capacities_hold_for_every_objective_and_kind_of_input() {
    let scratch = Scratch::new();
    scratch.write("own.csv", "reviewer;papers\nann;3\nbo;0,0\nann;3\n");
    for (graph, flags, pairs, weight) in [
        (PAPERS, "--bipartite --capacity 1,2", 4, 22.0),
        (PAPERS, "--bipartite --capacity 1,3 --minimize --perfect", 4, 10.0),
        (PAPERS, "--capacities own.csv", 3, 24.0),
        (PAPERS, "--bipartite --capacity 2,99999999999 --perfect", 8, 37.0),
        (PAPERS, "--capacity 0 --max-cardinality", 0, 0.0),
        ("a b 5\nb a 4\n", "--capacity 3", 1, 5.0),
        ("a b 10\nb c 10\na c 10\na d 7\nb d 7\nc d 7\n", "--capacity 2", 4, 34.0),
        (&clique(5), "--capacity 3", 7, 14.0),
        (&clique(7), "--capacity 3 --minimize", 10, 20.0),
        ("0.5,9,2\n1,1,8\n", "--format matrix --minimize --capacity 2,1", 3, 3.5),
        ("x,t\n0,a\n1,b\n3,b\n7,b\n", "--points x --sides t --capacity 2,1 --perfect", 2, 4.0),
    ] {
        scratch.write("g", graph);
        let report = solved(&scratch, flags);
        assert_eq!((&report["pairs"], &report["weight"]), (&pairs.into(), &weight.into()), "{flags}");
    }
}

#[test]
fn generated_graphs_are_proven_with_odd_sets_and_give_the_same_bytes_in_a_cluster() {
    let scratch = Scratch::new();
    scratch.write("own", "1 5\n2 0\n3.0 2\n");
    for (family, flags) in
        [("geometric", "--capacity 3"), ("cliques", "--capacity 3 --minimize"), ("power-law", "--capacity 2")]
    {
        scratch.run(&format!("generate {family} --vertices 700 -o g")).exits(0);
        let flags = format!("{flags} --capacities own");
        solved(&scratch, &flags);
        assert!(family == "power-law" || scratch.read("c").contains("\nedge\t"), "{family}");
        assert_eq!(scratch.run(&format!("solve g {flags} --epsilon 0 -n 2 -w 1")).exits(0).stdout, scratch.read("m"));
    }
}

#[test]
fn a_tampered_certificate_or_an_overfull_vertex_is_refused() {
    let scratch = Scratch::new();
    scratch.write("g", clique(5));
    solved(&scratch, "--capacity 3");
    let proof = scratch.read("c");
    let verify = |pairs: &str, certificate: &str, flags: &str| {
        scratch.write("t", certificate);
        scratch.run(&format!("verify g {pairs} --certificate t --epsilon 0 {flags}")).exits(1)
    };
    let without = |kind: &str| proof.lines().filter(|line| !line.starts_with(kind)).collect::<Vec<_>>().join("\n");
    let free_sets = proof.lines().map(|line| match line.split('\t').collect::<Vec<_>>()[..] {
        ["set", number, _, parent] => format!("set\t{number}\t0\t{parent}\n"),
        _ => format!("{line}\n"),
    });
    for tampered in [without("vertex"), without("set"), free_sets.collect()] {
        verify("m", &tampered, "--capacity 3");
    }
    verify("m", &proof, "--capacity 4");
    verify("m", &proof, "--capacity 2").says("more partners than its capacity of 2");
    scratch.write("one", "0 1\n");
    verify("one", &proof, "").says("--capacity");
    verify("one", &proof, "--capacity 3").says("valid, but not proven");
    scratch.write("twice", "0 1\n1 0\n");
    verify("twice", &proof, "--capacity 3").says("line 2: this pair is also on line 1");
}

#[test]
fn bad_capacities_are_refused_by_line_and_a_stranger_gets_a_note() {
    let scratch = Scratch::new();
    scratch.write("g", PAPERS);
    for (table, words) in [
        ("id,n\nann,2\nbo,-1\n", "own, line 3: the capacity \"-1\""),
        ("ann 2\nbo 1.5\n", "own, line 2: the capacity \"1.5\""),
        ("ann,2\nbo,\n", "own, line 2"),
        ("ann,\nbo,2\n", "own, line 1"),
        ("ann,NA\nbo,2\n", "own, line 1"),
        ("ann,two\nbo,2\n", "own, line 1"),
        ("ann,2\nbo,1\nann,3\n", "line 3: ann has the capacity 3 here, and 2 on line 1"),
        ("id,a,b\nann,1,2\n", "name one \"capacity\""),
    ] {
        scratch.write("own", table);
        scratch.run("solve g --capacities own").exits(2).says(words);
    }
    for table in [",name,room,capacity\n0,ann,x,2\n1,zed,y,3\n", "capacity,name\n2,ann\n3,zed\n"] {
        scratch.write("own", table);
        let run = scratch.run("solve g --capacities own -q");
        assert_eq!(run.exits(0).says("1 id not in the graph, such as zed").stdout.lines().count(), 3);
    }
    scratch.write("own", "Loads for 2027\nname,load\nann,2\n");
    assert_eq!(scratch.run("solve g --capacities own").exits(0).says("line 1 is a title").stdout.lines().count(), 3);
    for flags in
        ["--capacity -1", "--capacity 1.5", "--capacity 1,2", "--capacity 2 --engine paper", "--capacities own -o own"]
    {
        scratch.run(&format!("solve g {flags}")).exits(2);
    }
    scratch.run("stream g --capacity 2").exits(2).says("use augmatch solve");
}

#[test]
fn capacities_that_cannot_be_filled_say_who_is_short() {
    let scratch = Scratch::new();
    for (graph, flags, reason) in [
        (PAPERS, "--bipartite --capacity 3,9", "have fewer usable edges than their capacities"),
        (&clique(5), "--capacity 3", "add up to 15, an odd number"),
        (
            "a x\na y\nb x\nb y\nc x\nc y\nd z\nd w\n",
            "--bipartite --capacity 2",
            "would be short of 2 partners, since too many compete for these 2 columns (x, y)",
        ),
    ] {
        scratch.write("g", graph);
        scratch.run(&format!("solve g --perfect {flags}")).exits(5).says(reason);
    }
}
