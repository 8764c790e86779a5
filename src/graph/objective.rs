//! What makes one matching better than another.

use serde::{Deserialize, Serialize};

/// Which matching is the best.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Objective {
    /// The heaviest, however many pairs it has. Edges that weigh 0 or less can never help.
    #[default]
    MaxWeight,
    /// The heaviest of those with the most pairs. Weights may have either sign.
    MaxCardinality,
    /// The cheapest of those with the most pairs. The weights are costs, and may have either sign.
    Minimize,
}

impl Objective {
    /// Its name in reports and certificates, such as `max-cardinality`.
    pub fn name(self) -> &'static str {
        match self {
            Self::MaxWeight => "max-weight",
            Self::MaxCardinality => "max-cardinality",
            Self::Minimize => "minimize",
        }
    }

    /// Whether the number of pairs comes before their total.
    pub fn counts_pairs(self) -> bool {
        self != Self::MaxWeight
    }

    /// The objective of a search for a `perfect` matching, or for any.
    pub(crate) fn given_perfect(self, perfect: bool) -> Self {
        if perfect && self == Self::MaxWeight { Self::MaxCardinality } else { self }
    }

    /// Turns a weight into a *gain*, of which more is better, and a gain back into a weight.
    #[inline]
    pub(crate) fn gain(self, weight: f64) -> f64 {
        // Unlike a negation, this never makes -0.
        if self == Self::Minimize { 0.0 - weight } else { weight }
    }
}
