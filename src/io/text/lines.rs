//! Lines of text, which may end in LF, CRLF or CR.

use memchr::{memchr_iter, memchr2, memrchr2};

use super::decode;
use crate::{Error, ErrorKind};

/// The longest line, or row with quoted line breaks.
pub const MAX_LINE_BYTES: usize = 1 << 24;
/// Messages show at most so many characters of the input.
const SHOWN: usize = 60;

/// A place in some text, and the number of the line that starts there.
#[derive(Clone, Copy, Debug)]
pub struct Lines<'a> {
    pub rest: &'a [u8],
    pub line: u64,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { rest: text, line: 1 }
    }

    /// Moves on to `rest`, which starts a line later.
    #[inline]
    pub fn advance(&mut self, rest: &'a [u8]) {
        *self = Self { rest, line: self.line + 1 };
    }
}

/// Yields each line's number and its text, trimmed.
impl<'a> Iterator for Lines<'a> {
    type Item = (u64, &'a [u8]);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.rest.is_empty() {
            return None;
        }
        let (text, end) = self.rest.split_at(memchr2(b'\n', b'\r', self.rest).unwrap_or(self.rest.len()));
        self.advance(after_line_end(end)?);
        Some((self.line - 1, text.trim_ascii()))
    }
}

/// What follows the line end that `text` starts with, if it does. The end of the text also ends a line.
#[inline]
pub fn after_line_end(text: &[u8]) -> Option<&[u8]> {
    match text {
        [b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..] | [b'\r', rest @ ..] => Some(rest),
        [] => Some(text),
        _ => None,
    }
}

/// The whole lines at the start of a text that goes on. A final CR may be half of a CRLF, so it ends no line.
pub fn whole_lines(text: &[u8]) -> &[u8] {
    let end = memrchr2(b'\n', b'\r', text.strip_suffix(b"\r").unwrap_or(text));
    &text[..end.map_or(0, |end| end + 1)]
}

pub fn count_line_ends(text: &[u8]) -> u64 {
    let lone_returns = memchr_iter(b'\r', text).filter(|&at| text.get(at + 1) != Some(&b'\n'));
    (memchr_iter(b'\n', text).count() + lone_returns.count()) as u64
}

pub fn line_too_long(limit: usize) -> Error {
    let cause =
        format!("the line is longer than the limit of {} MiB; check the file's line ends and quotes", limit >> 20);
    Error::new(ErrorKind::OverLimit, cause)
}

/// The runs of a line that white space sets apart.
#[inline]
pub fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// A piece of input in quotes, short and harmless enough for a message.
pub fn shown(text: impl AsRef<[u8]>) -> String {
    let text = decode::text(text.as_ref());
    let start: String = text.chars().take(SHOWN).collect();
    format!("{start:?}{}", if start.len() < text.len() { "..." } else { "" })
}
