//! The tight builder: a layered graph of the core edges whose slack is small, with the prices as thresholds.

use std::rc::Rc;

use bytemuck::{Pod, Zeroable};

use super::kernel::{PICKS, level};
use super::site::Site;
use crate::cluster::{Flow, Steps};
use crate::graph::NONE;
use crate::matching::weight_class;
use crate::oracle::{Bipartite, Link, Source};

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

/// Room is made for so many links at a time.
const ROOM: usize = 512;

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
        let (mut open, mut scanned, mut kept) = (Vec::new(), 0, 0);
        for u in site.shard.owned().filter(|&u| marks[u as usize].has_side()) {
            let (mark, mate, line) = (marks[u as usize], matching.mate(u), core.line(u));
            let (tight, before) = (line.tight(limit), kept);
            scanned += tight;
            if graph.links.len() < kept + PICKS {
                graph.links.resize(kept + ROOM, Link { left: u, right: u, ends: false });
            }
            // Without a branch, as which edges cross sides cannot be predicted.
            let room = &mut graph.links[..];
            for (at, &v) in line.targets.iter().enumerate() {
                let other = marks[v as usize];
                room[kept] = Link { left: u, right: v, ends: other.ends() };
                kept += usize::from((at < tight) & (v != mate) & mark.faces(other));
            }
            if (mate == NONE) & (kept > before) {
                open.push(u);
            }
        }
        graph.links.truncate(kept);
        site.count_scanned(scanned);
        graph.links.iter_mut().for_each(|link| link.right = matching.across(link.right));
        let source = |node| Source { node, rank: weight_class(state.smooth[node as usize].into()) };
        graph.sources = open.into_iter().map(source).collect();
        graph
    })
}
