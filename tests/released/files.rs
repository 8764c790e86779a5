use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use augmatch::Report;
use serde_json::Value;

use crate::common::Scratch;

/// Each stored run: its matching, the command that wrote it, and the graph that it is a matching of.
const RUNS: [(&str, &str, &str); 7] = [
    ("exact.tsv", "solve triangles.txt --epsilon 0", "--epsilon 0 triangles.txt"),
    ("prices.tsv", "solve triangles.txt --epsilon 0.3", "--epsilon 0.3 triangles.txt"),
    ("names.tsv", "solve names.csv --epsilon 0", "--epsilon 0 names.csv"),
    ("spreadsheet.csv", "solve names.csv --epsilon 0", "--epsilon 0 names.csv"),
    ("two-sided.csv", "solve ratings.csv --bipartite --epsilon 0", "--bipartite --epsilon 0 ratings.csv"),
    ("stream.tsv", "stream triangles.txt --algorithm multi-pass --epsilon 0", "--epsilon 0 triangles.txt"),
    ("update.tsv", "update triangles.txt changes.txt --epsilon 0", "--epsilon 0 changed.txt"),
];

fn stored() -> Scratch {
    let dir = Scratch::new();
    let root = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/released");
    for entry in ["graphs", "79a90c8"].iter().flat_map(|folder| fs::read_dir(root.join(folder)).unwrap()) {
        let entry = entry.unwrap();
        dir.write(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
    }
    dir
}

fn stem(file: &str) -> &str {
    file.split('.').next().unwrap()
}

/// The path and the type of every value.
fn keys(value: &Value, path: &str) -> BTreeSet<String> {
    match value {
        Value::Object(fields) => fields.iter().flat_map(|(key, value)| keys(value, &format!("{path}.{key}"))).collect(),
        Value::Array(items) => items.iter().flat_map(|item| keys(item, &format!("{path}[]"))).collect(),
        // Only Linux tells it.
        _ if path.ends_with("peak_memory_bytes") => [path.to_owned()].into(),
        Value::Null => [format!("{path}: null")].into(),
        Value::Bool(_) => [format!("{path}: bool")].into(),
        Value::Number(_) => [format!("{path}: number")].into(),
        Value::String(_) => [format!("{path}: string")].into(),
    }
}

#[track_caller]
fn assert_has_keys_of(new: &Value, old: &Value) {
    let lost: Vec<_> = keys(old, "").difference(&keys(new, "")).cloned().collect();
    assert!(lost.is_empty(), "{lost:?}");
    assert_eq!(new["format"], old["format"]);
}

#[test]
fn stored_matchings_and_certificates_prove_what_they_did() {
    let dir = stored();
    for (matching, _, graph) in RUNS {
        let name = stem(matching);
        let verified = dir.run(&format!("verify --certificate {name}.proof {graph} {matching}")).exits(0);
        let report: Report = serde_json::from_str(&dir.read(&format!("{name}.json"))).unwrap();
        assert_eq!(verified.stdout, format!("valid: {}\n", report.verdict()));
    }
}

#[test]
fn stored_reports_open_whole_and_new_ones_have_their_keys() {
    let dir = stored();
    for (matching, command, _) in RUNS {
        let old = dir.json(&format!("{}.json", stem(matching)));
        let opened: Report = serde_json::from_value(old.clone()).unwrap();
        let mut saved = serde_json::to_value(opened).unwrap();
        assert_has_keys_of(&saved, &old);
        for round in saved["rounds"].as_array_mut().unwrap() {
            round.as_object_mut().unwrap().retain(|key, _| old["rounds"][0].get(key).is_some());
        }
        assert!(old.as_object().unwrap().iter().all(|(key, value)| saved[key] == *value), "{saved}");

        dir.run(&format!("{command} -w 2 --report new.json")).exits(0);
        assert_has_keys_of(&dir.json("new.json"), &old);
    }
    dir.run("bench triangles.txt -w 1 --warmup 0 --repeats 1 --json new.json").exits(0);
    assert_has_keys_of(&dir.json("new.json"), &dir.json("bench.json"));
}

#[test]
fn a_matching_that_is_the_only_optimum_is_written_in_the_same_bytes() {
    let dir = stored();
    for (matching, command, _) in &RUNS[2..5] {
        dir.run(&format!("{command} -o new-{matching}")).exits(0);
        assert_eq!(dir.read(&format!("new-{matching}")), dir.read(matching));
    }
}
