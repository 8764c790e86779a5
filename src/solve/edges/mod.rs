//! "Every edge" of a graph, however the edges are held.
//!
//! The rounds work on *candidates*, which are sharded as lists. Closing then asks for the edges that its prices leave
//! uncovered, and takes them in until there are none. So the answer holds for edges that were never listed.

mod listed;

pub use listed::Listed;

use super::local::LocalGraph;
use super::settings::Settings;
use crate::Error;
use crate::certificate::Draft;
use crate::graph::{Edge, Worth};
use crate::runtime::Worker;

/// A vertex sends back at most so many uncovered edges in a round, however dense the graph.
const MOST_RETURNED: usize = 4;

/// The edges that it gives weigh their gains. Joined in the workers' order, they must not depend on the workers.
pub trait EveryEdge: Sync {
    /// Whether the candidates are all the edges there are.
    fn is_listed(&self) -> bool;

    /// Whether the edges that are no candidates all weigh integers within ±2⁵³. It is asked after `candidates`.
    fn may_be_integral(&self) -> bool;

    /// This worker's share of the candidates, in blocks. They include an edge of the greatest gain at each vertex.
    fn candidates(&self, worker: &mut Worker, settings: &Settings) -> Result<Vec<Vec<Edge>>, Error>;

    /// This worker's share of the edges that are `worth` more than `draft` covers. Every such edge has an end whose
    /// worst few are given, with that end first and with the worst of all among them.
    fn uncovered(&self, graph: &LocalGraph, draft: &Draft, worth: Worth) -> Vec<Edge>;
}
