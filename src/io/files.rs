//! The files that make up one input.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Seek};
use std::path::{Component, Path, PathBuf};

use memchr::memchr;
use percent_encoding::percent_decode_str;
use twox_hash::XxHash3_128;

use super::errors::{cannot_read, unreadable};
use crate::{Error, ErrorKind};

/// What messages call `-`.
pub const STANDARD_INPUT: &str = "standard input";
/// Small enough to stay in a core's cache from reading to hashing.
const BLOCK_BYTES: usize = 1 << 18;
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

/// What one look at every byte of an input tells.
#[derive(Debug, PartialEq)]
pub struct Fingerprint {
    /// Times play no part in it, nor do names but for those of partitions.
    pub hash: u128,
    /// Whether there is a quotation mark anywhere.
    pub has_quotes: bool,
}

/// Reads all of the files at `paths`, none of which may be a pipe.
pub fn fingerprint(paths: &[PathBuf]) -> Result<Fingerprint, Error> {
    let mut hasher = XxHash3_128::new();
    let mut has_quotes = false;
    let depth = shared_depth(paths);
    for path in expand(paths)? {
        for FolderColumn { name, value } in folder_columns(&path, depth) {
            hasher.write(format!("{name}={value:?}").as_bytes());
        }
        let size = each_block(&path, |block| {
            hasher.write(block);
            has_quotes = has_quotes || memchr(b'"', block).is_some();
        });
        // The size marks where one file ends and the next begins.
        hasher.write(&size.map_err(|error| cannot_open(&path, error))?.to_le_bytes());
    }
    Ok(Fingerprint { hash: hasher.finish_128(), has_quotes })
}

/// Gives `each` the bytes of a file, a block at a time, and returns how many there are.
fn each_block(path: &Path, mut each: impl FnMut(&[u8])) -> io::Result<u64> {
    let mut reader = BufReader::with_capacity(BLOCK_BYTES, File::open(path)?);
    while let block @ [_, ..] = reader.fill_buf()? {
        each(block);
        let length = block.len();
        reader.consume(length);
    }
    reader.stream_position()
}
