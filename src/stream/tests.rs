//! Each guarantee against independent optima, and an instance for each branch to win. `tests/library` has the rest.

use super::one_pass::tests::paths_of_three;
use super::one_pass::{RandomOrderAlgorithm, UnweightedAlgorithm};
use super::*;
use crate::generate::{Family, Recipe};
use crate::graph::Edge;
use crate::graph::hash::mix_pair;
use crate::testing::{any_graph, assert_matches, optimum};

const ALGORITHMS: [Algorithm; 5] =
    [Algorithm::RandomOrder, Algorithm::LocalRatio, Algorithm::Unweighted, Algorithm::Layered, Algorithm::MultiPass];

/// Runs all passes, and checks that the result is a matching and that its proof covers every edge, as it counts.
fn drive(mut driver: StreamDriver, fed: &[Edge], edges: &[Edge]) -> StreamOutcome {
    while driver.feed(fed).and_then(|()| driver.end_pass()).unwrap() {}
    let outcome = driver.finish().unwrap();
    assert_matches(&outcome.matching, edges);
    let cover = outcome.proof.cover();
    assert!(edges.iter().all(|&edge| cover.covers(edge)));
    assert!(outcome.branches.iter().all(|branch| branch.weight <= outcome.weight));
    outcome
}

fn run(algorithm: Algorithm, options: &Options, edges: &[Edge]) -> StreamOutcome {
    let driver = StreamDriver::new(algorithm, options).unwrap();
    let counted = |&edge| if algorithm == Algorithm::Unweighted { Edge { weight: 1.0, ..edge } } else { edge };
    drive(driver, edges, &edges.iter().map(counted).collect::<Vec<_>>())
}

fn shuffled(mut edges: Vec<Edge>, seed: u64) -> Vec<Edge> {
    edges.sort_by_key(|edge| mix_pair(seed, edge.u, edge.v));
    edges
}

fn rising(mut edges: Vec<Edge>) -> Vec<Edge> {
    edges.sort_by(|a, b| a.weight.total_cmp(&b.weight));
    edges
}

#[test]
fn every_algorithm_keeps_its_guarantee_in_any_order() {
    for seed in 0..140 {
        let (vertices, sorted) = any_graph(seed, 24);
        let edges = match seed / 35 {
            0 => sorted,
            1 => rising(sorted),
            2 => shuffled(
                [&sorted[..], &sorted.iter().map(|e| Edge::new(e.v, e.u, e.weight / 2.0)).collect::<Vec<_>>()].concat(),
                seed,
            ),
            _ => shuffled(sorted, seed),
        };
        let units: Vec<_> = edges.iter().map(|&edge| Edge { weight: 1.0, ..edge }).collect();
        let epsilon = [0.01, 0.2][seed as usize % 2];
        let options = Options::new().epsilon(epsilon).seed(seed).budget([2, 3, 8][seed as usize % 3]);
        for algorithm in ALGORITHMS {
            let best = optimum(vertices, if algorithm == Algorithm::Unweighted { &units } else { &edges });
            let share = match algorithm {
                Algorithm::RandomOrder | Algorithm::LocalRatio => 0.5 - epsilon,
                Algorithm::Unweighted | Algorithm::Layered => 0.5,
                Algorithm::MultiPass => 1.0 - epsilon,
            };
            let outcome = run(algorithm, &options, &edges);
            let StreamOutcome { weight, upper_bound, proven, .. } = outcome;
            assert!(share * best <= weight && weight <= best && best <= upper_bound, "{algorithm:?}, seed {seed}");
            assert!(proven || algorithm != Algorithm::MultiPass, "seed {seed}");
        }
    }
}

#[test]
fn many_passes_can_be_exact() {
    for seed in 0..70 {
        let (vertices, edges) = any_graph(seed, 30);
        let outcome = run(Algorithm::MultiPass, &Options::new().epsilon(0.0).budget(2 + seed as usize % 3), &edges);
        assert!(outcome.proven && outcome.weight >= optimum(vertices, &edges) * (1.0 - 1e-12), "seed {seed}");
    }
}

