//! From files to a graph, or to a stream of its edges.

pub mod capacities;
pub mod changes;
pub mod chunks;
mod collector;
mod dense;
pub mod interner;
pub mod load;
pub mod matching;
pub mod order;
mod raw;
pub mod relay;
pub mod scan;
pub mod tally;
#[cfg(test)]
mod tests;
mod threads;
