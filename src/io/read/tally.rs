//! What reading found, for checks of the whole input and for the summary.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Message, Setting, message};
use crate::graph::Parallel;
use crate::io::errors::inconsistent;
use crate::io::format::{Counts, Declared, Layout};
use crate::io::options::ReadOptions;
use crate::io::text::{Source, counted};

/// The summary describes at most so many kinds of file.
const MAX_NOTES: usize = 8;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct FileTally {
    name: String,
    /// The header's line and its promise.
    declared: Option<(u64, Declared)>,
    counts: Counts,
}

impl FileTally {
    /// How the file falls short of what its header has `declared`, if it does.
    fn discrepancy(&self, declared: Declared) -> Option<Message> {
        let Counts { records, neighbours, .. } = self.counts;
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
            _ => None,
        }
    }
}

/// What was detected, read and skipped.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    /// The number of vertices that the headers declare, isolated ones included.
    pub declared_vertices: Option<u64>,
    files: Vec<FileTally>,
    detected: Vec<Message>,
    negatives_kept: bool,
}

impl Tally {
    /// Starts the count of a file.
    pub(super) fn open(&mut self, source: &Source, layout: &Layout, options: &ReadOptions) {
        self.files.push(FileTally { name: source.name.clone(), declared: layout.declared, counts: Counts::default() });
        self.declared_vertices = self.declared_vertices.max(layout.vertices);
        self.negatives_kept = options.parallel == Parallel::Sum;
        let wrappers =
            if source.wrappers.is_empty() { String::new() } else { format!(" ({})", source.wrappers.join(", ")) };
        let sides = if layout.two_sided { ", two-sided" } else { "" };
        let description = format!("read as {}{sides}{wrappers}", layout.description);
        for note in [description.into()].iter().chain(&layout.notes) {
            if self.detected.len() < MAX_NOTES && !self.detected.contains(note) {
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

    /// Checks that each file held what its header declares. The tally must cover every share.
    pub fn check(&self) -> Result<(), Error> {
        for file in &self.files {
            if let Some((line, declared)) = file.declared
                && let Some(cause) = file.discrepancy(declared)
            {
                let error = inconsistent(message![cause, "; restore the file or correct the line"]);
                return Err(error.with_line(line).with_file(&file.name));
            }
        }
        Ok(())
    }

    /// Lines for the summary: what was detected, what was skipped, and hints.
    pub fn notes(&self) -> Vec<Message> {
        let mut total = Counts::default();
        for file in &self.files {
            total.add(file.counts);
        }
        let some = |count: u64, noun: &str| (count > 0).then(|| counted(count, noun, &format!("{noun}s")));
        let mut notes = self.detected.clone();

        let negative = if self.negatives_kept { 0 } else { total.negative };
        let skipped = [
            some(total.loops, "self-loop"),
            some(total.zero, "zero weight"),
            some(negative, "negative weight"),
            some(total.forbidden, "-inf weight"),
            some(total.missing, "missing weight"),
        ];
        let skipped: Vec<_> = skipped.into_iter().flatten().collect();
        if !skipped.is_empty() {
            notes.push(format!("skipped {}", skipped.join(", ")).into());
        }
        if total.negative > total.positive {
            notes.push(message![
                "most weights are negative; ",
                Setting::Weights.set_to("abs"),
                " matches by magnitude"
            ]);
        }

        let mut remark = |things: Option<String>, remark: Message| {
            notes.extend(things.map(|things| message![format!("found {things} "), remark]));
        };
        remark(
            some(total.legacy_ids, "id"),
            message!["not in UTF-8, read as Windows-1252; ", Setting::Encoding.remedy(), " names another encoding"],
        );
        remark(
            some(total.padded_ids, "id"),
            "with padding in quotes or a hidden space, which is part of the id".into(),
        );
        remark(some(total.pointed_ids, "id"), "like 12.0, which is another vertex than 12".into());
        remark(
            some(total.edge_comments, "comment line"),
            message!["in the shape of an edge; ", Setting::Comments.set_to(""), " reads such lines"],
        );
        remark(
            some(total.broken_rows, "row"),
            message!["with a line break inside quotes; ", Setting::NoQuotes.remedy(), " takes quotes literally"],
        );
        notes
    }
}
