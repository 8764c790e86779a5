//! Matching in O(n) memory, from edges that go by once or a few times. `docs/streaming.md` explains it.

mod any_order;
pub mod api;
mod best;
mod blocks;
mod census;
mod compact;
mod engine;
mod files;
mod filter;
mod floors;
mod frozen;
mod heaviest;
mod layered;
mod local_ratio;
mod multi_pass;
mod options;
mod paths;
mod pool;
mod random_order;
mod repair;
mod repeats;
mod shortlists;
mod sieve;
#[cfg(test)]
mod tests;
mod three_paths;
mod unweighted;
mod weighted_paths;

pub use best::Branch;
pub use engine::{Engine, Outcome};
pub use files::{Streamed, Watch, stream_files};
pub use options::{Algorithm, Options};
