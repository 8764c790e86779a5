//! Matrices of weights as text, with or without labels, and the rules that matrices in any format share.
//!
//! A [`Grid`] tells from the first rows where the labels and the weights stand, and [`judge`] tells from that whether
//! the file is a matrix at all. [`open`] then reads it through once, to learn whether its rows and columns are one set.

mod detect;
mod grid;
mod sets;
mod text;

pub use detect::{Likeness, judge};
pub use grid::{Grid, MAX_TITLES, is_word};
pub use sets::imbalance;
#[cfg(feature = "numpy")]
pub use sets::{Sets, Symmetry};
pub use text::{TextMatrix, open};
