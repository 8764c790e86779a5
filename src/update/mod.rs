//! A matching kept proven while the graph changes. `docs/update.md` explains it.
//!
//! ```text
//!             ┌─ edges, prices, pairs ─►  differential dataflow, on the workers
//! batch ─► repair                           │
//!             └─ uncovered edges, totals, ◄─┘
//!                the damage's neighbourhood
//! ```

mod compaction;
mod core;
mod dataflow;
mod engine;
mod graph;
mod ledger;
mod named;
mod repair;
#[cfg(test)]
mod tests;
mod workers;

pub use engine::Engine;
pub use named::{Changes, Named};
