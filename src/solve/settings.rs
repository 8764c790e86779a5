//! What a solve is asked for.

use std::sync::Arc;

use super::outcome::Round;
use crate::Error;
use crate::cancel::Stop;
use crate::graph::Parallel;
use crate::oracle::Oracle;

/// Called after each round, on the first worker of a process.
pub type Observer = Arc<dyn Fn(&Round) + Send + Sync>;

#[derive(Clone)]
pub struct Settings {
    pub epsilon: f64,
    pub seed: u64,
    pub parallel: Parallel,
    pub oracle: Oracle,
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
            oracle: Oracle::Phases,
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
