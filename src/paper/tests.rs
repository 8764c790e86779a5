use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::auction::auction;
use super::classes::Classes;
use super::classes::ThresholdPair;
use super::counts::WorkCounts;
use super::input::InputHandles;
use super::layered::{Layer, LayerNode, layered};
use super::thresholds::{GraphSample, good_pairs};
use super::weight::OrderedWeight;
use super::*;
use crate::graph::Vertex;
use crate::graph::hash::mix;
use crate::runtime::Collection;
use crate::testing::{Random, Shape, WeightStyle, any_graph, assert_matches, graph, optimum};

/// The content of a collection, as of the last finished epoch.
#[derive(Clone)]
struct Content<D>(Rc<RefCell<BTreeMap<D, isize>>>);

impl<D: crate::runtime::Record + Clone> Content<D> {
    fn of(set: Collection<'_, D>, probe: &timely::dataflow::ProbeHandle<u64>) -> Self {
        let content = Self(Rc::default());
        let counts = content.0.clone();
        set.inspect(move |d, _, change| *counts.borrow_mut().entry(d).or_default() += change).probe_with(probe);
        content
    }

    fn get(&self) -> BTreeSet<D> {
        assert!(self.0.borrow().values().all(|count| (0..=1).contains(count)), "a collection is not a set");
        self.0.borrow().iter().filter(|&(_, &count)| count > 0).map(|(d, _)| d.clone()).collect()
    }
}

type Links = BTreeSet<(LayerNode, LayerNode)>;

/// Definition 4.10 word for word, with W = 8 · 2^class and a granularity of 1/16, so that all arithmetic is exact.
fn by_the_book(
    edges: &[Edge],
    m: &Matching,
    right: impl Fn(Vertex) -> bool,
    sample: GraphSample,
    pair: &ThresholdPair,
) -> [Links; 2] {
    let unit = f64::from(8 << sample.class) / 16.0;
    let node = |depth: usize, v| (Layer { sample, depth: depth as u32 }, v);
    let crossing = edges.iter().flat_map(|e| [(e.u, e.v, e.weight), (e.v, e.u, e.weight)]);
    let (mut x, mut y) = (Links::new(), Links::new());
    for (u, v, w) in crossing.filter(|&(u, v, _)| right(u) && !right(v)) {
        for (t, &tau) in pair.matched.iter().enumerate() {
            if m.mate(u) == v && (tau as f64 - 1.0) * unit < w && w <= tau as f64 * unit {
                x.insert((node(t, u), node(t, v)));
            }
        }
        for (t, &tau) in pair.unmatched.iter().enumerate() {
            if m.mate(u) != v && tau as f64 * unit <= w && w < (tau as f64 + 1.0) * unit {
                y.insert((node(t, u), node(t + 1, v)));
            }
        }
    }
    let stays = |n: LayerNode| {
        let t = n.0.depth as usize;
        let outer = t == 0 || t == pair.unmatched.len();
        x.iter().any(|&(a, b)| a == n || b == n) || (outer && m.is_free(n.1) && pair.matched[t] == 0)
    };
    y.retain(|&(tail, head)| stays(tail) && stays(head));
    [x, y]
}

/// The true gains of all paths from `node` to the last layer.
fn gains_from(node: LayerNode, last: u32, y: &Links, m: &Matching, edges: &[Edge]) -> Vec<f64> {
    let onward = y.iter().filter(|(tail, _)| *tail == node).flat_map(|&(_, (layer, v))| {
        let edge = edges.iter().find(|e| (e.u, e.v) == (node.1.min(v), node.1.max(v))).unwrap();
        let rest = if layer.depth == last { vec![0.0] } else { gains_from((layer, m.mate(v)), last, y, m, edges) };
        rest.into_iter().map(move |gain| gain + edge.weight - m.weight_at(v))
    });
    onward.collect()
}

