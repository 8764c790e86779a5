//! From results to files.

pub mod certificate;
pub mod figures;
pub mod output;
