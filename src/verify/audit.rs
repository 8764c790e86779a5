//! Holds a matching and a certificate against every edge of a graph.

use std::fmt::Display;

use super::certificate::{Bounds, ClaimedProof};
use super::held::{HeldGraph, is_useful};
use super::judge::GainsSeen;
use super::named::NamedVertices;
use super::pairs::{ClaimedPairs, PairSource};
use super::points::uncovered_pairs;
use super::verdict::NoFinding;
use crate::graph::{Edge, Objective, Vertex, check_pair_total};
use crate::io::{Input, Scan, inconsistent, mentioned};
use crate::space::{AllPairs, Points};
use crate::{Error, Message};

/// The matching and the certificate, and what the edges so far have shown.
pub struct Audit {
    named: NamedVertices,
    pairs: ClaimedPairs,
    proof: Option<ClaimedProof>,
    pub seen: GainsSeen,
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
        Ok(Self { proof, named, pairs, seen: GainsSeen::new(objective) })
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
        let numbers: Vec<_> = (0..graph.vertex_count() as Vertex)
            .map(|v| self.named.find(graph.id(v).borrowed(), graph.is_column(v)))
            .collect();
        let objective = self.seen.objective;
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
                let error = uncovered(graph.id(u), graph.id(v), &fault);
                return Err(NoFinding::Refuted(error.with_file(&graph.name)).explained(&self.named));
            }
        }
        self.pairs.check_weights().map_err(|why| why.explained(&self.named))
    }

    /// The edges that stand for all pairs of `points`: those of the matching, and any that the certificate misses.
    fn telling_pairs(&mut self, points: &Points, numbers: &[Option<Vertex>], threads: usize) -> Vec<Edge> {
        self.seen.integral = points.are_whole();
        let named = (0..).zip(numbers).filter_map(|(v, &number)| Some((number?, v)));
        let mut matched: Vec<(Vertex, Vertex)> = named.filter(|&(number, _)| self.pairs.holds(number)).collect();
        matched.sort_unstable();
        let pairs = matched.windows(2).filter(|ends| ends[0].0 / 2 == ends[1].0 / 2).map(|ends| [ends[0].1, ends[1].1]);
        let demands = self.proof.iter().flat_map(ClaimedProof::demands);
        let missed = demands.flat_map(|demand| uncovered_pairs(points, numbers, demand, threads, 1));
        missed
            .chain(pairs)
            .map(|[u, v]| Edge::new(u, v, points.cost(u, v)))
            .filter(|edge| edge.weight.is_finite())
            .collect()
    }

    /// Refutes a matching that leaves a vertex of `graph` free, or with two sides one of the smaller.
    pub fn check_perfect(&self, graph: &HeldGraph<'_>) -> Result<(), NoFinding> {
        let number = |v| self.named.find(graph.id(v).borrowed(), graph.is_column(v));
        graph.check_filled(|_| 1, |v| number(v).is_some_and(|number| self.pairs.holds(number)).into())
    }

    /// Takes in an edge that can help the objective. If the certificate does not cover it, says how.
    fn take_edge(&mut self, ends: [Option<Vertex>; 2], weight: f64) -> Option<String> {
        self.seen.add(self.seen.objective.gain(weight));
        self.pairs.witness(ends, weight);
        self.proof.as_ref()?.falls_short(ends, weight)
    }

    /// The certificate's bounds, if there is one. They hold once all the edges have been taken in.
    pub fn certified_bounds(&self) -> Option<Bounds> {
        self.proof.as_ref().map(ClaimedProof::bounds)
    }

    /// The pairs' gains, once all the edges have been taken in.
    pub fn gains(&self) -> Vec<f64> {
        self.pairs.gains()
    }
}

fn uncovered(u: impl Display, v: impl Display, fault: &str) -> Error {
    inconsistent(format!("the edge between {} and {} {fault}", mentioned(u), mentioned(v)))
}
