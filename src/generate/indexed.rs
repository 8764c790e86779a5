//! The pairs and weights of the families in which each edge is computed from its index alone.

use super::draws::{Draw, HEAVIEST, fraction, whole_weight};
use super::family::Family;
use crate::graph::Vertex;
use crate::graph::hash::{mix, mix_pair};

/// The noise on a correlated weight, as a share of it, either way.
const NOISE: f64 = 0.05;
/// Log weights run from e⁰ to e to this power.
const LOG_RANGE: f64 = 20.0;
/// Where Graph500's R-MAT quadrants (0.57, 0.19, 0.19, 0.05) end, out of 2¹⁶.
const QUADRANT_ENDS: [u16; 3] = [37_356, 49_807, 62_259];

pub fn weight(family: Family, seed: u64, u: Vertex, v: Vertex) -> f64 {
    let draw = mix_pair(Draw::Weights.salt(seed), u, v);
    match family {
        Family::Unit => 1.0,
        Family::LogWeights => (LOG_RANGE * fraction(draw)).exp(),
        Family::Correlated => {
            let strength = |v| fraction(mix(Draw::Strengths.salt(seed), u64::from(v))) / 2.0;
            let noise = (1.0 + NOISE * (2.0 * fraction(draw) - 1.0)) / (1.0 + NOISE);
            whole_weight((strength(u) + strength(v)) * noise)
        }
        _ => (1 + draw % HEAVIEST) as f64,
    }
}

/// Counts the pairs of `n` vertices on a ring: neighbours first, then those two apart, and so on.
pub fn nth_pair(n: u64, index: u64) -> (u64, u64) {
    let u = index % n;
    let apart = index / n + 1;
    (u, if u + apart < n { u + apart } else { u + apart - n })
}

/// Counts the same pairs, but starts with n / 2 that share no vertex: those that are opposite on the ring.
pub fn nth_pair_after_opposites(n: u64, index: u64) -> (u64, u64) {
    let half = n / 2;
    let first_opposite = (half - 1) * n;
    let place = match index.checked_sub(half) {
        None => first_opposite + index,
        Some(other) => other + if other < first_opposite { 0 } else { half },
    };
    nth_pair(n, place)
}

/// Counts the pairs between the first n / 2 vertices and the rest. The first n / 2 pairs share no vertex.
pub fn nth_crossing_pair(n: u64, index: u64) -> (u64, u64) {
    let rows = n / 2;
    let u = index % rows;
    (u, rows + (u + index / rows) % (n - rows))
}

/// Each vertex has `size` slots: one for each member of its clique. The first vertex of a clique uses its own for an
/// edge to the clique before.
pub fn clique_pair(n: u64, size: u64, slot: u64) -> Option<(u64, u64)> {
    let u = slot / size;
    let first = u - u % size;
    let v = first + slot % size;
    if u == first && v == first {
        (n > 2 * size).then_some((u, (u + n - 1) % n))
    } else {
        (u < v && v < n).then_some((u, v))
    }
}

/// The steps from a point of a grid to its neighbours.
pub const GRID_STEPS: [[i64; 3]; 8] =
    [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [1, 0, 1], [0, 1, 1], [1, 1, 1], [-1, 1, 0]];

pub fn grid_pair(n: u64, width: u64, slot: u64) -> Option<(u64, u64)> {
    let u = slot / GRID_STEPS.len() as u64;
    let mut v = 0;
    for (axis, step) in (0..).zip(GRID_STEPS[slot as usize % GRID_STEPS.len()]) {
        let stride = width.pow(axis);
        v += stride * (u / stride % width).checked_add_signed(step).filter(|&at| at < width)?;
    }
    (v < n).then_some((u, v))
}

/// Each vertex has three slots: for the edges to its right, below it, and diagonally between those.
pub fn mesh_pair(n: u64, width: u64, slot: u64) -> Option<(u64, u64)> {
    let u = slot / 3;
    let (right, down) = [(1, 0), (0, 1), (1, 1)][(slot % 3) as usize];
    let v = u + right + down * width;
    (u % width + right < width && v < n).then_some((u, v))
}

/// Descends the adjacency matrix a quadrant at a time, and starts again on a loop or beyond the last vertex.
pub fn rmat_pair(n: u64, salt: u64) -> (u64, u64) {
    let levels = (n - 1).ilog2() + 1;
    let mut hashes = 0;
    let mut bits = 0;
    loop {
        let mut u = 0;
        let mut v = 0;
        for level in 0..levels {
            // One hash serves four levels.
            if level % (u64::BITS / u16::BITS) == 0 {
                bits = mix(salt, hashes);
                hashes += 1;
            }
            let quadrant: u64 = QUADRANT_ENDS.iter().map(|&end| u64::from(bits as u16 >= end)).sum();
            bits >>= u16::BITS;
            u = 2 * u + quadrant / 2;
            v = 2 * v + quadrant % 2;
        }
        if u != v && u.max(v) < n {
            return (u, v);
        }
    }
}
