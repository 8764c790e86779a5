//! Tells whether two names, or a name and a standard stream, lead to one file.

use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};

use super::replace::folder;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FileIdentity {
    /// The device and the inode of a file that exists.
    #[cfg_attr(not(unix), expect(dead_code))]
    Inode(u64, u64),
    /// An absolute path with no links in it.
    Path(PathBuf),
}

impl FileIdentity {
    /// The ordinary file that is at `path`, or that would be made there. Devices and pipes have no content to lose.
    pub fn at(path: &Path) -> Option<Self> {
        match fs::metadata(path) {
            Ok(found) if !found.is_file() => None,
            Ok(found) => inode(&found).or_else(|| path.canonicalize().ok().map(Self::Path)),
            Err(_) => absolute(path).map(Self::Path),
        }
    }

    /// The ordinary file that a standard stream was redirected to, if any.
    #[cfg(unix)]
    pub fn behind(stream: impl std::os::fd::AsFd) -> Option<Self> {
        let file = fs::File::from(stream.as_fd().try_clone_to_owned().ok()?);
        inode(&file.metadata().ok().filter(Metadata::is_file)?)
    }

    #[cfg(not(unix))]
    pub fn behind<S>(_: S) -> Option<Self> {
        None
    }
}

#[cfg(unix)]
fn inode(found: &Metadata) -> Option<FileIdentity> {
    use std::os::unix::fs::MetadataExt;

    Some(FileIdentity::Inode(found.dev(), found.ino()))
}

#[cfg(not(unix))]
fn inode(_: &Metadata) -> Option<FileIdentity> {
    None
}

/// The absolute path of a file that need not exist.
pub fn absolute(path: &Path) -> Option<PathBuf> {
    Some(folder(path).canonicalize().ok()?.join(path.file_name()?))
}
