//! The integers that a search counts in. Every step of a search is exact, so it always ends.

use std::fmt::Debug;
use std::ops::{Add, AddAssign, Neg, Sub, SubAssign};

use crate::graph::Worth;

/// A search can count in `i64` if no edge is worth more than so many bits. Sums of a few duals and times then fit.
pub const NARROW_BITS: i32 = 58;

/// `i64` or `i128`. Weights and blossom duals are kept even, so that half of a slack inside a tree is whole.
pub trait Units:
    Copy + Ord + Debug + Default + Add<Output = Self> + Sub<Output = Self> + Neg<Output = Self> + AddAssign + SubAssign
{
    const ZERO: Self;
    const MAX: Self;

    fn half(self) -> Self;
    /// 0 or 1.
    fn parity(self) -> Self;
    /// The position, from 1, of the highest bit in which the two differ; 0 if they are equal.
    fn highest_difference(self, other: Self) -> usize;
    /// `units` must fit.
    fn narrow(units: i128) -> Self;
    fn widen(self) -> i128;

    /// A weight or a first dual, rounded up to an even number.
    #[inline]
    fn even_above(units: i128) -> Self {
        Self::narrow(units + (units & 1))
    }

    /// What an edge of this `weight` is worth, rounded up to an even number.
    #[inline]
    fn of_weight(weight: f64, worth: impl Into<Worth>) -> Self {
        Self::even_above(worth.into().of(weight))
    }
}

macro_rules! units {
    ($integer:ty) => {
        impl Units for $integer {
            const ZERO: Self = 0;
            const MAX: Self = <$integer>::MAX;

            #[inline]
            fn half(self) -> Self {
                self >> 1
            }

            #[inline]
            fn parity(self) -> Self {
                self & 1
            }

            #[inline]
            fn highest_difference(self, other: Self) -> usize {
                (Self::BITS - (self ^ other).leading_zeros()) as usize
            }

            #[inline]
            fn narrow(units: i128) -> Self {
                units as Self
            }

            #[inline]
            fn widen(self) -> i128 {
                i128::from(self)
            }
        }
    };
}

units!(i64);
units!(i128);
