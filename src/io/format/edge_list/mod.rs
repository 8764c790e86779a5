//! Edge lists, from clean pairs of numbers to tables saved by a spreadsheet.

mod detect;
mod dialect;
mod marks;
mod preamble;
mod sample;
mod separator;

use std::borrow::Cow;

pub use detect::layout;
use dialect::{Dialect, Field};
use marks::Marks;

use super::columns::Chosen;
use super::entries::{Counts, Entries, Sink};
use crate::Error;
use crate::graph::LabelRef;
use crate::io::text::lines::{Lines, shown};
use crate::io::text::number::{CleanLine, is_numeric, whole};
use crate::io::{Separator, at_line, decode};

/// No-break spaces, and spaces without width.
const HIDDEN_SPACES: [char; 4] = ['\u{a0}', '\u{202f}', '\u{200b}', '\u{feff}'];

#[derive(Debug)]
pub struct EdgeList {
    dialect: Dialect,
    columns: Chosen,
    marks: Marks,
    /// The fields that a row is known to have. One beyond them may be the rest of a weight or of an id.
    width: usize,
    names: Option<Vec<String>>,
    has_data: bool,
    /// Whether the user has said what starts a comment.
    sure_of_comments: bool,
}

impl EdgeList {
    pub fn is_weighted(&self) -> bool {
        self.columns.weight.is_some()
    }

    pub fn may_span_lines(&self, text: &[u8]) -> bool {
        self.dialect.may_span_lines(text)
    }

    pub fn whole_rows(&self, text: &[u8]) -> usize {
        self.dialect.whole_rows(text)
    }

    /// The shape of a line that needs no splitting, if the columns are in the usual order.
    fn clean_line(&self) -> Option<CleanLine> {
        let Chosen { ends: [0, 1], weight: weight @ (None | Some(2)) } = self.columns else { return None };
        let spaced = CleanLine { points: self.marks.trusts_points(), ..CleanLine::spaced(weight.is_some()) };
        Some(match self.dialect.separator {
            Separator::Space => spaced,
            other => CleanLine { separators: [other.byte(); 2], ..spaced },
        })
    }

    pub fn parse(&self, mut lines: Lines<'_>, entries: &mut Entries<'_, impl Sink>) -> Result<(), Error> {
        let (clean, mut fields) = (self.clean_line(), Vec::new());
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
                self.check_comment(comment, &mut entries.counts).map_err(|cause| at_line(line, cause))?;
                continue;
            }
            self.dialect.split(&mut lines, &mut fields).map_err(|_| {
                at_line(
                    line,
                    "a quote opens here and is not closed at the end of a field; close it, or pass --no-quotes",
                )
            })?;
            if fields.iter().all(|field| field.is_empty()) {
                continue;
            }
            let ([u, v], weight) = self.edge(&fields).map_err(|cause| at_line(line, cause))?;
            entries.counts.records += 1;
            entries.counts.broken_rows += u64::from(lines.line > line + 1);
            for id in [&u, &v] {
                entries.counts.legacy_ids += u64::from(matches!(id, Cow::Owned(_)));
                entries.counts.padded_ids += u64::from(is_padded(id));
                entries.counts.pointed_ids +=
                    u64::from(id.strip_suffix(".0").is_some_and(|n| whole(n.as_bytes()).is_some()));
            }
            entries.push(LabelRef::parse(&u), LabelRef::parse(&v), weight, line)?;
        }
        Ok(())
    }

    #[inline]
    fn edge<'f>(&self, fields: &'f [Field<'_>]) -> Result<([Cow<'f, str>; 2], f64), String> {
        let field = |column: usize| fields.get(column).map_or(&[][..], |field| field);
        let ids = self.columns.ends.map(field);
        if ids.iter().any(|id| id.is_empty() || id.contains(&0)) {
            let (separator, [u, v]) = (self.dialect.separator.plural(), ids.map(shown));
            return Err(format!(
                "expected two ids separated by {separator}, but found {u} and {v}; correct or remove the line, or pass --separator"
            ));
        }
        let weight =
            self.columns.weight.map_or(Ok(1.0), |column| self.marks.weight(field(column))).map_err(|cause| {
                if self.names.is_some() {
                    cause
                } else {
                    format!("{cause} (--header yes skips a header, and --columns picks the columns)")
                }
            })?;
        let is_remark = |extra: &[u8]| {
            let has_its_numbers = self.columns.weight.is_some() || self.names.is_some();
            has_its_numbers && self.dialect.separator != Separator::Space && !is_numeric(&decode::text(extra))
        };
        if let Some(extra) = fields.iter().skip(self.width).find(|extra| !extra.is_empty() && !is_remark(extra)) {
            return Err(format!(
                "{} is beyond the {} fields that other rows have; complete those rows, quote any id or number with a separator in it, or pick the columns with --columns",
                shown(extra),
                self.width
            ));
        }
        Ok((ids.map(decode::text), weight))
    }

    /// An id may start with a comment's character, as a hashtag does. Such a line must not vanish unnoticed.
    fn check_comment(&self, comment: &[u8], counts: &mut Counts) -> Result<(), String> {
        let mut fields = Vec::new();
        let is_attached = comment.get(1).is_some_and(|next| next.is_ascii_alphanumeric() || !next.is_ascii());
        let is_edge = is_attached
            && self.dialect.split(&mut Lines::new(comment), &mut fields).is_ok()
            && self.edge(&fields).is_ok();
        if !is_edge || self.sure_of_comments {
            return Ok(());
        }
        if self.columns.weight.is_some() && !comment[1].is_ascii_digit() || !self.has_data && fields.len() == 2 {
            return Err(format!(
                "{} may be a comment or an edge; pass --comments '' to read such lines, or --comments '{}' to skip them",
                shown(comment),
                char::from(comment[0])
            ));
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
