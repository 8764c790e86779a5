//! Matchings as files: tab-separated or CSV, and the lists of pairs that other tools write.

use std::borrow::Cow;
use std::io::{Cursor, Read};
use std::path::Path;

use csv::QuoteStyle;

use crate::Error;
use crate::graph::{Edge, LabelRef, Labels};
use crate::io::format::columns::{names_end, names_weight};
use crate::io::format::entries::Rules;
use crate::io::text::lines::{Lines, shown};
use crate::io::text::number::strict_weight;
use crate::io::text::source::damaged;
use crate::io::{Escaped, Format, OutputFile, ReadOptions, Scan, Source, Weight, in_file, unescape};

const CSV_HEADER: &str = "source,target,weight";
/// A spreadsheet takes a cell that starts with one of these for a formula, even after white space.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

/// Writes a pair a line, in the order given: as CSV if the output's name ends in `.csv`, and otherwise with tabs.
pub fn write_matching(output: &OutputFile, ids: &Labels, pairs: impl IntoIterator<Item = Edge>) -> Result<(), Error> {
    let mut pairs = pairs
        .into_iter()
        .map(|pair| ([pair.u.min(pair.v), pair.u.max(pair.v)].map(|v| ids.get(v)), Weight(pair.weight)));
    output.write(|out| {
        if !output.has_extension("csv") {
            return pairs.try_for_each(|([u, v], weight)| writeln!(out, "{}\t{}\t{weight}", Escaped(u), Escaped(v)));
        }
        let texts = || [&ids.rows].into_iter().chain(&ids.columns).flat_map(|side| &side.texts);
        // Without a byte-order mark, Excel reads UTF-8 in a legacy code page.
        let mark = if texts().all(|text| text.is_ascii()) { "" } else { "\u{feff}" };
        writeln!(out, "{mark}{CSV_HEADER}")?;
        let style = if texts().all(|text| is_plain(text)) { QuoteStyle::Necessary } else { QuoteStyle::NonNumeric };
        let mut table = csv::WriterBuilder::new().quote_style(style).from_writer(out);
        pairs.try_for_each(|([u, v], weight)| table.write_record([as_cell(u), as_cell(v), weight.to_string()]))?;
        table.flush()
    })
}

/// Whether CSV's own quoting will do. Some readers also split at semicolons and tabs, trim cells or skip comments.
fn is_plain(text: &str) -> bool {
    !text.contains([';', '\t']) && !text.starts_with(['#', '%']) && text.trim() == text
}

/// Whether a cell needs an apostrophe before it to stay text. One that has such apostrophes already gets another.
fn needs_guard(cell: &str) -> bool {
    let bare = cell.trim_start_matches('\'');
    bare.starts_with(['\t', '\r', '\n']) || bare.trim_start().starts_with(FORMULA_STARTS)
}

fn as_cell(id: LabelRef<'_>) -> String {
    let text = id.to_string();
    if needs_guard(&text) { format!("'{text}") } else { text }
}

/// One line of a matching.
#[derive(Clone, Debug, PartialEq)]
pub struct ListedPair {
    pub u: String,
    pub v: String,
    pub weight: Option<f64>,
    pub line: u64,
}

/// Reads what [`write_matching`] wrote, or any edge list, whose weights may be left out. Nothing is skipped or merged.
pub fn read_matching(path: &Path) -> Result<Vec<ListedPair>, Error> {
    let source = Source::open(path, None)?;
    let (name, mut text) = (source.name.clone(), Vec::new());
    source.into_reader().read_to_end(&mut text).map_err(|error| in_file(&name, damaged(error)))?;
    if let Some(pairs) = Lines::new(&text).filter(|(_, line)| !line.is_empty()).map(tabbed_pair).collect() {
        return Ok(pairs);
    }
    let guarded = Lines::new(&text).next().is_some_and(|(_, line)| line == CSV_HEADER.as_bytes());
    let id = |id: LabelRef<'_>| match id {
        LabelRef::Text(cell) if guarded && needs_guard(cell) => cell.strip_prefix('\'').unwrap_or(cell).to_owned(),
        _ => id.to_string(),
    };
    let mut options = ReadOptions { format: Some(Format::Edges), ..ReadOptions::default() };
    if guarded {
        (options.separator, options.header) = (Some(crate::io::Separator::Comma), Some(true));
    }
    let scan = Scan::of(Source::new(&name, Cursor::new(text.clone()), None)?, &options)?;
    let (weighted, mut pairs) = (scan.is_weighted_list(), Vec::new());
    scan.feed(Rules::VERBATIM, &mut |u: LabelRef<'_>, v: LabelRef<'_>, weight, line| {
        pairs.push(ListedPair { u: id(u), v: id(v), weight: Some(weight).filter(|_| weighted), line });
        Ok(())
    })?;
    // A graph may have titles and counts above it. Here such a line could be a pair that spoils the matching.
    let first = pairs.first().map_or(u64::MAX, |pair| pair.line);
    match Lines::new(&text).take_while(|&(line, _)| line < first).find(|(_, text)| !is_remark_or_header(text)) {
        Some((line, text)) => {
            let cause = format!("{} is not a pair like those below, nor a header; correct or remove it", shown(text));
            Err(Error::in_file(name, Some(line), cause))
        }
        None => Ok(pairs),
    }
}

fn is_remark_or_header(line: &[u8]) -> bool {
    let line = String::from_utf8_lossy(line);
    let is_remark = line.trim_start().starts_with(['#', '%']) || !line.contains(char::is_alphanumeric);
    is_remark || line.starts_with("sep=") || names_end(&line) || names_weight(&line)
}

/// A line exactly as [`write_matching`] writes it with tabs.
fn tabbed_pair((line, text): (u64, &[u8])) -> Option<ListedPair> {
    let mut fields = str::from_utf8(text).ok()?.split('\t');
    let mut id = || {
        fields
            .next()
            .filter(|field| !field.is_empty() && field.trim_matches(' ') == *field)
            .and_then(unescape)
            .map(Cow::into_owned)
    };
    let (u, v) = (id()?, id()?);
    let weight = Some(strict_weight(fields.next()?.as_bytes()).ok()?);
    fields.next().is_none().then_some(ListedPair { u, v, weight, line })
}
