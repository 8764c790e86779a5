//! Output that appears whole or not at all.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::identity::{FileIdentity, absolute};
use super::matching::PairFormat;
use super::replace::{StagedOutput, folder, temporary_beside};
use crate::io::files::{expand, is_left_out, is_stdin};
use crate::{Error, ErrorKind};

const BUFFER_BYTES: usize = 1 << 16;
const ARCHIVES: [&str; 5] = ["gz", "zst", "bz2", "xz", "zip"];
const STANDARD_OUTPUT: [&str; 4] = ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"];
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
        if STANDARD_OUTPUT.iter().any(|name| path == Path::new(name)) {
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

    /// Whether this is a pipe, a device or a standard stream, where what has been written cannot be taken back.
    pub fn is_direct(&self) -> bool {
        self.replaces.is_none()
    }

    /// Whether this and `other` lead to one file, under whatever names.
    pub fn is_same_file(&self, other: &Self) -> bool {
        let own = self.identity();
        own.is_some() && own == other.identity()
    }

    /// Whether writing would spoil the `input` at this path, which may be a folder of parts, or `-`.
    pub fn overwrites(&self, input: &Path) -> bool {
        let Some(own) = self.identity() else { return false };
        let identity =
            |part: &PathBuf| if is_stdin(part) { FileIdentity::behind(io::stdin()) } else { FileIdentity::at(part) };
        // An input that cannot be listed will be refused when it is read.
        expand(&[input.into()]).unwrap_or_default().iter().filter_map(identity).any(|part| part == own)
    }

    /// Whether a later read of the folder at `input` would take this file for one of its parts.
    pub fn joins(&self, input: &Path) -> bool {
        let Some(own) = self.replaces.as_deref().and_then(absolute).filter(|_| input.is_dir()) else { return false };
        // A folder inside it may be a link to somewhere else.
        let parts = expand(&[input.into()]).unwrap_or_default();
        let mut folders: Vec<&Path> = parts.iter().map(|part| folder(part)).chain([input]).collect();
        folders.dedup();
        let holds = |folder: PathBuf| own.strip_prefix(folder).is_ok_and(|within| !within.iter().any(is_left_out));
        folders.into_iter().filter_map(|folder| folder.canonicalize().ok()).any(holds)
    }

    fn identity(&self) -> Option<FileIdentity> {
        match self.replaces.as_ref().or(self.path.as_ref()) {
            Some(path) => FileIdentity::at(path),
            None => FileIdentity::behind(io::stdout()),
        }
    }

    /// Writes all that `fill` gives to its buffered writer. If that fails, an older file stays as it was. Otherwise the
    /// new file is on disk before it takes the name, and can be read by nobody who could not read the older one.
    ///
    /// # Errors
    /// [`Error::ClosedPipe`] if nobody reads the output any more, and [`Error::Failed`] for any other failure.
    pub fn write(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
        StagedOutput::commit_all([self.stage(fill)?])
    }

    /// The first half of [`write`](Self::write), so that several files can be [replaced
    /// together](StagedOutput::commit_all). An output that [is direct](Self::is_direct) is written at once.
    ///
    /// # Errors
    /// As for [`write`](Self::write).
    pub fn stage(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<StagedOutput, Error> {
        let buffered = |out: &mut dyn Write| {
            let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
            fill(&mut out).and_then(|()| out.flush())
        };
        let done = |()| StagedOutput::default();
        let staged = match (&self.replaces, &self.path) {
            (Some(target), _) => StagedOutput::write(target, |file| buffered(file)),
            (None, Some(path)) => {
                File::options().append(true).open(path).and_then(|mut file| buffered(&mut file)).map(done)
            }
            (None, None) => buffered(&mut io::stdout().lock()).map(done),
        };
        staged.map_err(|error| {
            // The CSV writer wraps the error that it was given.
            let wrapped = error.get_ref().and_then(|inner| inner.downcast_ref()).map(csv::Error::kind);
            let cause = if let Some(csv::ErrorKind::Io(inner)) = wrapped { inner } else { &error };
            match cause.kind() {
                io::ErrorKind::BrokenPipe => Error::ClosedPipe,
                _ => Error::new(ErrorKind::Failed, format!("cannot write {self}: {error}")),
            }
        })
    }
}

/// Its path as it was given, or "standard output".
impl fmt::Display for OutputFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.as_deref().unwrap_or(Path::new("standard output")).display().fmt(f)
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
