//! Changes to a graph: `+ u v weight` and `- u v` lines, in batches that empty lines end.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader};
use std::{iter, mem};

use memchr::memchr2;

use super::raw;
use crate::io::errors::{cannot_read, malformed, unreadable};
use crate::io::format::{Counts, DecimalMarks, IdReader, Rules, WeightReader, check_ids};
use crate::io::input::{Input, Reader};
use crate::io::options::{ReadOptions, Separator, Weights};
use crate::io::text::{Dialect, decode, shown, whole_number};
use crate::{Error, ErrorKind, Label};

/// No line is longer. A file that is not a list of changes may have no line ends at all.
const MAX_LINE_BYTES: usize = 1 << 20;

/// A change to one edge.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// The ids of its ends.
    pub ends: [Label; 2],
    /// Its new weight, or `None` if it is to be removed. A weight that marks the edge as absent is given as 0.
    pub weight: Option<f64>,
}

/// Changes that take effect together.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ChangeBatch {
    /// In the order of their lines.
    pub changes: Vec<Change>,
    /// The line on which the batch ends, counted from 1.
    pub line: u64,
}

/// Reads lines `+ u v weight` and `- u v`, in batches that empty lines end.
///
/// It gives each batch as soon as it has ended, without waiting for more input. A bad line is an error for its batch.
///
/// ```
/// use augmatch::io::{ChangeReader, Input, Weights};
///
/// let input = Input::from_reader("changes", "+ a b 3\n- b c\n\n+ c d 1\n".as_bytes());
/// let batches = ChangeReader::open(input, Weights::Value)?.collect::<Result<Vec<_>, _>>()?;
/// assert_eq!((batches[0].changes.len(), batches[1].changes.len()), (2, 1));
/// # Ok::<(), augmatch::Error>(())
/// ```
pub struct ChangeReader {
    name: String,
    input: BufReader<Reader>,
    options: ReadOptions,
    /// If the graph has no ids to judge by, the first change decides.
    ids: Option<IdReader>,
    weights: WeightReader,
    counts: Counts,
    line: u64,
    /// Whether the last line ended in CR, so that an LF may still belong to it.
    after_return: bool,
}

impl ChangeReader {
    /// Opens one file, pipe or reader of plain UTF-8 text.
    ///
    /// # Errors
    /// If it cannot be opened, or is a folder.
    pub fn open(input: impl Into<Input>, weights: Weights) -> Result<Self, Error> {
        Self::with_options(input, &ReadOptions { weights, ..ReadOptions::default() })
    }

    /// Like [`open`](Self::open), and follows the `weights`, `decimal`, `skip_missing` and `ids` of `options`.
    ///
    /// # Errors
    /// If it cannot be opened, or is a folder.
    pub fn with_options(input: impl Into<Input>, options: &ReadOptions) -> Result<Self, Error> {
        let (name, reader) = raw::open(input.into().into_single()?)?;
        Ok(Self {
            name,
            input: BufReader::new(reader),
            options: options.clone(),
            ids: Some(IdReader::new(options.ids, false)),
            weights: WeightReader::new(options, DecimalMarks::LikelyPoint),
            counts: Counts::default(),
            line: 0,
            after_return: false,
        })
    }

    pub(crate) fn with_whole_ids(self, are_whole: Option<bool>) -> Self {
        Self { ids: are_whole.map(|are_whole| IdReader::new(self.options.ids, are_whole)), ..self }
    }

    /// What messages call the input.
    pub fn name(&self) -> &str {
        &self.name
    }

    fn read_batch(&mut self) -> Result<Option<ChangeBatch>, Error> {
        let mut changes = Vec::new();
        let mut bytes = Vec::new();
        while self.read_line(&mut bytes)? {
            let Ok(text) = str::from_utf8(&bytes) else {
                return Err(unreadable("this is not UTF-8 text; convert or decompress the changes"));
            };
            // A tab at the end of a line may stand before an empty field.
            let text = text.trim_start_matches('\u{feff}').trim_ascii_start();
            match text {
                "" => return Ok(Some(ChangeBatch { changes, line: self.line })),
                comment if comment.starts_with(['#', '%']) => {}
                text => changes.push(self.parse(text)?),
            }
        }
        Ok((!changes.is_empty()).then_some(ChangeBatch { changes, line: self.line }))
    }

