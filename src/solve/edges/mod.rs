//! "Every edge" of a graph, however the edges are held.
//!
//! The rounds work on *candidates*, which are sharded as lists. Closing then asks for the edges that its prices leave
//! uncovered, and takes them in until there are none. So the answer holds for edges that were never listed.

mod listed;
mod matrix;
mod points;
mod priced_tree;
mod scan;
mod shortlist;

pub use listed::Listed;

use std::ops::Range;

use super::local::LocalGraph;
use super::settings::Settings;
use crate::Error;
use crate::certificate::Draft;
use crate::graph::{Edge, Vertex, Worth, pair_key};
use crate::runtime::Worker;
use crate::space::AllPairs;

/// A vertex sends back at most so many uncovered edges in a round, however dense the graph.
pub const MOST_RETURNED: usize = 4;

/// A side whose mean capacity is over this is one of hubs.
const HUB_CAPACITY: u64 = 8;

/// The edges that it gives weigh their gains. Joined in the workers' order, they must not depend on the workers.
pub trait EveryEdge: Sync {
    /// Whether the candidates are all the edges there are.
    fn is_listed(&self) -> bool;

    /// This worker's share of the candidates. They include an edge of the greatest gain at each vertex.
    fn candidates(&self, worker: &mut Worker, settings: &Settings) -> Result<Candidates, Error>;

    /// This worker's share of the edges that `demand` finds uncovered. Every such edge has an end whose worst
    /// [`MOST_RETURNED`] are given in a row, with that end first, and perhaps one more after them.
    fn uncovered(&self, graph: &LocalGraph, demand: CoverDemand<'_>) -> Vec<Edge>;
}

/// Asks for the edges that are `worth` more than `draft` covers.
#[derive(Clone, Copy)]
pub struct CoverDemand<'a> {
    pub draft: &'a Draft,
    pub worth: Worth,
    /// The keys of the edges that are not asked for, in order.
    pub known: &'a [u64],
    /// Those of all vertices, or none if all are 1.
    pub capacities: &'a [u32],
    /// It differs from round to round.
    pub salt: u64,
}

impl CoverDemand<'_> {
    #[inline]
    fn is_known(&self, u: Vertex, v: Vertex) -> bool {
        self.known.binary_search(&pair_key(&Edge::new(u, v, 0.0))).is_ok()
    }

    /// Whether the vertices of this `side` have so many partners that they cannot send back all the edges that they lack.
    fn are_hubs(&self, side: &Range<Vertex>) -> bool {
        places(side, self.capacities) > HUB_CAPACITY * side.len() as u64
    }
}

/// How many partners the vertices of a `side` can have in all.
fn places(side: &Range<Vertex>, capacities: &[u32]) -> u64 {
    side.clone().map(|v| capacities.get(v as usize).map_or(1, |&capacity| u64::from(capacity))).sum()
}

/// Most places of a much larger side stay free, so the other side's edges tell more.
fn is_much_larger(own: &Range<Vertex>, others: &Range<Vertex>, capacities: &[u32]) -> bool {
    places(own, capacities) > 2 * places(others, capacities)
}

/// How many candidates `v` needs, if it would need so many for one partner.
fn candidate_count(usual: usize, v: Vertex, settings: &Settings) -> usize {
    let further_partners =
        settings.capacities.as_ref().map_or(0, |capacities| capacities[v as usize].saturating_sub(1));
    usual + 2 * further_partners as usize
}

pub struct Candidates {
    pub blocks: Vec<Vec<Edge>>,
    /// Whether this worker's share of the other edges all weigh integers within ±2⁵³.
    pub are_others_integers: bool,
}

/// The edges between all `pairs`.
pub fn unlisted<'a>(pairs: &'a AllPairs<'a>, settings: &Settings) -> Box<dyn EveryEdge + 'a> {
    match pairs {
        AllPairs::Matrix(matrix) => Box::new(matrix::MatrixPairs::new(matrix, settings)),
        AllPairs::Points(points) => Box::new(points::PointPairs::new(points)),
    }
}

/// One worker's share of work that any worker could do, with the randomness that all use for it.
#[derive(Clone, Copy)]
struct WorkShare {
    index: usize,
    count: usize,
    salt: u64,
}

impl WorkShare {
    fn of_graph(graph: &LocalGraph, salt: u64) -> Self {
        Self { index: graph.worker, count: graph.partition.workers(), salt }
    }

    fn of(self, vertices: Range<Vertex>) -> Range<Vertex> {
        let boundary =
            |index: usize| vertices.start + (vertices.len() as u64 * index as u64 / self.count as u64) as Vertex;
        boundary(self.index)..boundary(self.index + 1)
    }
}
