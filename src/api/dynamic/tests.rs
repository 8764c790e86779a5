use std::collections::BTreeMap;

use super::{Changes, Dynamic};
use crate::graph::{Edge, Vertex};
use crate::testing::{self, Random, Shape, WeightStyle};
use crate::{Graph, Options};

/// A `Dynamic` beside a plain record of the graph, and of the matching as its answers spell it out.
struct Mirror {
    dynamic: Dynamic<Vertex>,
    epsilon: f64,
    graph: BTreeMap<(Vertex, Vertex), f64>,
    pairs: BTreeMap<(Vertex, Vertex), f64>,
    absent: u64,
    answers: Vec<Changes<Vertex>>,
}

impl Mirror {
    fn new(vertices: usize, edges: &[Edge], epsilon: f64, workers: usize) -> Self {
        let ids = (0..vertices as Vertex).collect();
        let start = Graph {
            ids,
            first_column: None,
            blocks: vec![edges.to_vec()],
            origin: Default::default(),
            all_pairs: None,
            namer: None,
        };
        let dynamic = Dynamic::from_graph(start, &Options::new().epsilon(epsilon).workers(workers)).unwrap();
        let graph = edges.iter().map(|edge| ((edge.u, edge.v), edge.weight)).collect();
        let pairs = dynamic.pairs().into_iter().map(|(u, v, weight)| ((u, v), weight)).collect();
        let mut mirror = Self { dynamic, epsilon, graph, pairs, absent: 0, answers: Vec::new() };
        mirror.check();
        mirror
    }

    fn insert(&mut self, u: Vertex, v: Vertex, weight: f64) {
        self.dynamic.insert(u, v, weight).unwrap();
        self.graph.remove(&(u.min(v), u.max(v)));
        self.graph.extend((u != v && weight > 0.0).then_some(((u.min(v), u.max(v)), weight)));
    }

    fn remove(&mut self, u: Vertex, v: Vertex) {
        self.dynamic.remove(&v, &u);
        self.absent += u64::from(self.graph.remove(&(u.min(v), u.max(v))).is_none());
    }

    /// Inserts, removes or reweighs an edge among the first `vertices`.
    fn change(&mut self, vertices: usize, weights: WeightStyle, random: &mut Random) {
        let any = (random.below(vertices) as Vertex, random.below(vertices) as Vertex);
        let among = if random.below(3) == 0 { &self.pairs } else { &self.graph };
        let known = among.range(any..).next().map_or(any, |(&ends, _)| ends);
        match random.below(16) {
            0 => self.remove(any.0, any.1),
            1 => self.insert(known.0, known.1, -1.0),
            2..6 => self.remove(known.0, known.1),
            6..9 => self.insert(known.0, known.1, weights.draw(random)),
            9..12 => self.insert(any.0, any.1, weights.draw(random)),
            _ => self.insert(known.0, (known.1 + 1) % vertices as Vertex, weights.draw(random)),
        }
    }

    fn commit(&mut self) -> &Changes<Vertex> {
        let changes = self.dynamic.commit().unwrap();
        assert_eq!(changes.absent, std::mem::take(&mut self.absent));
        assert_eq!((changes.weight, changes.upper_bound), self.dynamic.engine.totals());
        for &(u, v, weight) in &changes.removed {
            assert_eq!(self.pairs.remove(&(u, v)), Some(weight));
        }
        for &(u, v, weight) in &changes.added {
            assert_eq!(self.pairs.insert((u, v), weight), None);
        }
        self.check();
        self.answers.push(changes);
        &self.answers[self.answers.len() - 1]
    }

