//! Sixteen `f32`s at once, and the elementary functions on one of them that vectorise.

pub const LANES: usize = 16;

pub type Lanes = [f32; LANES];

#[inline(always)]
pub fn lanes<T: Copy + Default>(each: impl Fn(usize) -> T) -> [T; LANES] {
    let mut result = [T::default(); LANES];
    for (lane, value) in result.iter_mut().enumerate() {
        *value = each(lane);
    }
    result
}

/// Unlike `f32::min` this ignores NaN, and so is one instruction.
#[inline(always)]
pub fn least(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
pub fn most(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// Below 2 to this power, [`exp2_of`] gives 0.
const LEAST_POWER: f32 = -100.0;
/// Adding this rounds a small number to an integer, and leaves that in the low bits.
const ROUNDER: f32 = 12_582_912.0;
const FRACTION_BITS: u32 = f32::MANTISSA_DIGITS - 1;

/// 2^`x` for `x` up to 100, to four digits; exactly 1 at 0.
#[inline(always)]
pub fn exp2_of(x: f32) -> f32 {
    let shifted = most(x, LEAST_POWER) + ROUNDER;
    let f = most(x, LEAST_POWER) - (shifted - ROUNDER);
    let series = 1.0 + f * (std::f32::consts::LN_2 + f * (0.240_226_5 + f * (0.055_504_11 + f * 0.009_618_129)));
    let value = f32::from_bits(series.to_bits().wrapping_add(shifted.to_bits() << FRACTION_BITS));
    if x > LEAST_POWER { value } else { 0.0 }
}

/// log₂ of a positive normal `x`, to four digits; exactly 0 at 1.
#[inline(always)]
pub fn log2_of(x: f32) -> f32 {
    let exponent = (x.to_bits() as i32).wrapping_sub(std::f32::consts::FRAC_1_SQRT_2.to_bits() as i32) >> FRACTION_BITS;
    let near_one = f32::from_bits(x.to_bits().wrapping_sub((exponent << FRACTION_BITS) as u32));
    let z = (near_one - 1.0) / (near_one + 1.0);
    exponent as f32 + 2.0 * std::f32::consts::LOG2_E * z * (1.0 + z * z * (1.0 / 3.0 + z * z * 0.2))
}

/// Roughly the sum of `values`, taken in lanes so that it vectorises.
pub fn sum(values: &[f32]) -> f64 {
    // An `f32` adds up a few hundred values without much loss.
    let block_sum = |block: &[f32]| {
        let (rows, rest) = block.as_chunks::<LANES>();
        let sums = rows.iter().fold([0.0; LANES], |sums, row| lanes(|l| sums[l] + row[l]));
        sums.iter().chain(rest).copied().map(f64::from).sum::<f64>()
    };
    values.chunks(256 * LANES).map(block_sum).sum()
}
