//! Reads a matching: one that we wrote, or a list of pairs from another tool.

use std::io::{Cursor, Read};

use super::raw;
use super::scan::Scan;
use crate::Error;
use crate::graph::{Label, LabelRef};
use crate::io::errors::{damaged, malformed};
use crate::io::format::Rules;
use crate::io::format::columns::{names_end, names_old_index, names_only_an_end, names_weight};
use crate::io::input::{Input, InputPart};
use crate::io::options::{Format, Ids, ReadOptions, Separator};
use crate::io::text::{CSV_HEADER, Lines, Source, decode, needs_apostrophe, shown, strict_weight, unescape, whole};

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// One line of a matching.
pub struct ListedPair {
    pub u: Label,
    pub v: Label,
    pub weight: Option<f64>,
    pub line: u64,
    /// Whether the line looks like a header, such as `user item`. It is a pair if the graph has either of its ids.
    pub may_be_header: bool,
}

/// Reads our own output, or any edge list, whose weights may be left out. Nothing is skipped or merged.
pub fn read_matching(part: InputPart) -> Result<Vec<ListedPair>, Error> {
    let (name, text) = read_text(part)?;
    if let Some(pairs) = Lines::new(&text).filter(|(_, line)| !line.is_empty()).map(tabbed_pair).collect() {
        return Ok(pairs);
    }
    // An id from a Parquet table or from a program may hold a NUL, and to the reader of edge lists that means binary data.
    if let Some(pairs) = (is_our_csv(&text) && text.contains(&0)).then(|| csv_pairs(&text)).flatten() {
        return Ok(pairs);
    }
    edge_list_pairs(&name, &text).map_err(|error| without_advice(error).with_file(name))
}

/// The name and the text of a file. One that is text already is not unpacked, even if its first id starts like an archive.
fn read_text(part: InputPart) -> Result<(String, Vec<u8>), Error> {
    let (name, mut reader) = raw::open(part)?;
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).map_err(|error| damaged(error).with_file(&name))?;
    let text = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&bytes);
    // UTF-16 without a mark is valid UTF-8 too, with a NUL in every other place.
    if str::from_utf8(text).is_ok() && (!text.contains(&0) || is_our_csv(text)) {
        return Ok((name, text.to_vec()));
    }
    let mut source = Source::open(InputPart::Reader { name, reader: Box::new(Cursor::new(bytes)) }, None)?;
    let mut text = Vec::new();
    source.take_from(0).read_to_end(&mut text).map_err(|error| damaged(error).with_file(&source.name))?;
    Ok((source.name, text))
}

/// A line exactly as we write it with tabs.
fn tabbed_pair((line, text): (u64, &[u8])) -> Option<ListedPair> {
    let id = |field: &str| {
        let is_trimmed = !field.is_empty() && field.trim_matches(' ') == field;
        unescape(field).filter(|_| is_trimmed).map(|id| Label::from(&*id))
    };
    let [u, v, weight] = str::from_utf8(text).ok()?.split('\t').collect::<Vec<_>>()[..] else { return None };
    Some(ListedPair {
        u: id(u)?,
        v: id(v)?,
        weight: Some(strict_weight(weight.as_bytes()).ok()?),
        line,
        may_be_header: false,
    })
}

fn is_our_csv(text: &[u8]) -> bool {
    Lines::new(text).next().is_some_and(|(_, line)| line == CSV_HEADER.as_bytes())
}

/// The id in a cell of the CSV that we write.
fn from_cell(cell: &str) -> Label {
    cell.strip_prefix('\'').filter(|_| needs_apostrophe(cell)).unwrap_or(cell).into()
}

/// The rows of a CSV file, if they are all exactly as we write them.
fn csv_pairs(text: &[u8]) -> Option<Vec<ListedPair>> {
    let pair = |row: csv::StringRecord| {
        let weight = Some(strict_weight(row[2].as_bytes()).ok()?);
        Some(ListedPair {
            u: from_cell(&row[0]),
            v: from_cell(&row[1]),
            weight,
            line: row.position()?.line(),
            may_be_header: false,
        })
    };
    csv::Reader::from_reader(text).into_records().map(|row| pair(row.ok()?)).collect()
}

