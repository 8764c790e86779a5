//! `augmatch bench`.

use crate::common::Scratch;

#[test]
fn each_setting_gets_a_row_with_the_figures_of_a_solve() {
    let dir = Scratch::new();
    dir.copy_data("netscience.mtx");
    let flags = "--family mesh,unit --vertices 400 --epsilon 0.01,0 -w 1,2 --repeats 2 --warmup 0";
    let table = dir.run(&format!("bench netscience.mtx {flags} --json figures.json")).exits(0).stdout;
    assert_eq!(table.lines().count(), 1 + 3 * 2 * 2, "{table}");
    assert!(table.lines().last().unwrap().ends_with("  unit"));

    dir.run("solve netscience.mtx -w 2 --report run.json").exits(0);
    let (rows, run) = (&dir.json("figures.json")["rows"], dir.json("run.json"));
    let (row, rounds) = (&rows[1], run["rounds"].as_array().unwrap());
    for key in ["vertices", "edges", "weight", "upper_bound", "gap"] {
        assert_eq!(row[key], run[key], "{key}");
    }
    for key in ["oracle_iterations", "bytes_sent"] {
        assert_eq!(row[key], rounds.iter().map(|round| round[key].as_u64().unwrap()).sum::<u64>(), "{key}");
    }
    assert_eq!(row["rounds"], rounds.len());
    assert_eq!(row["solve_seconds_of_each_run"].as_array().unwrap().len(), 2);
    assert_eq!(row["peak_memory_bytes"].as_u64().is_some_and(|bytes| bytes > 1 << 20), cfg!(target_os = "linux"));
    assert_eq!((&rows[11]["edges"], &rows[11]["gap"]), (&600.into(), &0.0.into()));
}

#[test]
fn flags_go_on_to_solve_and_its_complaints_come_back() {
    let dir = Scratch::new();
    dir.write("bad.txt", "1 2 3\n2 3 nan\n");
    dir.run("bench bad.txt").exits(2).says("bad.txt").says("line 2");
    dir.run("bench bad.txt --json bad.txt").exits(2).says("overwritten");
    dir.run("bench --vertices 10,20 --edges 30").exits(2).says("one count for each size");
    let table = dir.run("bench --family random --vertices 300 -- --max-rounds 2").exits(0).stdout;
    assert!(table.contains("random (stopped early)"), "{table}");
}
