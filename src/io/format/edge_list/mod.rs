//! Edge lists, from clean pairs of numbers to tables saved by a spreadsheet.
//!
//! [`open`] takes a sample of the first rows, and works out from it the separator, the rows above the data, the columns
//! and the decimal mark, in that order. The [`EdgeList`] that it gives then parses every row in that one way.

mod attributes;
mod detect;
mod doubts;
mod ids;
mod marks;
mod parser;
mod preamble;
mod sample;
mod separator;

pub use detect::{dialect, open};
pub use ids::{IdReader, are_whole, check_ids};
pub use marks::{DecimalMarks, WeightReader};
pub use parser::EdgeList;
pub use sample::SAMPLE_ROWS;
pub use separator::MARKS;
