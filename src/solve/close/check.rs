//! The check of a draft certificate on every edge of the graph.

use std::cmp::Reverse;

use crate::graph::Edge;
use crate::graph::hash::mix_pair;
use crate::solve::site::Site;

/// A vertex sends back at most so many uncovered edges a round, however dense the graph.
const MOST_RETURNED: usize = 4;

/// The worst of the edges that the draft leaves uncovered at each of this worker's vertices, with that vertex first.
/// Each edge is checked at one end. O(m log n) over all workers, and O(m) outside blossoms.
pub fn uncovered(site: &Site) -> Vec<Edge> {
    let state = site.vertices.read();
    let draft = state.certificate.as_ref().expect("the lead has laid out a draft");
    let cover = draft.cover();
    let (mut found, mut lacking) = (Vec::new(), Vec::new());
    for u in site.shard.owned() {
        // Parity shares a vertex's edges out evenly between it and its neighbours.
        let own = site.shard.neighbours(u).filter(|&(v, _)| (u < v) == ((u ^ v) & 1 == 0));
        lacking.extend(own.map(|(v, weight)| Edge::new(u, v, weight)).filter(|&edge| !cover.covers(edge)).map(
            |edge| {
                ((Reverse(draft.scale.ceil(edge.weight) - cover.of(u, edge.v)), mix_pair(site.seed, u, edge.v)), edge)
            },
        ));
        if lacking.len() > MOST_RETURNED {
            lacking.select_nth_unstable_by_key(MOST_RETURNED, |&(rank, _)| rank);
        }
        found.extend(lacking.drain(..).take(MOST_RETURNED).map(|(_, edge)| edge));
    }
    site.count_scanned(site.shard.arcs() / 2);
    found
}