#[test]
fn the_collections_are_definition_4_10_and_every_path_through_them_gains() {
    const VERTICES: u32 = 40;
    let parameters = PaperParameters { granularity: 1.0 / 16.0, layers: 4, class_ratio: 2.0, samples: 6, patience: 1 };
    timely::execute_directly(move |worker| {
        let (classes, probe) = (Classes::new(parameters, 8.0, 40.0).unwrap(), Default::default());
        let (mut inputs, pairs, x, y) = worker.dataflow(|scope| {
            let (inputs, graph) = InputHandles::new(scope, &Default::default());
            let graph = graph.parametrize();
            let pairs = good_pairs(&graph, &classes);
            let layered = layered(&graph, pairs.clone(), &classes, &WorkCounts::default());
            (
                inputs,
                Content::of(pairs, &probe),
                Content::of(layered.within, &probe),
                Content::of(layered.between, &probe),
            )
        });
        let mut edges = graph(3, VERTICES as usize, Shape::Complete, WeightStyle::Integers);
        edges.retain(|edge| edge.weight <= 250.0);
        edges.iter_mut().for_each(|edge| edge.weight = 8.0 + edge.weight % 33.0);
        for edge in &edges {
            inputs.edges.insert((edge.u, (edge.v, OrderedWeight::of(edge.weight))));
            inputs.edges.insert((edge.v, (edge.u, OrderedWeight::of(edge.weight))));
        }
        let mut paths_by_layers = [0; 5];
        for seed in 0..40 {
            let mut random = Random::new(seed);
            let m = Matching::from_pairs(VERTICES as usize, (0..60).map(|_| edges[random.below(edges.len())]));
            // Most matched edges cross, so that long paths are common.
            let right =
                |v: Vertex| (mix(seed, v.min(m.mate(v)).into()) & 1 == 0) == (v < m.mate(v) || v.is_multiple_of(9));
            let epoch = inputs.feed(0..VERTICES, &m, right);
            worker.step_while(|| probe.less_equal(&epoch));

            let mut expected = [Links::new(), Links::new()];
            for (sample, pair) in pairs.get() {
                let [x, y] = by_the_book(&edges, &m, right, sample, &pair);
                let gains: Vec<f64> = (0..VERTICES)
                    .flat_map(|v| {
                        let onward =
                            gains_from((Layer { sample, depth: 0 }, v), pair.unmatched.len() as u32, &y, &m, &edges);
                        onward.into_iter().map(|gain| gain - m.weight_at(v)).collect::<Vec<_>>()
                    })
                    .collect();
                assert!(!gains.is_empty(), "no walk realises {pair:?}");
                assert!(gains.iter().all(|&gain| gain >= f64::from(8 << sample.class) / 16.0), "{pair:?}: {gains:?}");
                paths_by_layers[pair.matched.len()] += gains.len();
                expected[0].extend(x);
                expected[1].extend(y);
            }
            assert_eq!([x.get(), y.get()], expected, "seed {seed}");
        }
        assert!(paths_by_layers[2..].iter().all(|&paths| paths >= 20), "{paths_by_layers:?}");
    });
}

#[test]
fn table_1_refuses_each_kind_of_bad_pair() {
    let parameters = PaperParameters { granularity: 0.1, layers: 3, class_ratio: 1.25, ..PaperParameters::default() };
    let classes = Classes::new(parameters, 1.0, 1.0).unwrap();
    let good = |a: &[u64], b: &[u64]| classes.is_good(&ThresholdPair { matched: a.into(), unmatched: b.into() });
    assert!(good(&[0, 0], &[2]) && good(&[1, 9, 1], &[6, 6]));
    assert!(!good(&[0, 2, 2, 0], &[3, 3, 3]), "too long");
    assert!(!good(&[0, 0], &[3, 3]), "lengths");
    assert!(!good(&[0, 0], &[1]) && !good(&[0, 1, 0], &[3, 3]), "too light");
    assert!(!good(&[0, 9, 0], &[6, 7]), "too heavy");
    assert!(!good(&[1, 10, 1], &[6, 6]), "no gain");
}

