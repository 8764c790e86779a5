//! What a release offered keeps working, and what it wrote keeps opening. Nothing here changes to suit new code.
//!
//! `program.rs` compiles against release 79a90c8 as it stands. The folder of that name holds what the release wrote
//! for the inputs in `graphs/`, through `write.sh`.

#[allow(dead_code)]
#[path = "../cli/common.rs"]
mod common;
mod files;
mod program;
