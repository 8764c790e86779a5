//! Whether each vertex keeps to one column of a table, so that its pairs can be shown in the order of the columns.

use serde::{Deserialize, Serialize};

use super::tally::Tally;
use crate::graph::{Edge, Vertex};

const FIRST: u8 = 1;
const SECOND: u8 = 2;

/// The columns in which each vertex has stood. The default is for a graph whose pairs have no such order.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct ColumnOrder {
    /// It is dropped as soon as one vertex has stood in both, which in most graphs is within a few edges.
    columns: Option<Vec<u8>>,
}

impl ColumnOrder {
    /// Before any edge. Only a table with a header has an order, and a graph with two sides needs none.
    pub fn new(has_header: bool, two_sided: bool) -> Self {
        Self { columns: (has_header && !two_sided).then(Vec::new) }
    }

    /// Takes in edges whose ends are as they were read.
    pub fn add(&mut self, edges: &[Edge]) {
        self.mark(edges.iter().flat_map(|edge| [(edge.u as usize, FIRST), (edge.v as usize, SECOND)]));
    }

    /// Takes in the loops, which are not among the edges and have one id in both columns.
    pub fn add_loops(&mut self, tally: &Tally) {
        self.columns.take_if(|_| tally.total().loops > 0);
    }

    /// With another share of the same graph taken in.
    pub fn merged(mut self, other: Self) -> Self {
        match other.columns {
            Some(columns) => self.mark(columns.into_iter().enumerate()),
            None => self.columns = None,
        }
        self
    }

    fn mark(&mut self, mut marks: impl Iterator<Item = (usize, u8)>) {
        self.columns.take_if(|columns| {
            marks.any(|(vertex, column)| {
                columns.resize(columns.len().max(vertex + 1), 0);
                columns[vertex] |= column;
                columns[vertex] == FIRST | SECOND
            })
        });
    }

    /// Whether `vertex` stands in the second column, if every vertex keeps to one.
    pub fn is_second(&self, vertex: Vertex) -> Option<bool> {
        Some(self.columns.as_ref()?.get(vertex as usize) == Some(&SECOND))
    }

    /// `pairs` in order of their first ends, which are those of the first column or else the lesser ones. `place` gives
    /// a vertex's place among the sorted ids, and the result is numbered so.
    pub fn arrange(&self, pairs: impl Iterator<Item = Edge>, place: impl Fn(Vertex) -> Vertex) -> Vec<Edge> {
        let arranged = |pair: Edge| {
            let [u, v] = [pair.u, pair.v].map(&place);
            if self.is_second(pair.u).unwrap_or(v < u) {
                Edge::new(v, u, pair.weight)
            } else {
                Edge::new(u, v, pair.weight)
            }
        };
        let mut pairs: Vec<_> = pairs.map(arranged).collect();
        pairs.sort_unstable_by_key(|pair| (pair.u, pair.v));
        pairs
    }
}
