//! The library's errors and notes, in Python's words.

use std::panic::{AssertUnwindSafe, catch_unwind};

use augmatch::{Error, ErrorKind, Message, Setting};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pyo3::import_exception!(augmatch, NoPerfectMatching);
pyo3::import_exception!(augmatch, Refuted);

/// How a caller gives `setting`, perhaps with `value`, as a keyword.
pub fn keyword(setting: Setting, value: Option<&str>) -> String {
    let value = match (setting, value) {
        (Setting::Header, Some("no")) => "False".into(),
        (Setting::Header, Some(_)) => "True".into(),
        (Setting::Columns | Setting::Points, Some(list)) => {
            format!("({})", list.split(',').map(column).collect::<Vec<_>>().join(", "))
        }
        (_, Some(value)) => format!("{value:?}"),
        (Setting::Bipartite | Setting::NoQuotes | Setting::SkipMissing | Setting::Standardize, None) => "True".into(),
        (Setting::Minimize | Setting::MaxCardinality | Setting::Perfect, None) => "True".into(),
        (_, None) => "...".into(),
    };
    format!("{}={value}", setting.name())
}

/// The library counts columns from 1, and Python from 0.
fn column(name: &str) -> String {
    match name.parse::<usize>() {
        Ok(number @ 1..) => (number - 1).to_string(),
        _ => format!("{name:?}"),
    }
}

/// Each note's text, and whether it puts the result in doubt.
pub fn worded(notes: &[Message]) -> Vec<(String, bool)> {
    notes.iter().map(|note| (note.worded(&keyword), note.is_doubt())).collect()
}

pub fn exception(error: Error) -> PyErr {
    let text = error.worded(&keyword);
    match error.kind() {
        ErrorKind::NoPerfectMatching => NoPerfectMatching::new_err(text),
        ErrorKind::Failed | ErrorKind::ClosedPipe => PyRuntimeError::new_err(text),
        _ => PyValueError::new_err(text),
    }
}

/// Calls the library. A panic becomes a `RuntimeError`, since PyO3's own exception would pass `except Exception`.
pub fn guarded<T>(call: impl FnOnce() -> Result<T, Error>) -> PyResult<T> {
    match catch_unwind(AssertUnwindSafe(call)) {
        Ok(result) => result.map_err(exception),
        Err(panic) => {
            let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Err(PyRuntimeError::new_err(format!("a bug in augmatch: {}", cause.unwrap_or("it panicked"))))
        }
    }
}

/// The text that `write` writes.
pub fn written(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> Result<String, Error> {
    let mut bytes = Vec::new();
    write(&mut bytes).map_err(|cause| Error::new(ErrorKind::Failed, cause.to_string()))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
