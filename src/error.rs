//! The one error type of the crate.

use std::fmt;

/// Why a run gave no answer.
#[derive(Debug, Clone, PartialEq, thiserror::Error, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Error {
    /// The input cannot be read as a graph, or is beyond the limits.
    #[error("{}{cause}", Place(file, *line))]
    #[non_exhaustive]
    Input {
        /// The file at fault, if the input came from one.
        file: Option<String>,
        /// The line at fault, counted from 1, if one is.
        line: Option<u64>,
        /// What is wrong, and what to do about it.
        cause: String,
    },
    /// An option is out of range or contradicts another.
    #[error("{0}")]
    Options(String),
    /// A worker, a peer or the machine failed.
    #[error("{0}")]
    Failed(String),
}

impl Error {
    /// Bad input that came from no file.
    pub(crate) fn input(cause: impl Into<String>) -> Self {
        Self::Input { file: None, line: None, cause: cause.into() }
    }

    /// Bad input in `file`, at `line` if one is to blame.
    #[doc(hidden)]
    pub fn in_file(file: impl Into<String>, line: Option<u64>, cause: impl Into<String>) -> Self {
        Self::Input { file: Some(file.into()), line, cause: cause.into() }
    }
}

struct Place<'a>(&'a Option<String>, Option<u64>);

impl fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Place(Some(file), Some(line)) => write!(f, "{file}, line {line}: "),
            Place(Some(file), None) => write!(f, "{file}: "),
            Place(None, Some(line)) => write!(f, "line {line}: "),
            Place(None, None) => Ok(()),
        }
    }
}
