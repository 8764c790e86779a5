//! How far the searches of a closing round go.

use super::core::MOST_PICKS;
use crate::blossom::Units;
use crate::solve::facts::Facts;

/// The share of ε that a search on the core aims for. The rest is for the edges outside, which it may uncover.
const FIRST_SHARE: f64 = 0.92;

/// Each vertex picks so many edges for the first core, or more under this ε, where odd sets move prices further.
/// With fewer, the rounds of checking that follow cost more than the smaller core saves.
const FEWER_PICKS: usize = 6;
const FINE_EPSILON: f64 = 0.005;

/// Weights may be rounded to 64 bits if that costs at most this share of the optimum, whatever ε is,
const LEAST_ROUNDING: f64 = 1e-14;
/// or at most this share of ε.
const ROUNDING_SHARE: f64 = 0.01;

/// It is the same on every worker.
#[derive(Clone, Copy, Debug)]
pub struct Aim {
    pub epsilon: f64,
    /// Each part is searched until its gap is at most this share of its weight.
    pub gap: f64,
    pub is_first_round: bool,
    /// Whether searches must count in `i128`.
    pub is_wide: bool,
}

impl Aim {
    /// `weight` is that of some matching, in units of the scale.
    pub fn new(epsilon: f64, facts: Facts, weight: i128) -> Self {
        let rounding = (facts.vertices as i128 * 1_i64.widen()) as f64;
        let least_optimum = weight.max(facts.scale.floor(facts.heaviest)) as f64;
        let may_round = facts.integral || rounding <= LEAST_ROUNDING.max(ROUNDING_SHARE * epsilon) * least_optimum;
        Self { epsilon, gap: FIRST_SHARE * epsilon, is_first_round: true, is_wide: !may_round }
    }

    /// The aim after a round that left so many edges uncovered and did not prove ε.
    pub fn next(self, uncovered: usize) -> Self {
        Self { gap: if uncovered == 0 { 0.0 } else { self.gap * FIRST_SHARE }, is_first_round: false, ..self }
    }

    /// How many edges each vertex picks for the first core.
    pub fn picks(self) -> usize {
        if self.epsilon < FINE_EPSILON { MOST_PICKS } else { FEWER_PICKS }
    }

    /// Whether the searches go on to the core's optimum.
    pub fn is_exact(self) -> bool {
        self.gap == 0.0
    }
}
