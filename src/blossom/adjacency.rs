//! The graph as a search reads it.

use super::Units;
use crate::graph::{Edge, Scale, Vertex};

/// An edge seen from one end.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(4))]
pub struct Arc<W: Units> {
    pub to: Vertex,
    pub weight: W,
}

/// A graph of which some part is known.
pub trait Arcs<W: Units> {
    /// All of the edges at `v`, or `None` if they are not known. A search stops short of such a vertex.
    fn arcs(&self, v: Vertex) -> Option<&[Arc<W>]>;
}

/// A whole graph in compressed rows.
pub struct Adjacency<W: Units> {
    starts: Vec<usize>,
    arcs: Vec<Arc<W>>,
}

impl<W: Units> Adjacency<W> {
    /// O(n + m). Each vertex's arcs keep the order of `edges`.
    pub fn new(vertices: usize, edges: &[Edge], scale: Scale) -> Self {
        let mut starts = vec![0; vertices + 2];
        edges.iter().flat_map(|edge| [edge.u, edge.v]).for_each(|v| starts[v as usize + 2] += 1);
        (2..starts.len()).for_each(|v| starts[v] += starts[v - 1]);
        let mut arcs = vec![Arc::default(); 2 * edges.len()];
        for edge in edges {
            let weight = W::of_weight(edge.weight, scale);
            for (from, to) in [(edge.u, edge.v), (edge.v, edge.u)] {
                let place = &mut starts[from as usize + 1];
                arcs[*place] = Arc { to, weight };
                *place += 1;
            }
        }
        Self { starts, arcs }
    }

    /// The work of reading the whole graph once, as a search counts it.
    pub fn size(&self) -> u64 {
        (self.starts.len() + self.arcs.len()) as u64
    }
}

impl<W: Units> Arcs<W> for Adjacency<W> {
    #[inline]
    fn arcs(&self, v: Vertex) -> Option<&[Arc<W>]> {
        Some(&self.arcs[self.starts[v as usize]..self.starts[v as usize + 1]])
    }
}
