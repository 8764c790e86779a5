//! A matching kept proven while the graph changes. `docs/reference/streaming.md` explains it.
//!
//! The *damage* is the vertices with the most slack, from which a repair is about to search.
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
mod edge_table;
mod engine;
mod gap;
mod repair;
mod workers;

pub use engine::{EdgeChange, UpdateEngine};
