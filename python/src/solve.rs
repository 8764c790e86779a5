//! A solve, and what it found.

use std::sync::mpsc;

use augmatch::{Cancel, Error, Options, Round};
use numpy::{PyArray1, ToPyArray};
use pyo3::prelude::*;

use crate::errors::{guarded, keyword, worded, written};
use crate::graph::{Graph, Source};
use crate::settings::Settings;
use crate::waiting::{briefly, interruptibly};

/// Solves `graph`. `name(number, is_column)` names a vertex in an error, and `progress` is told of each round.
#[pyfunction]
pub fn solve(
    graph: &Bound<'_, Graph>,
    settings: Settings,
    name: Option<Py<PyAny>>,
    progress: Option<&Bound<'_, PyAny>>,
) -> PyResult<Solution> {
    let py = graph.py();
    let is_small = graph.try_borrow()?.is_small;
    let [first, second] = graph.try_borrow()?.capacity;
    let source = Graph::take(graph)?;
    let name = move |&number: &u32, is_column| {
        let named = Python::try_attach(|py| name.as_ref()?.call1(py, (number, is_column)).ok()?.extract(py).ok());
        named.flatten().unwrap_or_else(|| number.to_string())
    };
    let job = move |options: Options| match source {
        Source::Owned(graph) => options.solve_graph(graph.named_by(name)),
        Source::Borrowed(cells) => cells.lend(|matrix| options.solve_matrix(&matrix.named_by(name))),
    };
    watched(py, settings.options().capacity(first, second), progress, is_small, job).map(Solution)
}

/// Runs `job` with `options`, so that Ctrl-C cancels it and `progress` hears of its rounds on this thread.
pub fn watched<T: Send + 'static>(
    py: Python<'_>,
    options: Options,
    progress: Option<&Bound<'_, PyAny>>,
    is_small: bool,
    job: impl FnOnce(Options) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let cancel = Cancel::new();
    let mut options = options.cancel(cancel.clone());
    let (sender, rounds) = mpsc::channel::<Round>();
    if progress.is_some() {
        options = options.on_progress(move |round| drop(sender.send(round.clone())));
    }
    let tell = || {
        let Some(progress) = progress else { return Ok(()) };
        for round in rounds.try_iter() {
            let stage = format!("{:?}", round.stage).to_lowercase();
            progress.call1((stage, round.weight, round.bound(), round.gap()))?;
        }
        Ok(())
    };
    let job = move || job(options);
    let result = if is_small { briefly(py, job) } else { interruptibly(py, job, tell) };
    let value = result.inspect_err(|_| cancel.cancel())?;
    tell()?;
    Ok(value)
}

/// A matching of numbered vertices, with its proof and its report.
#[pyclass(frozen, module = "augmatch._native")]
pub struct Solution(augmatch::Solution<u32>);

pub type Array<'py, T> = Bound<'py, PyArray1<T>>;

#[pymethods]
impl Solution {
    /// The pairs' first ends, their second ends and their weights.
    fn pairs<'py>(&self, py: Python<'py>) -> (Array<'py, i64>, Array<'py, i64>, Array<'py, f64>) {
        let pairs = || self.0.pairs.iter();
        let first: Vec<_> = pairs().map(|&(u, _, _)| i64::from(u)).collect();
        let second: Vec<_> = pairs().map(|&(_, v, _)| i64::from(v)).collect();
        let weights: Vec<_> = pairs().map(|&(_, _, weight)| weight).collect();
        // These are copies, because SciPy cannot index with an array whose memory NumPy does not own.
        (first.to_pyarray(py), second.to_pyarray(py), weights.to_pyarray(py))
    }

    /// The weight, the bound on the optimum, the gap, whether ε is proven, and whether the run was stopped.
    fn totals(&self) -> (f64, f64, f64, bool, bool) {
        let found = &self.0;
        (found.weight, found.lower_bound.unwrap_or(found.upper_bound), found.gap, found.proven, found.stopped)
    }

    fn verdict(&self) -> PyResult<String> {
        guarded(|| Ok(self.0.report().verdict()))
    }

    fn notes(&self) -> Vec<(String, bool)> {
        worded(&self.0.report().notes)
    }

    /// The report as JSON, or as a `page` of HTML.
    fn report(&self, py: Python<'_>, page: bool) -> PyResult<String> {
        briefly(py, || {
            let mut report = self.0.report().clone();
            report.reword(&keyword);
            written(|out| if page { report.write_html(out) } else { report.write_json(out) })
        })
    }

    /// The certificate's text, in which the vertices of the two sides have these `names`.
    fn certificate(&self, py: Python<'_>, names: [Vec<String>; 2]) -> PyResult<String> {
        let name = |&number: &u32, is_column| &names[usize::from(is_column)][number as usize];
        briefly(py, || written(|out| self.0.certificate_named_by(name).write(out)))
    }
}
