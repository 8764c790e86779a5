//! Reading graphs and changes, and writing matchings.
//!
//! [`Graph::read`](crate::Graph::read) reads an [`Input`] into memory, and [`Scan`] passes over its edges without
//! keeping them. Both detect the format, the compression and the encoding, unless [`ReadOptions`] name them.
//! [`Solution::write_pairs`](crate::Solution::write_pairs) and [`write_pairs`] write a matching, perhaps to an
//! [`OutputFile`].

// Data goes one way through the four folders. `text` opens a file as UTF-8 and splits it into lines, fields and numbers.
// `format` judges its head, and parses its body. `read` cuts the body into chunks that any thread may parse, and numbers
// the vertices. `write` turns results into files.

mod errors;
mod files;
mod format;
#[cfg(any(feature = "numpy", feature = "parquet", feature = "xlsx"))]
mod guard;
mod input;
mod options;
mod read;
pub(crate) mod text;
mod write;

pub use input::Input;
pub use options::{Columns, Decimal, Format, Ids, PointColumns, ReadOptions, Separator, Weights};
pub use read::changes::{Change, ChangeBatch, ChangeReader};
pub use read::scan::Scan;
pub use text::{Weight, escaped};
pub use write::matching::{PairFormat, write_pairs};
pub use write::output::OutputFile;
pub use write::replace::StagedOutput;

pub(crate) use errors::{cannot_read, inconsistent, malformed};
pub(crate) use files::{fingerprint, is_repeatable};
pub(crate) use format::are_whole;
pub(crate) use options::Share;
pub(crate) use read::capacities::read_capacities;
pub(crate) use read::interner::Interner;
pub(crate) use read::load::{Loaded, load, read};
pub(crate) use read::matching::{ListedPair, read_matching};
pub(crate) use read::order::ColumnOrder;
pub(crate) use read::relay::relay;
pub(crate) use read::tally::Unnamed;
pub(crate) use text::{CSV_HEADER, Source, mentioned, whole_number};
pub(crate) use write::certificate;
pub(crate) use write::matching::write_pairs_among;
