//! Parquet tables as pyarrow and pandas write them. tests/fixtures/parquet/make.py tells what they hold.

use std::fs;
use std::path::Path;

use augmatch::io::{Columns, Format, Weights};
use augmatch::{Graph, Options};
use tempfile::TempDir;

use super::*;

const TWO: &str = "1~2~1.5 2~3~2";

fn fixture(name: &str) -> Vec<u8> {
    fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/fixtures/parquet/{name}.parquet"))).unwrap()
}

/// The best weight and the doubts of a folder that has these fixtures at these paths.
fn solve_folder(parts: &[(&str, &str)], options: &ReadOptions) -> Result<(f64, String), String> {
    let scratch = TempDir::new().unwrap();
    let root = scratch.path().join("score=9");
    for (path, name) in parts {
        fs::create_dir_all(root.join(path).parent().unwrap()).unwrap();
        fs::write(root.join(path), fixture(name)).unwrap();
    }
    let graph = Graph::read(root, options, 2).map_err(|error| error.worded(&flag))?;
    let doubts = graph.notes().iter().filter(|note| note.is_doubt()).map(|note| note.worded(&flag)).collect();
    Ok((Options::new().epsilon(0.0).solve_graph(graph).unwrap().weight, doubts))
}

#[test]
fn every_type_of_id_and_weight_gives_the_same_graph() {
    let names = ["checksums", "brotli", "types", "text", "shuffled", "indexed"];
    check("g", &ReadOptions::default(), &names.map(|name| (fixture(name), TWO)));
    check(
        "g",
        &ReadOptions::default(),
        &[(fixture("text"), "?ignored \"remark\""), (fixture("absent"), "!--skip_missing")],
    );
    check("g", &with(|o| o.skip_missing = true), &[(fixture("absent"), TWO)]);
    check("g", &with(|o| o.weights = Weights::Unit), &[(fixture("absent"), "1~2~1 1~4~1 2~3~1")]);
}

#[test]
fn a_changed_weight_fails_the_checksum_of_its_page() {
    let mut table = fixture("checksums");
    let place = table.windows(8).position(|bytes| bytes == 1.5_f64.to_le_bytes()).unwrap();
    table[place..place + 8].copy_from_slice(&9.5_f64.to_le_bytes());
    check("g", &ReadOptions::default(), &[(table, "!checksum")]);
}

#[test]
fn the_names_of_folders_below_the_input_are_columns() {
    let plain = ReadOptions::default();
    let sure = |weight| Ok((weight, String::new()));
    assert_eq!(solve_folder(&[("p", "unweighted")], &plain), sure(1.0));
    assert_eq!(solve_folder(&[("rating=1/p", "unweighted"), ("rating=4%2E5/p", "unweighted")], &plain), sure(4.5));
    assert_eq!(solve_folder(&[("_batch=7/p", "types")], &plain), sure(2.0));
    assert!(solve_folder(&[("fit=7/p", "unweighted")], &plain).unwrap().1.contains("--columns 1,2,3"));
    let by_fit = with(|o| o.columns = Some(Columns::new(1, 2).with_weight(3)));
    assert_eq!(solve_folder(&[("fit=7/p", "unweighted")], &by_fit), sure(7.0));
    let missing = [("rating=__HIVE_DEFAULT_PARTITION__/p", "unweighted")];
    assert!(solve_folder(&missing, &plain).unwrap_err().contains("--skip_missing"));
}

#[test]
fn parts_that_disagree_on_their_columns_never_pass_in_silence() {
    let plain = ReadOptions::default();
    let parts = [("a", "brotli"), ("b", "unweighted")];
    assert!(solve_folder(&parts, &plain).unwrap_err().contains("some files have weights and others none"));
    assert_eq!(solve_folder(&parts, &with(|o| o.weights = Weights::Unit)), Ok((1.0, String::new())));
    assert!(solve_folder(&[("a", "brotli"), ("b", "types")], &plain).unwrap().1.contains("disagree on their columns"));
}

#[test]
fn a_data_frame_of_weights_is_a_matrix_as_its_csv_would_be() {
    let cases = [
        (fixture("matrix-labels"), "ann~x~1 ann~y~2 bo~x~3 bo~y~4"),
        (fixture("matrix-fractions"), "0~0~0.125 0~1~2.375 1~0~3.625 1~1~0.875"),
        (fixture("matrix-whole"), "5~7~9 6~8~4"),
        (fixture("matrix-whole"), "?--format matrix"),
    ];
    check("g", &ReadOptions::default(), &cases);
    let cases = [(fixture("matrix-whole"), "0~0~5 0~1~7 0~2~9 1~0~6 1~1~8 1~2~4"), (fixture("text"), "!only numbers")];
    check("g", &with(|o| o.format = Some(Format::Matrix)), &cases);
    check("g", &with(|o| o.format = Some(Format::Edges)), &[(fixture("matrix-labels"), "ann~1~2 bo~3~4")]);
}
