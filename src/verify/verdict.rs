//! How a check can end.

use std::fmt;

use super::named::NamedVertices;
use crate::certificate::Standing;
use crate::io::inconsistent;
use crate::{Error, Message, Report};

/// The result of a check that could be made.
#[derive(Clone, Debug, PartialEq)]
#[must_use = "the claim may have been refuted"]
pub enum Verdict {
    /// The pairs are a matching of the graph, and the bound holds. [`Finding::proven`] tells whether ε is met.
    Valid(Finding),
    /// The matching or the certificate is wrong, at the place that the error names.
    Refuted(Error),
}

/// What holds of a valid matching. It prints as a sentence.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// How many pairs it has.
    pub pairs: u64,
    /// Their total weight in the graph.
    pub weight: f64,
    /// As [`Solution::upper_bound`](crate::Solution::upper_bound).
    pub upper_bound: f64,
    /// As [`Solution::lower_bound`](crate::Solution::lower_bound).
    pub lower_bound: Option<f64>,
    /// No matching has more pairs than this, if the objective counts them.
    pub most_pairs: Option<u64>,
    /// Whether the claimed ε is proven, or none was claimed. If the objective counts pairs, they must be the most too.
    pub proven: bool,
    standing: Standing,
}

impl Finding {
    pub(super) fn new(pairs: u64, standing: Standing, proven: bool) -> Self {
        Self {
            pairs,
            weight: standing.weight(),
            upper_bound: standing.upper_bound(),
            lower_bound: standing.lower_bound(),
            most_pairs: standing.most_pairs,
            proven,
            standing,
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Report::new(0, 0, self.pairs, self.standing).verdict())
    }
}

/// Why there is no finding. `?` turns any other error into `Unchecked`.
pub enum NoFinding {
    Refuted(Error),
    Unchecked(Error),
}

impl NoFinding {
    pub fn at_line(file: &str, line: u64, cause: impl Into<Message>) -> Self {
        Self::Refuted(inconsistent(cause).with_file(file).with_line(line))
    }

    /// The same, with what the spelling of the `named` vertices may have to do with a refutation.
    pub fn explained(self, named: &NamedVertices) -> Self {
        if let Self::Refuted(error) = self { Self::Refuted(named.explain(error)) } else { self }
    }

    pub fn into_verdict(self) -> Result<Verdict, Error> {
        match self {
            Self::Refuted(error) => Ok(Verdict::Refuted(error)),
            Self::Unchecked(error) => Err(error),
        }
    }
}

impl From<Error> for NoFinding {
    fn from(error: Error) -> Self {
        Self::Unchecked(error)
    }
}
