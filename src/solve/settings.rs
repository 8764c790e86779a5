//! What a solve is asked for.

use std::ops::Range;
use std::sync::Arc;

use super::outcome::Round;
use crate::Error;
use crate::cancel::Stop;
use crate::graph::{Objective, Parallel, Vertex};
use crate::oracle::Oracle;

/// Up to so many edges, the blossom search alone is as quick as the rounds.
const SMALL_EDGES: u64 = 10_000;

/// Called after each round, on the first worker of a process.
pub type Observer = Arc<dyn Fn(&Round) + Send + Sync>;

#[derive(Clone)]
pub struct Settings {
    pub objective: Objective,
    /// The vertices that must all be matched, if the matching is to be perfect.
    pub required: Option<Range<Vertex>>,
    /// If the graph has two sides, the first vertex of the second.
    pub first_column: Option<Vertex>,
    /// How many partners each vertex may have, unless all may have one.
    pub capacities: Option<Arc<[u32]>>,
    /// Whether a small graph is solved exactly, by the blossom search alone.
    pub may_skip_rounds: bool,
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
            objective: Objective::MaxWeight,
            required: None,
            first_column: None,
            capacities: None,
            may_skip_rounds: false,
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
    /// Whether a graph with so many edges takes the direct path.
    pub fn skips_rounds(&self, edges: u64) -> bool {
        self.may_skip_rounds && edges <= SMALL_EDGES
    }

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
