//! Augmenting cycles with two new edges. A layered graph finds a cycle only by going round it until the gain has paid
//! for a whole matched edge, which takes too many layers when the gain is small. A join finds these directly.

use std::rc::Rc;

use bytemuck::{Pod, Zeroable};

use super::core::Core;
use crate::graph::Edge;
use crate::matching::{Augmentations, Matching, weight_class};
use crate::runtime::{Array, Flow, Outboxes, View};
use crate::solve::kernel::shrink;
use crate::solve::local::{LocalGraph, reading};

/// Allows for the rounding of the core's weights.
const ROUGHLY: f32 = 0.9999;

/// One new edge of a cycle, and the weight that the other must exceed.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct HalfCycle {
    edge: Edge,
    needs: f64,
}

pub fn four_cycles<'scope>(
    rounds: Flow<'scope, Rc<Core>>,
    graph: &Rc<LocalGraph>,
    matching: &View<Matching>,
) -> Flow<'scope, Augmentations> {
    rounds
        .map("halves", reading(graph, matching, |core, graph, matching| ((), find_halves(core, graph, matching))))
        .all_to_all("halves")
        .map("cycles", reading(graph, matching, |((), halves), graph, matching| complete(halves, graph, matching)))
}

/// The core edges that outweigh the mean of the matched edges at their ends. One of the two new edges of a gainful
/// 4-cycle always does. Each goes to the worker that would hold the other.
fn find_halves(core: Rc<Core>, graph: &LocalGraph, matching: &Matching) -> Vec<Array<HalfCycle>> {
    let mut halves = Outboxes::new(&graph.partition);
    let is_matched = |u| !matching.is_free(u);
    core.visit(is_matched, |u, edges| {
        graph.meter.count_scanned(edges.neighbours().len());
        for (at, &v) in edges.neighbours().iter().enumerate().filter(|&(_, &v)| u < v && v != matching.mate(u)) {
            let mean = 0.5 * matching.weight_at(u) + 0.5 * matching.weight_at(v);
            if edges.weight(at) > ROUGHLY * shrink(mean, graph.factor)
                && is_matched(v)
                && let Some(weight) = graph.shard.weight(u, v).filter(|&weight| weight > mean)
            {
                let half = HalfCycle { edge: Edge::new(u, v, weight), needs: 2.0 * mean - weight };
                halves.push_to_owner(matching.mate(u), half);
            }
        }
    });
    halves.into_arrays()
}

/// Joins each half with the edge between the mates of its ends.
fn complete(halves: Vec<Array<HalfCycle>>, graph: &LocalGraph, matching: &Matching) -> Augmentations {
    let mut cycles = Vec::new();
    for half in halves.iter().flat_map(|array| array.iter()) {
        let u = matching.mate(half.edge.u);
        let v = matching.mate(half.edge.v);
        if let Some(weight) = graph.shard.weight(u, v).filter(|&weight| weight > half.needs) {
            cycles.push((weight - half.needs, [Edge::new(u, v, weight), half.edge]));
        }
    }
    // In the order of their vertices, the workers' lists join to the same list however many workers there are.
    cycles.sort_by_key(|(_, edges)| edges[0].u);
    let mut found = Augmentations::default();
    for (gain, edges) in cycles {
        found.push(weight_class(gain), &edges);
    }
    found
}
