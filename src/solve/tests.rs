use super::*;
use crate::oracle::Oracle;
use crate::testing::{Shape, WeightStyle, any_graph, assert_matches, graph, optimum};

fn rounds_only() -> Settings {
    Settings { epsilon: 0.001, rounds_only: true, ..Settings::default() }
}

fn from(vertices: usize, edges: &[Edge], start: &[Edge], workers: usize, settings: &Settings) -> Outcome {
    let start = Matching::from_pairs(vertices, start.iter().copied());
    solve_from(WorkerPool::local(workers).unwrap(), start, edges.chunks(7).map(<[_]>::to_vec).collect(), settings)
        .unwrap()
}

#[track_caller]
fn assert_sound(outcome: &Outcome, vertices: usize, edges: &[Edge]) -> f64 {
    let best = optimum(vertices, edges);
    assert_matches(&outcome.matching, edges);
    assert_eq!(outcome.standing.gain, outcome.facts.scale.nearest(outcome.matching.total(outcome.facts.scale)));
    assert!(outcome.standing.gain <= best && best <= outcome.standing.bound, "{best} against {outcome:?}");
    assert!(outcome.rounds.iter().all(|round| round.upper_bound >= best));
    assert!(outcome.rounds.is_sorted_by(|a, b| a.weight <= b.weight && a.upper_bound >= b.upper_bound));
    best
}

/// The paper's Figure 1, with a to f as 0 to 5. Its first edge is the matching that the figure starts from.
pub fn figure_1() -> Vec<Edge> {
    [(2, 3, 5.0), (0, 2, 4.0), (1, 2, 2.0), (3, 4, 2.0), (3, 5, 4.0)].map(|(u, v, w)| Edge::new(u, v, w)).into()
}

#[test]
fn the_rounds_alone_give_a_good_matching_and_a_true_bound() {
    let mut shares = 0.0;
    for seed in 0..700 {
        let (vertices, edges) = any_graph(seed, 12);
        let oracle = if seed % 3 == 0 { Oracle::Coreset } else { Oracle::Phases };
        let outcome = from(vertices, &edges, &[], 1, &Settings { seed, oracle, ..rounds_only() });
        let best = assert_sound(&outcome, vertices, &edges);
        assert!(outcome.standing.gain >= 0.75 * best, "seed {seed}");
        assert!(edges.iter().all(|e| !outcome.matching.is_free(e.u) || !outcome.matching.is_free(e.v)), "seed {seed}");
        shares += if best > 0.0 { outcome.standing.gain / best } else { 1.0 };
    }
    assert!(shares / 700.0 >= 0.997, "{}", shares / 700.0);
}

#[test]
fn the_number_of_workers_changes_nothing_even_beyond_the_vertices() {
    for seed in 0..35 {
        let (vertices, edges) = any_graph(seed, if seed % 2 == 0 { 6 } else { 150 });
        let oracle = if seed % 3 == 0 { Oracle::Coreset } else { Oracle::Phases };
        let settings = Settings { oracle, max_rounds: Some(150), ..rounds_only() };
        let (one, many) =
            (from(vertices, &edges, &[], 1, &settings), from(vertices, &edges, &[], 3 + seed as usize % 6, &settings));
        assert_eq!((&one.matching, one.standing.bound), (&many.matching, many.standing.bound), "seed {seed}");
    }
}

#[test]
fn pruned_sweeps_give_a_true_bound_and_the_same_on_any_workers() {
    for (seed, vertices) in [(1, 40), (2, 101), (3, 130)] {
        let weight = |u: u32, v: u32| (1 + crate::graph::hash::mix_pair(seed, u, v) % 1000) as f64;
        let edges: Vec<_> = (0..vertices).flat_map(|u| (0..u).map(move |v| Edge::new(v, u, weight(u, v)))).collect();
        let [one, many] = [1, 3].map(|workers| from(vertices as usize, &edges, &[], workers, &rounds_only()));
        assert!(assert_sound(&one, vertices as usize, &edges) >= 0.98 * one.standing.bound);
        assert_eq!((&one.matching, one.standing.bound), (&many.matching, many.standing.bound));
        let sweeps = one.rounds.iter().filter(|round| round.stage == Stage::Price);
        assert!(sweeps.map(|round| round.edges_scanned).min().unwrap() < edges.len() as u64, "nothing was pruned");
    }
}

#[test]
fn first_choices_leave_the_cheapest_vertex_of_a_triangle_free_without_the_oracle() {
    let triangle = [(0, 1, 10.0), (1, 2, 12.0), (0, 2, 11.0)].map(|(u, v, w)| Edge::new(u, v, w));
    let outcome = from(3, &triangle, &[], 2, &Settings::default());
    let first = outcome.rounds.iter().find(|round| round.stage == Stage::Augment).unwrap();
    assert_eq!((first.weight, first.oracle_iterations), (12.0, 0));
}

#[test]
fn stars_odd_cliques_empty_graphs_and_extreme_weights_are_sound() {
    for weight in [5e-324, 1e-310, 1e-300, 0.1, 1.0, 9_007_199_254_740_991.0, 1e300] {
        let star: Vec<_> = (1..200).map(|leaf| Edge::new(0, leaf, weight)).collect();
        let clique = |n: u32| (0..n).flat_map(|u| (0..u).map(move |v| Edge::new(v, u, weight))).collect::<Vec<_>>();
        for (vertices, edges) in [(200, star), (3, clique(3)), (11, clique(11)), (0, vec![]), (5, vec![])] {
            for settings in [rounds_only(), Settings::default()] {
                let outcome = from(vertices, &edges, &[], 2, &settings);
                assert_eq!(assert_sound(&outcome, vertices, &edges), outcome.standing.gain, "{weight} on {vertices}");
            }
        }
    }
}

#[test]
fn a_run_cut_short_at_any_round_is_sound() {
    let edges = graph(5, 60, Shape::Banded, WeightStyle::Fractions);
    for limit in (1..12).chain((12..120).step_by(9)) {
        let outcome =
            from(60, &edges, &[], 2, &Settings { epsilon: 0.0, max_rounds: Some(limit), ..Settings::default() });
        assert_sound(&outcome, 60, &edges);
        assert!(outcome.rounds.len() <= limit && outcome.stopped != outcome.proven);
        let is_open = |edge: &Edge| outcome.matching.is_free(edge.u) && outcome.matching.is_free(edge.v);
        assert!(!edges.iter().any(is_open), "free neighbours were left after {limit} rounds");
        assert_eq!(outcome.rounds.last().unwrap().weight, outcome.standing.gain);
    }
}

#[test]
fn the_papers_examples_end_at_their_optima() {
    let figure = figure_1();
    assert_eq!(from(6, &figure, &figure[..1], 2, &rounds_only()).standing.gain, 8.0);

    let path: Vec<_> = (0..).zip([1.0, 2.0, 1.0, 2.0, 1.0]).map(|(u, weight)| Edge::new(u, u + 1, weight)).collect();
    for start in [vec![], vec![path[1], path[3]], vec![path[0], path[2], path[4]]] {
        assert_eq!(from(6, &path, &start, 2, &rounds_only()).standing.gain, 4.0);
    }

    let cycle: Vec<_> = (0..).zip([3.0, 4.0, 3.0, 4.0]).map(|(u, weight)| Edge::new(u, (u + 1) % 4, weight)).collect();
    assert_eq!(from(4, &cycle, &[cycle[0], cycle[2]], 2, &rounds_only()).standing.gain, 8.0);
}
