//! The graph as its user has it. A change names only the new weight, and the dataflow must be told the old one too.

use hashbrown::HashMap;

use crate::graph::{Edge, Vertex, is_exact_integer};

pub struct EdgeTable {
    /// Under each edge's ends, the lesser first.
    weights: HashMap<(Vertex, Vertex), f64>,
    degrees: Vec<u32>,
    /// How many weights are not integers up to 2⁵³.
    fractions: usize,
}

impl EdgeTable {
    pub fn new(vertices: usize, edges: &[Edge]) -> Self {
        let mut table = Self { weights: HashMap::with_capacity(edges.len()), degrees: vec![0; vertices], fractions: 0 };
        for &edge in edges {
            table.set(edge);
        }
        table
    }

    /// Makes room for so many vertices.
    pub fn grow(&mut self, vertices: usize) {
        self.degrees.resize(vertices, 0);
    }

    /// The weight between these ends, the lesser first. An edge that is not there weighs 0.
    pub fn weight(&self, ends: (Vertex, Vertex)) -> f64 {
        self.weights.get(&ends).copied().unwrap_or(0.0)
    }

    /// Gives an edge, lesser end first, this weight, or removes it if that is 0.
    pub fn set(&mut self, Edge { u, v, weight }: Edge) {
        let new = Some(weight).filter(|&weight| weight > 0.0);
        let old = if new.is_some() { self.weights.insert((u, v), weight) } else { self.weights.remove(&(u, v)) };
        for end in [u, v] {
            let degree = &mut self.degrees[end as usize];
            *degree = *degree + u32::from(new.is_some()) - u32::from(old.is_some());
        }
        let fractions = |weight: Option<f64>| usize::from(weight.is_some_and(|weight| !is_exact_integer(weight)));
        self.fractions = self.fractions + fractions(new) - fractions(old);
    }

    /// The edges, lesser ends first and in no fixed order.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = Edge> + '_ {
        self.weights.iter().map(|(&(u, v), &weight)| Edge::new(u, v, weight))
    }

    pub fn is_isolated(&self, v: Vertex) -> bool {
        self.degrees[v as usize] == 0
    }

    pub fn is_integral(&self) -> bool {
        self.fractions == 0
    }
}
