//! The files that make up one input.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Component, Path, PathBuf};

use percent_encoding::percent_decode_str;

use super::errors::{cannot_read, unreadable};
use crate::graph::hash::mix;
use crate::{Error, ErrorKind};

/// What messages call `-`.
pub const STANDARD_INPUT: &str = "standard input";
/// A fingerprint reads this many evenly spaced samples of each file, the first and last bytes among them.
const SAMPLES: u64 = 64;
const SAMPLE_BYTES: u64 = 4096;
/// Folders nested deeper than this are taken for a loop of links.
const MAX_DEPTH: usize = 16;
/// What stands for a missing value in the name of a partition.
const MISSING_PARTITION: &str = "__HIVE_DEFAULT_PARTITION__";

pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn cannot_open(path: &Path, error: io::Error) -> Error {
    cannot_read(error).with_file(path.display().to_string())
}

/// `paths`, with each folder replaced by its files in order of name.
pub fn expand(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Error> {
    if paths.is_empty() || paths.iter().filter(|path| is_stdin(path)).count() > 1 {
        let cause = "name one or more files, and standard input (-) at most once";
        return Err(Error::new(ErrorKind::InvalidOption, cause));
    }
    let mut files = Vec::new();
    for path in paths {
        let before = files.len();
        collect(path, 0, &mut files)?;
        if files.len() == before {
            return Err(unreadable("the folder holds no files to read").with_file(path.display().to_string()));
        }
    }
    Ok(files)
}

/// Whether a folder's entry is no part of the graph, as Spark's `_SUCCESS` and `.crc` files are not.
/// A partition such as `_day=1` is.
pub fn is_left_out(name: &OsStr) -> bool {
    let name = name.as_encoded_bytes();
    name.starts_with(b".") || name.starts_with(b"_") && !name.contains(&b'=')
}

/// A column by which a table was partitioned, and that is now only in the name of a folder, such as `rating=5`.
pub struct FolderColumn {
    pub name: String,
    /// The value in all rows below that folder, unless it is missing.
    pub value: Option<String>,
}

/// How many leading components all `paths` share. Those lead to the input, and say nothing about its rows.
pub fn shared_depth(paths: &[PathBuf]) -> usize {
    let shared = |path: &PathBuf| path.components().zip(paths[0].components()).take_while(|(a, b)| a == b).count();
    paths.iter().map(shared).min().unwrap_or(0)
}

/// The columns in the names of the folders that lead to `file`, from this `depth` on.
pub fn folder_columns(file: &Path, depth: usize) -> Vec<FolderColumn> {
    let column = |folder: Component<'_>| {
        let (name, value) = folder.as_os_str().to_str()?.split_once('=')?;
        let decoded = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
        Some(FolderColumn { name: decoded(name), value: (value != MISSING_PARTITION).then(|| decoded(value)) })
    };
    file.parent().into_iter().flat_map(Path::components).skip(depth).filter_map(column).collect()
}

fn collect(path: &Path, depth: usize, files: &mut Vec<PathBuf>) -> Result<(), Error> {
    let failed = |error| cannot_open(path, error);
    if is_stdin(path) || !fs::metadata(path).map_err(failed)?.is_dir() {
        files.push(path.into());
        return Ok(());
    }
    if depth == MAX_DEPTH {
        return Err(failed(io::Error::other("folders are nested too deeply")));
    }
    let mut names = Vec::new();
    for entry in fs::read_dir(path).map_err(failed)? {
        names.push(entry.map_err(failed)?.file_name());
    }
    names.retain(|name| !is_left_out(name));
    names.sort();
    names.iter().try_for_each(|name| collect(&path.join(name), depth + 1, files))
}

fn is_pipe(path: &Path) -> bool {
    is_stdin(path) || !path.is_file()
}

/// Whether the input can be read more than once, as files can and pipes cannot.
pub fn is_repeatable(paths: &[PathBuf]) -> Result<bool, Error> {
    Ok(!expand(paths)?.iter().any(|path| is_pipe(path)))
}

/// A cheap hash of the input's sizes and of samples of its bytes. Times play no part, nor do names but for those of
/// partitions. Pipes are refused.
pub fn fingerprint(paths: &[PathBuf]) -> Result<u64, Error> {
    let mut hash = 0;
    let depth = shared_depth(paths);
    for path in expand(paths)? {
        if is_pipe(&path) {
            let cause = "several processes cannot share a pipe; save the graph to a file";
            return Err(Error::new(ErrorKind::InvalidOption, cause));
        }
        for FolderColumn { name, value } in folder_columns(&path, depth) {
            hash = mix_bytes(hash, format!("{name}={value:?}").as_bytes());
        }
        hash = mix_samples(hash, &path).map_err(|error| cannot_open(&path, error))?;
    }
    Ok(hash)
}

fn mix_samples(hash: u64, path: &Path) -> io::Result<u64> {
    let mut file = File::open(path)?;
    let size = file.metadata()?.len();
    let last_start = size.saturating_sub(SAMPLE_BYTES);
    let mut bytes = Vec::new();
    for index in 0..SAMPLES {
        file.seek(SeekFrom::Start(last_start.saturating_mul(index) / (SAMPLES - 1)))?;
        (&mut file).take(SAMPLE_BYTES).read_to_end(&mut bytes)?;
    }
    Ok(mix_bytes(mix(hash, size), &bytes))
}

fn mix_bytes(hash: u64, bytes: &[u8]) -> u64 {
    bytes.iter().fold(hash, |hash, &byte| mix(hash, byte.into()))
}
