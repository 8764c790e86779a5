//! Turns any prices into a proof, in one pass.

use crate::certificate::{Draft, Proof};
use crate::graph::Edge;

/// Moves each vertex's price by half of the most that the cover of one of its edges falls short: its *deficit*. That
/// is a fall if they all have slack. Either way every edge ends up covered.
pub struct CoveringPass {
    draft: Draft,
    /// The greatest at each vertex. They start so low that no price can fall below zero.
    deficits: Vec<i128>,
    /// Edges wait until they are as many as the odd sets, whose index takes that long to build.
    waiting: Vec<Edge>,
}

impl CoveringPass {
    pub fn new(draft: Draft) -> Self {
        Self { deficits: draft.prices.iter().map(|price| -2 * price).collect(), draft, waiting: Vec::new() }
    }

    /// Notes each edge's deficit, and tells `each` too, now or at a later call.
    pub fn feed(&mut self, edges: &[Edge], each: impl FnMut(Edge, i128)) {
        self.waiting.extend_from_slice(edges);
        if self.waiting.len() >= self.draft.sets.len() {
            self.flush(each);
        }
    }

    /// Deals with the edges that are waiting.
    pub fn flush(&mut self, mut each: impl FnMut(Edge, i128)) {
        let cover = self.draft.cover();
        for edge in self.waiting.drain(..) {
            let deficit = self.draft.scale.ceil(edge.weight) - cover.of(edge.u, edge.v);
            for end in [edge.u, edge.v] {
                self.deficits[end as usize] = deficit.max(self.deficits[end as usize]);
            }
            each(edge, deficit);
        }
    }

    /// Whether the draft covered every edge so far as it was.
    pub fn was_covered(&self) -> bool {
        self.deficits.iter().all(|&deficit| deficit <= 0)
    }

    /// Every edge of the stream must have been fed.
    pub fn finish(mut self) -> Proof {
        self.flush(|_, _| {});
        for (price, deficit) in self.draft.prices.iter_mut().zip(self.deficits) {
            *price += (deficit + 1) >> 1;
        }
        // The two ends of each edge have together moved by at least its deficit.
        Proof::of_covering(self.draft)
    }
}