#[test]
fn the_auction_reaches_its_share_of_a_maximum_matching() {
    timely::execute_directly(|worker| {
        for turns in [1, 2, 4, 32] {
            let probe = Default::default();
            let (mut edges, mut matched, result) = worker.dataflow(|scope| {
                let (edges, matched) =
                    (Collection::input(scope, &Default::default()), Collection::input(scope, &Default::default()));
                (edges.0, matched.0, Content::of(auction(edges.1, matched.1, turns, &WorkCounts::default()), &probe))
            });
            // Each seed is a graph of its own in the same collections.
            let node = |seed, v| (Layer { sample: GraphSample { class: seed, rank: 0 }, depth: 0 }, v);
            let graphs: Vec<Vec<Edge>> = (0..40)
                .map(|seed| {
                    let mut random = Random::new(seed);
                    let pairs = (0..20 + seed).map(|_| (random.below(20) as u32, 20 + random.below(20) as u32));
                    pairs.collect::<BTreeSet<_>>().into_iter().map(|(u, v)| Edge::new(u, v, 1.0)).collect()
                })
                .collect();
            for (seed, graph) in (0..).zip(&graphs) {
                let start = Matching::from_pairs(40, graph.iter().copied().filter(|_| seed % 2 == 0));
                for edge in graph {
                    let input = if start.mate(edge.u) == edge.v { &mut matched } else { &mut edges };
                    input.insert((node(seed, edge.u), node(seed, edge.v)));
                }
            }
            drop((edges, matched));
            worker.step_while(|| !probe.done());
            for (seed, graph) in (0..).zip(&graphs) {
                let own = result.get().into_iter().filter(|(u, _)| u.0.sample.class == seed);
                let pairs: Vec<Edge> = own.map(|(u, v)| Edge::new(u.1, v.1, 1.0)).collect();
                let matching = Matching::from_pairs(40, pairs.iter().copied());
                assert_matches(&matching, graph);
                assert_eq!(matching.pairs().count(), pairs.len());
                assert!(pairs.len() as f64 * f64::from(turns + 1) >= optimum(40, graph) * f64::from(turns));
            }
        }
    });
}

fn solve(vertices: usize, edges: &[Edge], start: &[Edge], workers: usize, parameters: PaperParameters) -> Outcome {
    let (start, settings) = (Matching::from_pairs(vertices, start.iter().copied()), Settings::default());
    solve_from(WorkerPool::local(workers).unwrap(), start, vec![edges.to_vec()], &settings, parameters).unwrap()
}

fn ring(weights: &[f64], vertices: u32) -> Vec<Edge> {
    (0..).zip(weights).map(|(u, &weight)| Edge::new(u, (u + 1) % vertices, weight)).collect()
}

#[test]
fn a_four_cycle_is_found_by_going_round_it_more_than_once() {
    // With k new edges a walk gains k · heavy − (k + 1) · light, which is positive from 4 and from 5 edges on.
    for (light, heavy, enough) in [(3.0, 4.0, 5), (2.0, 2.5, 6)] {
        let edges = ring(&[light, heavy, light, heavy], 4);
        let with = |layers| {
            let parameters =
                PaperParameters { layers, granularity: 0.002, patience: 100, ..PaperParameters::default() };
            solve(4, &edges, &[edges[0], edges[2]], 2, parameters).standing.gain
        };
        assert_eq!((with(enough - 1), with(enough)), (2.0 * light, 2.0 * heavy));
    }
}

#[test]
fn nothing_harmful_is_applied_on_the_path_1_2_1_2_1() {
    let edges = ring(&[1.0, 2.0, 1.0, 2.0, 1.0], 6);
    // The triangle keeps the bound out of reach, so that the rounds go on.
    let triangle = [Edge::new(6, 7, 4.0), Edge::new(7, 8, 4.0), Edge::new(6, 8, 4.0)];
    let start = [edges[1], edges[3], triangle[0]];
    let outcome = solve(9, &[&edges[..], &triangle].concat(), &start, 1, PaperParameters::default());
    assert_eq!(outcome.matching.pairs().collect::<Vec<_>>(), start);
    assert_eq!(outcome.rounds.iter().filter(|round| round.stage == crate::Stage::Augment).count(), 32);
    assert_eq!(
        solve(6, &edges, &[], 1, PaperParameters { patience: 200, ..PaperParameters::default() }).standing.gain,
        4.0
    );
}

#[test]
fn figure_1_ends_at_its_optimum() {
    let edges = crate::solve::tests::figure_1();
    assert_eq!(
        solve(6, &edges, &edges[..1], 1, PaperParameters { patience: 100, ..PaperParameters::default() }).standing.gain,
        8.0
    );
}

#[test]
fn any_graph_gets_a_rising_weight_and_a_true_bound_on_any_number_of_workers() {
    for seed in 0..35 {
        let (vertices, edges) = any_graph(seed, 12);
        let (outcome, best) = (solve(vertices, &edges, &[], 1, PaperParameters::default()), optimum(vertices, &edges));
        assert_matches(&outcome.matching, &edges);
        assert!(
            0.75 * best <= outcome.standing.gain && outcome.standing.gain <= best && best <= outcome.standing.bound,
            "seed {seed}"
        );
        assert!(outcome.rounds.is_sorted_by(|a, b| a.weight <= b.weight));
        if seed % 6 == 0 {
            assert_eq!(solve(vertices, &edges, &[], 3, PaperParameters::default()).matching, outcome.matching);
        }
    }
}
