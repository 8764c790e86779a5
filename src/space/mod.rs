//! Graphs in which every pair is an edge, as plain data.

mod tree;

pub use tree::KdTree;
