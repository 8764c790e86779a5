//! Dense matrices, borrowed from NumPy.

use augmatch::{Error, ErrorKind, Matrix, MatrixCell, Objective, Options};
use numpy::{Element, PyArray1, PyArray2, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::errors::guarded;
use crate::solve::{Array, watched};

/// So many cells are solved in milliseconds, so a thread to wait on would cost more than it is worth.
const FEW_CELLS: usize = 1 << 18;

/// An array of floats in one piece, in C's order or in Fortran's.
pub enum Dense {
    Double(Py<PyArray2<f64>>),
    Single(Py<PyArray2<f32>>),
}

impl Dense {
    /// Keeps `array` alive, if it is of this kind.
    pub fn of(array: &Bound<'_, PyAny>) -> Option<Self> {
        fn held<T: Element>(array: &Bound<'_, PyAny>) -> Option<Py<PyArray2<T>>> {
            let array = array.cast::<PyArray2<T>>().ok()?;
            (array.is_contiguous() && array.data().is_aligned()).then(|| array.clone().unbind())
        }
        held(array).map(Self::Double).or_else(|| held(array).map(Self::Single))
    }

    pub fn is_small(&self, py: Python<'_>) -> bool {
        let cells = match self {
            Self::Double(array) => array.bind(py).len(),
            Self::Single(array) => array.bind(py).len(),
        };
        cells <= FEW_CELLS
    }

    /// Runs `job` on the cells where they are, without the interpreter's lock.
    ///
    /// Any thread may call this. So a job that outlives its caller after Ctrl-C still holds the array that it reads.
    pub fn lend<T: Send>(&self, job: impl FnOnce(Matrix<'_>) -> Result<T, Error> + Send) -> Result<T, Error> {
        let done = Python::try_attach(|py| match self {
            Self::Double(array) => lend(array.bind(py), job),
            Self::Single(array) => lend(array.bind(py), job),
        });
        done.unwrap_or_else(|| Err(unreadable("Python is shutting down")))
    }
}

fn lend<Cell: Element + MatrixCell, T: Send>(
    array: &Bound<'_, PyArray2<Cell>>,
    job: impl FnOnce(Matrix<'_>) -> Result<T, Error> + Send,
) -> Result<T, Error> {
    let borrowed = array.try_readonly().map_err(unreadable)?;
    let cells = borrowed.as_slice().map_err(unreadable)?;
    let shape = [array.shape()[0], array.shape()[1]];
    let matrix = match array.is_c_contiguous() {
        true => Matrix::by_rows(shape, cells)?,
        false => Matrix::by_columns(shape, cells)?,
    };
    array.py().detach(|| job(matrix))
}

fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Failed, format!("cannot read the matrix: {cause}"))
}

/// The rows and columns of the best assignment, or None if `costs` must be converted first.
#[pyfunction]
pub fn assign<'py>(costs: &Bound<'py, PyAny>, maximize: bool) -> PyResult<Option<(Array<'py, i64>, Array<'py, i64>)>> {
    let py = costs.py();
    let Some(costs) = Dense::of(costs) else { return Ok(None) };
    let options = Options::new().objective(if maximize { Objective::MaxCardinality } else { Objective::Minimize });
    let is_small = costs.is_small(py);
    let job = move |options: Options| costs.lend(|matrix| options.assign(&matrix));
    let pairs = if is_small { guarded(|| job(options))? } else { watched(py, options, None, false, job)? };
    // These are copies, because SciPy cannot index with an array whose memory NumPy does not own.
    let (rows, columns): (Vec<_>, Vec<_>) = pairs.iter().map(|&(u, v)| (i64::from(u), i64::from(v))).unzip();
    Ok(Some((PyArray1::from_slice(py, &rows), PyArray1::from_slice(py, &columns))))
}
