//! The vector kernel: sweeps over a worker's edges, sixteen at a time.
//!
//! The arithmetic is written once, on arrays, and compiled for each instruction set. It uses only operations that
//! IEEE 754 rounds exactly (no fused multiply-add, no library `exp`), so every CPU gives the same bits.

mod core_edges;
mod dispatch;
mod lanes;
mod prices;
mod prune;
mod rank;
mod slack;
mod sweeps;
mod table;

pub use core_edges::{CoreBlocks, CoreEdges, MAX_LOOSENESS, PICKS};
pub use dispatch::InstructionSet;
pub use lanes::{exp2_of, log2_of, most, sum};
pub use prices::{CACHED_PRICES, KernelPrices};
pub use slack::level;
pub use sweeps::SweepStep;
pub use table::{FAR, SweepTable, shrink};

#[cfg(test)]
mod tests;
