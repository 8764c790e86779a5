//! Notes on edge lists that were read in the likeliest way, and may have been meant in another.

use super::sample::{SampleRow, mostly, values};
use crate::error::{Message, Setting, message};
use crate::io::format::columns::{ColumnKind, Table, name_two_kinds, names_end};
use crate::io::options::Separator;
use crate::io::text::{is_numeric, shown, whole, whole_number};

/// A remark on a first row that is a valid edge and yet could well be a header, a title or a line of counts.
pub fn first_row(
    data: &[SampleRow<'_>],
    kinds: &[ColumnKind],
    separator: Separator,
    complete: bool,
) -> Option<Message> {
    let (first, rest) = data.split_first().filter(|(_, rest)| !rest.is_empty())?;
    let ids = &values(rest, 0) | &values(rest, 1);
    let is_alone = first.cells.iter().take(2).all(|id| !ids.contains(id.as_str()));
    let is_named = first.cells.iter().take(2).all(|id| names_end(id) && !id.contains(char::is_numeric));
    let is_odd = (is_alone || is_named) && (first.set_apart || !kinds.contains(&ColumnKind::Numbers));

    let lines = first.next.filter(|(_, line)| !line.is_empty()).count() as u64;
    let greatest = ids.iter().filter_map(|id| whole(id.as_bytes())).max();
    let [vertices, edges] = [0, 1].map(|column| whole(first.cell(column).as_bytes()));
    let counts_edges = edges == Some(lines) || !complete && edges > Some(lines) && edges > vertices;
    let counts_rest = first.filled() == 2 && vertices >= greatest && counts_edges;

    // pandas calls columns 0, 1, 2. But many a list starts with that edge, so more must speak for a header.
    let is_spelt_otherwise = |column| !rest.iter().any(|row| whole(row.cell(column).as_bytes()).is_some());
    let is_like_csv = separator != Separator::Space && (separator != Separator::Tab || first.cells.len() > 2);
    let counts_from_one = (1_u64..).zip(&first.cells).all(|(number, cell)| *cell == number.to_string());
    let is_numbered = first.counts_columns(0) && (is_like_csv || (0..first.cells.len()).any(is_spelt_otherwise))
        || counts_from_one && (0..2).any(is_spelt_otherwise);

    let remark =
        format!("line {} was read as an edge: {}; if it is not one, pass ", first.place.line, shown(first.text()));
    (is_odd || counts_rest || is_numbered).then(|| message![remark, Setting::Header.set_to("yes")].into_doubt())
}

/// A hint for columns that are named for two kinds of thing and whose numbers overlap.
pub fn two_sides(data: &[SampleRow<'_>], table: &Table) -> Option<Message> {
    let names = table.names.as_ref()?;
    let columns = table.columns;
    let [first, second] = columns.ends.map(|column| names.get(column).map_or("", String::as_str));
    let range = |column| {
        let numbers = || data.iter().filter_map(move |row| whole(whole_number(row.cell(column))?.as_bytes()));
        numbers().min().zip(numbers().max())
    };
    let (low, high) = range(columns.ends[0])?;
    let (other_low, other_high) = range(columns.ends[1])?;
    // A sample of a long sorted file shows only the start of the first column's range.
    let is_all = data.last().is_some_and(|row| row.next.rest.trim_ascii().is_empty());
    let may_overlap = low <= other_high && (other_low <= high || !is_all);
    let remark = format!("a number in both {} and {} is one vertex", shown(first), shown(second));
    (name_two_kinds(first, second) && may_overlap)
        .then(|| message![remark, "; if they are different things, pass ", Setting::Bipartite.remedy()].into_doubt())
}

/// A remark on a table whose columns may be off by one, though none is ignored or none of them holds numbers.
pub fn columns(data: &[SampleRow<'_>], table: &Table, separator: Separator) -> Option<Message> {
    let [u, v] = table.columns.ends;
    let has_fraction = |row: &SampleRow<'_>| is_numeric(row.cell(v)) && whole_number(row.cell(v)).is_none();
    if table.names.is_some() && table.columns.weight.is_none() && u > 0 && v == u + 1 && mostly(data, has_fraction) {
        let remark = format!("the ids in {} have fractions; if they are weights, pass ", table.label(v));
        return Some(message![remark, Setting::Columns.set_to(format!("{u},{},{}", u + 1, v + 1))].into_doubt());
    }
    // pandas numbers rows from 0, and R from 1 in quotes. A path that is listed in order starts so too.
    let number = |row: &SampleRow<'_>, column| whole(row.cell(column).as_bytes());
    let is_from_r = data.iter().all(|row| row.is_quoted(0) && !row.is_quoted(2));
    let counts_rows = (u64::from(is_from_r)..).zip(data).all(|(count, row)| number(row, 0) == Some(count));
    let is_path = data.windows(2).all(|rows| rows[0].cell(1) == rows[1].cell(0));
    let may_be_ids = data.iter().all(|row| row.cells.len() == 3 && number(row, 2).is_some());
    let is_from_frame = is_from_r || separator != Separator::Space && !is_path;
    let remark = "if column 1 only numbers the rows, and the edges have no weights, pass ";
    (table.names.is_none() && data.len() > 1 && counts_rows && may_be_ids && is_from_frame)
        .then(|| message![remark, Setting::Columns.set_to("2,3")].into_doubt())
}
