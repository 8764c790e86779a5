//! The graph as a search reads it.

use super::Units;
use crate::graph::{Edge, Vertex, Worth};

/// An edge seen from one end.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(4))]
pub struct Neighbour<W: Units> {
    pub to: Vertex,
    pub weight: W,
}

/// A graph that can list the edges at a vertex.
pub trait Arcs<W: Units> {
    fn arcs(&self, v: Vertex) -> &[Neighbour<W>];
}

/// A whole graph in compressed rows.
pub struct Adjacency<W: Units> {
    starts: Vec<usize>,
    arcs: Vec<Neighbour<W>>,
}

impl<W: Units> Adjacency<W> {
    /// O(n + m). Each vertex's arcs keep the order of `edges`.
    pub fn new(vertices: usize, edges: &[Edge], worth: impl Into<Worth>) -> Self {
        let worth = worth.into();
        // Degrees are counted two places up, so that filing the arcs moves each row's start to its own place.
        let mut starts = vec![0; vertices + 2];
        for v in edges.iter().flat_map(|edge| [edge.u, edge.v]) {
            starts[v as usize + 2] += 1;
        }
        for v in 2..starts.len() {
            starts[v] += starts[v - 1];
        }
        let mut arcs = vec![Neighbour::default(); 2 * edges.len()];
        for edge in edges {
            let weight = W::of_weight(edge.weight, worth);
            for (from, to) in [(edge.u, edge.v), (edge.v, edge.u)] {
                let place = &mut starts[from as usize + 1];
                arcs[*place] = Neighbour { to, weight };
                *place += 1;
            }
        }
        Self { starts, arcs }
    }
}

impl<W: Units> Arcs<W> for Adjacency<W> {
    #[inline]
    fn arcs(&self, v: Vertex) -> &[Neighbour<W>] {
        &self.arcs[self.starts[v as usize]..self.starts[v as usize + 1]]
    }
}
