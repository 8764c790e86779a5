//! The first lines of a file, by which its format is judged.

use std::path::Path;

use super::lines::{Lines, MAX_LINE_BYTES, line_too_long, whole_lines};
use super::source::Source;
use crate::Error;
use crate::io::errors::{damaged, unreadable};

/// The head grows until it has this many lines that are not comments, or is as long as a line may be.
const LINES_TO_JUDGE: usize = 16;

/// The first whole lines of a file.
#[derive(Clone, Copy)]
pub struct Head<'a> {
    pub text: &'a [u8],
    /// Whether they are all its lines.
    pub complete: bool,
    name: &'a str,
}

impl<'a> Head<'a> {
    /// Reads enough of `source` to judge it, and refuses anything but text.
    pub fn of(source: &'a mut Source) -> Result<Self, Error> {
        let is_data = |(_, line): &(u64, &[u8])| !matches!(line, [] | [b'#' | b'%', ..] | [b'c'] | [b'c', b' ', ..]);
        while !source.ended
            && source.head.len() <= MAX_LINE_BYTES
            && !source.head.contains(&0)
            && Lines::new(whole_lines(&source.head)).filter(is_data).nth(LINES_TO_JUDGE).is_none()
        {
            source.read_more().map_err(damaged)?;
        }
        if source.head.contains(&0) {
            return Err(unreadable(match source.head[..] {
                [b'P', b'K', ..] => {
                    "this is a zip archive, or a workbook but not .xlsx; unpack it, or save it as .xlsx"
                }
                [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                    "this is an old or a locked workbook; save it as .xlsx with no password"
                }
                _ if source.head.get(257..262) == Some(b"ustar") => "this is a tar archive; unpack it first",
                _ => "this is binary data, not text in UTF-8 or UTF-16; save the graph as an edge list",
            }));
        }
        let text = if source.ended { &source.head } else { whole_lines(&source.head) };
        if text.is_empty() && !source.ended {
            return Err(line_too_long(MAX_LINE_BYTES).with_line(1));
        }
        Ok(Self { text, complete: source.ended, name: &source.name })
    }

    /// The start of a text that no file holds.
    #[cfg(feature = "parquet")]
    pub fn unnamed(text: &'a [u8], complete: bool) -> Self {
        Self { text, complete, name: "" }
    }

    pub fn lines(self) -> Lines<'a> {
        Lines::new(self.text)
    }

    /// Where `place`, which lies in the head, is in the file.
    pub fn position_of(self, place: Lines<'_>) -> Position {
        Position { bytes: self.text.len() - place.rest.len(), lines: place.line - 1 }
    }

    /// Whether the file's name has one of these extensions, perhaps before that of an archive.
    pub fn is_named(self, extensions: &[&str]) -> bool {
        let name = Path::new(self.name).file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let own = name.split('.').skip(1).filter(|part| !["gz", "zst", "bz2", "xz"].contains(part)).last();
        own.is_some_and(|own| extensions.contains(&own))
    }
}

/// The start of a line, given by how much text comes before it.
#[derive(Clone, Copy, Default)]
pub struct Position {
    pub bytes: usize,
    pub lines: u64,
}
