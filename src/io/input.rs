//! Where input comes from: paths, or a caller's reader.

use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::files;
use crate::{Error, ErrorKind};

pub type Reader = Box<dyn Read + Send>;

/// Something to read: files, folders of part files, standard input (`-`), or a reader.
///
/// A path converts into it, and so does a list of paths, which together hold one graph.
///
/// ```
/// use augmatch::io::Input;
///
/// let file = Input::from("graph.csv.gz");
/// let parts = Input::from_paths(["monday.tsv", "tuesday.tsv"]);
/// let text = Input::from_reader("example", "a b 3\nb c 4\n".as_bytes());
/// ```
#[derive(Debug)]
pub struct Input(Vec<InputPart>);

/// One entry of an [`Input`].
pub enum InputPart {
    Path(PathBuf),
    Reader { name: String, reader: Reader },
}

impl Input {
    /// The files and folders at these paths. `-` is standard input.
    pub fn from_paths(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        Self(paths.into_iter().map(|path| InputPart::Path(path.as_ref().into())).collect())
    }

    /// The bytes that `reader` gives, in any format, compression and encoding that a file may have.
    ///
    /// Messages call it `name`, and an extension in that name counts as a file's would. It can be read only once.
    pub fn from_reader(name: impl Into<String>, reader: impl Read + Send + 'static) -> Self {
        Self(vec![InputPart::Reader { name: name.into(), reader: Box::new(reader) }])
    }

    /// Whether any of it is a pipe or a reader. That can be read only once, and ends early if its writer does.
    pub fn is_stream(&self) -> bool {
        self.paths().is_none_or(|paths| files::is_repeatable(&paths) == Ok(false))
    }

    /// The paths as they were given, or the reader's name.
    pub(crate) fn names(&self) -> Vec<String> {
        self.0.iter().map(InputPart::name).collect()
    }

    /// The paths, unless it is a reader.
    pub(crate) fn paths(&self) -> Option<Vec<PathBuf>> {
        let path = |part: &InputPart| match part {
            InputPart::Path(path) => Some(path.clone()),
            InputPart::Reader { .. } => None,
        };
        self.0.iter().map(path).collect()
    }

    /// The parts of a graph, with each folder replaced by its files. There is at least one.
    pub(super) fn into_parts(self) -> Result<Vec<InputPart>, Error> {
        match self.paths() {
            Some(paths) => Ok(files::expand(&paths)?.into_iter().map(InputPart::Path).collect()),
            None => Ok(self.0),
        }
    }

    /// The one file or reader of an input that cannot come in parts.
    pub(crate) fn into_single(self) -> Result<InputPart, Error> {
        let cause = "only a graph can be read from several files; name exactly one";
        let [part] = self.0.try_into().map_err(|_| Error::new(ErrorKind::InvalidOption, cause))?;
        Ok(part)
    }
}

impl InputPart {
    pub fn name(&self) -> String {
        match self {
            Self::Path(path) => path.display().to_string(),
            Self::Reader { name, .. } => name.clone(),
        }
    }
}

impl fmt::Debug for InputPart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name().fmt(f)
    }
}

macro_rules! from_path {
    ($($path:ty),*) => {$(
        impl From<$path> for Input {
            fn from(path: $path) -> Self {
                Self::from_paths([path])
            }
        }
    )*};
}
from_path!(&str, String, &String, &Path, PathBuf, &PathBuf);

impl<P: AsRef<Path>> From<&[P]> for Input {
    fn from(paths: &[P]) -> Self {
        Self::from_paths(paths)
    }
}

impl<P: AsRef<Path>> From<&Vec<P>> for Input {
    fn from(paths: &Vec<P>) -> Self {
        Self::from_paths(paths)
    }
}

impl<P: AsRef<Path>, const N: usize> From<&[P; N]> for Input {
    fn from(paths: &[P; N]) -> Self {
        Self::from_paths(paths)
    }
}
