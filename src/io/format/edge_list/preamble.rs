//! Tells the rows above an edge list's data from the data: titles, a header, a line of counts.
//!
//! A row in doubt is left as data. If it is not, reading it fails at its line, which is better than losing an edge.

use super::sample::{SampleRow, kinds, recurs, typical};
use crate::io::format::columns::{ColumnKind, names_end, names_old_index, names_weight};
use crate::io::options::ReadOptions;
use crate::io::text::{is_numeric, non_finite, whole};

/// Titles and a header take at most so many rows.
const MAX_ROWS: usize = 20;

#[derive(Debug, Default)]
pub struct Preamble {
    /// How many rows are not data.
    pub rows: usize,
    /// Whether the last of them is a header.
    pub has_header: bool,
    /// The numbers of vertices and edges, if the last of them gives those.
    pub counts: Option<(u64, u64)>,
}

impl Preamble {
    fn with_header(index: usize) -> Self {
        Self { rows: index + 1, has_header: true, counts: None }
    }

    pub fn find(rows: &[SampleRow<'_>], spaced: bool, options: &ReadOptions) -> Self {
        let top = &rows[..rows.len().min(MAX_ROWS)];
        if options.header == Some(false) {
            return Self::default();
        }
        if let Some(columns) = &options.columns
            && let Some(name) = columns.all().find(|name| whole(name.as_bytes()).is_none())
        {
            let has_name =
                |row: &SampleRow<'_>| row.cells.iter().any(|cell| cell.to_lowercase() == name.to_lowercase());
            if let Some(index) = top.iter().position(has_name) {
                return Self::with_header(index);
            }
        }
        if rows.split_first().is_some_and(|(first, below)| is_usual_header(first, below)) {
            return Self::with_header(0);
        }
        let found = TopRows::new(rows, spaced).preamble();
        match top.iter().position(|row| row.filled() >= 2) {
            Some(index) if options.header == Some(true) && !found.has_header => Self::with_header(index),
            _ => found,
        }
    }
}

/// The first rows of a file, held against what the typical rows further down look like. Methods take a row's index.
struct TopRows<'a> {
    rows: &'a [SampleRow<'a>],
    spaced: bool,
    /// The columns in which typical rows have numbers.
    numeric: Vec<usize>,
    /// How many cells they have.
    width: usize,
}

impl<'a> TopRows<'a> {
    fn new(rows: &'a [SampleRow<'a>], spaced: bool) -> Self {
        let kinds = kinds(typical(rows));
        let numeric = (0..kinds.len()).filter(|&column| kinds[column] == ColumnKind::Numbers).collect();
        let width = kinds.iter().rposition(|&kind| kind != ColumnKind::Empty).map_or(0, |last| last + 1);
        Self { rows, spaced, numeric, width }
    }

    fn preamble(&self) -> Preamble {
        // The first row with numbers where the data has them ends the candidates for titles and a header.
        let may_be_preamble = |&index: &usize| self.is_title(index) || self.lacks_numbers(index);
        let candidates = (0..self.rows.len().min(MAX_ROWS)).take_while(may_be_preamble).count();
        let titles = (0..candidates).take_while(|&index| self.is_title(index)).count();
        let (header, counts) = if self.numeric.is_empty() {
            (self.header_above_words(titles, candidates), None)
        } else {
            (self.header_above_numbers(titles, candidates), self.counts(titles))
        };
        match header {
            Some(index) => Preamble::with_header(index),
            None => Preamble { rows: titles + usize::from(counts.is_some()), has_header: false, counts },
        }
    }

    /// With no numbers to set it off, a header must be the only row with telling names, and be at the very top.
    fn header_above_words(&self, titles: usize, candidates: usize) -> Option<usize> {
        (0..candidates.min(titles + 2)).find(|&index| {
            self.has_telling_names(index)
                && !(index + 1..self.rows.len()).any(|later| self.has_telling_names(later))
                && !self.recurs(index)
                && (index <= titles || self.rows[index - 1].set_apart)
        })
    }

    /// The best header has telling names above all the numbers, the next best has only one of those two marks.
    fn header_above_numbers(&self, titles: usize, candidates: usize) -> Option<usize> {
        // A row with "weight" where the others have a number is no edge, even if its other cells are ids too.
        let is_no_edge = |index: usize| {
            self.has_numeric_ids()
                || self.numeric.iter().any(|&column| names_weight(self.rows[index].cell(column)))
                || !self.recurs(index)
        };
        let named = || (0..candidates).filter(|&index| self.has_telling_names(index));
        let best = named().find(|&index| self.heads_numbers(index) && is_no_edge(index));
        if let Some(index) = best.or_else(|| named().find(|&index| !self.recurs(index)))
            // Only titles, or a row that groups the columns, may stand above a header.
            && !(titles..index).any(|above| self.recurs(above))
        {
            return Some(index);
        }
        (titles < candidates && self.heads_numbers(titles) && !self.recurs(titles)).then_some(titles)
    }

    /// The numbers of vertices and edges, if this row has two where the data has more.
    fn counts(&self, index: usize) -> Option<(u64, u64)> {
        let row = self.rows.get(index)?;
        let has_two = row.filled() == 2 && (self.spaced || row.cells.len() == 2);
        whole(row.cell(0).as_bytes()).zip(whole(row.cell(1).as_bytes())).filter(|_| has_two && self.width > 2)
    }

    /// A title is one cell, or in a file of spaced fields, a few words that are unlike the data.
    fn is_title(&self, index: usize) -> bool {
        let row = &self.rows[index];
        let other_width = row.cells.len() != self.width;
        let stands_out =
            if self.has_numeric_ids() { row.set_apart || other_width } else { row.set_apart && other_width };
        let is_prose = self.spaced && !is_numeric(row.cell(0)) && stands_out;
        row.filled() < 2 && self.width >= 2 || is_prose && !self.recurs(index)
    }

    /// Whether it has no number, and names a weight or two ends.
    fn has_telling_names(&self, index: usize) -> bool {
        let row = &self.rows[index];
        // Without numbers below to set it off, "u v" or "w" is as likely to be an edge.
        let names = || row.cells.iter().filter(|cell| cell.len() > 1 || !self.numeric.is_empty());
        let has_weight = row.filled() > 2 && names().any(|cell| names_weight(cell));
        let has_value = row.has_number() || row.has_value(2);
        (has_weight || names().filter(|cell| names_end(cell)).count() >= 2) && !has_value
    }

    /// Whether it has something like a name above every column of numbers.
    fn heads_numbers(&self, index: usize) -> bool {
        let row = &self.rows[index];
        let is_name = |&column: &usize| could_be_name(row.cell(column)) || column == 0 && row.cell(0).is_empty();
        self.numeric.iter().all(is_name) && (!self.spaced || row.cells.len() == self.width)
    }

    fn lacks_numbers(&self, index: usize) -> bool {
        !self.numeric.iter().any(|&column| is_numeric(self.rows[index].cell(column)))
    }

    fn has_numeric_ids(&self) -> bool {
        self.numeric.starts_with(&[0, 1])
    }

    fn recurs(&self, index: usize) -> bool {
        recurs(&self.rows[index], &self.rows[index + 1..])
    }
}

