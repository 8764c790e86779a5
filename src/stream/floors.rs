//! For each vertex, all that tells whether an edge can matter to `random-order` after its prefix.

use super::sieve::{Marks, fetch, is_far};
use crate::graph::{Edge, Vertex};

/// Floors are lowered by this share, which is more than all rounding to `f32` can add.
const MARGIN: f64 = 1e-6;

/// An edge matters if it reaches one of four sums: the first floors of its ends, their second, or the third of one
/// and the fourth of the other.
#[derive(Default)]
pub struct Floors(Vec<[f32; 4]>);

/// The floors of a vertex that has yet to come. Its first edge always matters.
const UNSEEN: [f32; 4] = [f32::MIN; 4];

impl Floors {
    pub fn vertices(&self) -> usize {
        self.0.len()
    }

    /// Sets the floors of `v`, which is at most one past the last vertex. An infinite floor is never reached.
    #[inline]
    pub fn set(&mut self, v: Vertex, floors: [f64; 4]) {
        let narrow = floors.map(|floor| match floor {
            f64::INFINITY => f32::INFINITY,
            _ if floor < f32::MIN_POSITIVE.into() => 0.0,
            _ => ((floor * (1.0 - MARGIN)) as f32).min(f32::MAX / 2.0),
        });
        match self.0.get_mut(v as usize) {
            Some(old) => *old = narrow,
            None => self.0.push(narrow),
        }
    }

    /// Marks the edges of `block` that matter, and perhaps a few more.
    pub fn mark(&self, block: &[Edge]) -> Marks {
        if is_far(&self.0) {
            fetch(&self.0, block);
        }
        Marks::new(block, |edge| {
            let [u, v] = [edge.u, edge.v].map(|v| self.0.get(v as usize).unwrap_or(&UNSEEN));
            let least = |a: f32, b: f32| if a < b { a } else { b };
            let sum = least(least(u[0] + v[0], u[2] + v[3]), least(u[1] + v[1], u[3] + v[2]));
            edge.weight as f32 >= sum
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    fn is_marked(floors: &Floors, edge: Edge) -> bool {
        !floors.mark(&[edge]).pick(&mut [edge]).is_empty()
    }

    #[test]
    fn rounding_hides_no_edge_that_reaches_its_floors() {
        let (mut random, mut floors) = (Random::new(1), Floors::default());
        for exponent in -1074..1022_i32 {
            for places in [[0, 0], [1, 1], [2, 3], [3, 2]] {
                let parts = [(); 2].map(|()| f64::from(exponent).exp2() * (1.0 + random.fraction()));
                for v in 0..2 {
                    let mut own = [f64::INFINITY; 4];
                    own[places[v]] = parts[v];
                    floors.set(v as Vertex, own);
                }
                let sum = parts[0] + parts[1];
                assert!(is_marked(&floors, Edge::new(0, 1, sum)) && is_marked(&floors, Edge::new(0, 2, 5e-324)));
                assert!(exponent.abs() > 120 || !is_marked(&floors, Edge::new(0, 1, 0.999 * sum)));
            }
        }
    }
}
