//! Graphs from NumPy's arrays.

use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::waiting::briefly;

/// A graph whose ids are the numbers of its vertices. Each side is numbered from 0. It can be used once.
#[pyclass(module = "augmatch._native")]
pub struct Graph {
    graph: Option<augmatch::Graph<u32>>,
    /// How many edges were listed, if that is known.
    pub listed: Option<usize>,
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

    /// Every dense matrix comes through here, in C's order. Unless it is `bipartite`, only the cells above its diagonal
    /// count.
    #[staticmethod]
    fn from_matrix(py: Python<'_>, cells: PyReadonlyArray2<'_, f64>, bipartite: bool) -> PyResult<Self> {
        let shape = [cells.shape()[0], cells.shape()[1]];
        let cells = cells.as_slice()?;
        let graph = briefly(py, || listed_cells(shape, cells, bipartite))?;
        Ok(Self::new(graph, Some(cells.len())))
    }
}

impl Graph {
    pub fn new(graph: augmatch::Graph<u32>, listed: Option<usize>) -> Self {
        Self { graph: Some(graph), listed }
    }

    pub fn take(graph: &Bound<'_, Self>) -> PyResult<augmatch::Graph<u32>> {
        graph.try_borrow_mut()?.graph.take().ok_or_else(|| PyRuntimeError::new_err("the graph has been used"))
    }
}

/// The graph with an edge for each cell.
fn listed_cells(shape: [usize; 2], cells: &[f64], bipartite: bool) -> Result<augmatch::Graph<u32>, augmatch::Error> {
    let [rows, columns] = shape;
    let mut first = Vec::new();
    let mut second = Vec::new();
    let mut weights = Vec::new();
    for (row, cells) in cells.chunks(columns.max(1)).enumerate() {
        let start = if bipartite { 0 } else { (row + 1).min(columns) };
        second.extend((start..columns).map(|column| column as u32));
        first.resize(second.len(), row as u32);
        if !bipartite {
            weights.extend_from_slice(&cells[start..]);
        }
    }
    if bipartite {
        augmatch::Graph::from_bipartite_arrays(shape, &first, &second, cells)
    } else {
        augmatch::Graph::from_arrays(rows, &first, &second, &weights)
    }
}
