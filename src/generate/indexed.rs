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
