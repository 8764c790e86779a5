//! The changes that `update` reads: `+ u v weight` and `- u v` lines, in batches that empty lines end.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use crate::Error;
use crate::io::text::files::{is_stdin, unreadable};
use crate::io::text::lines::shown;
use crate::io::text::number::strict_weight;
use crate::io::{Weights, unescape};

/// No line is longer. A file that is not a list of changes may have no line ends at all.
const MOST_BYTES: u64 = 1 << 20;

/// One line. An edge that is to be removed has no weight.
#[derive(Clone, Debug, PartialEq)]
pub struct Change {
    pub ends: [String; 2],
    pub weight: Option<f64>,
}

/// The changes of a batch, and the line on which it ends.
#[derive(Clone, Debug, PartialEq)]
pub struct Batch {
    pub changes: Vec<Change>,
    pub line: u64,
}

/// Gives each batch as soon as it has ended, without waiting for more input. A bad line is an error for its batch.
pub struct Batches {
    pub name: String,
    input: BufReader<Box<dyn Read + Send>>,
    weights: Weights,
    line: u64,
}

impl Batches {
    /// `-` is standard input. A named pipe is not opened until it is read, as that waits for its writer.
    pub fn open(path: &Path, weights: Weights) -> Result<Self, Error> {
        if is_stdin(path) {
            return Ok(Self::new("standard input", io::stdin(), weights));
        }
        let (name, found) = (path.display().to_string(), path.metadata().map_err(|error| unreadable(path, &error))?);
        if found.is_dir() {
            return Err(Error::in_file(name, None, "it is a folder; name a file of changes, or - for standard input"));
        }
        let file = found.is_file().then(|| File::open(path)).transpose().map_err(|error| unreadable(path, &error))?;
        Ok(Self::new(&name, Late { path: path.into(), file }, weights))
    }

    pub fn new(name: &str, input: impl Read + Send + 'static, weights: Weights) -> Self {
        Self { name: name.into(), input: BufReader::new(Box::new(input)), weights, line: 0 }
    }

    fn batch(&mut self) -> Result<Option<Vec<Change>>, String> {
        let (mut changes, mut bytes) = (Vec::new(), Vec::new());
        loop {
            bytes.clear();
            self.line += 1;
            match (&mut self.input).take(MOST_BYTES).read_until(b'\n', &mut bytes) {
                Err(error) => return Err(format!("cannot read it: {error}")),
                Ok(0) => {
                    self.line -= 1;
                    return Ok(Some(changes).filter(|changes| !changes.is_empty()));
                }
                Ok(length) if length as u64 == MOST_BYTES => return Err("the line is over 1 MiB long".into()),
                Ok(_) => {}
            }
            let text =
                str::from_utf8(&bytes).map_err(|_| "this is not UTF-8 text; convert or decompress the changes")?;
            match text.trim_start_matches('\u{feff}').trim_ascii() {
                "" => return Ok(Some(changes)),
                comment if comment.starts_with(['#', '%']) => {}
                text => changes.push(parse(text, self.weights)?),
            }
        }
    }
}

impl Iterator for Batches {
    type Item = Result<Batch, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let changes = self.batch().transpose()?;
        let batch = changes.map(|changes| Batch { changes, line: self.line });
        Some(batch.map_err(|cause| Error::in_file(&self.name, Some(self.line), cause)))
    }
}

/// A file that is opened when it is first read.
struct Late {
    path: Box<Path>,
    file: Option<File>,
}

impl Read for Late {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.file {
            Some(file) => file.read(buffer),
            None => self.file.insert(File::open(&self.path)?).read(buffer),
        }
    }
}

fn parse(text: &str, weights: Weights) -> Result<Change, String> {
    // After the sign, tabs alone separate the fields of a line that has any, so that ids may hold spaces.
    let (sign, rest) = text.split_once([' ', '\t']).unwrap_or((text, ""));
    let separator = if rest.contains('\t') { '\t' } else { ' ' };
    let fields: Vec<&str> = rest.split(separator).map(str::trim_ascii).filter(|field| !field.is_empty()).collect();
    let (u, v, weight) = match (sign, &fields[..], weights) {
        ("-", [u, v], _) => (u, v, None),
        ("+", [u, v], Weights::Unit) => (u, v, Some(1.0)),
        ("+", [u, v, weight], _) => {
            let value = strict_weight(weight.as_bytes())?;
            let weight = match weights {
                Weights::Value => value,
                Weights::Abs => value.abs(),
                Weights::Unit => 1.0,
            };
            (u, v, Some(weight))
        }
        _ => return Err(format!("{} is not a change; write \"+ u v weight\" or \"- u v\"", shown(text))),
    };
    let id =
        |field| unescape(field).map(String::from).ok_or_else(|| format!("the quotes of {} are broken", shown(field)));
    Ok(Change { ends: [id(u)?, id(v)?], weight })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &'static [u8]) -> Vec<Result<Batch, Error>> {
        Batches::new("changes", text, Weights::Abs).collect()
    }

    #[test]
    fn empty_lines_and_the_end_of_the_input_end_batches() {
        let change = |u: &str, v: &str, weight| Change { ends: [u.into(), v.into()], weight };
        let batches = read(b"\xef\xbb\xbf# first\n+ a  b -2.5\r\n\r\n\n-\tNew York\t\"\\tx\"");
        let expected =
            [(vec![change("a", "b", Some(2.5))], 3), (vec![], 4), (vec![change("New York", "\tx", None)], 5)];
        assert_eq!(batches, expected.map(|(changes, line)| Ok(Batch { changes, line })));
        assert_eq!(read(b"# nothing\n"), []);
    }

    #[test]
    fn a_bad_line_is_named() {
        for text in
            [&b"\n+ a b"[..], b"\n- a b 1", b"\n* a b", b"\n+ a b nan", b"\n+ a b x", b"\n- \"a b", b"\n- \xff b"]
        {
            assert!(read(text)[1].as_ref().is_err_and(|error| error.to_string().starts_with("changes, line 2: ")));
        }
        assert!(Batches::new("endless", io::repeat(b'+'), Weights::Value).next().is_some_and(|batch| batch.is_err()));
    }
}
