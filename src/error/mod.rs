//! The one error type of the crate.

mod message;

pub(crate) use message::message;
pub use message::{Message, Remedy, Setting, Spelling};

use std::fmt;

use serde::{Deserialize, Serialize};

/// Why a run gave no answer.
///
/// [`kind`](Self::kind) gives the cause as data, and [`remedies`](Self::remedies) the settings that may mend it.
/// A front end shows [`worded`](Self::worded), so that the advice is in the words of its own users.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Error {
    /// The input cannot be read as a graph, or is beyond the limits.
    #[non_exhaustive]
    Input {
        /// The file at fault, if the input came from one.
        file: Option<String>,
        /// The line at fault, counted from 1, if one is.
        line: Option<u64>,
        /// What is wrong, and what to do about it.
        cause: String,
        /// Which sort of fault it is.
        #[serde(default)]
        kind: ErrorKind,
        /// `cause` with its settings unspelt, if it names any.
        #[serde(default)]
        message: Option<Message>,
    },
    /// An option is out of range or contradicts another.
    Options(String),
    /// A worker, a peer or the machine failed.
    Failed(String),
    /// Like `Options` or `Failed`, where the message names a [`Setting`].
    #[non_exhaustive]
    Setting {
        /// [`ErrorKind::InvalidOption`] or [`ErrorKind::Failed`].
        kind: ErrorKind,
        /// What is wrong, and what to do about it.
        message: Message,
    },
    /// Nobody reads the output any more, as after `| head`.
    ClosedPipe,
}

/// The cause of an [`Error`]. The first five are faults of the input.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file cannot be opened, unpacked or decoded, or is in a format that is not read.
    Unreadable,
    /// A line or a value breaks the rules of its format.
    #[default]
    Malformed,
    /// The input could mean two things, and a setting must say which.
    Ambiguous,
    /// Parts of the input contradict each other, such as a header and the lines below it.
    Inconsistent,
    /// The input has too many vertices, or too great a total weight.
    OverLimit,
    /// An option is out of range or contradicts another.
    InvalidOption,
    /// A worker, a peer or the machine failed.
    Failed,
    /// Nobody reads the output any more.
    ClosedPipe,
    /// A perfect matching was asked for, and the graph has none. The message says why.
    NoPerfectMatching,
}

impl Error {
    /// An error of this kind, in the variant that fits it.
    pub fn new(kind: ErrorKind, message: impl Into<Message>) -> Self {
        let message = message.into();
        let text = message.to_string();
        match (kind, Some(message).filter(Message::names_a_setting)) {
            (ErrorKind::ClosedPipe, _) => Self::ClosedPipe,
            (ErrorKind::InvalidOption, None) => Self::Options(text),
            (ErrorKind::Failed, None) => Self::Failed(text),
            (ErrorKind::InvalidOption | ErrorKind::Failed, Some(message)) => Self::Setting { kind, message },
            (_, message) => Self::Input { file: None, line: None, cause: text, kind, message },
        }
    }

    /// Blames `name` for a fault of the input that names no file yet.
    #[must_use]
    pub fn with_file(mut self, name: impl Into<String>) -> Self {
        if let Self::Input { file: file @ None, .. } = &mut self {
            *file = Some(name.into());
        }
        self
    }

    /// Blames the line with this `number` for a fault of the input that names no line yet.
    #[must_use]
    pub fn with_line(mut self, number: u64) -> Self {
        if let Self::Input { line: line @ None, .. } = &mut self {
            *line = Some(number);
        }
        self
    }

    /// The same error with `remark` at the end of its message.
    pub(crate) fn with_remark(self, remark: impl Into<Message>) -> Self {
        let mut longer = Self::new(self.kind(), self.message().then(remark));
        if let (Self::Input { file, line, .. }, Self::Input { file: to_file, line: to_line, .. }) = (self, &mut longer)
        {
            *to_file = file;
            *to_line = line;
        }
        longer
    }

    /// What sort of fault it is.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Input { kind, .. } | Self::Setting { kind, .. } => *kind,
            Self::Options(_) => ErrorKind::InvalidOption,
            Self::Failed(_) => ErrorKind::Failed,
            Self::ClosedPipe => ErrorKind::ClosedPipe,
        }
    }

    /// The changes of settings that the message advises.
    pub fn remedies(&self) -> Vec<Remedy> {
        self.message().remedies().cloned().collect()
    }

    /// What `Display` shows, with each setting as `spelling` gives it.
    pub fn worded(&self, spelling: Spelling<'_>) -> String {
        self.place() + &self.message().worded(spelling)
    }

    pub(crate) fn message(&self) -> Message {
        match self {
            Self::Input { message: Some(message), .. } | Self::Setting { message, .. } => message.clone(),
            Self::Input { cause: text, .. } | Self::Options(text) | Self::Failed(text) => text.as_str().into(),
            Self::ClosedPipe => "the reader of the output has gone".into(),
        }
    }

    fn place(&self) -> String {
        match self {
            Self::Input { file: Some(file), line: Some(line), .. } => format!("{file}, line {line}: "),
            Self::Input { file: Some(file), .. } => format!("{file}: "),
            Self::Input { line: Some(line), .. } => format!("line {line}: "),
            _ => String::new(),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.place(), self.message())
    }
}

impl std::error::Error for Error {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_front_end_spells_the_settings_and_a_remark_keeps_the_rest() {
        let message = message![Setting::Columns, " is for edge lists; pass ", Setting::Format.set_to("edges")];
        let error = Error::new(ErrorKind::Ambiguous, message).with_line(3).with_file("g").with_remark(" (here)");
        let keyword = |setting: Setting, value: Option<&str>| format!("{}={}", setting.name(), value.unwrap_or(""));
        assert_eq!(error.worded(&keyword), "g, line 3: columns= is for edge lists; pass format=edges (here)");
        assert_eq!(error.to_string(), "g, line 3: `columns` is for edge lists; pass `format = \"edges\"` (here)");
        assert_eq!((error.kind(), error.remedies()), (ErrorKind::Ambiguous, vec![Setting::Format.set_to("edges")]));
    }
}
