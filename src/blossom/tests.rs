use super::search::StageStatus;
use super::*;
use crate::graph::Vertex;
use crate::testing::{self, Random, Shape, WeightStyle};

/// Asserts that the certificate covers `edges`, and returns how far its bound is above the matching, in units.
fn gap(matching: &Matching, certificate: &Draft, edges: &[Edge]) -> i128 {
    testing::assert_matches(matching, edges);
    assert!(certificate.prices.iter().all(|&dual| dual >= 0));
    assert!(certificate.sets.iter().all(|set| set.price >= 0 && set.size % 2 == 1));
    let cover = certificate.cover();
    assert!(edges.iter().all(|&edge| cover.covers(edge)));
    certificate.bound() - matching.total(certificate.scale)
}

fn gap_of<W: Units>(search: &mut BlossomSearch<W>, edges: &[Edge], scale: Scale) -> i128 {
    let snapshot = search.state.snapshot();
    gap(&snapshot.matching(edges), &snapshot.certificate(scale), edges)
}

/// What rounding weights up to even units, and a matching's down, can add to a gap.
fn rounding(vertices: usize) -> i128 {
    vertices as i128
}

/// A scale in which a search can count in `i64`.
fn narrow_scale(edges: &[Edge]) -> Scale {
    testing::scale_of(edges).coarser(WEIGHT_BITS - NARROW_BITS)
}

/// A start with a greedy matching and duals that are far too high.
fn rough_start<W: Units>(seed: u64, vertices: usize, edges: &[Edge], scale: Scale) -> BlossomSearch<W> {
    let mut random = Random::new(seed);
    let mut duals = vec![0; vertices];
    for edge in edges {
        let share = scale.ceil(edge.weight) / 8 * random.below(9) as i128;
        duals[edge.u as usize] = share.max(duals[edge.u as usize]);
        duals[edge.v as usize] = (scale.ceil(edge.weight) - share).max(duals[edge.v as usize]);
    }
    let matching = Matching::from_pairs(vertices, edges.iter().copied());
    BlossomSearch::new(PrimalDual::from_snapshot(&Snapshot::new(&duals, &matching)))
}

#[test]
fn exact_agrees_with_the_oracle() {
    for seed in 0..4000 {
        let (vertices, edges) = testing::any_graph(seed, if seed % 4 == 0 { 50 } else { 12 });
        let (matching, certificate) = exact(vertices, &edges);
        assert!(gap(&matching, &certificate, &edges) <= rounding(vertices), "seed {seed}");
        let lost = testing::optimum_in_units(vertices, &edges, certificate.scale) - matching.total(certificate.scale);
        assert!((0..=rounding(vertices)).contains(&lost), "seed {seed}");
    }
}

#[test]
fn exact_ignores_what_cannot_help() {
    let edges = [Edge::new(0, 0, 9.0), Edge::new(0, 1, 1.0), Edge::new(1, 0, 2.0), Edge::new(2, 3, -1.0)];
    assert_eq!(exact(4, &edges).0.pairs().collect::<Vec<_>>(), [Edge::new(0, 1, 2.0)]);
    assert_eq!(exact(0, &[]).1.bound(), 0);
}

#[test]
fn searches_cut_short_and_taken_up_again_stay_valid_and_end_at_the_optimum() {
    for seed in 0..2000 {
        let (vertices, edges) = testing::any_graph(seed, 90);
        let (scale, mut random) = (narrow_scale(&edges), Random::new(seed));
        let graph = Adjacency::<i64>::new(vertices, &edges, scale);
        let mut search = rough_start(seed, vertices, &edges, scale);
        search.tighten(&graph, 0);
        let mut last = i128::MAX;
        for budget in [10, 40, 200, 1000, u64::MAX] {
            for roots in search.state.unsettled().chunks(1 + random.below(vertices)) {
                search.run(&graph, roots, budget);
            }
            let bound = search.state.snapshot().certificate(scale).bound();
            assert!(gap_of(&mut search, &edges, scale) >= 0 && bound <= last, "seed {seed}");
            (search, last) = (BlossomSearch::new(PrimalDual::from_snapshot(&search.state.snapshot())), bound);
        }
        assert!(gap_of(&mut search, &edges, scale) <= rounding(vertices), "seed {seed}");
    }
}

#[test]
fn pairs_kept_with_slack_cost_at_most_the_allowance() {
    for seed in 0..700 {
        let (vertices, edges) = testing::any_graph(seed, 60);
        let scale = narrow_scale(&edges);
        let graph = Adjacency::<i128>::new(vertices, &edges, scale);
        let mut search = rough_start(seed, vertices, &edges, scale);
        let allowance = scale.floor(edges.first().map_or(0.0, |edge| edge.weight));
        let kept = search.tighten(&graph, allowance);
        assert!(kept <= allowance);
        assert_eq!(search.run(&graph, &search.state.unsettled(), u64::MAX), StageStatus::Settled);
        assert!(gap_of(&mut search, &edges, scale) <= kept + rounding(vertices), "seed {seed}");
    }
}

