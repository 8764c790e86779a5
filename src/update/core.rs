//! The edges that searches see: those that floors leave uncovered, and for a moment those round the damage.

use hashbrown::HashMap;

use crate::blossom::{Arcs, Neighbour, Units};
use crate::graph::{Edge, Scale, Vertex};

/// A row that shrinks keeps room for so many more arcs, so that one which comes and goes does not move it.
const SPARE_ARCS: usize = 1;

pub struct DynamicCore {
    scale: Scale,
    rows: Vec<Vec<Neighbour<i128>>>,
    weights: HashMap<(Vertex, Vertex), f64>,
}

impl DynamicCore {
    pub fn new(scale: Scale) -> Self {
        Self { scale, rows: Vec::new(), weights: HashMap::new() }
    }

    /// Makes room for so many vertices.
    pub fn grow(&mut self, vertices: usize) {
        self.rows.resize_with(vertices, Vec::new);
    }

    pub fn degree(&self, v: Vertex) -> usize {
        self.rows[v as usize].len()
    }

    pub fn weight(&self, u: Vertex, v: Vertex) -> Option<f64> {
        self.weights.get(&(u.min(v), u.max(v))).copied()
    }

    /// Hides the old weight of an edge, lesser end first, until the dataflow has it removed.
    pub fn forget_weight(&mut self, edge: Edge) {
        self.weights.remove(&(edge.u, edge.v));
    }

    /// Adds an edge that is not here, lesser end first. O(1).
    pub fn insert(&mut self, Edge { u, v, weight }: Edge) {
        self.weights.insert((u, v), weight);
        let weight = i128::of_weight(weight, self.scale);
        self.rows[u as usize].push(Neighbour { to: v, weight });
        self.rows[v as usize].push(Neighbour { to: u, weight });
    }

    /// Removes edges, lesser ends first. It reads the row of each of their ends once.
    pub fn remove(&mut self, edges: impl Iterator<Item = Edge>) {
        let mut arcs = Vec::new();
        for Edge { u, v, .. } in edges {
            self.weights.remove(&(u, v));
            arcs.extend([(u, v), (v, u)]);
        }
        arcs.sort_unstable();
        for gone in arcs.chunk_by(|a, b| a.0 == b.0) {
            let from = gone[0].0;
            let row = &mut self.rows[from as usize];
            row.retain(|arc| gone.binary_search(&(from, arc.to)).is_err());
            // Else every row would in time keep room for the most that it ever held.
            if row.capacity() > 2 * row.len() + SPARE_ARCS {
                row.shrink_to(row.len() + SPARE_ARCS);
            }
        }
    }
}

impl Arcs<i128> for DynamicCore {
    #[inline]
    fn arcs(&self, v: Vertex) -> &[Neighbour<i128>] {
        &self.rows[v as usize]
    }
}
