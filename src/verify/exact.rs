//! The verifier's arithmetic: whole numbers of a binary unit, with every rounding in a stated direction.

/// Numbers are kept under 2 to this power, so that a few of them can be added.
pub const BITS: u32 = 126;

/// `units` · 2^`exponent`.
#[derive(Clone, Copy, Default)]
pub struct ExactBound {
    pub units: u128,
    pub exponent: i32,
}

impl ExactBound {
    /// It rounded down to an integer, or `u64::MAX` if that is less.
    pub fn whole_part(self) -> u64 {
        shifted(self.units, self.exponent).0.try_into().unwrap_or(u64::MAX)
    }
}

/// The magnitude of a finite `value`, as mantissa · 2^exponent.
fn decode(value: f64) -> (u128, i32) {
    let fraction = u128::from(value.to_bits()) % (1 << 52);
    let field = (value.to_bits() >> 52) as i32 % 2048;
    if field == 0 { (fraction, -1074) } else { (fraction + (1 << 52), field - 1075) }
}

/// ⌊`number` · 2^`shift`⌋ or `u128::MAX`, whichever is less, and whether anything was cut off below.
fn shifted(number: u128, shift: i32) -> (u128, bool) {
    let places = shift.unsigned_abs();
    if number == 0 {
        (0, false)
    } else if shift >= 0 {
        (if places <= number.leading_zeros() { number << places } else { u128::MAX }, false)
    } else {
        (number.checked_shr(places).unwrap_or(0), number.trailing_zeros() < places)
    }
}

/// `value` in units of 2^`exponent`, rounded down.
fn floor(value: f64, exponent: i32) -> u128 {
    let (mantissa, own) = decode(value);
    shifted(mantissa, own - exponent).0
}

/// `value` in units of 2^`exponent`, rounded up, or `u128::MAX` if that is less.
fn ceil(value: f64, exponent: i32) -> u128 {
    let (mantissa, own) = decode(value);
    let (units, cut) = shifted(mantissa, own - exponent);
    units + u128::from(cut)
}

/// A `value` of either sign in units of 2^`exponent`, rounded up. Its magnitude is cut to `i128::MAX`.
pub fn signed_ceil(value: f64, exponent: i32) -> i128 {
    let (mantissa, own) = decode(value);
    rounded_up(mantissa, value < 0.0, own - exponent)
}

/// ±`magnitude` · 2^`shift`, rounded up.
fn rounded_up(magnitude: u128, is_negative: bool, shift: i32) -> i128 {
    let (units, cut) = shifted(magnitude, shift);
    let units = units.try_into().unwrap_or(i128::MAX);
    if is_negative { -units } else { units + i128::from(cut) }
}

/// `share` of `units`, rounded down, for a share from 0 to under 1.
fn share_of(units: u128, share: f64) -> u128 {
    let (mantissa, exponent) = decode(share);
    // The product would overflow, so each half is multiplied apart, and rounded down.
    let high = units >> 64;
    let low = units % (1 << 64);
    shifted(high * mantissa, exponent + 64).0 + shifted(low * mantissa, exponent).0
}

pub fn signed_approximate(units: i128, exponent: i32) -> f64 {
    approximate(units.unsigned_abs(), exponent) * units.signum() as f64
}

/// About `units` · 2^`exponent`, for messages.
fn approximate(units: u128, exponent: i32) -> f64 {
    let exponent = exponent.clamp(-2000, 2000);
    // In two steps, since the whole power of two may be out of range where the product is not.
    units as f64 * 2_f64.powi(exponent / 2) * 2_f64.powi(exponent - exponent / 2)
}

/// A matching's weight, rounded down, and a bound on the optimum, in one unit.
pub struct Balance {
    weight: u128,
    bound: ExactBound,
}

impl Balance {
    /// `bound` must be under 2^[`BITS`] units. If the graph is `integral`, so is its optimum.
    pub fn new(weights: &[f64], bound: ExactBound, integral: bool) -> Self {
        // The finest unit in which the bound fits loses the least of the weights.
        let finer = bound.units.leading_zeros() - (u128::BITS - BITS);
        let mut units = bound.units << finer;
        let exponent = bound.exponent - finer as i32;
        if integral && exponent < 0 {
            let (whole_part, _) = shifted(units, exponent);
            (units, _) = shifted(whole_part, -exponent);
        }
        let weight = weights.iter().map(|&weight| floor(weight, exponent)).fold(0, u128::saturating_add);
        Self { weight, bound: ExactBound { units, exponent } }
    }

    /// Whether bound − weight ≤ `epsilon` · bound, for `epsilon` from 0 to under 1.
    pub fn is_within(&self, epsilon: f64) -> bool {
        self.bound.units.saturating_sub(self.weight) <= share_of(self.bound.units, epsilon)
    }

    /// The nearest number to the weight, and the least that is no less than the bound.
    /// Rounding never hides a gap of 1 or more between them.
    pub fn shown(&self) -> (f64, f64) {
        let ExactBound { units, exponent } = self.bound;
        let bound = approximate(units, exponent);
        let is_low = bound.is_finite() && floor(bound, exponent) < units;
        let weight = approximate(self.weight, exponent);
        let hides_gap = units.saturating_sub(self.weight) >= ceil(1.0, exponent) && weight >= bound;
        (weight, if is_low || hides_gap { bound.next_up() } else { bound })
    }
}

