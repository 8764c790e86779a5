//! Works out an edge list's layout from its first rows.

use super::marks::DecimalMarks;
use super::parser::EdgeList;
use super::preamble::Preamble;
use super::sample::{self, SampleRow, kinds, values};
use super::separator::{MARKS, separator};
use crate::error::{Error, ErrorKind, Message, Setting, message};
use crate::io::errors::{ambiguous, inconsistent};
use crate::io::format::columns::{self, ColumnKind, EdgeColumns, name_two_kinds, names_end, names_weight};
use crate::io::format::layout::{Declared, Framing, Layout};
use crate::io::options::{Decimal, ReadOptions, Separator, Weights};
use crate::io::text::{Dialect, Head, Lines, shown, whole, words};

const COMMENTS: &str = "#%";
/// Edge lists seldom have so many columns of numbers and no header.
const MATRIX_COLUMNS: usize = 8;

/// `previous` is the file before. A part file with no header of its own follows that one's.
pub fn open(head: Head<'_>, options: &ReadOptions, previous: Option<&EdgeList>) -> Result<(Layout, EdgeList), Error> {
    let (dialect, top) = dialect(head, options)?;
    let spaced = dialect.separator == Separator::Space;
    let rows = sample::rows(top, &dialect);
    let preamble = Preamble::find(&rows, spaced, options);
    let (above, data) = rows.split_at(preamble.rows);
    let kinds = kinds(data);
    let header = above.last().filter(|_| preamble.has_header);
    let names = header
        .and_then(|header| names(header, data, kinds.len(), spaced))
        .or_else(|| commented_names(top, data.first()?, &dialect))
        .or_else(|| previous?.names.clone().filter(|names| names.len() == kinds.len()));
    let line = header.or(data.first()).map_or(1, |row| row.place.line);
    let columns =
        choose_columns(names.as_deref(), data, &kinds, options, previous).map_err(|error| error.with_line(line))?;
    let marks = match options.decimal {
        Some(mark) => DecimalMarks::Known(mark),
        None => detect_marks(data, columns, dialect.separator, previous),
    };

    // KONECT marks a two-sided graph so.
    let two_sided = head.lines().next().is_some_and(|(_, line)| words(line).take(2).eq([&b"%"[..], b"bip"]));
    let mut notes = skipped_notes(above, header.is_some() && names.is_some());
    if above.is_empty() && options.header.is_none() {
        notes.extend(doubt_about_first(data, &kinds, head.complete));
    }
    if let Some(names) = names.as_ref().filter(|_| !two_sided && !options.bipartite) {
        notes.extend(hint_of_two_sides(names, data, columns));
    }
    let separators = dialect.separator.plural();
    let mark = if marks == DecimalMarks::Known(Decimal::Comma) { " with decimal commas" } else { "" };
    let layout = Layout {
        description: format!("an edge list separated by {separators}, {}{mark}", columns.describe(names.as_deref())),
        start: head.position_of(above.last().map_or(top, |row| row.next)),
        framing: Framing::Rows(dialect.clone()),
        two_sided,
        vertices: preamble.counts.map(|(vertices, _)| vertices).filter(|_| !options.bipartite),
        declared: preamble.counts.zip(above.last()).map(|((_, edges), row)| (row.place.line, Declared::Rows(edges))),
        notes,
    };
    let width = known_width(names.as_deref(), data, columns, options);
    let sure_of_comments = options.comments.is_some();
    Ok((layout, EdgeList { dialect, columns, marks, width, names, has_data: !data.is_empty(), sure_of_comments }))
}

