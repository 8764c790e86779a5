//! What an edge is worth to a blossom search, as an integer.

use super::Scale;

/// An edge that is worth less than nothing is never matched, so it does not matter by how much.
const WORTHLESS: i128 = -2;

/// Counts an edge's gain in units of a scale, and adds the same `shift` to every edge. The greater the shift, the more
/// pairs a heaviest matching has. Among those with as many pairs it changes nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Worth {
    pub scale: Scale,
    pub shift: i128,
    /// A gain of a greater magnitude counts as one of this.
    pub limit: f64,
}

impl Worth {
    /// Every edge is worth 1, which is four units, so that half of it is even.
    pub const UNIT: Self = Self { scale: Scale { exponent: -2 }, shift: 4, limit: 0.0 };

    /// What an edge with this `gain` is worth, rounded up.
    #[inline]
    pub fn of(self, gain: f64) -> i128 {
        let limited = if gain.abs() > self.limit { self.limit.copysign(gain) } else { gain };
        (self.shift.saturating_add(self.scale.signed_ceil(limited))).max(WORTHLESS)
    }

    /// A start for the price of a vertex that had `price` when edges were worth `old`. No gain is over `top`.
    pub fn carried_over(self, price: i128, old: Self, top: f64) -> i128 {
        // Each end of an edge bears half of the shift.
        let own = old.scale.nearest(price - old.shift / 2).clamp(f64::MIN, f64::MAX);
        self.scale.signed_ceil(own).saturating_add(self.shift / 2).clamp(0, self.of(top).max(0))
    }

    /// The same number of units as an `f64`, rounded up again.
    #[inline]
    pub fn as_weight(self, gain: f64) -> f64 {
        let units = self.of(gain);
        // From 64 bits, the conversion is one instruction.
        let nearest = i64::try_from(units).map_or_else(|_| rarely_to_f64(units), |units| units as f64);
        if units <= 1 << f64::MANTISSA_DIGITS { nearest } else { nearest.next_up() }
    }
}

#[cold]
#[inline(never)]
fn rarely_to_f64(units: i128) -> f64 {
    units as f64
}

/// Every edge is worth its weight.
impl From<Scale> for Worth {
    #[inline]
    fn from(scale: Scale) -> Self {
        Self { scale, shift: 0, limit: f64::INFINITY }
    }
}
