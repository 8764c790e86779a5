use std::collections::HashMap;
use std::convert::Infallible;

use rustworkx_core::max_weight_matching::max_weight_matching;
use rustworkx_core::petgraph::graph::{NodeIndex, UnGraph};

use crate::certificate::Obstacle;
use crate::graph::{Edge, Objective, Scale, Vertex, Worth};
use crate::solve::{Facts, Outcome, Settings, Stage, solve};
use crate::testing::{self, Random, Shape, WeightStyle};

fn asking(objective: Objective) -> Settings {
    Settings { objective, epsilon: 0.0, ..Settings::default() }
}

/// One of the usual graphs, whose weights keep their signs, lose them, or get one each by chance, with a few zeros.
fn signed_graph(seed: u64, most_vertices: usize) -> (usize, Vec<Edge>) {
    let (vertices, mut edges) = testing::any_graph(seed, most_vertices);
    let mut random = Random::new(seed);
    let signs: &[f64] = [&[1.0][..], &[-1.0], &[1.0, -1.0, 1.0, -1.0, 0.0]][random.below(3)];
    edges.iter_mut().for_each(|edge| edge.weight *= signs[random.below(signs.len())]);
    (vertices, edges)
}

/// The most pairs, and the greatest total with so many, where each edge counts as `value` says.
fn best(vertices: usize, edges: &[Edge], value: impl Fn(f64) -> i128) -> (u64, i128) {
    let values: HashMap<_, _> =
        edges.iter().map(|edge| ((edge.u as usize, edge.v as usize), value(edge.weight))).collect();
    if vertices <= 12 {
        let mut best = vec![(0, 0); 1 << vertices];
        for subset in 1..best.len() {
            let (u, rest) = (subset.trailing_zeros() as usize, subset & (subset - 1));
            let with = |v: usize| Some((best[rest ^ 1 << v].0 + 1, best[rest ^ 1 << v].1 + values.get(&(u, v))?));
            best[subset] = (0..vertices).filter(|v| rest >> v & 1 == 1).filter_map(with).fold(best[rest], Ord::max);
        }
        return best[best.len() - 1];
    }
    let mut graph = UnGraph::<(), i128>::default();
    let nodes: Vec<NodeIndex> = (0..vertices).map(|_| graph.add_node(())).collect();
    let least = values.values().copied().min().unwrap_or(0);
    graph.extend_with_edges(values.iter().map(|(&(u, v), &value)| (nodes[u], nodes[v], value - least + 1)));
    let Ok(pairs) = max_weight_matching(&graph, true, |edge| Ok::<_, Infallible>(*edge.weight()), false);
    (pairs.len() as u64, pairs.into_iter().map(|(u, v)| values[&(u.min(v), u.max(v))]).sum())
}

/// Solves, and asserts that both proofs cover the graph and that the bounds hold.
fn solved(vertices: usize, edges: &[Edge], workers: usize, settings: &Settings) -> Outcome {
    let outcome = solve(vertices, vec![edges.to_vec()], workers, settings).unwrap();
    let gains: Vec<_> =
        edges.iter().map(|&edge| Edge { weight: settings.objective.gain(edge.weight), ..edge }).collect();
    testing::assert_matches(&outcome.matching, &gains);
    let (mut total, pairs) = (outcome.proof().into_draft(), outcome.pairs_proof.clone().unwrap());
    total.prices.resize(vertices, 0);
    let worth = Worth { shift: pairs.shift, ..total.scale.into() };
    let (count_cover, total_cover) = (pairs.count.cover(), total.cover());
    assert!(gains.iter().all(|edge| count_cover.of(edge.u, edge.v) >= Worth::UNIT.shift));
    assert!(gains.iter().all(|edge| total_cover.of(edge.u, edge.v) >= worth.of(edge.weight)));
    outcome
}