/// Like a [`Balance`], for gains of either sign.
pub struct SignedBalance {
    gain: i128,
    bound: i128,
    /// The gains' magnitudes together, or the greatest gain of any edge if that is more.
    size: u128,
    exponent: i32,
}

impl SignedBalance {
    /// The bound is `units` · 2^`own_exponent`, and `top` is the greatest gain of any edge.
    pub fn new(gains: &[f64], top: f64, units: i128, own_exponent: i32, integral: bool) -> Self {
        let bits = |magnitude: u128| (u128::BITS - magnitude.leading_zeros()) as i32;
        let (mantissa, exponent) = decode(gains.iter().fold(top.max(0.0), |largest, gain| gain.abs().max(largest)));
        let of_gains = exponent + bits(mantissa * (gains.len() as u128 + 1));
        let of_bound = if units == 0 { of_gains } else { own_exponent + bits(units.unsigned_abs()) };
        // The finest unit in which all fit. Integers need no fraction, and dropping the bound's rounds it down.
        let finest = of_gains.max(of_bound) - (BITS as i32 - 1);
        let (exponent, bound) = match finest {
            ..=0 if integral => (0, -rounded_up(units.unsigned_abs(), units > 0, own_exponent)),
            _ => (finest, rounded_up(units.unsigned_abs(), units < 0, own_exponent - finest)),
        };
        let gain = gains.iter().map(|&gain| -signed_ceil(-gain, exponent)).sum();
        let magnitude: u128 = gains.iter().map(|&gain| floor(gain, exponent)).sum();
        Self { gain, bound, size: magnitude.max(floor(top.max(0.0), exponent)), exponent }
    }

    fn distance(&self) -> u128 {
        (self.bound - self.gain).max(0).unsigned_abs()
    }

    /// Whether bound − gain ≤ `epsilon` · |bound|.
    pub fn is_within(&self, epsilon: f64) -> bool {
        self.distance() <= share_of(self.bound.unsigned_abs(), epsilon)
    }

    /// Whether bound − gain is at most this `share` of the size of the gains.
    pub fn is_rounding(&self, share: f64) -> bool {
        self.distance() <= share_of(self.size, share)
    }

    /// About bound − gain as a share of |bound|, or of the size of the gains if it `is_rounding` and that is less.
    pub fn gap(&self, is_rounding: bool) -> f64 {
        let whole = self.bound.unsigned_abs().max(if is_rounding { self.size } else { 0 });
        if self.distance() == 0 { 0.0 } else { (self.distance() as f64 / whole as f64).min(1.0) }
    }

    /// The nearest number to the gain, and the least that is no less than the bound.
    pub fn shown(&self) -> (f64, f64) {
        let bound = signed_approximate(self.bound, self.exponent);
        let is_low = bound.is_finite() && -signed_ceil(-bound, self.exponent) < self.bound;
        (signed_approximate(self.gain, self.exponent), if is_low { bound.next_up() } else { bound })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn balance(weights: &[f64], units: u128, exponent: i32, integral: bool) -> Balance {
        Balance::new(weights, ExactBound { units, exponent }, integral)
    }

    #[test]
    fn weights_round_up_and_saturate() {
        assert_eq!([ceil(5.0, 1), ceil(4.0, 1), ceil(5e-324, 900), ceil(0.75, -2)], [3, 2, 1, 3]);
        assert_eq!(ceil(1.0, -128), u128::MAX);
    }

    #[test]
    fn the_gap_is_judged_to_the_last_bit() {
        assert!(balance(&[3.0], 4, 0, false).is_within(0.25));
        assert!(!balance(&[3.0], 4, 0, false).is_within(0.25_f64.next_down()));
        assert!(!balance(&[3_f64.next_down()], 4, 0, false).is_within(0.25));
        assert!(!balance(&[1e300], ceil(1e300, 900) + 1, 900, false).is_within(0.0));
        assert!(balance(&[], 0, 0, true).is_within(0.0));
    }

    #[test]
    fn only_an_integral_optimum_lets_the_bound_be_rounded_down() {
        assert!(balance(&[1.0], 3, -1, true).is_within(0.0));
        assert!(!balance(&[1.0], 3, -1, false).is_within(1e-12));
        assert!(!balance(&[1.0], 4, -1, true).is_within(0.49));
    }

    #[test]
    fn signed_gains_round_against_the_claim() {
        assert_eq!([signed_ceil(-5.0, 1), signed_ceil(5.0, 1), signed_ceil(-1.0, -200)], [-2, 3, -i128::MAX]);
        // Costs of 3 and 4, against a least cost of 6.5.
        assert!(SignedBalance::new(&[-3.0, -4.0], -1.0, -13, -1, true).is_within(0.0));
        let fractional = SignedBalance::new(&[-3.0, -4.0], -1.0, -13, -1, false);
        assert!(fractional.is_within(0.077) && !fractional.is_within(0.076) && !fractional.is_rounding(1e-12));
        assert_eq!(fractional.shown(), (-7.0, -6.5));
        assert!(SignedBalance::new(&[0.5, -0.5], 0.5, 1, -60, false).is_rounding(1e-12));
    }

    #[test]
    fn the_bound_is_shown_rounded_up() {
        assert_eq!(balance(&[1.0], (1 << 80) + 1, -80, false).shown(), (1.0, 1_f64.next_up()));
        assert_eq!(balance(&[], 1, -3000, false).shown().1, 5e-324);
    }
}
