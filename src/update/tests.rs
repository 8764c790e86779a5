use std::collections::BTreeMap;

use super::{Changes, Engine, Named};
use crate::Error;
use crate::graph::{Edge, Vertex};
use crate::solve::Settings;
use crate::testing::{self, Random, Shape, Weights};

/// The engine beside a plain record of the graph, and of the matching as its answers spell it out.
struct Trial {
    named: Named<Vertex>,
    epsilon: f64,
    graph: BTreeMap<(Vertex, Vertex), f64>,
    pairs: BTreeMap<(Vertex, Vertex), f64>,
    absent: u64,
    answers: Vec<Changes<Vertex>>,
}

impl Trial {
    fn new(vertices: usize, edges: &[Edge], epsilon: f64, workers: usize) -> Self {
        let settings = Settings { epsilon, ..Settings::default() };
        let (engine, _) = Engine::new(vertices, vec![edges.to_vec()], workers, &settings).unwrap();
        let named = Named::new(engine, (0..vertices as Vertex).collect());
        let graph = edges.iter().map(|edge| ((edge.u, edge.v), edge.weight)).collect();
        let pairs = named.pairs().into_iter().map(|(u, v, weight)| ((u, v), weight)).collect();
        let mut trial = Self { named, epsilon, graph, pairs, absent: 0, answers: Vec::new() };
        trial.check();
        trial
    }

    fn insert(&mut self, u: Vertex, v: Vertex, weight: f64) {
        self.named.insert(u, v, weight).unwrap();
        self.graph.remove(&(u.min(v), u.max(v)));
        self.graph.extend((u != v && weight > 0.0).then_some(((u.min(v), u.max(v)), weight)));
    }

    fn remove(&mut self, u: Vertex, v: Vertex) {
        self.named.remove(&v, &u);
        self.absent += u64::from(self.graph.remove(&(u.min(v), u.max(v))).is_none());
    }

    /// Inserts, removes or reweighs an edge among the first `vertices`.
    fn change(&mut self, vertices: usize, weights: Weights, random: &mut Random) {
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
        let changes = self.named.commit().unwrap();
        assert_eq!(changes.absent, std::mem::take(&mut self.absent));
        assert_eq!((changes.weight, changes.upper_bound), self.named.engine.totals());
        changes.removed.iter().for_each(|&(u, v, weight)| assert_eq!(self.pairs.remove(&(u, v)), Some(weight)));
        changes.added.iter().for_each(|&(u, v, weight)| assert_eq!(self.pairs.insert((u, v), weight), None));
        self.check();
        self.answers.push(changes);
        &self.answers[self.answers.len() - 1]
    }

    /// Asserts that the answers are a matching, that the certificate proves the bound, and on a small graph that the
    /// optimum lies between the two.
    fn check(&mut self) {
        let pairs: Vec<_> = self.pairs.iter().map(|(&(u, v), &weight)| (u, v, weight)).collect();
        assert_eq!(pairs, self.named.pairs());
        for (u, v, weight) in &pairs {
            assert_eq!(self.graph.get(&(*u, *v)), Some(weight));
            assert_eq!((self.named.mate(u), self.named.mate(v)), (Some(v), Some(u)));
        }
        let (weight, bound) = self.named.engine.totals();
        assert!((pairs.iter().map(|pair| pair.2).sum::<f64>() - weight).abs() <= 1e-13 * weight);
        assert!(weight >= (1.0 - self.epsilon.max(1e-12)) * bound, "{weight} of {bound}");

        let certificate = self.named.engine.certificate();
        let (cover, vertices) = (certificate.cover(), certificate.prices.len());
        let numbers: BTreeMap<_, _> = (0..vertices as Vertex).filter_map(|v| Some((*self.named.id(v)?, v))).collect();
        let edges: Vec<Edge> = self.graph.iter().map(|((u, v), &w)| Edge::new(numbers[u], numbers[v], w)).collect();
        assert!(edges.iter().all(|&edge| cover.covers(edge)) && edges.len() == self.named.engine.edges());
        assert!(certificate.prices.iter().chain(certificate.sets.iter().map(|set| &set.price)).all(|&p| p >= 0));
        let proven = certificate.scale.at_least(certificate.bound());
        let integral = edges.iter().all(|edge| edge.weight.fract() == 0.0 && edge.weight <= 2_f64.powi(53));
        assert!(bound == proven || (integral && bound >= proven.floor().next_down()), "{bound} is not {proven}");
        if vertices <= 100 {
            let optimum = testing::optimum(vertices, &edges);
            assert!(bound >= optimum && (weight == optimum || !integral || self.epsilon > 0.0));
        }
    }
}

