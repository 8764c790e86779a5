//! From results to files.

pub mod certificate;
pub mod matching;
pub mod output;
