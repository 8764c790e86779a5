//! The verifier's arithmetic: whole numbers of a binary unit, with every rounding in a stated direction.

/// Numbers are kept under 2 to this power, so that a few of them can be added.
pub const BITS: u32 = 126;

/// `units` · 2^`exponent`.
#[derive(Clone, Copy, Default)]
pub struct ExactBound {
    pub units: u128,
    pub exponent: i32,
}

/// A finite `value` of at least 0, as mantissa · 2^exponent.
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
pub fn ceil(value: f64, exponent: i32) -> u128 {
    let (mantissa, own) = decode(value);
    let (units, cut) = shifted(mantissa, own - exponent);
    units + u128::from(cut)
}

/// About `units` · 2^`exponent`, for messages.
pub fn approximate(units: u128, exponent: i32) -> f64 {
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
        let (mantissa, exponent) = decode(epsilon);
        // The product would overflow, so each half of the bound is multiplied apart, and rounded down.
        let high = self.bound.units >> 64;
        let low = self.bound.units % (1 << 64);
        let allowed = shifted(high * mantissa, exponent + 64).0 + shifted(low * mantissa, exponent).0;
        self.bound.units.saturating_sub(self.weight) <= allowed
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
    fn the_bound_is_shown_rounded_up() {
        assert_eq!(balance(&[1.0], (1 << 80) + 1, -80, false).shown(), (1.0, 1_f64.next_up()));
        assert_eq!(balance(&[], 1, -3000, false).shown().1, 5e-324);
    }
}
