//! The sweep that finds each vertex's tightest edges.

use super::core_edges::{CoreBlocks, CoreEdges, PICKS};
use super::lanes::{LANES, Lanes, lanes, least, most};
use super::slack::{FRACTION_BITS, fraction, level_of};
use super::table::{Groups, HUB_DEGREE, LaneRow, SweepTable};
use crate::graph::Vertex;

/// Looseness is cut to this range.
const TIGHTEST: f32 = -11.5;
const LOOSEST: f32 = 50.0;
/// It is blurred over this width by hash, so that where edges tie, not every vertex picks the same neighbours.
const JITTER: f32 = 0.5;
/// A key is the [`fraction`] of its looseness and then the edge's place in its row.
const PLACE_BITS: u32 = HUB_DEGREE.next_power_of_two().ilog2();

/// The tightest edges of each owned vertex. Each window's results can take the memory of the windows before it.
#[inline(always)]
pub fn rank(table: SweepTable, temperature: f32, salt: u32, gather: impl Fn(&[Vertex; LANES]) -> Lanes) -> CoreBlocks {
    let mut all = CoreBlocks::default();
    let mut keys = Vec::new();
    for window in table.windows {
        let mut block = vec![CoreEdges::EMPTY; window.vertices.len()];
        let mut groups = Groups::new(&table.source, std::slice::from_ref(&window));
        while let Some((group, rows)) = groups.next() {
            let prices = gather(&group.vertices);
            let ends = NearEnds { vertices: group.vertices, prices, sharpness: 1.0 / temperature, salt };
            keys.clear();
            for row in rows {
                keys.push(ends.fractions(row, gather(&row.targets)));
            }
            if !group.hub {
                bring_least_forward(&mut keys);
            }
            for (lane, &v) in group.members().iter().enumerate() {
                let picks = &mut block[(v - window.vertices.start) as usize];
                if group.hub { pick_of_hub(picks, rows, &keys) } else { pick_of_lane(picks, rows, &keys, lane) }
            }
        }
        all.push(block);
    }
    all
}

/// Turns fractions into keys, and leaves each lane's least in its first rows, in order.
#[inline(always)]
fn bring_least_forward(keys: &mut [[u32; LANES]]) {
    for (place, row) in (0..).zip(keys.iter_mut()) {
        *row = lanes(|l| row[l] << PLACE_BITS | place);
    }
    for at in 0..PICKS.min(keys.len()) {
        let mut first = keys[at];
        for other in &mut keys[at + 1..] {
            let lesser = lanes(|l| first[l].min(other[l]));
            *other = lanes(|l| first[l].max(other[l]));
            first = lesser;
        }
        keys[at] = first;
    }
}

#[inline(always)]
fn pick_of_lane(picks: &mut CoreEdges, rows: &[LaneRow], keys: &[[u32; LANES]], lane: usize) {
    for (at, key) in keys.iter().take(PICKS).map(|keys| keys[lane]).enumerate() {
        let row = &rows[key as usize % (1 << PLACE_BITS)];
        picks.set(at, row.targets[lane], row.weights[lane], level_of(key >> PLACE_BITS));
    }
}

#[inline(always)]
fn pick_of_hub(picks: &mut CoreEdges, rows: &[LaneRow], fractions: &[[u32; LANES]]) {
    let mut best = [(u32::MAX, 0); PICKS];
    for (first, &fractions) in (0..).step_by(LANES).zip(fractions) {
        if fractions.into_iter().fold(u32::MAX, u32::min) < best[PICKS - 1].0 {
            for pick in fractions.into_iter().zip(first..) {
                best.iter_mut().fold(pick, |pick, kept| std::mem::replace(kept, pick.min(*kept)).max(pick));
            }
        }
    }
    for (at, (fraction, place)) in best.into_iter().enumerate() {
        let row = &rows[place / LANES];
        let lane = place % LANES;
        picks.set(at, row.targets[lane], row.weights[lane], level_of(fraction));
    }
}

/// The near ends of a group's edges.
struct NearEnds {
    vertices: [Vertex; LANES],
    prices: Lanes,
    sharpness: f32,
    salt: u32,
}

impl NearEnds {
    /// The blurred looseness of a row's edges, as an integer. It is the same from both ends of an edge.
    #[inline(always)]
    fn fractions(&self, row: &LaneRow, others: Lanes) -> [u32; LANES] {
        let mut fractions = [0; LANES];
        for (l, slot) in fractions.iter_mut().enumerate() {
            let u = self.vertices[l];
            let v = row.targets[l];
            let hash = (u.min(v).wrapping_mul(0x9e37_79b1) ^ u.max(v) ^ self.salt).wrapping_mul(0x85eb_ca6b);
            let hash = (hash ^ hash >> 15).wrapping_mul(0xc2b2_ae35);
            let blur = f32::from_bits(1f32.to_bits() | hash >> (u32::BITS - FRACTION_BITS)) - 1.5;
            let looseness = ((self.prices[l] + others[l]) / row.weights[l] - 1.0) * self.sharpness;
            *slot = fraction(least(most(looseness, TIGHTEST), LOOSEST) + JITTER * blur);
        }
        fractions
    }
}