#[test]
fn edges_added_to_a_settled_search_lead_to_the_new_optimum() {
    for seed in 0..1000 {
        let (vertices, mut edges) = testing::any_graph(seed, 60);
        let scale = narrow_scale(&edges);
        edges.sort_by_key(|edge| crate::graph::hash::mix_pair(seed, edge.u, edge.v));
        let mut search = rough_start::<i64>(seed, vertices, &[], scale);
        for known in [2, 3, 4].map(|quarters| &edges[..edges.len() * quarters / 4]) {
            let certificate = search.state.snapshot().certificate(scale);
            let cover = certificate.cover();
            for edge in known {
                let weight = i64::of_weight(edge.weight, scale);
                if cover.of(edge.u, edge.v) < weight.widen() {
                    search.cover(edge.u, edge.v, weight);
                }
            }
            assert!(gap_of(&mut search, known, scale) >= 0, "seed {seed}");
            search.run(&Adjacency::new(vertices, known, scale), &search.state.unsettled(), u64::MAX);
            assert!(gap_of(&mut search, known, scale) <= rounding(vertices), "seed {seed}");
        }
    }
}

#[test]
fn snapped_prices_still_cover_the_graph_and_are_half_integers() {
    for seed in 0..200 {
        let edges = testing::graph(seed, 30, Shape::ALL[seed as usize % 5], WeightStyle::Ties);
        let scale = narrow_scale(&edges);
        let mut snapshot = rough_start::<i64>(seed, 30, &edges, scale).state.snapshot();
        snapshot.snap(&edges, scale.into());
        assert!(snapshot.duals.iter().all(|dual| dual % scale.floor(0.5) == 0), "seed {seed}");
        assert!(gap(&snapshot.matching(&edges), &snapshot.certificate(scale), &edges) >= 0, "seed {seed}");
    }
}

#[test]
fn push_relabel_alone_finds_a_largest_matching_of_two_sides_and_never_spoils_another() {
    for seed in 0..700 {
        let (vertices, edges) = testing::any_graph(seed, 60);
        let has_two_sides = seed % 2 == 0;
        let kept = edges.iter().filter(|edge| !has_two_sides || edge.u % 2 != edge.v % 2);
        let edges: Vec<Edge> = kept.map(|edge| Edge::new(edge.u, edge.v, 1.0)).collect();
        let start = Matching::from_pairs(vertices, edges.iter().copied());
        let mut grown = Snapshot::new(&[], &start);
        push_relabel::grow(&Adjacency::new(vertices, &edges, Worth::UNIT), &mut grown.mates);
        let matching = grown.matching(&edges);
        assert!((0..).zip(&grown.mates).all(|(v, &mate)| matching.mate(v) == mate), "seed {seed}");
        let most = testing::optimum(vertices, &edges) as u64;
        assert!(matching.len() >= if has_two_sides { most } else { start.len() }, "seed {seed}");
        assert_eq!(largest(&start, &edges, u64::MAX).0.len(), most, "seed {seed}");
    }
}

#[test]
fn large_graphs_prove_themselves() {
    for (seed, shape) in (0..).zip([Shape::Sparse, Shape::Banded, Shape::Nested, Shape::Stars]) {
        for weights in [WeightStyle::Equal, WeightStyle::Ties, WeightStyle::Integers, WeightStyle::Huge] {
            let edges = testing::graph(seed, 6561, shape, weights);
            let (matching, certificate) = exact(6561, &edges);
            assert_eq!(gap(&matching, &certificate, &edges), 0, "{shape:?} {weights:?}");
        }
    }
}

#[test]
fn blossoms_nested_as_deep_as_the_graph_cost_linear_work() {
    // Each new pair hangs on the two vertices before it by lighter edges, and so wraps the blossom so far.
    let pairs: Vertex = 50_000;
    let (vertices, top) = (2 * pairs as usize + 1, f64::from(4 * pairs));
    let wrap = |i: Vertex| {
        let (a, b, weight) = (2 * i + 1, 2 * i + 2, top - 1.0);
        [Edge::new(a, b, top), Edge::new(a.saturating_sub(2), a, weight), Edge::new(b - 2, b, weight)]
    };
    let edges: Vec<Edge> = (0..pairs).flat_map(wrap).collect();
    let scale = narrow_scale(&edges);
    let matching = Matching::from_pairs(vertices, edges.iter().copied().step_by(3));
    let snapshot = Snapshot::new(&vec![scale.ceil(top / 2.0); vertices], &matching);
    let (graph, mut search) =
        (Adjacency::<i64>::new(vertices, &edges, scale), BlossomSearch::new(PrimalDual::from_snapshot(&snapshot)));
    assert_eq!(search.run(&graph, &[0], 2 * (vertices + 2 + 2 * edges.len()) as u64), StageStatus::Settled);
    assert_eq!(search.state.snapshot().blossoms.len(), pairs as usize);
    assert_eq!(gap_of(&mut search, &edges, scale), 0);
}
