//! Matching in O(n) memory, from edges that go by once or a few times. `docs/reference/streaming.md` explains it.
//!
//! The algorithms are in `one_pass/` and `passes/`. Each is a [`StreamAlgorithm`](algorithm::StreamAlgorithm), which a
//! [`StreamDriver`] feeds with blocks of edges.

mod algorithm;
mod driver;
mod one_pass;
mod options;
mod order;
mod passes;
mod statistics;
#[cfg(test)]
mod tests;

pub use algorithm::Branch;
pub use driver::{StreamDriver, StreamOutcome};
pub use options::{Algorithm, Options};
