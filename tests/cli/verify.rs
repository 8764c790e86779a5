//! `augmatch verify` on true answers and on corrupted ones.

use std::process::Command;

use crate::common::{Run, Scratch};

/// A triangle inside a five-cycle, and an edge apart. Vertex prices alone cannot prove its optimum of 19.
const GRAPH: &str = "a b 8\nb c 8\nc a 8\nc d 6\nd e 6\ne a 6\nx y 5\n";
const MATCHING: &str = "a\tb\t8\nd\te\t6\nx\ty\t5\n";
const CERTIFICATE: &str = "\
augmatch-certificate\t1\nunit\t0\nset\t1\t6\t0\nset\t2\t2\t1\n\
vertex\ta\t0\t2\nvertex\tb\t0\t2\nvertex\tc\t0\t2\nvertex\td\t0\t1\nvertex\te\t0\t1\nvertex\tx\t5\t0\nend\n";

fn verify(graph: &str, matching: &str, certificate: &str, flags: &str) -> Run {
    let scratch = Scratch::new();
    scratch.write("graph", graph);
    scratch.write("pairs", matching);
    scratch.write("proof", certificate);
    scratch.run(&format!("verify graph pairs {flags}"))
}

fn exactly(graph: &str, matching: &str, certificate: &str) -> Run {
    verify(graph, matching, certificate, "--certificate proof --epsilon 0")
}

#[test]
fn a_true_proof_is_accepted() {
    let run = exactly(GRAPH, MATCHING, CERTIFICATE).exits(0);
    assert_eq!(run.stdout, "valid: 3 pairs, weight 19: proven the best possible\n");
}

#[test]
fn a_corrupted_matching_is_refuted_at_its_line() {
    for (from, to, complaint) in [
        ("d\te\t6", "a\te\t6", "pairs, line 2: a is matched twice, here and on line 1"),
        ("d\te\t6", "d\td\t6", "pairs, line 2: d is matched twice"),
        ("d\te\t6", "c\te\t6", "pairs, line 2: the graph has no edge of positive weight between c and e"),
        ("x\ty\t5", "x\ty\t5.5", "pairs, line 3: the edge between x and y weighs 5, not 5.5"),
        ("x\ty\t5\n", "x", "pairs, line 3"),
        ("x\ty\t5\n", "", "not proven within 0"),
    ] {
        exactly(GRAPH, &MATCHING.replace(from, to), CERTIFICATE).exits(1).says(complaint);
    }
}

#[test]
fn a_corrupted_certificate_is_refuted_at_its_line_edge_or_set() {
    let huge = format!("x\t{}", i128::MAX);
    for (from, to, complaint) in [
        ("x\t5", "x\t4", "graph, line 7: the edge between x and y weighs 5, but the certificate covers only 4"),
        ("set\t2\t2", "set\t2\t1", "graph, line 1: the edge between a and b weighs 8"),
        ("unit\t0", "unit\t-1", "graph, line 1"),
        ("unit\t0", "unit\t-30000", "graph, line 1"),
        ("x\t5", "x\t6", "not proven within 0"),
        ("d\t0", "d\t-1", "proof, line 8: the price -1 is negative"),
        ("set\t1\t6", "set\t1\t-6", "proof, line 3: the price -6 is negative"),
        ("x\t5\t0", "x\t5\t1", "proof, line 3: set 1 holds 6 vertices"),
        ("end", "vertex\ta\t0\t1\nend", "proof, line 11: a is also on line 5"),
        ("set\t1\t6\t0", "set\t1\t6\t2", "proof, line 3: set 2 has not been listed"),
        ("set\t2\t2\t1", "set\t1\t2\t1", "proof, line 4: set 1 is out of turn"),
        ("x\t5", &huge, "proof, line 10: the prices add up to"),
        ("x\t5", "x\t5.0", "proof, line 10: the price \"5.0\" is not a whole number"),
        ("vertex\tx", "column\tx", "two-sided"),
        ("certificate\t1", "certificate\t4", "proof, line 1: this is version \"4\""),
        ("certificate\t1", "certificate\t3", "proof, line 1: this certificate is for other capacities"),
        ("end\n", "end\nend\n", "proof, line 12: there is more after the end"),
    ] {
        exactly(GRAPH, MATCHING, &CERTIFICATE.replace(from, to)).exits(1).says(complaint);
    }
}

#[test]
fn a_certificate_cut_anywhere_is_refuted() {
    for length in (0..CERTIFICATE.len() - 1).step_by(3) {
        exactly(GRAPH, MATCHING, &CERTIFICATE[..length]).exits(1).says("proof, line");
    }
}