    /// Asserts that the answers are a matching, that the certificate proves the bound, and on a small graph that the
    /// optimum lies between the two.
    fn check(&mut self) {
        let pairs: Vec<_> = self.pairs.iter().map(|(&(u, v), &weight)| (u, v, weight)).collect();
        assert_eq!(pairs, self.dynamic.pairs());
        for (u, v, weight) in &pairs {
            assert_eq!(self.graph.get(&(*u, *v)), Some(weight));
            assert_eq!((self.dynamic.mate(u), self.dynamic.mate(v)), (Some(v), Some(u)));
        }
        let (weight, bound) = self.dynamic.engine.totals();
        assert!((pairs.iter().map(|pair| pair.2).sum::<f64>() - weight).abs() <= 1e-13 * weight);
        assert!(weight >= (1.0 - self.epsilon.max(1e-12)) * bound, "{weight} of {bound}");

        let certificate = self.dynamic.engine.proof();
        let cover = certificate.cover();
        let vertices = certificate.prices.len();
        let numbers: BTreeMap<_, _> =
            (0..vertices as Vertex).filter_map(|v| Some((self.dynamic.ids[v as usize]?.1, v))).collect();
        let edges: Vec<Edge> = self.graph.iter().map(|((u, v), &w)| Edge::new(numbers[u], numbers[v], w)).collect();
        assert!(edges.iter().all(|&edge| cover.covers(edge)) && edges.len() == self.dynamic.engine.edges());
        assert!(certificate.prices.iter().chain(certificate.sets.iter().map(|set| &set.price)).all(|&p| p >= 0));
        let proven = certificate.scale.at_least(certificate.bound());
        let integral = edges.iter().all(|edge| edge.weight.fract() == 0.0 && edge.weight <= 2_f64.powi(53));
        let shows_a_gap = weight == proven && bound == proven.next_up();
        assert!(
            bound == proven || shows_a_gap || (integral && bound >= proven.floor().next_down()),
            "{bound} is not {proven}"
        );
        if vertices <= 100 {
            let optimum = testing::optimum(vertices, &edges);
            assert!(bound >= optimum && (weight == optimum || !integral || self.epsilon > 0.0));
        }
    }
}

const EPSILONS: [f64; 4] = [0.0, 0.01, 0.2, 0.001];

fn churned(seed: u64, workers: usize) -> Vec<Changes<Vertex>> {
    let (vertices, edges) = testing::any_graph(seed, 30);
    let (weights, mut random) = (WeightStyle::ALL[seed as usize % WeightStyle::ALL.len()], Random::new(seed));
    let mut mirror = Mirror::new(vertices, &edges, EPSILONS[seed as usize % EPSILONS.len()], workers);
    for _ in 0..20 {
        for _ in 0..random.below(6) {
            mirror.change(vertices + 3, weights, &mut random);
        }
        mirror.commit();
    }
    mirror.answers
}

#[test]
fn every_batch_ends_within_epsilon_of_the_optimum() {
    assert!((0..140).flat_map(|seed| churned(seed, 1)).filter(|changes| !changes.added.is_empty()).count() > 500);
}

#[test]
fn answers_are_the_same_on_any_workers() {
    for seed in 1000..1012 {
        assert_eq!(churned(seed, 1), churned(seed, 2 + seed as usize % 3), "seed {seed}");
    }
}

#[test]
fn deleting_every_pair_again_and_again_empties_the_graph_and_it_can_be_built_anew() {
    for seed in 0..35 {
        let ((vertices, edges), workers) = (testing::any_graph(seed, 20), if seed % 8 == 1 { 3 } else { 1 });
        let mut mirror = Mirror::new(vertices, &edges, EPSILONS[seed as usize % 2], workers);
        while !mirror.pairs.is_empty() {
            for (u, v) in mirror.pairs.clone().into_keys() {
                mirror.remove(u, v);
            }
            mirror.commit();
        }
        assert!(mirror.graph.is_empty() && mirror.dynamic.engine.totals() == (0.0, 0.0), "seed {seed}");
        for mut mirror in [mirror, Mirror::new(0, &[], EPSILONS[seed as usize % 2], workers)] {
            for batch in edges.chunks(1 + edges.len() / 6) {
                for edge in batch {
                    mirror.insert(edge.u, edge.v, edge.weight);
                }
                mirror.commit();
            }
        }
    }
}

#[test]
fn larger_graphs_stay_proven_through_small_batches_and_a_large_one() {
    for (seed, shape) in (0..).zip([Shape::Sparse, Shape::Banded, Shape::Nested, Shape::Stars]) {
        for (weights, epsilon) in
            [(WeightStyle::Ties, 0.0), (WeightStyle::Integers, 0.0), (WeightStyle::Fractions, 0.01)]
        {
            let mut mirror = Mirror::new(729, &testing::graph(seed, 729, shape, weights), epsilon, 1);
            let mut random = Random::new(seed);
            for batch in 0..30 {
                for _ in 0..if batch == 20 { 4000 } else { 15 } {
                    mirror.change(729, weights, &mut random);
                }
                mirror.commit();
            }
        }
    }
}

#[test]
fn ids_that_come_and_go_reuse_numbers() {
    let mut mirror = Mirror::new(0, &[], 0.01, 1);
    for id in 0..200 {
        mirror.insert(id, id + 1, f64::from(1 + id % 7));
        if let Some(old) = id.checked_sub(5) {
            mirror.remove(old, old + 1);
        }
        mirror.commit();
    }
    assert_eq!((mirror.dynamic.numbering.len(), mirror.dynamic.engine.matching().vertices()), (6, 7));
}
