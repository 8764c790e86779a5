//! The `augmatch` command.

fn main() {}
