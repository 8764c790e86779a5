//! The integers that a search counts in. Every step of a search is exact, so it always ends.

use std::fmt::Debug;
use std::ops::{Add, AddAssign, Neg, Sub, SubAssign};

use crate::graph::Scale;

/// `i64` or `i128`. Weights and blossom duals are kept even, so that half of a slack inside a tree is whole.
pub trait Units:
    Copy + Ord + Debug + Default + Add<Output = Self> + Sub<Output = Self> + Neg<Output = Self> + AddAssign + SubAssign
{
    const ZERO: Self;
    const MAX: Self;
    /// One of these units is 2 to this power units of a [`Scale`].
    const SHIFT: i32;

    fn half(self) -> Self;
    /// 0 or 1.
    fn parity(self) -> Self;
    /// The position, from 1, of the highest bit in which the two differ; 0 if they are equal.
    fn highest_difference(self, other: Self) -> usize;
    /// From units of a [`Scale`], rounded down.
    fn narrow(units: i128) -> Self;
    /// To units of a [`Scale`].
    fn widen(self) -> i128;

    /// A weight or a first dual, rounded up to an even number.
    #[inline]
    fn even_above(units: i128) -> Self {
        let step = 2 << Self::SHIFT;
        Self::narrow((units + step - 1) & -step)
    }

    /// `weight` rounded up to an even number.
    #[inline]
    fn of_weight(weight: f64, scale: Scale) -> Self {
        Self::even_above(scale.ceil(weight))
    }
}

macro_rules! units {
    ($integer:ty, $shift:expr) => {
        impl Units for $integer {
            const ZERO: Self = 0;
            const MAX: Self = <$integer>::MAX;
            const SHIFT: i32 = $shift;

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
                (units >> Self::SHIFT) as Self
            }

            #[inline]
            fn widen(self) -> i128 {
                i128::from(self) << Self::SHIFT
            }
        }
    };
}

// The heaviest weight takes 58 bits: integers up to 2⁵³ stay exact, and sums of a few duals and times fit.
units!(i64, 32);
units!(i128, 0);