/// Whether this first row is a header that programs commonly write, whatever ids follow.
fn is_usual_header(row: &SampleRow<'_>, below: &[SampleRow<'_>]) -> bool {
    const ENDS: [[&str; 2]; 3] = [["source", "target"], ["from", "to"], ["src", "dst"]];
    let names_ends = ENDS.iter().any(|ends| (0..2).all(|column| row.cell(column).eq_ignore_ascii_case(ends[column])));
    let is_as_wide = below.first().is_some_and(|next| next.cells.len() == row.cells.len());
    is_as_wide && (names_ends && !row.has_number() || heads_index(row, &below[0]) || is_numbered(row, below))
        || row.lacks_cell_for_row_numbers(below)
}

/// Whether `row` starts as a data frame's header does above its index, to judge by the `next` row.
fn heads_index(row: &SampleRow<'_>, next: &SampleRow<'_>) -> bool {
    let is_above_index = |column| !is_numeric(row.cell(column)) && whole(next.cell(column).as_bytes()).is_some();
    // The cell above the index is left empty, and is given a name when the file is read back.
    let has_names = row.filled() + 1 == row.cells.len() && !row.has_number() && is_above_index(0);
    let is_unnamed = row.cell(0).is_empty() && row.cells.len() > 2 && (has_names || row.counts_columns(1));
    let is_renamed = row.cells.iter().take(2).any(|cell| names_old_index(cell));
    // As in `index,0,1,2`.
    let is_before_numbers = |column: usize| row.cells.len() > column + 3 && row.counts_columns(column + 1);
    is_unnamed || is_renamed || (0..2).any(|column| is_above_index(column) && is_before_numbers(column))
}

/// Whether `row` is `0,1,2` and surely a header: it is above a column without any numbers, or it alone is quoted.
fn is_numbered(row: &SampleRow<'_>, below: &[SampleRow<'_>]) -> bool {
    let has_no_numbers = |column| !below.iter().any(|other| is_numeric(other.cell(column)));
    row.counts_columns(0) && ((0..2).any(has_no_numbers) || row.is_quoted(0) && !below[0].is_quoted(0))
}

/// Whether a cell above numbers is a name like `closeness` or `V3`, and not a spoilt number like `n/a` or `about 5`.
fn could_be_name(cell: &str) -> bool {
    let stem = cell.trim_end_matches(char::is_numeric);
    let is_word = cell.starts_with(|first: char| first.is_alphabetic() || first == '_') && !stem.ends_with(' ');
    (is_word && !stem.contains(char::is_numeric) || names_weight(cell) || names_end(cell))
        && non_finite(cell.as_bytes()).is_none()
        && !["true", "false"].contains(&&*cell.to_lowercase())
}
