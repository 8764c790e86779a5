//! Section 4.3.1: the graph parametrized by a random bipartition and the matching.

use serde::{Deserialize, Serialize};

use super::augmentations::Step;
use super::{Set, Weight};
use crate::graph::{NONE, Vertex};

/// A vertex with its matched edge. A free vertex has no mate and weight 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct End {
    pub vertex: Vertex,
    pub mate: Vertex,
    pub weight: Weight,
}

impl End {
    pub fn is_free(&self) -> bool {
        self.mate == NONE
    }

    /// The same matched edge, from its other end.
    fn across(self) -> Self {
        Self { vertex: self.mate, mate: self.vertex, ..self }
    }
}

/// The inputs of a round.
pub struct Graph<'scope> {
    /// Each edge from both its ends.
    pub edges: Set<'scope, (Vertex, (Vertex, Weight))>,
    /// Every vertex, with its place in the matching.
    pub matching: Set<'scope, End>,
    /// The vertices in R. All others are in L.
    pub right: Set<'scope, Vertex>,
}

/// Gᴾ = (L, R, A, B).
pub struct Parametrized<'scope> {
    /// A: the matched edges that cross sides, from their ends in L.
    pub matched: Set<'scope, End>,
    /// B: the unmatched edges that cross sides, from R to L. Those at a vertex whose matched edge is not in A are left
    /// out, as Definition 4.10 removes that vertex from every layer.
    pub unmatched: Set<'scope, Step>,
}

impl<'scope> Graph<'scope> {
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
            .map(|(_, ((from, weight), to))| Step { from, to, weight });
        Parametrized { matched, unmatched }
    }
}
