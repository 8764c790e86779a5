//! What a pair that is listed more than once weighs.

use super::Edge;

/// How to weigh a pair that is listed more than once, in either direction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Parallel {
    /// The heaviest of its listings.
    #[default]
    Max,
    /// The total of its listings, negative ones included.
    Sum,
}

impl Parallel {
    /// The weight of a pair with these listings, whatever their order. A total may be infinite, zero or negative.
    pub(crate) fn combine(self, weights: &mut [f64]) -> f64 {
        match self {
            Self::Max => weights.iter().copied().fold(f64::NEG_INFINITY, f64::max),
            Self::Sum => {
                weights.sort_unstable_by(f64::total_cmp);
                weights.iter().sum()
            }
        }
    }
}

/// Leaves the heaviest listing of each pair, lesser end first and in order. Weights must be positive.
pub fn keep_heaviest(edges: &mut Vec<Edge>) {
    edges.iter_mut().for_each(|edge| *edge = edge.lesser_end_first());
    edges.sort_unstable_by_key(|edge| (edge.u, edge.v, !edge.weight.to_bits()));
    edges.dedup_by_key(|edge| (edge.u, edge.v));
}
