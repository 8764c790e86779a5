//! `augmatch solve --engine paper`.

use crate::common::Scratch;

#[test]
fn it_gives_the_same_matching_and_a_true_bound_on_any_number_of_workers() {
    let dir = Scratch::new();
    dir.run("generate random --vertices 100 --edges 300 -o graph.txt").exits(0);
    dir.run("solve graph.txt --epsilon 0 --report exact.json").exits(0);
    let solve =
        |workers| dir.run(&format!("solve graph.txt --engine paper --patience 8 -w {workers} --report run.json"));
    assert_eq!(solve(1).exits(0).stdout, solve(8).exits(0).stdout);
    let (best, report) = (dir.json("exact.json")["weight"].as_f64().unwrap(), dir.json("run.json"));
    assert!(report["weight"].as_f64().unwrap() >= 0.9 * best && report["upper_bound"].as_f64().unwrap() >= best);
}

#[test]
fn a_setting_that_would_explode_is_refused_before_the_graph_is_read() {
    let dir = Scratch::new();
    // The paper's own constants for ε = 0.1.
    let flags = "--granularity 1e-12 --layers 3201 --class-ratio 1.0001";
    dir.run(&format!("solve absent.txt --engine paper {flags}")).exits(2).says("copies of each edge");
    dir.run("solve absent.txt --layers 5").exits(2).says("--layers needs --engine paper");
    dir.run("solve absent.txt --engine paper --oracle coreset").exits(2).says("priced engine");
}
