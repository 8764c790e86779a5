//! Parses the rows of an edge list whose dialect and columns are known.

use std::borrow::Cow;

use super::attributes::AttributedEdge;
use super::ids::IdReader;
use super::marks::WeightReader;
use crate::error::{Error, ErrorKind, Setting, message};
use crate::graph::LabelRef;
use crate::io::errors::{ambiguous, inconsistent, malformed};
use crate::io::format::columns::{EdgeColumns, Table};
use crate::io::format::entries::{Counts, Entries, Sink};
use crate::io::options::Separator;
use crate::io::text::{CleanLine, Dialect, Field, Lines, decode, is_numeric, is_quoted, shown};

/// No-break spaces, and spaces without width.
const HIDDEN_SPACES: [char; 4] = ['\u{a0}', '\u{202f}', '\u{200b}', '\u{feff}'];

pub struct EdgeList {
    pub(super) dialect: Dialect,
    pub(in crate::io::format) table: Table,
    pub(in crate::io::format) ids: IdReader,
    pub(super) weights: WeightReader,
    /// If the rows end in NetworkX's dictionaries, the key of the weight and what an edge without it weighs.
    pub(super) weight_key: Option<(String, f64)>,
    /// The fields that a row is known to have. One beyond them may be the rest of a weight or of an id.
    pub(super) width: usize,
    /// The line of the first row that is an edge, if the head has one.
    pub(super) first_line: Option<u64>,
    /// Whether the user has said what starts a comment.
    pub(super) sure_of_comments: bool,
}

impl EdgeList {
    pub fn is_weighted(&self) -> bool {
        self.table.weights().is_some()
    }

    pub fn has_dictionaries(&self) -> bool {
        self.weight_key.is_some()
    }

