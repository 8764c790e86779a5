//! Holds a matching and a certificate against every edge of a graph.

use std::borrow::Cow;
use std::fmt::Display;

use super::certificate::{Bounds, ClaimedProof};
use super::exact::{Balance, SignedBalance};
use super::named::NamedVertices;
use super::pairs::{ClaimedPairs, PairSource};
use super::points::uncovered_pair;
use super::verdict::{Finding, NoFinding};
use crate::certificate::Standing;
use crate::graph::{Edge, Label, Objective, Parallel, Vertex, check_finite, check_pair_total, is_exact_integer};
use crate::io::{Input, Scan, Unnamed, inconsistent, mentioned};
use crate::space::{AllPairs, Points};
use crate::{Error, ErrorKind, Message};

/// Unless all weights are integers, a gap this small counts as none.
pub const TOLERANCE: f64 = 1e-12;

/// A graph in memory, in which a pair weighs as much as its best listing.
pub struct HeldGraph<'a> {
    /// What messages call it.
    name: String,
    /// No two on one side are equal.
    ids: Vec<Label>,
    /// If there are two sides, the first vertex of the second.
    pub first_column: Option<usize>,
    blocks: Cow<'a, [Vec<Edge>]>,
    /// The edges in place of `blocks`, if they are too many to list.
    pub all_pairs: Option<&'a AllPairs<'a>>,
    /// The vertices of each side that a header declares beside those with ids.
    pub unnamed: [Unnamed; 2],
    /// Whether the ids were read as whole numbers, however they were spelt.
    pub whole_ids: bool,
}

impl<'a> HeldGraph<'a> {
    pub fn new(
        name: String,
        ids: Vec<Label>,
        first_column: Option<usize>,
        blocks: Cow<'a, [Vec<Edge>]>,
        parallel: Parallel,
    ) -> Self {
        let blocks = match parallel {
            Parallel::Max => blocks,
            Parallel::Sum => vec![pair_totals(blocks.into_owned())].into(),
        };
        Self { name, ids, first_column, blocks, all_pairs: None, unnamed: Default::default(), whole_ids: false }
    }

    pub fn vertex_count(&self) -> usize {
        self.ids.len()
    }

    pub fn is_two_sided(&self) -> bool {
        self.first_column.is_some()
    }

    /// A copy of the edges that can help the `objective`.
    pub fn useful_blocks(&self, objective: Objective) -> Vec<Vec<Edge>> {
        let mut blocks = self.blocks.to_vec();
        for block in &mut blocks {
            block.retain(|edge| is_useful(edge, objective));
        }
        blocks
    }
}

fn is_useful(edge: &Edge, objective: Objective) -> bool {
    edge.weight > 0.0 || objective.counts_pairs()
}

/// Each pair once, with the total of its listings. O(m log m).
fn pair_totals(blocks: Vec<Vec<Edge>>) -> Vec<Edge> {
    let ordered = |edge: Edge| Edge::new(edge.u.min(edge.v), edge.u.max(edge.v), edge.weight);
    let mut edges: Vec<Edge> = blocks.into_iter().flatten().map(ordered).collect();
    edges.sort_unstable_by_key(|edge| (edge.u, edge.v));
    let mut totals = Vec::new();
    for listings in edges.chunk_by(|a, b| (a.u, a.v) == (b.u, b.v)) {
        let mut weights: Vec<f64> = listings.iter().map(|edge| edge.weight).collect();
        let weight = Parallel::Sum.combine(&mut weights);
        totals.push(Edge { weight, ..listings[0] });
    }
    totals
}

/// The matching and the certificate, and what the edges so far have shown.
pub struct Audit {
    named: NamedVertices,
    pairs: ClaimedPairs,
    proof: Option<ClaimedProof>,
    objective: Objective,
    /// The greatest gain so far.
    top: f64,
    /// Whether every weight so far is an integer within ±2⁵³.
    integral: bool,
}

