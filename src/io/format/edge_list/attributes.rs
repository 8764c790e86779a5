//! NetworkX's edge lists, in which two ids are followed by a Python dictionary: `Ann Bo {'weight': 3}`.
//!
//! Each key of the first rows is taken for a column, so the weight is chosen among them as it is by a header.

use memchr::memchr_iter;

use super::sample::SAMPLE_ROWS;
use super::separator::MARKS;
use crate::error::{Error, Setting, message};
use crate::io::errors::malformed;
use crate::io::format::columns::{ColumnKind, Table};
use crate::io::options::{ReadOptions, Separator};
use crate::io::text::{Dialect, Lines, decode, is_numeric, shown};

/// Keys beyond so many are ignored.
const MAX_KEYS: usize = 256;

/// A key and its value, without their quotes.
type Attribute<'a> = (&'a [u8], &'a [u8]);

/// A line of such a list.
pub struct AttributedEdge<'a> {
    pub ids: [&'a [u8]; 2],
    pub attributes: Vec<Attribute<'a>>,
    separator: Separator,
}

impl<'a> AttributedEdge<'a> {
    pub fn parse(line: &'a [u8], separator: Option<Separator>) -> Result<Self, Error> {
        let Some((ids, separator, attributes)) = split(line, separator) else {
            return Err(malformed(format!(
                "expected two ids and a dictionary, as in the first row, but found {}",
                shown(line)
            )));
        };
        let Some(ids) = two_ids(ids, separator) else {
            let cause = "is not two ids; save the graph with a delimiter that is in no id, such as a tab";
            return Err(malformed(format!("{} {cause}", shown(ids))));
        };
        Ok(Self { ids, attributes, separator })
    }

    pub fn value(&self, key: &str) -> Option<&'a [u8]> {
        self.attributes.iter().find(|(own, _)| *own == key.as_bytes()).map(|&(_, value)| value)
    }
}

/// The first rows, if the first of them is two fields and a dictionary. Reading proper will report those that are bad.
pub fn sample<'a>(
    lines: Lines<'a>,
    dialect: &Dialect,
    options: &ReadOptions,
) -> Result<Option<Vec<AttributedEdge<'a>>>, Error> {
    let mut rows = lines.filter(|(_, line)| !line.is_empty() && !dialect.is_comment(line)).peekable();
    let Some(&(number, first)) = rows.peek().filter(|(_, line)| split(line, options.separator).is_some()) else {
        return Ok(None);
    };
    let separator = match AttributedEdge::parse(first, options.separator) {
        Ok(edge) => edge.separator,
        // A dictionary may also be a remark after the weight of an ordinary edge list.
        Err(_) if ends_in_number(first) => return Ok(None),
        Err(error) => return Err(error.with_line(number)),
    };
    Ok(Some(rows.take(SAMPLE_ROWS).filter_map(|(_, line)| AttributedEdge::parse(line, Some(separator)).ok()).collect()))
}

pub fn separator(rows: &[AttributedEdge<'_>]) -> Separator {
    rows.first().map_or(Separator::Space, |row| row.separator)
}

/// The two ids and then the keys of these rows, as columns.
pub fn table(rows: &[AttributedEdge<'_>], options: &ReadOptions) -> Result<Table, Error> {
    let mut names = vec!["source".to_owned(), "target".to_owned()];
    for (key, _) in rows.iter().flat_map(|row| &row.attributes) {
        let key = decode::text(key);
        if names.len() < MAX_KEYS && !names[2..].iter().any(|name| *name == key) {
            names.push(key.into_owned());
        }
    }
    let mut kinds = vec![ColumnKind::Words; 2];
    for key in &names[2..] {
        let values: Vec<_> = rows.iter().filter_map(|row| row.value(key)).map(decode::text).collect();
        let kind = ColumnKind::of(&values);
        kinds.push(if kind == ColumnKind::Numbers { kind } else { ColumnKind::Words });
    }
    let table = Table::new(Some(names), kinds, 0, options)?;
    if table.columns.ends != [0, 1] {
        return Err(malformed(message![Setting::Columns, " must start with 1,2 here, and may then name a key"]));
    }
    Ok(table)
}

/// The text before a line's dictionary, what sets that apart, and the dictionary's entries.
fn split(line: &[u8], given: Option<Separator>) -> Option<(&[u8], Separator, Vec<Attribute<'_>>)> {
    let body = line.strip_suffix(b"}")?;
    let start = memchr_iter(b'{', body).find(|&at| at > 0 && matches!(body.get(at + 1), None | Some(b'\'' | b'"')))?;
    let before = &body[..start];
    let unpadded = &before[..before.iter().rposition(|&byte| byte != b' ')? + 1];
    let mark = MARKS.into_iter().find(|mark| unpadded.ends_with(&[mark.byte()]));
    let (ids, separator) = match given.or(mark) {
        None | Some(Separator::Space) if before.last()?.is_ascii_whitespace() => {
            (before.trim_ascii(), Separator::Space)
        }
        separator => (unpadded.strip_suffix(&[separator?.byte()])?, separator?),
    };
    let entries = outer_parts(&body[start + 1..], b',').into_iter().filter(|entry| !entry.is_empty());
    let attribute = |entry| match outer_parts(entry, b':')[..] {
        [key, value] => Some((bare(key), bare(value))),
        _ => None,
    };
    Some((ids, separator, entries.map(attribute).collect::<Option<_>>()?))
}

/// Whether the field before the dictionary is a third one, and a number.
fn ends_in_number(line: &[u8]) -> bool {
    split(line, None).is_some_and(|(before, separator, _)| {
        before.split(|&byte| byte == separator.byte()).nth(2).is_some_and(|cell| is_numeric(&decode::text(cell)))
    })
}

/// Python writes ids without quotes, and a tuple such as `(0, 1)` with separators inside it.
fn two_ids(text: &[u8], separator: Separator) -> Option<[&[u8]; 2]> {
    let mut parts = match text {
        [b'(', ..] | [.., b')'] => outer_parts(text, separator.byte()),
        _ => text.split(|&byte| byte == separator.byte()).map(<[u8]>::trim_ascii).collect(),
    };
    if separator == Separator::Space {
        parts.retain(|part| !part.is_empty());
    }
    parts.try_into().ok()
}

/// Splits Python's literals at each `mark` that is outside all strings and brackets, and trims the parts.
fn outer_parts(text: &[u8], mark: u8) -> Vec<&[u8]> {
    let mut parts = Vec::new();
    let mut start = 0;
    let mut depth = 0_usize;
    let mut quote = None;
    let mut bytes = text.iter().copied().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match (quote, byte) {
            (Some(_), b'\\') => _ = bytes.next(),
            (Some(open), _) => quote = Some(open).filter(|&open| open != byte),
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth = depth.saturating_sub(1),
            (None, _) if byte == mark && depth == 0 => {
                parts.push(text[start..at].trim_ascii());
                start = at + 1;
            }
            (None, _) => {}
        }
    }
    parts.push(text[start..].trim_ascii());
    parts
}

/// A literal without its type and its quotes: `3.0` for `np.float64(3.0)`, `Decimal('3.0')` and `'3.0'`.
fn bare(literal: &[u8]) -> &[u8] {
    let is_typed = literal.starts_with(b"np.") || literal.starts_with(b"Decimal(");
    let open = literal.iter().position(|&byte| byte == b'(').filter(|_| is_typed);
    match open.and_then(|open| literal[open + 1..].strip_suffix(b")")).unwrap_or(literal) {
        [b'\'', text @ .., b'\''] | [b'"', text @ .., b'"'] => text,
        other => other,
    }
}
