//! Section 4.3.1: the graph parametrized by a random bipartition and the matching.

use serde::{Deserialize, Serialize};

use super::weight::OrderedWeight;
use crate::graph::{NONE, Vertex};
use crate::runtime::Collection;

/// A vertex with its matched edge. A free vertex has no mate and weight 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct MatchedEnd {
    pub vertex: Vertex,
    pub mate: Vertex,
    pub weight: OrderedWeight,
}

impl MatchedEnd {
    pub fn is_free(&self) -> bool {
        self.mate == NONE
    }

    /// The same matched edge, from its other end.
    fn across(self) -> Self {
        Self { vertex: self.mate, mate: self.vertex, ..self }
    }
}

/// An unmatched edge, with the matched edges that taking it would displace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct NewEdge {
    pub from: MatchedEnd,
    pub to: MatchedEnd,
    pub weight: OrderedWeight,
}

impl NewEdge {
    pub fn touched(&self) -> impl Iterator<Item = Vertex> {
        [self.from, self.to].into_iter().flat_map(|end| [end.vertex, if end.is_free() { end.vertex } else { end.mate }])
    }
}

/// The inputs of a round.
pub struct RoundInput<'scope> {
    /// Each edge from both its ends.
    pub edges: Collection<'scope, (Vertex, (Vertex, OrderedWeight))>,
    /// Every vertex, with its place in the matching.
    pub matching: Collection<'scope, MatchedEnd>,
    /// The vertices in R. All others are in L.
    pub right: Collection<'scope, Vertex>,
}

/// Gᴾ = (L, R, A, B).
pub struct Parametrized<'scope> {
    /// A: the matched edges that cross sides, from their ends in L.
    pub matched: Collection<'scope, MatchedEnd>,
    /// B: the unmatched edges that cross sides, from R to L. Those at a vertex whose matched edge is not in A are left
    /// out, as Definition 4.10 removes that vertex from every layer.
    pub unmatched: Collection<'scope, NewEdge>,
}

impl<'scope> RoundInput<'scope> {
    pub fn parametrize(self) -> Parametrized<'scope> {
        let ends = self.matching.map(|end| (end.vertex, end));
        let in_right = ends.clone().semijoin(self.right.clone());
        let in_left = ends.concat(in_right.clone().negate());
        let matched = in_left.clone().map(|(_, end)| (end.mate, end)).semijoin(self.right).map(|(_, end)| end);

        let tails = in_right.filter(|(_, end)| end.is_free()).concat(matched.clone().map(|e| (e.mate, e.across())));
        let heads = in_left.filter(|(_, end)| end.is_free()).concat(matched.clone().map(|end| (end.vertex, end)));
        let unmatched = self
            .edges
            .join(tails)
            .map(|(_, ((v, weight), from))| (v, (from, weight)))
            .filter(|(v, (from, _))| from.mate != *v)
            .join(heads)
            .map(|(_, ((from, weight), to))| NewEdge { from, to, weight });
        Parametrized { matched, unmatched }
    }
}
