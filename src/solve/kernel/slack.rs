//! Looseness as an integer. It is an edge's slack over its weight and the temperature, and its mass is e^−looseness.

/// Adding this puts a looseness between 64 and 128, where the fraction bits of an `f32` count in even steps.
const OFFSET: f32 = 76.0;
pub const FRACTION_BITS: u32 = f32::MANTISSA_DIGITS - 1;

/// Looseness in quarters, counted from the tightest possible.
pub type SlackLevel = u8;

#[inline(always)]
pub fn level(looseness: f32) -> SlackLevel {
    level_of(fraction(looseness))
}

#[inline(always)]
pub fn level_of(fraction: u32) -> SlackLevel {
    (fraction >> (FRACTION_BITS - SlackLevel::BITS)) as SlackLevel
}

#[inline(always)]
pub fn fraction(looseness: f32) -> u32 {
    (looseness + OFFSET).to_bits() & ((1 << FRACTION_BITS) - 1)
}
