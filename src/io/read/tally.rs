//! What reading found, for checks of the whole input and for the summary.

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::graph::Parallel;
use crate::io::format::entries::Counts;
use crate::io::format::layout::Layout;
use crate::io::{ReadOptions, Source};

/// The summary describes at most so many kinds of file.
const MAX_NOTES: usize = 8;

/// What a file's header promises.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(in crate::io) enum Declared {
    Entries(u64),
    /// DIMACS files count each edge once or from both ends, and list it either way too.
    EitherWay(u64),
    /// A first line `n m` above an edge list.
    Rows(u64),
    Adjacency {
        vertices: u64,
        edges: u64,
    },
}

impl Declared {
    pub fn entries(self) -> u64 {
        match self {
            Self::Entries(count) | Self::EitherWay(count) | Self::Rows(count) => count,
            Self::Adjacency { edges, .. } => edges.saturating_mul(2),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct FileTally {
    name: String,
    /// The header's line and its promise.
    declared: Option<(u64, Declared)>,
    counts: Counts,
}

/// What was detected, read and skipped.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    /// The number of vertices that the headers declare, isolated ones included.
    pub declared_vertices: Option<u64>,
    files: Vec<FileTally>,
    detected: Vec<String>,
    negatives_kept: bool,
}

impl Tally {
    /// Starts the count of a file.
    pub(in crate::io) fn open(&mut self, source: &Source, layout: &Layout, options: &ReadOptions) {
        self.files.push(FileTally { name: source.name.clone(), declared: layout.declared, counts: Counts::default() });
        self.declared_vertices = self.declared_vertices.max(layout.vertices);
        self.negatives_kept = options.parallel == Parallel::Sum;
        let wrappers =
            if source.wrappers.is_empty() { String::new() } else { format!(" ({})", source.wrappers.join(", ")) };
        let sides = if layout.two_sided { ", two-sided" } else { "" };
        let description = format!("read as {}{sides}{wrappers}", layout.description);
        for note in [description].iter().chain(&layout.notes) {
            if self.detected.len() < MAX_NOTES && !self.detected.contains(note) {
                self.detected.push(note.clone());
            }
        }
    }

    /// Adds to the count of the file opened last.
    pub(in crate::io) fn count(&mut self, counts: Counts) {
        if let Some(file) = self.files.last_mut() {
            file.counts.add(counts);
        }
    }

    /// Adds the tally of another share of the same input.
    pub fn merge(&mut self, other: Self) {
        if self.files.is_empty() {
            *self = other;
        } else {
            self.files.iter_mut().zip(other.files).for_each(|(own, other)| own.counts.add(other.counts));
        }
    }

    /// Checks that each file held what its header declares. The tally must cover every share.
    pub fn check(&self) -> Result<(), Error> {
        for FileTally { name, declared, counts: Counts { records, neighbours, .. } } in &self.files {
            let Some((line, declared)) = *declared else { continue };
            let (records, twice) = (*records, |count: u64| count.saturating_mul(2));
            let cause = match declared {
                Declared::EitherWay(count) if count == twice(records) || twice(count) == records => continue,
                Declared::Entries(count) | Declared::EitherWay(count) if count != records => {
                    format!("the header declares {count} entries, but the file has {records}")
                }
                Declared::Rows(count) if count != records => format!(
                    "this line has no weight, and is not a count of the {records} edges below it either (to skip it, pass --header yes)"
                ),
                // Isolated vertices at the end are empty lines, which editors drop.
                Declared::Adjacency { vertices, edges } if twice(edges) != *neighbours => format!(
                    "the header declares {edges} edges on {vertices} vertices, but the file lists {neighbours} neighbours, not twice as many"
                ),
                _ => continue,
            };
            return Err(Error::in_file(name, Some(line), format!("{cause}; restore the file or correct the line")));
        }
        Ok(())
    }

    fn total(&self) -> Counts {
        let mut total = Counts::default();
        self.files.iter().for_each(|file| total.add(file.counts));
        total
    }

    /// Lines for the summary: what was detected, what was skipped, and hints.
    pub fn notes(&self) -> Vec<String> {
        let total = self.total();
        let negative = if self.negatives_kept { 0 } else { total.negative };
        let skipped = [(total.loops, "self-loop"), (total.zero, "zero weight"), (negative, "negative weight")];
        let skipped: Vec<_> =
            skipped.iter().filter(|(count, _)| *count > 0).map(|&(count, noun)| counted(count, noun)).collect();
        let mut notes = self.detected.clone();
        if !skipped.is_empty() {
            notes.push(format!("skipped {}", skipped.join(", ")));
        }
        if total.negative > total.positive {
            notes.push("most weights are negative; --weights abs matches by magnitude".into());
        }
        let remarks = [
            (total.legacy_ids, "id", "not in UTF-8, read as Windows-1252; --encoding names another encoding"),
            (total.padded_ids, "id", "with padding in quotes or a hidden space, which is part of the id"),
            (total.pointed_ids, "id", "like 12.0, which is another vertex than 12"),
            (total.edge_comments, "comment line", "in the shape of an edge; --comments '' reads such lines"),
            (total.broken_rows, "row", "with a line break inside quotes; --no-quotes takes quotes literally"),
        ];
        let remarks = remarks.iter().filter(|(count, ..)| *count > 0);
        notes.extend(remarks.map(|&(count, noun, remark)| format!("found {} {remark}", counted(count, noun))));
        notes
    }
}

/// As in "1 row" and "1,234 rows".
fn counted(count: u64, noun: &str) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!("{} {noun}{}", groups.join(","), if count == 1 { "" } else { "s" })
}
