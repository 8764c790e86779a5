//! The faults of input, by kind. A caller that knows the line or the file adds them on the way up.

use std::io;

use crate::error::{Error, ErrorKind, Message, Setting, message};

/// A line or a value breaks the rules of its format.
pub fn malformed(cause: impl Into<Message>) -> Error {
    Error::new(ErrorKind::Malformed, cause)
}

/// The input could mean two things.
pub fn ambiguous(cause: impl Into<Message>) -> Error {
    Error::new(ErrorKind::Ambiguous, cause)
}

/// The file is valid both as an edge list and in the `format` of that name.
pub fn ambiguous_format(cause: &str, format: &str) -> Error {
    ambiguous(message![cause, "; pass ", Setting::Format.set_to(format), " or ", Setting::Format.set_to("edges")])
}

/// Parts of the input contradict each other, or contradict a setting.
pub fn inconsistent(cause: impl Into<Message>) -> Error {
    Error::new(ErrorKind::Inconsistent, cause)
}

/// The input cannot be opened or decoded, or is of a kind that is not read.
pub fn unreadable(cause: impl Into<Message>) -> Error {
    Error::new(ErrorKind::Unreadable, cause)
}

/// A failed read. A decoder can only fail with an `io::Error`, so it wraps its [`Error`] in one.
pub fn cannot_read(error: io::Error) -> Error {
    let cause = match error.downcast::<Error>() {
        Ok(own) => own.message(),
        Err(error) => error.to_string().into(),
    };
    unreadable(message!["cannot read it: ", cause])
}

/// A failed read of input that may be compressed.
pub fn damaged(error: io::Error) -> Error {
    let state = match error.kind() {
        io::ErrorKind::UnexpectedEof => "truncated",
        io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => "damaged",
        _ => return cannot_read(error),
    };
    unreadable(format!("the archive is {state} ({error}); copy or download it again"))
}
