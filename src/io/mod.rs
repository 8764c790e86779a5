//! Reading graphs, and writing and reading matchings.
//!
//! A file is opened as a `Source` of UTF-8 text. Its head gives its `Layout`. The rest is cut into `Chunks` of whole
//! lines, which any thread may parse into `Entries`: [`read`] keeps the edges, [`scan`] passes them on one
//! by one, and [`relay`] in numbered batches.

mod arrivals;
mod batch;
pub mod certificate;
pub mod changes;
mod chunks;
mod columns;
mod cores;
mod decode;
mod dimacs;
mod edge_list;
mod entries;
mod figures;
mod files;
mod foreign;
mod guard;
mod interner;
mod layout;
mod lines;
mod load;
mod matrix_market;
mod metis;
mod number;
mod numbering;
mod options;
mod output;
mod pairs;
#[cfg(feature = "parquet")]
mod parquet;
mod relay;
mod scan;
mod source;
mod spelling;
mod tally;
#[cfg(test)]
mod tests;

pub use arrivals::Arrivals;
pub use figures::{Rounding, counted, grouped, rounded};
pub use files::{fingerprint, is_repeatable};
pub use guard::panic_is_caught;
pub use load::{Loaded, read};
pub use options::{Columns, Decimal, Format, ReadOptions, Separator, Share, Weights};
pub use output::{OutputFile, is_closed_pipe, write_error};
pub use pairs::{ListedPair, read_matching, write_matching};
pub use relay::relay;
pub use scan::{Scan, scan};
pub use source::Source;
pub use spelling::{Escaped, Weight, unescape};
pub use tally::Tally;

use crate::Error;

/// Bad input at `line` of a file that the caller will name.
fn at_line(line: u64, cause: impl Into<crate::Message>) -> Error {
    Error::input(cause).with_line(line)
}

/// Names the file in an error about input that names none.
pub(crate) fn in_file(name: &str, error: Error) -> Error {
    error.with_file(name)
}
