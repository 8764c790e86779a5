//! What a caller asks of a solve or a check.

use std::fmt::Debug;
use std::time::Duration;

use augmatch::{Objective, Options, Parallel};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// The attributes of `augmatch._settings.Settings`.
#[derive(FromPyObject)]
pub struct Settings {
    pub epsilon: Option<f64>,
    minimize: bool,
    max_cardinality: bool,
    pub perfect: bool,
    #[pyo3(from_py_with = parallel)]
    pub parallel: Parallel,
    pub workers: Option<usize>,
    seed: u64,
    time_limit: Option<f64>,
}

impl Settings {
    pub fn objective(&self) -> Objective {
        match self {
            Self { minimize: true, .. } => Objective::Minimize,
            Self { max_cardinality: true, .. } | Self { perfect: true, .. } => Objective::MaxCardinality,
            _ => Objective::MaxWeight,
        }
    }

    pub fn options(&self) -> Options {
        let mut options = Options::new().objective(self.objective()).perfect(self.perfect);
        options = options.parallel(self.parallel).seed(self.seed);
        if let Some(epsilon) = self.epsilon {
            options = options.epsilon(epsilon);
        }
        if let Some(workers) = self.workers {
            options = options.workers(workers);
        }
        // A limit that is too long for a `Duration` is no limit.
        if let Some(Ok(limit)) = self.time_limit.map(Duration::try_from_secs_f64) {
            options = options.time_limit(limit);
        }
        options
    }
}

fn parallel(word: &Bound<'_, PyAny>) -> PyResult<Parallel> {
    choice("parallel", &word.str()?.to_cow()?, &[Parallel::Max, Parallel::Sum])
}

/// The one of `variants` whose name, in lower case and with hyphens, is the `word` that was given for `keyword`.
pub fn choice<T: Copy + Debug>(keyword: &str, word: &str, variants: &[T]) -> PyResult<T> {
    let spelt = |variant| {
        let name = format!("{variant:?}");
        let hyphen = |at: usize, letter: char| (at > 0 && letter.is_uppercase()).then_some('-');
        name.char_indices()
            .flat_map(|(at, letter)| hyphen(at, letter).into_iter().chain(letter.to_lowercase()))
            .collect()
    };
    let names: Vec<String> = variants.iter().map(spelt).collect();
    match names.iter().position(|name| name == word) {
        Some(at) => Ok(variants[at]),
        None => Err(PyValueError::new_err(format!("{keyword} must be one of {names:?}, not {word:?}"))),
    }
}