/// The dialect, and the text after the line `sep=;` by which Excel may be told the separator.
fn dialect<'a>(head: Head<'a>, options: &ReadOptions) -> Result<(Dialect, Lines<'a>), Error> {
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

fn choose_columns(
    names: Option<&[String]>,
    data: &[SampleRow<'_>],
    kinds: &[ColumnKind],
    options: &ReadOptions,
    previous: Option<&EdgeList>,
) -> Result<EdgeColumns, Error> {
    if data.is_empty() {
        return Ok(EdgeColumns { ends: [0, 1], weight: None });
    }
    if names.is_none() && options.columns.is_none() && may_be_matrix(data, kinds) {
        let cause =
            "this may be a matrix of weights, not an edge a row; save it as Matrix Market, or pick the columns with ";
        return Err(ambiguous(message![cause, Setting::Columns.set_to("1,2,3")]));
    }
    let columns = columns::choose(names, kinds, options)?;
    if previous.is_some_and(|list| list.has_data && list.is_weighted() != columns.weight.is_some()) {
        let cause = "some files have weights and others none; pass ";
        return Err(inconsistent(message![cause, Setting::Weights.set_to("unit"), ", or read them apart"]));
    }
    Ok(columns)
}

/// The decimal mark that these rows show, or else the one that the previous file showed.
fn detect_marks(
    data: &[SampleRow<'_>],
    columns: EdgeColumns,
    separator: Separator,
    previous: Option<&EdgeList>,
) -> DecimalMarks {
    let weights = data.iter().filter_map(|row| Some(row.cell(columns.weight?)));
    match (DecimalMarks::detect(weights, separator), previous.map(|list| list.marks)) {
        (DecimalMarks::LikelyPoint | DecimalMarks::Unknown, Some(known @ DecimalMarks::Known(_))) => known,
        (own, _) => own,
    }
}

/// How many fields a row may have without raising doubt.
fn known_width(names: Option<&[String]>, data: &[SampleRow<'_>], columns: EdgeColumns, options: &ReadOptions) -> usize {
    match names {
        _ if options.columns.is_some() || options.weights == Weights::Unit => usize::MAX,
        Some(names) => names.iter().rposition(|name| !name.is_empty()).max(columns.weight).map_or(2, |last| last + 1),
        None if columns.weight.is_none() => 2,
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

/// Whether rows without a header are all numbers, and either wide or a symmetric square.
fn may_be_matrix(data: &[SampleRow<'_>], kinds: &[ColumnKind]) -> bool {
    let width = kinds.iter().filter(|&&kind| kind == ColumnKind::Numbers).count();
    let is_symmetric = || (0..width).all(|row| (0..row).all(|column| data[row].cell(column) == data[column].cell(row)));
    kinds[..width].iter().all(|&kind| kind == ColumnKind::Numbers)
        && (width >= MATRIX_COLUMNS || width > 3 && data.len() == width && is_symmetric())
}

fn skipped_notes(above: &[SampleRow<'_>], header_is_used: bool) -> Vec<Message> {
    let skipped = &above[..above.len() - usize::from(header_is_used)];
    skipped.iter().map(|row| format!("line {} is not an edge: {}", row.place.line, shown(row.text())).into()).collect()
}

/// A remark on a first row that is a valid edge and yet could well be a header, a title or a line of counts.
fn doubt_about_first(data: &[SampleRow<'_>], kinds: &[ColumnKind], complete: bool) -> Option<Message> {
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

    let remark =
        format!("line {} was read as an edge: {}; if it is not one, pass ", first.place.line, shown(first.text()));
    (is_odd || counts_rest).then(|| message![remark, Setting::Header.set_to("yes")])
}

/// A hint for columns that are named for two kinds of thing and whose numbers overlap.
fn hint_of_two_sides(names: &[String], data: &[SampleRow<'_>], columns: EdgeColumns) -> Option<Message> {
    let [first, second] = columns.ends.map(|column| names.get(column).map_or("", String::as_str));
    let range = |column| {
        let numbers = || data.iter().filter_map(move |row| whole(row.cell(column).as_bytes()));
        numbers().min().zip(numbers().max())
    };
    let (low, high) = range(columns.ends[0])?;
    let (other_low, other_high) = range(columns.ends[1])?;
    // A sample of a long sorted file shows only the start of the first column's range.
    let is_all = data.last().is_some_and(|row| row.next.rest.trim_ascii().is_empty());
    let may_overlap = low <= other_high && (other_low <= high || !is_all);
    let remark = format!("a number in both {} and {} is one vertex", shown(first), shown(second));
    (name_two_kinds(first, second) && may_overlap)
        .then(|| message![remark, "; if they are different things, pass ", Setting::Bipartite.remedy()])
}
