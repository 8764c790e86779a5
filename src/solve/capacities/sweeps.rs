//! Price rounds for capacities.
//!
//! An edge's mass is 1 / (1 + exp(slack / (T · weight))), so it is capped at 1, and a sweep moves each price towards the
//! one at which its vertex's masses add up to its capacity. Nothing here needs to be exact.

use std::f32::consts::LOG2_E;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use crate::Error;
use crate::graph::hash::mix_pair;
use crate::graph::{Edge, Vertex};
use crate::runtime::Array;
use crate::solve::close::Aim;
use crate::solve::kernel::{InstructionSet, exp2_of, log2_of};
use crate::solve::local::LocalGraph;
use crate::solve::outcome::Stage;
use crate::solve::run::Run;

/// The first temperature, and the last with the number of sweeps: for a coarse ε, and for a fine one or under a shift.
const HOT: f32 = 0.15;
const COARSE: (f32, usize) = (0.012, 18);
const FINE: (f32, usize) = (0.003, 48);
const COARSE_EPSILON: f64 = 0.005;

/// A sweep takes this share of the Newton step, and this of its last step again. No step is over so many temperatures.
const RATE: f32 = 0.7;
const MOMENTUM: f32 = 0.4;
const LONGEST_STEP: f32 = 3.0;

/// A vertex offers so many edges more than its capacity.
const SPARE_OFFERS: usize = 3;

/// Stands for the weight of an edge that cannot be chosen, so that no ratio divides by 0.
const NOTHING: f32 = 1e-30;

/// An edge that one of its ends likes.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Offer {
    pub edge: Edge,
    /// How far its weight is above its ends' prices, in temperatures. Ties are broken by a little noise.
    pub margin: f64,
}

/// Weights and prices count in what the best edge is worth.
pub struct SmoothPrices {
    prices: Arc<Vec<f32>>,
    /// One for each arc of the shard.
    weights: Vec<f32>,
    temperature: f32,
    top: f64,
}

pub fn learn(run: &mut Run<'_>, capacities: &[u32], aim: Aim) -> Result<SmoothPrices, Error> {
    let graph = &*run.graph.clone();
    let shard = &graph.shard;
    let top = aim.worth.as_weight(aim.top).max(1.0);
    let weigh = |u: Vertex, v: Vertex, gain: f64| match capacities[u as usize].min(capacities[v as usize]) {
        0 => NOTHING,
        _ => ((aim.worth.as_weight(gain) / top) as f32).max(NOTHING),
    };
    let mut weights = Vec::with_capacity(shard.arcs());
    for u in shard.owned() {
        weights.extend(shard.neighbours(u).map(|(v, gain)| weigh(u, v, gain)));
    }
    // The first weight that a vertex has no room for. Its price starts at half of that, and its steps are of that size.
    let mut row = Vec::new();
    let threshold = |(u, _, weights): (Vertex, &[Vertex], &[f32])| {
        row.clear();
        row.extend(weights);
        let capacity = capacities[u as usize] as usize;
        if capacity < row.len() { *row.select_nth_unstable_by(capacity, |a: &f32, b| b.total_cmp(a)).1 } else { 0.0 }
    };
    let thresholds: Vec<f32> = rows(graph, &weights).map(threshold).collect();
    let mut own: Vec<f32> = thresholds.iter().map(|threshold| threshold / 2.0).collect();
    let mut steps = vec![0.0; own.len()];
    let join = |parts: Vec<Array<f32>>| Arc::new(parts.iter().map(|part| &**part).collect::<Vec<_>>().concat());
    let mut prices = run.worker.replicate(Array::from(own.clone()), join)?;

    let (cold, sweeps) = if aim.epsilon >= COARSE_EPSILON { COARSE } else { FINE };
    // Under a limit on rounds, half of them are left for the searches.
    let sweeps = sweeps.min(run.rounds_left() / 2);
    let mut temperature = HOT;
    let mut ratios = Vec::new();
    let instructions = InstructionSet::widest();
    for sweep in 1..=sweeps {
        temperature = HOT * exp2_of(log2_of(cold / HOT) * sweep as f32 / sweeps as f32);
        let momentum = if sweep + 2 > sweeps { 0.0 } else { MOMENTUM };
        instructions.run(
            #[inline(always)]
            || {
                for (at, (u, targets, weights)) in
                    rows(graph, &weights).enumerate().filter(|(at, _)| thresholds[*at] > 0.0)
                {
                    ratios.clear();
                    ratios.extend(targets.iter().map(|&v| own[at] + prices[v as usize]));
                    let (mass, slope) = masses(&ratios, weights, temperature);
                    let longest = LONGEST_STEP * temperature * thresholds[at].max(own[at]);
                    let newton = (mass - capacities[u as usize] as f32) / slope.max(f32::MIN_POSITIVE);
                    let price =
                        (own[at] + RATE * newton.clamp(-longest, longest) + momentum * steps[at]).clamp(0.0, 1.0);
                    steps[at] = price - std::mem::replace(&mut own[at], price);
                }
            },
        );
        graph.meter.count_scanned(shard.arcs());
        prices = run.worker.replicate(Array::from(own.clone()), join)?;
        if !run.is_direct() {
            run.record(Stage::Price);
        }
        if run.must_stop() {
            break;
        }
    }
    Ok(SmoothPrices { prices, weights, temperature, top })
}

