//! Keeps the collections of a round up to date with the matching and the sides.

use std::ops::Range;

use super::parametrize::{MatchedEnd, RoundInput};
use super::weight::OrderedWeight;
use crate::cancel::Stop;
use crate::graph::Vertex;
use crate::matching::Matching;
use crate::runtime::{Collection, CollectionInput, Epochs};

/// One worker's handles on the collections of a [`RoundInput`].
pub struct InputHandles {
    pub edges: CollectionInput<(Vertex, (Vertex, OrderedWeight))>,
    matching: CollectionInput<MatchedEnd>,
    right: CollectionInput<Vertex>,
    /// What the last epoch said of each owned vertex.
    fed: Vec<(MatchedEnd, bool)>,
}

impl InputHandles {
    pub fn new<'scope>(scope: Epochs<'scope>, stop: &Stop) -> (Self, RoundInput<'scope>) {
        let (edges_input, edges) = Collection::input(scope, stop);
        let (matching_input, matching) = Collection::input(scope, stop);
        let (right_input, right) = Collection::input(scope, stop);
        let handles = Self { edges: edges_input, matching: matching_input, right: right_input, fed: Vec::new() };
        (handles, RoundInput { edges, matching, right })
    }

    /// Enters what has changed about the `owned` vertices, ends the epoch, and gives its number.
    pub fn feed(&mut self, owned: Range<Vertex>, matching: &Matching, is_right: impl Fn(Vertex) -> bool) -> u64 {
        let end = |vertex| MatchedEnd {
            vertex,
            mate: matching.mate(vertex),
            weight: OrderedWeight::of(matching.weight_at(vertex)),
        };
        let now: Vec<_> = owned.map(|v| (end(v), is_right(v))).collect();
        for (at, &(end, right)) in now.iter().enumerate() {
            let before = self.fed.get(at).copied();
            if before.is_none_or(|(old, _)| old != end) {
                if let Some((old, _)) = before {
                    self.matching.update(old, -1);
                }
                self.matching.insert(end);
            }
            if right != before.is_some_and(|(_, right)| right) {
                self.right.update(end.vertex, if right { 1 } else { -1 });
            }
        }
        self.fed = now;
        self.matching.end_epoch();
        self.right.end_epoch();
        self.edges.end_epoch()
    }
}
