//! The algorithms that read the edges several times.

mod covering;
mod layered;
mod multi_pass;
mod paths;
mod shortlists;

pub use layered::LayeredAlgorithm;
pub use multi_pass::MultiPassAlgorithm;
