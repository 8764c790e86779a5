//! One small table that tells whether an edge can matter to `random-order` after its prefix.
//!
//! The exact tests read several tables at both ends of an edge. But each compares its weight with a sum of one term
//! for each end, and no term ever falls. A *floor* is such a term, rounded down to two bytes.

use crate::graph::{Edge, Vertex};
use crate::stream::algorithm::prefetch_ends;

/// Floors are lowered by this share, which is more than all rounding to `f32` can add.
const MARGIN: f64 = 1e-6;

/// For each vertex: its frozen potential, then its three floors in Wgt-Aug-Paths (excess, middle and outer).
#[derive(Default)]
pub struct Floors(Vec<[u16; 4]>);

/// The floors of a vertex that has yet to come. Its first edge always matters.
const UNSEEN: [u16; 4] = [halve(f32::MIN); 4];

impl Floors {
    pub fn vertices(&self) -> usize {
        self.0.len()
    }

    /// Adds the next vertex. An infinite floor is never reached.
    pub fn push(&mut self, potential: f64, [excess, middle, outer]: [f64; 3]) {
        self.0.push([potential, excess, middle, outer].map(narrow));
    }

    #[inline]
    pub fn set_path_floors(&mut self, v: Vertex, floors: [f64; 3]) {
        self.0[v as usize][1..].copy_from_slice(&floors.map(narrow));
    }

    pub fn prefetch(&self, edges: &[Edge]) {
        prefetch_ends(&self.0, edges);
    }

    /// True for an edge that anything could store, now or later, and for a few more.
    #[inline]
    pub fn may_matter(&self, edge: Edge) -> bool {
        self.may_have_residual(edge) | self.may_augment(edge)
    }

    /// If not, `edge` has no residual weight. The running stack ignores it too, as its potentials are at least α.
    #[inline]
    pub fn may_have_residual(&self, edge: Edge) -> bool {
        edge.weight as f32 >= self.sums(edge)[0]
    }

    /// If not, Wgt-Aug-Paths would not store `edge`.
    #[inline]
    pub fn may_augment(&self, edge: Edge) -> bool {
        let [_, excess, from_u, from_v] = self.sums(edge);
        let weight = edge.weight as f32;
        (weight >= excess) | (weight >= from_u) | (weight >= from_v)
    }

    #[inline]
    fn sums(&self, edge: Edge) -> [f32; 4] {
        let [u, v] = [self.of(edge.u), self.of(edge.v)];
        [u[0] + v[0], u[1] + v[1], u[2] + v[3], u[3] + v[2]]
    }

    #[inline]
    fn of(&self, v: Vertex) -> [f32; 4] {
        let own = self.0.get(v as usize).unwrap_or(&UNSEEN);
        [widen(own[0]), widen(own[1]), widen(own[2]), widen(own[3])]
    }
}

#[inline]
fn narrow(floor: f64) -> u16 {
    if floor == f64::INFINITY {
        halve(f32::INFINITY)
    } else if floor < f32::MIN_POSITIVE.into() {
        0
    } else {
        // The sum of two finite floors must stay finite.
        halve(((floor * (1.0 - MARGIN)) as f32).min(f32::MAX / 2.0))
    }
}

/// The upper half of an `f32`, which rounds it towards zero by under 1 %.
const fn halve(floor: f32) -> u16 {
    (floor.to_bits() >> u16::BITS) as u16
}

#[inline]
fn widen(half: u16) -> f32 {
    f32::from_bits(u32::from(half) << u16::BITS)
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
                    floors.set_path_floors(v as Vertex, [own[1], own[2], own[3]]);
                }
                let sum = parts[0] + parts[1];
                let (level, unseen) = (Edge::new(0, 1, sum), Edge::new(0, 2, 5e-324));
                assert!(floors.may_matter(level) && floors.may_matter(unseen));
                assert!(if places[0] == 0 { floors.may_have_residual(level) } else { floors.may_augment(level) });
                if exponent.abs() <= 120 {
                    assert_ne!(floors.may_have_residual(level), floors.may_augment(level));
                    assert!(!floors.may_matter(Edge::new(0, 1, 0.99 * sum)));
                }
            }
        }
    }

    #[test]
    fn an_edge_to_a_new_vertex_passes_both_tests_however_high_the_floors() {
        let mut floors = Floors::default();
        floors.push(f64::MAX, [f64::MAX, f64::INFINITY, f64::INFINITY]);
        for edge in [(0, 1), (1, 0), (1, 2)].map(|(u, v)| Edge::new(u, v, 5e-324)) {
            assert!(floors.may_have_residual(edge) && floors.may_augment(edge));
        }
    }
}
