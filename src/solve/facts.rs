//! What is known of a whole graph, and what that makes of a weight and a bound.

use crate::Error;
use crate::certificate::Standing;
use crate::graph::{Scale, check_bound};

/// With fractional weights, a gap this small counts as none. It is a tenth of the 10⁻¹² that we state.
pub const ROUNDING: f64 = 1e-13;

/// ε is shrunk by this share before use, so that the gap is within it however a reader rounds.
pub const MARGIN: f64 = 1e-9;

/// What all workers know of the whole graph.
#[derive(Clone, Copy, Debug, Default)]
pub struct Facts {
    pub vertices: usize,
    pub edges: u64,
    /// The greatest weight, or 0 if that is more.
    pub heaviest: f64,
    /// Whether every weight is an integer within ±2⁵³.
    pub integral: bool,
    pub scale: Scale,
}

impl Facts {
    /// How many units separate the gap between `weight` and `bound` from `epsilon`.
    pub fn shortfall(&self, weight: i128, bound: i128, epsilon: f64) -> i128 {
        let epsilon = epsilon * (1.0 - MARGIN);
        // The optimum of integer weights is an integer, so a gap under 1 is none.
        let unseen = if self.integral { self.scale.ceil(1.0) - 1 } else { (ROUNDING * bound as f64) as i128 };
        bound - weight - unseen.max((epsilon * bound as f64) as i128)
    }

    /// A weight and a bound as they are shown: the nearest number to the one, and none below the optimum for the other.
    /// Rounding never hides a gap of 1 or more between them.
    pub fn printed(&self, weight: i128, bound: i128) -> (f64, f64) {
        let whole = if self.integral { bound - bound % self.scale.ceil(1.0) } else { bound };
        let shown = self.scale.nearest(weight);
        let least_bound = if whole - weight >= self.scale.ceil(1.0) { shown.next_up() } else { shown };
        (shown, self.scale.at_least(whole).max(least_bound))
    }

    /// Whether all weights are integers, and the bound leaves room for a matching that is heavier by 1 or more.
    pub fn has_whole_gap(&self, weight: i128, bound: i128) -> bool {
        self.integral && self.shortfall(weight, bound, 0.0) > 0
    }

    pub fn standing(&self, weight: i128, bound: i128) -> Standing {
        let (shown_weight, shown_bound) = self.printed(weight, bound);
        Standing::of_weight(shown_weight, shown_bound, self.has_whole_gap(weight, bound))
    }

    /// [`printed`](Self::printed) for an answer, whose bound must be finite.
    pub fn printed_finally(&self, weight: i128, bound: i128) -> Result<(f64, f64), Error> {
        let (weight, upper_bound) = self.printed(weight, bound);
        check_bound(upper_bound)?;
        Ok((weight, upper_bound))
    }
}
