//! What a solve is asked for, and what it gives back.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Facts;
use crate::Error;
use crate::certificate::{Draft, Proof};
use crate::graph::Parallel;
use crate::matching::Matching;
use crate::oracle::OracleKind;
use crate::runtime::Stop;

/// Called after each round, on the first worker of a process.
pub type Observer = Arc<dyn Fn(&Round) + Send + Sync>;

#[derive(Clone)]
pub struct Settings {
    pub epsilon: f64,
    pub seed: u64,
    pub parallel: Parallel,
    pub oracle: OracleKind,
    /// Stop when the rounds stall, without closing.
    pub rounds_only: bool,
    pub max_rounds: Option<usize>,
    pub stop: Stop,
    pub observer: Option<Observer>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            epsilon: 0.01,
            seed: 0,
            parallel: Parallel::Max,
            oracle: OracleKind::Phases,
            rounds_only: false,
            max_rounds: None,
            stop: Stop::default(),
            observer: None,
        }
    }
}

impl Settings {
    pub fn check(&self) -> Result<(), Error> {
        if !(0.0..1.0).contains(&self.epsilon) {
            let epsilon = self.epsilon;
            return Err(Error::Options(format!("epsilon must be at least 0 and under 1 (0.01 is 1 %), not {epsilon}")));
        }
        if self.max_rounds == Some(0) {
            return Err(Error::Options("the limit on rounds must be at least 1".into()));
        }
        Ok(())
    }
}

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
    /// The least bound on the optimum proven so far.
    pub upper_bound: f64,
    /// How many exchanges the unweighted oracle made.
    pub oracle_iterations: u64,
    /// How many times an edge was looked at, from either end.
    pub edges_scanned: u64,
    /// How many bytes workers sent to other workers.
    pub bytes_sent: u64,
    /// How long it took.
    pub seconds: f64,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub matching: Matching,
    pub bound: Bound,
    pub epsilon: f64,
    pub facts: Facts,
    pub weight: f64,
    pub upper_bound: f64,
    /// Whether the weight is proven to be within ε of the optimum.
    pub proven: bool,
    /// Whether a limit or a request ended the run before it was done.
    pub stopped: bool,
    pub rounds: Vec<Round>,
    /// For each worker, the most edges that it held. An edge counts at the owners of both its ends.
    pub edges_held: Vec<u64>,
    /// From the edges being on their workers to the final proof.
    pub seconds: f64,
}

#[derive(Clone, Debug)]
pub enum Bound {
    Prices(crate::graph::Scale, Vec<f64>),
    Closed(Draft),
}

impl Bound {
    pub fn proof(&self) -> Proof {
        Proof::of_covering(match self {
            Self::Prices(scale, prices) => Draft::from_prices(*scale, prices),
            Self::Closed(certificate) => certificate.clone(),
        })
    }
}

impl Outcome {
    /// The proof of `upper_bound`.
    pub fn certificate(&self) -> Draft {
        self.bound.proof().into_draft()
    }

    pub fn proof(&self) -> Proof {
        self.bound.proof()
    }
}
