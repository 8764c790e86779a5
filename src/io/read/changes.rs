//! Changes to a graph: `+ u v weight` and `- u v` lines, in batches that empty lines end.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::PathBuf;

use crate::io::errors::{cannot_read, malformed, unreadable};
use crate::io::files::{STANDARD_INPUT, cannot_open, is_stdin};
use crate::io::input::{Input, InputPart, Reader};
use crate::io::options::Weights;
use crate::io::text::{shown, strict_weight, unescape};
use crate::{Error, ErrorKind, Label};

/// No line is longer. A file that is not a list of changes may have no line ends at all.
const MAX_LINE_BYTES: u64 = 1 << 20;

/// A change to one edge.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// The ids of its ends.
    pub ends: [Label; 2],
    /// Its new weight, or `None` if it is to be removed.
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
    weights: Weights,
    line: u64,
}

impl ChangeReader {
    /// Opens one file, pipe or reader of plain UTF-8 text.
    ///
    /// # Errors
    /// If it cannot be opened, or is a folder.
    pub fn open(input: impl Into<Input>, weights: Weights) -> Result<Self, Error> {
        let (name, reader) = match input.into().into_single()? {
            InputPart::Reader { name, reader } => (name, reader),
            InputPart::Path(path) if is_stdin(&path) => (STANDARD_INPUT.into(), Box::new(io::stdin()) as Reader),
            InputPart::Path(path) => (path.display().to_string(), open_file(path)?),
        };
        Ok(Self { name, input: BufReader::new(reader), weights, line: 0 })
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
            match text.trim_start_matches('\u{feff}').trim_ascii() {
                "" => return Ok(Some(ChangeBatch { changes, line: self.line })),
                comment if comment.starts_with(['#', '%']) => {}
                text => changes.push(parse(text, self.weights)?),
            }
        }
        Ok((!changes.is_empty()).then_some(ChangeBatch { changes, line: self.line }))
    }

    /// Replaces `bytes` with the next line, or returns false.
    fn read_line(&mut self, bytes: &mut Vec<u8>) -> Result<bool, Error> {
        bytes.clear();
        let read = (&mut self.input).take(MAX_LINE_BYTES).read_until(b'\n', bytes);
        if matches!(read, Ok(0)) {
            return Ok(false);
        }
        self.line += 1;
        if read.map_err(cannot_read)? as u64 == MAX_LINE_BYTES {
            return Err(Error::new(ErrorKind::OverLimit, "the line is over 1 MiB long"));
        }
        Ok(true)
    }
}

impl Iterator for ChangeReader {
    type Item = Result<ChangeBatch, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read_batch().map_err(|error| error.with_line(self.line).with_file(&self.name)).transpose()
    }
}

fn open_file(path: PathBuf) -> Result<Reader, Error> {
    let found = path.metadata().map_err(|error| cannot_open(&path, error))?;
    if found.is_dir() {
        let cause = "it is a folder; name a file of changes, or - for standard input";
        return Err(unreadable(cause).with_file(path.display().to_string()));
    }
    if found.is_file() {
        return Ok(Box::new(File::open(&path).map_err(|error| cannot_open(&path, error))?));
    }
    Ok(Box::new(NamedPipe { path, file: None }))
}

/// It is opened only when it is first read, since opening waits for its writer.
struct NamedPipe {
    path: PathBuf,
    file: Option<File>,
}

impl Read for NamedPipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.file {
            Some(file) => file.read(buffer),
            None => self.file.insert(File::open(&self.path)?).read(buffer),
        }
    }
}

fn parse(text: &str, weights: Weights) -> Result<Change, Error> {
    // After the sign, tabs alone separate the fields of a line that has any, so that ids may hold spaces.
    let (sign, rest) = text.split_once([' ', '\t']).unwrap_or((text, ""));
    let separator = if rest.contains('\t') { '\t' } else { ' ' };
    let fields: Vec<&str> = rest.split(separator).map(str::trim_ascii).filter(|field| !field.is_empty()).collect();
    let (u, v, weight) = match (sign, &fields[..]) {
        ("-", [u, v]) => (u, v, None),
        ("+", [u, v]) if weights == Weights::Unit => (u, v, Some(1.0)),
        ("+", [u, v, value]) => (u, v, Some(weights.of(strict_weight(value.as_bytes())?))),
        _ => return Err(malformed(format!("{} is not a change; write \"+ u v weight\" or \"- u v\"", shown(text)))),
    };
    let id = |field| match unescape(field) {
        Some(id) => Ok(Label::from(&*id)),
        None => Err(malformed(format!("the quotes of {} are broken", shown(field)))),
    };
    Ok(Change { ends: [id(u)?, id(v)?], weight })
}
