//! From bytes to lines, fields and numbers, whatever the format.

pub mod decode;
mod dialect;
mod figures;
mod head;
mod lines;
mod number;
mod saved;
mod source;
mod spelling;

pub use dialect::{Dialect, Field, is_quoted};
pub use figures::{Rounding, counted, grouped, rounded};
pub use head::{Head, Position};
pub use lines::{Lines, MAX_LINE_BYTES, count_line_ends, line_too_long, shown, whole_lines, words};
pub use number::{
    CleanLine, any_weight, finite, is_numeric, non_finite, strict_weight, unit_of, whole, whole_number, with_mark,
};
#[allow(unused_imports, reason = "only formats behind features use them")]
pub use saved::{MAX_SAVED_BYTES, Saved, Spool};
pub use source::Source;
pub use spelling::{CSV_HEADER, Escaped, Weight, escaped, mentioned, needs_apostrophe, unescape};
