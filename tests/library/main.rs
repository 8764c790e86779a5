//! The library, through its public API alone.

mod dynamic;
mod generate;
mod graph;
mod io;
mod solve;
mod streaming;
mod streaming_guarantees;
mod verify;
