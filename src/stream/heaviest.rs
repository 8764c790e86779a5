//! The weight of the heaviest edge at each vertex of a stream.

use std::cell::Cell;

use super::sieve::{fetch_ends, pipeline};
use crate::graph::Edge;

#[derive(Default)]
pub struct Heaviest {
    weights: Vec<f64>,
}

impl Heaviest {
    /// One for each vertex up to the last that has come.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// Takes in `edges`.
    pub fn raise(&mut self, edges: &[Edge]) {
        self.weights.resize(vertices(edges).max(self.weights.len()), 0.0);
        let weights = Cell::from_mut(&mut self.weights[..]).as_slice_of_cells();
        pipeline(
            edges,
            |edge| fetch_ends(weights, edge),
            |edge, ()| {
                for most in [edge.u, edge.v].map(|end| &weights[end as usize]) {
                    most.set(if edge.weight > most.get() { edge.weight } else { most.get() });
                }
            },
        );
    }

    /// Takes in edges of a stream in which all weigh 1. A vertex that they skip is given 1 too.
    pub fn raise_to_one(&mut self, edges: &[Edge]) {
        self.weights.resize(vertices(edges).max(self.weights.len()), 1.0);
    }

    /// Whether none of `edges` has a new end, or outweighs all that came before at one.
    pub fn covers(&self, edges: &[Edge]) -> bool {
        let (weights, mut all) = (&self.weights, true);
        pipeline(
            edges,
            |edge| fetch_ends(weights, edge),
            |edge, ()| {
                all &= [edge.u, edge.v]
                    .iter()
                    .all(|&end| weights.get(end as usize).is_some_and(|&most| edge.weight <= most));
            },
        );
        all
    }
}

fn vertices(edges: &[Edge]) -> usize {
    edges.iter().map(|edge| edge.u.max(edge.v) + 1).fold(0, u32::max) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_edges_within_the_heaviest_at_both_ends_are_covered() {
        let mut heaviest = Heaviest::default();
        heaviest.raise(&[Edge::new(0, 1, 2.0), Edge::new(3, 1, 5.0)]);
        heaviest.raise(&[Edge::new(1, 0, 1.0)]);
        assert_eq!(heaviest.weights(), [2.0, 5.0, 0.0, 5.0]);
        let covers = |u, v, weight| heaviest.covers(&[Edge::new(u, v, weight), Edge::new(1, 3, 5.0)]);
        assert!(covers(0, 3, 2.0));
        assert!(!covers(0, 3, 2.5) && !covers(3, 0, 2.5) && !covers(1, 4, 1.0));
    }
}
