//! The library, through its public API alone.

mod generate;
mod graph;
mod io;
mod solve;
mod verify;
