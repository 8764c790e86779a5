//! Generated graphs in memory.

use super::graph::{Graph, Origin, push_edge};
use crate::Error;
use crate::generate::Recipe;
use crate::graph::Edge;

impl Recipe {
    /// The graph, with ids from 0.
    ///
    /// # Errors
    /// As for [`edges`](Self::edges).
    pub fn graph(self) -> Result<Graph<u32>, Error> {
        let mut blocks = Vec::new();
        for (u, v, weight) in self.edges()? {
            push_edge(&mut blocks, Edge::new(u, v, weight));
        }
        Ok(Graph::numbered([self.vertices, 0], false, blocks, Origin::default()))
    }
}
