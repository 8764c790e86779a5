//! From results to files.

pub mod certificate;
mod identity;
pub mod matching;
pub mod output;
pub mod replace;
