//! Tests that run the `augmatch` command as a user would.

mod bench;
mod capacities;
mod cluster;
mod common;
mod formats;
mod generate;
#[cfg(unix)]
mod objectives;
mod outputs;
mod paper;
mod points;
#[cfg(unix)]
mod regions;
mod report;
mod solve;
#[cfg(unix)]
mod stopping;
mod stream;
mod totals;
mod update;
mod verify;