impl Audit {
    pub fn new(
        matching: PairSource,
        certificate: Option<Input>,
        objective: Objective,
        mut named: NamedVertices,
    ) -> Result<Self, NoFinding> {
        let pairs = ClaimedPairs::read(matching, objective, &mut named).map_err(|why| why.explained(&named))?;
        let proof = certificate.map(|input| ClaimedProof::read(input, objective, &mut named)).transpose();
        let proof = proof.map_err(|why| why.explained(&named))?;
        Ok(Self { proof, named, pairs, objective, top: f64::MIN, integral: true })
    }

    /// Takes in all the edges of a graph as they are read. If it gets to the end, `notes` become the reader's.
    pub fn scan(&mut self, scan: Scan<'_>, notes: &mut Vec<Message>) -> Result<(), NoFinding> {
        // The scan adds the file's name to either kind of error, so this tells which kind it was.
        let mut is_refuted = false;
        let scanned = scan.run(|u, v, weight, line| {
            let ends = [self.named.find(u, false), self.named.find(v, true)];
            let Some(fault) = self.take_edge(ends, weight) else { return Ok(()) };
            is_refuted = true;
            Err(uncovered(u, v, &fault).with_line(line))
        });
        let why_not = if is_refuted { NoFinding::Refuted } else { NoFinding::Unchecked };
        *notes = scanned.map_err(|error| why_not(error).explained(&self.named))?.notes();
        self.pairs.check_weights().map_err(|why| why.explained(&self.named))
    }

    /// Takes in all the edges of a graph in memory.
    pub fn sweep(&mut self, graph: &HeldGraph<'_>, threads: usize) -> Result<(), NoFinding> {
        let order = graph.all_pairs.and_then(AllPairs::order);
        let id = |v: Vertex| &graph.ids[order.map_or(v, |order| order[v as usize]) as usize];
        let is_column = |v: Vertex| graph.first_column.is_some_and(|first| v as usize >= first);
        let numbers: Vec<_> =
            (0..graph.ids.len() as Vertex).map(|v| self.named.find(id(v).borrowed(), is_column(v))).collect();
        let objective = self.objective;
        let edges: Box<dyn Iterator<Item = Result<Edge, Error>>> = match graph.all_pairs {
            None => Box::new(graph.blocks.iter().flatten().copied().filter(|edge| is_useful(edge, objective)).map(Ok)),
            Some(AllPairs::Matrix(matrix)) => Box::new(matrix.edges(objective)),
            Some(AllPairs::Points(points)) => {
                Box::new(self.telling_pairs(points, &numbers, threads).into_iter().map(Ok))
            }
        };
        for edge in edges {
            let Edge { u, v, weight } = edge?;
            check_pair_total(weight)?;
            if let Some(fault) = self.take_edge([numbers[u as usize], numbers[v as usize]], weight) {
                let error = uncovered(id(u), id(v), &fault);
                return Err(NoFinding::Refuted(error.with_file(&graph.name)).explained(&self.named));
            }
        }
        self.pairs.check_weights().map_err(|why| why.explained(&self.named))
    }

    /// The edges that stand for all pairs of `points`: those of the matching, and any that the certificate misses.
    fn telling_pairs(&mut self, points: &Points, numbers: &[Option<Vertex>], threads: usize) -> Vec<Edge> {
        self.integral = points.are_whole();
        let named = (0..).zip(numbers).filter_map(|(v, &number)| Some((number?, v)));
        let mut matched: Vec<(Vertex, Vertex)> = named.filter(|&(number, _)| self.pairs.holds(number)).collect();
        matched.sort_unstable();
        let pairs = matched.windows(2).filter(|ends| ends[0].0 / 2 == ends[1].0 / 2).map(|ends| [ends[0].1, ends[1].1]);
        let demands = self.proof.iter().flat_map(ClaimedProof::demands);
        let missed = demands.filter_map(|demand| uncovered_pair(points, numbers, demand, threads));
        missed
            .chain(pairs)
            .map(|[u, v]| Edge::new(u, v, points.cost(u, v)))
            .filter(|edge| edge.weight.is_finite())
            .collect()
    }

