//! What a solve gives back.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::bound::Bound;
use super::facts::Facts;
use crate::certificate::{Obstacle, PairsProof, Proof, Standing};
use crate::graph::Edge;
use crate::matching::Matching;
use crate::runtime::Lap;

/// What a round was for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Stage {
    /// Learning vertex prices, which lowers the bound.
    Price,
    /// Finding augmentations, which raises the weight.
    Augment,
    /// The blossom search, which does both.
    Close,
}

/// The state after one round, and what the round cost.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Round {
    /// What it was for.
    pub stage: Stage,
    /// The weight of the best matching so far.
    pub weight: f64,
    /// The least bound on the optimum proven so far. When minimising it is the weight.
    pub upper_bound: f64,
    /// When minimising, the greatest bound on the cost proven so far.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<f64>,
    /// After a sweep of the price stage, the sum of the prices that are being learnt. It shows how they settle, and
    /// proves nothing.
    #[serde(default)]
    pub price_sum: Option<f64>,
    /// How many exchanges the unweighted oracle made.
    pub oracle_iterations: u64,
    /// How many times an edge was looked at, from either end.
    pub edges_scanned: u64,
    /// How many bytes workers sent to other workers.
    pub bytes_sent: u64,
    /// How long it took.
    pub seconds: f64,
    /// The processor time of the longest chain of steps in it that had to wait for each other, or 0 if that is not known.
    #[serde(default)]
    pub chain_seconds: f64,
}

impl Round {
    /// The bound that is being proven: the lower one when minimising, and else the upper one.
    pub fn bound(&self) -> f64 {
        self.lower_bound.unwrap_or(self.upper_bound)
    }

    /// How far the weight is from the bound, as a share of the bound, and at most 1.
    pub fn gap(&self) -> f64 {
        let distance = (self.bound() - self.weight).abs();
        if distance == 0.0 { 0.0 } else { (distance / self.bound().abs()).min(1.0) }
    }
}

#[derive(Clone, Debug)]
pub struct Outcome {
    /// Its weights are gains.
    pub matching: Matching,
    /// The pairs in its place, in order, if vertices have capacities.
    pub chosen: Option<Arc<Vec<Edge>>>,
    pub bound: Bound,
    pub pairs_proof: Option<PairsProof>,
    /// Why there is no perfect matching, if one was asked for. Nothing else is then of use.
    pub obstacle: Option<Obstacle>,
    pub epsilon: f64,
    pub facts: Facts,
    pub standing: Standing,
    /// Whether the weight is proven to be within ε of the optimum, and the pairs to be the most if they count.
    pub proven: bool,
    /// Whether a limit or a request ended the run before it was done.
    pub stopped: bool,
    pub rounds: Vec<Round>,
    /// For each worker, the most edges that it held. An edge counts at the owners of both its ends.
    pub edges_held: Vec<u64>,
    /// For each stage, each worker's times.
    pub laps: Vec<(Stage, Vec<Lap>)>,
    /// From the edges being on their workers to the final proof.
    pub seconds: f64,
}

impl Outcome {
    /// The pairs with their gains, in order of their ends, the lesser first.
    pub fn pairs(&self) -> impl Iterator<Item = Edge> + '_ {
        self.matching.pairs().chain(self.chosen.iter().flat_map(|chosen| chosen.iter().copied()))
    }

    /// The proof of the bound. O(n).
    pub fn proof(&self) -> Proof {
        self.bound.proof()
    }
}
