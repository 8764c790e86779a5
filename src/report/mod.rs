//! Run reports: what `--report` writes, and the summary's sentence. `docs/reports.md` lists the keys.

mod memory;

pub use crate::certificate::gap;
pub use crate::io::{Rounding, counted, grouped, rounded};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::solve::{Outcome, Round, Stage};
use memory::peak_memory_bytes;

/// The version of the keys. Adding a key does not change it.
const FORMAT: u32 = 1;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Report {
    format: u32,
    /// The graph's files, as they were named.
    pub input: Vec<String>,
    pub vertices: u64,
    pub edges: u64,
    pub pairs: u64,
    pub weight: f64,
    pub upper_bound: f64,
    pub gap: f64,
    /// Whether a limit or a request ended the run before it was done.
    pub stopped: bool,
    pub seconds: Seconds,
    /// Of the process that wrote the report, where the system tells it.
    pub peak_memory_bytes: Option<u64>,
    /// What was detected and skipped in the input, and other remarks of the summary.
    pub notes: Vec<String>,
    pub stages: Vec<StageTotal>,
    pub rounds: Vec<Round>,
    pub edges_held: Vec<u64>,
    /// The keys that only one command has.
    #[serde(flatten)]
    pub more: Map<String, Value>,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Seconds {
    pub read: f64,
    pub solve: f64,
    pub total: f64,
}

/// What all rounds of one stage did together.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StageTotal {
    pub stage: Stage,
    pub rounds: u64,
    pub weight_added: f64,
    /// Counted from the first round's bound.
    pub bound_removed: f64,
    pub seconds: f64,
}

impl Report {
    pub fn new(vertices: u64, edges: u64, pairs: u64, weight: f64, upper_bound: f64) -> Self {
        let gap = gap(weight, upper_bound);
        let peak_memory_bytes = peak_memory_bytes();
        Self { format: FORMAT, vertices, edges, pairs, weight, upper_bound, gap, peak_memory_bytes, ..Self::default() }
    }

    /// The report of a solve, but for its input and the time to read it.
    pub fn of(outcome: &Outcome) -> Self {
        let (facts, pairs) = (outcome.facts, outcome.matching.pairs().count() as u64);
        let mut report = Self::new(facts.vertices as u64, facts.edges, pairs, outcome.weight, outcome.upper_bound);
        report.set_rounds(outcome.rounds.clone());
        report.edges_held.clone_from(&outcome.edges_held);
        report.seconds.solve = outcome.seconds;
        report.stopped = outcome.stopped;
        report
    }

    /// Sets `rounds`, and `stages` from them.
    pub fn set_rounds(&mut self, rounds: Vec<Round>) {
        self.stages.clear();
        let mut before = (0.0, rounds.first().map_or(0.0, |round| round.upper_bound));
        for round in &rounds {
            let at = self.stages.iter().position(|total| total.stage == round.stage).unwrap_or_else(|| {
                let stage = round.stage;
                self.stages.push(StageTotal { stage, rounds: 0, weight_added: 0.0, bound_removed: 0.0, seconds: 0.0 });
                self.stages.len() - 1
            });
            let total = &mut self.stages[at];
            total.rounds += 1;
            total.weight_added += round.weight - before.0;
            total.bound_removed += before.1 - round.upper_bound;
            total.seconds += round.seconds;
            before = (round.weight, round.upper_bound);
        }
        self.rounds = rounds;
    }

    /// Adds a key of one command's own.
    pub fn add(&mut self, key: &str, value: impl Serialize) {
        self.more.insert(key.into(), serde_json::to_value(value).unwrap_or(Value::Null));
    }

    /// The result in a sentence. The share is rounded down and the bound up, so that it is true as printed.
    pub fn verdict(&self) -> String {
        let pairs = counted(self.pairs, "pair", "pairs");
        let weight = rounded(self.weight, Rounding::Nearest);
        if self.gap == 0.0 {
            return format!("{pairs}, weight {weight}: proven the best possible");
        }
        if self.gap <= ROUNDING_GAP {
            return format!("{pairs}, weight {weight}: proven the best possible, to within rounding");
        }
        // Enough places to show two digits of the gap.
        let places = ((-self.gap.log10()).ceil() as usize).saturating_sub(1).max(2);
        let parts = 10f64.powi(places as i32);
        let share = (100.0 * parts - (self.gap * 100.0 * parts).ceil()).max(0.0) / parts;
        let bound = rounded(self.upper_bound, Rounding::Up);
        format!("{pairs}, weight {weight}: proven at least {share:.places$} % of the best possible (at most {bound})")
    }
}

/// The stated tolerance of exact answers on fractional weights.
const ROUNDING_GAP: f64 = 1e-12;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_verdict_never_claims_more_than_is_proven() {
        let verdict = |pairs, weight, bound| Report::new(0, 0, pairs, weight, bound).verdict();
        assert_eq!(
            verdict(6970, 6455.12, 6463.41),
            "6,970 pairs, weight 6,455.1: proven at least 99.87 % of the best possible (at most 6,463.5)"
        );
        assert!(verdict(2, 999_999.0, 1_000_000.5).contains("at least 99.99985 %"));
        assert_eq!(verdict(1, 7.0, 7.0), "1 pair, weight 7: proven the best possible");
        assert_eq!(verdict(0, 0.0, 0.0), "0 pairs, weight 0: proven the best possible");
        assert!(verdict(0, 0.0, 3.0).contains("at least 0.00 %"));
    }
}