    /// Refutes a matching that leaves a vertex of `graph` free, or with two sides one of the smaller.
    pub fn check_perfect(&self, graph: &HeldGraph<'_>) -> Result<(), NoFinding> {
        let (rows, columns) = graph.ids.split_at(graph.first_column.unwrap_or(graph.ids.len()));
        let sides = [(rows, graph.unnamed[0]), (columns, graph.unnamed[1])];
        let sizes = sides.map(|(ids, unnamed)| ids.len() as u64 + unnamed.count);
        let is_second = graph.is_two_sided() && sizes[1] < sizes[0];
        let (ids, unnamed) = sides[usize::from(is_second)];
        let is_matched = |id: &&Label| self.named.find(id.borrowed(), is_second).is_some_and(|v| self.pairs.holds(v));
        let free = ids.iter().find(|id| !is_matched(id)).map(mentioned);
        match free.or((unnamed.count > 0).then(|| unnamed.first.to_string())) {
            Some(id) => {
                Err(NoFinding::Refuted(inconsistent(format!("the matching is not perfect: {id} has no partner"))))
            }
            None => Ok(()),
        }
    }

    /// Takes in an edge that can help the objective. If the certificate does not cover it, says how.
    fn take_edge(&mut self, ends: [Option<Vertex>; 2], weight: f64) -> Option<String> {
        self.integral &= is_exact_integer(weight.abs());
        self.top = self.top.max(self.objective.gain(weight));
        self.pairs.witness(ends, weight);
        self.proof.as_ref()?.falls_short(ends, weight)
    }

    /// The certificate's bounds, if there is one. They hold once all the edges have been taken in.
    pub fn certified_bounds(&self) -> Option<Bounds> {
        self.proof.as_ref().map(ClaimedProof::bounds)
    }

    /// How the matching compares with `bounds`, once all the edges have been taken in.
    pub fn finding(&self, bounds: Bounds, epsilon: Option<f64>) -> Result<Finding, NoFinding> {
        let gains = self.pairs.gains();
        let (standing, proven) = match bounds.most_pairs {
            None => self.judge_weight(&gains, bounds, epsilon),
            Some(most) => self.judge_pairs(&gains, bounds, most, epsilon.unwrap_or(0.0))?,
        };
        for shown in [standing.bound, standing.gain] {
            check_finite(shown, "the bound is over 1.8e308, which cannot be shown; scale the weights down")?;
        }
        Ok(Finding::new(gains.len() as u64, standing, proven))
    }

    fn judge_weight(&self, weights: &[f64], bounds: Bounds, epsilon: Option<f64>) -> (Standing, bool) {
        let balance = Balance::new(weights, bounds.total, self.integral);
        let (weight, upper_bound) = balance.shown();
        let least_gap = if self.integral { 0.0 } else { TOLERANCE };
        let proven = epsilon.is_none_or(|epsilon| balance.is_within(epsilon.max(least_gap)));
        (Standing::of_weight(weight, upper_bound, self.integral && !balance.is_within(0.0)), proven)
    }

    fn judge_pairs(
        &self,
        gains: &[f64],
        bounds: Bounds,
        most: u64,
        epsilon: f64,
    ) -> Result<(Standing, bool), NoFinding> {
        let pairs = gains.len() as u64;
        // The bound is for all matchings with at least as many pairs, so it takes the count that makes it greatest.
        let shifts = bounds.shift.checked_mul(if bounds.shift < 0 { most } else { pairs }.into());
        let Some(units) = shifts.and_then(|shifts| (bounds.total.units as i128).checked_sub(shifts)) else {
            return Err(NoFinding::Refuted(Error::new(ErrorKind::OverLimit, "the certificate's shift is too large")));
        };
        let balance = SignedBalance::new(gains, self.top, units, bounds.total.exponent, self.integral);
        let is_rounding = !self.integral && balance.is_rounding(TOLERANCE);
        let (gain, bound) = balance.shown();
        let has_whole_gap = self.integral && !balance.is_within(0.0);
        let gap = balance.gap(is_rounding);
        let standing = Standing { objective: self.objective, most_pairs: Some(most), gain, bound, gap, has_whole_gap };
        Ok((standing, pairs == most && (is_rounding || balance.is_within(epsilon))))
    }
}

fn uncovered(u: impl Display, v: impl Display, fault: &str) -> Error {
    inconsistent(format!("the edge between {} and {} {fault}", mentioned(u), mentioned(v)))
}
