//! Works out an edge list's layout from its first rows.

use super::EdgeList;
use super::dialect::Dialect;
use super::marks::Marks;
use super::preamble::Preamble;
use super::sample::{self, Row, kinds, values};
use super::separator::separator;
use crate::Error;
use crate::io::format::columns::{self, Chosen, Kind, name_two_kinds, names_end, names_weight};
use crate::io::format::layout::{Body, Head, Layout};
use crate::io::read::tally::Declared;
use crate::io::text::lines::{Lines, shown, words};
use crate::io::text::number::whole;
use crate::io::{Decimal, ReadOptions, Separator, Weights, at_line};

const COMMENTS: &str = "#%";
/// Edge lists seldom have so many columns of numbers and no header.
const MATRIX_COLUMNS: usize = 8;

/// `previous` is the layout of the file before. A part file with no header of its own follows that one's.
pub fn layout(head: Head<'_>, options: &ReadOptions, previous: Option<&Layout>) -> Result<Layout, Error> {
    let (dialect, top) = dialect(head, options)?;
    let spaced = dialect.separator == Separator::Space;
    let rows = sample::rows(top, &dialect);
    let preamble = Preamble::find(&rows, spaced, options);
    let (above, data) = rows.split_at(preamble.rows);
    let kinds = kinds(data);
    let header = above.last().filter(|_| preamble.has_header);
    let earlier = previous.and_then(|layout| if let Body::Edges(list) = &layout.body { Some(list) } else { None });
    let names = header
        .and_then(|header| names(header, data, kinds.len(), spaced))
        .or_else(|| commented_names(top, data.first()?, &dialect))
        .or_else(|| earlier?.names.clone().filter(|names| names.len() == kinds.len()));
    let line = header.or(data.first()).map_or(1, |row| row.place.line);
    if names.is_none() && options.columns.is_none() && may_be_matrix(data, &kinds) {
        let cause = "this may be a matrix of weights, not an edge a row; save it as Matrix Market, or pick the columns \
                     with --columns 1,2,3";
        return Err(at_line(line, cause));
    }
    let columns = match data {
        [] => Chosen { ends: [0, 1], weight: None },
        _ => columns::choose(names.as_deref(), &kinds, options).map_err(|cause| at_line(line, cause))?,
    };
    if earlier.is_some_and(|list| {
        list.has_data && !data.is_empty() && list.columns.weight.is_some() != columns.weight.is_some()
    }) {
        return Err(at_line(line, "some files have weights and others none; pass --weights unit, or read them apart"));
    }

    let weights = data.iter().filter_map(|row| Some(row.cell(columns.weight?)));
    let marks = match (options.decimal, Marks::detect(weights, dialect.separator), earlier) {
        (Some(mark), ..) => Marks::Known(mark),
        (None, Marks::LikelyPoint | Marks::Unknown, Some(list)) if matches!(list.marks, Marks::Known(_)) => list.marks,
        (None, marks, _) => marks,
    };
    let width = match &names {
        _ if options.columns.is_some() || options.weights == Weights::Unit => usize::MAX,
        Some(names) => names.iter().rposition(|name| !name.is_empty()).max(columns.weight).map_or(2, |last| last + 1),
        None if columns.weight.is_none() => 2,
        None => data.iter().map(|row| row.cells.len()).min().unwrap_or(0).max(3),
    };

    let mark = if marks == Marks::Known(Decimal::Comma) { " with decimal commas" } else { "" };
    let description = format!(
        "an edge list separated by {}, {}{mark}",
        dialect.separator.plural(),
        columns.describe(names.as_deref())
    );
    let two_sided = head.lines().next().is_some_and(|(_, line)| words(line).take(2).eq([&b"%"[..], b"bip"]));
    let mut notes = skipped_notes(above, header.is_some() && names.is_some());
    if above.is_empty() && options.header.is_none() {
        notes.extend(doubt_about_first(data, &kinds, head.complete));
    }
    if let Some(names) = names.as_ref().filter(|_| !two_sided && !options.bipartite) {
        notes.extend(hint_of_two_sides(names, data, columns));
    }
    let (has_data, sure_of_comments) = (!data.is_empty(), options.comments.is_some());
    let list = EdgeList { dialect, columns, marks, width, names, has_data, sure_of_comments };
    Ok(Layout {
        start: head.before(above.last().map_or(top, |row| row.next)),
        two_sided,
        vertices: preamble.counts.map(|(vertices, _)| vertices).filter(|_| !options.bipartite),
        declared: preamble.counts.zip(above.last()).map(|((_, edges), row)| (row.place.line, Declared::Rows(edges))),
        notes,
        ..Layout::new(Body::Edges(list), description)
    })
}

