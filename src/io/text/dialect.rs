//! Splits an edge list into rows and fields.
//!
//! Quotes follow RFC 4180. The csv crate cannot serve here: fields may be parted by runs of spaces or padded before
//! their quotes, and a quote that is never closed must be an error.

use std::borrow::Cow;

use memchr::{memchr, memchr2, memrchr2};

use super::lines::{Lines, after_line_end, count_line_ends};
use crate::io::options::Separator;

pub type Field<'a> = Cow<'a, [u8]>;

#[derive(Clone, Debug, PartialEq)]
pub struct Dialect {
    pub separator: Separator,
    pub quotes: bool,
    /// The characters that start a comment line.
    pub comments: Vec<u8>,
}

/// A quote that opens a field and spoils the row.
#[derive(Debug, PartialEq)]
pub enum BadQuote {
    NeverClosed,
    /// It closes on a later line, in the middle of a field.
    ClosedAstray,
}

/// Whether a `field` that was split from `row` stood in quotes there.
pub fn is_quoted(field: &[u8], row: &[u8]) -> bool {
    // A field lies outside the row only if it was copied to undo its doubled quotes.
    let offset = field.as_ptr().addr().wrapping_sub(row.as_ptr().addr());
    offset > row.len() || row[..offset].ends_with(b"\"")
}

impl Dialect {
    /// Whether the line that `text` starts with is a comment.
    #[inline]
    pub fn is_comment(&self, text: &[u8]) -> bool {
        self.skip_blanks(text).first().is_some_and(|first| self.comments.contains(first))
    }

    #[inline]
    fn skip_blanks<'a>(&self, mut text: &'a [u8]) -> &'a [u8] {
        while let [first, rest @ ..] = text
            && (*first == b' ' || *first == b'\t' && self.separator != Separator::Tab)
        {
            text = rest;
        }
        text
    }

    /// Replaces `fields` with those of the next row, trimmed and unquoted, and moves `lines` past it.
    #[inline]
    pub fn split<'a>(&self, lines: &mut Lines<'a>, fields: &mut Vec<Field<'a>>) -> Result<(), BadQuote> {
        fields.clear();
        let spaced = self.separator == Separator::Space;
        let mut rest = lines.rest;
        let mut breaks = 0;
        loop {
            rest = self.skip_blanks(rest);
            // After its two ids, a row of spaced fields may end in a comment.
            if spaced && fields.len() >= 2 && self.is_comment(rest) {
                rest = &rest[memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())..];
            }
            if !spaced || after_line_end(rest).is_none() {
                let quoted = if self.quotes && rest.starts_with(b"\"") { self.quoted(rest)? } else { None };
                if let Some((field, _)) = &quoted {
                    breaks += count_line_ends(field);
                }
                let (field, after) = quoted.unwrap_or_else(|| self.bare(rest));
                fields.push(field);
                rest = after;
            }
            if let Some(next) = after_line_end(rest) {
                *lines = Lines { rest: next, line: lines.line + breaks + 1 };
                return Ok(());
            }
            rest = &rest[1..];
        }
    }

    #[inline]
    fn ends_field(&self, byte: u8) -> bool {
        byte == self.separator.byte()
            || byte == b'\n'
            || byte == b'\r'
            || byte == b'\t' && self.separator == Separator::Space
    }

    #[inline]
    fn bare<'a>(&self, text: &'a [u8]) -> (Field<'a>, &'a [u8]) {
        let (field, rest) = text.split_at(text.iter().position(|&byte| self.ends_field(byte)).unwrap_or(text.len()));
        (field.trim_ascii_end().into(), rest)
    }

    /// The quoted field that `text` starts with, or `None` if its quote is an ordinary character, as in `"Bud" Smith`.
    pub fn quoted<'a>(&self, text: &'a [u8]) -> Result<Option<(Field<'a>, &'a [u8])>, BadQuote> {
        let spaced = self.separator == Separator::Space;
        let limit = if spaced { memchr2(b'\n', b'\r', text).unwrap_or(text.len()) } else { text.len() };
        let mut end = 1;
        let mut unescaped = Vec::new();
        // A doubled quote stands for one, and parts the field into pieces.
        let last_piece = loop {
            let Some(length) = memchr(b'"', &text[end..limit]) else {
                return if spaced { Ok(None) } else { Err(BadQuote::NeverClosed) };
            };
            let piece = &text[end..end + length];
            end += length + 1;
            if text.get(end) != Some(&b'"') {
                break piece;
            }
            unescaped.extend(piece.iter().chain(b"\""));
            end += 1;
        };
        let field =
            if unescaped.is_empty() { last_piece.into() } else { Field::Owned([&unescaped, last_piece].concat()) };
        let rest = if spaced { &text[end..] } else { self.skip_blanks(&text[end..]) };
        match rest.first() {
            Some(&next) if !self.ends_field(next) && count_line_ends(&field) > 0 => Err(BadQuote::ClosedAstray),
            Some(&next) if !self.ends_field(next) => Ok(None),
            _ => Ok(Some((field, rest))),
        }
    }

    /// Whether a row may have a line break inside quotes.
    pub fn may_span_lines(&self) -> bool {
        self.quotes && self.separator != Separator::Space
    }

    /// Where the first quote stands that could open a field with a line break.
    fn spanning_quote(&self, text: &[u8]) -> Option<usize> {
        if self.may_span_lines() { memchr(b'"', text) } else { None }
    }

    /// The length of the whole rows that these whole lines start with.
    pub fn whole_rows(&self, text: &[u8]) -> usize {
        let mut lines = Lines::new(text);
        let mut fields = Vec::new();
        while let Some(quote) = self.spanning_quote(lines.rest) {
            // Only a line with a quote has to be split to find where its row ends.
            let line_start = memrchr2(b'\n', b'\r', &lines.rest[..quote]).map_or(0, |end| end + 1);
            lines.rest = &lines.rest[line_start..];
            if self.is_comment(lines.rest) {
                lines.next();
                continue;
            }
            match self.split(&mut lines, &mut fields) {
                Ok(()) => {}
                Err(BadQuote::NeverClosed) => return text.len() - lines.rest.len(),
                // The parser will stop here with an error, wherever the chunk ends.
                Err(BadQuote::ClosedAstray) => break,
            }
        }
        text.len()
    }
}
