use std::rc::Rc;

use super::*;
use crate::graph::hash::mix;
use crate::graph::{Census, Edge, Parallel, Shard, ShardBuilder};

const VERTICES: u32 = 700;
const STEP: Step = Step { temperature: 0.05, rate: 0.6, momentum: 0.0 };

/// Hubs, leaves and isolated vertices, with weights over six orders of magnitude.
fn shard() -> Rc<Shard> {
    let edges = (0..4000).map(|i| {
        let (u, v) = (mix(1, i) % if i % 3 == 0 { 4 } else { 600 }, mix(2, i) % 650);
        Edge::new(u as u32, v as u32, 1.0 / (1 + mix(3, i) % 1000).pow(2) as f64)
    });
    let arcs: Vec<Edge> = edges.filter(|e| e.u != e.v).flat_map(|e| [e, Edge::new(e.v, e.u, e.weight)]).collect();
    let mut census = Census::new(VERTICES as usize);
    arcs.iter().for_each(|arc| census.arcs[arc.u as usize] += 1);
    let mut builder = ShardBuilder::new(&census, 0..VERTICES);
    builder.extend(&arcs);
    Rc::new(builder.finish(Parallel::Max))
}

fn start(shard: &Shard) -> Vec<f32> {
    let halves = (0..VERTICES).map(|v| shard.neighbours(v).map(|(_, w)| w as f32 / 2.0).fold(0.0, f32::max));
    halves.chain([FAR]).collect()
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    let shard = shard();
    let table = Table::new(shard.clone(), VERTICES as usize, 1.0);
    let run = |isa: Isa| {
        let (mut prices, mut previous) = (start(&shard), Vec::new());
        for _ in 0..12 {
            prices = isa.smooth(&table, &prices, Step { momentum: 0.65, ..STEP }, &mut previous);
            prices.push(FAR);
        }
        let picks = isa.rank(&table, &prices, STEP.temperature, 7);
        prices.extend(isa.surplus(&table, &prices));
        (prices.iter().map(|price| price.to_bits()).collect::<Vec<_>>(), picks)
    };
    let portable = run(Isa::available()[0]);
    Isa::available().into_iter().for_each(|isa| assert_eq!(run(isa), portable, "{isa:?}"));
}

#[test]
fn the_sweeps_follow_their_formulas() {
    let shard = shard();
    let (table, prices) = (Table::new(shard.clone(), VERTICES as usize, 1.0), start(&shard));
    let moved = Isa::widest().smooth(&table, &prices, STEP, &mut Vec::new());
    let surpluses = Isa::widest().surplus(&table, &prices);
    for v in (0..VERTICES).filter(|&v| shard.neighbours(v).next().is_some()) {
        let y = |v: u32| f64::from(prices[v as usize]);
        let exponents = || shard.neighbours(v).map(|(u, w)| ((1.0 - (y(u) + y(v)) / w) / 0.05, w));
        let top = exponents().map(|(exponent, _)| exponent).fold(f64::MIN, f64::max);
        let total: f64 = exponents().map(|(exponent, _)| (exponent - top).exp()).sum();
        let slope: f64 = exponents().map(|(exponent, w)| (exponent - top).exp() / w).sum();
        let change = 0.6 * 0.05 * (top + total.ln()) * total / slope;
        let expected = (y(v) + change).max(0.0);
        assert!((f64::from(moved[v as usize]) - expected).abs() <= 1e-3 * (y(v) + change.abs()), "vertex {v}");
        let surplus = shard.neighbours(v).map(|(u, w)| w as f32 - prices[u as usize]).fold(f32::MIN, f32::max);
        assert_eq!(surpluses[v as usize], surplus);
    }
}

#[test]
fn each_vertex_picks_its_tightest_edges_in_order() {
    let shard = shard();
    let (table, prices) = (Table::new(shard.clone(), VERTICES as usize, 1.0), start(&shard));
    let picks = Isa::widest().rank(&table, &prices, 1.0, 7);
    assert_eq!(picks.hubs.len(), 4);
    for (v, ordinary) in (0..).zip(&picks.ordinary) {
        let hub = picks.hubs.iter().find(|(hub, _)| *hub == v);
        let own = hub.map_or(ordinary.map(|(level, place)| (level, place.into())), |&(_, picks)| picks);
        let looseness = |(u, w): (u32, f64)| (prices[u as usize] + prices[v as usize]) / w as f32 - 1.0;
        let levels: Vec<Level> = shard.neighbours(v).map(|edge| level(looseness(edge).min(50.0))).collect();
        let mut least = levels.clone();
        least.sort_unstable();
        // The blur is one level either way.
        for (at, &(picked, place)) in own.iter().enumerate() {
            match least.get(at).filter(|&&least| least < level(40.0)) {
                Some(&least) => assert!(picked.abs_diff(least) <= 1 && picked.abs_diff(levels[place as usize]) <= 1),
                None => assert!(picked >= level(39.0), "vertex {v}"),
            }
        }
    }
}
