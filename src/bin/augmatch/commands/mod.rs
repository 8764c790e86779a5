//! A file for each command: its flags, and what it calls in the library.

pub mod bench;
pub mod generate;
pub mod manual;
pub mod solve;
pub mod stream;
pub mod update;
pub mod verify;
