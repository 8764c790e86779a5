//! Exact search for a heaviest matching in a sparse graph: Edmonds' blossom algorithm, able to start warm.
//!
//! A [`Search`] keeps prices that cover every edge, and a matching on tight edges. What separates the matching's
//! weight from the bound is then the prices of the free vertices, and each search settles some of those.

mod adjacency;
mod nest;
mod queue;
mod repair;
mod search;
mod state;
#[cfg(test)]
mod tests;
mod units;
mod watch;

pub use adjacency::{Adjacency, Arc, Arcs};
pub use nest::{Link, Nest};
pub use search::{Outcome, Search};
pub use state::State;
pub use units::Units;

use crate::certificate::Certificate;
use crate::graph::{Edge, Scale};
use crate::matching::Matching;

/// Searches that end within this many scans are quickest one at a time, while their vertices are in the cache.
/// Longer ones are quickest all at once, because two trees meet long before one reaches the other's root.
pub const SHORT_SEARCH: u64 = 300;

/// A heaviest matching and its proof, from a cold start. O(nm log n) at worst, and far less on most graphs.
///
/// Loops and weights that are not positive are ignored. The matching is exactly optimal for integer weights up to
/// 2⁵³, and otherwise within n · 2⁻⁸⁹ of the heaviest weight.
pub fn exact(vertices: usize, edges: &[Edge]) -> (Matching, Certificate) {
    let edges: Vec<Edge> = edges.iter().copied().filter(|edge| edge.weight > 0.0 && edge.u != edge.v).collect();
    let scale = Scale::for_heaviest(edges.iter().map(|edge| edge.weight).fold(0.0, f64::max));
    let narrow = edges.iter().all(|edge| i64::of_weight(edge.weight, scale).widen() == scale.floor(edge.weight));
    let state = if narrow { settle::<i64>(vertices, &edges, scale) } else { settle::<i128>(vertices, &edges, scale) };
    (state.matching(&edges), state.certificate(scale))
}

fn settle<W: Units>(vertices: usize, edges: &[Edge], scale: Scale) -> State {
    let mut prices = vec![0; vertices];
    for edge in edges {
        let half = W::of_weight(edge.weight, scale).half().widen();
        [edge.u, edge.v].into_iter().for_each(|v| prices[v as usize] = half.max(prices[v as usize]));
    }
    let graph = Adjacency::<W>::new(vertices, edges, scale);
    let mut search = Search::new(Nest::from_state(&State::new::<W>(&prices, &Matching::new(vertices))));
    for root in search.nest.unsettled() {
        search.run(&graph, &[root], SHORT_SEARCH);
    }
    search.run(&graph, &search.nest.unsettled(), u64::MAX);
    search.nest.state()
}
