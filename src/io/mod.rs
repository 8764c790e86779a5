//! Reading graphs, and writing and reading matchings.
//!
//! A file is opened as a `Source` of UTF-8 text. Its head gives its `Layout`. The rest is cut into `Chunks` of whole
//! lines, which any thread may parse into `Entries`: [`read`] keeps the edges, [`scan`] passes them on one
//! by one, and [`relay`] in numbered batches.

mod format;
mod options;
mod read;
#[cfg(test)]
mod tests;
mod text;
mod write;

pub use format::guard::panic_is_caught;
pub use options::{Columns, Decimal, Format, ReadOptions, Separator, Share, Weights};
pub use read::arrivals::Arrivals;
pub use read::changes;
pub use read::load::{Loaded, read};
pub use read::pairs::{ListedPair, read_matching, write_matching};
pub use read::relay::relay;
pub use read::scan::{Scan, scan};
pub use read::tally::Tally;
pub use text::files::{fingerprint, is_repeatable};
pub use text::source::Source;
pub use text::spelling::{Escaped, Weight, unescape};
pub use write::certificate;
pub use write::figures::{Rounding, counted, grouped, rounded};
pub use write::output::{OutputFile, is_closed_pipe, write_error};

use crate::Error;
use format::foreign;
use text::{decode, files};

/// Bad input at `line` of a file that the caller will name.
fn at_line(line: u64, cause: impl Into<crate::Message>) -> Error {
    Error::input(cause).with_line(line)
}

/// Names the file in an error about input that names none.
pub(crate) fn in_file(name: &str, error: Error) -> Error {
    error.with_file(name)
}
