//! Tests that run the `augmatch` command as a user would.

mod bench;
mod cluster;
mod common;
mod formats;
mod generate;
mod paper;
mod report;
mod solve;
mod stream;
mod update;
mod verify;
