//! The check of a matching and its certificate.

use std::io::Cursor;

use augmatch::io::Input;
use augmatch::verify::{Claim, Verdict};
use pyo3::prelude::*;

use crate::errors::{Refuted, keyword};
use crate::graph::{Graph, Source};
use crate::settings::Settings;
use crate::waiting::interruptibly;

/// The number of pairs, their weight, the bound, whether ε is proven, and all that as a sentence.
type Finding = (u64, f64, f64, bool, String);

/// Checks `pairs`, which call the vertices of the two sides of `graph` by their `names`.
#[pyfunction]
pub fn verify(
    graph: &Bound<'_, Graph>,
    names: [Vec<String>; 2],
    pairs: Vec<(String, String, Option<f64>)>,
    certificate: Option<String>,
    settings: Settings,
) -> PyResult<Finding> {
    let py = graph.py();
    let [first, second] = graph.try_borrow()?.capacity;
    let source = Graph::take(graph)?;
    let job = move || {
        let options = settings.options();
        options.check()?;
        let mut claim = Claim::from_pairs(&pairs).objective(settings.objective()).perfect(settings.perfect);
        claim = claim.capacity(first, second).parallel(settings.parallel).workers(options.worker_count());
        if let Some(epsilon) = settings.epsilon {
            claim = claim.epsilon(epsilon);
        }
        if let Some(text) = certificate {
            claim = claim.certificate_from(Input::from_reader("the certificate", Cursor::new(text)));
        }
        let name = move |&number: &u32, is_column| names[usize::from(is_column)][number as usize].clone();
        match source {
            Source::Owned(graph) => claim.check_graph(&graph.map_ids(|number, is_column| name(&number, is_column))),
            Source::Borrowed(cells) => cells.lend(|matrix| claim.check_matrix(&matrix.named_by(name))),
        }
    };
    match interruptibly(py, job, || Ok(()))? {
        Verdict::Refuted(why) => Err(Refuted::new_err(why.worded(&keyword))),
        Verdict::Valid(found) => {
            let bound = found.lower_bound.unwrap_or(found.upper_bound);
            Ok((found.pairs, found.weight, bound, found.proven, found.to_string()))
        }
    }
}