#[test]
fn a_certificate_for_another_graph_is_refuted() {
    exactly(&format!("{GRAPH}c z 1\n"), MATCHING, CERTIFICATE).exits(1).says("line 8: the edge between c and z");
}

#[test]
fn a_gap_under_one_is_none_only_if_every_weight_is_an_integer() {
    let certificate = "augmatch-certificate\t1\nunit\t-1\nvertex\tb\t3\t0\nend\n";
    exactly("a b 1\nb c 1\n", "a b\n", certificate).exits(0);
    exactly("a b 1\nb c 1.25\n", "a b\n", certificate).exits(1).says("not proven");
}

#[test]
fn fractional_weights_have_the_stated_tolerance() {
    let certificate =
        |extra: u64| format!("augmatch-certificate\t1\nunit\t-51\nvertex\ta\t{}\t0\nend\n", (1 << 50) + extra);
    exactly("a b 0.5\n", "a b\n", &certificate(1100)).exits(0);
    exactly("a b 0.5\n", "a b\n", &certificate(1150)).exits(1);
}

#[test]
fn parallel_edges_weigh_what_the_flags_say() {
    let (graph, certificate) = ("a b 2\nb a 3\na b -1\n", "augmatch-certificate\t1\nunit\t0\nvertex\ta\t3\t0\nend\n");
    exactly(graph, "b a 3\n", certificate).exits(0);
    exactly(graph, "a b 2\n", certificate).exits(1).says("weighs 3, not 2");
    verify(graph, "a b 4\n", certificate, "--certificate proof --parallel sum").exits(1).says("covers only 3");
    verify(graph, "a b 4\n", "", "--parallel sum --epsilon 0").exits(0);
}

#[test]
fn any_tools_matching_is_measured_without_a_certificate() {
    let run = verify(GRAPH, "b,a\ne,d\n", "", "").exits(0);
    assert!(run.stdout.contains("weight 14: proven at least 73.68 %"), "{}", run.stdout);
    verify(GRAPH, "b,a\ne,d\n", "", "--epsilon 0.27").exits(0);
    verify(GRAPH, "b,a\ne,d\n", "", "--epsilon 0.26").exits(1);
    verify(GRAPH, MATCHING, "", "--epsilon 0").exits(0);
    verify("", "", "", "--epsilon 0").exits(0);
}

#[test]
fn files_that_cannot_be_checked_are_bad_input() {
    verify(GRAPH, MATCHING, "", "--certificate absent").exits(2).says("absent");
    exactly(&format!("{GRAPH}p q NaN\n"), MATCHING, CERTIFICATE).exits(2).says("graph, line 8");
    Scratch::new().run("verify - -").exits(2).says("standard input");
}

#[test]
fn what_solve_proves_is_accepted() {
    let scratch = Scratch::new();
    scratch.copy_data("netscience.mtx");
    for flags in ["--epsilon 0.01", "--epsilon 0", "--epsilon 0 --bipartite", "--epsilon 0 --weights unit"] {
        scratch.run(&format!("solve netscience.mtx -o pairs --certificate proof {flags}")).exits(0);
        scratch.run(&format!("verify netscience.mtx pairs --certificate proof {flags}")).exits(0);
    }
}

#[test]
fn the_manuals_python_agrees() {
    let manual = include_str!("../../docs/reference/certificate.md");
    let scratch = Scratch::new();
    scratch.write("check.py", manual.split("```python\n").nth(1).unwrap().split("```").next().unwrap());
    let python = || {
        let run = Command::new("python3")
            .args(["check.py", "graph", "pairs", "proof"])
            .current_dir(scratch.path(""))
            .output();
        Run::from(run.expect("this test needs python3"))
    };
    scratch.run("generate geometric --vertices 300 --edges 1500 -o graph").exits(0);
    let verdict = scratch.run("solve graph -o pairs --certificate proof --epsilon 0 --report report.json").exits(0);
    assert!(scratch.read("proof").contains("\nset\t"), "{verdict:?}");
    let weight = scratch.json("report.json")["weight"].as_f64().unwrap();
    assert_eq!(python().exits(0).stdout, format!("weight {weight:?}, optimum at most {weight:?}\n"));

    scratch.write("graph", GRAPH);
    scratch.write("pairs", MATCHING);
    scratch.write("proof", CERTIFICATE.replace("set\t2\t2", "set\t2\t1"));
    python().exits(1).says("not covered");
}

