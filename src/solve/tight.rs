//! The tight builder: a layered graph of the core edges whose slack is small, with the prices as thresholds.

use std::rc::Rc;

use bytemuck::{Pod, Zeroable};

use super::kernel::level;
use super::site::Site;
use crate::graph::Vertex;
use crate::matching::weight_class;
use crate::oracle::{Bipartite, Link, Source};
use crate::runtime::{Flow, Steps};

/// The settings of a tight round.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Tight {
    pub salt: u64,
    /// θ / T: edges with more slack than θ times their weight are left out.
    pub looseness: f32,
    /// A path may end by freeing a vertex priced under this share of what its start has left to gain.
    pub cheap: f32,
    /// How many matched edges deep the sides spread.
    pub spread: u32,
    /// How many layers the graph has.
    pub depth: u32,
}

/// Joins the core with the sides and the matching, and keeps the tight edges that cross sides.
///
/// A node is the vertex that a path leaves from. Those on the left and those on the right make two graphs that share
/// no matched node, so the oracle runs a phase from each side in the same iterations.
pub fn layered<'scope>(rounds: Flow<'scope, Tight>, site: &Rc<Site>) -> Flow<'scope, Bipartite> {
    let site = site.clone();
    rounds.then("tight", move |round| {
        let (state, core) = (site.vertices.read(), site.core.borrow());
        let (matching, marks, limit) = (&state.matching, &state.marks[..], level(round.looseness));
        let mut graph = Bipartite { depth: round.depth, salt: round.salt, ..Bipartite::default() };
        let (mut open, sided) = (Vec::new(), |u: Vertex| marks[u as usize].has_side());
        core.visit(sided, |u, line| {
            // Which edges cross sides cannot be predicted, so that is found first, as bits and without a branch.
            let (mark, mate, tight) = (marks[u as usize], matching.mate(u), line.tight(limit));
            let crosses = |&v: &Vertex| u32::from((v != mate) & mark.faces(marks[v as usize]));
            let mut bits = line.targets.iter().rev().fold(0, |bits, v| bits << 1 | crosses(v)) & ((1 << tight) - 1);
            site.count_scanned(tight);
            if matching.is_free(u) & (bits != 0) {
                open.push(u);
            }
            while bits != 0 {
                let right = line.targets[bits.trailing_zeros() as usize];
                graph.links.push(Link { left: u, right, ends: marks[right as usize].ends() });
                bits &= bits - 1;
            }
        });
        graph.links.iter_mut().for_each(|link| link.right = matching.across(link.right));
        let source = |node| Source { node, rank: weight_class(state.smooth[node as usize].into()) };
        graph.sources = open.into_iter().map(source).collect();
        graph
    })
}
