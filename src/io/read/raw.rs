//! Opens a file, a pipe or a reader as the bytes that it holds, with nothing read ahead, unpacked or decoded.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;

use crate::Error;
use crate::io::errors::unreadable;
use crate::io::files::{STANDARD_INPUT, cannot_open, is_stdin};
use crate::io::input::{InputPart, Reader};

/// What messages call `part`, and its bytes.
pub fn open(part: InputPart) -> Result<(String, Reader), Error> {
    Ok(match part {
        InputPart::Reader { name, reader } => (name, reader),
        InputPart::Path(path) if is_stdin(&path) => (STANDARD_INPUT.into(), Box::new(io::stdin())),
        InputPart::Path(path) => (path.display().to_string(), open_file(path)?),
    })
}

fn open_file(path: PathBuf) -> Result<Reader, Error> {
    let found = path.metadata().map_err(|error| cannot_open(&path, error))?;
    if found.is_dir() {
        let cause = "it is a folder; name a file, or - for standard input";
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
