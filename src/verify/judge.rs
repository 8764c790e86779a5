//! Judges the pairs' total against a bound.

use super::certificate::Bounds;
use super::exact::{Balance, SignedBalance};
use super::verdict::{Finding, NoFinding};
use crate::certificate::Standing;
use crate::graph::{Objective, check_finite, is_exact_integer};
use crate::{Error, ErrorKind};

/// Unless all weights are integers, a gap this small counts as none.
pub const TOLERANCE: f64 = 1e-12;

/// What the gains of a graph's edges say of how exact a total can be.
#[derive(Clone, Copy)]
pub struct GainsSeen {
    pub objective: Objective,
    /// The greatest so far.
    pub top: f64,
    /// Whether every one so far is an integer within ±2⁵³.
    pub integral: bool,
}

impl GainsSeen {
    pub fn new(objective: Objective) -> Self {
        Self { objective, top: f64::MIN, integral: true }
    }

    #[inline]
    pub fn add(&mut self, gain: f64) {
        self.integral &= is_exact_integer(gain.abs());
        self.top = self.top.max(gain);
    }

    /// How pairs with these `gains` compare with `bounds`, once all the edges have been seen.
    pub fn finding(&self, gains: &[f64], bounds: Bounds, epsilon: Option<f64>) -> Result<Finding, NoFinding> {
        let (standing, proven) = match bounds.most_pairs {
            None => self.judge_weight(gains, bounds, epsilon),
            Some(most) => self.judge_pairs(gains, bounds, most, epsilon.unwrap_or(0.0))?,
        };
        for shown in [standing.bound, standing.gain] {
            check_finite(shown, "the bound is over 1.8e308, which cannot be shown; scale the weights down")?;
        }
        Ok(Finding::new(gains.len() as u64, standing, proven))
    }

    fn judge_weight(&self, weights: &[f64], bounds: Bounds, epsilon: Option<f64>) -> (Standing, bool) {
        let balance = Balance::new(weights, bounds.total, self.integral);
        let (weight, upper_bound) = balance.shown();
        let least_gap = if self.integral { 0.0 } else { TOLERANCE };
        let proven = epsilon.is_none_or(|epsilon| balance.is_within(epsilon.max(least_gap)));
        (Standing::of_weight(weight, upper_bound, self.integral && !balance.is_within(0.0)), proven)
    }

    fn judge_pairs(
        &self,
        gains: &[f64],
        bounds: Bounds,
        most: u64,
        epsilon: f64,
    ) -> Result<(Standing, bool), NoFinding> {
        let pairs = gains.len() as u64;
        // The bound is for all matchings with at least as many pairs, so it takes the count that makes it greatest.
        let shifts = bounds.shift.checked_mul(if bounds.shift < 0 { most } else { pairs }.into());
        let Some(units) = shifts.and_then(|shifts| (bounds.total.units as i128).checked_sub(shifts)) else {
            return Err(NoFinding::Refuted(Error::new(ErrorKind::OverLimit, "the certificate's shift is too large")));
        };
        let balance = SignedBalance::new(gains, self.top, units, bounds.total.exponent, self.integral);
        let is_rounding = !self.integral && balance.is_rounding(TOLERANCE);
        let (gain, bound) = balance.shown();
        let has_whole_gap = self.integral && !balance.is_within(0.0);
        let gap = balance.gap(is_rounding);
        let standing = Standing { objective: self.objective, most_pairs: Some(most), gain, bound, gap, has_whole_gap };
        Ok((standing, pairs == most && (is_rounding || balance.is_within(epsilon))))
    }
}
