//! Graphs in which every pair is an edge: matrices and points.

use std::sync::Arc;

use super::graph::Origin;
use super::{Graph, Options, Solution};
use crate::space::{AllPairs, Distance, Matrix, PointOptions, Points};
use crate::{Error, ErrorKind, Objective};

/// Pairs as many points as possible, at the least total distance. The pairs have the points' indices.
///
/// ```
/// let solution = augmatch::pair_points(&[[100.0, 0.0], [0.0, 0.0], [3.0, 4.0]])?;
/// assert_eq!(solution.pairs, [(1, 2, 5.0)]);
/// # Ok::<(), augmatch::Error>(())
/// ```
///
/// # Errors
/// As for [`Graph::from_points`], which also takes options.
pub fn pair_points(points: &[impl AsRef<[f64]>]) -> Result<Solution<u32>, Error> {
    Options::new().solve_graph(Graph::from_points(points, &PointOptions::default())?)
}

/// Like [`pair_points`], where each pair has one point of `first` and one of `second`.
///
/// ```
/// let solution = augmatch::pair_points_between(&[[0.0], [10.0]], &[[9.0], [50.0], [2.0]])?;
/// assert_eq!(solution.pairs, [(0, 2, 2.0), (1, 0, 1.0)]);
/// # Ok::<(), augmatch::Error>(())
/// ```
///
/// # Errors
/// As for [`Graph::from_points`].
pub fn pair_points_between(first: &[impl AsRef<[f64]>], second: &[impl AsRef<[f64]>]) -> Result<Solution<u32>, Error> {
    Options::new().solve_graph(Graph::from_point_sets(first, second, &PointOptions::default())?)
}

impl Graph<u32> {
    /// The graph in which every two points are an edge that costs their distance. It takes O(n) memory, and is always
    /// solved for [`Objective::Minimize`].
    ///
    /// ```
    /// use augmatch::{Graph, Metric, Options, PointOptions};
    ///
    /// let mut on_earth = PointOptions::default();
    /// on_earth.metric = Metric::GreatCircle;
    /// on_earth.max_distance = Some(500.0);
    /// let cities = [[51.5, -0.1], [48.9, 2.4], [40.7, -74.0], [35.7, 139.7]];
    /// let solution = Options::new().solve_graph(Graph::from_points(&cities, &on_earth)?)?;
    /// assert!(matches!(solution.pairs[..], [(0, 1, 330.0..350.0)]));
    /// # Ok::<(), augmatch::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the points differ in length, if a coordinate is NaN or beyond 10¹⁵⁰, or if `options` do not suit the points.
    pub fn from_points(points: &[impl AsRef<[f64]>], options: &PointOptions) -> Result<Self, Error> {
        Self::of_points(&points.iter().map(AsRef::as_ref).collect::<Vec<_>>(), None, options)
    }

    /// Like [`from_points`](Self::from_points), for two sides. Each is numbered from 0.
    ///
    /// # Errors
    /// As for [`from_points`](Self::from_points).
    pub fn from_point_sets(
        first: &[impl AsRef<[f64]>],
        second: &[impl AsRef<[f64]>],
        options: &PointOptions,
    ) -> Result<Self, Error> {
        let points: Vec<&[f64]> = first.iter().map(AsRef::as_ref).chain(second.iter().map(AsRef::as_ref)).collect();
        Self::of_points(&points, Some(first.len()), options)
    }

    fn of_points(points: &[&[f64]], first_column: Option<usize>, options: &PointOptions) -> Result<Self, Error> {
        let rows = first_column.unwrap_or(points.len());
        let blame = |index: usize, cause: String| {
            let point = match (first_column, index.checked_sub(rows)) {
                (None, _) => format!("point {index}"),
                (_, None) => format!("point {index} of the first set"),
                (_, Some(index)) => format!("point {index} of the second set"),
            };
            Error::new(ErrorKind::Malformed, format!("{point}: {cause}"))
        };
        let dimensions = points.first().map_or(2, |point| point.len());
        if let Some(index) = points.iter().position(|point| point.len() != dimensions) {
            return Err(blame(
                index,
                format!("it has {} coordinates, and the first has {dimensions}", points[index].len()),
            ));
        }
        let costs = (Distance::Plain(options.metric), options);
        let all_pairs = AllPairs::Points(Points::new(points.concat(), dimensions, first_column, costs, blame)?);
        let origin = Origin { objective: Some(Objective::Minimize), has_distances: true, ..Origin::default() };
        let graph = Self::numbered([rows, points.len() - rows], first_column.is_some(), Vec::new(), origin);
        Ok(Self { all_pairs: Some(Arc::new(all_pairs)), ..graph })
    }

    /// The vertices of `matrix` with their capacities, without its edges.
    pub(super) fn around(matrix: &Matrix<'_>) -> Result<Self, Error> {
        let [rows, columns] = matrix.shape;
        let sides = [rows, if matrix.is_two_sided { columns } else { 0 }];
        let capacities = &matrix.capacities;
        if ![0, sides[0] + sides[1]].contains(&capacities.len()) {
            let cause = format!("{} capacities do not fit {} vertices", capacities.len(), sides[0] + sides[1]);
            return Err(Error::new(ErrorKind::Inconsistent, cause));
        }
        let origin = Origin { capacities: (0..).zip(capacities.iter().copied()).collect(), ..Origin::default() };
        let graph = Self::numbered(sides, matrix.is_two_sided, Vec::new(), origin);
        Ok(Self { namer: matrix.namer.clone().or(graph.namer), ..graph })
    }
}

impl Options {
    /// Like [`solve`](Self::solve), over all cells of a dense matrix. ε is 0 unless it is set. [`Matrix`] has an example.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve). The paper's engine cannot solve a matrix.
    pub fn solve_matrix(&self, matrix: &Matrix<'_>) -> Result<Solution<u32>, Error> {
        let options = self.clone().epsilon(self.epsilon.unwrap_or(0.0));
        let (settings, workers) = options.start()?;
        options.run_here(Graph::around(matrix)?, Some(&AllPairs::Matrix(matrix.clone())), workers, settings)
    }

    /// The rows and columns of the best [perfect](Self::perfect) matching of a matrix, by row, and nothing else.
    ///
    /// It is for many small matrices, which take microseconds: they are searched directly in floating point, with no
    /// proof. A large matrix, or one on which rounding could matter, goes to [`solve_matrix`](Self::solve_matrix).
    ///
    /// ```
    /// use augmatch::{Matrix, Objective, Options};
    ///
    /// let cheapest = Options::new().objective(Objective::Minimize);
    /// assert_eq!(cheapest.assign(&Matrix::by_rows([2, 2], &[4.0_f32, 1.0, 2.0, 8.0])?)?, [(0, 1), (1, 0)]);
    /// # Ok::<(), augmatch::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`solve_matrix`](Self::solve_matrix), and one of kind [`ErrorKind::Failed`] if the run is stopped.
    pub fn assign(&self, matrix: &Matrix<'_>) -> Result<Vec<(u32, u32)>, Error> {
        if self.capacity.is_none()
            && let Some(pairs) = crate::solve::assign(matrix, self.settings.objective)
        {
            return Ok(pairs);
        }
        let solution = self.clone().perfect(true).solve_matrix(matrix)?;
        if solution.stopped {
            return Err(Error::Failed("the search was stopped before it found the best assignment".into()));
        }
        Ok(solution.pairs.into_iter().map(|(row, column, _)| (row, column)).collect())
    }
}
