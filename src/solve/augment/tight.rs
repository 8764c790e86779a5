//! The tight builder: a layered graph of the core edges whose slack is small, with the prices as thresholds.

use std::rc::Rc;

use super::sides::{Roles, TightRound};
use crate::graph::Vertex;
use crate::matching::{Matching, weight_class};
use crate::oracle::{Bipartite, Link, Root};
use crate::runtime::{Flow, View};
use crate::solve::kernel::level;
use crate::solve::local::{LocalGraph, reading};

pub fn layered_graph<'scope>(
    rounds: Flow<'scope, (TightRound, Roles)>,
    graph: &Rc<LocalGraph>,
    matching: &View<Matching>,
) -> Flow<'scope, Bipartite> {
    rounds.map("tight", reading(graph, matching, crossing_edges))
}

/// Joins the core with the sides and the matching, and keeps the tight edges that cross sides.
///
/// A node is the vertex that a path leaves from. Those on the left and those on the right make two graphs that share
/// no matched node, so the oracle runs a phase from each side in the same iterations.
fn crossing_edges((round, roles): (TightRound, Roles), graph: &LocalGraph, matching: &Matching) -> Bipartite {
    let roles = &roles[..];
    let role = |v: Vertex| roles[v as usize];
    let limit = level(round.looseness);
    let mut links = Vec::new();
    let mut roots = Vec::new();
    let has_side = |u| role(u).has_side();
    round.core.visit(has_side, |u, edges| {
        let tight = edges.count_within(limit);
        graph.meter.count_scanned(tight);
        // Which edges cross sides cannot be predicted, so that is found first, as bits and without a branch.
        let own = role(u);
        let mate = matching.mate(u);
        let crosses = |&v: &Vertex| u32::from((v != mate) & own.faces(role(v)));
        let mut bits = edges.targets.iter().rev().fold(0, |bits, v| bits << 1 | crosses(v)) & ((1 << tight) - 1);
        if matching.is_free(u) & (bits != 0) {
            roots.push(u);
        }
        while bits != 0 {
            let right = edges.targets[bits.trailing_zeros() as usize];
            links.push(Link { left: u, right, ends: role(right).ends() });
            bits &= bits - 1;
        }
    });
    // These look-ups have loops of their own, so that their waits for memory overlap.
    for link in &mut links {
        link.right = matching.across(link.right);
    }
    let ranked = |node| Root { node, rank: weight_class(round.core.prices[node as usize].into()) };
    Bipartite { shift: 0, links, roots: roots.into_iter().map(ranked).collect(), depth: round.depth, salt: round.salt }
}
