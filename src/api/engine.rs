//! The choice between the two engines.

use crate::{Oracle, PaperParameters, Setting};

/// How augmentations are found.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Engine {
    /// Learns the paper's thresholds as vertex prices, and asks this oracle. It is fast, and proves any ε.
    Priced(Oracle),
    /// The paper's reduction as written. It is slow, and its gap is only reported.
    Paper(PaperParameters),
}

impl Default for Engine {
    fn default() -> Self {
        Self::Priced(Oracle::default())
    }
}

impl Engine {
    /// Its settings with their values, for processes to compare.
    pub(super) fn terms(self) -> Vec<(Setting, String)> {
        match self {
            Self::Priced(oracle) => {
                vec![(Setting::Engine, "priced".into()), (Setting::Oracle, format!("{oracle:?}").to_lowercase())]
            }
            Self::Paper(parameters) => vec![
                (Setting::Engine, "paper".into()),
                (Setting::Granularity, parameters.granularity.to_string()),
                (Setting::Layers, parameters.layers.to_string()),
                (Setting::ClassRatio, parameters.class_ratio.to_string()),
                (Setting::Samples, parameters.samples.to_string()),
                (Setting::Patience, parameters.patience.to_string()),
            ],
        }
    }
}
