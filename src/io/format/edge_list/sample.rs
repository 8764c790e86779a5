//! The first rows of an edge list, and what their columns hold.

use std::collections::BTreeSet;

use crate::io::format::columns::{ColumnKind, is_serial, names_weight};
use crate::io::text::{Dialect, Lines, decode, is_numeric, is_quoted, non_finite, whole};

/// An edge list is judged by so many rows.
pub const SAMPLE_ROWS: usize = 1000;
/// Columns beyond these are never chosen unasked.
const SAMPLE_COLUMNS: usize = 256;
/// A data frame gains an index each time that it is saved, and at most so many are looked for.
const MAX_INDEXES: usize = 8;

/// A row that is neither empty nor a comment.
pub struct SampleRow<'a> {
    /// The text from this row on.
    pub place: Lines<'a>,
    /// The text after it.
    pub next: Lines<'a>,
    pub cells: Vec<String>,
    /// Which cells stood in quotes.
    quoted: Vec<bool>,
    /// Whether an empty row follows.
    pub set_apart: bool,
}

impl SampleRow<'_> {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn is_quoted(&self, column: usize) -> bool {
        self.quoted.get(column) == Some(&true)
    }

    /// Whether a cell is a number, or stands for one as `NaN` and `-inf` do.
    pub fn has_value(&self, column: usize) -> bool {
        let cell = self.cell(column);
        is_numeric(cell) || !cell.is_empty() && non_finite(cell.as_bytes()).is_some()
    }

    /// Whether the cells from this column on are 0, 1, 2 and so on, as pandas calls columns that have no names.
    pub fn counts_columns(&self, first: usize) -> bool {
        let mut cells = (0_u64..).zip(self.cells.iter().skip(first));
        self.cells.len() >= first + 2 && cells.all(|(number, cell)| *cell == number.to_string())
    }

    /// How many cells are not empty.
    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    pub fn has_number(&self) -> bool {
        self.cells.iter().any(|cell| is_numeric(cell))
    }

    /// Whether this is a header as R writes it, which has no cell for the column of row numbers in the rows `below`.
    pub fn lacks_cell_for_row_numbers(&self, below: &[SampleRow<'_>]) -> bool {
        self.heads_quoted_row_numbers(below) || self.heads_bare_row_numbers(below)
    }

    /// Without quotes, more must set it apart from a title, and from a header that lacks its last cell.
    fn heads_bare_row_numbers(&self, below: &[SampleRow<'_>]) -> bool {
        let width = self.cells.len();
        // Between spaces, the empty cell that pandas puts above its index is lost.
        let is_indented =
            self.place.rest.starts_with(b" ") && below.iter().all(|row| !row.place.rest.starts_with(b" "));
        let has_names = self.cells.iter().any(|name| names_weight(name))
            || self.cells.iter().all(|name| name.ends_with(char::is_numeric));
        let is_header = if self.has_number() {
            is_indented && self.counts_columns(0)
        } else {
            is_indented || has_names || self.text().contains(&b'\t')
        };
        width > 2
            && is_header
            && !self.text().iter().any(|byte| b",;".contains(byte))
            && below.iter().all(|row| row.cells.len() == width + 1)
            && mostly(below, |row| row.has_value(width))
            && serial_columns(below) > 0
    }

    fn heads_quoted_row_numbers(&self, below: &[SampleRow<'_>]) -> bool {
        let is_numbered = |row: &SampleRow<'_>| {
            row.cells.len() == self.cells.len() + 1
                && row.text().starts_with(b"\"")
                && whole(row.cell(0).as_bytes()).is_some()
        };
        self.text().starts_with(b"\"")
            && self.cells.len() >= 2
            && !self.has_number()
            && mostly(below, is_numbered)
            && values(below, 0).len() == below.len()
    }

    /// Its first line.
    pub fn text(&self) -> &[u8] {
        self.place.clone().next().map_or(b"", |(_, text)| text)
    }
}

pub fn rows<'a>(lines: Lines<'a>, dialect: &Dialect) -> Vec<SampleRow<'a>> {
    first_rows(lines, dialect, SAMPLE_ROWS)
}

pub fn first_rows<'a>(mut lines: Lines<'a>, dialect: &Dialect, limit: usize) -> Vec<SampleRow<'a>> {
    let mut rows: Vec<SampleRow> = Vec::new();
    let mut fields = Vec::new();
    while !lines.rest.is_empty() && rows.len() < limit {
        let place = lines;
        if dialect.is_comment(lines.rest) {
            lines.next();
        } else if dialect.split(&mut lines, &mut fields).is_err() {
            // The reader proper will report the quote; the sample takes it literally.
            rows.extend(first_rows(lines, &Dialect { quotes: false, ..dialect.clone() }, limit - rows.len()));
            break;
        } else if fields.iter().any(|field| !field.is_empty()) {
            let cells = fields.iter().take(u16::MAX.into()).map(|field| decode::text(field).into_owned()).collect();
            let quoted = fields.iter().map(|field| is_quoted(field, place.rest)).collect();
            rows.push(SampleRow { place, next: lines, cells, quoted, set_apart: false });
        } else if let Some(last) = rows.last_mut() {
            last.set_apart = true;
        }
    }
    rows
}

/// The rows that stand for the data: the later half, clear of any title and header.
pub fn typical<'r, 'a>(rows: &'r [SampleRow<'a>]) -> &'r [SampleRow<'a>] {
    &rows[rows.len() / 2..]
}

/// Whether at least half the rows pass the test.
pub fn mostly(rows: &[SampleRow<'_>], test: impl Fn(&SampleRow<'_>) -> bool) -> bool {
    !rows.is_empty() && 2 * rows.iter().filter(|row| test(row)).count() >= rows.len()
}

/// What each column of these rows holds. There are as many as half the rows have.
pub fn kinds(rows: &[SampleRow<'_>]) -> Vec<ColumnKind> {
    let mut widths: Vec<_> = rows.iter().map(|row| row.cells.len()).collect();
    widths.sort_unstable();
    let kind = |column| match column {
        SAMPLE_COLUMNS.. => ColumnKind::Words,
        _ => ColumnKind::of(&cells(rows, column)),
    };
    let median_width = widths.get(widths.len() / 2).copied().unwrap_or(0);
    (0..median_width).map(kind).collect()
}

/// How many leading columns could be the numbers of these rows.
pub fn serial_columns(rows: &[SampleRow<'_>]) -> usize {
    (0..MAX_INDEXES).take_while(|&column| is_serial(&cells(rows, column))).count()
}

fn cells<'r>(rows: &'r [SampleRow<'_>], column: usize) -> Vec<&'r str> {
    rows.iter().map(|row| row.cell(column)).collect()
}

/// Whether either of `row`'s first two cells is among the first two of any row `below`, as the ids of an edge may be.
pub fn recurs(row: &SampleRow<'_>, below: &[SampleRow<'_>]) -> bool {
    let is_below = |id: &String| below.iter().any(|other| other.cell(0) == id || other.cell(1) == id);
    row.cells.iter().take(2).any(|id| !id.is_empty() && is_below(id))
}

/// The different values in a column.
pub fn values<'r>(rows: &'r [SampleRow<'_>], column: usize) -> BTreeSet<&'r str> {
    rows.iter().map(|row| row.cell(column)).collect()
}
