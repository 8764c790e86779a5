//! Parses the rows of an edge list whose dialect and columns are known.

use std::borrow::Cow;

use super::marks::DecimalMarks;
use crate::error::{Error, Setting, message};
use crate::graph::LabelRef;
use crate::io::errors::{ambiguous, inconsistent, malformed};
use crate::io::format::columns::EdgeColumns;
use crate::io::format::entries::{Counts, Entries, Sink};
use crate::io::options::Separator;
use crate::io::text::{CleanLine, Dialect, Field, Lines, decode, is_numeric, shown, whole};

/// No-break spaces, and spaces without width.
const HIDDEN_SPACES: [char; 4] = ['\u{a0}', '\u{202f}', '\u{200b}', '\u{feff}'];

pub struct EdgeList {
    pub(super) dialect: Dialect,
    pub(super) columns: EdgeColumns,
    pub(super) marks: DecimalMarks,
    /// The fields that a row is known to have. One beyond them may be the rest of a weight or of an id.
    pub(super) width: usize,
    pub(super) names: Option<Vec<String>>,
    /// Whether the head has any row that is an edge.
    pub(super) has_data: bool,
    /// Whether the user has said what starts a comment.
    pub(super) sure_of_comments: bool,
}

impl EdgeList {
    pub fn is_weighted(&self) -> bool {
        self.columns.weight.is_some()
    }

    /// The shape of a line that needs no splitting, if the columns are in the usual order.
    fn clean_line(&self) -> Option<CleanLine> {
        let EdgeColumns { ends: [0, 1], weight: weight @ (None | Some(2)) } = self.columns else { return None };
        let spaced = CleanLine { points: self.marks.trusts_points(), ..CleanLine::spaced(weight.is_some()) };
        Some(match self.dialect.separator {
            Separator::Space => spaced,
            other => CleanLine { separators: [other.byte(); 2], ..spaced },
        })
    }

    pub fn parse(&self, mut lines: Lines<'_>, entries: &mut Entries<'_, impl Sink>) -> Result<(), Error> {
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
            if self.dialect.split(&mut lines, &mut fields).is_err() {
                let cause = "a quote opens here and is not closed at the end of a field; close it, or pass ";
                return Err(malformed(message![cause, Setting::NoQuotes.remedy()]).with_line(line));
            }
            if fields.iter().all(|field| field.is_empty()) {
                continue;
            }
            let ([u, v], weight) = self.edge(&fields).map_err(|error| error.with_line(line))?;
            entries.counts.records += 1;
            entries.counts.broken_rows += u64::from(lines.line > line + 1);
            for id in [&u, &v] {
                entries.counts.legacy_ids += u64::from(matches!(id, Cow::Owned(_)));
                entries.counts.padded_ids += u64::from(is_padded(id));
                entries.counts.pointed_ids += u64::from(is_pointed(id));
            }
            entries.push_any(LabelRef::parse(&u), LabelRef::parse(&v), weight, line)?;
        }
        Ok(())
    }

    /// The two ids and the weight in a row's `fields`.
    #[inline]
    fn edge<'f>(&self, fields: &'f [Field<'_>]) -> Result<([Cow<'f, str>; 2], f64), Error> {
        let field = |column: usize| fields.get(column).map_or(&[][..], |field| field);
        let ids = self.columns.ends.map(field);
        if ids.iter().any(|id| id.is_empty() || id.contains(&0)) {
            return Err(self.missing_id(ids));
        }
        let weight = match self.columns.weight {
            Some(column) => self.marks.weight(field(column)).map_err(|error| self.hint_at_header(error))?,
            None => 1.0,
        };
        if let Some(extra) = fields.iter().skip(self.width).find(|extra| !self.may_ignore(extra)) {
            return Err(self.extra_field(extra));
        }
        Ok((ids.map(decode::text), weight))
    }

    /// Whether a field beyond the known ones is empty or a remark, and so cannot be part of the edge.
    fn may_ignore(&self, extra: &[u8]) -> bool {
        let has_its_numbers = self.is_weighted() || self.names.is_some();
        extra.is_empty()
            || has_its_numbers && self.dialect.separator != Separator::Space && !is_numeric(&decode::text(extra))
    }

    #[cold]
    fn missing_id(&self, ids: [&[u8]; 2]) -> Error {
        let [u, v] = ids.map(shown);
        let cause = format!("expected two ids separated by {}, but found {u} and {v}", self.dialect.separator.plural());
        malformed(message![cause, "; correct or remove the line, or pass ", Setting::Separator.remedy()])
    }

    /// In a file without a known header, a bad weight may be a header that was missed, or the wrong column.
    #[cold]
    fn hint_at_header(&self, error: Error) -> Error {
        if self.names.is_some() {
            return error;
        }
        let header = Setting::Header.set_to("yes");
        error.with_remark(message![
            " (",
            header,
            " skips a header, and ",
            Setting::Columns.remedy(),
            " picks the columns)"
        ])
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
        let mut fields = Vec::new();
        let is_attached = comment.get(1).is_some_and(|next| next.is_ascii_alphanumeric() || !next.is_ascii());
        let is_edge = is_attached
            && self.dialect.split(&mut Lines::new(comment), &mut fields).is_ok()
            && self.edge(&fields).is_ok_and(|(_, weight)| weight.is_finite());
        if !is_edge || self.sure_of_comments {
            return Ok(());
        }
        // `#2 3 4` is likely an edge that was commented out, and two words among edges are likely prose.
        if self.is_weighted() && !comment[1].is_ascii_digit() || !self.has_data && fields.len() == 2 {
            return Err(ambiguous(message![
                format!("{} may be a comment or an edge; pass ", shown(comment)),
                Setting::Comments.set_to(""),
                " to read such lines, or ",
                Setting::Comments.set_to(char::from(comment[0])),
                " to skip them",
            ]));
        }
        counts.edge_comments += 1;
        Ok(())
    }
}

/// Whether an id is like `12.0`, which is what becomes of integers in a column of floats.
#[inline]
fn is_pointed(id: &str) -> bool {
    id.strip_suffix(".0").is_some_and(|digits| whole(digits.as_bytes()).is_some())
}

/// Whether an id has white space that a reader of the file would overlook.
#[inline]
fn is_padded(id: &str) -> bool {
    id.starts_with(' ') || id.ends_with(' ') || !id.is_ascii() && id.contains(HIDDEN_SPACES)
}