const EPSILONS: [f64; 4] = [0.0, 0.01, 0.2, 0.001];

fn churned(seed: u64, workers: usize) -> Vec<Changes<Vertex>> {
    let (vertices, edges) = testing::any_graph(seed, 30);
    let (weights, mut random) = (Weights::ALL[seed as usize % Weights::ALL.len()], Random::new(seed));
    let mut trial = Trial::new(vertices, &edges, EPSILONS[seed as usize % EPSILONS.len()], workers);
    for _ in 0..20 {
        (0..random.below(6)).for_each(|_| trial.change(vertices + 3, weights, &mut random));
        trial.commit();
    }
    trial.answers
}

#[test]
fn every_batch_ends_within_epsilon_of_the_optimum() {
    assert!((0..140).flat_map(|seed| churned(seed, 1)).filter(|changes| !changes.added.is_empty()).count() > 500);
}

#[test]
fn answers_are_the_same_on_any_workers() {
    (1000..1012).for_each(|seed| assert_eq!(churned(seed, 1), churned(seed, 2 + seed as usize % 3), "seed {seed}"));
}

#[test]
fn deleting_every_pair_again_and_again_empties_the_graph_and_it_can_be_built_anew() {
    for seed in 0..35 {
        let ((vertices, edges), workers) = (testing::any_graph(seed, 20), if seed % 8 == 1 { 3 } else { 1 });
        let mut trial = Trial::new(vertices, &edges, EPSILONS[seed as usize % 2], workers);
        while !trial.pairs.is_empty() {
            trial.pairs.clone().into_keys().for_each(|(u, v)| trial.remove(u, v));
            trial.commit();
        }
        assert!(trial.graph.is_empty() && trial.named.engine.totals() == (0.0, 0.0), "seed {seed}");
        for mut trial in [trial, Trial::new(0, &[], EPSILONS[seed as usize % 2], workers)] {
            for batch in edges.chunks(1 + edges.len() / 6) {
                batch.iter().for_each(|edge| trial.insert(edge.u, edge.v, edge.weight));
                trial.commit();
            }
        }
    }
}

#[test]
fn larger_graphs_stay_proven_through_small_batches_and_a_large_one() {
    for (seed, shape) in (0..).zip([Shape::Sparse, Shape::Banded, Shape::Nested, Shape::Stars]) {
        for (weights, epsilon) in [(Weights::Ties, 0.0), (Weights::Integers, 0.0), (Weights::Fractions, 0.01)] {
            let mut trial = Trial::new(729, &testing::graph(seed, 729, shape, weights), epsilon, 1);
            let mut random = Random::new(seed);
            for batch in 0..30 {
                (0..if batch == 20 { 4000 } else { 15 }).for_each(|_| trial.change(729, weights, &mut random));
                trial.commit();
            }
        }
    }
}

#[test]
fn pairs_stay_while_the_gap_allows() {
    let heavy = [Edge::new(0, 1, 1000.0), Edge::new(2, 3, 3.0), Edge::new(4, 5, 3.0)];
    let mut trial = Trial::new(6, &heavy, 0.01, 1);
    trial.insert(3, 4, 7.0);
    assert!(trial.commit().removed.is_empty());
    trial.insert(6, 7, 1.0);
    assert_eq!(trial.commit().added, [(6, 7, 1.0)]);
    trial.insert(3, 4, 70.0);
    assert_eq!(trial.commit().added, [(3, 4, 70.0)]);
}

#[test]
fn ids_that_come_and_go_reuse_numbers() {
    let mut trial = Trial::new(0, &[], 0.01, 1);
    for id in 0..200 {
        trial.insert(id, id + 1, f64::from(1 + id % 7));
        id.checked_sub(5).into_iter().for_each(|old| trial.remove(old, old + 1));
        trial.commit();
    }
    assert_eq!((trial.named.vertices(), trial.named.engine.matching().vertices()), (6, 7));
}

#[test]
fn a_batch_whose_weights_overflow_changes_nothing() {
    let mut trial = Trial::new(2, &[Edge::new(0, 1, 1e308)], 0.01, 2);
    trial.named.insert(2, 3, 1e308).unwrap();
    assert!(matches!(trial.named.commit(), Err(Error::Input { .. })));
    assert!(matches!(trial.named.insert(2, 3, f64::NAN), Err(Error::Input { .. })));
    trial.insert(2, 3, 1e307);
    assert_eq!(trial.commit().added, [(2, 3, 1e307)]);
}
