//! Chooses the unit in which gains are counted, and the shift that is added to them.
//!
//! The unit follows the gains that a matching is likely to use, and not the extremes. So a huge cost that stands for a
//! forbidden pair does not blur the others.

use super::survey::BestGains;
use crate::graph::{Scale, WEIGHT_BITS, Worth};
use crate::solve::facts::Facts;

/// A typical gain takes so many bits. Rounding then costs under 10⁻¹³ of a total, and the first shifts fit in 64 bits.
const TYPICAL_BITS: i32 = 47;

/// Integers are counted in this, which holds them exactly, and prices between them finely enough.
const INTEGER_SCALE: Scale = Scale { exponent: -8 };

/// The prices of all vertices together may take so many bits.
const TOTAL_BITS: i32 = 123;

/// The first shift leaves a typical best edge worth so many times the usual difference between good edges.
const DIFFERENCES: i128 = 32;

/// At most about so many vertices are looked at for the estimate.
const SAMPLE: usize = 4096;

/// How many bits the best edge's worth may take.
fn room(facts: Facts) -> i32 {
    TOTAL_BITS - bits(facts.vertices as i128)
}

fn bits(number: i128) -> i32 {
    (i128::BITS - number.leading_zeros()) as i32
}

/// The value that this `share` of `values` is under, or 0 if there is none.
fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    let place = (share * values.len() as f64) as usize;
    if values.is_empty() { 0.0 } else { *values.select_nth_unstable_by(place, f64::total_cmp).1 }
}

/// The median magnitude of those `gains` that are not 0, times their share.
fn usual_magnitude(gains: Vec<f64>) -> f64 {
    let magnitudes: Vec<f64> = gains.iter().map(|gain| gain.abs()).filter(|&magnitude| magnitude > 0.0).collect();
    let share = magnitudes.len() as f64 / gains.len().max(1) as f64;
    quantile(magnitudes, 0.5) * share
}

/// A guess from the `best` gains of the vertices that are to be matched. Gains are limited so that there is room for
/// any shift that the most pairs could need.
pub fn estimated(best: &[BestGains], facts: Facts) -> Worth {
    let sample = || best.iter().step_by(best.len().div_ceil(SAMPLE).max(1));
    let firsts: Vec<f64> = sample().map(|gains| gains.first).collect();
    let steps: Vec<f64> = sample().map(|gains| gains.first - gains.second).filter(|step| step.is_finite()).collect();
    let middle = quantile(firsts.clone(), 0.5);
    let poor = quantile(firsts.clone(), 0.1);

    // A huge gain may be the best at many vertices, but seldom the second best too.
    let seconds = sample().map(|gains| gains.second).filter(|gain| gain.is_finite()).collect();
    let guesses = [usual_magnitude(firsts), usual_magnitude(seconds)];
    let typical = guesses.into_iter().filter(|&guess| guess > 0.0).reduce(f64::min).unwrap_or(1.0);
    let scale =
        if facts.integral { INTEGER_SCALE } else { Scale::for_heaviest(typical).coarser(WEIGHT_BITS - TYPICAL_BITS) };

    // An augmenting path has under n edges, so a shift of n times the limit pays for any.
    let limit_bits = room(facts) - bits(facts.vertices as i128) - 2;
    let limit = scale.nearest(1 << limit_bits);
    let units = |gain: f64| scale.signed_ceil(gain.clamp(-limit, limit));
    // All of these are differences of gains, so if gains are multiples of some step, so are their worths.
    let difference = units(quantile(steps, 0.5)).max(units(middle) - units(poor));
    let difference = if difference > 0 { difference } else { units(typical) };
    Worth { scale, shift: (DIFFERENCES * difference).min(1 << limit_bits) - units(middle), limit }
}

/// How much to add to the shift for an edge with the `top` gain to be worth 2^`bits` times as much, as far as there is
/// room. It is a multiple of 4, so that half of it keeps the parity of a dual.
pub fn raise(worth: Worth, top: f64, bits: u32, facts: Facts) -> Option<i128> {
    let now = worth.of(top).max(1);
    let wanted = now.saturating_mul(2_i128.saturating_pow(bits)).min(1 << room(facts));
    Some((wanted - now) & !3).filter(|&amount| amount > 0)
}

/// A worth under which a heaviest matching is sure to have as many pairs as one with the gains `largest`, in units
/// that are fine beside those. No gain is limited.
pub fn fitted(largest: &[f64], top: f64, facts: Facts) -> Worth {
    let top = top.max(0.0);
    let own = Scale::for_heaviest(largest.iter().map(|gain| gain.abs()).fold(top, f64::max));
    let pairs = largest.len() as i128;
    let magnitude: i128 = largest.iter().map(|gain| own.ceil(gain.abs())).sum();
    // No matching with fewer pairs can gain this much more.
    let shift = 2 * (magnitude + pairs * own.ceil(top)) + 1;
    let fine = bits(magnitude / pairs.max(1)) - TYPICAL_BITS - 1;
    let scale = if facts.integral { INTEGER_SCALE } else { own.coarser(fine.max(bits(shift) + 1 - room(facts))) };
    // A search rounds each worth up to an even number. With an odd shift, that would add up to whole units of a total.
    Worth { shift: (scale.convert(shift, own) + 4) & !3, ..scale.into() }
}
