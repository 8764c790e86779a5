//! A dense matrix, kept as its owner has it.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::graph::{Edge, Objective, Vertex, check_vertex_count};
use crate::{Error, ErrorKind};

/// A dense matrix of weights or costs, borrowed as it is. Solving it takes only O(rows + columns) more memory.
///
/// Rows and columns are two sets, each numbered from 0. A cell of -inf is no edge, and when minimising, one of inf.
///
/// ```
/// use augmatch::{Matrix, Objective, Options};
///
/// let costs = [4.0, 9.0, 7.0, 8.0, 3.0, f64::INFINITY];
/// let solution = Options::new().objective(Objective::Minimize).solve_matrix(&Matrix::by_rows([2, 3], &costs)?)?;
/// assert_eq!(solution.pairs, [(0, 0, 4.0), (1, 1, 3.0)]);
/// # Ok::<(), augmatch::Error>(())
/// ```
#[derive(Clone)]
pub struct Matrix<'a> {
    pub(crate) cells: MatrixCells<'a>,
    pub(crate) shape: [usize; 2],
    is_by_columns: bool,
    pub(crate) is_two_sided: bool,
    pub(crate) namer: Option<LineNamer>,
    /// One for each vertex, or none.
    pub(crate) capacities: Vec<u32>,
}

/// Gives the name of a row or a column, from its number and whether it is a column.
type LineNamer = Arc<dyn Fn(&u32, bool) -> String + Send + Sync>;

