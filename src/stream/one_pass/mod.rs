//! The algorithms that see each edge once.
//!
//! Most edges of a long stream change nothing, and the time goes into fetching the state of their ends from memory. So
//! each algorithm prefetches that state for a whole block, and picks out the edges that may matter.

mod compact;
mod filter;
mod floors;
mod local_ratio;
mod prefix;
mod random_order;
mod repeats;
mod stack;
mod stored_set;
#[cfg(test)]
pub mod tests;
mod three_paths;
mod unweighted;
mod weighted_paths;

pub use local_ratio::LocalRatioAlgorithm;
pub use random_order::RandomOrderAlgorithm;
pub use unweighted::UnweightedAlgorithm;
