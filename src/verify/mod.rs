//! Checks a matching, from this or any other tool, and a certificate of how good it is.
//!
//! State a [`Claim`], and check it against files with [`Claim::check`] or against a graph in memory with
//! [`Claim::check_graph`].
//!
//! ```
//! use augmatch::verify::{Claim, Verdict};
//! use augmatch::{Graph, Options};
//!
//! let graph = Graph::from_edges([("ann", "bo", 3), ("bo", "cy", 4), ("cy", "di", 3)])?;
//! let solution = Options::new().solve_graph(graph.clone())?;
//! let claim = Claim::from_pairs(&solution.pairs).certificate(&solution.certificate()).epsilon(0.01);
//! assert!(matches!(claim.check_graph(&graph)?, Verdict::Valid(finding) if finding.proven));
//! # Ok::<(), augmatch::Error>(())
//! ```
//!
//! The check of a certificate shares the readers with the solver and nothing else: the arithmetic and the tree of sets
//! are its own. Every rounding goes against the claim, so a false proof is never accepted.

mod audit;
mod capacities;
mod certificate;
mod claim;
mod exact;
mod held;
mod judge;
mod named;
mod pairs;
mod points;
mod prices;
mod verdict;

pub use claim::Claim;
pub(crate) use held::HeldGraph;
pub use verdict::{Finding, Verdict};
