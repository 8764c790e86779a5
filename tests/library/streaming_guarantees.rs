//! What the streaming algorithms promise of weight, memory and passes. `verify` checks every result.

use augmatch::generate::{Family, Recipe};
use augmatch::io::{ReadOptions, Weights};
use augmatch::streaming::{Algorithm, InputMatcher, Layered, MultiPass, Options, Streamed};
use augmatch::verify::{Claim, Verdict};
use augmatch::{Cancel, Error};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64;

type Edge = (u32, u32, f64);

const WEIGHTED: [Algorithm; 4] =
    [Algorithm::RandomOrder, Algorithm::LocalRatio, Algorithm::Layered, Algorithm::MultiPass];

fn run(algorithm: Algorithm, options: &Options, edges: &[Edge]) -> Streamed {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, edges.iter().map(|(u, v, weight)| format!("{u} {v} {weight:?}\n")).collect::<String>())
        .unwrap();
    let mut read = ReadOptions::default();
    let mut matcher = InputMatcher::start(file.path(), &read, algorithm, options, &Cancel::new()).unwrap();
    while matcher.wants_pass() {
        matcher.next_pass(&Cancel::new()).unwrap();
    }
    let streamed = matcher.finish().unwrap();
    if algorithm == Algorithm::Unweighted {
        read.weights = Weights::Unit;
    }
    let claim = Claim::from_pairs(&streamed.pairs).certificate(&streamed.certificate()).workers(1);
    let verdict = claim.check(file.path(), &read).unwrap();
    assert!(matches!(verdict, Verdict::Valid(_)), "{algorithm:?}: {verdict:?}");
    streamed
}

fn weight(streamed: &Streamed) -> f64 {
    streamed.report().weight
}

fn stored(streamed: &Streamed) -> u64 {
    streamed.report().edges_held[0]
}

fn notes(streamed: &Streamed) -> String {
    streamed.report().notes.iter().map(ToString::to_string).collect()
}

fn generated(family: Family, vertices: usize, edges: u64) -> Vec<Edge> {
    Recipe::new(family, vertices, edges, 1).shuffled().edges().unwrap().collect()
}

fn optimum(edges: &[Edge]) -> f64 {
    augmatch::Options::new().epsilon(0.0).workers(1).solve(edges.iter().copied()).unwrap().weight
}

fn shuffled(mut edges: Vec<Edge>, seed: u64) -> Vec<Edge> {
    edges.shuffle(&mut Pcg64::seed_from_u64(seed));
    edges
}

fn rising(mut edges: Vec<Edge>) -> Vec<Edge> {
    edges.sort_by(|a, b| a.2.total_cmp(&b.2));
    edges
}

#[test]
fn the_stack_stays_within_its_bound_when_every_edge_is_pushed() {
    let (epsilon, vertices) = (0.1_f64, 4.0);
    let edges: Vec<_> = (0..600).map(|step| (step % 4, (step + 1) % 4, 3_f64.powi(step as i32))).collect();
    let streamed = run(Algorithm::LocalRatio, &Options::new().epsilon(epsilon), &edges);
    let bound = 1.5 * vertices * (1.0 + (20.0 / epsilon).ln() / epsilon.ln_1p());
    assert!((stored(&streamed) as f64) < bound && bound < edges.len() as f64);
    assert!(streamed.pairs.iter().any(|pair| pair.2 == edges[599].2));
}

#[test]
fn rising_weights_do_not_make_the_stack_grow_with_the_edges() {
    for algorithm in [Algorithm::LocalRatio, Algorithm::RandomOrder] {
        let [few, many] = [50_000, 450_000].map(|count| {
            let streamed = run(algorithm, &Options::new(), &rising(generated(Family::Random, 1000, count)));
            assert!(weight(&streamed) >= 0.49 * streamed.report().upper_bound);
            stored(&streamed)
        });
        assert!(2 * many <= 3 * few, "{algorithm:?}: {few}, then {many}");
    }
}

#[test]
fn random_order_beats_a_half_where_greedy_does_not() {
    // A clique whose every vertex has one pendant edge: greedy matches the clique within itself.
    let size = 200;
    let clique = (0..size).flat_map(|u| (0..u).map(move |v| (u, v, 1.0)));
    let edges: Vec<_> = clique.chain((0..size).map(|u| (u, size + u, 1.0))).collect();
    for seed in 0..5 {
        let options = Options::new().edges(edges.len() as u64);
        let streamed = run(Algorithm::Unweighted, &options, &shuffled(edges.clone(), seed));
        let branches = streamed.report().more["branches"].as_array().unwrap();
        let branch =
            |name: &str| branches.iter().find(|branch| branch["name"] == name).unwrap()["weight"].as_f64().unwrap();
        assert!(branch("three-paths") > branch("greedy"));
        assert!(weight(&streamed) >= 0.506 * f64::from(size) && stored(&streamed) <= 8 * 2 * u64::from(size));
    }
}

#[test]
fn random_order_is_five_points_above_local_ratio_within_its_budget() {
    for family in [Family::Random, Family::Geometric, Family::PowerLaw] {
        let edges = generated(family, 1000, 50_000);
        let best = optimum(&edges);
        let baseline = weight(&run(Algorithm::LocalRatio, &Options::new(), &edges));
        for options in [Options::new(), Options::new().edges(50_000)] {
            let streamed = run(Algorithm::RandomOrder, &options, &edges);
            assert!(weight(&streamed) - baseline >= 0.05 * best && stored(&streamed) <= 8000, "{family:?}");
            assert!(!notes(&streamed).contains("far from random"));
        }
    }
}

