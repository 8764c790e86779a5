//! The files that make up one input.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use crate::Error;
use crate::graph::hash::mix;

/// A fingerprint reads this many evenly spaced samples of each file, the first and last bytes among them.
const SAMPLES: u64 = 64;
const SAMPLE_BYTES: u64 = 4096;
/// Folders nested deeper than this are taken for a loop of links.
const MAX_DEPTH: usize = 16;

pub(in crate::io) fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

pub(in crate::io) fn unreadable(path: &Path, error: &io::Error) -> Error {
    Error::in_file(path.display().to_string(), None, format!("cannot read it: {error}"))
}

/// `paths`, with each folder replaced by its files in order of name. Names that start with `.` or `_` are left out.
pub(in crate::io) fn expand(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Error> {
    if paths.is_empty() || paths.iter().filter(|path| is_stdin(path)).count() > 1 {
        return Err(Error::Options("name one or more files, and standard input (-) at most once".into()));
    }
    let mut files = Vec::new();
    for path in paths {
        let before = files.len();
        collect(path, 0, &mut files)?;
        if files.len() == before {
            return Err(Error::in_file(path.display().to_string(), None, "the folder holds no files to read"));
        }
    }
    Ok(files)
}

pub(in crate::io) fn is_left_out(name: &OsStr) -> bool {
    matches!(name.as_encoded_bytes(), [b'.' | b'_', ..])
}

fn collect(path: &Path, depth: usize, files: &mut Vec<PathBuf>) -> Result<(), Error> {
    let failed = |error| unreadable(path, &error);
    if is_stdin(path) || !fs::metadata(path).map_err(failed)?.is_dir() {
        files.push(path.into());
        return Ok(());
    }
    if depth == MAX_DEPTH {
        return Err(failed(io::Error::other("folders are nested too deeply")));
    }
    let entries = fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect());
    let mut names: Vec<_> = entries.map_err(failed)?;
    names.retain(|name| !is_left_out(name));
    names.sort();
    names.iter().try_for_each(|name| collect(&path.join(name), depth + 1, files))
}

/// Whether the input can be read more than once, as files can and pipes cannot.
pub fn is_repeatable(paths: &[PathBuf]) -> Result<bool, Error> {
    Ok(expand(paths)?.iter().all(|path| !is_stdin(path) && path.is_file()))
}

/// A cheap hash of the input's sizes and of samples of its bytes. Names and times play no part, and pipes are refused.
pub fn fingerprint(paths: &[PathBuf]) -> Result<u64, Error> {
    expand(paths)?.iter().try_fold(0, |hash, path| {
        if is_stdin(path) || !path.is_file() {
            return Err(Error::Options("several processes cannot share a pipe; save the graph to a file".into()));
        }
        sample(path, hash).map_err(|error| unreadable(path, &error))
    })
}

fn sample(path: &Path, hash: u64) -> io::Result<u64> {
    let mut file = File::open(path)?;
    let size = file.metadata()?.len();
    let mut bytes = Vec::new();
    for index in 0..SAMPLES {
        file.seek(SeekFrom::Start(size.saturating_sub(SAMPLE_BYTES).saturating_mul(index) / (SAMPLES - 1)))?;
        (&mut file).take(SAMPLE_BYTES).read_to_end(&mut bytes)?;
    }
    Ok(bytes.iter().fold(mix(hash, size), |hash, &byte| mix(hash, byte.into())))
}