/// Asserts that `outcome` is within `epsilon` of the best, or within rounding.
#[track_caller]
fn assert_best(outcome: &Outcome, vertices: usize, edges: &[Edge], epsilon: f64, seed: u64) {
    let objective = outcome.standing.objective;
    let top = edges.iter().map(|edge| objective.gain(edge.weight)).fold(0.0, f64::max);
    let size = outcome.matching.pairs().map(|pair| pair.weight.abs()).fold(top, f64::max);
    // No best matching has a loss that is so much greater than any of ours.
    let scale = Scale::for_heaviest(if size > 0.0 { size } else { 5e-324 });
    let value = |weight| scale.signed_floor(objective.gain(weight)).max(-1 << 100);
    let (pairs, gain) = best(vertices, edges, value);
    let rounding = if outcome.facts.integral { 0.0 } else { 1e-12 * scale.floor(size) as f64 * vertices as f64 };
    assert!(outcome.proven && !outcome.stopped, "seed {seed}");
    assert_eq!((outcome.matching.len(), outcome.standing.most_pairs), (pairs, Some(pairs)), "seed {seed}");
    assert!((gain - outcome.matching.total(scale)) as f64 <= rounding + epsilon * gain.abs() as f64, "seed {seed}");
    assert!(outcome.standing.bound >= scale.nearest(gain), "seed {seed}");
    assert!(outcome.rounds.iter().all(|round| objective.gain(round.bound()) >= scale.nearest(gain)), "seed {seed}");
}

#[test]
fn the_rounds_and_the_direct_path_agree_with_brute_force_and_the_oracle() {
    for seed in 0..2800 {
        let (vertices, edges) = signed_graph(seed, if seed % 3 == 0 { 50 } else { 12 });
        let objective = [Objective::Minimize, Objective::MaxCardinality][seed as usize / 35 % 2];
        let settings = Settings { may_skip_rounds: seed / 70 % 2 == 0, ..asking(objective) };
        assert_best(&solved(vertices, &edges, 1, &settings), vertices, &edges, 0.0, seed);
    }
}

#[test]
fn epsilon_applies_to_the_true_total_and_the_workers_change_nothing() {
    for seed in 0..140 {
        let (vertices, edges) = signed_graph(seed, 150);
        let settings = Settings { epsilon: [0.0, 0.001, 0.02, 0.3][seed as usize / 35], ..asking(Objective::Minimize) };
        let [one, several] = [1, 2 + seed as usize % 3].map(|workers| solved(vertices, &edges, workers, &settings));
        assert_best(&one, vertices, &edges, settings.epsilon, seed);
        assert_eq!(
            (&one.matching, one.proof(), &one.pairs_proof),
            (&several.matching, several.proof(), &several.pairs_proof)
        );
    }
}

#[test]
fn a_huge_cost_does_not_blur_the_small_ones_whether_it_is_used_or_not() {
    for seed in 0..240 {
        let huge = [1e9, 1e18, 1e30, 1e300, -1e18, -1e300][seed as usize % 6];
        let mut edges = testing::graph(seed, 9 + seed as usize / 6 % 2, Shape::Complete, WeightStyle::Fractions);
        // Vertex 10 has only huge costs. It must be matched if there are 9 others, and need not be if there are 10.
        edges.extend((0..9).map(|v| Edge::new(v, 10, huge)));
        let settings = Settings { may_skip_rounds: seed % 5 == 0, ..asking(Objective::Minimize) };
        let outcome = solved(11, &edges, 1, &settings);
        let value = |cost: f64| if cost == huge { -huge.signum() as i128 * (1 << 70) } else { -(cost * 2e12) as i128 };
        let total: i128 = outcome.matching.pairs().map(|pair| value(-pair.weight)).sum();
        assert!(outcome.proven && best(11, &edges, value).1 - total < 10, "seed {seed}");
    }
}

#[test]
fn the_shift_rises_as_far_as_the_longest_augmenting_path_needs() {
    let path: Vec<_> = (0..19_999).map(|u| Edge::new(u, u + 1, if u % 2 == 0 { 1000.5 } else { 0.25 })).collect();
    let outcome = solved(20_000, &path, 2, &asking(Objective::Minimize));
    assert_eq!((outcome.standing.weight(), outcome.proven), (10_005_000.0, true));
}