#[test]
fn a_first_line_that_is_not_a_header_is_never_passed_over() {
    let dir = Scratch::new();
    dir.write("graph.txt", "1 2\n3 4\n5 6\n2 3\n");
    for (first, code) in [("2 3", 1), ("a b x", 1), ("u v weight", 0), ("# mine", 0)] {
        dir.write("pairs.txt", format!("{first}\n1 2 1\n3 4 1\n5 6 1\n"));
        dir.run("verify graph.txt pairs.txt").exits(code);
    }
}

#[test]
fn a_pair_is_not_taken_for_a_header() {
    let dir = Scratch::new();
    dir.write("graph.txt", "user1 item1 5\nuser2 item2 4\nuser_a item_b 3\n");
    for (pairs, verdict) in [
        ("user1 item9\n", None),
        ("user8 item9\n", None),
        ("user_a item_z\nuser2 item2\n", None),
        ("user1 item1\n", Some("1 pair, weight 5")),
        ("user_a item_b\nuser1 item1\n", Some("2 pairs, weight 8")),
        ("user item\nuser1 item1\n", Some("1 pair, weight 5")),
        ("user_x item_y\n", None),
        ("node1,node2\nuser1,item1\n", Some("1 pair, weight 5")),
        ("0,1\nuser1,item1\n", Some("1 pair, weight 5")),
        ("user1,item1,-inf\n", None),
    ] {
        let run = dir.pipe("verify graph.txt -", pairs).exits(verdict.is_none().into());
        assert!(run.stdout.contains(verdict.unwrap_or_default()), "{pairs}: {}", run.stdout);
    }
}

#[test]
fn control_characters_in_an_id_never_reach_the_terminal() {
    let id = "\u{1b}[2J\u{9b}";
    let twice = format!("augmatch-certificate\t1\nunit\t0\nvertex\t{id}\t1\t0\nvertex\t{id}\t1\t0\nend\n");
    for run in [
        exactly(GRAPH, &format!("a {id}\n"), CERTIFICATE),
        exactly(GRAPH, &format!("a {id}\nb {id}\n"), CERTIFICATE),
        exactly(&format!("{GRAPH}{id} z 1\n"), MATCHING, CERTIFICATE),
        exactly(GRAPH, MATCHING, &twice),
    ] {
        assert!(!run.exits(1).says("\\u{1b}[2J").stderr.contains(['\u{1b}', '\u{9b}']));
    }
}

#[test]
fn a_matching_reads_back_whatever_its_first_id_starts_like() {
    let dir = Scratch::new();
    for id in ["BZh91A", "BZh91AY&SY", "PAR1", "PK", "<?xml", "graph", "%%MatrixMarket"] {
        dir.write("graph.csv", format!("from,to,weight\n\"{id}\",~,2\n"));
        dir.run("solve graph.csv -o pairs").exits(0);
        assert!(dir.run("verify graph.csv pairs").exits(0).stdout.contains("1 pair"), "{id}");
        if !id.starts_with('%') {
            assert!(dir.pipe("verify graph.csv -", format!("{id} ~\n")).exits(0).stdout.contains("1 pair"), "{id}");
        }
    }
}

#[test]
fn ids_that_were_written_as_floats_are_read_as_the_graph_reads_them() {
    let certificate = |ids: &[&str]| {
        let prices: String = ids.iter().map(|id| format!("vertex\t{id}\t6\t0\n")).collect();
        format!("augmatch-certificate\t1\nunit\t0\n{prices}end\n")
    };
    exactly("1.0 2.0 5\n2.0 3.0 6\n", "2.0\t3.0\t6\n", &certificate(&["2.0"])).exits(0);
    let dir = Scratch::new();
    dir.write("graph", "1,2.0,6\n2,3.0,6\n");
    dir.write("pairs", "1\t2.0\t6\n2\t3.0\t6\n");
    dir.write("proof", certificate(&["2.0", "2"]));
    dir.run("verify graph pairs --certificate proof").exits(1).says("--ids text");
    dir.run("verify graph pairs --certificate proof --ids text --epsilon 0").exits(0);
}

#[test]
fn doubts_about_the_graph_are_shown_and_no_flag_is_advised_for_the_matching() {
    let dir = Scratch::new();
    dir.write("graph.csv", "p,q,talk_time\nx,y,90\n");
    dir.run("solve graph.csv -o pairs --certificate proof").exits(0);
    for flags in ["", "--certificate proof"] {
        dir.run(&format!("verify graph.csv pairs {flags}")).exits(0).says("--columns 1,2,3");
    }
    let run = dir.pipe("verify graph.csv - --columns 1,2,3", "x;y;1.500\n").exits(1).says("may be 1.5 or 1500");
    assert!(!run.stderr.contains("--"), "{}", run.stderr);
}
