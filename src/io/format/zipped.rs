//! Zip archives, which hold workbooks and NumPy's sets of arrays.

use std::fmt;
use std::io::{self, BufReader, Read};

use zip::ZipArchive;

use crate::io::errors::{damaged, unreadable};
use crate::io::text::Saved;
use crate::{Error, ErrorKind};

/// An archive that unpacks to more than this may be packed at most [`MAX_RATIO`] times smaller.
const SMALL_BYTES: u64 = 256 << 20;
const MAX_RATIO: u64 = 100;

pub struct Zipped(ZipArchive<BufReader<Saved>>);

fn broken(error: impl fmt::Display) -> Error {
    unreadable(format!("the zip archive is truncated or damaged ({error}); copy or download it again"))
}

impl Zipped {
    /// Refuses an archive whose index says that it unpacks to more than `limit` bytes, or out of all proportion.
    pub fn open(saved: &Saved, limit: u64) -> Result<Self, Error> {
        let mut archive = ZipArchive::new(saved.read_from(0)).map_err(broken)?;
        let mut size = 0_u64;
        for index in 0..archive.len() {
            size = size.saturating_add(archive.by_index_raw(index).map_err(broken)?.size());
        }
        let excess = if size > limit {
            format!("{} GiB; save the graph as an edge list", limit >> 30)
        } else if size > SMALL_BYTES.max(saved.length.saturating_mul(MAX_RATIO)) {
            format!("{MAX_RATIO} times its own size; save it without compression, or as an edge list")
        } else {
            return Ok(Self(archive));
        };
        Err(Error::new(ErrorKind::OverLimit, format!("it unpacks to {} MiB, beyond the limit of {excess}", size >> 20)))
    }

    pub fn names(&self) -> Vec<String> {
        self.0.file_names_raw().map(|name| String::from_utf8_lossy(name).into_owned()).collect()
    }

    /// Has `read` read the member at this place among the [`names`](Self::names), which must be as long as the index
    /// says and have the right checksum.
    pub fn read<T>(&mut self, index: usize, read: impl FnOnce(&mut dyn Read) -> Result<T, Error>) -> Result<T, Error> {
        let mut member = self.0.by_index(index).map_err(broken)?;
        let size = member.size();
        let mut declared = (&mut member).take(size);
        let result = read(&mut declared)?;
        io::copy(&mut declared, &mut io::sink()).map_err(damaged)?;
        match member.read(&mut [0]).map_err(damaged)? {
            0 => Ok(result),
            _ => Err(broken("a member is longer than its index says")),
        }
    }
}
