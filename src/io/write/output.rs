//! Output that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::matching::PairFormat;
use crate::io::files::is_left_out;
use crate::{Error, ErrorKind};

const BUFFER_BYTES: usize = 1 << 16;
const ARCHIVES: [&str; 5] = ["gz", "zst", "bz2", "xz", "zip"];
/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

/// A place that was found writable, so that a long run need not end in a failure to write.
///
/// Nothing is there, not even a temporary file, until it is written. A file then appears whole or not at all.
///
/// ```
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("note.txt");
/// let file = augmatch::io::OutputFile::new(&path)?;
/// assert!(!path.exists());
/// file.write(|out| writeln!(out, "done"))?;
/// assert!(path.exists());
/// # Ok::<(), augmatch::Error>(())
/// ```
#[derive(Debug)]
pub struct OutputFile {
    /// The path as it was given, or `None` for standard output.
    path: Option<PathBuf>,
    /// The ordinary file to replace. Devices and pipes have none, and are written directly.
    replaces: Option<PathBuf>,
}

impl OutputFile {
    /// Standard output.
    pub fn stdout() -> Self {
        Self { path: None, replaces: None }
    }

    /// Checks that `path` can be written. `-` is standard output.
    ///
    /// # Errors
    /// If it cannot be written, or is named like a compressed file.
    pub fn new(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        if path == Path::new("-") || path == Path::new("/dev/stdout") {
            return Ok(Self::stdout());
        }
        let name = path.display();
        let refuse = |cause| Error::new(ErrorKind::InvalidOption, cause);
        if ARCHIVES.iter().any(|archive| has_extension(path, archive)) {
            return Err(refuse(format!("{name} would not be compressed; pipe the output through a compressor")));
        }
        let replaces = file_to_replace(path).map_err(|error| refuse(format!("cannot write {name}: {error}")))?;
        Ok(Self { path: Some(path.into()), replaces })
    }

    /// Like [`new`](Self::new), or standard output if there is no path.
    pub fn or_stdout(path: Option<&Path>) -> Result<Self, Error> {
        path.map_or_else(|| Ok(Self::stdout()), Self::new)
    }

    /// Whether the name ends in `.extension`, in either case.
    pub fn has_extension(&self, extension: &str) -> bool {
        self.path.as_deref().is_some_and(|path| has_extension(path, extension))
    }

    /// The format in which to write a matching here: CSV if the name ends in `.csv`, and otherwise tabs.
    pub fn pair_format(&self) -> PairFormat {
        if self.has_extension("csv") { PairFormat::Csv } else { PairFormat::Tsv }
    }

    /// Whether this is standard output.
    pub fn is_stdout(&self) -> bool {
        self.path.is_none()
    }

    /// Whether a later read of the folder at `path` would take this file for one of its parts.
    pub fn joins(&self, path: &Path) -> bool {
        let (Some(own), Ok(folder)) = (self.resolved(), path.canonicalize()) else { return false };
        folder.is_dir() && own.strip_prefix(folder).is_ok_and(|within| !within.iter().any(is_left_out))
    }

    /// Whether writing would replace the file at `path`.
    pub fn replaces(&self, path: &Path) -> bool {
        let other = path.canonicalize().ok().or_else(|| resolve(path));
        other.is_some() && other == self.resolved()
    }

    fn resolved(&self) -> Option<PathBuf> {
        resolve(self.replaces.as_deref()?)
    }

    /// Writes all that `fill` gives to its buffered writer. If that fails, an older file stays as it was.
    ///
    /// # Errors
    /// [`Error::ClosedPipe`] if nobody reads the output any more, and [`Error::Failed`] for any other failure.
    pub fn write(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
        let buffered = |out: &mut dyn Write| {
            let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
            fill(&mut out).and_then(|()| out.flush())
        };
        let written = match (&self.replaces, &self.path) {
            (Some(target), _) => temporary_beside(target).and_then(|mut file| {
                buffered(file.as_file_mut())?;
                if let Ok(older) = fs::metadata(target) {
                    file.as_file().set_permissions(older.permissions())?;
                }
                file.persist(target).map(drop).map_err(|failure| failure.error)
            }),
            (None, Some(path)) => File::options().append(true).open(path).and_then(|mut file| buffered(&mut file)),
            (None, None) => buffered(&mut io::stdout().lock()),
        };
        let name = self.path.as_deref().unwrap_or(Path::new("standard output")).display();
        written.map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Error::ClosedPipe,
            _ => Error::new(ErrorKind::Failed, format!("cannot write {name}: {error}")),
        })
    }
}

/// The ordinary file that `path` leads to, if it is or will be one, after a trial that it can be replaced.
fn file_to_replace(path: &Path) -> io::Result<Option<PathBuf>> {
    let is_descriptor = path == Path::new("/dev/stderr") || path.starts_with("/dev/fd") || path.starts_with("/proc");
    match fs::metadata(path) {
        Ok(found) if found.is_dir() => return Err(io::Error::other("it is a folder; name a file")),
        Ok(found) if is_descriptor || !found.is_file() => return Ok(None),
        Ok(_) => drop(File::options().append(true).open(path)?),
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        Err(_) if !folder(path).is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) => {
            return Err(io::Error::other("its folder does not exist"));
        }
        Err(_) => {}
    }
    let mut target = path.to_path_buf();
    for _ in 0..MAX_LINKS {
        let Ok(link) = fs::read_link(&target) else { break };
        target = folder(&target).join(link);
    }
    temporary_beside(&target).map_err(|error| io::Error::from(error.kind()))?;
    Ok(Some(target))
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// The absolute path of a file that need not exist.
fn resolve(path: &Path) -> Option<PathBuf> {
    Some(folder(path).canonicalize().ok()?.join(path.file_name()?))
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Made like any new file, so that it has the usual permissions.
fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().prefix(".augmatch-").make_in(folder(target), |path| File::create_new(path))
}
