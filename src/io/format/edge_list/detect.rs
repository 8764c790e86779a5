//! Works out an edge list's layout from its first rows.

use super::attributes::{self, AttributedEdge};
use super::doubts;
use super::ids::IdReader;
use super::marks::{DecimalMarks, WeightReader};
use super::parser::EdgeList;
use super::preamble::Preamble;
use super::sample::{self, SampleRow, kinds, serial_columns};
use super::separator::{MARKS, separator};
use crate::error::{Error, ErrorKind, Message, Setting, message};
use crate::io::format::columns::{Table, names_end, names_weight};
use crate::io::format::layout::{Declared, Framing, Layout};
use crate::io::options::{Decimal, ReadOptions, Separator, Weights};
use crate::io::text::{Dialect, Head, Lines, decode, shown, whole, whole_number, words};

const COMMENTS: &str = "#%";

/// `previous` is the file before. A part file with no header of its own follows that one's.
pub fn open(head: Head<'_>, options: &ReadOptions, previous: Option<&EdgeList>) -> Result<(Layout, EdgeList), Error> {
    let (dialect, top) = dialect(head, options)?;
    if let Some(rows) = attributes::sample(top, &dialect, options)? {
        return open_attributed(&rows, dialect, options, previous);
    }
    let spaced = dialect.separator == Separator::Space;
    let rows = sample::rows(top, &dialect);
    let preamble = Preamble::find(&rows, spaced, options);
    let (above, data) = rows.split_at(preamble.rows);
    let kinds = kinds(data);
    let header = above.last().filter(|_| preamble.has_header);
    let names = header
        .and_then(|header| names(header, data, kinds.len(), spaced))
        .or_else(|| commented_names(top, data.first()?, &dialect))
        .or_else(|| {
            previous
                .filter(|list| !list.has_dictionaries())?
                .table
                .names
                .clone()
                .filter(|names| names.len() == kinds.len())
        });
    let line = header.or(data.first()).map_or(1, |row| row.place.line);
    // One row cannot show that a column numbers the rows, though a name above it can.
    let serial = if data.len() > 1 || names.is_some() { serial_columns(data) } else { 0 };
    let mut notes = skipped_notes(above, header.is_some() && names.is_some());
    let mut table = Table::new(names, kinds, serial, options).map_err(|error| error.with_line(line))?;
    if let Some(previous) = previous {
        notes.extend(table.follow(&previous.table, options).map_err(|error| error.with_line(line))?);
    }
    let weights = WeightReader::new(options, detect_marks(data, &table, dialect.separator, previous));
    let ids = IdReader::detect(header, data, table.columns.ends, weights.marks, options.ids, previous_ids(previous));

    // KONECT marks a two-sided graph so.
    let two_sided = head.lines().next().is_some_and(|(_, line)| words(line).take(2).eq([&b"%"[..], b"bip"]));
    notes.extend(table.ignored(options));
    if above.is_empty() && options.header.is_none() {
        notes.extend(doubts::first_row(data, &table.kinds, dialect.separator, head.complete));
    }
    if options.columns.is_none() {
        notes.extend(doubts::columns(data, &table, dialect.separator));
    }
    if !two_sided && !options.bipartite {
        notes.extend(doubts::two_sides(data, &table));
    }
    let separators = dialect.separator.plural();
    let mark = if weights.marks == DecimalMarks::Known(Decimal::Comma) { " with decimal commas" } else { "" };
    let layout = Layout {
        description: format!("an edge list separated by {separators}, {}{mark}", table.describe()),
        start: head.position_of(above.last().map_or(top, |row| row.next)),
        framing: Framing::Rows(dialect.clone()),
        two_sided,
        vertices: preamble.counts.map(|(vertices, _)| vertices).filter(|_| !options.bipartite),
        declared: preamble.counts.zip(above.last()).map(|((_, edges), row)| (row.place.line, Declared::Rows(edges))),
        notes,
        ..Layout::default()
    };
    let width = known_width(&table, data, options);
    let first_line = data.first().map(|row| row.place.line);
    let sure_of_comments = options.comments.is_some();
    Ok((layout, EdgeList { dialect, table, ids, weights, weight_key: None, width, first_line, sure_of_comments }))
}

