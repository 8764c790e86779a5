//! The vector kernel: sweeps over a worker's edges, sixteen at a time.
//!
//! The arithmetic is written once, on arrays, and compiled for each instruction set. It uses only operations that
//! IEEE 754 rounds exactly (no fused multiply-add, no library `exp`), so every CPU gives the same bits.

mod dispatch;
mod lanes;
mod line;
mod prune;
mod rank;
mod sweeps;
mod table;

pub use dispatch::Isa;
pub use lanes::{exp2_of, log2_of, most};
pub use line::{Line, Lines, MAX_LOOSENESS, PICKS};
pub use rank::level;
pub use sweeps::Step;
pub use table::{FAR, Table, shrink};

#[cfg(test)]
mod tests;
