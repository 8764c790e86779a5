//! Cuts one process's share of a file into chunks of whole records.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;

use crate::Error;
use crate::io::errors::damaged;
use crate::io::format::{Chunk, Framing, Layout};
use crate::io::input::Reader;
use crate::io::options::Share;
use crate::io::text::{Lines, MAX_LINE_BYTES, Source, count_line_ends, line_too_long, whole_lines};

/// Small enough to stay in a core's cache from reading to parsing.
const CHUNK_BYTES: usize = 1 << 18;

pub struct Chunks<'a> {
    name: String,
    framing: &'a Framing,
    /// It is gone after the end of the text, and after an error.
    reader: Option<Reader>,
    /// Text that was read and belongs to the next chunk.
    carried: Vec<u8>,
    /// Which of the chunks are ours.
    dealt: Share,
    /// The part of the body before our byte range. Its lines are counted only if an error needs them.
    skipped: Option<(File, Range<u64>)>,
    /// The next chunk's place, its first line, and how many records come before it.
    index: usize,
    line: u64,
    record: u64,
}

impl<'a> Chunks<'a> {
    /// A share is a byte range where any line of the file can be parsed alone. Otherwise the chunks are dealt in turn.
    pub fn new(mut source: Source, layout: &'a Layout, share: Share) -> Result<Self, Error> {
        let lines_stand_alone = match &layout.framing {
            Framing::Lines => true,
            Framing::Rows(dialect) => !(share.may_have_quotes && dialect.may_span_lines()),
            Framing::CountedLines { .. } | Framing::Groups(_) => false,
        };
        let (reader, dealt, skipped) = match source.plain.take() {
            Some((file, offset)) if lines_stand_alone && share.count > 1 => {
                let start = offset + layout.start.bytes as u64;
                let (reader, from) =
                    byte_range(&file, start, share).map_err(|error| damaged(error).with_file(&source.name))?;
                (reader, Share::WHOLE, Some((file, start..from)))
            }
            _ => (source.take_from(layout.start.bytes), share, None),
        };
        Ok(Self {
            name: source.name,
            framing: &layout.framing,
            reader: Some(reader),
            carried: Vec::new(),
            dealt,
            skipped,
            index: 0,
            line: layout.start.lines + 1,
            record: 0,
        })
    }

    /// Fills `chunk` with the next one of ours, or returns false. On an error `chunk.index` says where it arose.
    pub fn next(&mut self, chunk: &mut Chunk) -> Result<bool, Error> {
        while self.next_of_any_share(chunk)? {
            if self.dealt.holds(chunk.index) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn next_of_any_share(&mut self, chunk: &mut Chunk) -> Result<bool, Error> {
        chunk.index = self.index;
        chunk.first_line = self.line;
        chunk.first_record = self.record;
        self.index += 1;
        if let Framing::Groups(count) = *self.framing {
            return Ok(chunk.index < count);
        }
        self.cut(&mut chunk.text)?;
        self.line += count_line_ends(&chunk.text);
        if let Framing::CountedLines { is_record, .. } = self.framing {
            self.record += Lines::new(&chunk.text).filter(|(_, line)| is_record(line)).count() as u64;
        }
        Ok(!chunk.text.is_empty())
    }

    /// Reads the next whole records into `text`, which stays empty at the end and after an error.
    fn cut(&mut self, text: &mut Vec<u8>) -> Result<(), Error> {
        text.clear();
        text.append(&mut self.carried);
        let limit = match *self.framing {
            Framing::CountedLines { max_line_bytes, .. } => max_line_bytes,
            _ => MAX_LINE_BYTES,
        };
        let Some(mut reader) = self.reader.take() else { return Ok(()) };
        loop {
            // The text doubles while it holds no whole record, so that a long one is searched in linear time.
            let wanted = text.len().min(limit.saturating_sub(text.len())).max(CHUNK_BYTES);
            text.reserve(wanted);
            if (&mut reader).take(wanted as u64).read_to_end(text).map_err(damaged)? < wanted {
                return Ok(());
            }
            let whole = match self.framing {
                Framing::Rows(dialect) => dialect.whole_rows(whole_lines(text)),
                _ => whole_lines(text).len(),
            };
            if whole > 0 {
                self.carried.extend(text.drain(whole..));
                self.reader = Some(reader);
                return Ok(());
            }
            if text.len() > limit {
                return Err(line_too_long(limit).with_line(self.line));
            }
        }
    }

    /// Gives an error from one of these chunks the file's name and its true line.
    pub fn locate(&self, mut error: Error) -> Error {
        if let (Error::Input { file: None, line, .. }, Some((file, skipped))) = (&mut error, &self.skipped) {
            *line = line.and_then(|line| Some(line + count_lines(file, skipped).ok()?));
        }
        error.with_file(&self.name)
    }
}

/// A reader of the lines that start in our part of the bytes from `start` on, and where the first of them starts.
fn byte_range(mut file: &File, start: u64, share: Share) -> io::Result<(Reader, u64)> {
    let length = u128::from(file.metadata()?.len().saturating_sub(start));
    let boundary = |index: usize| match (length * index as u128 / share.count as u128) as u64 {
        0 => Ok(start),
        offset => next_line(file, start + offset - 1),
    };
    let from = boundary(share.index)?;
    let to = boundary(share.index + 1)?;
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

fn count_lines(mut file: &File, bytes: &Range<u64>) -> io::Result<u64> {
    file.seek(SeekFrom::Start(bytes.start))?;
    let mut reader = BufReader::with_capacity(CHUNK_BYTES, file.take(bytes.end - bytes.start));
    let mut lines = 0;
    let mut after_cr = false;
    while let text @ [first, ..] = reader.fill_buf()? {
        // A CRLF that two buffers share ends one line, not two.
        lines += count_line_ends(text) - u64::from(after_cr && *first == b'\n');
        after_cr = text.ends_with(b"\r");
        let length = text.len();
        reader.consume(length);
    }
    Ok(lines)
}