#[test]
fn a_repeated_pair_has_its_greatest_weight() {
    let light = generated(Family::Random, 300, 9000);
    let heavy: Vec<_> = light.iter().map(|&(u, v, weight)| (v, u, weight + 0.5)).collect();
    let apart = [&light[..], &heavy].concat();
    let adjacent: Vec<_> = light.iter().zip(&heavy).flat_map(|(&light, &heavy)| [light, heavy]).collect();
    let heavy_first: Vec<_> = adjacent.iter().rev().copied().collect();
    for algorithm in WEIGHTED {
        for edges in [&apart, &adjacent, &heavy_first] {
            let pairs = run(algorithm, &Options::new(), edges).pairs;
            assert!(pairs.len() > 100 && pairs.iter().all(|pair| pair.2.fract() == 0.5), "{algorithm:?}");
        }
    }
}

#[test]
fn the_lighter_listing_of_a_pair_is_never_printed() {
    // `run` has the verifier check each pair's weight. Few vertices make most pairs come several times.
    for seed in 0..60 {
        let family = [Family::Random, Family::Geometric, Family::Correlated][seed as usize % 3];
        let once = generated(family, 60, 600);
        let factors = [1.0, 0.999, 0.99, 0.9, 0.6];
        let listings =
            factors.iter().flat_map(|factor| once.iter().map(move |&(u, v, weight)| (u, v, weight * factor)));
        let mut edges: Vec<_> = listings.collect();
        let shuffled_from = [0, once.len()][seed as usize / 3 % 2];
        edges[shuffled_from..].shuffle(&mut Pcg64::seed_from_u64(seed));
        let options = Options::new().seed(seed).budget(2 + seed as usize % 5).edges(edges.len() as u64);
        for algorithm in [Algorithm::RandomOrder, Algorithm::LocalRatio, Algorithm::MultiPass] {
            assert!(weight(&run(algorithm, &options, &edges)) >= 0.49 * optimum(&once));
        }
    }
}

#[test]
fn sorted_orders_are_noticed() {
    let mut edges = generated(Family::Random, 400, 20_000);
    assert!(notes(&run(Algorithm::RandomOrder, &Options::new(), &rising(edges.clone()))).contains("sorted by weight"));
    edges.sort_by_key(|edge| edge.0);
    let streamed = run(Algorithm::RandomOrder, &Options::new(), &edges);
    assert!(notes(&streamed).contains("grouped by vertex") && stored(&streamed) <= 8 * 400);
}

#[test]
fn a_few_passes_prove_one_per_cent_within_the_budget() {
    for &family in Family::ALL {
        let edges = generated(family, 600, 18_000);
        let streamed = run(Algorithm::MultiPass, &Options::new(), &edges);
        assert!(streamed.report().proven && weight(&streamed) >= 0.99 * optimum(&edges), "{family:?}");
        assert!(streamed.report().rounds.len() <= 8 && stored(&streamed) <= 8 * 600, "{family:?}");
    }
}

#[test]
fn weights_that_follow_the_ends_need_no_more_than_eight_passes_in_any_order() {
    // Every vertex's heaviest edges lead to the same few strong vertices.
    let strength = |v: u32| f64::from(1 + v * 7919 % 1000);
    let sums = generated(Family::Correlated, 1000, 100_000);
    let reweighed = |weigh: fn(f64, f64) -> f64| {
        sums.iter().map(|&(u, v, _)| (u, v, weigh(strength(u), strength(v)))).collect::<Vec<_>>()
    };
    let (products, distances) = (reweighed(|u, v| u * v), reweighed(|u, v| (u - v).abs()));
    for edges in [&sums, &rising(sums.clone()), &products, &distances] {
        let streamed = run(Algorithm::MultiPass, &Options::new(), edges);
        let passes = streamed.report().rounds.len();
        assert!(streamed.report().proven && passes <= 8 && stored(&streamed) <= 8 * 1000, "{passes}");
    }
}

#[test]
fn a_pass_with_other_edges_is_refused() {
    let edges = generated(Family::Correlated, 100, 3000);
    let changes: [fn(&mut Vec<Edge>); 4] =
        [|e| e.truncate(2999), |e| e[0].2 /= 2.0, |e| e[0].2 = 1e300, |e| e[0].0 = 100];
    macro_rules! assert_refuses {
        ($algorithm:ident, $changed:expr) => {
            let mut matcher = $algorithm::new(&Options::new()).unwrap();
            let mut pass = |edges: &[Edge]| {
                edges.iter().try_for_each(|&(u, v, weight)| matcher.feed(u, v, weight))?;
                matcher.end_pass()
            };
            assert!(pass(&edges).unwrap());
            assert!(matches!(pass($changed), Err(Error::Input { .. })));
        };
    }
    for change in changes {
        let mut changed = edges.clone();
        change(&mut changed);
        assert_refuses!(MultiPass, &changed);
        assert_refuses!(Layered, &changed);
    }
}
