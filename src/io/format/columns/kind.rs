//! What a column holds, to judge by its first cells.

use std::collections::BTreeSet;

use crate::io::text::{is_numeric, non_finite, whole};

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ColumnKind {
    Numbers,
    Words,
    Empty,
    /// Words with digits in them, such as `user7`.
    Codes,
    /// Other text with digits in it, or marks for missing values: these may be spoilt numbers.
    Mixed,
}

impl ColumnKind {
    pub fn of(cells: &[impl AsRef<str>]) -> Self {
        let count = |test: fn(&str) -> bool| cells.iter().filter(|cell| test(cell.as_ref())).count();
        let numbers = count(|cell| is_numeric(cell) || non_finite(cell.as_bytes()).is_some_and(f64::is_infinite));
        let missing = count(|cell| non_finite(cell.as_bytes()).is_some_and(f64::is_nan));
        let with_digits = count(|cell| cell.contains(char::is_numeric));
        if count(str::is_empty) == cells.len() {
            Self::Empty
        } else if numbers > 0 && 2 * numbers >= cells.len() - missing {
            Self::Numbers
        } else if numbers > 0 || missing == cells.len() {
            Self::Mixed
        } else if 2 * with_digits < cells.len() {
            Self::Words
        } else if count(|cell| cell.starts_with(char::is_alphabetic)) == cells.len() {
            Self::Codes
        } else {
            Self::Mixed
        }
    }
}

/// Whether these cells could number the rows of a data frame, even one that has been sorted or filtered.
pub fn is_serial(cells: &[impl AsRef<str>]) -> bool {
    let numbers: BTreeSet<_> = cells.iter().filter_map(|cell| whole(cell.as_ref().as_bytes())).collect();
    numbers.len() == cells.len()
}
