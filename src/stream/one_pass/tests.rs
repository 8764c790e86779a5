//! The guarantees of the parts that the one-pass algorithms are made of.

use super::compact::compact;
use super::stack::LocalRatioStack;
use super::three_paths::ThreePaths;
use crate::graph::{Edge, Vertex};
use crate::matching::Matching;
use crate::testing::Random;

#[test]
fn a_compacted_stack_keeps_its_share_whichever_vertices_later_edges_take() {
    let (vertices, loss, mut compacted) = (12, 0.05, 0);
    for seed in 0..40 {
        let (mut random, mut running) = (Random::new(seed), LocalRatioStack::new(1e-3));
        for step in 0..100 {
            let [u, v] = [(); 2].map(|()| random.below(vertices) as Vertex);
            if u != v {
                running.offer(Edge::new(u, v, f64::from(10 + step)), ());
            }
        }
        let (mut stack, potentials) = (running.entries().collect::<Vec<_>>(), running.potentials());
        stack.reverse();
        let Some(shorter) = compact(&stack, potentials, loss) else { continue };
        compacted += usize::from(shorter.len() < stack.len());
        for mut taken in 0..1_u32 << vertices {
            // A later edge pays for the potentials of the vertices that it takes.
            let mut weight: f64 = (0..).zip(potentials).filter(|(v, _)| taken >> v & 1 == 1).map(|(_, p)| p).sum();
            for (edge, ()) in shorter.iter().rev() {
                if taken & (1 << edge.u | 1 << edge.v) == 0 {
                    (taken, weight) = (taken | 1 << edge.u | 1 << edge.v, weight + edge.weight);
                }
            }
            assert!(weight >= (0.5 - loss) * potentials.iter().sum::<f64>(), "seed {seed}");
        }
    }
    assert!(compacted >= 20, "{compacted}");
}

/// So many paths a–u–v–b of these weights: the middle edges, and the outer ones from the middle outwards.
pub fn paths_of_three(count: Vertex, middle: f64, outer: [f64; 2]) -> (Vec<Edge>, Vec<Edge>) {
    let middles = (0..count).map(|i| Edge::new(4 * i + 1, 4 * i + 2, middle));
    let outers =
        (0..count).flat_map(|i| [Edge::new(4 * i + 1, 4 * i, outer[0]), Edge::new(4 * i + 2, 4 * i + 3, outer[1])]);
    (middles.collect(), outers.collect())
}

#[test]
fn lemma_3_1_finds_its_share_of_paths_among_decoys() {
    for (seed, beta) in (0..30).zip([1.0, 0.5, 0.25].into_iter().cycle()) {
        let (count, mut random) = (1024, Random::new(seed));
        let (middles, mut outers) = paths_of_three(count, 1.0, [1.0; 2]);
        outers.truncate((2.0 * beta * f64::from(count)) as usize);
        // The decoys come first, and lead from every matched vertex to a few free ones.
        let hubs = 1 + random.below(60);
        let decoys = middles.iter().flat_map(|pair| [pair.u, pair.v, pair.u, pair.v]);
        let decoys: Vec<_> = decoys.map(|v| Edge::new(v, 4 * random.below(hubs) as Vertex, 1.0)).collect();
        let mut finder = ThreePaths::new(middles.iter().map(|&pair| (pair, 0)), beta);
        for &edge in decoys.iter().chain(&outers) {
            _ = finder.feed(edge);
        }
        let mut matching = Matching::from_pairs(4 * count as usize, middles);
        for edge in finder.paths().flat_map(|(_, path)| path) {
            matching.insert(edge);
        }
        let found = finder.paths().count();
        assert_eq!(matching.pairs().count(), count as usize + found);
        assert!(found as f64 >= beta * beta / 32.0 * f64::from(count) && finder.stored() <= 4 * count as usize);
    }
}

#[test]
fn the_support_limits_a_matched_vertex_and_each_class_of_a_free_one() {
    let (hub, classes, most_degree) = (1000, 3, 16);
    let middles = (0..90).map(|i| (Edge::new(2 * i, 2 * i + 1, 1.0), (i % classes) as u16));
    let mut finder = ThreePaths::new(middles, 0.5);
    for i in 0..90 {
        let has_room = i / classes < most_degree;
        assert_eq!(finder.feed(Edge::new(2 * i, hub, 1.0)), has_room);
    }
    let taken = [hub, hub + 1, hub + 2].map(|free| finder.feed(Edge::new(0, free, 1.0)));
    assert_eq!(taken, [false, true, false], "a repeat, a second edge and a third");
    assert_eq!(finder.stored(), (classes * most_degree) as usize + 1);
}
