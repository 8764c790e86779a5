//! Replaces files whole, and several of them together or not at all.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile, TempPath};

use crate::Error;

/// Temporary files are hidden, so a read of their folder passes over them.
const PREFIX: &str = ".augmatch-";

/// An output that is safely on disk, but has yet to take its name. If it is dropped, the older file stays.
#[derive(Debug, Default)]
#[must_use = "nothing is replaced until it is committed"]
pub struct StagedOutput(Option<(TempPath, PathBuf)>);

impl StagedOutput {
    /// Has `fill` write the file that is to replace `target`.
    pub(super) fn write(target: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<Self> {
        let mut temporary = temporary_beside(target)?;
        fill(temporary.as_file_mut())?;
        if let Ok(older) = fs::metadata(target) {
            copy_access(target, &older, temporary.as_file())?;
        }
        // Otherwise a crash could leave the new name on a file with no content.
        temporary.as_file().sync_all()?;
        Ok(Self(Some((temporary.into_temp_path(), target.into()))))
    }

    /// Gives all of `outputs` their names. If one cannot be renamed, those before it get their older content back.
    ///
    /// # Errors
    /// [`Error::Failed`], naming the file that could not be replaced.
    pub fn commit_all(outputs: impl IntoIterator<Item = Self>) -> Result<(), Error> {
        let mut outputs = outputs.into_iter().filter_map(|output| output.0).peekable();
        let mut replaced = Vec::new();
        while let Some((temporary, target)) = outputs.next() {
            // Nothing can fail after the last, so its older content need not be kept.
            let older = if outputs.peek().is_some() { keep_older(&target) } else { Ok(None) };
            match older.and_then(|older| Ok(temporary.persist(&target).map(|()| older)?)) {
                Ok(older) => replaced.push((target, older)),
                Err(error) => {
                    undo(replaced);
                    return Err(Error::Failed(format!("cannot write {}: {error}", target.display())));
                }
            }
        }
        for (target, _) in &replaced {
            // Not every system can sync a folder, and the files are in place either way.
            let _ = File::open(folder(target)).and_then(|folder| folder.sync_all());
        }
        Ok(())
    }
}

/// A second name for the file at `target`, or a copy where links cannot be made. There is none if it does not exist.
fn keep_older(target: &Path) -> io::Result<Option<TempPath>> {
    if !target.try_exists()? {
        return Ok(None);
    }
    if let Ok(link) = Builder::new().prefix(PREFIX).make_in(folder(target), |path| fs::hard_link(target, path)) {
        return Ok(Some(link.into_temp_path()));
    }
    let copy = StagedOutput::write(target, |copy| io::copy(&mut File::open(target)?, copy).map(drop))?;
    Ok(copy.0.map(|(temporary, _)| temporary))
}

fn undo(replaced: Vec<(PathBuf, Option<TempPath>)>) {
    for (target, older) in replaced {
        match older {
            // If even this fails, the older content stays under its temporary name rather than being lost.
            Some(older) => drop(older.persist(&target).map_err(|failure| failure.path.keep())),
            None => drop(fs::remove_file(&target)),
        }
    }
}

pub fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// If there is an older file, only the owner can open this one. Otherwise it has the permissions of any new file.
pub fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    if target.exists() {
        return Builder::new().prefix(PREFIX).tempfile_in(folder(target));
    }
    Builder::new().prefix(PREFIX).make_in(folder(target), |path| File::create_new(path))
}

/// Lets those read `new` who could read the `older` file at `path`, and nobody else.
#[cfg(unix)]
fn copy_access(path: &Path, older: &Metadata, new: &File) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

    // Only root can give a file away, and others can give it only a group of their own.
    let _ = fchown(new, Some(older.uid()), None);
    let _ = fchown(new, None, Some(older.gid()));
    let is_for_the_same_people = new.metadata()?.gid() == older.gid() && copy_access_list(path, new);
    let allowed = if is_for_the_same_people { 0o777 } else { 0o700 };
    new.set_permissions(fs::Permissions::from_mode(older.mode() & allowed))
}

#[cfg(not(unix))]
fn copy_access(_: &Path, older: &Metadata, new: &File) -> io::Result<()> {
    new.set_permissions(older.permissions())
}

/// Gives `new` the access control list of the file at `path`, in place of any that its folder gave it.
#[cfg(target_os = "linux")]
fn copy_access_list(path: &Path, new: &File) -> bool {
    use rustix::fs::{XattrFlags, fremovexattr, fsetxattr, getxattr};
    use rustix::io::Errno;

    const NAME: &str = "system.posix_acl_access";
    /// No attribute is longer.
    const MAX_BYTES: usize = 1 << 16;
    let mut list = vec![0; MAX_BYTES];
    match getxattr(path, NAME, &mut list[..]) {
        Ok(length) => fsetxattr(new, NAME, &list[..length], XattrFlags::empty()).is_ok(),
        Err(Errno::NODATA) => matches!(fremovexattr(new, NAME), Ok(()) | Err(Errno::NODATA)),
        Err(error) => error == Errno::NOTSUP,
    }
}

#[cfg(all(unix, not(target_os = "linux")))]
fn copy_access_list(_: &Path, _: &File) -> bool {
    true
}
