//! The streaming algorithms.
