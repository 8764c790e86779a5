//! What a run did, as JSON, as a page or in a sentence. `docs/reference/output.md` lists the keys.

#[cfg(feature = "html")]
mod charts;
mod memory;
#[cfg(feature = "html")]
mod page;

pub use crate::certificate::gap;
pub use crate::io::text::{Rounding, counted, grouped, rounded};

use std::io::{self, Write};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::solve::{Outcome, Round, Stage};
use crate::{Message, Spelling};
use memory::peak_memory_bytes;

/// The version of the keys. Adding a key does not change it.
const FORMAT: u32 = 1;

/// What a run did and what it cost. With serde it reads and writes the JSON of the command's reports.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Report {
    format: u32,
    /// The graph's files, as they were named.
    pub input: Vec<String>,
    /// The graph's vertices, with the isolated ones that a header declares.
    pub vertices: u64,
    /// The edges that could be matched.
    pub edges: u64,
    /// The matched edges.
    pub pairs: u64,
    /// Their total weight.
    pub weight: f64,
    /// No matching weighs more than this.
    pub upper_bound: f64,
    /// 1 − `weight` / `upper_bound`.
    pub gap: f64,
    /// The gap that was asked for.
    pub epsilon: f64,
    /// Whether the gap is within `epsilon`.
    pub proven: bool,
    /// Whether a limit or a request ended the run before it was done.
    pub stopped: bool,
    /// Where the time went.
    pub seconds: Seconds,
    /// The most memory that this process had needed by the end of the run, where the system tells it.
    pub peak_memory_bytes: Option<u64>,
    /// What was detected and skipped in the input, and other remarks.
    #[serde(with = "plain_notes")]
    pub notes: Vec<Message>,
    /// The rounds, added up by stage.
    pub stages: Vec<StageTotal>,
    /// The state after each round, and its cost.
    pub rounds: Vec<Round>,
    /// For each worker, the most edges that it held. An edge counts at the owners of both its ends.
    pub edges_held: Vec<u64>,
    /// The keys that only a stream or a changing graph has.
    #[serde(flatten)]
    pub more: Map<String, Value>,
    /// Whether the gap is at least 1 among integer weights, and so no effect of rounding, however small a share it is.
    #[serde(skip)]
    pub(crate) has_whole_gap: bool,
}

/// In JSON a note is a plain string.
mod plain_notes {
    use serde::{Deserialize, Deserializer, Serializer};

    use crate::Message;

    pub fn serialize<S: Serializer>(notes: &[Message], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(notes.iter().map(Message::to_string))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Message>, D::Error> {
        Ok(Vec::<String>::deserialize(deserializer)?.into_iter().map(Message::from).collect())
    }
}

/// The seconds that a run took.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Seconds {
    /// To read the edges and send them to their workers.
    pub read: f64,
    /// From then to the final proof.
    pub solve: f64,
    /// In all.
    pub total: f64,
}

/// What all rounds of one stage did together.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StageTotal {
    /// Which stage.
    pub stage: Stage,
    /// How many rounds it had.
    pub rounds: u64,
    /// How far they raised the weight.
    pub weight_added: f64,
    /// How far they lowered the bound, counted from the first round's.
    pub bound_removed: f64,
    /// How long they took.
    pub seconds: f64,
}

impl Report {
    pub(crate) fn new(vertices: u64, edges: u64, pairs: u64, weight: f64, upper_bound: f64) -> Self {
        let gap = gap(weight, upper_bound);
        let peak_memory_bytes = peak_memory_bytes();
        Self { format: FORMAT, vertices, edges, pairs, weight, upper_bound, gap, peak_memory_bytes, ..Self::default() }
    }

    /// The report of a solve, but for its input and the time to read it.
    pub(crate) fn of(outcome: &Outcome) -> Self {
        let facts = outcome.facts;
        let pairs = outcome.matching.pairs().count() as u64;
        let mut report = Self::new(facts.vertices as u64, facts.edges, pairs, outcome.weight, outcome.upper_bound);
        report.set_rounds(outcome.rounds.clone());
        report.edges_held.clone_from(&outcome.edges_held);
        report.seconds.solve = outcome.seconds;
        report.seconds.total = outcome.seconds;
        report.epsilon = outcome.epsilon;
        report.proven = outcome.proven;
        report.has_whole_gap = outcome.has_whole_gap;
        report.stopped = outcome.stopped;
        report
    }

    /// Sets `rounds`, and `stages` from them.
    pub(crate) fn set_rounds(&mut self, rounds: Vec<Round>) {
        self.stages.clear();
        let mut weight = 0.0;
        let mut bound = rounds.first().map_or(0.0, |round| round.upper_bound);
        for round in &rounds {
            let at = self.stages.iter().position(|total| total.stage == round.stage).unwrap_or_else(|| {
                let stage = round.stage;
                self.stages.push(StageTotal { stage, rounds: 0, weight_added: 0.0, bound_removed: 0.0, seconds: 0.0 });
                self.stages.len() - 1
            });
            let total = &mut self.stages[at];
            total.rounds += 1;
            total.weight_added += round.weight - weight;
            total.bound_removed += bound - round.upper_bound;
            total.seconds += round.seconds;
            weight = round.weight;
            bound = round.upper_bound;
        }
        self.rounds = rounds;
    }

    /// Adds a key to `more`.
    pub(crate) fn add(&mut self, key: &str, value: impl Serialize) {
        self.more.insert(key.into(), serde_json::to_value(value).unwrap_or(Value::Null));
    }

    /// Spells the settings that the notes name as `spelling` gives them.
    pub fn reword(&mut self, spelling: Spelling<'_>) {
        for note in &mut self.notes {
            let worded = Message::from(note.worded(spelling));
            *note = if note.is_doubt() { worded.into_doubt() } else { worded };
        }
    }

    /// Writes it as indented JSON.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        serde_json::to_writer_pretty(&mut *out, self)?;
        writeln!(out)
    }

    /// Writes it as one self-contained page with charts. Needs the `html` feature.
    ///
    /// # Errors
    /// Those of `out`.
    #[cfg(feature = "html")]
    pub fn write_html(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(page::render(self)?.as_bytes())
    }

    /// The result in a sentence. The share is rounded down and the bound up, so that it is true as printed.
    pub fn verdict(&self) -> String {
        let pairs = counted(self.pairs, "pair", "pairs");
        let weight = rounded(self.weight, Rounding::Nearest);
        if self.gap == 0.0 {
            return format!("{pairs}, weight {weight}: proven the best possible");
        }
        if self.gap <= ROUNDING_GAP && !self.has_whole_gap {
            return format!("{pairs}, weight {weight}: proven the best possible, to within rounding");
        }
        // Enough places to show two digits of the gap.
        let places = ((-self.gap.log10()).ceil() as usize).saturating_sub(1).clamp(2, MOST_PLACES);
        let parts = 10f64.powi(places as i32);
        let share = (100.0 * parts - (self.gap * 100.0 * parts).ceil()).max(0.0) / parts;
        let bound = rounded(self.upper_bound, Rounding::Up);
        format!("{pairs}, weight {weight}: proven at least {share:.places$} % of the best possible (at most {bound})")
    }
}

/// A share in per cent has at most so many decimal places, beyond which an `f64` could round it up to 100.
const MOST_PLACES: usize = 12;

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
