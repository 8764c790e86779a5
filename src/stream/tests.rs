//! Each guarantee against exact optima, and an instance for each branch to win.

use super::one_pass::tests::paths_of_three;
use super::one_pass::{RandomOrderAlgorithm, UnweightedAlgorithm};
use super::*;
use crate::Error;
use crate::blossom;
use crate::generate::{Family, Recipe};
use crate::graph::Edge;
use crate::graph::hash::mix_pair;
use crate::testing::{any_graph, assert_matches, optimum, scale_of};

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

fn generated(family: Family, vertices: usize, edges: u64) -> (Vec<Edge>, f64) {
    let edges: Vec<_> = Recipe::new(family, vertices, edges, 1)
        .shuffled()
        .edges()
        .unwrap()
        .map(|(u, v, weight)| Edge::new(u, v, weight))
        .collect();
    let scale = scale_of(&edges);
    let best = scale.nearest(blossom::exact(vertices, &edges).0.total(scale));
    (edges, best)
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
fn the_stack_stays_within_its_bound_when_every_edge_is_pushed() {
    let (epsilon, vertices) = (0.1_f64, 4);
    let edges: Vec<_> = (0..600).map(|step| Edge::new(step % 4, (step + 1) % 4, 3_f64.powi(step as i32))).collect();
    let outcome = run(Algorithm::LocalRatio, &Options::new().epsilon(epsilon), &edges);
    let bound = 1.5 * f64::from(vertices) * (1.0 + (20.0 / epsilon).ln() / epsilon.ln_1p());
    assert!((outcome.edges_stored as f64) < bound && bound < edges.len() as f64);
    assert!(outcome.matching.pairs().any(|pair| pair.weight == edges[599].weight));
}

#[test]
fn rising_weights_do_not_make_the_stack_grow_with_the_edges() {
    for algorithm in [Algorithm::LocalRatio, Algorithm::RandomOrder] {
        let stored = [50_000, 450_000].map(|count| {
            let edges = rising(
                Recipe::new(Family::Random, 1000, count, 1)
                    .edges()
                    .unwrap()
                    .map(|(u, v, weight)| Edge::new(u, v, weight))
                    .collect(),
            );
            let outcome = run(algorithm, &Options::new(), &edges);
            assert!(outcome.weight >= 0.49 * outcome.upper_bound);
            outcome.edges_stored
        });
        assert!(2 * stored[1] <= 3 * stored[0], "{algorithm:?}: {stored:?}");
    }
}

#[test]
fn feeding_edges_singly_or_in_batches_gives_the_same_branches() {
    let (edges, _) = generated(Family::Random, 300, 12_000);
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
    let passes = RandomOrderAlgorithm::with_prefix(&Options::new(), prefix.len());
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

#[test]
fn random_order_beats_a_half_where_greedy_does_not() {
    // A clique whose every vertex has one pendant edge: greedy matches the clique within itself.
    let size = 200;
    let clique = (0..size).flat_map(|u| (0..u).map(move |v| Edge::new(u, v, 1.0)));
    let edges: Vec<_> = clique.chain((0..size).map(|u| Edge::new(u, size + u, 1.0))).collect();
    for seed in 0..5 {
        let outcome =
            run(Algorithm::Unweighted, &Options::new().edges(edges.len() as u64), &shuffled(edges.clone(), seed));
        assert_wins(&outcome, "three-paths", &["greedy"]);
        assert!(outcome.weight >= 0.506 * f64::from(size) && outcome.edges_stored <= 8 * 2 * u64::from(size));
    }
}

#[test]
fn random_order_is_five_points_above_local_ratio_within_its_budget() {
    for family in [Family::Random, Family::Geometric, Family::PowerLaw] {
        let (edges, best) = generated(family, 1000, 50_000);
        let baseline = run(Algorithm::LocalRatio, &Options::new(), &edges).weight;
        for options in [Options::new(), Options::new().edges(50_000)] {
            let outcome = run(Algorithm::RandomOrder, &options, &edges);
            assert!(outcome.weight - baseline >= 0.05 * best && outcome.edges_stored <= 8000, "{family:?}");
            assert!(outcome.notes.iter().all(|note| !note.to_string().contains("far from random")));
        }
    }
}

#[test]
fn a_repeated_pair_has_its_greatest_weight() {
    let (light, _) = generated(Family::Random, 300, 9000);
    let heavy: Vec<_> = light.iter().map(|edge| Edge::new(edge.v, edge.u, edge.weight + 0.5)).collect();
    let mixed = shuffled([&light[..], &heavy].concat(), 1);
    let apart = [&light[..], &heavy].concat();
    let adjacent: Vec<_> = light.iter().zip(&heavy).flat_map(|(&light, &heavy)| [light, heavy]).collect();
    for algorithm in ALGORITHMS.into_iter().filter(|&algorithm| algorithm != Algorithm::Unweighted) {
        for edges in [&mixed, &apart, &adjacent] {
            let matching = run(algorithm, &Options::new(), edges).matching;
            assert!(
                matching.pairs().count() > 100 && matching.pairs().all(|pair| pair.weight.fract() == 0.5),
                "{algorithm:?}"
            );
        }
    }
}

#[test]
fn sorted_orders_are_noticed() {
    let (mut edges, _) = generated(Family::Random, 400, 20_000);
    let notes = |edges: &[Edge]| {
        run(Algorithm::RandomOrder, &Options::new(), edges).notes.iter().map(ToString::to_string).collect::<String>()
    };
    assert!(notes(&rising(edges.clone())).contains("sorted by weight"));
    edges.sort_by_key(|edge| edge.u);
    assert!(notes(&edges).contains("grouped by vertex"));
    assert!(run(Algorithm::RandomOrder, &Options::new(), &edges).edges_stored <= 8 * 400);
}

#[test]
fn a_few_passes_prove_one_per_cent_within_the_budget() {
    for &family in Family::ALL {
        let (edges, best) = generated(family, 600, 18_000);
        let outcome = run(Algorithm::MultiPass, &Options::new(), &edges);
        assert!(outcome.proven && outcome.weight >= 0.99 * best, "{family:?}");
        assert!(outcome.rounds.len() <= 8 && outcome.edges_stored <= 8 * 600, "{family:?}: {:?}", outcome.rounds);
    }
}

#[test]
fn a_pass_with_other_edges_is_refused() {
    let (edges, _) = generated(Family::Correlated, 100, 3000);
    let changes: [fn(&mut Vec<Edge>); 4] =
        [|e| e.truncate(2999), |e| e[0].weight /= 2.0, |e| e[0].weight = 1e300, |e| e[0].u = 100];
    for (algorithm, change) in
        [Algorithm::MultiPass, Algorithm::Layered].into_iter().flat_map(|a| changes.map(|c| (a, c)))
    {
        let mut driver = StreamDriver::new(algorithm, &Options::new()).unwrap();
        let mut edges = edges.clone();
        assert!(driver.feed(&edges).and_then(|()| driver.end_pass()).unwrap());
        change(&mut edges);
        assert!(matches!(driver.feed(&edges).and_then(|()| driver.end_pass()), Err(Error::Input { .. })));
    }
}
