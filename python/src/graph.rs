//! Graphs from NumPy's arrays.

use augmatch::{Error, Matrix, Metric, PointOptions};
use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::exceptions::{PyRuntimeError, PyTypeError};
use pyo3::prelude::*;

use crate::matrix::Dense;
use crate::settings::choice;
use crate::waiting::briefly;

/// So many edges are solved in milliseconds, so a thread to wait on would cost more than it is worth.
const FEW_EDGES: usize = 10_000;

/// A graph whose ids are the numbers of its vertices. Each side is numbered from 0. It can be used once.
#[pyclass(module = "augmatch._native")]
pub struct Graph {
    source: Option<Source>,
    /// Whether it is known to be solved in milliseconds.
    pub is_small: bool,
    /// The capacity of a vertex of each side, unless it has its own.
    pub capacity: [u32; 2],
}

pub enum Source {
    /// Edges or points.
    Owned(Box<augmatch::Graph<u32>>),
    Borrowed(Cells),
}

/// A dense matrix, and how it is meant.
pub struct Cells {
    array: Dense,
    is_two_sided: bool,
    /// One for each vertex, or none.
    capacities: Vec<u32>,
}

impl Cells {
    pub fn lend<T: Send>(self, job: impl FnOnce(Matrix<'_>) -> Result<T, Error> + Send) -> Result<T, Error> {
        self.array.lend(|matrix| {
            let matrix = if self.is_two_sided { matrix } else { matrix.one_sided()? };
            job(matrix.with_capacities(self.capacities))
        })
    }
}

/// The attributes of `augmatch._settings.Reading` that say what it costs to pair two points.
#[derive(FromPyObject)]
pub struct Distances {
    metric: Option<String>,
    standardize: bool,
    max_distance: Option<f64>,
}

impl Distances {
    pub fn options(&self) -> PyResult<PointOptions> {
        let mut options = PointOptions::default();
        if let Some(word) = &self.metric {
            let metrics = [Metric::Euclidean, Metric::Squared, Metric::Cosine, Metric::GreatCircle];
            options.metric = choice("metric", word, &metrics)?;
        }
        options.standardize = self.standardize;
        options.max_distance = self.max_distance;
        Ok(options)
    }
}

#[pymethods]
impl Graph {
    /// Edge `i` joins `first[i]` with `second[i]`. There are two sides if the count of `columns` is given.
    #[staticmethod]
    fn from_arrays(
        py: Python<'_>,
        rows: usize,
        columns: Option<usize>,
        first: PyReadonlyArray1<'_, i64>,
        second: PyReadonlyArray1<'_, i64>,
        weights: PyReadonlyArray1<'_, f64>,
    ) -> PyResult<Self> {
        let first = first.as_slice()?;
        let second = second.as_slice()?;
        let weights = weights.as_slice()?;
        let graph = briefly(py, || match columns {
            Some(columns) => augmatch::Graph::from_bipartite_arrays([rows, columns], first, second, weights),
            None => augmatch::Graph::from_arrays(rows, first, second, weights),
        })?;
        Ok(Self::new(graph, Some(weights.len())))
    }

    /// Borrows a dense matrix. Unless it is `bipartite`, a pair has the better of its two cells.
    #[staticmethod]
    fn from_matrix(cells: &Bound<'_, PyAny>, bipartite: bool) -> PyResult<Self> {
        let array = Dense::of(cells).ok_or_else(|| PyTypeError::new_err("expected a contiguous matrix of floats"))?;
        let is_small = array.is_small(cells.py());
        let cells = Cells { array, is_two_sided: bipartite, capacities: Vec::new() };
        Ok(Self { source: Some(Source::Borrowed(cells)), is_small, capacity: [1; 2] })
    }

    /// Each row of `points` is one, and is at least one coordinate long. Any second side starts at `first_column`.
    #[staticmethod]
    fn from_points(
        points: PyReadonlyArray2<'_, f64>,
        first_column: Option<usize>,
        distances: Distances,
    ) -> PyResult<Self> {
        let options = distances.options()?;
        let rows: Vec<_> = points.as_slice()?.chunks(points.shape()[1].max(1)).collect();
        let graph = briefly(points.py(), || match first_column {
            Some(first) => augmatch::Graph::from_point_sets(&rows[..first], &rows[first..], &options),
            None => augmatch::Graph::from_points(&rows, &options),
        })?;
        Ok(Self::new(graph, Some(rows.len().saturating_pow(2) / 2)))
    }

    /// Sets the `usual` capacity of each side, and perhaps the `own` of all vertices, those of the first side first.
    fn set_capacities(&mut self, usual: [u32; 2], own: Option<PyReadonlyArray1<'_, u32>>) -> PyResult<()> {
        self.capacity = usual;
        let Some(own) = own else { return Ok(()) };
        let capacities = own.as_slice()?.to_vec();
        self.source = self.source.take().map(|source| match source {
            Source::Owned(graph) => {
                let mut each = capacities.into_iter();
                Source::Owned(graph.with_capacities(|_, _| each.next()).into())
            }
            Source::Borrowed(cells) => Source::Borrowed(Cells { capacities, ..cells }),
        });
        Ok(())
    }
}

impl Graph {
    /// It has at most so many `edges`, if that is known.
    pub fn new(graph: augmatch::Graph<u32>, edges: Option<usize>) -> Self {
        let is_small = edges.is_some_and(|edges| edges <= FEW_EDGES);
        Self { source: Some(Source::Owned(graph.into())), is_small, capacity: [1; 2] }
    }

    pub fn take(graph: &Bound<'_, Self>) -> PyResult<Source> {
        graph.try_borrow_mut()?.source.take().ok_or_else(|| PyRuntimeError::new_err("the graph has been used"))
    }
}
