//! Weights as collections hold them.

use serde::{Deserialize, Serialize};

/// A weight of 0 or more in a form that can be sorted and hashed, as collections need.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct OrderedWeight(u64);

impl OrderedWeight {
    pub fn of(weight: f64) -> Self {
        Self(weight.to_bits())
    }

    pub fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}
