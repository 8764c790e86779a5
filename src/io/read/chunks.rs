//! Cuts one process's share of a file into chunks of whole records.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};

use crate::Error;
use crate::io::format::layout::{Body, Layout};
use crate::io::text::lines::{Lines, count_line_ends, whole_lines};
use crate::io::text::source::{Reader, damaged};
use crate::io::{Share, Source, at_line, in_file};

/// Small enough to stay in a core's cache from reading to parsing.
const CHUNK_BYTES: usize = 1 << 18;
/// The longest line, or row with quoted line breaks.
pub const MAX_LINE_BYTES: usize = 1 << 24;
/// A METIS line lists all of a vertex's neighbours.
const MAX_METIS_LINE_BYTES: usize = 1 << 30;

/// A piece of a file that can be parsed alone.
#[derive(Default)]
pub struct Chunk {
    pub text: Vec<u8>,
    /// Its place among the chunks, or for a table the group of rows that it stands for.
    pub index: usize,
    pub first_line: u64,
    /// How many records come before it, in the formats that need to know.
    pub first_record: u64,
}

pub struct Chunks<'a> {
    name: String,
    body: &'a Body,
    reader: Option<Reader>,
    /// Text that was read and belongs to the next chunk.
    carried: Vec<u8>,
    /// Which of the chunks are ours.
    dealt: Share,
    /// The part of the body before our byte range. Its lines are counted only if an error needs them.
    skipped: Option<(File, u64, u64)>,
    index: usize,
    line: u64,
    record: u64,
}

impl<'a> Chunks<'a> {
    /// A share is a byte range where any line of the file can be parsed alone. Otherwise the chunks are dealt in turn.
    pub fn new(mut source: Source, layout: &'a Layout, share: Share) -> Result<Self, Error> {
        let (bytes, lines) = layout.start;
        let has_ranges = match &layout.body {
            Body::Edges(list) => !list.may_span_lines(&source.head),
            #[cfg(feature = "parquet")]
            Body::Parquet(_) => false,
            body => body.counted_lines().is_none(),
        };
        let (reader, dealt, skipped) = match source.plain.take() {
            Some((file, offset)) if has_ranges && share.count > 1 => {
                let start = offset + bytes as u64;
                let (reader, from) =
                    byte_range(&file, start, share).map_err(|error| in_file(&source.name, damaged(error)))?;
                (reader, Share::WHOLE, Some((file, start, from)))
            }
            _ => (source.take_from(bytes), share, None),
        };
        let (name, body, reader) = (source.name, &layout.body, Some(reader));
        Ok(Self { name, body, reader, carried: Vec::new(), dealt, skipped, index: 0, line: lines + 1, record: 0 })
    }

    /// Fills `chunk` with the next one of ours, or returns false. On an error `chunk.index` says where it arose.
    pub fn next(&mut self, chunk: &mut Chunk) -> Result<bool, Error> {
        loop {
            (chunk.index, chunk.first_line, chunk.first_record) = (self.index, self.line, self.record);
            self.index += 1;
            #[cfg(feature = "parquet")]
            if let Body::Parquet(table) = self.body {
                if chunk.index >= table.groups() || self.dealt.holds(chunk.index) {
                    return Ok(chunk.index < table.groups());
                }
                continue;
            }
            self.cut(&mut chunk.text)?;
            self.line += count_line_ends(&chunk.text);
            if let Some(is_record) = self.body.counted_lines() {
                self.record += Lines::new(&chunk.text).filter(|(_, line)| is_record(line)).count() as u64;
            }
            if chunk.text.is_empty() || self.dealt.holds(chunk.index) {
                return Ok(!chunk.text.is_empty());
            }
        }
    }

    /// Reads the next whole records into `text`, which stays empty at the end and after an error.
    fn cut(&mut self, text: &mut Vec<u8>) -> Result<(), Error> {
        text.clear();
        text.append(&mut self.carried);
        let limit = if matches!(self.body, Body::Metis(_)) { MAX_METIS_LINE_BYTES } else { MAX_LINE_BYTES };
        let Some(mut reader) = self.reader.take() else { return Ok(()) };
        loop {
            let wanted = text.len().min(limit.saturating_sub(text.len())).max(CHUNK_BYTES);
            text.reserve(wanted);
            if (&mut reader).take(wanted as u64).read_to_end(text).map_err(damaged)? < wanted {
                return Ok(());
            }
            let whole = match self.body {
                Body::Edges(list) => list.whole_rows(whole_lines(text)),
                _ => whole_lines(text).len(),
            };
            if whole > 0 {
                self.carried.extend(text.drain(whole..));
                self.reader = Some(reader);
                return Ok(());
            }
            if text.len() > limit {
                return Err(at_line(self.line, too_long(limit)));
            }
        }
    }

    /// Gives an error from one of these chunks the file's name and its true line.
    pub fn locate(&self, mut error: Error) -> Error {
        if let (Error::Input { file: None, line, .. }, Some((file, from, to))) = (&mut error, &self.skipped) {
            *line = line.and_then(|line| Some(line + lines_between(file, *from, *to).ok()?));
        }
        in_file(&self.name, error)
    }
}

pub fn too_long(limit: usize) -> String {
    format!("the line is longer than the limit of {} MiB; check the file's line ends and quotes", limit >> 20)
}

/// A reader of the lines that start in our part of the bytes from `start` on, and where the first of them starts.
fn byte_range(mut file: &File, start: u64, share: Share) -> io::Result<(Reader, u64)> {
    let length = u128::from(file.metadata()?.len().saturating_sub(start));
    let boundary = |index: usize| match (length * index as u128 / share.count as u128) as u64 {
        0 => Ok(start),
        offset => next_line(file, start + offset - 1),
    };
    let (from, to) = (boundary(share.index)?, boundary(share.index + 1)?);
    file.seek(SeekFrom::Start(from))?;
    Ok((Box::new(file.try_clone()?.take(to.saturating_sub(from))), from))
}

/// Where the line that holds the byte at `offset` is over.
fn next_line(mut file: &File, mut offset: u64) -> io::Result<u64> {
    file.seek(SeekFrom::Start(offset))?;
    let mut bytes = BufReader::new(file).bytes();
    while let Some(byte) = bytes.next().transpose()? {
        offset += 1;
        match byte {
            b'\n' => break,
            b'\r' => return Ok(offset + u64::from(bytes.next().transpose()? == Some(b'\n'))),
            _ => {}
        }
    }
    Ok(offset)
}

fn lines_between(mut file: &File, from: u64, to: u64) -> io::Result<u64> {
    file.seek(SeekFrom::Start(from))?;
    let mut reader = BufReader::with_capacity(CHUNK_BYTES, file.take(to - from));
    let (mut lines, mut after_cr) = (0, false);
    while let text @ [first, ..] = reader.fill_buf()? {
        lines += count_line_ends(text) - u64::from(after_cr && *first == b'\n');
        after_cr = text.ends_with(b"\r");
        let length = text.len();
        reader.consume(length);
    }
    Ok(lines)
}
