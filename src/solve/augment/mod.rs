//! Augmenting rounds. Each kind has a file, and ends in the same [`merge`]. `dataflow.rs` puts each kind together, and
//! `schedule.rs` decides which comes next.

mod choices;
mod core;
mod dataflow;
mod fill;
mod gain;
mod merge;
mod pieces;
mod schedule;
mod sides;
mod squares;
mod tight;

pub use merge::merge;
pub use schedule::{along_core, fill_rounds};
