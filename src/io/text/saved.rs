//! Input that lies in a file, for formats that must be read twice or out of order.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, PoisonError};

use crate::io::errors::damaged;
use crate::{Error, ErrorKind};

/// The most that is put in one temporary file.
pub const MAX_SAVED_BYTES: u64 = 16 << 30;
const BUFFER_BYTES: usize = 1 << 16;

/// A reader of a file's bytes from `start` on. Each clone has a position of its own.
#[derive(Clone)]
pub struct Saved {
    file: Arc<Mutex<File>>,
    start: u64,
    pub length: u64,
    position: u64,
}

impl Saved {
    pub fn new(file: File, start: u64) -> Result<Self, Error> {
        let length = file.metadata().map_err(damaged)?.len().saturating_sub(start);
        Ok(Self { file: Arc::new(Mutex::new(file)), start, length, position: 0 })
    }

    /// Puts all that `reader` gives in a temporary file.
    pub fn copy_of(mut reader: impl Read) -> Result<Self, Error> {
        let mut spool = Spool::new()?;
        let mut buffer = vec![0; BUFFER_BYTES];
        loop {
            match reader.read(&mut buffer) {
                Ok(0) => return spool.finish(),
                Ok(length) => spool.write(&buffer[..length])?,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(damaged(error)),
            }
        }
    }

    pub fn read_from(&self, position: u64) -> BufReader<Self> {
        BufReader::with_capacity(BUFFER_BYTES, Self { position, ..self.clone() })
    }
}

impl Read for Saved {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.start.saturating_add(self.position)))?;
        let length = file.read(buffer)?;
        self.position += length as u64;
        Ok(length)
    }
}

impl Seek for Saved {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.length.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

/// A temporary file that is being written. It has no name, so nothing is left behind however the program ends.
pub struct Spool {
    file: BufWriter<File>,
    length: u64,
}

impl Spool {
    pub fn new() -> Result<Self, Error> {
        let file = tempfile::tempfile().map_err(cannot_save)?;
        Ok(Self { file: BufWriter::with_capacity(BUFFER_BYTES, file), length: 0 })
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.length += bytes.len() as u64;
        if self.length > MAX_SAVED_BYTES {
            let limit = MAX_SAVED_BYTES >> 30;
            let cause = format!("it unpacks to more than the limit of {limit} GiB; save the graph as an edge list");
            return Err(Error::new(ErrorKind::OverLimit, cause));
        }
        self.file.write_all(bytes).map_err(cannot_save)
    }

    pub fn finish(self) -> Result<Saved, Error> {
        Saved::new(self.file.into_inner().map_err(|error| cannot_save(error.into_error()))?, 0)
    }
}

fn cannot_save(error: io::Error) -> Error {
    let cause = format!("cannot write a temporary file ({error}); set TMPDIR to a folder with room");
    Error::new(ErrorKind::Failed, cause)
}
