//! Takes petgraph's graphs as they are.

use petgraph::visit::{EdgeRef, IntoEdgeReferences, NodeIndexable};

use super::{Options, Solution};
use crate::Error;

impl Options {
    /// Like [`solve`](Self::solve), for any of petgraph's graphs, with each edge's weight given by `weight`.
    /// Directions are ignored. Needs the `petgraph` feature.
    ///
    /// ```
    /// use petgraph::graph::{NodeIndex, UnGraph};
    ///
    /// let graph = UnGraph::<(), f64>::from_edges([(0, 1, 1.0), (1, 2, 3.0), (2, 3, 1.0)]);
    /// let solution = augmatch::Options::new().solve_petgraph(&graph, |edge| *edge.weight())?;
    /// assert_eq!(solution.pairs, [(NodeIndex::new(1), NodeIndex::new(2), 3.0)]);
    /// # Ok::<(), augmatch::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn solve_petgraph<G, W>(
        &self,
        graph: G,
        mut weight: impl FnMut(G::EdgeRef) -> W,
    ) -> Result<Solution<G::NodeId>, Error>
    where
        G: IntoEdgeReferences + NodeIndexable,
        W: Into<f64>,
    {
        let edges = graph.edge_references();
        let edges = edges.map(|edge| (graph.to_index(edge.source()), graph.to_index(edge.target()), weight(edge)));
        let node = |index| Some(graph.from_index(index));
        Ok(self.solve(edges)?.rename(node, node))
    }
}
