//! What the first pass tells of any stream, and the check that later passes bring the same edges.

use super::algorithm::prefetch_ends;
use super::options::Algorithm;
use super::order::OrderTest;
use crate::certificate::{Draft, Proof};
use crate::graph::hash::mix_pair;
use crate::graph::{Edge, Scale, is_exact_integer};
use crate::solve::Facts;
use crate::{Error, ErrorKind};

/// A fingerprint of the edges of one pass, whatever their order.
#[derive(Clone, Copy, Default, PartialEq)]
struct PassDigest {
    edges: u64,
    hash: u64,
}

#[derive(Default)]
pub struct StreamStatistics {
    /// The weight of the heaviest edge at each vertex.
    heaviest: Vec<f64>,
    fractional: bool,
    pub order: OrderTest,
    algorithm: Algorithm,
    current: PassDigest,
    first: Option<PassDigest>,
}

impl StreamStatistics {
    pub fn new(algorithm: Algorithm) -> Self {
        Self { algorithm, ..Self::default() }
    }

    /// Counts these edges. After the first pass it refuses at once a new vertex or too heavy an edge, which the
    /// algorithms' tables and scale could not hold.
    pub fn count(&mut self, edges: &[Edge]) -> Result<(), Error> {
        if self.first.is_none() {
            self.learn(edges);
        } else if !self.could_have_come(edges) {
            return Err(changed());
        }
        self.current.edges += edges.len() as u64;
        if !self.algorithm.is_one_pass() {
            let hashes = edges.iter().map(|edge| mix_pair(edge.weight.to_bits(), edge.u, edge.v));
            self.current.hash = hashes.fold(self.current.hash, u64::wrapping_add);
        }
        Ok(())
    }

    fn learn(&mut self, edges: &[Edge]) {
        let vertices = edges.iter().map(|edge| edge.u.max(edge.v) + 1).fold(0, u32::max);
        let vertices = self.heaviest.len().max(vertices as usize);
        self.order.feed(edges, self.current.edges);
        if self.algorithm == Algorithm::Unweighted {
            return self.heaviest.resize(vertices, 1.0);
        }
        self.heaviest.resize(vertices, 0.0);
        prefetch_ends(&self.heaviest, edges);
        for edge in edges {
            for end in [edge.u, edge.v] {
                let heaviest = &mut self.heaviest[end as usize];
                *heaviest = if edge.weight > *heaviest { edge.weight } else { *heaviest };
            }
        }
        self.fractional = self.fractional || !edges.iter().all(|edge| is_exact_integer(edge.weight));
    }

    fn could_have_come(&self, edges: &[Edge]) -> bool {
        prefetch_ends(&self.heaviest, edges);
        let fits = |end, weight| self.heaviest.get(end as usize).is_some_and(|&heaviest| weight <= heaviest);
        edges.iter().all(|edge| fits(edge.u, edge.weight) && fits(edge.v, edge.weight))
    }

    /// Ends a pass, which must have had the edges of the first.
    pub fn end_pass(&mut self) -> Result<(), Error> {
        let digest = std::mem::take(&mut self.current);
        if *self.first.get_or_insert(digest) == digest { Ok(()) } else { Err(changed()) }
    }

    /// The facts of the first pass. Every listing of a pair counts as an edge.
    pub fn facts(&self) -> Facts {
        let heaviest = self.heaviest.iter().copied().fold(0.0, f64::max);
        Facts {
            vertices: self.heaviest.len(),
            edges: self.first.unwrap_or(self.current).edges,
            heaviest,
            integral: !self.fractional,
            scale: Scale::for_heaviest(heaviest),
        }
    }

    /// The proof that prices each vertex at half its heaviest edge.
    pub fn proof(&self, scale: Scale) -> Proof {
        let prices = self.heaviest.iter().map(|&weight| (scale.ceil(weight) + 1) / 2).collect();
        // Each end of an edge covers at least half of it.
        Proof::of_covering(Draft { scale, prices, ..Draft::default() })
    }
}

fn changed() -> Error {
    let cause = "the edges changed between two passes; run again on input that nothing writes to";
    Error::new(ErrorKind::Inconsistent, cause)
}
