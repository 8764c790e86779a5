//! Closing in regions, which needs a graph that is large enough to be cut.

use augmatch::{Report, Stage};

use crate::common::Scratch;

/// Solves a geometric graph in several ways, which must write the same proven answer. Gives each closing round's gap.
fn closing_gaps(epsilon: f64) -> Vec<f64> {
    let dir = Scratch::new();
    dir.run("generate geometric --vertices 70000 -o graph.txt").exits(0);
    let solve = |flags: &str| {
        let outputs = "-o pairs.tsv --certificate proof --report run.json";
        dir.run(&format!("solve graph.txt --epsilon {epsilon} {outputs} {flags}")).exits(0);
        (dir.read("pairs.tsv"), dir.read("proof"))
    };
    let alone = solve("-w 1");
    for flags in ["-w 7", "-w 2 -n 2", "-w 3"] {
        assert!(solve(flags) == alone, "{flags} changes the answer");
    }
    dir.run(&format!("verify --epsilon {epsilon} --certificate proof graph.txt pairs.tsv")).exits(0);

    // The core is connected, so without regions two of the three workers would hold little but their shards.
    let report: Report = serde_json::from_str(&dir.read("run.json")).unwrap();
    let shard = 2 * report.edges / 3;
    assert!(report.edges_held.iter().all(|&held| held > shard + report.vertices / 2), "{:?}", report.edges_held);
    report.rounds.iter().filter(|round| round.stage == Stage::Close).map(|round| round.gap()).collect()
}

#[test]
fn regions_alone_prove_one_per_cent() {
    let gaps = closing_gaps(0.01);
    assert!(matches!(gaps[..], [gap] if gap <= 0.01), "{gaps:?}");
}

#[test]
fn the_whole_core_is_searched_when_the_seams_cost_too_much() {
    let gaps = closing_gaps(0.002);
    assert!(matches!(gaps[..], [first, .., last] if 0.002 < first && last <= 0.002), "{gaps:?}");
}