#[test]
fn nothing_and_extremes_are_handled() {
    let path = |weight: f64| [Edge::new(0, 1, weight), Edge::new(1, 2, weight), Edge::new(2, 3, weight)];
    for algorithm in ALGORITHMS {
        let empty = run(algorithm, &Options::new(), &[]);
        assert_eq!((empty.weight, empty.upper_bound, empty.rounds.len()), (0.0, 0.0, 1));
        assert!(run(algorithm, &Options::new(), &path(5e-324)).upper_bound >= 1e-323);
        let mut driver = StreamDriver::new(algorithm, &Options::new()).unwrap();
        driver.feed(&path(f64::MAX)).unwrap();
        assert_eq!(driver.finish().is_ok(), algorithm == Algorithm::Unweighted);
    }
}

#[test]
fn feeding_edges_singly_or_in_batches_gives_the_same_branches() {
    let edges = Recipe::new(Family::Random, 300, 12_000, 1).shuffled().edges().unwrap();
    let edges: Vec<_> = edges.map(|(u, v, weight)| Edge::new(u, v, weight)).collect();
    for algorithm in ALGORITHMS.into_iter().filter(|algorithm| algorithm.is_one_pass()) {
        let mut singly = StreamDriver::new(algorithm, &Options::new()).unwrap();
        for &edge in &edges {
            singly.feed(&[edge]).unwrap();
        }
        let singly = singly.finish().unwrap();
        let batched = run(algorithm, &Options::new(), &edges);
        assert_eq!((singly.branches, singly.upper_bound), (batched.branches, batched.upper_bound), "{algorithm:?}");
    }
}

/// Checks that the branch `winner` outweighs each of the `losers`.
#[track_caller]
fn assert_wins(outcome: &StreamOutcome, winner: &str, losers: &[&str]) {
    let weight = |name: &str| outcome.branches.iter().find(|branch| branch.name == name).unwrap().weight;
    assert!(losers.iter().all(|loser| weight(winner) > weight(loser)), "{:?}", outcome.branches);
}

fn weighted(prefix: &[Edge], rest: &[Edge]) -> StreamOutcome {
    let passes = RandomOrderAlgorithm::with_prefix(&Options::new().distinct_pairs(true), prefix.len());
    let edges = [prefix, rest].concat();
    drive(StreamDriver::with(Algorithm::RandomOrder, Box::new(passes), 0.01), &edges, &edges)
}

#[test]
fn each_branch_of_algorithms_1_and_2_can_win() {
    // The prefix says nothing about the rest, which only an exact solve gets right.
    let (middles, outers) = paths_of_three(40, 10.0, [9.0; 2]);
    let outcome = weighted(&[Edge::new(200, 201, 1.0)], &[middles.clone(), outers.clone()].concat());
    assert_wins(&outcome, "stored-set", &["excess", "three-paths", "local-ratio"]);

    // No outer edge outweighs its middle edge. They are in another weight class too, so they must be filed under its.
    let (middles, outers) = paths_of_three(40, 17.0, [15.0; 2]);
    assert_wins(&weighted(&middles, &outers), "three-paths", &["stored-set", "excess", "local-ratio"]);

    // The prefix leaves vertex 0 free with a high potential, which hides its later edge from T.
    let prefix = [Edge::new(0, 1, 10.0), Edge::new(1, 2, 11.0)];
    assert_wins(&weighted(&prefix, &[Edge::new(0, 3, 9.0)]), "excess", &["stored-set", "three-paths", "local-ratio"]);
}

#[test]
fn each_branch_of_the_unweighted_algorithm_can_win() {
    let unweighted = |budget, prefix: &[Edge], rest: &[Edge]| {
        let passes = UnweightedAlgorithm::with_prefix(&Options::new().budget(budget), prefix.len());
        let edges = [prefix, rest].concat();
        drive(StreamDriver::with(Algorithm::Unweighted, Box::new(passes), 0.01), &edges, &edges)
    };
    let (middles, outers) = paths_of_three(40, 1.0, [1.0; 2]);
    assert_wins(&unweighted(8, &middles, &outers), "three-paths", &["greedy", "free-vertices"]);
    assert_wins(&unweighted(8, &[], &[middles.clone(), outers].concat()), "free-vertices", &["greedy", "three-paths"]);
    // Greedy is ahead only when the edges between free vertices outgrow the budget.
    assert_wins(&unweighted(2, &[], &middles), "greedy", &["free-vertices", "three-paths"]);
}
