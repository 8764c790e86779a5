//! What reading found, for checks of the whole input and for the summary.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Message, Setting, message};
use crate::graph::{Labels, Objective, Parallel, Side};
use crate::io::errors::inconsistent;
use crate::io::format::{Counts, Declared, Layout, check_ids};
use crate::io::options::ReadOptions;
use crate::io::text::{Source, counted};

/// The summary describes at most so many kinds of file, and has as many doubts again.
const MAX_NOTES: usize = 8;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct FileTally {
    name: String,
    /// What it was read as.
    format: String,
    /// The header's line and its promise.
    declared: Option<(u64, Declared)>,
    counts: Counts,
}

impl FileTally {
    /// How the file falls short of what its header has `declared`, if it does.
    fn discrepancy(&self, declared: Declared) -> Option<Message> {
        let Counts { records, neighbours, imbalance, .. } = self.counts;
        let twice = |count: u64| count.saturating_mul(2);
        match declared {
            Declared::EitherWay(count) if count == twice(records) || twice(count) == records => None,
            Declared::Entries(count) | Declared::EitherWay(count) if count != records => {
                Some(format!("the header declares {count} entries, but the file has {records}").into())
            }
            Declared::Rows(count) if count != records => Some(message![
                format!("this line has no weight, and is not a count of the {records} edges below it either"),
                " (to skip it, pass ",
                Setting::Header.set_to("yes"),
                ")",
            ]),
            // The lines are not counted: isolated vertices at the end are empty lines, which editors drop.
            Declared::Adjacency { vertices, edges } if twice(edges) != neighbours => Some(message![
                format!("the header declares {edges} edges on {vertices} vertices, "),
                format!("but the file lists {neighbours} neighbours, not twice as many"),
            ]),
            Declared::Adjacency { .. } if imbalance != 0 => {
                Some("the lists disagree: an edge is listed from only one of its ends, or with two weights".into())
            }
            _ => None,
        }
    }

    /// What suggests that the file is damaged or was meant otherwise, though it can be read.
    fn doubt(&self) -> Option<Message> {
        let Counts { records, imbalance, has_repeats, .. } = self.counts;
        let remark = match self.declared? {
            (_, Declared::EitherWay(count)) if count > records => message![
                format!("the header declares {count} edges, but the file has half as many; "),
                "either it counts each from both ends, or the file is cut short",
            ],
            _ if has_repeats => message![
                "some entries are repeated, and the best counts; to add them up as SciPy does, pass ",
                Setting::Parallel.set_to("sum"),
            ],
            _ if imbalance != 0 => message![
                "rows and columns were read as one set, though the matrix is not symmetric; if they are two, pass ",
                Setting::Bipartite.remedy(),
            ],
            _ => return None,
        };
        Some(remark.into_doubt())
    }
}

/// The vertices of one side that a header declares, and that no entry names.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Unnamed {
    pub count: u64,
    /// The number of the first.
    pub first: u64,
}

/// What was detected, read and skipped.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    /// The number of vertices that the headers declare, isolated ones included.
    pub declared_vertices: Option<u64>,
    /// How many of those are on the first side, if there are two and the headers say.
    declared_rows: Option<u64>,
    is_numbered_from_zero: bool,
    /// What the edges were chosen for.
    pub objective: Objective,
    /// Whether they cost distances, and so can only be minimised.
    pub has_distances: bool,
    files: Vec<FileTally>,
    detected: Vec<Message>,
    negatives_kept: bool,
    /// Whether the input is a table whose columns have names.
    pub(super) has_header: bool,
    /// Whether the first file's ids are whole numbers, however they are spelt.
    pub has_whole_ids: bool,
}

impl Tally {
    /// Starts the count of a file.
    pub(super) fn open(&mut self, source: &Source, layout: &Layout, options: &ReadOptions) {
        self.files.push(FileTally {
            name: source.name.clone(),
            format: layout.description.clone(),
            declared: layout.declared,
            counts: Counts::default(),
        });
        self.declared_vertices = self.declared_vertices.max(layout.vertices);
        self.declared_rows = self.declared_rows.max(layout.rows);
        self.is_numbered_from_zero |= layout.is_numbered_from_zero;
        self.has_distances = layout.has_distances;
        self.objective = if layout.has_distances { Objective::Minimize } else { options.objective };
        self.negatives_kept = options.parallel == Parallel::Sum || options.objective.counts_pairs();
        let wrappers =
            if source.wrappers.is_empty() { String::new() } else { format!(" ({})", source.wrappers.join(", ")) };
        let sides = if layout.two_sided { ", two-sided" } else { "" };
        let description = format!("read as {}{sides}{wrappers}", layout.description);
        for note in [description.into()].iter().chain(&layout.notes) {
            let limit = if note.is_doubt() { 2 * MAX_NOTES } else { MAX_NOTES };
            if self.detected.len() < limit && !self.detected.contains(note) {
                self.detected.push(note.clone());
            }
        }
    }

    /// Adds to the count of the file opened last.
    pub(super) fn count(&mut self, counts: Counts) {
        if let Some(file) = self.files.last_mut() {
            file.counts.add(counts);
        }
    }

    /// What each file was read as.
    pub fn formats(&self) -> Vec<String> {
        self.files.iter().map(|file| file.format.clone()).collect()
    }

    /// For a process that has read what another counts.
    pub(super) fn forget_counts(&mut self) {
        self.files.iter_mut().for_each(|file| file.counts = Counts::default());
    }

    /// Adds the tally of another share of the same input.
    pub fn merge(&mut self, other: Self) {
        if self.files.is_empty() {
            *self = other;
            return;
        }
        for (own, other) in self.files.iter_mut().zip(other.files) {
            own.counts.add(other.counts);
        }
    }

