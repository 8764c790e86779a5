//! How a matching stands against what is proven, in the user's terms.

use super::gap;
use crate::graph::Objective;

/// A matching's total and a bound on the best total, as they are shown.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Standing {
    pub objective: Objective,
    /// No matching has more pairs. It is known only if the objective counts them.
    pub most_pairs: Option<u64>,
    /// The pairs' total gain.
    pub gain: f64,
    /// No matching gains more. If the objective counts pairs, that is said of those with at least as many.
    pub bound: f64,
    /// How far apart the two are, as a share of the bound, and at most 1.
    pub gap: f64,
    /// Whether the gap is at least 1 among integer weights, and so no effect of rounding, however small a share it is.
    pub has_whole_gap: bool,
}

impl Standing {
    /// That of a heaviest matching.
    pub fn of_weight(weight: f64, bound: f64, has_whole_gap: bool) -> Self {
        Self { gain: weight, bound, gap: gap(weight, bound), has_whole_gap, ..Self::default() }
    }

    pub fn weight(&self) -> f64 {
        self.objective.gain(self.gain)
    }

    /// The best total is at most this. For costs, the matching itself shows that.
    pub fn upper_bound(&self) -> f64 {
        if self.objective == Objective::Minimize { self.weight() } else { self.bound }
    }

    /// The least cost is at least this.
    pub fn lower_bound(&self) -> Option<f64> {
        (self.objective == Objective::Minimize).then(|| self.objective.gain(self.bound))
    }
}
