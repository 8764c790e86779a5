//! Fixed-point weights. Sums of them are exact, so the order of adding cannot matter.

/// Counts weights in whole units of 2^`exponent`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Scale {
    pub exponent: i32,
}

/// The heaviest weight takes this many bits. That leaves room in an `i128` for a sum over 2³⁰ vertices, keeps
/// integers up to 2⁵³ exact, and makes a unit lost on every vertex less than 10⁻¹⁷ of the optimum.
pub const WEIGHT_BITS: i32 = 90;
const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
/// The least positive `f64` is 2 to this power.
const LEAST_EXPONENT: i32 = -1074;

impl Scale {
    /// The scale for a graph whose heaviest edge weighs `heaviest`.
    pub fn for_heaviest(heaviest: f64) -> Self {
        let (mantissa, exponent) = split(heaviest);
        let bits = (u64::BITS - mantissa.leading_zeros()) as i32;
        Self { exponent: if mantissa == 0 { 0 } else { exponent + bits - WEIGHT_BITS } }
    }

    /// A non-negative finite `value` in units, rounded down. Saturates at `i128::MAX`.
    #[inline]
    pub fn floor(self, value: f64) -> i128 {
        self.divide(value).0
    }

    /// A non-negative finite `value` in units, rounded up. Saturates at `i128::MAX`.
    #[inline]
    pub fn ceil(self, value: f64) -> i128 {
        let (units, remainder) = self.divide(value);
        units + i128::from(remainder)
    }

    /// A finite `value` of either sign in units, rounded up.
    #[inline]
    pub fn signed_ceil(self, value: f64) -> i128 {
        // Multiplying by a power of two is exact within this range, and far quicker than shifting 128 bits.
        let scaled = value * power_of_two(-self.exponent);
        if (1.0..4e18).contains(&scaled.abs()) && self.exponent.abs() < 1022 {
            let whole = scaled as i64;
            return (whole + i64::from((whole as f64) < scaled)).into();
        }
        let (units, remainder) = self.divide(value);
        if value < 0.0 { -units } else { units + i128::from(remainder) }
    }

    /// A finite `value` of either sign in units, rounded down.
    #[inline]
    pub fn signed_floor(self, value: f64) -> i128 {
        -self.signed_ceil(-value)
    }

    /// The scale whose unit is 2^`bits` of these.
    pub fn coarser(self, bits: i32) -> Self {
        Self { exponent: self.exponent + bits }
    }

    /// So many `units` of the scale `from` in these, rounded up. They must fit.
    pub fn convert(self, units: i128, from: Self) -> i128 {
        match from.exponent - self.exponent {
            _ if units == 0 => 0,
            bits @ 0.. => units << bits,
            bits => -(-units >> (-bits).min(i128::BITS as i32 - 1)),
        }
    }

    #[inline]
    fn divide(self, value: f64) -> (i128, bool) {
        let (mantissa, exponent) = split(value);
        let mantissa = i128::from(mantissa);
        match exponent - self.exponent {
            _ if mantissa == 0 => (0, false),
            shift @ 0.. if shift < mantissa.leading_zeros() as i32 => (mantissa << shift, false),
            0.. => (i128::MAX, false),
            shift @ -63..0 => (mantissa >> -shift, mantissa & ((1 << -shift) - 1) != 0),
            _ => (0, true),
        }
    }

    /// The `f64` nearest to `units`; infinite if they are too many.
    pub fn nearest(self, units: i128) -> f64 {
        // Two factors, as 2^exponent alone may be out of range.
        let half = self.exponent / 2;
        units as f64 * power_of_two(half) * power_of_two(self.exponent - half)
    }

    /// The least `f64` that is no less than `units`.
    pub fn at_least(self, units: i128) -> f64 {
        let value = self.nearest(units);
        if value.is_finite() && self.signed_floor(value) < units { value.next_up() } else { value }
    }
}

/// Whether a non-negative `weight` is an integer of at most 2⁵³. It has no branch, so loops over it vectorise.
#[inline]
pub fn is_exact_integer(weight: f64) -> bool {
    // Adding this rounds a lesser number to an integer, and every greater one is an integer.
    const WHOLE: f64 = (1u64 << FRACTION_BITS) as f64;
    (weight <= 2.0 * WHOLE) & ((weight >= WHOLE) | (weight + WHOLE - WHOLE == weight))
}

/// `|value|` as mantissa · 2^exponent.
#[inline]
fn split(value: f64) -> (u64, i32) {
    let bits = value.abs().to_bits();
    let (biased, fraction) = ((bits >> FRACTION_BITS) as i32, bits & ((1 << FRACTION_BITS) - 1));
    if biased == 0 { (fraction, LEAST_EXPONENT) } else { (fraction | 1 << FRACTION_BITS, biased - 1 + LEAST_EXPONENT) }
}

#[inline]
fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent.clamp(-1022, 1023) + 1023) as u64) << FRACTION_BITS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_heaviest_weight_survives_the_round_trip() {
        for weight in [5e-324, 1e-300, 0.1, 1.0, 9_007_199_254_740_991.0, 1e300, f64::MAX] {
            let scale = Scale::for_heaviest(weight);
            assert_eq!(scale.floor(weight), scale.ceil(weight));
            assert_eq!(scale.floor(weight) >> (WEIGHT_BITS - 1), 1);
            assert_eq!(scale.nearest(scale.floor(weight)), weight);
        }
    }

    #[test]
    fn exact_integers_end_at_two_to_the_53() {
        let top = 9_007_199_254_740_992.0;
        assert!([0.0, 1.0, top / 2.0 - 1.0, top / 2.0 + 1.0, top - 1.0, top].into_iter().all(is_exact_integer));
        assert!(![5e-324, 0.5, top / 2.0 - 0.5, top + 2.0, f64::MAX].into_iter().any(is_exact_integer));
    }

    #[test]
    fn rounding_goes_the_stated_way() {
        let scale = Scale::for_heaviest(1e300);
        assert_eq!((scale.floor(1e-300), scale.ceil(1e-300)), (0, 1));
        assert_eq!(scale.at_least(scale.floor(1e300) + 1), 1e300_f64.next_up());
        assert_eq!(Scale { exponent: 1 }.floor(7.0), 3);
        assert_eq!(Scale { exponent: 1 }.ceil(7.0), 4);
        assert_eq!(Scale { exponent: -200 }.ceil(1.0), i128::MAX);
        assert_eq!(Scale::for_heaviest(5e-324).at_least(1), 5e-324);
        let two = Scale { exponent: 1 };
        assert_eq!((two.signed_floor(-7.0), two.signed_ceil(-7.0)), (-4, -3));
        assert_eq!([7, -7].map(|units| two.convert(units, Scale::default())), [4, -3]);
        assert_eq!(Scale::default().at_least(-(1 << 60) + 1), (-(2_f64.powi(60))).next_up());
    }
}
