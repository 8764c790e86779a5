//! The library's way in: edges with any ids go in, and pairs with the same ids come out.

mod all_pairs;
mod arrays;
mod certificate;
mod cluster;
mod dynamic;
mod engine;
mod generate;
mod graph;
mod options;
mod perfect;
#[cfg(feature = "petgraph")]
mod petgraph;
mod read;
mod renaming;
mod solution;
pub mod streaming;
mod verify;
mod write;

pub use all_pairs::{pair_points, pair_points_between};
pub use arrays::ArrayWeight;
pub use certificate::Certificate;
pub use cluster::{Cluster, ClusterOutcome};
pub use dynamic::{Changes, Dynamic};
pub use engine::Engine;
pub use graph::Graph;
pub use options::Options;
pub use solution::Solution;

use std::hash::Hash;

use crate::Error;

/// Finds a matching proven within 1 % of the heaviest, on all cores. [`Options::solve`] has the details.
///
/// ```
/// let edges = [("ann", "bo", 3.0), ("bo", "cy", 4.0), ("cy", "di", 3.0)];
/// let solution = augmatch::solve(edges)?;
/// assert_eq!(solution.pairs, [("ann", "bo", 3.0), ("cy", "di", 3.0)]);
/// assert_eq!((solution.weight, solution.upper_bound, solution.gap), (6.0, 6.0, 0.0));
/// # Ok::<(), augmatch::Error>(())
/// ```
///
/// # Errors
/// As for [`Options::solve`].
pub fn solve<Id, W>(edges: impl IntoIterator<Item = (Id, Id, W)>) -> Result<Solution<Id>, Error>
where
    Id: Ord + Hash + Clone,
    W: Into<f64>,
{
    Options::new().solve(edges)
}