    /// Replaces `bytes` with the next line, or returns false. It never waits to see whether an LF follows a CR.
    fn read_line(&mut self, bytes: &mut Vec<u8>) -> Result<bool, Error> {
        bytes.clear();
        self.line += 1;
        while bytes.len() < MAX_LINE_BYTES {
            let buffer = match self.input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                read => read.map_err(cannot_read)?,
            };
            if buffer.is_empty() {
                self.line -= u64::from(bytes.is_empty());
                return Ok(!bytes.is_empty());
            }
            if mem::take(&mut self.after_return) && buffer[0] == b'\n' {
                self.input.consume(1);
                continue;
            }
            let end = memchr2(b'\n', b'\r', buffer);
            bytes.extend_from_slice(&buffer[..end.unwrap_or(buffer.len())]);
            self.after_return = end.is_some_and(|end| buffer[end] == b'\r');
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.input.consume(used);
            if end.is_some() {
                return Ok(true);
            }
        }
        Err(Error::new(ErrorKind::OverLimit, "the line is over 1 MiB long"))
    }

    fn parse(&mut self, text: &str) -> Result<Change, Error> {
        let (sign, rest) = text.split_once([' ', '\t']).unwrap_or((text, ""));
        let expected = if sign == "+" { 3 } else { 2 };
        let mut fields = split(rest, expected)?;
        // Several tabs are one separator, unless the empty field between them is needed.
        if fields.len() != expected {
            fields.retain(|field| field.is_quoted || !field.text.is_empty());
        }
        let (u, v, weight) = match (sign, &fields[..]) {
            ("-", [u, v]) => (u, v, None),
            ("+", [u, v]) if self.options.weights == Weights::Unit => (u, v, Some(1.0)),
            ("+", [u, v, value]) => (u, v, Some(self.weight(&value.text)?)),
            _ => {
                let cause = "is not a change; write \"+ u v weight\" or \"- u v\"";
                return Err(malformed(format!("{} {cause}", shown(text.trim_end()))));
            }
        };
        let are_whole = || [u, v].iter().all(|id| whole_number(&id.text).is_some());
        let ids = *self.ids.get_or_insert_with(|| IdReader::new(self.options.ids, are_whole()));
        Ok(Change { ends: [self.id(u, ids)?, self.id(v, ids)?], weight })
    }

    fn id(&mut self, field: &ChangeField<'_>, ids: IdReader) -> Result<Label, Error> {
        if field.text.is_empty() {
            return Err(malformed("an id is empty; fill it in or remove the line"));
        }
        let id = ids.read(&field.text, || field.is_quoted, &mut self.counts)?;
        check_ids(&self.counts)?;
        Ok(Label::from(&*id))
    }

    fn weight(&mut self, field: &str) -> Result<f64, Error> {
        // As in a graph, the first weight that shows a decimal mark decides it for the rest.
        if self.weights.marks == DecimalMarks::LikelyPoint {
            self.weights.marks = DecimalMarks::detect(iter::once(field), Separator::Space);
            if self.weights.marks == DecimalMarks::LikelyPoint && field.contains('.') {
                self.weights = self.weights.with_points();
            }
        }
        let value = self.weights.read(field.as_bytes(), &mut self.counts)?;
        let is_absent = Rules::new(&self.options, false).is_absent(value)?;
        Ok(if is_absent { 0.0 } else { self.options.weights.of(value) })
    }
}

impl Iterator for ChangeReader {
    type Item = Result<ChangeBatch, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read_batch().map_err(|error| error.with_line(self.line).with_file(&self.name)).transpose()
    }
}

struct ChangeField<'a> {
    text: Cow<'a, str>,
    is_quoted: bool,
}

/// The fields after a change's sign. A comment may follow the `expected` ones.
fn split(text: &str, expected: usize) -> Result<Vec<ChangeField<'_>>, Error> {
    // Tabs alone separate the fields of a line that has any between them, so that ids may hold spaces.
    let is_tabbed = text.trim_ascii_end().contains('\t');
    let (separator, text) = if is_tabbed { ('\t', text) } else { (' ', text.trim_ascii_end()) };
    let mut fields = Vec::new();
    let mut next = Some(text);
    while let Some(rest) = next.map(|rest| rest.trim_start_matches(' ')) {
        if fields.len() >= expected && rest.starts_with('#') {
            break;
        }
        let is_quoted = rest.starts_with('"');
        let (text, after) = if is_quoted {
            unquote(rest).ok_or_else(|| malformed(format!("the quotes of {} are broken", shown(rest))))?
        } else {
            let (bare, after) = rest.split_at(rest.find(separator).unwrap_or(rest.len()));
            (bare.trim_ascii_end().into(), after)
        };
        fields.push(ChangeField { text, is_quoted });
        let after = if is_tabbed { after.trim_start_matches(' ') } else { after };
        next = after.strip_prefix(separator);
        if next.is_none() && !after.is_empty() {
            return Err(malformed(format!("{} follows a closing quote; separate all fields alike", shown(after))));
        }
    }
    Ok(fields)
}

/// The quoted field that `text` starts with, and what follows it. It is a JSON string, as in the answers, or else it is
/// quoted as in an edge list.
fn unquote(text: &str) -> Option<(Cow<'_, str>, &str)> {
    let mut strings = serde_json::Deserializer::from_str(text).into_iter::<String>();
    if let Some(Ok(field)) = strings.next()
        && !text[strings.byte_offset()..].starts_with('"')
    {
        return Some((field.into(), &text[strings.byte_offset()..]));
    }
    let dialect = Dialect { separator: Separator::Space, quotes: true, comments: Vec::new() };
    let (field, rest) = dialect.quoted(text.as_bytes()).ok()??;
    Some((decode::text(&field).into_owned().into(), &text[text.len() - rest.len()..]))
}
