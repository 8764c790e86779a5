//! OrderedWeight classes W, rounding to multiples of the granularity, and the good (τᴬ, τᴮ) pairs of Table 1.

use std::ops::{Range, RangeInclusive};
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::parameters::{MAX_CLASSES, PaperParameters};
use crate::error::{Error, ErrorKind, Setting, message};

/// Bounds that only narrow a search are widened by this share, so that rounding errors cannot exclude anything.
const LEEWAY: f64 = 1e-9;

/// A class by its place, from the lightest.
pub type Class = u32;

/// A threshold τ, counted in multiples of the granularity. That gives property (C) of Table 1.
pub type Threshold = u64;

/// A pair of threshold sequences.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ThresholdPair {
    /// τᴬ, for the matched edges within each layer.
    pub matched: Vec<Threshold>,
    /// τᴮ, for the unmatched edges from each layer to the next.
    pub unmatched: Vec<Threshold>,
}

impl ThresholdPair {
    /// The least that a path through all layers gains.
    pub fn gain(&self) -> Threshold {
        let total = |levels: &[Threshold]| levels.iter().fold(0, |sum: Threshold, &level| sum.saturating_add(level));
        total(&self.unmatched).saturating_sub(total(&self.matched))
    }
}

#[derive(Clone, Debug)]
pub struct Classes {
    pub parameters: PaperParameters,
    weights: Rc<[f64]>,
}

impl Classes {
    /// The classes from the lightest edge up, until one can hold a walk of the heaviest edges through all layers.
    pub fn new(parameters: PaperParameters, lightest: f64, heaviest: f64) -> Result<Self, Error> {
        let top = (heaviest * f64::from(parameters.layers)).min(f64::MAX);
        let next = |&w: &f64| (w < top).then(|| (w * parameters.class_ratio).max(w.next_up()).min(f64::MAX));
        let weights: Rc<[f64]> = std::iter::successors(Some(lightest), next).take(MAX_CLASSES + 1).collect();
        if weights.len() > MAX_CLASSES {
            let cause = format!("these weights would need over {MAX_CLASSES} weight classes; raise ");
            return Err(Error::new(ErrorKind::InvalidOption, message![cause, Setting::ClassRatio.remedy()]));
        }
        Ok(Self { parameters, weights })
    }

    fn units(&self, class: Class, weight: f64) -> f64 {
        weight / self.weights[class as usize] / self.parameters.granularity
    }

    /// The τᴬ that keeps a matched edge: its weight rounded up. A free vertex has an edge of weight 0.
    pub fn round_up(&self, class: Class, weight: f64) -> Threshold {
        (self.units(class, weight).ceil() as Threshold).max((weight > 0.0).into())
    }

    /// The τᴮ that keeps an unmatched edge: its weight rounded down.
    pub fn round_down(&self, class: Class, weight: f64) -> Threshold {
        self.units(class, weight) as Threshold
    }

    /// The weights from `level` to the next, and a little more.
    pub fn span(&self, class: Class, level: Threshold) -> RangeInclusive<f64> {
        let at = |level: Threshold| level as f64 * self.parameters.granularity * self.weights[class as usize];
        (at(level) * (1.0 - LEEWAY)).next_down().max(self.weights[0])..=(at(level + 1) * (1.0 + LEEWAY)).next_up()
    }

    /// The classes in which unmatched edges that weigh from `least` to `most` might all have good thresholds.
    pub fn around(&self, least: f64, most: f64) -> Range<Class> {
        let PaperParameters { granularity, class_ratio, .. } = self.parameters;
        let first = self.weights.partition_point(|&w| w * (class_ratio + granularity) * (1.0 + LEEWAY) < most);
        first as Class..self.weights.partition_point(|&w| w * 2.0 * granularity * (1.0 - LEEWAY) <= least) as Class
    }

    /// Table 1.
    pub fn is_good(&self, pair: &ThresholdPair) -> bool {
        let ThresholdPair { matched, unmatched } = pair;
        let PaperParameters { granularity, layers, class_ratio, .. } = self.parameters;
        (2..=layers as usize).contains(&matched.len()) // (A)
            && unmatched.len() == matched.len() - 1 // (B)
            && unmatched.iter().chain(&matched[1..unmatched.len()]).all(|&level| level >= 2) // (D)
            && unmatched.iter().map(|&level| level as f64).sum::<f64>() * granularity <= class_ratio // (E)
            && pair.gain() >= 1 // (F)
    }
}
