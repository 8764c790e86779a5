//! The tight builder: a layered graph of the core edges whose slack is small, with the prices as thresholds.

use std::rc::Rc;

use bytemuck::{Pod, Zeroable};

use super::layered::Layered;
use super::site::Site;
use crate::cluster::{Flow, Steps};
use crate::graph::{Edge, NONE};
use crate::matching::weight_class;
use crate::oracle::{Link, Source};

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
pub fn layered<'scope>(rounds: Flow<'scope, Tight>, site: &Rc<Site>) -> Flow<'scope, Layered> {
    let site = site.clone();
    rounds.then("tight", move |round| {
        let (state, core) = (site.vertices.read(), site.core.borrow());
        let mut layered = Layered::new(0, round.depth, round.salt);
        for u in site.shard.owned().filter(|&u| state.marks[u as usize].has_side()) {
            let (mark, mate, before) = (state.marks[u as usize], state.matching.mate(u), layered.graph.links.len());
            site.count_scanned(core.arcs(u).len());
            for arc in core.tight(u, round.looseness).filter(|arc| arc.to != mate) {
                let other = state.marks[arc.to as usize];
                if mark.faces(other) {
                    let next = state.matching.mate(arc.to);
                    let link = Link { left: u, right: if next == NONE { arc.to } else { next }, ends: other.ends() };
                    layered.link(link, Edge::new(u, arc.to, arc.weight));
                }
            }
            if mate == NONE && layered.graph.links.len() > before {
                layered.graph.sources.push(Source { node: u, rank: weight_class(state.smooth[u as usize].into()) });
            }
        }
        layered
    })
}
