//! Output that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::Error;
use crate::io::text::files::is_left_out;

const BUFFER_BYTES: usize = 1 << 16;
const ARCHIVES: [&str; 5] = ["gz", "zst", "bz2", "xz", "zip"];
/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

/// A place that was found writable. Nothing is there, not even a temporary file, until it is written.
#[derive(Debug)]
pub struct OutputFile {
    /// The path as it was given, or `None` for standard output.
    path: Option<PathBuf>,
    /// The ordinary file to replace. Devices and pipes have none, and are written directly.
    replaces: Option<PathBuf>,
}

impl OutputFile {
    pub fn stdout() -> Self {
        Self { path: None, replaces: None }
    }

    /// Checks that `path` can be written. `-` is standard output.
    pub fn new(path: &Path) -> Result<Self, Error> {
        if path == Path::new("-") || path == Path::new("/dev/stdout") {
            return Ok(Self::stdout());
        }
        if path.extension().is_some_and(|own| ARCHIVES.iter().any(|archive| own.eq_ignore_ascii_case(archive))) {
            let name = path.display();
            return Err(Error::Options(format!(
                "{name} would not be compressed; pipe the output through a compressor"
            )));
        }
        let replaces =
            check(path).map_err(|error| Error::Options(format!("cannot write {}: {error}", path.display())))?;
        Ok(Self { path: Some(path.into()), replaces })
    }

    pub fn or_stdout(path: Option<&Path>) -> Result<Self, Error> {
        path.map_or_else(|| Ok(Self::stdout()), Self::new)
    }

    /// Whether the name ends in `.extension`, in either case.
    pub fn has_extension(&self, extension: &str) -> bool {
        self.path.as_deref().and_then(Path::extension).is_some_and(|own| own.eq_ignore_ascii_case(extension))
    }

    pub fn is_stdout(&self) -> bool {
        self.path.is_none()
    }

    /// Whether a later read of the folder at `path` would take this file for one of its parts.
    pub fn joins(&self, path: &Path) -> bool {
        let within = |own: &Path| {
            let own = folder(own).canonicalize().ok()?.join(own.file_name()?);
            Some(!own.strip_prefix(path.canonicalize().ok()?).ok()?.iter().any(is_left_out))
        };
        path.is_dir() && self.replaces.as_deref().and_then(within) == Some(true)
    }

    /// Whether writing would replace the file at `path`.
    pub fn replaces(&self, path: &Path) -> bool {
        let resolve = |path: &Path| Some(folder(path).canonicalize().ok()?.join(path.file_name()?));
        let own = self.replaces.as_deref().and_then(resolve);
        own.is_some() && own == path.canonicalize().ok().or_else(|| resolve(path))
    }

    /// Writes all that `fill` gives to its buffered writer. If that fails, an older file stays as it was.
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
        let name = self.path.as_ref().map_or("standard output".into(), |path| path.display().to_string());
        written.map_err(|error| write_error(&name, &error))
    }
}

/// The error for a failed write to the place called `name`.
pub fn write_error(name: &str, error: &io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Error::ClosedPipe,
        _ => Error::Failed(format!("cannot write {name}: {error}")),
    }
}

/// Whether `error` says only that nobody reads the output any more, as after `| head`.
pub fn is_closed_pipe(error: &Error) -> bool {
    matches!(error, Error::ClosedPipe)
}

/// The ordinary file that `path` leads to, if it is or will be one, after a trial that it can be replaced.
fn check(path: &Path) -> io::Result<Option<PathBuf>> {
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

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Made like any new file, so that it has the usual permissions.
fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().prefix(".augmatch-").make_in(folder(target), |path| File::create_new(path))
}
