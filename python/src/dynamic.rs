//! The matching under changes.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, TryLockError};

use augmatch::{Error, ErrorKind};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::errors::{guarded, written};
use crate::graph::{Graph, Source};
use crate::settings::Settings;
use crate::solve::watched;
use crate::waiting::interruptibly;

/// An `augmatch._dynamic.Vertex`. It is compared by its number, which needs no interpreter. Python forgets the vertex
/// when the library drops the last of these, so ids may come and go for ever.
#[derive(Clone)]
struct Vertex {
    number: u64,
    object: Arc<Py<PyAny>>,
}

impl<'a, 'py> FromPyObject<'a, 'py> for Vertex {
    type Error = PyErr;

    fn extract(object: Borrowed<'a, 'py, PyAny>) -> PyResult<Self> {
        let number = object.getattr(pyo3::intern!(object.py(), "number"))?.extract()?;
        Ok(Self { number, object: Arc::new(object.to_owned().unbind()) })
    }
}

impl PartialEq for Vertex {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

impl Eq for Vertex {}

impl PartialOrd for Vertex {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Vertex {
    fn cmp(&self, other: &Self) -> Ordering {
        self.number.cmp(&other.number)
    }
}

impl Hash for Vertex {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.number.hash(state);
    }
}

impl fmt::Display for Vertex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.object.fmt(f)
    }
}

type Pairs = Vec<(Py<PyAny>, Py<PyAny>, f64)>;

fn objects(py: Python<'_>, pairs: &[(Vertex, Vertex, f64)]) -> Pairs {
    pairs.iter().map(|(u, v, weight)| (u.object.clone_ref(py), v.object.clone_ref(py), *weight)).collect()
}

type Shared = Arc<Mutex<augmatch::Dynamic<Vertex>>>;

/// A changing graph and its matching.
#[pyclass(frozen, module = "augmatch._native")]
pub struct Dynamic {
    /// A commit holds a share, since it goes on after Ctrl-C.
    shared: Shared,
    /// The process in which the workers' threads live.
    process: u32,
}

#[pymethods]
impl Dynamic {
    /// Solves `graph`, whose two sides have these `vertices`.
    #[new]
    fn new(graph: &Bound<'_, Graph>, vertices: [Vec<Vertex>; 2], settings: Settings) -> PyResult<Self> {
        let py = graph.py();
        let Source::Owned(graph) = Graph::take(graph)? else {
            return Err(PyRuntimeError::new_err("a changing graph needs a list of edges"));
        };
        let job = move |options| {
            let graph = graph.map_ids(|number, is_column| vertices[usize::from(is_column)][number as usize].clone());
            augmatch::Dynamic::from_graph(graph, &options)
        };
        let dynamic = watched(py, settings.options(), None, false, job)?;
        Ok(Self { shared: Arc::new(Mutex::new(dynamic)), process: std::process::id() })
    }

    fn insert(&self, py: Python<'_>, u: Vertex, v: Vertex, weight: f64) -> PyResult<()> {
        self.with(py, |dynamic| dynamic.insert(u, v, weight))
    }

    fn remove(&self, py: Python<'_>, u: Vertex, v: Vertex) -> PyResult<()> {
        self.with(py, |dynamic| {
            dynamic.remove(&u, &v);
            Ok(())
        })
    }

    /// The pairs that left, those that joined, the weight, the bound, and how many removals found no edge.
    fn commit(&self, py: Python<'_>) -> PyResult<(Pairs, Pairs, f64, f64, u64)> {
        let shared = self.in_this_process()?.clone();
        let changes = interruptibly(py, move || shared.lock().map_err(broken)?.commit(), || Ok(()))?;
        let removed = objects(py, &changes.removed);
        let added = objects(py, &changes.added);
        Ok((removed, added, changes.weight, changes.upper_bound, changes.absent))
    }

    fn pairs(&self, py: Python<'_>) -> PyResult<Pairs> {
        Ok(objects(py, &self.with(py, |dynamic| Ok(dynamic.pairs()))?))
    }

    fn mate(&self, py: Python<'_>, vertex: Vertex, is_second: bool) -> PyResult<Option<Py<PyAny>>> {
        self.with(py, |dynamic| {
            let mate = if is_second { dynamic.mate_of_second(&vertex) } else { dynamic.mate(&vertex) };
            Ok(mate.map(|mate| mate.object.clone_ref(py)))
        })
    }

    /// The weight and the upper bound.
    fn totals(&self, py: Python<'_>) -> PyResult<(f64, f64)> {
        self.with(py, |dynamic| Ok((dynamic.weight(), dynamic.upper_bound())))
    }

    fn verdict(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, |dynamic| Ok(dynamic.report().verdict()))
    }

    fn certificate(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, |dynamic| written(|out| dynamic.certificate().write(out)))
    }
}

impl Dynamic {
    fn in_this_process(&self) -> PyResult<&Shared> {
        if self.process == std::process::id() {
            return Ok(&self.shared);
        }
        Err(PyRuntimeError::new_err("a Dynamic's threads do not survive a fork; make a new one in this process"))
    }

    /// Makes a short `call`, after waiting for any commit that is under way.
    fn with<T>(
        &self,
        py: Python<'_>,
        call: impl FnOnce(&mut augmatch::Dynamic<Vertex>) -> Result<T, Error>,
    ) -> PyResult<T> {
        let shared = self.in_this_process()?;
        loop {
            match shared.try_lock() {
                Err(TryLockError::WouldBlock) => {
                    let shared = shared.clone();
                    interruptibly(py, move || shared.lock().map(drop).map_err(broken), || Ok(()))?;
                }
                locked => return guarded(|| call(&mut *locked.map_err(broken)?)),
            }
        }
    }
}

impl Drop for Dynamic {
    fn drop(&mut self) {
        // In a forked process, dropping it would wait for threads that are not there.
        if self.in_this_process().is_err() {
            std::mem::forget(self.shared.clone());
        }
    }
}

fn broken<Poison>(_: Poison) -> Error {
    Error::new(ErrorKind::Failed, "an earlier call failed, and left this Dynamic unusable")
}