/// Opens a list whose first `rows` end in NetworkX's dictionaries.
fn open_attributed(
    rows: &[AttributedEdge<'_>],
    dialect: Dialect,
    options: &ReadOptions,
    previous: Option<&EdgeList>,
) -> Result<(Layout, EdgeList), Error> {
    let dialect = Dialect { separator: attributes::separator(rows), ..dialect };
    let table = attributes::table(rows, options)?;
    let chosen = table.columns.weight.zip(table.names.as_ref()).map(|(column, names)| names[column].clone());
    // As in NetworkX, an edge without a weight weighs 1. One with a weight may come long after the first rows.
    let default = if options.skip_missing && chosen.is_some() { f64::NAN } else { 1.0 };
    let weight_key = Some((chosen.unwrap_or(if options.columns.is_some() { "" } else { "weight" }.into()), default));
    let are_whole = || rows.iter().flat_map(|row| row.ids).all(|id| whole_number(&decode::text(id)).is_some());
    let ids = IdReader::new(options.ids, previous_ids(previous).map_or_else(are_whole, IdReader::are_whole));
    let weights = WeightReader::new(options, DecimalMarks::LikelyPoint).with_points();
    let source = table.weights().map_or(String::new(), |column| format!(", weights in {}", table.label(column)));
    let layout = Layout {
        description: format!("an edge list with NetworkX's dictionaries{source}"),
        notes: table.ignored(options).into_iter().collect(),
        ..Layout::default()
    };
    let sure_of_comments = options.comments.is_some();
    Ok((layout, EdgeList { dialect, table, ids, weights, weight_key, width: 2, first_line: Some(1), sure_of_comments }))
}

fn previous_ids(previous: Option<&EdgeList>) -> Option<IdReader> {
    previous?.ids.judged()
}

/// The dialect, and the text after the line `sep=;` by which Excel may be told the separator.
pub fn dialect<'a>(head: Head<'a>, options: &ReadOptions) -> Result<(Dialect, Lines<'a>), Error> {
    let comments = options.comments.as_deref().unwrap_or(COMMENTS);
    if !comments.bytes().all(|byte| byte.is_ascii_graphic() && !byte.is_ascii_digit()) {
        let cause = message![Setting::Comments, " takes ASCII letters and punctuation, such as '#%'"];
        return Err(Error::new(ErrorKind::InvalidOption, cause));
    }
    let mut dialect = Dialect { separator: Separator::Space, quotes: !options.no_quotes, comments: comments.into() };
    let hinted = match head.text.strip_prefix(b"sep=") {
        Some(&[mark, b'\r' | b'\n', ..]) => MARKS.into_iter().find(|separator| separator.byte() == mark),
        _ => None,
    };
    let mut top = head.lines();
    if hinted.is_some() {
        top.next();
    }
    dialect.separator = match options.separator.or(hinted) {
        Some(given) => given,
        None => separator(top, &dialect)?,
    };
    Ok((dialect, top))
}

/// The decimal mark that these rows show, or else the one that the previous file showed.
fn detect_marks(
    data: &[SampleRow<'_>],
    table: &Table,
    separator: Separator,
    previous: Option<&EdgeList>,
) -> DecimalMarks {
    let weights = data.iter().filter_map(|row| Some(row.cell(table.weights()?)));
    match (DecimalMarks::detect(weights, separator), previous.map(|list| list.weights.marks)) {
        (DecimalMarks::LikelyPoint | DecimalMarks::Unknown, Some(known @ DecimalMarks::Known(_))) => known,
        (own, _) => own,
    }
}

/// How many fields a row may have without raising doubt.
fn known_width(table: &Table, data: &[SampleRow<'_>], options: &ReadOptions) -> usize {
    let columns = table.columns;
    match &table.names {
        _ if options.columns.is_some() || options.weights == Weights::Unit => usize::MAX,
        Some(names) => names.iter().rposition(|name| !name.is_empty()).max(columns.weight).map_or(2, |last| last + 1),
        None if columns.weight.is_none() => columns.ends[1] + 1,
        None => data.iter().map(|row| row.cells.len()).min().unwrap_or(0).max(3),
    }
}

/// The columns' names, if the header's cells line up with the data's.
fn names(header: &SampleRow<'_>, data: &[SampleRow<'_>], width: usize, spaced: bool) -> Option<Vec<String>> {
    // R gives its column of row numbers no cell in the header.
    let counts_rows = (1..).zip(data).all(|(number, row)| whole(row.cell(0).as_bytes()) == Some(number));
    let is_short = header.cells.len() + 1 == width && counts_rows && header.cells.iter().any(|name| names_weight(name));
    if is_short || header.lacks_cell_for_row_numbers(data) {
        return Some([&[String::new()], &header.cells[..]].concat());
    }
    let promises_weight = header.cells.len() == 3 && names_weight(header.cell(2));
    (!spaced || header.cells.len() == width || promises_weight).then(|| header.cells.clone())
}

/// The names in the last comment above the data, if it is plainly a header, as in `# from to time weight`.
fn commented_names(top: Lines<'_>, first: &SampleRow<'_>, dialect: &Dialect) -> Option<Vec<String>> {
    let above = top.take_while(|&(line, _)| line < first.place.line);
    let (_, comment) = above.filter(|(_, text)| dialect.is_comment(text)).last()?;
    let names = sample::rows(Lines::new(&comment[1..]), dialect).pop()?.cells;
    let is_header =
        names.iter().filter(|name| names_end(name)).count() >= 2 && names.iter().any(|name| names_weight(name));
    (is_header && names.len() == first.cells.len()).then_some(names)
}

fn skipped_notes(above: &[SampleRow<'_>], header_is_used: bool) -> Vec<Message> {
    let skipped = &above[..above.len() - usize::from(header_is_used)];
    skipped.iter().map(|row| format!("line {} is not an edge: {}", row.place.line, shown(row.text())).into()).collect()
}
