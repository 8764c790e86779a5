//! The rules that turn a file's entries into edges, whatever its format.

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::graph::{LabelRef, Parallel};
use crate::io::options::{ReadOptions, Weights};

/// What takes the edges: their two ids, their weight and their line.
pub trait Sink {
    fn edge(&mut self, u: LabelRef<'_>, v: LabelRef<'_>, weight: f64, line: u64) -> Result<(), Error>;
}

impl<F: FnMut(LabelRef<'_>, LabelRef<'_>, f64, u64) -> Result<(), Error>> Sink for F {
    #[inline(always)]
    fn edge(&mut self, u: LabelRef<'_>, v: LabelRef<'_>, weight: f64, line: u64) -> Result<(), Error> {
        self(u, v, weight, line)
    }
}

/// What a reader met.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Counts {
    /// What the file's header counts: entries, or lines of neighbours.
    pub records: u64,
    /// Neighbours listed in a METIS file.
    pub neighbours: u64,
    /// Entries that are not loops, by the sign of their weight.
    pub positive: u64,
    pub zero: u64,
    pub negative: u64,
    pub loops: u64,
    /// Ids that were not UTF-8.
    pub legacy_ids: u64,
    /// Ids with white space that is easily overlooked.
    pub padded_ids: u64,
    /// Ids like `12.0`.
    pub pointed_ids: u64,
    /// Comments that would have been valid edges.
    pub edge_comments: u64,
    /// Rows with a line break inside quotes.
    pub broken_rows: u64,
}

impl Counts {
    pub fn add(&mut self, other: Self) {
        self.records += other.records;
        self.neighbours += other.neighbours;
        self.positive += other.positive;
        self.zero += other.zero;
        self.negative += other.negative;
        self.loops += other.loops;
        self.legacy_ids += other.legacy_ids;
        self.padded_ids += other.padded_ids;
        self.pointed_ids += other.pointed_ids;
        self.edge_comments += other.edge_comments;
        self.broken_rows += other.broken_rows;
    }
}

/// Which entries are edges, and what they weigh.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    weights: Weights,
    two_sided: bool,
    keep_negative: bool,
    keep_zero: bool,
}

impl Rules {
    /// Every entry as it is written.
    pub const VERBATIM: Self = Self { weights: Weights::Value, two_sided: true, keep_negative: true, keep_zero: true };

    pub fn new(options: &ReadOptions, two_sided: bool) -> Self {
        Self { weights: options.weights, two_sided, keep_negative: options.parallel == Parallel::Sum, keep_zero: false }
    }
}

/// Counts entries, and passes on those that are edges.
pub struct Entries<'a, S> {
    pub counts: Counts,
    rules: Rules,
    sink: &'a mut S,
}

impl<'a, S: Sink> Entries<'a, S> {
    pub fn new(rules: Rules, sink: &'a mut S) -> Self {
        Self { counts: Counts::default(), rules, sink }
    }

    #[inline(always)]
    pub fn push(&mut self, u: LabelRef<'_>, v: LabelRef<'_>, value: f64, line: u64) -> Result<(), Error> {
        let weight = self.rules.weights.of(value);
        let (count, keep) = match weight {
            _ if u == v && !self.rules.two_sided => (&mut self.counts.loops, false),
            _ if weight > 0.0 => (&mut self.counts.positive, true),
            0.0 => (&mut self.counts.zero, self.rules.keep_zero),
            _ => (&mut self.counts.negative, self.rules.keep_negative),
        };
        *count += 1;
        if keep { self.sink.edge(u, v, weight, line) } else { Ok(()) }
    }
}
