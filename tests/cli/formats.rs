//! Files as people save them, the forms of the output, and the manual.

use std::io::Write;

use crate::common::Scratch;

/// The best matching of the path 1–2–3–4 with weights 1500.5, 2000 and 1000.
const BEST: &str = "1\t2\t1500.5\n3\t4\t1000\n";
const PLAIN: &str = "1 2 1500.5\n2 3 2000\n3 4 1000\n";
const COMMANDS: [&str; 8] = ["solve", "verify", "stream", "update", "generate", "bench", "completions", "man"];

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn one_graph_in_every_format_has_one_answer_and_the_summary_names_the_format() {
    let utf16 = "\u{feff}from\tto\tscore\r\n1\t2\t1500.5\r\n2\t3\t2000\r\n3\t4\t1000\r\n".encode_utf16();
    let files: [(Vec<u8>, &str); 10] = [
        (PLAIN.into(), "separated by spaces"),
        (gzip(PLAIN), "gzip"),
        (zstd::encode_all(PLAIN.as_bytes(), 1).unwrap(), "zstd"),
        (utf16.flat_map(u16::to_le_bytes).collect(), "UTF-16LE"),
        ("Links;;\r;;\rValue;From;To;\r1.500,5;1;2;\r2.000;2;3;\r1.000;3;4;\r".into(), "decimal commas"),
        ("4 3\n1 2 1.5005D3\n2 3 2000\n3 4 1000\n".into(), "line 1 is not an edge"),
        (
            "%%MatrixMarket matrix coordinate real symmetric\n4 4 3\n2 1 1500.5\n3 2 2e3\n4 3 1e3\n".into(),
            "Matrix Market",
        ),
        ("%%MatrixMarket matrix array real skew-symmetric\n4 4\n1500.5\n0\n0\n-2e3\n0\n1e3\n".into(), "array"),
        ("c a path\np sp 4 3\na 1 2 1500.5\na 2 3 2000\na 3 4 1000\n".into(), "DIMACS"),
        ("5 3 1\n2 1500.5\n1 1500.5 3 2000\n2 2000 4 1000\n3 1000\n\n".into(), "METIS"),
    ];
    let scratch = Scratch::new();
    for (content, detected) in files {
        scratch.write("graph", &content);
        assert_eq!(scratch.run("solve graph --epsilon 0").exits(0).says(detected).stdout, BEST);
        assert_eq!(scratch.pipe("solve - --epsilon 0", &content).exits(0).says(detected).stdout, BEST);
    }
}

#[test]
fn part_files_and_folders_are_one_graph() {
    let scratch = Scratch::new();
    scratch.write("parts/part-0.csv", "from,to,weight\n1,2,1500.5\n");
    scratch.write("parts/part-1.csv.gz", gzip("from,to,weight\n2,3,2000\n3,4,1000\n"));
    scratch.write("parts/_SUCCESS", "done");
    for graph in ["parts", "parts/part-1.csv.gz parts/part-0.csv"] {
        assert_eq!(scratch.run(&format!("solve {graph}")).exits(0).stdout, BEST);
    }
}

#[test]
fn a_doubtful_file_names_the_flag_that_settles_it() {
    let scratch = Scratch::new();
    for (content, flag, value, pairs) in [
        ("a;b;1.500\n", "--decimal", "comma", "a\tb\t1500\n"),
        ("p,q,height,depth\na,b,1,2\n", "--columns", "p,q,depth", "a\tb\t2\n"),
        ("e 1 2\ne 1 2\n", "--format", "dimacs", "1\t2\t1\n"),
        ("note,userId,movieId,rating\nfine,1,7,4\n", "--columns", "userId,movieId,rating", "1\t7\t4\n"),
        ("Ann Lee\t5\nAnn Lee\t6\n", "--separator", "space", "Ann\tLee\t6\n"),
        ("%%MatrixMarket matrix coordinate complex general\n2 2 1\n1 2 3 4\n", "--weights", "abs", "1\t2\t5\n"),
    ] {
        assert_eq!(scratch.pipe("solve -", content).exits(2).says(flag).stdout, "");
        assert_eq!(scratch.pipe(&format!("solve - {flag} {value}"), content).exits(0).stdout, pairs);
    }
}

#[test]
fn two_sides_are_hinted_at_or_taken_from_the_file() {
    let (scratch, ratings) = (Scratch::new(), "userId,movieId,rating\n1,1,5\n2,1,3\n2,2,4\n");
    assert_eq!(scratch.pipe("solve -", ratings).exits(0).says("--bipartite").stdout, "1\t2\t3\n");
    let both = "1\t1\t5\n2\t2\t4\n";
    assert_eq!(scratch.pipe("solve - --bipartite", ratings).exits(0).stdout, both);
    assert_eq!(
        scratch.pipe("solve -", "% bip weighted\n1 1 5\n2 1 3\n2 2 4\n").exits(0).says("two-sided").stdout,
        both
    );
}