#[test]
fn every_obstacle_is_real() {
    let mut kinds = [0; 4];
    for seed in 0..1500 {
        let (vertices, mut edges) = signed_graph(seed, 30);
        let first_column = (seed % 2 == 0).then_some(vertices as Vertex / 2);
        edges.retain(|edge| first_column.is_none_or(|first| edge.u < first && first <= edge.v));
        let required = 0..first_column.unwrap_or(vertices as Vertex);
        let settings = Settings {
            first_column,
            required: Some(required.clone()),
            may_skip_rounds: seed % 8 > 1,
            ..asking(Objective::Minimize)
        };
        let outcome = solved(vertices, &edges, 1, &settings);
        let touches = |set: &[Vertex], edge: &Edge| set.contains(&edge.u) || set.contains(&edge.v);
        match &outcome.obstacle {
            None => assert!(outcome.proven && required.clone().all(|v| !outcome.matching.is_free(v)), "seed {seed}"),
            Some(Obstacle::Isolated(lone)) => {
                kinds[0] += 1;
                assert!(!lone.is_empty() && !edges.iter().any(|edge| touches(lone, edge)), "seed {seed}");
            }
            Some(Obstacle::OddCount(count)) => {
                kinds[1] += 1;
                assert_eq!((*count, count % 2), (vertices, 1));
            }
            Some(Obstacle::Crowded { needy, wanted }) => {
                kinds[2] += 1;
                assert!(needy.len() > wanted.len(), "seed {seed}");
                assert!(edges.iter().all(|edge| !touches(needy, edge) || touches(wanted, edge)), "seed {seed}");
            }
            Some(Obstacle::OddParts { removed, parts }) => {
                kinds[3] += 1;
                let mut least: Vec<Vertex> = (0..vertices as Vertex).collect();
                for edge in (0..vertices).flat_map(|_| &edges).filter(|edge| !touches(removed, edge)) {
                    let lesser = least[edge.u as usize].min(least[edge.v as usize]);
                    (least[edge.u as usize], least[edge.v as usize]) = (lesser, lesser);
                }
                let size = |first: Vertex| least.iter().filter(|&&own| own == first).count() as u32;
                assert!(parts.len() > removed.len(), "seed {seed}");
                assert!(
                    parts.iter().all(|&(first, claimed)| size(first) == claimed && claimed % 2 == 1),
                    "seed {seed}"
                );
            }
            Some(other) => panic!("seed {seed}: {other:?} speaks of capacities, and there are none"),
        }
    }
    assert!(kinds.iter().all(|&count| count >= 10), "{kinds:?}");
}

#[test]
fn a_run_cut_short_at_any_round_claims_only_what_holds() {
    let edges = testing::graph(3, 80, Shape::Sparse, WeightStyle::Integers);
    let (pairs, gain) = best(80, &edges, |cost| -cost as i128);
    let rounds = solved(80, &edges, 1, &asking(Objective::Minimize)).rounds;
    assert!(rounds.iter().any(|round| round.stage == Stage::Augment));
    for limit in 1..rounds.len() {
        let cut = solved(80, &edges, 1, &Settings { max_rounds: Some(limit), ..asking(Objective::Minimize) });
        assert!(cut.stopped != cut.proven && cut.rounds.len() <= limit, "{limit} rounds");
        assert!(cut.standing.most_pairs >= Some(pairs) && cut.standing.bound >= gain as f64, "{limit} rounds");
        assert!(cut.matching.len() > pairs / 2, "{limit} rounds");
    }
    let unclosed = solved(80, &edges, 1, &Settings { rounds_only: true, ..asking(Objective::Minimize) });
    assert_eq!((unclosed.matching.len(), unclosed.standing.most_pairs), (pairs, Some(pairs)));
}

#[test]
fn slack_that_epsilon_allows_never_costs_a_pair_on_a_long_chain() {
    for seed in 0..24 {
        // Row i has column i and some of those just before it, so only the diagonal is perfect.
        let side: Vertex = 600;
        let mut random = Random::new(seed);
        let mut edges = Vec::new();
        for u in 0..side {
            for v in u.saturating_sub(12)..=u {
                if v == u || random.below(2) == 0 {
                    edges.push(Edge::new(u, side + v, random.below(4) as f64));
                }
            }
        }
        let optimum: f64 = edges.iter().filter(|edge| edge.v == side + edge.u).map(|edge| edge.weight).sum();
        let first_column = (seed % 2 == 0).then_some(side);
        let objective = [Objective::Minimize, Objective::MaxCardinality][seed as usize / 2 % 2];
        let settings = Settings { epsilon: [0.01, 0.001][seed as usize / 12], first_column, ..asking(objective) };
        let outcome = solved(2 * side as usize, &edges, 1, &settings);
        assert!(outcome.proven && outcome.standing.gain == objective.gain(optimum), "seed {seed}");
    }
}

#[test]
fn a_fitted_shift_leaves_whole_gains_even() {
    let facts = Facts { vertices: 2000, integral: true, ..Facts::default() };
    for top in [0.0, 3.0, 1e9] {
        let worth = super::shift::fitted(&[-2.0, 0.0, top], top, facts);
        assert!(worth.shift > 0 && [-2.0, 0.0, top].iter().all(|&gain| worth.of(gain) % 2 == 0), "{top}");
    }
}
