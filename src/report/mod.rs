//! What a run did, as JSON, as a page or in a sentence. `docs/reference/output.md` lists the keys.

#[cfg(feature = "html")]
mod charts;
mod memory;
#[cfg(feature = "html")]
mod page;
mod parallelism;
mod verdict;

pub use crate::certificate::gap;
pub use crate::io::text::{Rounding, counted, grouped, rounded};
pub use parallelism::{Parallelism, Projection, StageTimes};

use std::io::{self, Write};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::certificate::Standing;
use crate::solve::{Outcome, Round, Stage};
use crate::{Message, Objective, Spelling};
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
    /// Which matching was sought.
    #[serde(default)]
    pub objective: Objective,
    /// The matched edges.
    pub pairs: u64,
    /// The vertices with at least one partner, if they have capacities.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub matched_vertices: Option<u64>,
    /// No matching has more pairs than this, if the objective counts them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub most_pairs: Option<u64>,
    /// The pairs' total weight, or cost.
    pub weight: f64,
    /// As [`Solution::upper_bound`](crate::Solution::upper_bound).
    pub upper_bound: f64,
    /// As [`Solution::lower_bound`](crate::Solution::lower_bound).
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<f64>,
    /// As [`Solution::gap`](crate::Solution::gap).
    pub gap: f64,
    /// The gap that was asked for.
    pub epsilon: f64,
    /// Whether the gap is within `epsilon`, and the pairs are the most if the objective counts them.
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
    /// How well the solve spread over its workers, where the system tells it (Linux).
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parallelism: Option<Parallelism>,
    /// The keys that only a stream or a changing graph has.
    #[serde(flatten)]
    pub more: Map<String, Value>,
    /// Whether the gap is at least 1 among integer weights, and so no effect of rounding, however small a share it is.
    #[serde(skip)]
    has_whole_gap: bool,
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
    /// How far they tightened the bound, counted from the first round's.
    pub bound_removed: f64,
    /// How long they took.
    pub seconds: f64,
}

impl Report {
    pub(crate) fn new(vertices: u64, edges: u64, pairs: u64, standing: Standing) -> Self {
        let peak_memory_bytes = peak_memory_bytes();
        let mut report = Self { format: FORMAT, vertices, edges, pairs, peak_memory_bytes, ..Self::default() };
        report.set_standing(standing);
        report
    }

    pub(crate) fn set_standing(&mut self, standing: Standing) {
        self.objective = standing.objective;
        self.most_pairs = standing.most_pairs;
        self.weight = standing.weight();
        self.upper_bound = standing.upper_bound();
        self.lower_bound = standing.lower_bound();
        self.gap = standing.gap;
        self.has_whole_gap = standing.has_whole_gap;
    }

    /// The report of a solve, but for its input and the time to read it.
    pub(crate) fn of(outcome: &Outcome) -> Self {
        let facts = outcome.facts;
        let mut report =
            Self::new(facts.vertices as u64, facts.edges, outcome.pairs().count() as u64, outcome.standing);
        report.set_rounds(outcome.rounds.clone());
        report.edges_held.clone_from(&outcome.edges_held);
        report.parallelism = Parallelism::of(&outcome.laps);
        report.seconds.solve = outcome.seconds;
        report.seconds.total = outcome.seconds;
        report.matched_vertices = outcome
            .chosen
            .as_ref()
            .map(|pairs| pairs.iter().flat_map(|pair| [pair.u, pair.v]).collect::<foldhash::HashSet<_>>().len() as u64);
        report.epsilon = outcome.epsilon;
        report.proven = outcome.proven;
        report.stopped = outcome.stopped;
        report
    }

    /// Sets `rounds`, and `stages` from them.
    pub(crate) fn set_rounds(&mut self, rounds: Vec<Round>) {
        self.stages.clear();
        let mut weight = 0.0;
        let mut bound = rounds.first().map_or(0.0, Round::bound);
        for round in &rounds {
            let at = self.stages.iter().position(|total| total.stage == round.stage).unwrap_or_else(|| {
                let stage = round.stage;
                self.stages.push(StageTotal { stage, rounds: 0, weight_added: 0.0, bound_removed: 0.0, seconds: 0.0 });
                self.stages.len() - 1
            });
            let total = &mut self.stages[at];
            total.rounds += 1;
            total.weight_added += round.weight - weight;
            total.bound_removed += self.objective.gain(bound - round.bound());
            total.seconds += round.seconds;
            weight = round.weight;
            bound = round.bound();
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
}
