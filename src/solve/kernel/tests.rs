use std::rc::Rc;

use super::*;
use crate::graph::hash::mix;
use crate::graph::{ArcCounts, Edge, Parallel, Shard, ShardBuilder};

const VERTICES: u32 = 700;
const STEP: SweepStep = SweepStep { temperature: 0.05, rate: 0.6, momentum: 0.0 };

/// Hubs, leaves and isolated vertices, with weights over six orders of magnitude.
fn shard() -> Rc<Shard> {
    let edges = (0..4000).map(|i| {
        let (u, v) = (mix(1, i) % if i % 3 == 0 { 4 } else { 600 }, mix(2, i) % 650);
        Edge::new(u as u32, v as u32, 1.0 / (1 + mix(3, i) % 1000).pow(2) as f64)
    });
    let arcs: Vec<Edge> = edges.filter(|e| e.u != e.v).flat_map(|e| [e, Edge::new(e.v, e.u, e.weight)]).collect();
    let mut census = ArcCounts::new(VERTICES as usize);
    arcs.iter().for_each(|arc| census.arcs[arc.u as usize] += 1);
    let mut builder = ShardBuilder::new(&census, 0..VERTICES);
    builder.extend(&arcs);
    Rc::new(builder.finish(Parallel::Max, crate::Objective::MaxWeight))
}

fn start(shard: &Shard) -> Vec<f32> {
    let halves = (0..VERTICES).map(|v| shard.neighbours(v).map(|(_, w)| w as f32 / 2.0).fold(0.0, f32::max));
    halves.chain([FAR]).collect()
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    let shard = shard();
    let run = |isa: InstructionSet| {
        let mut table = SweepTable::new(shard.clone(), VERTICES as usize, 1.0);
        let (mut prices, mut previous) = (start(&shard), Vec::new());
        for sweep in 0..12 {
            if sweep == 8 {
                isa.prune(&mut table, &prices, 0.5);
                previous.clear();
            }
            prices = isa.smooth(&table, &prices, SweepStep { momentum: 0.65, ..STEP }, &mut previous);
            prices.push(FAR);
        }
        let surpluses = isa.surplus(&table, &prices);
        let picks = isa.rank(table, &prices, STEP.temperature, 7);
        prices.extend(surpluses);
        (prices.iter().map(|price| price.to_bits()).collect::<Vec<_>>(), picks)
    };
    let portable = run(InstructionSet::available()[0]);
    InstructionSet::available().into_iter().for_each(|isa| assert_eq!(run(isa), portable, "{isa:?}"));
}

#[test]
fn the_sweeps_follow_their_formulas() {
    let shard = shard();
    let (table, prices) = (SweepTable::new(shard.clone(), VERTICES as usize, 1.0), start(&shard));
    let moved = InstructionSet::widest().smooth(&table, &prices, STEP, &mut Vec::new());
    let surpluses = InstructionSet::widest().surplus(&table, &prices);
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
    let (table, prices) = (SweepTable::new(shard.clone(), VERTICES as usize, 1.0), start(&shard));
    let lines = InstructionSet::widest().rank(table, &prices, 1.0, 7);
    assert_eq!((0..VERTICES).filter(|&v| shard.row(v).0.len() > table::HUB_DEGREE).count(), 4);
    for v in 0..VERTICES {
        let line = lines.get(v as usize);
        let level_of =
            |(u, w): (u32, f64)| level(((prices[u as usize] + prices[v as usize]) / w as f32 - 1.0).min(50.0));
        let mut least: Vec<_> = shard.neighbours(v).map(level_of).collect();
        least.sort_unstable();
        // The blur is one level either way.
        let within = |limit| least.iter().filter(|&&level| level <= limit).count().min(PICKS);
        let limit = level(MAX_LOOSENESS);
        assert!((within(limit - 1)..=within(limit + 1)).contains(&line.neighbours().len()), "vertex {v}");
        for (at, &u) in line.neighbours().iter().enumerate() {
            let weight = shard.weight(v, u).unwrap();
            assert!(line.level(at).abs_diff(least[at]) <= 1 && line.level(at).abs_diff(level_of((u, weight))) <= 1);
            assert!((f64::from(line.weight(at)) / weight - 1.0).abs() < 1e-4, "vertex {v}");
        }
    }
}

#[test]
fn pruning_keeps_each_vertexs_nearly_tight_edges_and_hubs_that_would_not_shrink() {
    let shard = shard();
    let (prices, mut whole_hubs) = (start(&shard), Vec::new());
    for reach in [0.0, 0.5, 1e3, 1e5, 1e9] {
        let mut table = SweepTable::new(shard.clone(), VERTICES as usize, 1.0);
        InstructionSet::widest().prune(&mut table, &prices, reach);
        let (mut held, mut groups) = (vec![Vec::new(); VERTICES as usize], table.groups());
        while let Some((group, rows)) = groups.next() {
            for (lane, &v) in group.vertices.iter().enumerate() {
                let edges = rows.iter().map(|row| (row.targets[lane], row.weights[lane]));
                held[v as usize].extend(edges.filter(|&(u, _)| u != VERTICES));
            }
        }
        assert_eq!(table.arcs(), held.iter().map(Vec::len).sum::<usize>());
        whole_hubs.push(0);
        for (v, mut held) in (0..).zip(held) {
            let all: Vec<_> = shard.neighbours(v).map(|(u, w)| (u, w as f32)).collect();
            let ratio = |&(u, w): &(u32, f32)| (prices[v as usize] + prices[u as usize]) / w;
            let limit = all.iter().map(ratio).fold(f32::MAX, f32::min).max(1.0) + reach;
            let near: Vec<_> = all.iter().copied().filter(|edge| ratio(edge) <= limit).collect();
            let stays = all.len() > table::HUB_DEGREE && near.len() > table::HUB_DEGREE.min(all.len() / 2);
            *whole_hubs.last_mut().unwrap() += usize::from(stays);
            held.sort_by_key(|&(u, _)| u);
            assert_eq!(held, if stays { all } else { near }, "vertex {v} within {reach}");
        }
    }
    assert_eq!((whole_hubs[0], whole_hubs[4]), (0, 4));
}
