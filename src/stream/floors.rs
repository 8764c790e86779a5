//! For each vertex, all that tells whether an edge can matter to `random-order` after its prefix.

use std::hint::select_unpredictable;

use super::sieve::fetch_ends;
use crate::graph::{Edge, Vertex};

/// Floors are lowered by this share, which is more than all rounding to `f32` can add.
const MARGIN: f64 = 1e-6;

/// An edge matters if it reaches one of four sums: the first floors of its ends, their second, or the third of one
/// and the fourth of the other. Each takes two bytes, so that the table stays in the cache for longer.
#[derive(Default)]
pub struct Floors(Vec<[u16; 4]>);

/// The floors of a vertex that has yet to come. Its first edge always matters.
const UNSEEN: [u16; 4] = [halve(f32::MIN); 4];

impl Floors {
    pub fn vertices(&self) -> usize {
        self.0.len()
    }

    /// Adds the next vertex. An infinite floor is never reached.
    pub fn push(&mut self, first: f64, [second, third, fourth]: [f64; 3]) {
        self.0.push([first, second, third, fourth].map(narrow));
    }

    /// Sets all the floors of `v` but its first.
    #[inline]
    pub fn set_others(&mut self, v: Vertex, others: [f64; 3]) {
        self.0[v as usize][1..].copy_from_slice(&others.map(narrow));
    }

    /// Gets ready to be asked about `edge`.
    #[inline(always)]
    pub fn fetch(&self, edge: Edge) {
        fetch_ends(&self.0, edge);
    }

    /// True for an edge that matters, and for a few more.
    #[inline(always)]
    pub fn reaches_any(&self, edge: Edge) -> bool {
        let [first, second, third, fourth] = self.sums(edge);
        edge.weight as f32 >= least(least(first, third), least(second, fourth))
    }

    /// Whether `edge` may reach the sum of the first floors.
    #[inline]
    pub fn reaches_first(&self, edge: Edge) -> bool {
        edge.weight as f32 >= self.sums(edge)[0]
    }

    /// Whether `edge` may reach any of the other sums.
    #[inline]
    pub fn reaches_others(&self, edge: Edge) -> bool {
        let [_, second, third, fourth] = self.sums(edge);
        edge.weight as f32 >= least(second, least(third, fourth))
    }

    #[inline(always)]
    fn sums(&self, edge: Edge) -> [f32; 4] {
        let (u, v) = (self.of(edge.u), self.of(edge.v));
        [u[0] + v[0], u[1] + v[1], u[2] + v[3], u[3] + v[2]]
    }

    #[inline(always)]
    fn of(&self, v: Vertex) -> [f32; 4] {
        let own = self.0.get(v as usize).unwrap_or(&UNSEEN);
        [widen(own[0]), widen(own[1]), widen(own[2]), widen(own[3])]
    }
}

#[inline]
fn narrow(floor: f64) -> u16 {
    let lowered = least((floor * (1.0 - MARGIN)) as f32, f32::MAX / 2.0);
    let finite = select_unpredictable(floor < f32::MIN_POSITIVE.into(), 0, halve(lowered));
    select_unpredictable(floor == f64::INFINITY, halve(f32::INFINITY), finite)
}

/// The upper half of an `f32`, which rounds it towards zero by under 1 %.
const fn halve(floor: f32) -> u16 {
    (floor.to_bits() >> u16::BITS) as u16
}

#[inline(always)]
fn widen(half: u16) -> f32 {
    f32::from_bits(u32::from(half) << u16::BITS)
}

/// Quicker than [`f32::min`], which looks for NaN.
#[inline(always)]
fn least(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn rounding_hides_no_edge_that_reaches_its_floors() {
        let mut random = Random::new(1);
        for exponent in -1074..1022_i32 {
            for places in [[0, 0], [1, 1], [2, 3], [3, 2]] {
                let parts = [(); 2].map(|()| f64::from(exponent).exp2() * (1.0 + random.fraction()));
                let mut floors = Floors::default();
                for v in 0..2 {
                    let mut own = [f64::INFINITY; 4];
                    own[places[v]] = parts[v];
                    floors.push(own[0], [0.0; 3]);
                    floors.set_others(v as Vertex, [own[1], own[2], own[3]]);
                }
                let sum = parts[0] + parts[1];
                let (level, unseen) = (Edge::new(0, 1, sum), Edge::new(0, 2, 5e-324));
                assert!(floors.reaches_any(level) && floors.reaches_any(unseen));
                assert!(if places[0] == 0 { floors.reaches_first(level) } else { floors.reaches_others(level) });
                if exponent.abs() <= 120 {
                    assert_ne!(floors.reaches_first(level), floors.reaches_others(level));
                    assert!(!floors.reaches_any(Edge::new(0, 1, 0.99 * sum)));
                }
            }
        }
    }

    #[test]
    fn an_edge_to_a_new_vertex_passes_both_tests_however_high_the_floors() {
        let mut floors = Floors::default();
        floors.push(f64::MAX, [f64::MAX, f64::INFINITY, f64::INFINITY]);
        for edge in [(0, 1), (1, 0), (1, 2)].map(|(u, v)| Edge::new(u, v, 5e-324)) {
            assert!(floors.reaches_first(edge) && floors.reaches_others(edge));
        }
    }
}
