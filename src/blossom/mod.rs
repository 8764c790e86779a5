//! Exact search for a heaviest matching in a sparse graph: Edmonds' blossom algorithm, able to start warm.
//!
//! A [`Search`] keeps prices that cover every edge, and a matching on tight edges. What separates the matching's
//! weight from the bound is then the prices of the free vertices, and each search settles some of those.

mod adjacency;
mod nest;
mod queue;
mod repair;
mod search;
mod settle;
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

use crate::certificate::Draft;
use crate::graph::{Edge, Scale};
use crate::matching::Matching;

/// A heaviest matching and its proof, from a cold start. O(nm log n) at worst, and far less on most graphs.
///
/// Loops and weights that are not positive are ignored. The matching is exactly optimal for integer weights up to
/// 2⁵³, and otherwise within n · 2⁻⁸⁹ of the heaviest weight.
pub fn exact(vertices: usize, edges: &[Edge]) -> (Matching, Draft) {
    let edges: Vec<Edge> = edges.iter().copied().filter(|edge| edge.weight > 0.0 && edge.u != edge.v).collect();
    let scale = Scale::for_heaviest(edges.iter().map(|edge| edge.weight).fold(0.0, f64::max));
    let narrow = edges.iter().all(|edge| i64::of_weight(edge.weight, scale).widen() == scale.floor(edge.weight));
    let state =
        if narrow { from_cold::<i64>(vertices, &edges, scale) } else { from_cold::<i128>(vertices, &edges, scale) };
    (state.matching(&edges), state.certificate(scale))
}

fn from_cold<W: Units>(vertices: usize, edges: &[Edge], scale: Scale) -> State {
    let mut prices = vec![0; vertices];
    for edge in edges {
        let half = W::of_weight(edge.weight, scale).half().widen();
        [edge.u, edge.v].into_iter().for_each(|v| prices[v as usize] = half.max(prices[v as usize]));
    }
    let graph = Adjacency::<W>::new(vertices, edges, scale);
    let mut search = Search::new(Nest::from_state(&State::new::<W>(&prices, &Matching::new(vertices))));
    search.settle(&graph, 0, &mut || true);
    search.nest.state()
}