/// Each owned vertex with its neighbours and those of `weights` that are its own.
#[inline(always)]
fn rows<'a>(graph: &'a LocalGraph, mut weights: &'a [f32]) -> impl Iterator<Item = (Vertex, &'a [Vertex], &'a [f32])> {
    graph.shard.owned().map_while(move |u| {
        let (targets, _) = graph.shard.row(u);
        Some((u, targets, weights.split_off(..targets.len())?))
    })
}

/// The total mass of edges with these `covers` and `weights`, and how fast it falls as their one end's price rises.
#[inline(always)]
fn masses(covers: &[f32], weights: &[f32], temperature: f32) -> (f32, f32) {
    const LANES: usize = 8;
    let mut masses = [0.0; LANES];
    let mut slopes = [0.0; LANES];
    for (covers, weights) in covers.chunks(LANES).zip(weights.chunks(LANES)) {
        let covers: [f32; LANES] = std::array::from_fn(|lane| covers.get(lane).copied().unwrap_or(1.0));
        let weights: [f32; LANES] = std::array::from_fn(|lane| weights.get(lane).copied().unwrap_or(NOTHING));
        for lane in 0..LANES {
            let inverse = 1.0 / weights[lane];
            let looseness = ((covers[lane] + NOTHING) * inverse - 1.0) * (LOG2_E / temperature);
            let mass = 1.0 / (1.0 + exp2_of(looseness.min(40.0)));
            let mass = if weights[lane] > NOTHING { mass } else { 0.0 };
            masses[lane] += mass;
            slopes[lane] += mass * (1.0 - mass) * inverse;
        }
    }
    (masses.iter().sum(), slopes.iter().sum::<f32>() / temperature)
}

impl SmoothPrices {
    /// The edges of the greatest margins at each of this worker's vertices. O(m).
    pub fn offers(&self, graph: &LocalGraph, capacities: &[u32]) -> Array<Offer> {
        let mut offers = Vec::new();
        let mut row = Vec::new();
        for (u, targets, weights) in rows(graph, &self.weights) {
            let arcs =
                targets.iter().zip(weights).zip(graph.shard.row(u).1).filter(|((_, weight), _)| **weight > NOTHING);
            row.extend(arcs.map(|((&v, &weight), &gain)| {
                let margin = (1.0 - (self.prices[u as usize] + self.prices[v as usize]) / weight) / self.temperature;
                let noise = f64::from((mix_pair(graph.seed, u, v) >> 48) as u16) * 1e-7;
                Offer { edge: Edge::new(u, v, gain).lesser_end_first(), margin: f64::from(margin).max(-1e6) + noise }
            }));
            let count = capacities[u as usize] as usize + SPARE_OFFERS;
            if count < row.len() {
                row.select_nth_unstable_by(count, |a: &Offer, b| b.margin.total_cmp(&a.margin));
            }
            offers.extend(row.drain(..).take(count));
        }
        graph.meter.count_scanned(graph.shard.arcs());
        offers.into()
    }

    /// In the units that edges are worth.
    pub fn in_units(&self) -> Vec<i128> {
        self.prices.iter().map(|&price| (f64::from(price) * self.top) as i128).collect()
    }
}
