//! Checks a draft against all edges, and mends it. Prices that cover only the core bound nothing.

use std::cmp::Reverse;

use crate::certificate::{Draft, Proof};
use crate::graph::Edge;
use crate::graph::hash::mix_pair;
use crate::runtime::Array;
use crate::solve::local::LocalGraph;

/// A vertex sends back at most so many uncovered edges in a round, however dense the graph.
const MOST_RETURNED: usize = 4;

/// The worst of the edges that `draft` leaves uncovered at each of this worker's vertices, with that vertex first.
/// Each edge is checked at one end. O(m log n) over all workers, and O(m) outside blossoms.
pub fn uncovered(graph: &LocalGraph, draft: &Draft) -> Array<Edge> {
    let cover = draft.cover();
    let mut found = Vec::new();
    let mut own = Vec::new();
    let mut deficits = Vec::new();
    let mut worst = Vec::new();
    for u in graph.shard.owned() {
        let (targets, weights) = graph.shard.row(u);
        // Parity shares a vertex's edges evenly between it and its neighbours. A branch on it would be mispredicted.
        own.resize(own.len().max(targets.len()), 0);
        let mut count = 0;
        for (at, &v) in targets.iter().enumerate() {
            own[count] = at;
            count += usize::from((u < v) == ((u ^ v) & 1 == 0));
        }
        let own = &own[..count];
        // The prices are read in a loop of their own, so that all can be on their way from memory at once.
        let price = draft.prices[u as usize];
        deficits.clear();
        deficits
            .extend(own.iter().map(|&at| draft.scale.ceil(weights[at]) - price - draft.prices[targets[at] as usize]));
        for (&at, &deficit) in own.iter().zip(&deficits).filter(|(_, deficit)| **deficit > 0) {
            let v = targets[at];
            let deficit = deficit - cover.shared(u, v);
            if deficit > 0 {
                worst.push(((Reverse(deficit), mix_pair(graph.seed, u, v)), Edge::new(u, v, weights[at])));
            }
        }
        if worst.len() > MOST_RETURNED {
            worst.select_nth_unstable_by_key(MOST_RETURNED, |&(rank, _)| rank);
        }
        found.extend(worst.drain(..).take(MOST_RETURNED).map(|(_, edge)| edge));
    }
    graph.meter.count_scanned(graph.shard.arcs() / 2);
    found.into()
}

/// Raises the prices of `draft` until they cover the edges that all workers found [`uncovered`].
pub fn raise_to_cover(mut draft: Draft, uncovered: &[Edge]) -> Proof {
    let cover = draft.cover();
    let deficit = |edge: &Edge| draft.scale.ceil(edge.weight) - cover.of(edge.u, edge.v);
    let by_vertex = uncovered.chunk_by(|a, b| a.u == b.u);
    let raises: Vec<_> = by_vertex.map(|edges| (edges[0].u, edges.iter().map(deficit).fold(0, i128::max))).collect();
    for (v, raise) in raises {
        draft.prices[v as usize] += raise;
    }
    // Every edge was checked at one end, and that end has been raised by the worst deficit that it found.
    Proof::of_covering(draft)
}
