//! The two sweeps, for any way of gathering sixteen values.

use std::f32::consts::{LN_2, LOG2_E};

use prefetch_index::prefetch_index;

use super::lanes::{LANES, Lanes, exp2_of, lanes, least, log2_of, most};
use super::prices::CACHED_PRICES;
use super::table::SweepTable;
use crate::graph::Vertex;

/// The settings of one price sweep.
#[derive(Clone, Copy, Debug)]
pub struct SweepStep {
    /// T: an edge's mass falls by a factor e for each T of its weight in slack.
    pub temperature: f32,
    /// The share of the Newton step to take. Both ends of an edge move at once, so a whole one would overshoot.
    pub rate: f32,
    /// The share of the last step to take again.
    pub momentum: f32,
}

/// Moves each owned vertex's price towards the one at which its edges' masses add up to 1. `gather` reads `old`.
#[inline(always)]
pub fn smooth(
    table: &SweepTable,
    old: &[f32],
    step: SweepStep,
    previous: &mut Vec<Lanes>,
    gather: impl Fn(&[Vertex; LANES]) -> Lanes,
) -> Vec<f32> {
    let mut prices = vec![0.0; table.owned().len()];
    let mut ratios: Vec<[Lanes; 2]> = Vec::new();
    let sharpness = LOG2_E / step.temperature;
    let mut groups = table.groups();
    let mut index = 0;
    loop {
        let mut later = if old.len() > CACHED_PRICES { groups.later_rows() } else { &[] }.iter();
        let Some((group, rows)) = groups.next() else { return prices };
        let own = gather(&group.vertices);
        if ratios.len() < rows.len() {
            ratios.resize(rows.len(), [[0.0; LANES]; 2]);
        }
        let mut tightest = [f32::MAX; LANES];
        for (row, slot) in rows.iter().zip(&mut ratios) {
            // A gather alone has too few of its reads on their way from memory at once.
            if let Some(later) = later.next() {
                later.targets.iter().for_each(|&v| prefetch_index(old, v as usize));
            }
            let other = gather(&row.targets);
            let inverse = lanes(|l| 1.0 / row.weights[l]);
            let ratio = lanes(|l| (own[l] + other[l]) * inverse[l]);
            tightest = lanes(|l| least(ratio[l], tightest[l]));
            *slot = [ratio, inverse];
        }
        if group.hub {
            tightest = [tightest.into_iter().fold(f32::MAX, least); LANES];
        }
        // Masses are taken relative to the tightest edge's, so that they cannot overflow.
        let mut total = [0.0; LANES];
        let mut slope = [0.0; LANES];
        for [ratio, inverse] in &ratios[..rows.len()] {
            let mass = lanes(|l| exp2_of((tightest[l] - ratio[l]) * sharpness));
            total = lanes(|l| total[l] + mass[l]);
            slope = lanes(|l| slope[l] + mass[l] * inverse[l]);
        }
        if group.hub {
            total = [total.iter().sum(); LANES];
            slope = [slope.iter().sum(); LANES];
        }
        if previous.len() == index {
            previous.push(own);
        }
        let before = std::mem::replace(&mut previous[index], own);
        index += 1;
        let moved = lanes(|l| {
            let excess = 1.0 - tightest[l] + step.temperature * LN_2 * log2_of(total[l]);
            let price = own[l] + step.rate * excess * (total[l] / slope[l]) + step.momentum * (own[l] - before[l]);
            least(most(price, 0.0), MAX_PRICE)
        });
        table.scatter(group, moved, &mut prices);
    }
}

/// No price need be over the heaviest weight, which is 1. Smoothing adds a little to that.
const MAX_PRICE: f32 = 8.0;

/// For each owned vertex, the most by which one of its edges outweighs the value at its other end.
#[inline(always)]
pub fn surplus(table: &SweepTable, gather: impl Fn(&[Vertex; LANES]) -> Lanes) -> Vec<f32> {
    let mut surpluses = vec![0.0; table.owned().len()];
    let mut groups = table.groups();
    while let Some((group, rows)) = groups.next() {
        let mut best = [f32::MIN; LANES];
        for row in rows {
            let other = gather(&row.targets);
            best = lanes(|l| most(row.weights[l] - other[l], best[l]));
        }
        if group.hub {
            best = [best.into_iter().fold(f32::MIN, most); LANES];
        }
        table.scatter(group, best, &mut surpluses);
    }
    surpluses
}
