//! How far the searches of a closing round go.

use super::core::MOST_PICKS;
use crate::blossom::NARROW_BITS;
use crate::graph::{WEIGHT_BITS, Worth};
use crate::solve::facts::Facts;

/// The share of ε that a search on the core aims for. The rest is for the edges outside, which it may uncover.
const FIRST_SHARE: f64 = 0.92;

/// Each vertex picks so many edges for the first core, or more under this ε, where odd sets move prices further.
/// With fewer, the rounds of checking that follow cost more than the smaller core saves.
const FEWER_PICKS: usize = 6;
const FINE_EPSILON: f64 = 0.005;

/// The search moves prices in step with the gap that it starts from. Edges that are slack by more than this share of their
/// weight, plus so many times that gap, seldom become tight.
const LEAST_REACH: f64 = 0.12;
const REACH_PER_GAP: f64 = 80.0;

/// Weights may be rounded to 64 bits if that costs at most this share of the optimum, whatever ε is,
const LEAST_ROUNDING: f64 = 1e-14;
/// or at most this share of ε.
const ROUNDING_SHARE: f64 = 0.01;

/// The share of the aim that is left when a search is confined to regions.
const REGION_SHARE: f64 = 0.7;

const MOST_BIDDING_ROUNDS: u32 = 60;

/// It is the same on every worker.
#[derive(Clone, Copy, Debug)]
pub struct Aim {
    pub worth: Worth,
    /// The greatest gain of any edge.
    pub top: f64,
    /// Whether more pairs are better, whatever they gain.
    pub counts_pairs: bool,
    /// Pairs may be left with slack, up to most of this share of their worth.
    pub epsilon: f64,
    /// Each part is searched until its gap is at most this share of its worth.
    pub gap: f64,
    /// Beyond its first few, a vertex picks only edges whose slack is under this share of its heaviest edge.
    pub reach: f64,
    pub is_first_round: bool,
    pub bidding: Bidding,
    /// Rounds of bidding alone come only once between raises of the shift, so that closing is sure to end.
    may_start_bidding: bool,
}

/// What an [auction](crate::blossom::Auction) does in a round, in the parts that have two sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bidding {
    Not,
    /// It takes the place of the search, whose exactness would be wasted on a core that lacks many edges. So many
    /// rounds in a row have been like that.
    Alone(u32),
    /// It warms up the search, which then starts as in a first round.
    First,
}

impl Aim {
    /// The aim for a heaviest matching. `weight` is that of some matching, in units of the scale.
    pub fn heaviest(epsilon: f64, facts: Facts, weight: i128) -> Self {
        let coarse = facts.scale.coarser(WEIGHT_BITS - NARROW_BITS);
        let rounding = facts.scale.convert(facts.vertices as i128, coarse) as f64;
        let least_optimum = weight.max(facts.scale.floor(facts.heaviest)) as f64;
        let may_round = facts.integral || rounding <= LEAST_ROUNDING.max(ROUNDING_SHARE * epsilon) * least_optimum;
        let worth = Worth::from(if may_round { coarse } else { facts.scale });
        Self {
            worth,
            top: facts.heaviest,
            counts_pairs: false,
            epsilon,
            gap: FIRST_SHARE * epsilon,
            reach: f64::INFINITY,
            is_first_round: true,
            bidding: Bidding::Not,
            may_start_bidding: true,
        }
    }

    /// The aim for the most pairs, for which every free vertex must be settled.
    pub fn most_pairs(epsilon: f64, worth: Worth, top: f64) -> Self {
        Self {
            worth,
            top,
            counts_pairs: true,
            epsilon,
            gap: 0.0,
            reach: f64::INFINITY,
            is_first_round: true,
            bidding: Bidding::Not,
            may_start_bidding: true,
        }
    }

    /// The same aim for prices that leave only this `gap` on the whole graph, so that a smaller core will do.
    pub fn starting_at(self, gap: f64) -> Self {
        Self { reach: LEAST_REACH + REACH_PER_GAP * gap, ..self }
    }

    /// Whether searches must count in `i128`.
    pub fn is_wide(self) -> bool {
        self.worth.of(self.top) > 1 << NARROW_BITS
    }

    /// The aim after a round that left so many edges uncovered and did not prove ε. `is_far` says that the graph has
    /// two sides, and that its core is still far from holding the answer.
    pub fn next(self, uncovered: usize, is_far: bool) -> Self {
        let bidding = match self.bidding {
            Bidding::Not | Bidding::First if is_far && self.may_start_bidding => Bidding::Alone(1),
            Bidding::Alone(rounds) if is_far && rounds < MOST_BIDDING_ROUNDS => Bidding::Alone(rounds + 1),
            Bidding::Alone(_) => Bidding::First,
            _ => Bidding::Not,
        };
        let has_searched = !matches!(self.bidding, Bidding::Alone(_));
        let gap = if uncovered == 0 && has_searched { 0.0 } else { self.gap * FIRST_SHARE };
        Self { gap, is_first_round: false, bidding, may_start_bidding: self.may_start_bidding && has_searched, ..self }
    }

    /// The aim once every edge is worth `more`. There is then an auction, since the vertices that are still free have far
    /// to go. On their way they `will_uncover` many edges if the graph has two sides and its edges are not listed.
    pub fn raised(self, more: i128, will_uncover: bool) -> Self {
        let bidding = if will_uncover { Bidding::Alone(1) } else { Bidding::First };
        let worth = Worth { shift: self.worth.shift + more, ..self.worth };
        // Pairs may have as much slack as before. If that grew with the shift, it could outweigh a pair under any.
        let epsilon = self.epsilon * self.worth.of(self.top).max(1) as f64 / worth.of(self.top).max(1) as f64;
        Self { worth, epsilon, bidding, ..self }
    }

    /// The same aim with other shares for the slack and for the gap.
    pub fn of_shares(self, epsilon: f64, gap: f64) -> Self {
        Self { epsilon, gap, ..self }
    }

    /// The aim in regions. It leaves more of ε for the edges outside, which then include those between regions.
    pub fn in_regions(self) -> Self {
        self.of_shares(REGION_SHARE * self.epsilon, REGION_SHARE * self.gap)
    }

    /// The most edges that a vertex picks for the first core.
    pub fn picks(self) -> usize {
        if self.epsilon < FINE_EPSILON { MOST_PICKS } else { FEWER_PICKS }
    }

    /// Whether the searches go on to the core's optimum.
    pub fn is_exact(self) -> bool {
        self.gap == 0.0 && !matches!(self.bidding, Bidding::Alone(_))
    }
}
