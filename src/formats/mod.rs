//! Reading graphs and writing matchings.

pub mod certificate;
mod options;
mod output;
mod spelling;

pub use options::{Columns, Decimal, Format, ReadOptions, Separator, Share, Weights};
pub use output::{OutputFile, is_closed_pipe, write_error};
pub use spelling::{Escaped, Weight, unescape};
