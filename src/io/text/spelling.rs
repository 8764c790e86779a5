//! How ids and weights are spelt in tab-separated output, so that they read back the same.

use std::borrow::Cow;
use std::fmt;

use crate::graph::LabelRef;

/// Every integer below this is an `f64`.
const EXACT_INTEGERS: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// Shows an id as one field of a line: as it is, or as a JSON string if it could be mistaken for anything else.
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

/// The id that [`Escaped`] showed as `field`, or `None` if its quotes are broken.
pub fn unescape(field: &str) -> Option<Cow<'_, str>> {
    if field.starts_with('"') { serde_json::from_str(field).ok().map(Cow::Owned) } else { Some(field.into()) }
}

/// Shows a weight in the fewest digits that read back to the same number.
#[derive(Clone, Copy, Debug)]
pub struct Weight(pub f64);

impl Weight {
    fn integer(self) -> Option<i64> {
        Some(self.0 as i64).filter(|&whole| whole as f64 == self.0 && self.0.abs() <= EXACT_INTEGERS)
    }

    /// Appends what `Display` shows, faster.
    #[inline]
    pub fn append_to(self, bytes: &mut Vec<u8>) {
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
