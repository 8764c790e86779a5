//! `--minimize`, `--max-cardinality` and `--perfect`.

use crate::common::Scratch;

const COSTS: &str = "worker,task,cost\nann,x,4\nann,y,9\nann,z,7\nbo,x,0\nbo,y,3\nbo,z,inf\n";
const TRIANGLES: &str = "a b 1\nb c -1.5\na c 1\nd e 1\ne f 0\nd f 1\nc d 50\n";

/// The report of a solve, which `verify` must accept under the same flags, with its certificate and without.
#[track_caller]
fn solved(name: &str, graph: &str, flags: &str) -> serde_json::Value {
    let scratch = Scratch::new();
    scratch.write(name, graph);
    scratch.run(&format!("solve {name} {flags} -o m --certificate c --report r")).exits(0);
    assert!(scratch.read("c").starts_with("augmatch-certificate\t2\n"));
    scratch.run(&format!("verify {name} m {flags} --certificate c")).exits(0);
    scratch.run(&format!("verify {name} m {flags}")).exits(0);
    scratch.json("r")
}

#[test]
fn each_objective_gives_its_own_total() {
    let array = "%%MatrixMarket matrix array real general\n2 3\n0\n4\n5\n0\n1\n1\n";
    let skew = "%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 3\n";
    for (name, graph, flags, pairs, weight) in [
        ("g.csv", COSTS, "--minimize", 2, 7.0),
        ("g.csv", COSTS, "--minimize --perfect --bipartite", 2, 7.0),
        ("g.csv", COSTS, "--minimize --weights unit", 2, 2.0),
        ("g", "a b 1\nb c 9\nc d 1\n", "--max-cardinality", 2, 2.0),
        ("g", "a b -1\nb c 9\nc d 0\na d -inf\n", "--perfect", 2, -1.0),
        ("g", "a b 7\nb a 2\n", "--minimize", 1, 2.0),
        ("g", "a b 7\nb a -9\nc d 1\nd c -1\n", "--minimize --parallel sum", 2, -2.0),
        ("g", TRIANGLES, "--minimize --perfect", 3, 51.0),
        ("g", "hub ann 3\nhub bo 1\nhub cy 2\n", "--minimize", 1, 1.0),
        ("g", "a a 1\n", "--minimize", 0, 0.0),
        ("g.csv", "inf,12,9\n6,inf,5\n", "--format matrix --minimize --perfect", 2, 15.0),
        ("g.csv", "0,5\n5,0\n", "--format matrix --bipartite --minimize", 2, 0.0),
        ("g.csv", ",a,b,c,d\na,0,5,6,7\nb,0,0,8,0\nc,0,0,0,9\nd,0,0,0,0\n", "--minimize", 2, 6.0),
        ("g.mtx", array, "--minimize --perfect", 2, 0.0),
        ("g.mtx", skew, "--minimize", 1, -3.0),
    ] {
        let report = solved(name, graph, flags);
        assert_eq!((&report["pairs"], &report["most_pairs"]), (&pairs.into(), &pairs.into()), "{graph} {flags}");
        assert_eq!((&report["weight"], &report["epsilon"]), (&weight.into(), &0.0.into()), "{graph} {flags}");
        let is_cost = flags.contains("--minimize");
        assert_eq!(report["objective"], if is_cost { "minimize" } else { "max-cardinality" });
        assert_eq!(report["lower_bound"].as_f64(), is_cost.then_some(weight), "{graph} {flags}");
    }
}

#[test]
fn no_perfect_matching_is_exit_5_with_the_reason_and_no_file() {
    let banner = "%%MatrixMarket matrix coordinate integer";
    let nodes = "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] node [ id 4 ] edge [ source 1 target 2 ] ]";
    for (name, graph, flags, reason) in [
        (
            "g",
            "hub ann\nhub bo\nhub cy\n",
            "",
            "without vertex hub the graph falls into 3 parts of odd size (ann, bo, cy)",
        ),
        ("g", "a b\nb c\n", "", "3 vertices, an odd number"),
        ("g", "a b\nb c\na c\nx y\ny z\nx z\n", "", "2 parts of odd size (a with 2 more, x with 2 more)"),
        ("g", "a x\nb x\nc y\nc z\n", "--bipartite", "these 2 rows (a, b) can only go to column x"),
        ("g", "a x\na y\nb z\nc z\nd z\n", "--bipartite", "these 2 columns (x, y) can only go to row a"),
        ("g", "a b 1\nc c 1\nd e inf\n", "--minimize", "these 3 vertices (c, d, e) have no usable edge"),
        ("g.csv", "1,2,3\ninf,inf,inf\n", "--minimize --format matrix", "row 1 has no usable edge"),
        ("g.mtx", &format!("{banner} symmetric\n4 4 1\n2 1 5\n"), "", "2 vertices that the header declares"),
        ("g.mtx", &format!("{banner} general\n3 9 2\n1 1 5\n3 2 5\n"), "", "row 2 has no usable edge"),
        ("g.gml", nodes, "", "(3, 4) have no usable edge"),
    ] {
        let scratch = Scratch::new();
        scratch.write(name, graph);
        scratch.run(&format!("solve {name} --perfect {flags} -o m --certificate c")).exits(5).says(reason);
        assert!(!scratch.path("m").exists() && !scratch.path("c").exists());
        let flags = if flags.contains("--minimize") { flags.into() } else { format!("{flags} --max-cardinality") };
        scratch.run(&format!("solve {name} {flags} -o m")).exits(0);
        let flags = flags.replace("--max-cardinality", "");
        scratch.run(&format!("verify {name} m --perfect {flags}")).exits(1).says("not perfect");
    }
}

