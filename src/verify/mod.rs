//! Checks a matching, and a certificate of how good it is.
//!
//! The check of a certificate shares the readers with the solver and nothing else: the arithmetic and the nest of sets
//! are its own. Every rounding goes against the claim, so a false proof is never accepted.

mod exact;
mod names;
mod pairs;
mod proof;

use std::path::{Path, PathBuf};

use crate::Error;
use crate::graph::{Edge, LabelRef, Parallel};
use crate::io::{self, Loaded, ReadOptions, Scan, Share};
use crate::solve::{Settings, solve};
use exact::{Balance, Bound};
use names::Names;
use pairs::Pairs;
use proof::Proof;

/// Unless all weights are integers, a gap this small counts as none.
const TOLERANCE: f64 = 1e-12;

/// Without a certificate, the solver is first asked for a bound this close to the optimum.
const FIRST_EPSILON: f64 = 0.001;

/// What to check.
pub struct Claim<'a> {
    pub graph: &'a [PathBuf],
    pub options: &'a ReadOptions,
    pub matching: &'a Path,
    /// Without one, the solver is run for a bound.
    pub certificate: Option<&'a Path>,
    /// The gap to be proven, if any.
    pub epsilon: Option<f64>,
    pub workers: usize,
}

/// What holds of a valid matching.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Finding {
    pub pairs: u64,
    pub weight: f64,
    pub upper_bound: f64,
    /// Whether the claimed ε is proven, or none was claimed.
    pub proven: bool,
}

/// Why there is no finding.
#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    /// The matching or the certificate is wrong, at the place that the error names.
    Refuted(Error),
    /// The check could not be made.
    Unchecked(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Unchecked(error)
    }
}

fn refuted(file: &str, line: Option<u64>, cause: impl Into<crate::Message>) -> Failure {
    Failure::Refuted(Error::in_file(file, line, cause))
}

/// Checks `claim`. With a certificate that takes one pass over the edges, O(m log n) time and O(n) memory.
pub fn verify(claim: &Claim<'_>) -> Result<Finding, Failure> {
    match claim.certificate {
        Some(path) => with_certificate(claim, path),
        None => with_solver(claim),
    }
}

fn with_certificate(claim: &Claim<'_>, certificate: &Path) -> Result<Finding, Failure> {
    let audit = if claim.options.parallel == Parallel::Sum {
        let loaded = load(claim)?;
        let mut audit = Audit::new(claim, loaded.ids.columns.is_some(), Some(certificate))?;
        audit.all_edges(&loaded, claim)?;
        audit
    } else {
        let scan = Scan::open(claim.graph, claim.options)?;
        let mut audit = Audit::new(claim, scan.is_two_sided(), Some(certificate))?;
        let mut uncovered = false;
        let scanned = scan.run(|u, v, weight, line| {
            let checked = audit.edge(u, v, weight).inspect_err(|_| uncovered = true);
            checked.map_err(|cause| if line > 0 { Error::input(cause).with_line(line) } else { Error::input(cause) })
        });
        scanned.map_err(if uncovered { Failure::Refuted } else { Failure::Unchecked })?;
        audit
    };
    let bound = audit.proof.as_ref().map(Proof::bound).unwrap_or_default();
    audit.finding(&audit.pairs.weights()?, bound, claim.epsilon)
}

fn with_solver(claim: &Claim<'_>) -> Result<Finding, Failure> {
    let loaded = load(claim)?;
    let mut audit = Audit::new(claim, loaded.ids.columns.is_some(), None)?;
    audit.all_edges(&loaded, claim)?;
    let weights = audit.pairs.weights()?;
    let attempt = |epsilon| -> Result<(Finding, f64), Failure> {
        let settings = Settings { epsilon, ..Settings::default() };
        let outcome = solve(loaded.ids.len(), loaded.blocks.clone(), claim.workers, &settings)?;
        let certificate = outcome.certificate();
        let bound = Bound { units: certificate.bound().unsigned_abs(), exponent: certificate.scale.exponent };
        Ok((audit.finding(&weights, bound, claim.epsilon)?, outcome.weight))
    };
    // Only the optimum itself settles a claim that falls between the solver's matching and its bound.
    let (finding, rival) = attempt(FIRST_EPSILON)?;
    let beaten = finding.weight < (1.0 - claim.epsilon.unwrap_or(0.0) - 2.0 * TOLERANCE) * rival;
    Ok(if finding.proven || beaten { finding } else { attempt(0.0)?.0 })
}

