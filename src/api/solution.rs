//! What the library gives back.

use crate::solve::Round;

/// A matching, and how close to the heaviest it is proven to be.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution<A, B = A> {
    /// The matched edges with their weights, in order of their first ids. In a one-sided graph the lesser id is first.
    pub pairs: Vec<(A, B, f64)>,
    /// The pairs' total weight.
    pub weight: f64,
    /// No matching of the graph weighs more than this.
    pub upper_bound: f64,
    /// 1 − `weight` / `upper_bound`, or 0 for a graph without edges.
    pub gap: f64,
    /// Whether the gap is within ε. It is, unless a limit or a [`Cancel`](crate::Cancel) ended the run first.
    pub proven: bool,
    /// The state after each round, and its cost over all workers.
    pub rounds: Vec<Round>,
}

impl<A, B> Solution<A, B> {
    /// The same solution with other ids.
    pub(super) fn rename<C, D>(self, rename: impl Fn(A, B) -> Option<(C, D)>) -> Solution<C, D> {
        let Self { pairs, weight, upper_bound, gap, proven, rounds } = self;
        let pairs = pairs.into_iter().filter_map(|(a, b, weight)| rename(a, b).map(|(c, d)| (c, d, weight)));
        Solution { pairs: pairs.collect(), weight, upper_bound, gap, proven, rounds }
    }
}
