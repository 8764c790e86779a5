//! Holds a matching and a certificate against every edge of a graph.

use std::borrow::Cow;
use std::fmt::Display;

use super::exact::{Balance, ExactBound};
use super::named::NamedVertices;
use super::pairs::{ClaimedPairs, PairSource};
use super::prices::ClaimedPrices;
use super::verdict::{Finding, NoFinding};
use crate::graph::{Edge, Label, Parallel, Vertex, check_finite, check_pair_total, is_exact_integer};
use crate::io::{Input, Scan, Weight, inconsistent, mentioned};
use crate::{Error, Message};

/// Unless all weights are integers, a gap this small counts as none.
pub const TOLERANCE: f64 = 1e-12;

/// A graph in memory, in which a pair weighs as much as its heaviest listing.
pub struct HeldGraph<'a> {
    /// What messages call it.
    name: String,
    /// No two on one side are equal.
    ids: Vec<Label>,
    /// If there are two sides, the first vertex of the second.
    first_column: Option<usize>,
    blocks: Cow<'a, [Vec<Edge>]>,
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
    ) -> Result<Self, Error> {
        let blocks = match parallel {
            Parallel::Max => blocks,
            Parallel::Sum => vec![pair_totals(blocks.into_owned())?].into(),
        };
        Ok(Self { name, ids, first_column, blocks, whole_ids: false })
    }

    pub fn vertex_count(&self) -> usize {
        self.ids.len()
    }

    pub fn is_two_sided(&self) -> bool {
        self.first_column.is_some()
    }

    /// A copy of the edges that can add to a matching's weight.
    pub fn positive_blocks(&self) -> Vec<Vec<Edge>> {
        let mut blocks = self.blocks.to_vec();
        for block in &mut blocks {
            block.retain(|edge| edge.weight > 0.0);
        }
        blocks
    }
}

/// Each pair once, with the total of its listings if that is positive. O(m log m).
fn pair_totals(blocks: Vec<Vec<Edge>>) -> Result<Vec<Edge>, Error> {
    let ordered = |edge: Edge| Edge::new(edge.u.min(edge.v), edge.u.max(edge.v), edge.weight);
    let mut edges: Vec<Edge> = blocks.into_iter().flatten().map(ordered).collect();
    edges.sort_unstable_by_key(|edge| (edge.u, edge.v));
    let mut totals = Vec::new();
    for listings in edges.chunk_by(|a, b| (a.u, a.v) == (b.u, b.v)) {
        let mut weights: Vec<f64> = listings.iter().map(|edge| edge.weight).collect();
        let weight = Parallel::Sum.combine(&mut weights);
        if weight > 0.0 {
            check_pair_total(weight)?;
            totals.push(Edge { weight, ..listings[0] });
        }
    }
    Ok(totals)
}

/// The matching and the certificate, and what the edges so far have shown.
pub struct Audit {
    named: NamedVertices,
    pairs: ClaimedPairs,
    prices: Option<ClaimedPrices>,
    /// Whether every weight so far is an integer of at most 2⁵³.
    integral: bool,
}

impl Audit {
    pub fn new(matching: PairSource, certificate: Option<Input>, mut named: NamedVertices) -> Result<Self, NoFinding> {
        let pairs = ClaimedPairs::read(matching, &mut named).map_err(|why| why.explained(&named))?;
        let prices = certificate.map(|input| ClaimedPrices::read(input, &mut named)).transpose();
        Ok(Self { prices: prices.map_err(|why| why.explained(&named))?, named, pairs, integral: true })
    }

    /// Takes in all the edges of a graph as they are read. If it gets to the end, `notes` become the reader's.
    pub fn scan(&mut self, scan: Scan<'_>, notes: &mut Vec<Message>) -> Result<(), NoFinding> {
        // The scan adds the file's name to either kind of error, so this tells which kind it was.
        let mut is_refuted = false;
        let scanned = scan.run(|u, v, weight, line| {
            let ends = [self.named.find(u, false), self.named.find(v, true)];
            let Some(cover) = self.take_edge(ends, weight) else { return Ok(()) };
            is_refuted = true;
            Err(uncovered(u, v, weight, cover).with_line(line))
        });
        let why_not = if is_refuted { NoFinding::Refuted } else { NoFinding::Unchecked };
        *notes = scanned.map_err(|error| why_not(error).explained(&self.named))?.notes();
        self.pairs.check_weights().map_err(|why| why.explained(&self.named))
    }

    /// Takes in all the edges of a graph in memory.
    pub fn sweep(&mut self, graph: &HeldGraph<'_>) -> Result<(), NoFinding> {
        let is_column = |vertex: usize| graph.first_column.is_some_and(|first| vertex >= first);
        let ids = graph.ids.iter().enumerate();
        let numbers: Vec<_> = ids.map(|(vertex, id)| self.named.find(id.borrowed(), is_column(vertex))).collect();
        for edge in graph.blocks.iter().flatten().filter(|edge| edge.weight > 0.0) {
            let [u, v] = [edge.u as usize, edge.v as usize];
            if let Some(cover) = self.take_edge([numbers[u], numbers[v]], edge.weight) {
                let error = uncovered(&graph.ids[u], &graph.ids[v], edge.weight, cover);
                return Err(NoFinding::Refuted(error.with_file(&graph.name)).explained(&self.named));
            }
        }
        self.pairs.check_weights().map_err(|why| why.explained(&self.named))
    }

    /// Takes in an edge of positive weight. If the certificate does not cover it, gives how much it does cover.
    fn take_edge(&mut self, ends: [Option<Vertex>; 2], weight: f64) -> Option<f64> {
        self.integral &= is_exact_integer(weight);
        self.pairs.witness(ends, weight);
        self.prices.as_ref()?.falls_short(ends, weight)
    }

    /// The certificate's bound, if there is one. It holds once all the edges have been taken in.
    pub fn certified_bound(&self) -> Option<ExactBound> {
        self.prices.as_ref().map(ClaimedPrices::bound)
    }

    /// How the matching compares with `bound`, once all the edges have been taken in.
    pub fn finding(&self, bound: ExactBound, epsilon: Option<f64>) -> Result<Finding, NoFinding> {
        let weights = self.pairs.weights();
        let balance = Balance::new(&weights, bound, self.integral);
        let (weight, upper_bound) = balance.shown();
        check_finite(upper_bound, "the bound is over 1.8e308, which cannot be shown; scale the weights down")?;
        let least_gap = if self.integral { 0.0 } else { TOLERANCE };
        let proven = epsilon.is_none_or(|epsilon| balance.is_within(epsilon.max(least_gap)));
        let has_whole_gap = self.integral && !balance.is_within(0.0);
        Ok(Finding { pairs: weights.len() as u64, weight, upper_bound, proven, has_whole_gap })
    }
}

fn uncovered(u: impl Display, v: impl Display, weight: f64, cover: f64) -> Error {
    let [weight, cover] = [weight, cover].map(Weight);
    let [u, v] = [mentioned(u), mentioned(v)];
    inconsistent(format!("the edge between {u} and {v} weighs {weight}, but the certificate covers only {cover}"))
}