fn edge_list_pairs(name: &str, text: &[u8]) -> Result<Vec<ListedPair>, Error> {
    // Only the graph can tell whether 2.0 is 2.
    let mut options = ReadOptions { format: Some(Format::Edges), ids: Some(Ids::Text), ..ReadOptions::default() };
    let is_our_csv = is_our_csv(text);
    if is_our_csv {
        options.separator = Some(Separator::Comma);
        options.header = Some(true);
    }
    let id = |id: LabelRef<'_>| match id {
        LabelRef::Text(cell) if is_our_csv => from_cell(cell),
        _ => Label::from(id),
    };
    // The mark keeps the first id from being taken for the start of an archive.
    let scan = Scan::open(Input::from_reader(name, Cursor::new([BYTE_ORDER_MARK, text].concat())), &options)?;
    let list = scan.body().as_edge_list().ok_or_else(|| malformed("this is not a list of pairs"))?;
    let weighted = list.is_weighted();
    let mut pairs = Vec::new();
    for (line, text) in Lines::new(text).take(scan.lines_above() as usize).filter(|(_, text)| !is_remark(text)) {
        let cells: Vec<_> = list.fields(text).iter().map(|field| decode::text(field).into_owned()).collect();
        pairs.extend(line_above_pairs(line, text, &cells)?);
    }
    scan.feed(Rules::VERBATIM, &mut |u: LabelRef<'_>, v: LabelRef<'_>, weight, line| {
        pairs.push(ListedPair { u: id(u), v: id(v), weight: weighted.then_some(weight), line, may_be_header: false });
        Ok(())
    })?;
    // Pairs like `user1 item1` hide a header above them, and a line alone has no pairs to be told from.
    let is_alone = pairs.len() == 1;
    if let Some(first) = pairs.first_mut().filter(|first| first.weight.is_none() && (is_alone || !first.may_be_header))
    {
        let cells = [&first.u, &first.v].map(Label::to_string);
        first.may_be_header = cells.iter().all(|cell| names_only_an_end(cell)) && counts_columns(&cells);
    }
    Ok(pairs)
}

fn is_remark(line: &[u8]) -> bool {
    matches!(line, [b'#' | b'%', ..])
        || line.starts_with(b"sep=")
        || !decode::text(line).contains(char::is_alphanumeric)
}

/// Judges a line that in a graph would be skipped as a title or a header. Here it could be a pair that spoils the
/// matching, so it is given as one if it has two cells, and refused unless it is plainly a header.
fn line_above_pairs(line: u64, text: &[u8], cells: &[String]) -> Result<Option<ListedPair>, Error> {
    let filled: Vec<&str> = cells.iter().map(String::as_str).filter(|cell| !cell.is_empty()).collect();
    let names_ends = filled.iter().any(|cell| names_end(cell));
    let is_from_pandas = filled.first() == Some(&"0") && filled.iter().all(|cell| whole(cell.as_bytes()).is_some());
    let may_be_header =
        (names_ends || is_from_pandas) && counts_columns(cells) || filled.iter().any(|cell| names_weight(cell));
    match filled[..] {
        ["source", "target"] => Ok(None),
        [u, v] if cells[0] == u => Ok(Some(ListedPair { u: u.into(), v: v.into(), weight: None, line, may_be_header })),
        _ if may_be_header => Ok(None),
        _ => {
            let cause = format!("{} is not a pair like those below, nor a header; correct or remove it", shown(text));
            Err(malformed(cause).with_line(line))
        }
    }
}

/// Whether any numbers in these cells count columns, as in `node1 node2` and `0,1,2`, and unlike those in `user1 item9`.
fn counts_columns(cells: &[String]) -> bool {
    let numbered: Vec<_> =
        cells.iter().filter(|cell| cell.ends_with(char::is_numeric) && !names_old_index(cell)).collect();
    let stem = numbered.first().map_or("", |cell| cell.trim_end_matches(char::is_numeric));
    let counts_from = |first: usize| (first..).zip(&numbered).all(|(count, cell)| **cell == format!("{stem}{count}"));
    numbered.len() != 1 && (counts_from(0) || counts_from(1))
}

/// The settings of a reader apply to the graph, so advice to change them would not help with a matching.
fn without_advice(error: Error) -> Error {
    // What a message quotes of the input has its NULs escaped.
    let text = error.message().worded(&|_, _| "\0".into());
    let Some((before, _)) = text.split_once('\0') else { return error };
    let cause = before.rsplit_once("; ").map_or(before, |(cause, _)| cause);
    let plain = Error::new(
        error.kind(),
        format!("{cause}; write two ids and perhaps a weight on each line, with tabs between them"),
    );
    if let Error::Input { line: Some(line), .. } = error { plain.with_line(line) } else { plain }
}
