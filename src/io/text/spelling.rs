//! How ids and weights are spelt in output, so that they read back the same.

use std::borrow::Cow;
use std::fmt;

use super::lines::shown;
use crate::graph::{Label, LabelRef, is_exact_integer};

/// The first line of the CSV that we write.
pub const CSV_HEADER: &str = "source,target,weight";
/// A spreadsheet takes a cell that starts with one of these for a formula, even after white space.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

/// Shows `id` as it stands in a tab-separated file: as it is, or as a JSON string if it has a tab, a line break or
/// anything else that would not read back.
///
/// ```
/// assert_eq!(augmatch::io::escaped(&"a\tb".into()).to_string(), r#""a\tb""#);
/// ```
pub fn escaped(id: &Label) -> impl fmt::Display {
    Escaped(id.borrowed())
}

/// What [`escaped`] gives.
#[derive(Clone, Copy, Debug)]
pub struct Escaped<'a>(pub LabelRef<'a>);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            LabelRef::Text(text) if needs_quotes(text) => serde_json::Value::from(text).fmt(f),
            id => id.fmt(f),
        }
    }
}

fn needs_quotes(text: &str) -> bool {
    text.is_empty()
        || text.starts_with(['"', ' ', '\u{feff}'])
        || text.ends_with(' ')
        || text.contains(char::is_control)
}

/// An id as a message names it: as it is, unless it is long or has characters that must not reach a terminal.
pub fn mentioned(id: impl fmt::Display) -> String {
    let id = id.to_string();
    let quoted = shown(&id);
    if needs_quotes(&id) || quoted[1..quoted.len() - 1] != id { quoted } else { id }
}

/// The id that [`Escaped`] showed as `field`, or `None` if its quotes are broken.
pub fn unescape(field: &str) -> Option<Cow<'_, str>> {
    if field.starts_with('"') { serde_json::from_str(field).ok().map(Cow::Owned) } else { Some(field.into()) }
}

/// Whether a cell of CSV needs an apostrophe before it to stay text. One that has such apostrophes already gets another.
pub fn needs_apostrophe(cell: &str) -> bool {
    let bare = cell.trim_start_matches('\'');
    bare.starts_with(['\t', '\r', '\n']) || bare.trim_start().starts_with(FORMULA_STARTS)
}

/// Shows a weight in the fewest digits that read back to the same number.
///
/// ```
/// use augmatch::io::Weight;
///
/// assert_eq!(format!("{} {}", Weight(3.0), Weight(1e300)), "3 1e300");
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Weight(pub f64);

impl Weight {
    fn integer(self) -> Option<i64> {
        is_exact_integer(self.0.abs()).then_some(self.0 as i64)
    }

    /// Appends what `Display` shows, faster.
    #[inline]
    pub(crate) fn append_to(self, bytes: &mut Vec<u8>) {
        match self.integer() {
            Some(whole) => bytes.extend_from_slice(itoa::Buffer::new().format(whole).as_bytes()),
            None => bytes.extend_from_slice(self.to_string().as_bytes()),
        }
    }
}

impl fmt::Display for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.integer() {
            Some(whole) => whole.fmt(f),
            // Unlike `Display`, `Debug` gives very large and very small numbers an exponent.
            None => write!(f, "{:?}", self.0),
        }
    }
}