/// The graph in memory. Under [`Parallel::Sum`] each pair is listed once, with its total.
fn load(claim: &Claim<'_>) -> Result<Loaded, Error> {
    let mut loaded = io::read(claim.graph, claim.options, Share::WHOLE, claim.workers)?;
    if claim.options.parallel == Parallel::Sum {
        let ordered = |edge: Edge| Edge::new(edge.u.min(edge.v), edge.u.max(edge.v), edge.weight);
        let mut edges: Vec<Edge> = loaded.blocks.drain(..).flatten().map(ordered).collect();
        edges.sort_unstable_by_key(|edge| (edge.u, edge.v));
        let totals = edges.chunk_by(|a, b| (a.u, a.v) == (b.u, b.v)).map(|same| {
            let mut weights: Vec<f64> = same.iter().map(|edge| edge.weight).collect();
            Edge { weight: Parallel::Sum.combine(&mut weights), ..same[0] }
        });
        loaded.blocks = vec![totals.filter(|edge| edge.weight > 0.0).collect()];
        if loaded.blocks[0].iter().any(|edge| edge.weight.is_infinite()) {
            return Err(Error::input("the weights listed for one pair add up to over 1.8e308; scale the weights down"));
        }
    }
    Ok(loaded)
}

/// The matching and the certificate, held against the edges as they pass.
struct Audit {
    names: Names,
    pairs: Pairs,
    proof: Option<Proof>,
    /// Whether every weight so far is an integer of at most 2⁵³.
    integral: bool,
}

impl Audit {
    fn new(claim: &Claim<'_>, two_sided: bool, certificate: Option<&Path>) -> Result<Self, Failure> {
        let mut names = Names::new(two_sided);
        let pairs = Pairs::read(claim.matching, &mut names)?;
        let proof = certificate.map(|path| Proof::read(path, &mut names)).transpose()?;
        Ok(Self { names, pairs, proof, integral: true })
    }

    /// Takes in an edge of positive weight, and says so if the certificate does not cover it.
    fn edge(&mut self, u: LabelRef<'_>, v: LabelRef<'_>, weight: f64) -> Result<(), String> {
        let ends = [self.names.find(u, false), self.names.find(v, true)];
        self.integral &= exact::is_small_integer(weight);
        self.pairs.witness(ends, weight);
        match self.proof.as_ref().and_then(|proof| proof.falls_short(ends, weight)) {
            None => Ok(()),
            Some(cover) => {
                let (weight, cover) = (io::Weight(weight), io::Weight(cover));
                Err(format!("the edge between {u} and {v} weighs {weight}, but the certificate covers only {cover}"))
            }
        }
    }

    fn all_edges(&mut self, loaded: &Loaded, claim: &Claim<'_>) -> Result<(), Failure> {
        let file = claim.graph.first().map(|path| path.display().to_string()).unwrap_or_default();
        loaded.blocks.iter().flatten().try_for_each(|edge| {
            let checked = self.edge(loaded.ids.get(edge.u), loaded.ids.get(edge.v), edge.weight);
            checked.map_err(|cause| refuted(&file, None, cause))
        })
    }

    fn finding(&self, weights: &[f64], bound: Bound, epsilon: Option<f64>) -> Result<Finding, Failure> {
        let balance = Balance::new(weights, bound, self.integral);
        let (weight, upper_bound) = balance.shown();
        if upper_bound.is_infinite() {
            return Err(Error::input("the bound is over 1.8e308, which cannot be shown; scale the weights down").into());
        }
        let least = if self.integral { 0.0 } else { TOLERANCE };
        let proven = epsilon.is_none_or(|epsilon| balance.is_within(epsilon.max(least)));
        Ok(Finding { pairs: weights.len() as u64, weight, upper_bound, proven })
    }
}