#[test]
fn a_tampered_certificate_or_a_worse_matching_is_refused() {
    let scratch = Scratch::new();
    scratch.write("g", format!("{TRIANGLES}a p 3\na q 4\na r 5\nb f 2\n"));
    scratch.run("solve g --minimize -o m --certificate c").exits(0);
    let proof = scratch.read("c");
    let lines: Vec<&str> = proof.lines().collect();
    let verify = |certificate: String| {
        scratch.write("t", certificate);
        scratch.run("verify g m --minimize --certificate t")
    };
    verify(proof.clone()).exits(0);
    for (at, line) in lines.iter().enumerate() {
        let with = |other: &str| [&lines[..at], &[other], &lines[at + 1..]].concat().join("\n").replace("\n\n", "\n");
        verify(with("")).exits(1);
        let mut fields: Vec<String> = line.split('\t').map(String::from).collect();
        let place = if fields.len() == 4 { 2 } else { 1 };
        if let Some(number) = fields.get(place).and_then(|field| field.parse::<i128>().ok()) {
            fields[place] = if line.starts_with("shift") { number + 1000 } else { number - 1 }.to_string();
            verify(with(&fields.join("\t"))).exits(1);
        }
    }
    verify(proof.replace("minimize", "max-cardinality")).exits(1).says("--max-cardinality");
    scratch.run("verify g m --certificate c").exits(1).says("--minimize");
    scratch.write("fewer", "b c\ne f\n");
    scratch.run("verify g fewer --minimize --certificate c --epsilon 0.9").exits(1).says("not proven the most pairs");
    scratch.write("dearer", "b c\ne f\na r\n");
    scratch.run("verify g dearer --minimize --certificate c").exits(1);
}

#[test]
fn a_cost_is_maximised_with_a_note_and_the_other_commands_refuse() {
    let scratch = Scratch::new();
    scratch.write("g.csv", "from,to,distance_km\na,b,1\nb,c,9\n");
    scratch.write("negative", "a b -1\nb c -2\nc d 1\n");
    assert_eq!(scratch.run("solve g.csv -q").exits(0).says("--minimize").stdout, "b\tc\t9\n");
    scratch.run("solve negative").exits(0).says("--minimize");
    let cheapest = scratch.run("solve g.csv --minimize --report r.html").exits(0).says("cost 1: proven the least");
    assert!(!cheapest.stderr.contains("--minimize") && scratch.read("r.html").contains("cost added"));
    for command in ["stream g.csv", "update g.csv negative", "solve g.csv --engine paper"] {
        for flag in ["--minimize", "--max-cardinality", "--perfect"] {
            scratch.run(&format!("{command} {flag}")).exits(2).says("only the heaviest").says(flag);
        }
    }
    scratch.run("solve g.csv --minimize --max-cardinality").exits(2);
}

#[test]
fn a_large_graph_gives_the_same_bytes_on_any_workers_and_a_stopped_run_says_what_is_not_proven() {
    let scratch = Scratch::new();
    scratch.run("generate planted --vertices 4000 -o g").exits(0);
    let [one, three] = [1, 3].map(|workers| {
        let pairs = scratch.run(&format!("solve g --minimize --perfect -w {workers} --certificate c")).exits(0).stdout;
        (pairs, scratch.read("c"))
    });
    assert!(one == three && one.0.lines().count() == 2000);
    let stopped = scratch.run("solve g --minimize --max-rounds 6 -o m --certificate c").exits(3);
    stopped.says("not proven the most pairs, which may be up to 2,000");
    scratch.run("verify g m --minimize --certificate c").exits(1).says("valid, but not proven");
    let bench = scratch.run("bench --family two-clouds --vertices 500 --minimize --warmup 0 --repeats 1").exits(0);
    assert!(bench.stdout.contains("cost"));
}

#[test]
fn a_small_graph_is_solved_exactly_unless_rounds_are_asked_for() {
    let scratch = Scratch::new();
    let penalty = |u: u32, v: u32| (u * 7 + v * v * 3) % 11;
    let games = (0..16).flat_map(|u| (0..u).map(move |v| format!("{u} {v} {}\n", 1000 - penalty(u, v))));
    scratch.write("g", games.collect::<String>());
    let rounds = |flags: &str| {
        scratch.run(&format!("solve g {flags} --report r")).exits(0);
        scratch.json("r")["rounds"].as_array().unwrap().len()
    };
    assert_eq!((rounds("--epsilon 0.5"), &scratch.json("r")["gap"]), (2, &0.0.into()));
    for flags in ["--rounds-only", "--max-rounds 99", "--engine priced", "--oracle phases"] {
        assert!(rounds(flags) > 5, "{flags}");
    }
}