/// The dialect, and the text after the line `sep=;` by which Excel may be told the separator.
fn dialect<'a>(head: Head<'a>, options: &ReadOptions) -> Result<(Dialect, Lines<'a>), Error> {
    let comments = options.comments.as_deref().unwrap_or(COMMENTS);
    if !comments.bytes().all(|byte| byte.is_ascii_graphic() && !byte.is_ascii_digit()) {
        return Err(Error::Options("--comments takes ASCII letters and punctuation, such as '#%'".into()));
    }
    let mut dialect = Dialect { separator: Separator::Space, quotes: !options.no_quotes, comments: comments.into() };
    let mut top = head.lines();
    let hinted = [Separator::Tab, Separator::Comma, Separator::Semicolon, Separator::Bar].into_iter().find(
        |separator| matches!(head.text, [b's', b'e', b'p', b'=', mark, b'\r' | b'\n', ..] if *mark == separator.byte()),
    );
    if hinted.is_some() {
        top.next();
    }
    dialect.separator = options.separator.or(hinted).map_or_else(|| separator(top, &dialect), Ok)?;
    Ok((dialect, top))
}

/// The columns' names, if the header's cells line up with the data's.
fn names(header: &Row<'_>, data: &[Row<'_>], width: usize, spaced: bool) -> Option<Vec<String>> {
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
fn commented_names(top: Lines<'_>, first: &Row<'_>, dialect: &Dialect) -> Option<Vec<String>> {
    let above = top.take_while(|&(line, _)| line < first.place.line);
    let (_, comment) = above.filter(|(_, text)| dialect.is_comment(text)).last()?;
    let names = sample::rows(Lines::new(&comment[1..]), dialect).pop()?.cells;
    let is_header =
        names.iter().filter(|name| names_end(name)).count() >= 2 && names.iter().any(|name| names_weight(name));
    (is_header && names.len() == first.cells.len()).then_some(names)
}

/// Whether rows without a header are all numbers, and either wide or a symmetric square.
fn may_be_matrix(data: &[Row<'_>], kinds: &[Kind]) -> bool {
    let width = kinds.iter().filter(|&&kind| kind == Kind::Numbers).count();
    let is_symmetric = || (0..width).all(|row| (0..row).all(|column| data[row].cell(column) == data[column].cell(row)));
    kinds[..width].iter().all(|&kind| kind == Kind::Numbers)
        && (width >= MATRIX_COLUMNS || width > 3 && data.len() == width && is_symmetric())
}

fn skipped_notes(above: &[Row<'_>], header_is_used: bool) -> Vec<String> {
    let skipped = &above[..above.len() - usize::from(header_is_used)];
    skipped.iter().map(|row| format!("line {} is not an edge: {}", row.place.line, shown(row.text()))).collect()
}

/// A remark on a first row that is a valid edge and yet could well be a header, a title or a line of counts.
fn doubt_about_first(data: &[Row<'_>], kinds: &[Kind], complete: bool) -> Option<String> {
    let (first, rest) = data.split_first().filter(|(_, rest)| !rest.is_empty())?;
    let (starts, ends) = (values(rest, 0), values(rest, 1));
    let is_alone = first.cells.iter().take(2).all(|id| !starts.contains(&**id) && !ends.contains(&**id));
    let is_named = first.cells.iter().take(2).all(|id| names_end(id) && !id.contains(char::is_numeric));
    let is_odd = (is_alone || is_named) && (first.set_apart || !kinds.contains(&Kind::Numbers));
    let counts_rest = || {
        let lines = first.next.filter(|(_, line)| !line.is_empty()).count() as u64;
        let greatest = starts.union(&ends).filter_map(|id| whole(id.as_bytes())).max();
        let [vertices, edges] = [0, 1].map(|column| whole(first.cell(column).as_bytes()));
        first.filled() == 2
            && vertices >= greatest
            && edges.is_some_and(|edges| edges == lines || !complete && edges > lines && Some(edges) > vertices)
    };
    (is_odd || counts_rest()).then(|| {
        format!(
            "line {} was read as an edge: {}; if it is not one, pass --header yes",
            first.place.line,
            shown(first.text())
        )
    })
}

/// A hint for columns that are named for two kinds of thing and whose numbers overlap.
fn hint_of_two_sides(names: &[String], data: &[Row<'_>], columns: Chosen) -> Option<String> {
    let [first, second] = columns.ends.map(|column| names.get(column).map_or("", String::as_str));
    let range = |column| {
        let numbers = || data.iter().filter_map(move |row| whole(row.cell(column).as_bytes()));
        numbers().min().zip(numbers().max())
    };
    let ((low, high), (other_low, other_high)) = range(columns.ends[0]).zip(range(columns.ends[1]))?;
    // A sample of a long sorted file shows only the start of the first column's range.
    let is_all = data.last().is_some_and(|row| row.next.rest.trim_ascii().is_empty());
    (name_two_kinds(first, second) && low <= other_high && (other_low <= high || !is_all)).then(|| {
        format!(
            "a number in both {} and {} is one vertex; if they are different things, pass --bipartite",
            shown(first),
            shown(second)
        )
    })
}
