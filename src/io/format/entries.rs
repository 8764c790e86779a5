//! The rules that turn a file's entries into edges, whatever its format.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Setting, message};
use crate::graph::{LabelRef, Objective, Parallel};
use crate::io::errors::malformed;
use crate::io::options::{ReadOptions, Weights};

/// What takes the edges: their two ids, their weight and their line.
pub trait Sink {
    fn edge(&mut self, u: LabelRef<'_>, v: LabelRef<'_>, weight: f64, line: u64) -> Result<(), Error>;

    /// Takes a vertex that may have no edge, from an edge's first (0) or second (1) `end`.
    fn vertex(&mut self, _id: LabelRef<'_>, _end: usize) -> Result<(), Error> {
        Ok(())
    }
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
    /// The wrapping sum of the entries' [`imbalance`](super::matrix::imbalance), where they ought to be symmetric.
    pub imbalance: u64,
    /// Whether an entry of a Matrix Market file was seen to repeat another. How many are seen depends on the shares.
    pub has_repeats: bool,
    /// Entries that are not loops, by the sign of their weight.
    pub positive: u64,
    pub zero: u64,
    pub negative: u64,
    pub loops: u64,
    /// Entries that are no edges because their weight is infinite, or because it is missing.
    pub forbidden: u64,
    pub missing: u64,
    /// Ids that were not UTF-8.
    pub legacy_ids: u64,
    /// Ids with white space that is easily overlooked.
    pub padded_ids: u64,
    /// Ids like `12.0` that were kept as spelt, and those that were read as whole numbers.
    pub pointed_ids: u64,
    pub respelt_ids: u64,
    /// Ids that are not numbers, where the first rows had only whole numbers.
    pub unforeseen_names: u64,
    /// Ids that were floats, and too large for those to hold every whole number.
    pub rounded_ids: u64,
    /// Ids that were floats with a fraction.
    pub fractional_ids: u64,
    /// Ids `NA` that were taken for a name.
    pub na_ids: u64,
    /// Weights in per cent, and a bit for each unit that a weight had.
    pub per_cents: u64,
    pub units: u32,
    /// Edges that weigh 1 because their attributes have no weight.
    pub default_weights: u64,
    /// Rows with a field or an attribute that the first rows did not have, and that was ignored.
    pub longer_rows: u64,
    /// Comments that would have been valid edges.
    pub edge_comments: u64,
    /// Rows with a line break inside quotes.
    pub broken_rows: u64,
}

impl Counts {
    pub fn add(&mut self, other: Self) {
        self.records += other.records;
        self.neighbours += other.neighbours;
        self.imbalance = self.imbalance.wrapping_add(other.imbalance);
        self.has_repeats |= other.has_repeats;
        self.positive += other.positive;
        self.zero += other.zero;
        self.negative += other.negative;
        self.loops += other.loops;
        self.forbidden += other.forbidden;
        self.missing += other.missing;
        self.legacy_ids += other.legacy_ids;
        self.padded_ids += other.padded_ids;
        self.pointed_ids += other.pointed_ids;
        self.respelt_ids += other.respelt_ids;
        self.unforeseen_names += other.unforeseen_names;
        self.rounded_ids += other.rounded_ids;
        self.fractional_ids += other.fractional_ids;
        self.na_ids += other.na_ids;
        self.per_cents += other.per_cents;
        self.units |= other.units;
        self.default_weights += other.default_weights;
        self.longer_rows += other.longer_rows;
        self.edge_comments += other.edge_comments;
        self.broken_rows += other.broken_rows;
    }
}

/// Which entries are edges, and what they weigh.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    objective: Objective,
    weights: Weights,
    two_sided: bool,
    keep_negative: bool,
    keep_zero: bool,
    /// Whether entries that are marked as absent are passed on as they are.
    keep_absent: bool,
    skip_missing: bool,
}

impl Rules {
    /// Every entry as it is written.
    pub const VERBATIM: Self = Self {
        objective: Objective::MaxWeight,
        weights: Weights::Value,
        two_sided: true,
        keep_negative: true,
        keep_zero: true,
        keep_absent: true,
        skip_missing: true,
    };

    pub fn new(options: &ReadOptions, two_sided: bool) -> Self {
        Self {
            objective: options.objective,
            weights: options.weights,
            two_sided,
            keep_negative: options.parallel == Parallel::Sum || options.objective.counts_pairs(),
            keep_zero: options.objective.counts_pairs(),
            keep_absent: false,
            skip_missing: options.skip_missing,
        }
    }

    /// Whether `value` marks an edge as absent. NaN stands for a missing value, and is refused unless those are skipped.
    ///
    /// -inf, or inf as a cost, is a mark for a pair that is not allowed, and not a number. So it has no magnitude, and never weighs 1.
    #[inline]
    pub fn is_absent(self, value: f64) -> Result<bool, Error> {
        match self.objective.gain(value) {
            f64::INFINITY if value < 0.0 => {
                Err(malformed("the cost is -inf; correct it, or write inf to forbid the pair"))
            }
            f64::INFINITY => {
                let cause =
                    "the weight is infinite; correct it, or write -inf to forbid the pair, or if it is a cost pass ";
                Err(malformed(message![cause, Setting::Minimize.remedy()]))
            }
            _ if value.is_nan() && !self.skip_missing => {
                let cause = "the weight is missing; fill it in, or leave out such edges with ";
                Err(malformed(message![cause, Setting::SkipMissing.remedy()]))
            }
            _ => Ok(!value.is_finite()),
        }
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

    /// Like [`push`](Self::push), for a `value` that may be infinite, or NaN if it is missing. See [`Rules::is_absent`].
    #[inline(always)]
    pub fn push_any(&mut self, u: LabelRef<'_>, v: LabelRef<'_>, value: f64, line: u64) -> Result<(), Error> {
        if !self.rules.is_absent(value).map_err(|error| error.with_line(line))? || self.rules.keep_absent {
            return self.push(u, v, value, line);
        }
        let count = if value.is_nan() { &mut self.counts.missing } else { &mut self.counts.forbidden };
        *count += 1;
        self.mention(u, v)
    }

    /// Takes a matrix's cell that holds 0. That is its only way to say that there is no edge, so it never becomes a unit
    /// weight, and is an edge only if pairs count.
    #[inline]
    pub fn push_zero_cell(&mut self, u: LabelRef<'_>, v: LabelRef<'_>, line: u64) -> Result<(), Error> {
        if self.zero_cells_are_edges() {
            return self.push(u, v, 0.0, line);
        }
        self.counts.zero += 1;
        self.mention(u, v)
    }

    pub fn zero_cells_are_edges(&self) -> bool {
        self.rules.objective.counts_pairs() && self.rules.weights != Weights::Unit
    }

    /// Takes the ids of an entry that is no edge. If pairs count, they are vertices all the same.
    #[inline]
    pub fn mention(&mut self, u: LabelRef<'_>, v: LabelRef<'_>) -> Result<(), Error> {
        if self.rules.objective.counts_pairs() {
            self.sink.vertex(u, 0)?;
            self.sink.vertex(v, 1)?;
        }
        Ok(())
    }

    /// The better of two values for one edge.
    #[inline]
    pub fn better(&self, a: f64, b: f64) -> f64 {
        if self.rules.objective == Objective::Minimize { a.min(b) } else { a.max(b) }
    }

    /// Takes an entry whose `value` is finite.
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
        if keep { self.sink.edge(u, v, weight, line) } else { self.mention(u, v) }
    }
}
