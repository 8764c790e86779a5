//! The proofs of the count and of the total so far, and how the matching stands against them.

use std::sync::Arc;

use super::survey::Survey;
use crate::certificate::{Draft, Obstacle, PairsProof, Proof, Standing};
use crate::graph::{Scale, Worth};
use crate::solve::bound::Bound;
use crate::solve::facts::{Facts, MARGIN, ROUNDING};
use crate::solve::settings::Settings;

/// A clone shares the prices.
#[derive(Clone)]
pub struct MostPairs {
    count: Arc<Proof>,
    most: u64,
    total: Arc<Proof>,
    shifted: ShiftedBound,
    totals: Totals,
    top: f64,
    epsilon: f64,
    is_integral: bool,
    pub standing: Standing,
    pub is_proven: bool,
    pub obstacle: Option<Obstacle>,
}

/// No matching is worth more than so many units.
#[derive(Clone, Copy)]
struct ShiftedBound {
    units: i128,
    worth: Worth,
}

/// A matching's pairs and their gains, in a scale that suits the greatest of those.
#[derive(Clone, Copy, Default)]
struct Totals {
    pairs: u64,
    scale: Scale,
    /// Each gain is rounded down.
    gain: i128,
    magnitude: i128,
}

impl MostPairs {
    /// What the survey proves, for the empty matching.
    pub fn new(survey: &Survey, settings: &Settings, facts: Facts) -> Self {
        let scale = Scale::for_heaviest(survey.top);
        let worth = Worth { shift: -scale.signed_ceil(survey.top), ..scale.into() };
        let mut first = Self {
            count: survey.count.clone(),
            most: whole_pairs(&survey.count),
            // Under that shift no edge is worth anything, so it takes no prices to cover them.
            total: Arc::new(Proof::of_covering(Draft { scale, ..Draft::default() })),
            shifted: ShiftedBound { units: 0, worth },
            totals: Totals::default(),
            top: survey.top,
            epsilon: settings.epsilon,
            is_integral: facts.integral,
            standing: Standing { objective: settings.objective, ..Standing::default() },
            is_proven: false,
            obstacle: survey.obstacle.clone(),
        };
        first.judge();
        first
    }

    /// How many pairs the matching has.
    pub fn pairs(&self) -> u64 {
        self.totals.pairs
    }

    /// No matching has more pairs.
    pub fn most(&self) -> u64 {
        self.most
    }

    /// Takes the `gains` of the best pairs so far.
    pub fn take_stock(&mut self, gains: &[f64]) {
        let scale = Scale::for_heaviest(gains.iter().map(|gain| gain.abs()).fold(0.0, f64::max));
        self.totals = Totals { scale, ..Totals::default() };
        for gain in gains.iter().map(|&gain| scale.signed_floor(gain)) {
            self.totals.pairs += 1;
            self.totals.gain += gain;
            self.totals.magnitude += gain.abs();
        }
    }

    /// Takes a `proof` that covers every edge to 1.
    pub fn add_count(&mut self, proof: Arc<Proof>) {
        if whole_pairs(&proof) < self.most {
            self.most = whole_pairs(&proof);
            self.count = proof;
        }
    }

    /// Whether no edge is `worth` less than it should be. A limit that only makes losses smaller does no harm.
    pub fn can_prove_with(&self, worth: Worth) -> bool {
        self.top <= worth.limit
    }

    /// Takes a `proof` that covers every edge to its `worth`, if it is as good as the one so far.
    pub fn add_total(&mut self, proof: Arc<Proof>, worth: Worth) {
        let shifted = ShiftedBound { units: proof.bound(), worth };
        if self.can_prove_with(worth) && self.shown(shifted, self.pairs()) <= self.shown(self.shifted, self.pairs()) {
            self.shifted = shifted;
            self.total = proof;
        }
    }

    /// The most that a matching with at least so many `pairs` can gain, in the units of `shifted`.
    fn unshifted(&self, shifted: ShiftedBound, pairs: u64) -> i128 {
        let Worth { scale, shift, .. } = shifted.worth;
        let bound = shifted.units - shift * i128::from(if shift < 0 { self.most } else { pairs });
        // A total of integers is an integer.
        if self.is_integral { bound - bound.rem_euclid(scale.ceil(1.0)) } else { bound }
    }

    fn shown(&self, shifted: ShiftedBound, pairs: u64) -> f64 {
        shifted.worth.scale.at_least(self.unshifted(shifted, pairs))
    }

    /// Brings `standing` and `is_proven` up to date.
    pub fn judge(&mut self) {
        let Totals { pairs, scale: own, gain, magnitude } = self.totals;
        let proofs = self.shifted.worth.scale;
        // The two are compared in the coarser of their scales, in which both fit.
        let scale = if magnitude > 0 && own.exponent > proofs.exponent { own } else { proofs };
        let bound = scale.convert(self.unshifted(self.shifted, pairs), proofs);
        let distance = bound + scale.convert(-gain, own);

        let size = (scale.convert(magnitude, own) as f64).max(scale.floor(self.top.max(0.0)) as f64);
        let is_rounding = if self.is_integral { distance <= 0 } else { distance as f64 <= ROUNDING * size };
        let share = if distance > 0 { distance as f64 / bound.abs() as f64 } else { 0.0 };
        let is_close = is_rounding || share <= self.epsilon * (1.0 - MARGIN);
        self.is_proven = pairs == self.most && is_close && self.obstacle.is_none();
        self.standing = Standing {
            objective: self.standing.objective,
            most_pairs: Some(self.most),
            gain: own.nearest(gain),
            bound: self.shown(self.shifted, pairs).max(own.nearest(gain)),
            // Where gains cancel, rounding is no small share of their total, but it is of their size.
            gap: if is_rounding && distance > 0 { share.min(distance as f64 / size) } else { share.min(1.0) },
            has_whole_gap: self.is_integral && distance > 0,
        };
    }

    /// The standing during the rounds, from the stand-in's `weight` and perhaps its `bound`, in units of `worth`. The
    /// bound that it gives is proven, but the gain is only as exact as the stand-in's weights.
    pub fn estimate(&self, pairs: u64, weight: i128, bound: Option<i128>, worth: Worth) -> Standing {
        let gain = worth.scale.nearest(weight - worth.shift * i128::from(pairs));
        let learnt = bound.map_or(f64::INFINITY, |units| self.shown(ShiftedBound { units, worth }, pairs));
        let bound = learnt.min(self.shown(self.shifted, pairs)).max(gain);
        Standing { gain: gain.clamp(f64::MIN, f64::MAX), bound: bound.clamp(f64::MIN, f64::MAX), ..self.standing }
    }

    pub fn total_bound(&self) -> Bound {
        Bound::of_proof(self.total.clone())
    }

    pub fn pairs_proof(&self) -> PairsProof {
        PairsProof { objective: self.standing.objective, count: self.count.clone(), shift: self.shifted.worth.shift }
    }
}

fn whole_pairs(count: &Proof) -> u64 {
    (count.bound() / Worth::UNIT.shift) as u64
}
