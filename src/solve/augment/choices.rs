//! Matches free vertices that are each other's first choice. Good prices leave most pairs so, and a join finds them
//! for a fraction of what a layered graph costs.

use std::rc::Rc;

use bytemuck::{Pod, Zeroable};

use super::core::Core;
use crate::graph::{Edge, NONE, Vertex};
use crate::matching::Matching;
use crate::runtime::{Array, Flow, Outboxes, View};
use crate::solve::kernel::level;
use crate::solve::local::{LocalGraph, reading};

/// Only edges with at most so many temperatures of slack are chosen: those with a mass of 0.3 or more.
const LOOSENESS: f32 = 1.2;
/// An edge's worth is its weight, falling evenly with slack to nothing at so many temperatures. Among tight edges the
/// heaviest joins the dearest vertices, so an odd cycle leaves its cheapest one free.
const WORTHLESS: f32 = 7.0;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Proposal {
    from: Vertex,
    to: Vertex,
}

/// The choice of each owned vertex, or [`NONE`], and the proposals for or from each worker.
type Choices = (Vec<Vertex>, Vec<Array<Proposal>>);

pub fn mutual<'scope>(
    rounds: Flow<'scope, Rc<Core>>,
    graph: &Rc<LocalGraph>,
    matching: &View<Matching>,
) -> Flow<'scope, Array<Edge>> {
    let proposed = rounds.map("choose", reading(graph, matching, choose)).all_to_all("proposals");
    let graph = graph.clone();
    proposed.map("agree", move |choices| agree(choices, &graph))
}

/// Each free vertex chooses the edge to another that is worth most. Both its ends give an edge the same worth.
fn choose(core: Rc<Core>, graph: &LocalGraph, matching: &Matching) -> Choices {
    let owned = graph.shard.owned();
    let mut choices = vec![NONE; owned.len()];
    let mut proposals = Outboxes::new(&graph.partition);
    let is_free = |v| matching.is_free(v);
    core.visit(is_free, |u, edges| {
        let tight = edges.count_within(level(LOOSENESS));
        graph.meter.count_scanned(tight);
        let mut choice = NONE;
        let mut best = 0.0;
        for (at, &v) in edges.targets[..tight].iter().enumerate() {
            let worth = edges.weight(at) * f32::from(level(WORTHLESS) - edges.level(at));
            if is_free(v) & (worth > best) {
                choice = v;
                best = worth;
            }
        }
        choices[(u - owned.start) as usize] = choice;
        // The owner of the lesser end decides.
        if choice < u {
            proposals.push_to_owner(choice, Proposal { from: u, to: choice });
        }
    });
    (choices, proposals.into_arrays())
}

fn agree((choices, proposals): Choices, graph: &LocalGraph) -> Array<Edge> {
    let owned = graph.shard.owned();
    let mut agreed = vec![false; owned.len()];
    for proposal in proposals.iter().flat_map(|array| array.iter()) {
        let local = (proposal.to - owned.start) as usize;
        agreed[local] |= choices[local] == proposal.from;
    }
    let pair = |(v, u)| Edge::new(v, u, graph.shard.weight(v, u).expect("a choice is an edge"));
    let pairs = owned.zip(choices).zip(agreed).filter_map(|(ends, agreed)| agreed.then_some(ends)).map(pair);
    Vec::from_iter(pairs).into()
}
