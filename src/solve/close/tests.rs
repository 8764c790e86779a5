use crate::graph::{Edge, Vertex};
use crate::solve::{Outcome, Settings, Stage, solve};
use crate::testing::{self, Random, Shape, WeightStyle};

/// Solves, and asserts that the certificate covers the graph and proves the bound.
fn solved(vertices: usize, edges: &[Edge], workers: usize, settings: &Settings) -> Outcome {
    let outcome = solve(vertices, vec![edges.to_vec()], workers, settings).unwrap();
    testing::assert_matches(&outcome.matching, edges);
    let (certificate, scale) = (outcome.proof(), outcome.facts.scale);
    let cover = certificate.cover();
    assert!(edges.iter().all(|&edge| cover.covers(edge)));
    let shortfall = outcome.facts.shortfall(outcome.matching.total(scale), certificate.bound(), settings.epsilon);
    assert_eq!(outcome.proven, shortfall <= 0);
    outcome
}

fn within(epsilon: f64) -> Settings {
    Settings { epsilon, ..Settings::default() }
}

fn closing_rounds(outcome: &Outcome) -> usize {
    outcome.rounds.iter().filter(|round| round.stage == Stage::Close).count()
}

#[test]
fn epsilon_zero_gives_the_optimum() {
    let mut closed = 0;
    for seed in 0..2100 {
        let (vertices, edges) = testing::any_graph(seed, if seed % 3 == 0 { 40 } else { 12 });
        let outcome = solved(vertices, &edges, 1, &within(0.0));
        let scale = outcome.facts.scale;
        let optimum = testing::optimum_in_units(vertices, &edges, scale);
        let allowed = if outcome.facts.integral { 0 } else { optimum / 1_000_000_000_000 };
        assert!(outcome.proven && optimum - outcome.matching.total(scale) <= allowed, "seed {seed}");
        assert!(outcome.standing.bound >= scale.nearest(optimum), "seed {seed}");
        closed += usize::from(closing_rounds(&outcome) > 0);
    }
    assert!(closed > 500, "the rounds prove most small graphs alone, and left only {closed} to test closing");
}

#[test]
fn any_epsilon_is_proven_with_the_same_answer_on_any_workers() {
    for seed in 0..140 {
        let (vertices, edges) = testing::any_graph(seed, 150);
        let settings = within([0.0, 1e-14, 0.001, 0.02][seed as usize / 35]);
        let [one, several] = [1, 2 + seed as usize % 3].map(|workers| solved(vertices, &edges, workers, &settings));
        assert!(
            one.proven && one.standing.gain >= (1.0 - settings.epsilon.max(1e-12)) * one.standing.bound,
            "seed {seed}"
        );
        assert_eq!((&one.matching, one.proof()), (&several.matching, several.proof()), "seed {seed}");
    }
}

#[test]
fn light_edges_count_beside_one_that_dwarfs_them() {
    let mut edges = testing::graph(1, 3000, Shape::Banded, WeightStyle::Fractions);
    edges.push(Edge::new(3000, 3001, 1e14));
    assert!(solved(3002, &edges, 2, &within(0.0)).proven);
}

/// A complete graph on which the prices say little about the best edges, so that closing takes several rounds.
fn dense(vertices: Vertex) -> Vec<Edge> {
    let mut random = Random::new(7);
    let strengths: Vec<f64> = (0..vertices).map(|_| (1 + random.below(100_000)) as f64).collect();
    let pairs = (0..vertices).flat_map(|v| (0..v).map(move |u| (u, v)));
    pairs.map(|(u, v)| Edge::new(u, v, strengths[u as usize] * strengths[v as usize])).collect()
}

#[test]
fn a_long_search_on_two_sides_that_were_never_named_is_still_proven() {
    // Rows and columns lie on two lines, and the heaviest matching pairs them in order.
    let side: Vertex = 500;
    let mut random = Random::new(3);
    let mut places = || Vec::from_iter((0..side).map(|_| (1 + random.below(1_000_000)) as f64));
    let [mut rows, mut columns] = [places(), places()];
    let edge = |u: Vertex, v: Vertex| Edge::new(2 * u, 2 * v + 1, rows[u as usize] * columns[v as usize]);
    let edges: Vec<Edge> = (0..side).flat_map(|u| (0..side).map(move |v| edge(u, v))).collect();
    rows.sort_by(f64::total_cmp);
    columns.sort_by(f64::total_cmp);
    let optimum: f64 = rows.iter().zip(&columns).map(|(row, column)| row * column).sum();
    for epsilon in [0.0, 1e-7] {
        let outcome = solved(2 * side as usize, &edges, 2, &within(epsilon));
        assert!(outcome.proven && outcome.standing.gain >= (1.0 - epsilon) * optimum, "{epsilon}");
    }
}

#[test]
fn a_dense_graph_is_never_gathered_whole() {
    let edges = dense(401);
    let outcome = solved(401, &edges, 1, &within(0.0));
    assert!(outcome.proven && closing_rounds(&outcome) > 1);
    assert!(outcome.edges_held[0] - 2 * edges.len() as u64 <= 24 * 401, "{:?}", outcome.edges_held);
}

#[test]
fn a_run_stopped_between_closing_rounds_has_a_true_bound() {
    let edges = dense(201);
    let whole = solved(201, &edges, 2, &within(0.0));
    // A limit also shortens the price rounds, so which limits fall within closing has to be found by trying.
    let mut cut_while_closing = 0;
    for limit in (1..whole.rounds.len()).step_by(2) {
        let cut = solved(201, &edges, 1, &Settings { max_rounds: Some(limit), ..within(0.0) });
        assert!(cut.stopped != cut.proven && cut.standing.bound >= whole.standing.gain, "{limit} rounds");
        cut_while_closing += usize::from(cut.stopped && closing_rounds(&cut) > 0);
    }
    assert!(cut_while_closing > 0);
}
