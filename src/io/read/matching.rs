//! Reads a matching: one that we wrote, or a list of pairs from another tool.

use std::io::{Cursor, Read};

use super::scan::Scan;
use crate::Error;
use crate::graph::{Label, LabelRef};
use crate::io::errors::{damaged, malformed};
use crate::io::format::Rules;
use crate::io::format::columns::{names_end, names_weight};
use crate::io::input::{Input, InputPart};
use crate::io::options::{Format, ReadOptions, Separator};
use crate::io::text::{CSV_HEADER, Lines, Source, needs_apostrophe, shown, strict_weight, unescape};

/// One line of a matching.
pub struct ListedPair {
    pub u: Label,
    pub v: Label,
    pub weight: Option<f64>,
    pub line: u64,
}

/// Reads our own output, or any edge list, whose weights may be left out. Nothing is skipped or merged.
pub fn read_matching(part: InputPart) -> Result<Vec<ListedPair>, Error> {
    let mut source = Source::open(part, None)?;
    let mut text = Vec::new();
    source.take_from(0).read_to_end(&mut text).map_err(|error| damaged(error).with_file(&source.name))?;
    if let Some(pairs) = Lines::new(&text).filter(|(_, line)| !line.is_empty()).map(tabbed_pair).collect() {
        return Ok(pairs);
    }
    let pairs = edge_list_pairs(&source.name, &text)?;

    // A graph may have titles and counts above it. Here such a line could be a pair that spoils the matching.
    let first = pairs.first().map_or(u64::MAX, |pair| pair.line);
    let mut above = Lines::new(&text).take_while(|&(line, _)| line < first);
    if let Some((line, text)) = above.find(|(_, text)| !is_remark_or_header(text)) {
        let cause = format!("{} is not a pair like those below, nor a header; correct or remove it", shown(text));
        return Err(malformed(cause).with_line(line).with_file(source.name));
    }
    Ok(pairs)
}

/// A line exactly as we write it with tabs.
fn tabbed_pair((line, text): (u64, &[u8])) -> Option<ListedPair> {
    let id = |field: &str| {
        let is_trimmed = !field.is_empty() && field.trim_matches(' ') == field;
        unescape(field).filter(|_| is_trimmed).map(|id| Label::from(&*id))
    };
    let [u, v, weight] = str::from_utf8(text).ok()?.split('\t').collect::<Vec<_>>()[..] else { return None };
    Some(ListedPair { u: id(u)?, v: id(v)?, weight: Some(strict_weight(weight.as_bytes()).ok()?), line })
}

fn edge_list_pairs(name: &str, text: &[u8]) -> Result<Vec<ListedPair>, Error> {
    let mut options = ReadOptions { format: Some(Format::Edges), ..ReadOptions::default() };
    let is_our_csv = Lines::new(text).next().is_some_and(|(_, line)| line == CSV_HEADER.as_bytes());
    if is_our_csv {
        options.separator = Some(Separator::Comma);
        options.header = Some(true);
    }
    let id = |id: LabelRef<'_>| match id {
        LabelRef::Text(cell) if is_our_csv && needs_apostrophe(cell) => cell.strip_prefix('\'').unwrap_or(cell).into(),
        _ => Label::from(id),
    };
    let scan = Scan::open(Input::from_reader(name, Cursor::new(text.to_vec())), &options)?;
    let weighted = scan.is_weighted_list();
    let mut pairs = Vec::new();
    scan.feed(Rules::VERBATIM, &mut |u: LabelRef<'_>, v: LabelRef<'_>, weight, line| {
        pairs.push(ListedPair { u: id(u), v: id(v), weight: weighted.then_some(weight), line });
        Ok(())
    })?;
    Ok(pairs)
}

fn is_remark_or_header(line: &[u8]) -> bool {
    let line = String::from_utf8_lossy(line);
    let is_remark = line.trim_start().starts_with(['#', '%']) || !line.contains(char::is_alphanumeric);
    is_remark || line.starts_with("sep=") || names_end(&line) || names_weight(&line)
}
