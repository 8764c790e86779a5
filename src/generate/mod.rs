//! Families of random graphs, for tests and benchmarks.
//!
//! An edge is a function of the seed and its index, so a graph of any size is written, even shuffled, without being
//! stored. Only the families of points keep those, and most of them their pairs too.
//!
//! ```
//! use augmatch::generate::{Family, Recipe};
//!
//! let recipe = Recipe::new(Family::Random, 100, 400, 7);
//! assert_eq!(recipe.edges()?.count(), 400);
//! assert!(augmatch::Options::new().solve_graph(recipe.graph()?)?.proven);
//! # Ok::<(), augmatch::Error>(())
//! ```

mod draws;
mod family;
mod geometric;
mod indexed;
mod neighbours;
mod permutation;
mod recipe;
mod write;

pub use family::Family;
pub use recipe::Recipe;
