//! Tells the rows above an edge list's data from the data: titles, a header, a line of counts.
//!
//! A row in doubt is left as data. If it is not, reading it fails at its line, which is better than losing an edge.

use super::sample::{Row, kinds, typical, values};
use crate::io::ReadOptions;
use crate::io::format::columns::{Kind, names_end, names_weight};
use crate::io::text::number::{is_numeric, whole};

/// Titles and a header take at most so many rows.
const MAX_ROWS: usize = 20;
/// What programs write for a number that they lack.
const MISSING: [&str; 12] =
    ["", "nan", "na", "n/a", "null", "none", "nil", "inf", "infinity", "true", "false", "missing"];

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

    pub fn find(rows: &[Row<'_>], spaced: bool, options: &ReadOptions) -> Self {
        let top = &rows[..rows.len().min(MAX_ROWS)];
        if options.header == Some(false) {
            return Self::default();
        }
        if let Some(columns) = &options.columns
            && let Some(name) = columns.ends.iter().chain(&columns.weight).find(|name| whole(name.as_bytes()).is_none())
        {
            let has_name = |row: &Row<'_>| row.cells.iter().any(|cell| cell.to_lowercase() == name.to_lowercase());
            if let Some(index) = top.iter().position(has_name) {
                return Self::with_header(index);
            }
        }
        if rows.split_first().is_some_and(|(first, below)| is_usual_header(first, below)) {
            return Self::with_header(0);
        }
        let found = Self::detect(rows, spaced);
        match top.iter().position(|row| row.filled() >= 2) {
            Some(index) if options.header == Some(true) && !found.has_header => Self::with_header(index),
            _ => found,
        }
    }

    fn detect(rows: &[Row<'_>], spaced: bool) -> Self {
        let kinds = kinds(typical(rows));
        let numeric: Vec<_> = (0..kinds.len()).filter(|&column| kinds[column] == Kind::Numbers).collect();
        let width = kinds.iter().rposition(|&kind| kind != Kind::Empty).map_or(0, |last| last + 1);
        let numeric_ids = numeric.starts_with(&[0, 1]);
        let recurs = |index: usize| {
            let (first, second) = (values(&rows[index + 1..], 0), values(&rows[index + 1..], 1));
            rows[index]
                .cells
                .iter()
                .take(2)
                .any(|id| !id.is_empty() && (first.contains(&**id) || second.contains(&**id)))
        };
        let is_title = |index: usize| {
            let row = &rows[index];
            let is_prose = !is_numeric(row.cell(0)) && (numeric_ids || row.set_apart && row.cells.len() != width);
            row.filled() < 2 && width >= 2
                || spaced && is_prose && (row.set_apart || row.cells.len() != width) && !recurs(index)
        };
        let lacks_numbers = |index: usize| !numeric.iter().any(|&column| is_numeric(rows[index].cell(column)));
        let lead = (0..rows.len().min(MAX_ROWS)).take_while(|&index| is_title(index) || lacks_numbers(index)).count();
        let titles = (0..lead).take_while(|&index| is_title(index)).count();

        let is_named = |row: &Row<'_>| {
            // Without numbers below to set it off, "u v" or "w" is as likely to be an edge.
            let names = || row.cells.iter().filter(|cell| cell.len() > 1 || !numeric.is_empty());
            let has_weight = row.filled() > 2 && names().any(|cell| names_weight(cell));
            (has_weight || names().filter(|cell| names_end(cell)).count() >= 2)
                && !row.cells.iter().any(|cell| is_numeric(cell))
        };
        if numeric.is_empty() {
            let stands_out =
                |index: usize| is_named(&rows[index]) && !rows[index + 1..].iter().any(is_named) && !recurs(index);
            let header = (0..lead.min(titles + 2))
                .find(|&index| stands_out(index) && (index <= titles || rows[index - 1].set_apart));
            return header.map_or(Self { rows: titles, ..Self::default() }, Self::with_header);
        }
        let is_heading = |index: usize| {
            let row = &rows[index];
            let is_name = |&column: &usize| could_be_name(row.cell(column)) || column == 0 && row.cell(0).is_empty();
            numeric.iter().all(is_name) && (!spaced || row.cells.len() == width)
        };
        // A row with "weight" where the others have a number is no edge, even if its other cells are ids too.
        let is_no_edge = |index: usize| numeric_ids || numeric.iter().any(|&c| names_weight(rows[index].cell(c)));
        let named = (0..lead)
            .find(|&index| is_named(&rows[index]) && is_heading(index) && (is_no_edge(index) || !recurs(index)));
        let named = named.or_else(|| (0..lead).find(|&index| is_named(&rows[index]) && !recurs(index)));
        let unnamed = || Some(titles).filter(|&index| index < lead && is_heading(index) && !recurs(index));
        // Only titles, or a row that groups the columns, may stand above a header.
        let above = |index: &usize| (titles..*index).all(|above| !recurs(above));
        if let Some(header) = named.filter(above).or_else(unnamed) {
            return Self::with_header(header);
        }
        let counts = rows.get(titles).filter(|row| row.filled() == 2 && width > 2 && (spaced || row.cells.len() == 2));
        let counts = counts.and_then(|row| whole(row.cell(0).as_bytes()).zip(whole(row.cell(1).as_bytes())));
        Self { rows: titles + usize::from(counts.is_some()), has_header: false, counts }
    }
}

/// Whether this first row is a header that programs commonly write, whatever ids follow.
fn is_usual_header(row: &Row<'_>, below: &[Row<'_>]) -> bool {
    const ENDS: [[&str; 2]; 3] = [["source", "target"], ["from", "to"], ["src", "dst"]];
    let names_ends = ENDS.iter().any(|ends| (0..2).all(|column| row.cell(column).eq_ignore_ascii_case(ends[column])));
    // pandas numbers columns that have no names, and leaves the cell above its index empty.
    let counts_columns = (0..).zip(&row.cells[1..]).all(|(number, cell)| whole(cell.as_bytes()) == Some(number));
    let is_as_wide = below.first().is_some_and(|next| next.cells.len() == row.cells.len());
    is_as_wide && names_ends && !row.cells.iter().any(|cell| is_numeric(cell))
        || is_as_wide && row.cell(0).is_empty() && row.cells.len() > 2 && counts_columns
        || row.lacks_cell_for_row_numbers(below)
}

/// Whether a cell above numbers is a name like `closeness` or `V3`, and not a spoilt number like `n/a` or `about 5`.
fn could_be_name(cell: &str) -> bool {
    let stem = cell.trim_end_matches(char::is_numeric);
    let is_word = cell.starts_with(|first: char| first.is_alphabetic() || first == '_') && !stem.ends_with(' ');
    (is_word && !stem.contains(char::is_numeric) || names_weight(cell) || names_end(cell))
        && !MISSING.contains(&&*cell.to_lowercase())
}