#[test]
fn damaged_files_are_refused_by_name_and_leave_no_output() {
    let (scratch, archive) = (Scratch::new(), gzip(&PLAIN.repeat(100)));
    for (content, complaint) in [
        (&archive[..archive.len() - 5], "bad: the archive is truncated"),
        (b"from,to,weight\na,b,2\nb,c,\n", "bad, line 3: the weight is missing"),
        (b"%%MatrixMarket matrix coordinate real general\n9 9 1000000000000000000\n1 2 3\n", "bad, line 2: the header"),
        (b"999999999999999 999999999999999\n\0", "bad: this is binary data"),
    ] {
        scratch.write("bad", content);
        scratch.run("solve bad -o pairs").exits(2).says(complaint);
        assert!(!scratch.path("pairs").exists());
    }
}

#[test]
fn awkward_ids_survive_every_output_form() {
    let scratch = Scratch::new();
    let ids =
        ["=1+1", "@sum", "-3", "'=x", "a\tb", "two\nlines", "cr\rhere", " padded ", "\"", "Zo\u{eb}", "#tag", "a;b,c"];
    let quoted = |id: &str| format!("\"{}\"", id.replace('"', "\"\""));
    let rows: String = ids.chunks(2).map(|pair| format!("{},{},0.1\n", quoted(pair[0]), quoted(pair[1]))).collect();
    scratch.write("graph.csv", format!("from,to,weight\n{rows}"));
    for (command, output) in [("solve", "pairs.tsv"), ("solve", "pairs.csv"), ("stream", "streamed.csv")] {
        scratch.run(&format!("{command} graph.csv -o {output} --certificate proof")).exits(0);
        let run = scratch.run(&format!("verify graph.csv {output} --certificate proof --epsilon 0.01")).exits(0);
        assert!(run.stdout.contains("6 pairs"), "{}", run.stdout);
    }
    assert_eq!(scratch.read("pairs.tsv").lines().map(|line| line.split('\t').count()).collect::<Vec<_>>(), [3; 6]);
    let table = scratch.read("pairs.csv");
    assert!(table.starts_with("\u{feff}source,target,weight\n") && table.contains("\"'=1+1\""), "{table}");
    for row in csv::Reader::from_reader(table.as_bytes()).records() {
        assert!(row.unwrap().iter().all(|cell| !cell.trim_start().starts_with(['=', '+', '-', '@'])), "{table}");
    }
}

#[test]
fn nothing_but_the_matching_is_printed_when_quiet_and_no_escapes_ever() {
    let scratch = Scratch::new();
    let quiet = scratch.pipe("solve - --quiet", PLAIN).exits(0);
    assert_eq!((&*quiet.stdout, &*quiet.stderr), (BEST, ""));
    for run in [scratch.pipe("solve -", PLAIN), scratch.run("solve --no-such-flag"), scratch.run("--help")] {
        assert!(!(run.stdout + &run.stderr).contains(['\u{1b}', '\r']));
    }
}

#[test]
fn every_command_has_an_example_a_manual_page_and_completions() {
    let scratch = Scratch::new();
    let scripts = ["bash", "zsh", "fish"].map(|shell| scratch.run(&format!("completions {shell}")).exits(0).stdout);
    assert!(scripts.iter().all(|script| script.contains("bipartite")));
    let overview = scratch.run("man").exits(0).stdout;
    for command in COMMANDS {
        let help = scratch.run(&format!("{command} --help")).exits(0).stdout;
        let example = help.split_once("\nExample").map(|(_, example)| example);
        assert!(example.is_some_and(|example| example.contains(&format!("augmatch {command}"))), "{help}");
        assert!(scratch.run(&format!("man {command}")).exits(0).stdout.contains(&format!(".TH augmatch-{command} 1")));
        assert!(overview.contains(command) && scripts.iter().all(|script| script.contains(command)));
    }
    scratch.run("man unheard-of").exits(2).says("there is no command");
}

#[test]
fn every_command_keeps_the_order_of_columns_that_share_no_id() {
    let scratch = Scratch::new();
    scratch.write("tasks.csv", "who,task,fit\nzoe,audit,5\nal,taxes,4\n");
    for command in ["solve", "stream", "stream --algorithm multi-pass"] {
        scratch.run(&format!("{command} tasks.csv -o pairs --certificate proof")).exits(0);
        assert_eq!(scratch.read("pairs"), "al\ttaxes\t4\nzoe\taudit\t5\n");
        scratch.run("verify tasks.csv pairs --certificate proof").exits(0);
    }
    scratch.pipe("update tasks.csv - -o pairs", "+ yan books 3\n+ audit will 9\n").exits(0);
    assert_eq!(scratch.read("pairs"), "al\ttaxes\t4\nwill\taudit\t9\nyan\tbooks\t3\n");
}

#[test]
fn parts_that_differ_in_their_columns_are_aligned_or_remarked_on() {
    let scratch = Scratch::new();
    scratch.write("a.csv", "user,item,score\n1,7,5\n");
    scratch.write("b.csv", "item,user,score\n8,2,4\n");
    scratch.write("c.csv", "user,item,cost\n3,9,4\n");
    assert_eq!(scratch.run("solve a.csv b.csv --bipartite").exits(0).stdout, "1\t7\t5\n2\t8\t4\n");
    scratch.run("solve a.csv c.csv --bipartite -q").exits(0).says("disagree on their columns");
    scratch.write("parts/rating=5/part.csv", "user,item\n1,7\n");
    scratch.run("solve parts --bipartite -q").exits(0).says("ignored \"rating\"");
}
