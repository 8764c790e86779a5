//! Exact search for a heaviest matching in a sparse graph: Edmonds' blossom algorithm, able to start warm.
//!
//! A [`BlossomSearch`] keeps duals that cover every edge, and a matching on tight edges, which are those without slack. (The
//! rest of the crate calls duals by their role there, prices.) What separates the matching's weight from the bound is
//! then the duals of the free vertices. Each stage of the search *settles* some of those: it matches them, or brings
//! their duals to zero.
//!
//! | file | job |
//! |---|---|
//! | `primal_dual.rs` | the duals, the nested blossoms and the matching |
//! | `search.rs`, `scan.rs` | one stage: growing trees, shrinking, expanding and augmenting |
//! | `stages.rs` | which stages to run, and when to stop |
//! | `repair.rs`, `snapshot.rs` | warm starts, and changes to the graph between stages |

mod adjacency;
mod primal_dual;
mod radix_heap;
mod repair;
mod scan;
mod search;
mod snapshot;
mod stages;
#[cfg(test)]
mod tests;
mod units;

pub use adjacency::{Adjacency, Arcs, Neighbour};
pub use primal_dual::{DirectedEdge, PrimalDual};
pub use search::BlossomSearch;
pub use snapshot::Snapshot;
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
    let snapshot =
        if narrow { from_cold::<i64>(vertices, &edges, scale) } else { from_cold::<i128>(vertices, &edges, scale) };
    (snapshot.matching(&edges), snapshot.certificate(scale))
}

fn from_cold<W: Units>(vertices: usize, edges: &[Edge], scale: Scale) -> Snapshot {
    let mut duals = vec![0; vertices];
    for edge in edges {
        let half = W::of_weight(edge.weight, scale).half().widen();
        for v in [edge.u, edge.v] {
            duals[v as usize] = half.max(duals[v as usize]);
        }
    }
    let graph = Adjacency::<W>::new(vertices, edges, scale);
    let mut search =
        BlossomSearch::new(PrimalDual::from_snapshot(&Snapshot::new::<W>(&duals, &Matching::new(vertices))));
    search.settle(&graph, 0, &mut || true);
    search.state.snapshot()
}
