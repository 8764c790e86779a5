//! Graphs in which every pair is an edge, as plain data: the cells of a matrix, and points with their distances.

mod matrix;
mod metric;
mod points;
mod tree;

pub use matrix::{Matrix, MatrixCell, MatrixCells};
pub use metric::{Distance, Metric};
pub use points::{PointOptions, Points};
pub use tree::{KdTree, Seeker, squared_distance};

use crate::Error;
use crate::graph::{Objective, Vertex};

/// Refuses any `objective` but the least cost for a graph that `has_distances`.
pub fn check_distances(has_distances: bool, objective: Objective) -> Result<(), Error> {
    if has_distances && objective != Objective::Minimize {
        return Err(Error::Options("points can only be solved for the least total distance".into()));
    }
    Ok(())
}

/// The edges of a graph that are too many to list.
#[derive(Clone, Debug)]
pub enum AllPairs<'a> {
    Matrix(Matrix<'a>),
    Points(Points),
}

impl AllPairs<'_> {
    /// How many pairs of vertices there are, whether they are allowed or not.
    pub fn count(&self) -> u64 {
        let [rows, columns] = match self {
            Self::Matrix(matrix) => [matrix.lines(), matrix.across()],
            Self::Points(points) => points.sides(),
        };
        let count = rows.len() as u64;
        if rows == columns { count * count.saturating_sub(1) / 2 } else { count * columns.len() as u64 }
    }

    /// If the vertices are numbered in an order of their own, the place of each among the ids.
    pub fn order(&self) -> Option<&[Vertex]> {
        if let Self::Points(points) = self { Some(&points.order) } else { None }
    }
}
