//! The library, through its public API alone.

mod all_pairs;
mod dynamic;
mod generate;
mod graph;
mod io;
mod solve;
mod streaming;
mod streaming_guarantees;
mod verify;