    /// The fields of one line, or none if its quotes are broken.
    pub fn fields<'a>(&self, line: &'a [u8]) -> Vec<Field<'a>> {
        let mut fields = Vec::new();
        self.dialect.split(&mut Lines::new(line), &mut fields).map_or(Vec::new(), |()| fields)
    }

    /// The shape of a line that needs no splitting, if the columns are in the usual order.
    fn clean_line(&self) -> Option<CleanLine> {
        let EdgeColumns { ends: [0, 1], weight: weight @ (None | Some(2)) } = self.table.columns else { return None };
        let spaced = CleanLine { points: self.weights.marks.trusts_points(), ..CleanLine::spaced(weight.is_some()) };
        Some(match self.dialect.separator {
            Separator::Space => spaced,
            other => CleanLine { separators: [other.byte(); 2], ..spaced },
        })
    }

    pub fn parse(&self, mut lines: Lines<'_>, entries: &mut Entries<'_, impl Sink>) -> Result<(), Error> {
        if let Some((key, default)) = &self.weight_key {
            return self.parse_attributed(lines, key, *default, entries);
        }
        let clean = self.clean_line();
        let mut fields = Vec::new();
        while !lines.rest.is_empty() {
            let line = lines.line;
            if let Some(clean) = clean
                && let Some((u, v, weight, rest)) = clean.parse(lines.rest)
            {
                lines.advance(rest);
                entries.counts.records += 1;
                entries.push(LabelRef::Number(u), LabelRef::Number(v), weight, line)?;
                continue;
            }
            if self.dialect.is_comment(lines.rest) {
                let (_, comment) = lines.next().unwrap_or_default();
                self.check_comment(comment, &mut entries.counts).map_err(|error| error.with_line(line))?;
                continue;
            }
            let row = lines.rest;
            if self.dialect.split(&mut lines, &mut fields).is_err() {
                let cause = "a quote opens here and is not closed at the end of a field; close it, or pass ";
                return Err(malformed(message![cause, Setting::NoQuotes.remedy()]).with_line(line));
            }
            if fields.iter().all(|field| field.is_empty()) {
                continue;
            }
            let (ids, weight) = self.edge(&fields, line, &mut entries.counts).map_err(|error| error.with_line(line))?;
            entries.counts.broken_rows += u64::from(lines.line > line + 1);
            self.push(ids, weight, row, line, entries)?;
        }
        Ok(())
    }

    /// Parses rows that end in a dictionary. An edge without the `key` weighs `default`.
    fn parse_attributed(
        &self,
        lines: Lines<'_>,
        key: &str,
        default: f64,
        entries: &mut Entries<'_, impl Sink>,
    ) -> Result<(), Error> {
        let known_keys = self.table.names.as_deref().unwrap_or_default();
        let is_new = |own: &[u8]| own != key.as_bytes() && !known_keys.iter().any(|known| known.as_bytes() == own);
        for (line, text) in lines.filter(|(_, text)| !text.is_empty()) {
            let edge = AttributedEdge::parse(text, Some(self.dialect.separator));
            if self.dialect.is_comment(text) {
                // NetworkX writes an id that starts with # as it is.
                entries.counts.edge_comments += u64::from(edge.is_ok() && !self.sure_of_comments);
                continue;
            }
            let edge =
                edge.and_then(|edge| self.check_ids(edge.ids).map(|()| edge)).map_err(|error| error.with_line(line))?;
            let value = edge.value(key);
            let weight = value.map_or(Ok(default), |value| self.weights.read(value, &mut entries.counts));
            entries.counts.default_weights += u64::from(value.is_none() && !default.is_nan());
            entries.counts.longer_rows += u64::from(edge.attributes.iter().any(|(own, _)| is_new(own)));
            self.push(edge.ids, weight.map_err(|error| error.with_line(line))?, text, line, entries)?;
        }
        Ok(())
    }

    /// Passes on the edge between two fields of `row`. Unless the steps of a row are inlined, names read 8 % slower.
    #[inline(always)]
    fn push(
        &self,
        ids: [&[u8]; 2],
        weight: f64,
        row: &[u8],
        line: u64,
        entries: &mut Entries<'_, impl Sink>,
    ) -> Result<(), Error> {
        entries.counts.records += 1;
        if let Some(u) = self.ids.plain_name(ids[0])
            && let Some(v) = self.ids.plain_name(ids[1])
        {
            return entries.push_any(LabelRef::Text(u), LabelRef::Text(v), weight, line);
        }
        let texts = ids.map(decode::text);
        let counts = &mut entries.counts;
        let mut id = |end: usize| {
            counts.legacy_ids += u64::from(matches!(texts[end], Cow::Owned(_)));
            counts.padded_ids += u64::from(is_padded(&texts[end]));
            self.ids.read(&texts[end], || is_quoted(ids[end], row), counts).map_err(|error| error.with_line(line))
        };
        let [u, v] = [id(0)?, id(1)?];
        entries.push_any(LabelRef::parse(&u), LabelRef::parse(&v), weight, line)
    }

    /// The two ids and the weight in the `fields` of the row at `line`.
    #[inline(always)]
    fn edge<'f>(&self, fields: &'f [Field<'_>], line: u64, counts: &mut Counts) -> Result<([&'f [u8]; 2], f64), Error> {
        let field = |column: usize| fields.get(column).map_or(&[][..], |field| field);
        let ids = self.table.columns.ends.map(field);
        self.check_ids(ids).map_err(|error| self.hint_at_layout(error, fields, line))?;
        let weight = match self.table.columns.weight {
            Some(column) => {
                self.weights.read(field(column), counts).map_err(|error| self.hint_at_header(error, line))?
            }
            None => 1.0,
        };
        if let Some(extra) = fields.iter().skip(self.width).find(|extra| !self.may_ignore(extra)) {
            return Err(self.extra_field(extra));
        }
        counts.longer_rows +=
            u64::from(fields.iter().skip(self.table.kinds.len().max(2)).any(|extra| !extra.is_empty()));
        Ok((ids, weight))
    }

    /// Whether a field beyond the known ones is empty or a remark, and so cannot be part of the edge.
    fn may_ignore(&self, extra: &[u8]) -> bool {
        let has_its_numbers = self.is_weighted() || self.table.names.is_some();
        extra.is_empty()
            || has_its_numbers && self.dialect.separator != Separator::Space && !is_numeric(&decode::text(extra))
    }

    #[inline(always)]
    fn check_ids(&self, ids: [&[u8]; 2]) -> Result<(), Error> {
        if ids.iter().all(|id| !id.is_empty() && !id.contains(&0)) {
            return Ok(());
        }
        let [u, v] = ids.map(shown);
        let separators = self.dialect.separator.plural();
        Err(malformed(format!(
            "expected two ids separated by {separators}, but found {u} and {v}; correct or remove the line"
        )))
    }

    /// A row without two ids may have another separator if it was not split at all, or be a header that was missed.
    #[cold]
    fn hint_at_layout(&self, error: Error, fields: &[Field<'_>], line: u64) -> Error {
        let has_mark = |field: &[u8]| field.iter().any(|byte| b" \t,;|".contains(byte));
        match fields {
            [only] if has_mark(only) => error.with_remark(message![", or pass ", Setting::Separator.remedy()]),
            _ if self.first_line == Some(line) && self.table.names.is_none() => {
                error.with_remark(message![", or if it is a header, pass ", Setting::Header.set_to("yes")])
            }
            _ => error,
        }
    }

    /// In a file without a known header, a weight that is no number may be a header that was missed, or the wrong column.
    #[cold]
    fn hint_at_header(&self, error: Error, line: u64) -> Error {
        if self.table.names.is_some() || error.kind() != ErrorKind::Malformed {
            return error;
        }
        let header = if self.first_line == Some(line) {
            message![Setting::Header.set_to("yes"), " skips a header, and "]
        } else {
            "".into()
        };
        error.with_remark(message![" (", header, Setting::Columns.remedy(), " picks the columns)"])
    }

    #[cold]
    fn extra_field(&self, extra: &[u8]) -> Error {
        inconsistent(message![
            format!("{} is beyond the {} fields that other rows have; ", shown(extra), self.width),
            "complete those rows, quote any id or number with a separator in it, or pick the columns with ",
            Setting::Columns.remedy(),
        ])
    }

    /// An id may start with a comment's character, as a hashtag does. Such a line must not vanish unnoticed.
    fn check_comment(&self, comment: &[u8], counts: &mut Counts) -> Result<(), Error> {
        let is_attached = comment.get(1).is_some_and(|next| next.is_ascii_alphanumeric() || !next.is_ascii());
        let fields = if is_attached { self.fields(comment) } else { return Ok(()) };
        let is_edge = self.edge(&fields, 0, &mut Counts::default()).is_ok_and(|(_, weight)| weight.is_finite());
        if !is_edge || self.sure_of_comments {
            return Ok(());
        }
        // `#2 3 4` is likely an edge that was commented out, and two words among edges are likely prose.
        if self.is_weighted() && !comment[1].is_ascii_digit() || self.first_line.is_none() && fields.len() == 2 {
            return Err(ambiguous(message![
                format!("{} may be a comment or an edge; pass ", shown(comment)),
                Setting::Comments.set_to(""),
                " to read such lines if there are no true comments, or ",
                Setting::Comments.set_to(char::from(comment[0])),
                " to skip them",
            ]));
        }
        counts.edge_comments += 1;
        Ok(())
    }
}

/// Whether an id has white space that a reader of the file would overlook.
#[inline]
fn is_padded(id: &str) -> bool {
    id.starts_with(' ') || id.ends_with(' ') || !id.is_ascii() && id.contains(HIDDEN_SPACES)
}