#[derive(Clone)]
pub enum MatrixCells<'a> {
    Single(Cow<'a, [f32]>),
    Double(Cow<'a, [f64]>),
}

/// `f32` or `f64`.
pub trait MatrixCell: Copy + Into<f64> + sealed::Stored {}

mod sealed {
    use super::{Cow, MatrixCells};

    pub trait Stored: Clone {
        fn stored(cells: Cow<'_, [Self]>) -> MatrixCells<'_>;
    }
}

impl MatrixCell for f32 {}
impl MatrixCell for f64 {}

impl sealed::Stored for f32 {
    fn stored(cells: Cow<'_, [Self]>) -> MatrixCells<'_> {
        MatrixCells::Single(cells)
    }
}

impl sealed::Stored for f64 {
    fn stored(cells: Cow<'_, [Self]>) -> MatrixCells<'_> {
        MatrixCells::Double(cells)
    }
}

impl<'a> Matrix<'a> {
    /// The matrix of `[rows, columns]` whose `cells` are listed a row at a time, as in C.
    ///
    /// # Errors
    /// If there are not as many cells, or more than 2³⁰ rows and columns.
    pub fn by_rows<T: MatrixCell>(shape: [usize; 2], cells: &'a [T]) -> Result<Self, Error> {
        Self::new(shape, cells.into())
    }

    /// The same for `cells` that are listed a column at a time, as in Fortran.
    ///
    /// # Errors
    /// As for [`by_rows`](Self::by_rows).
    pub fn by_columns<T: MatrixCell>(shape: [usize; 2], cells: &'a [T]) -> Result<Self, Error> {
        Ok(Self { is_by_columns: true, ..Self::by_rows(shape, cells)? })
    }

    pub(crate) fn new<T: MatrixCell>(shape: [usize; 2], cells: Cow<'a, [T]>) -> Result<Self, Error> {
        let [rows, columns] = shape;
        check_vertex_count(rows.saturating_add(columns))?;
        if rows.checked_mul(columns) != Some(cells.len()) {
            let cause = format!("{} cells do not make a {rows} by {columns} matrix", cells.len());
            return Err(Error::new(ErrorKind::Inconsistent, cause));
        }
        Ok(Self {
            cells: T::stored(cells),
            shape,
            is_by_columns: false,
            is_two_sided: true,
            namer: None,
            capacities: Vec::new(),
        })
    }

    /// Makes row i and column i one vertex. The diagonal is then ignored, and a pair has the better of its two cells.
    ///
    /// # Errors
    /// If the matrix is not square.
    pub fn one_sided(self) -> Result<Self, Error> {
        let [rows, columns] = self.shape;
        if rows != columns {
            let cause = format!("the rows and columns of a {rows} by {columns} matrix cannot be one set");
            return Err(Error::new(ErrorKind::Inconsistent, cause));
        }
        Ok(Self { is_two_sided: false, ..self })
    }

    /// Gives the rows and columns other names than their numbers, in errors and in a claim that is checked against the
    /// matrix. `name` is given a number, and whether it is on the second side.
    #[must_use]
    pub fn named_by(self, name: impl Fn(&u32, bool) -> String + Send + Sync + 'static) -> Self {
        Self { namer: Some(Arc::new(name)), ..self }
    }

    /// Gives each row and then each column a [capacity](crate::Options::capacity) of its own. A one-sided matrix takes
    /// one for each row. It is an error to solve a matrix with another number of them.
    #[must_use]
    pub fn with_capacities(self, capacities: Vec<u32>) -> Self {
        Self { capacities, ..self }
    }

    /// The vertices of the rows and those of the columns.
    fn sides(&self) -> [Range<Vertex>; 2] {
        let [rows, columns] = self.shape.map(|count| count as Vertex);
        [0..rows, if self.is_two_sided { rows..rows + columns } else { 0..rows }]
    }

    /// The vertices whose cells lie together in memory: the rows, or the columns.
    pub(crate) fn lines(&self) -> Range<Vertex> {
        self.sides()[usize::from(self.is_by_columns)].clone()
    }

    /// The vertices along a line.
    pub(crate) fn across(&self) -> Range<Vertex> {
        self.sides()[usize::from(!self.is_by_columns)].clone()
    }

    /// Where a cell is in memory.
    #[inline]
    pub(crate) fn place(&self, line: Vertex, across: Vertex) -> usize {
        (line - self.lines().start) as usize * self.across().len() + (across - self.across().start) as usize
    }

    #[inline]
    pub(crate) fn cell(&self, line: Vertex, across: Vertex) -> f64 {
        match &self.cells {
            MatrixCells::Single(cells) => cells[self.place(line, across)].into(),
            MatrixCells::Double(cells) => cells[self.place(line, across)],
        }
    }

    /// The gain of the better cell between two vertices that may be paired.
    pub(crate) fn gain(&self, u: Vertex, v: Vertex, objective: Objective) -> f64 {
        let listings = [(u, v), (v, u)].into_iter().filter(|(line, _)| self.lines().contains(line));
        listings.map(|(line, across)| objective.gain(self.cell(line, across))).fold(f64::NEG_INFINITY, f64::max)
    }

    /// Every cell that can help `objective`, as an edge.
    pub(crate) fn edges(&self, objective: Objective) -> impl Iterator<Item = Result<Edge, Error>> {
        let pairs = self.lines().flat_map(|u| self.across().map(move |v| (u, v))).filter(|(u, v)| u != v);
        let least = if objective.counts_pairs() { f64::NEG_INFINITY } else { 0.0 };
        let edges = pairs.map(move |(u, v)| Ok(Edge::new(u, v, self.check_cell(u, v, objective)?).lesser_end_first()));
        edges.filter(move |edge| !edge.as_ref().is_ok_and(|edge| objective.gain(edge.weight) <= least))
    }

    /// Refuses a cell that is neither a number nor the mark of an absent edge under `objective`.
    #[inline]
    pub(crate) fn check_cell(&self, line: Vertex, across: Vertex, objective: Objective) -> Result<f64, Error> {
        let value = self.cell(line, across);
        if objective.gain(value) < f64::INFINITY || line == across {
            return Ok(value);
        }
        let mut at = [line - self.lines().start, across - self.across().start];
        at.rotate_left(usize::from(self.is_by_columns));
        let cause = format!(
            "the cell {at:?} is {value}; only {} can mark a pair that is not allowed",
            objective.gain(f64::NEG_INFINITY)
        );
        Err(Error::new(ErrorKind::Malformed, cause))
    }
}

impl fmt::Debug for Matrix<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matrix")
            .field("shape", &self.shape)
            .field("two_sided", &self.is_two_sided)
            .finish_non_exhaustive()
    }
}
