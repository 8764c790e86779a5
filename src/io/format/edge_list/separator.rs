//! Tells from an edge list's first rows what stands between its fields.

use memchr::memchr;

use super::dialect::Dialect;
use super::sample::{Row, first_rows, mostly, typical};
use crate::Error;
use crate::io::format::columns::{names_end, names_weight};
use crate::io::text::lines::{Lines, shown};
use crate::io::text::number::is_numeric;
use crate::io::{Separator, at_line};

/// The separator is judged by so many rows.
const SEPARATOR_ROWS: usize = 100;
const MARKS: [Separator; 4] = [Separator::Tab, Separator::Semicolon, Separator::Comma, Separator::Bar];

/// The separator that parts most rows. The rarer a character is inside ids and numbers, the sooner it is tried.
pub fn separator(lines: Lines<'_>, dialect: &Dialect) -> Result<Separator, Error> {
    let with = |separator| first_rows(lines, &Dialect { separator, ..dialect.clone() }, SEPARATOR_ROWS);
    let spaced_rows = with(Separator::Space);
    let spaced = typical(&spaced_rows);
    for (at, &separator) in MARKS.iter().enumerate() {
        let all = with(separator);
        let (rows, mark) = (typical(&all), char::from(separator.byte()));
        if !mostly(rows, |row| row.filled() >= 2 && (!dialect.quotes || is_outside_quotes(row, separator))) {
            continue;
        }
        if MARKS[at + 1..].iter().any(|&rival| yields_to(&all, separator, &with(rival))) {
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

/// Whether the separator stands in the row outside the quoted fields that any other separator would see.
fn is_outside_quotes(row: &Row<'_>, separator: Separator) -> bool {
    let (mut rest, mut opens) = (&row.place.rest[..row.place.rest.len() - row.next.rest.len()], true);
    while let [byte, after @ ..] = rest {
        if *byte == separator.byte() {
            return true;
        }
        let closed = (*byte == b'"' && opens).then(|| memchr(b'"', after)).flatten();
        opens = closed.is_some() || *byte == b' ' || MARKS.iter().any(|mark| mark.byte() == *byte);
        rest = &after[closed.map_or(0, |end| end + 1)..];
    }
    false
}

/// Whether `separator` is only part of a cell, as in "a,b,3,red;blue": a `rival` split alone has a header or weights.
fn yields_to(own: &[Row<'_>], separator: Separator, rival: &[Row<'_>]) -> bool {
    let is_free = |cell: &String| !cell.as_bytes().contains(&separator.byte());
    let header = |rows: &[Row<'_>], is_clean: &dyn Fn(&String) -> bool| {
        rows[..rows.len() / 2].iter().any(|row| {
            row.cells.iter().filter(|cell| names_end(cell) || names_weight(cell)).count() >= 2
                && row.cells.iter().all(|cell| is_clean(cell) && !is_numeric(cell))
                && mostly(typical(rows), |data| data.cells.len() == row.cells.len())
        })
    };
    if header(own, &|_| true) {
        return false;
    }
    let is_edge = |row: &Row<'_>| is_numeric(row.cell(2)) && row.cells.iter().take(2).all(is_free);
    let has_number = |row: &Row<'_>| row.cells.iter().skip(2).any(|cell| is_numeric(cell));
    // A title such as "From, to" may line up with rows that have one decimal comma.
    let is_weighted = mostly(typical(own), has_number);
    header(rival, &is_free) && (!is_weighted || mostly(typical(rival), |row| row.cells.len() > 2))
        || separator != Separator::Tab && mostly(typical(rival), is_edge) && !is_weighted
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
