//! The weight of the heaviest edge at each vertex of a stream.

use std::cell::Cell;

use super::sieve::{fetch_ends, pipeline};
use crate::graph::Edge;

/// With fewer vertices, looking at an edge's ends costs less than screening it.
const LEAST_SCREENED: usize = 1 << 17;
/// The screen is renewed after so many edges a vertex, which makes its cost small.
const EDGES_PER_SCREEN: usize = 4;

#[derive(Default)]
pub struct Heaviest {
    weights: Vec<f64>,
    screen: Screen,
}

/// Each of the first `vertices` has had an edge of at least `weight`. In a dense graph few edges get past that.
#[derive(Default)]
struct Screen {
    vertices: usize,
    weight: f64,
    /// How many edges have come since it was renewed.
    age: usize,
    passed: Vec<Edge>,
}

impl Screen {
    /// Those of `edges` that could raise one of `weights`, and some more.
    fn pass<'a>(&'a mut self, edges: &'a [Edge], weights: &[f64]) -> &'a [Edge] {
        self.age += edges.len();
        if weights.len() >= LEAST_SCREENED && self.age > EDGES_PER_SCREEN * weights.len() {
            (self.vertices, self.age) = (weights.len(), 0);
            self.weight = weights.iter().copied().fold(f64::INFINITY, f64::min);
        }
        if self.vertices == 0 {
            return edges;
        }
        self.passed.resize(self.passed.len().max(edges.len()), Edge::default());
        let mut count = 0;
        for &edge in edges {
            self.passed[count] = edge;
            count += usize::from((edge.weight > self.weight) | (edge.u.max(edge.v) as usize >= self.vertices));
        }
        &self.passed[..count]
    }
}

impl Heaviest {
    /// One for each vertex up to the last that has come.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    pub fn raise(&mut self, edges: &[Edge]) {
        let edges = self.screen.pass(edges, &self.weights);
        grow(&mut self.weights, edges, 0.0);
        let weights = Cell::from_mut(&mut self.weights[..]).as_slice_of_cells();
        let raise = |edge: Edge, ()| {
            for most in [edge.u, edge.v].map(|end| &weights[end as usize]) {
                most.set(if edge.weight > most.get() { edge.weight } else { most.get() });
            }
        };
        pipeline(edges, |edge| fetch_ends(weights, edge), raise);
    }

    /// Takes in edges of a stream in which all weigh 1. A vertex that they skip is given 1 too.
    pub fn raise_to_one(&mut self, edges: &[Edge]) {
        grow(&mut self.weights, edges, 1.0);
    }

    /// Whether none of `edges` has a new end, or outweighs all that came before at one.
    pub fn covers(&mut self, edges: &[Edge]) -> bool {
        let (weights, mut all) = (&self.weights, true);
        let is_covered = |end, weight| weights.get(end as usize).is_some_and(|&most| weight <= most);
        let check = |edge: Edge, ()| all &= is_covered(edge.u, edge.weight) && is_covered(edge.v, edge.weight);
        pipeline(self.screen.pass(edges, weights), |edge| fetch_ends(weights, edge), check);
        all
    }
}

/// Adds the vertices up to the last end of `edges`, each with `weight`.
fn grow(weights: &mut Vec<f64>, edges: &[Edge], weight: f64) {
    let vertices = edges.iter().map(|edge| edge.u.max(edge.v) + 1).fold(0, u32::max);
    weights.resize(weights.len().max(vertices as usize), weight);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn only_edges_within_the_heaviest_at_both_ends_are_covered() {
        let mut heaviest = Heaviest::default();
        heaviest.raise(&[Edge::new(0, 1, 2.0), Edge::new(3, 1, 5.0)]);
        heaviest.raise(&[Edge::new(1, 0, 1.0)]);
        assert_eq!(heaviest.weights(), [2.0, 5.0, 0.0, 5.0]);
        let mut covers = |u, v, weight| heaviest.covers(&[Edge::new(u, v, weight), Edge::new(1, 3, 5.0)]);
        assert!(covers(0, 3, 2.0));
        assert!(!covers(0, 3, 2.5) && !covers(3, 0, 2.5) && !covers(1, 4, 1.0));
    }

    #[test]
    fn the_screen_hides_no_heaviest_edge_and_no_late_vertex() {
        let (mut random, mut heaviest) = (Random::new(1), Heaviest::default());
        let mut expected = vec![0.0_f64; LEAST_SCREENED];
        for round in 0..3 * EDGES_PER_SCREEN {
            let mut edge = |u| Edge::new(u, random.below(LEAST_SCREENED) as u32, 1.0 + random.fraction());
            let mut edges: Vec<_> = (0..LEAST_SCREENED as u32).map(&mut edge).collect();
            if round > 2 * EDGES_PER_SCREEN {
                edges.push(Edge::new(0, expected.len() as u32, 0.5));
                expected.push(0.0);
            }
            for (end, weight) in edges.iter().flat_map(|edge| [(edge.u, edge.weight), (edge.v, edge.weight)]) {
                expected[end as usize] = expected[end as usize].max(weight);
            }
            edges.chunks(1000).for_each(|edges| heaviest.raise(edges));
            assert!(heaviest.weights() == expected && heaviest.covers(&edges[..1000]), "round {round}");
            if round == 2 * EDGES_PER_SCREEN {
                assert!(heaviest.screen.pass(&edges, &expected).len() < edges.len());
            }
        }
        assert!(!heaviest.covers(&[Edge::new(0, expected.len() as u32, 0.1)]));
        assert!(!heaviest.covers(&[Edge::new(0, LEAST_SCREENED as u32, 0.6)]));
    }
}
