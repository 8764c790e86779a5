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
//! | to | see |
//! |---|---|
//! | find the least cost, the most pairs or a perfect matching | [`Objective`], [`Options::perfect`] |
//! | start from arrays, files or a reader | [`Graph`], [`io`] |
//! | start from a dense matrix, or from points | [`Matrix`], [`pair_points`] |
//! | keep the proof, and check it | [`Solution::certificate`], [`verify`] |
//! | see what a run did | [`Solution::report`] |
//! | solve with several processes | [`Cluster`] |
//! | match edges that do not fit in memory | [`streaming`] |
//! | follow a changing graph | [`Dynamic`] |
//!
//! | feature | default | gives |
//! |---|---|---|
//! | `cli` | on | the `augmatch` command |
//! | `gml`, `graphml` | on | GML and GraphML input |
//! | `html` | on | a report as a page |
//! | `numpy` | on | NumPy's `.npy` and SciPy's `.npz` input |
//! | `parquet` | on | Parquet input |
//! | `petgraph` | off | `Options::solve_petgraph` |
//! | `xlsx` | on | Excel input |

#![warn(missing_docs)]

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
mod space;
mod stream;
#[cfg(test)]
mod testing;
mod update;
pub mod verify;

pub use api::streaming;
pub use api::{
    ArrayWeight, Certificate, Changes, Cluster, ClusterOutcome, Dynamic, Engine, Graph, Options, Solution, solve,
};
pub use api::{pair_points, pair_points_between};
pub use cancel::Cancel;
pub use error::{Error, ErrorKind, Message, Remedy, Setting, Spelling};
pub use graph::{Label, Objective, Parallel};
pub use oracle::Oracle;
pub use paper::PaperParameters;
pub use report::Report;
pub use solve::{Round, Stage};
pub use space::{Matrix, MatrixCell, Metric, PointOptions};

/// Compiles and runs the examples of the README and the guide to the library.
#[cfg(doctest)]
#[doc = concat!(include_str!("../README.md"), include_str!("../docs/guides/library.md"))]
struct Manual;
