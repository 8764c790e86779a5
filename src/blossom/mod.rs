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
//! | `auction.rs`, `push_relabel.rs` | warm starts for graphs with two sides: with weights, and without |
//! | `sides.rs` | whether a graph has two sides, and which they are |

mod adjacency;
mod auction;
mod primal_dual;
mod push_relabel;
mod radix_heap;
mod repair;
mod scan;
mod search;
mod sides;
mod snapshot;
mod stages;
#[cfg(test)]
mod tests;
mod units;

pub use adjacency::{Adjacency, Arcs, Neighbour};
pub use auction::Auction;
pub use primal_dual::{DirectedEdge, PrimalDual};
pub use search::BlossomSearch;
pub use sides::Sides;
pub use snapshot::Snapshot;
pub use stages::SCANS_PER_QUESTION;
pub use units::{NARROW_BITS, Units};

use crate::certificate::Draft;
use crate::graph::{Edge, Scale, WEIGHT_BITS, Worth};
use crate::matching::Matching;

/// A heaviest matching and its proof, from a cold start. O(nm log n) at worst, and far less on most graphs.
///
/// Loops and weights that are not positive are ignored. The matching is exactly optimal for integer weights up to
/// 2⁵³, and otherwise within n · 2⁻⁸⁹ of the heaviest weight.
pub fn exact(vertices: usize, edges: &[Edge]) -> (Matching, Draft) {
    let edges: Vec<Edge> = edges.iter().copied().filter(|edge| edge.weight > 0.0 && edge.u != edge.v).collect();
    let scale = Scale::for_heaviest(edges.iter().map(|edge| edge.weight).fold(0.0, f64::max));
    let coarse = scale.coarser(WEIGHT_BITS - NARROW_BITS);
    let is_narrow =
        edges.iter().all(|edge| coarse.coarser(1).floor(edge.weight) == coarse.coarser(1).ceil(edge.weight));
    let mut duals = vec![0; vertices];
    let worth = Worth::from(if is_narrow { coarse } else { scale });
    for edge in &edges {
        let half = i128::of_weight(edge.weight, worth).half();
        for v in [edge.u, edge.v] {
            duals[v as usize] = half.max(duals[v as usize]);
        }
    }
    let start = Snapshot::new(&duals, &Matching::new(vertices));
    let snapshot = if is_narrow {
        settled(&start, &Adjacency::<i64>::new(vertices, &edges, worth), &mut || true)
    } else {
        settled(&start, &Adjacency::<i128>::new(vertices, &edges, worth), &mut || true)
    };
    (snapshot.matching(&edges), snapshot.certificate(worth.scale).refined(scale))
}

/// A largest matching that grows out of `start`, and the proof that it is one. After about so many `scans` it gives
/// up, with the matching so far and no proof. O(nm) at worst.
pub fn largest(start: &Matching, edges: &[Edge], scans: u64) -> (Matching, Option<Draft>) {
    let graph = Adjacency::new(start.vertices(), edges, Worth::UNIT);
    let mut grown = Snapshot::new(&vec![Worth::UNIT.shift / 2; start.vertices()], start);
    push_relabel::grow(&graph, &mut grown.mates);
    let mut questions = 0..scans / SCANS_PER_QUESTION;
    let mut is_done = true;
    let mut go_on = || {
        is_done = questions.next().is_some();
        is_done
    };
    let snapshot = settled(&grown, &graph, &mut go_on);
    (snapshot.matching(edges), is_done.then(|| snapshot.certificate(Worth::UNIT.scale)))
}

/// Searches to the optimum from `start`, whose pairs must be tight, or until `go_on` says to stop.
fn settled<W: Units>(start: &Snapshot, graph: &Adjacency<W>, go_on: &mut dyn FnMut() -> bool) -> Snapshot {
    let mut search = BlossomSearch::new(PrimalDual::from_snapshot(start));
    search.settle(graph, 0, go_on);
    search.state.snapshot()
}
