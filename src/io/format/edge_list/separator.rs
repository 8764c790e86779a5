//! Tells from an edge list's first rows what stands between its fields.

use memchr::memchr;

use super::sample::{SampleRow, first_rows, mostly, typical};
use crate::error::{Error, Setting, message};
use crate::io::errors::ambiguous;
use crate::io::format::columns::{names_end, names_weight};
use crate::io::options::Separator;
use crate::io::text::{Dialect, Lines, is_numeric, shown};

/// The separator is judged by so many rows.
const SEPARATOR_ROWS: usize = 100;
/// The separators that are one character.
pub const MARKS: [Separator; 4] = [Separator::Tab, Separator::Semicolon, Separator::Comma, Separator::Bar];

/// The separator that parts most rows. The rarer a character is inside ids and numbers, the sooner it is tried.
pub fn separator(lines: Lines<'_>, dialect: &Dialect) -> Result<Separator, Error> {
    let split_by = |separator| first_rows(lines, &Dialect { separator, ..dialect.clone() }, SEPARATOR_ROWS);
    let spaced = split_by(Separator::Space);
    for (at, &separator) in MARKS.iter().enumerate() {
        let all = split_by(separator);
        let rows = typical(&all);
        let parts_rows =
            mostly(rows, |row| row.filled() >= 2 && (!dialect.quotes || is_outside_quotes(row, separator)));
        if !parts_rows || MARKS[at + 1..].iter().any(|&rival| yields_to(&all, separator, &split_by(rival))) {
            continue;
        }
        if separator == Separator::Tab {
            return tabs_or_spaces(&all, &spaced);
        }
        if yields_to_spaces(rows, separator, typical(&spaced)) {
            continue;
        }
        // As in "a,b|c,d|5".
        let use_bars = !mostly(rows, has_weight) && mostly(typical(&split_by(Separator::Bar)), has_weight);
        return Ok(if use_bars { Separator::Bar } else { separator });
    }
    Ok(Separator::Space)
}

fn has_weight(row: &SampleRow<'_>) -> bool {
    row.has_value(2)
}

fn has_number_after_ids(row: &SampleRow<'_>) -> bool {
    (2..row.cells.len()).any(|column| row.has_value(column))
}

/// Whether the separator stands in the row outside the quoted fields that any other separator would see.
fn is_outside_quotes(row: &SampleRow<'_>, separator: Separator) -> bool {
    let mut rest = &row.place.rest[..row.place.rest.len() - row.next.rest.len()];
    let mut starts_field = true;
    while let [byte, after @ ..] = rest {
        if *byte == separator.byte() {
            return true;
        }
        let closing_quote = if *byte == b'"' && starts_field { memchr(b'"', after) } else { None };
        starts_field = closing_quote.is_some() || *byte == b' ' || MARKS.iter().any(|mark| mark.byte() == *byte);
        rest = &after[closing_quote.map_or(0, |end| end + 1)..];
    }
    false
}

/// Whether `separator` is only part of a cell, as in "a,b,3,red;blue": a `rival` split alone has a header or weights.
fn yields_to(own: &[SampleRow<'_>], separator: Separator, rival: &[SampleRow<'_>]) -> bool {
    if has_header(own, |_| true) {
        return false;
    }
    let lacks_separator = |cell: &String| !cell.as_bytes().contains(&separator.byte());
    let is_edge = |row: &SampleRow<'_>| has_weight(row) && row.cells.iter().take(2).all(lacks_separator);
    let is_weighted = mostly(typical(own), has_number_after_ids);
    // A title such as "From, to" may line up with rows that have one decimal comma.
    let rival_has_header =
        has_header(rival, lacks_separator) && (!is_weighted || mostly(typical(rival), |row| row.cells.len() > 2));
    rival_has_header || separator != Separator::Tab && mostly(typical(rival), is_edge) && !is_weighted
}

/// Whether an early row has telling names, only cells that pass `is_clean`, and the width of the data.
fn has_header(rows: &[SampleRow<'_>], is_clean: impl Fn(&String) -> bool) -> bool {
    rows[..rows.len() / 2].iter().any(|row| {
        row.cells.iter().filter(|cell| names_end(cell) || names_weight(cell)).count() >= 2
            && row.cells.iter().all(|cell| is_clean(cell) && !is_numeric(cell))
            && mostly(typical(rows), |data| data.cells.len() == row.cells.len())
    })
}

/// Whether the rows are weighted edges when they are `spaced`, with `separator` inside their fields.
fn yields_to_spaces(own: &[SampleRow<'_>], separator: Separator, spaced: &[SampleRow<'_>]) -> bool {
    let mark = char::from(separator.byte());
    // As in "a b 1,5".
    let is_after_ids = spaced.iter().all(|row| !row.cell(0).contains(mark) && !row.cell(1).contains(mark));
    // As in "a|1 b|2 5".
    let is_inside_words =
        !spaced.iter().flat_map(|row| &row.cells).any(|cell| cell.ends_with(mark) || cell.starts_with(mark));
    spaced.iter().all(has_weight) && (is_after_ids || is_inside_words && !own.iter().any(has_number_after_ids))
}

/// Tabs may be the only separator, with spaces inside ids, or be mixed with spaces as mere white space.
fn tabs_or_spaces(tabbed: &[SampleRow<'_>], spaced: &[SampleRow<'_>]) -> Result<Separator, Error> {
    let width = spaced.last().map_or(0, |row| row.cells.len());
    let is_even = |words: &SampleRow<'_>| words.cells.len() == width;
    // Among spaced fields, the sign in "10 %" would start a comment.
    let has_per_cent = |row: &SampleRow<'_>| row.cells.iter().any(|cell| cell.ends_with(" %") && is_numeric(cell));
    if !typical(spaced).iter().all(is_even) || tabbed.iter().any(has_per_cent) {
        return Ok(Separator::Tab);
    }
    // Rows that are alike as words, and that tabs alone would split otherwise.
    let mut differing = tabbed.iter().zip(spaced).filter(|(row, words)| {
        is_even(words) && row.place.line == words.place.line && row.cells.iter().take(width).ne(&words.cells)
    });
    let is_numbers = |words: &SampleRow<'_>| words.cells.iter().all(|cell| is_numeric(cell));
    if differing.clone().any(|(row, words)| is_numbers(words) && row.filled() < 3 || row.filled() == width) {
        return Ok(Separator::Space);
    }
    let weighted = width > 2 && typical(spaced).iter().all(has_weight);
    match differing.next() {
        Some((row, _)) if weighted && typical(tabbed).iter().all(|row| row.filled() == 2) => {
            let cause = format!("{} may be two ids, or two ids and a weight; pass ", shown(row.text()));
            let cause = message![cause, Setting::Separator.set_to("tab"), " or ", Setting::Separator.set_to("space")];
            Err(ambiguous(cause).with_line(row.place.line))
        }
        Some(_) if weighted && width == 3 => Ok(Separator::Space),
        _ => Ok(Separator::Tab),
    }
}
