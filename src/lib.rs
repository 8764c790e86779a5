//! Maximum weight matching in large graphs, proven within ε of the best possible.
//!
//! ```
//! let edges = [("north", "east", 7.0), ("east", "south", 9.0), ("south", "west", 7.0)];
//! let solution = augmatch::solve(edges)?;
//! for (a, b, weight) in &solution.pairs {
//!     println!("{a} with {b}: {weight}");
//! }
//! assert!(solution.weight >= 0.99 * solution.upper_bound);
//! # Ok::<(), augmatch::Error>(())
//! ```
//!
//! [`Options`] sets ε, the workers, limits, a progress callback and a way to [`Cancel`]. The library never prints
//! or exits, and bad input is an [`Error`].
//!
//! | feature | default | gives |
//! |---|---|---|
//! | `cli` | on | the `augmatch` command |
//! | `parquet` | on | Parquet input for the command |
//! | `petgraph` | off | `Options::solve_petgraph` |

mod api;
mod blossom;
mod cancel;
mod certificate;
pub mod cluster;
mod error;
pub mod generate;
mod graph;
pub mod io;
mod matching;
mod oracle;
mod paper;
pub mod report;
mod runtime;
mod solve;
mod stream;
#[cfg(test)]
mod testing;
mod update;
pub mod verify;

pub use api::streaming;
pub use api::{ArrayWeight, Certificate, Changes, Cluster, Dynamic, Engine, Graph, Options, Solution, solve};
pub use cancel::Cancel;
pub use error::{Error, ErrorKind, Message, Remedy, Setting, Spelling};
pub use graph::{Label, Parallel};
pub use oracle::Oracle;
pub use paper::PaperParameters;
pub use report::Report;
pub use solve::{Round, Stage};

/// What the `augmatch` command and the fuzz targets are built from. It is no part of the API and changes freely.
#[doc(hidden)]
#[allow(unused_imports)]
pub mod internal {
    macro_rules! expose {
        ($($module:ident),*) => { $(pub mod $module { pub use crate::$module::*; })* };
    }
    expose!(
        blossom,
        certificate,
        cluster,
        io,
        runtime,
        generate,
        graph,
        matching,
        oracle,
        paper,
        report,
        solve,
        stream,
        update,
        verify
    );
}
