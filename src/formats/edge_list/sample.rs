//! The first rows of an edge list, and the separator that they show.

use std::collections::BTreeSet;

use super::dialect::Dialect;
use crate::Error;
use crate::formats::columns::Kind;
use crate::formats::lines::{Lines, shown};
use crate::formats::number::is_numeric;
use crate::formats::{Separator, at_line, decode};

/// An edge list is judged by so many rows.
const SAMPLE_ROWS: usize = 1000;
/// Columns beyond these are never chosen unasked.
const SAMPLE_COLUMNS: usize = 256;
/// The separator is judged by so many.
const SEPARATOR_ROWS: usize = 100;

/// A row that is neither empty nor a comment.
pub struct Row<'a> {
    /// The text from this row on.
    pub place: Lines<'a>,
    /// The text after it.
    pub next: Lines<'a>,
    pub cells: Vec<String>,
    /// Whether an empty row follows.
    pub set_apart: bool,
}

impl Row<'_> {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    pub fn text(&self) -> &[u8] {
        { self.place }.next().map_or(b"", |(_, text)| text)
    }
}

pub fn rows<'a>(lines: Lines<'a>, dialect: &Dialect) -> Vec<Row<'a>> {
    first_rows(lines, dialect, SAMPLE_ROWS)
}

fn first_rows<'a>(mut lines: Lines<'a>, dialect: &Dialect, limit: usize) -> Vec<Row<'a>> {
    let (mut rows, mut fields) = (Vec::<Row>::new(), Vec::new());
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
            rows.push(Row { place, next: lines, cells, set_apart: false });
        } else if let Some(last) = rows.last_mut() {
            last.set_apart = true;
        }
    }
    rows
}

/// The rows that stand for the data: the later half, clear of any title and header.
pub fn typical<'r, 'a>(rows: &'r [Row<'a>]) -> &'r [Row<'a>] {
    &rows[rows.len() / 2..]
}

/// Whether at least half the rows pass the test.
fn mostly(rows: &[Row<'_>], test: impl Fn(&Row<'_>) -> bool) -> bool {
    !rows.is_empty() && 2 * rows.iter().filter(|row| test(row)).count() >= rows.len()
}

/// What each column of these rows holds. There are as many as half the rows have.
pub fn kinds(rows: &[Row<'_>]) -> Vec<Kind> {
    let mut widths: Vec<_> = rows.iter().map(|row| row.cells.len()).collect();
    widths.sort_unstable();
    let kind = |column| match column {
        SAMPLE_COLUMNS.. => Kind::Words,
        _ if mostly(rows, |row| is_numeric(row.cell(column))) => Kind::Numbers,
        _ if rows.iter().all(|row| row.cell(column).is_empty()) => Kind::Empty,
        _ if rows.iter().any(|row| is_numeric(row.cell(column))) => Kind::Mixed,
        _ if mostly(rows, |row| row.cell(column).contains(char::is_numeric)) => Kind::Mixed,
        _ => Kind::Words,
    };
    (0..widths.get(widths.len() / 2).copied().unwrap_or(0)).map(kind).collect()
}

/// The different values in a column.
pub fn values<'r>(rows: &'r [Row<'_>], column: usize) -> BTreeSet<&'r str> {
    rows.iter().map(|row| row.cell(column)).collect()
}

/// The separator that parts most rows. The rarer a character is inside ids and numbers, the sooner it is tried.
pub fn separator(lines: Lines<'_>, dialect: &Dialect) -> Result<Separator, Error> {
    let with = |separator| first_rows(lines, &Dialect { separator, ..dialect.clone() }, SEPARATOR_ROWS);
    let spaced_rows = with(Separator::Space);
    let spaced = typical(&spaced_rows);
    for separator in [Separator::Tab, Separator::Semicolon, Separator::Comma, Separator::Bar] {
        let all = with(separator);
        let (rows, mark) = (typical(&all), char::from(separator.byte()));
        if !mostly(rows, |row| row.filled() >= 2) {
            continue;
        }
        let weighted = |row: &Row<'_>| is_numeric(row.cell(2));
        if separator == Separator::Tab {
            return tabs_or_spaces(&all, &spaced_rows);
        }
        // As in "a b 1,5", where the mark is inside the weight or beyond it.
        if spaced.iter().all(|row| weighted(row) && !row.cell(0).contains(mark) && !row.cell(1).contains(mark)) {
            continue;
        }
        // As in "a|1 b|2 5", where it is inside the ids.
        let inside = |row: &Row<'_>| {
            weighted(row) && !row.cells.iter().any(|cell| cell.ends_with(mark) || cell.starts_with(mark))
        };
        if spaced.iter().all(inside) && !rows.iter().any(|row| row.cells.iter().skip(2).any(|cell| is_numeric(cell))) {
            continue;
        }
        // As in "a,b|c,d|5".
        let barred = with(Separator::Bar);
        let use_bars = !mostly(rows, weighted) && mostly(typical(&barred), weighted);
        return Ok(if use_bars { Separator::Bar } else { separator });
    }
    Ok(Separator::Space)
}

/// Tabs may be the only separator, with spaces inside ids, or be mixed with spaces as mere white space.
fn tabs_or_spaces(tabbed: &[Row<'_>], spaced: &[Row<'_>]) -> Result<Separator, Error> {
    let (rows, words) = (typical(tabbed), typical(spaced));
    let width = words.last().map_or(0, |row| row.cells.len());
    let is_even = |row: &Row<'_>| row.cells.len() == width;
    let is_numbers = |row: &Row<'_>| row.cells.iter().all(|cell| is_numeric(cell));
    // Rows that are alike as words, and that tabs alone would split otherwise.
    let mut differing = tabbed.iter().zip(spaced).filter(|(row, words)| {
        is_even(words) && row.place.line == words.place.line && row.cells.iter().take(width).ne(&words.cells)
    });
    if !words.iter().all(is_even) {
        return Ok(Separator::Tab);
    }
    if differing.clone().any(|(row, words)| is_numbers(words) && row.filled() < 3 || row.filled() == width) {
        return Ok(Separator::Space);
    }
    let weighted = width > 2 && words.iter().all(|row| is_numeric(row.cell(2)));
    match differing.next() {
        Some((row, _)) if weighted && rows.iter().all(|row| row.filled() == 2) => Err(at_line(
            row.place.line,
            format!(
                "{} may be two ids, or two ids and a weight; pass --separator tab or --separator space",
                shown(row.text())
            ),
        )),
        Some(_) if weighted && width == 3 => Ok(Separator::Space),
        _ => Ok(Separator::Tab),
    }
}
