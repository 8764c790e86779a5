//! The library, through its public API alone.

mod graph;
mod solve;
