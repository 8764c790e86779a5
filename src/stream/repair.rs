//! Turns any prices into a proof, in one pass.

use crate::certificate::Draft;
use crate::graph::Edge;

/// Moves each vertex's price by half of the most that one of its edges lacks. That is a fall if they all have slack.
/// Either way both ends of an edge move by at least half of its lack, so every edge ends up covered.
pub struct Repair {
    draft: Draft,
    lacks: Vec<i128>,
    /// Edges wait until they are as many as the odd sets, whose index takes that long to build.
    waiting: Vec<Edge>,
}

impl Repair {
    pub fn new(draft: Draft) -> Self {
        Self { lacks: draft.prices.iter().map(|price| -2 * price).collect(), draft, waiting: Vec::new() }
    }

    /// Notes what each edge's cover lacks of its weight, and tells `each` too, now or at a later call.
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
            let lack = self.draft.scale.ceil(edge.weight) - cover.of(edge.u, edge.v);
            for end in [edge.u, edge.v] {
                self.lacks[end as usize] = lack.max(self.lacks[end as usize]);
            }
            each(edge, lack);
        }
    }

    /// Whether the draft covered every edge so far as it was.
    pub fn was_covered(&self) -> bool {
        self.lacks.iter().all(|&lack| lack <= 0)
    }

    pub fn finish(mut self) -> Draft {
        self.flush(|_, _| {});
        self.draft.prices.iter_mut().zip(self.lacks).for_each(|(price, lack)| *price += (lack + 1) >> 1);
        self.draft
    }
}