    /// Checks that each file held what its header declares, and that the ids agree. The tally must cover every share.
    pub fn check(&self) -> Result<(), Error> {
        let mut total = Counts::default();
        for file in &self.files {
            total.add(file.counts);
            check_ids(&total).map_err(|error| error.with_file(&file.name))?;
            if let Some((line, declared)) = file.declared
                && let Some(cause) = file.discrepancy(declared)
            {
                let error = inconsistent(message![cause, "; restore the file or correct the line"]);
                return Err(error.with_line(line).with_file(&file.name));
            }
        }
        Ok(())
    }

    /// The declared vertices of each side that are not among `ids`.
    pub fn unnamed(&self, ids: &Labels) -> [Unnamed; 2] {
        let beside = |side: &Side, declared: u64| {
            let start = u64::from(!self.is_numbered_from_zero && side.numbers.first() != Some(&0));
            let unbroken = side.numbers.iter().zip(start..).take_while(|(number, place)| *number == place).count();
            Unnamed { count: declared.saturating_sub(side.len() as u64), first: start + unbroken as u64 }
        };
        let all = self.declared_vertices.unwrap_or(0);
        match (&ids.columns, self.declared_rows) {
            (None, _) => [beside(&ids.rows, all), Unnamed::default()],
            (Some(columns), Some(rows)) => [beside(&ids.rows, rows), beside(columns, all.saturating_sub(rows))],
            (Some(_), None) => Default::default(),
        }
    }

    pub(super) fn total(&self) -> Counts {
        let mut total = Counts::default();
        for file in &self.files {
            total.add(file.counts);
        }
        total
    }

    /// Lines for the summary: what was detected, what was skipped, and hints.
    pub fn notes(&self) -> Vec<Message> {
        let total = self.total();
        let mut notes = self.detected.clone();
        notes.extend(self.files.iter().filter_map(FileTally::doubt).take(MAX_NOTES));

        let is_minimised = self.objective == Objective::Minimize;
        let negative = if self.negatives_kept { 0 } else { total.negative };
        let skipped = [
            some(total.loops, "self-loop"),
            some(if self.objective.counts_pairs() { 0 } else { total.zero }, "zero weight"),
            some(negative, "negative weight"),
            some(total.forbidden, if is_minimised { "infinite cost" } else { "-inf weight" }),
            some(total.missing, "missing weight"),
        ];
        let skipped: Vec<_> = skipped.into_iter().flatten().collect();
        if !skipped.is_empty() {
            notes.push(format!("skipped {}", skipped.join(", ")).into());
        }
        if total.negative > total.positive && !is_minimised {
            let by_magnitude = message![Setting::Weights.set_to("abs"), " matches by magnitude, and "];
            let by_cost = message![Setting::Minimize.remedy(), " finds the least total"];
            notes.push(message!["most weights are negative; ", by_magnitude, by_cost].into_doubt());
        }
        notes.extend(remarks(&total));
        notes
    }
}

fn some(count: u64, noun: &str) -> Option<String> {
    (count > 0).then(|| counted(count, noun, &format!("{noun}s")))
}

/// A line for each kind of odd id, weight and row that was met.
fn remarks(total: &Counts) -> Vec<Message> {
    let found = |count, noun, remark: Message| Some(message![format!("found {} ", some(count, noun)?), remark]);
    let as_text = || Setting::Ids.set_to("text");
    let plain = [
        found(
            total.legacy_ids,
            "id",
            message!["not in UTF-8, read as Windows-1252; ", Setting::Encoding.remedy(), " names another encoding"],
        ),
        found(
            total.respelt_ids,
            "id",
            message!["like 12.0 or 1.2e+01, read as 12; ", as_text(), " keeps them as spelt"],
        ),
        found(total.per_cents, "weight", "in per cent, read as hundredths".into()),
        found(total.longer_rows, "row", "with more fields than the first rows; those fields were ignored".into()),
    ];
    let default_weights = if total.default_weights < total.records { total.default_weights } else { 0 };
    let doubts = [
        found(total.padded_ids, "id", "with padding in quotes or a hidden space, which is part of the id".into()),
        found(
            total.pointed_ids,
            "id",
            message!["like 12.0, which is another vertex than 12 unless you pass ", Setting::Ids.set_to("numbers")],
        ),
        found(
            total.rounded_ids,
            "id",
            "saved as a float too large to be exact; save the ids as integers or as text".into(),
        ),
        found(
            total.fractional_ids,
            "id",
            message!["with a fraction; if those are weights, pick the columns with ", Setting::Columns.remedy()],
        ),
        found(
            total.na_ids,
            "id",
            message!["NA, read as a name; remove those rows if it is a missing value, or else pass ", as_text()],
        ),
        found(default_weights, "edge", "without a weight among others with one; each weighs 1, as in NetworkX".into()),
        found(
            total.edge_comments,
            "comment line",
            message![
                "in the shape of an edge; ",
                Setting::Comments.set_to(""),
                " reads such lines, if there are no true comments"
            ],
        ),
        found(
            total.broken_rows,
            "row",
            message!["with a line break inside quotes; ", Setting::NoQuotes.remedy(), " takes quotes literally"],
        ),
        has_mixed_units(total).then(|| "the weights are in different units, and were not converted".into()),
    ];
    plain.into_iter().flatten().chain(doubts.into_iter().flatten().map(Message::into_doubt)).collect()
}

/// Whether there are several currencies, or per cents among other numbers.
fn has_mixed_units(total: &Counts) -> bool {
    total.units.count_ones() > 1 || (1..total.positive + total.negative).contains(&total.per_cents)
}
