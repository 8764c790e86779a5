//! What is learnt of any stream: its size, its weights, how random its order looks, and whether it repeats.

use super::Algorithm;
use super::heaviest::Heaviest;
use crate::Error;
use crate::certificate::Draft;
use crate::graph::hash::{mix, mix_pair};
use crate::graph::{Edge, Scale, is_exact_integer};
use crate::solve::Facts;

/// One edge in so many is compared with its predecessor, at first and later. Primes do not fall in step with degrees.
const STRIDES: [u64; 2] = [7, 127];
/// The longer stride begins at this edge.
const LATER: u64 = 1 << 16;
/// Edges are also compared with this many kept at random from earlier on.
const RESERVOIR: usize = 64;
/// Fewer comparisons than this say nothing about the order.
const LEAST_COMPARISONS: u64 = 100;
/// The order is far from random if a trait shows in this share of the comparisons more than chance explains.
const EXCESS: f64 = 0.3;

/// The edges of one pass, whatever their order.
#[derive(Clone, Copy, Default, PartialEq)]
struct Digest {
    edges: u64,
    hash: u64,
}

#[derive(Default)]
pub struct Census {
    heaviest: Heaviest,
    fractional: bool,
    algorithm: Algorithm,
    order: Order,
    current: Digest,
    first: Option<Digest>,
}

impl Census {
    pub fn new(algorithm: Algorithm) -> Self {
        Self { algorithm, ..Self::default() }
    }

    /// Counts these edges, and gives them the weights that the algorithm is to see. After the first pass, refuses any
    /// that it cannot have held.
    pub fn count(&mut self, edges: &mut [Edge]) -> Result<(), Error> {
        if self.algorithm == Algorithm::Unweighted {
            edges.iter_mut().for_each(|edge| edge.weight = 1.0);
        }
        if self.first.is_none() {
            self.learn(edges);
        } else if !self.heaviest.covers(edges) {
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
        match self.algorithm {
            Algorithm::Unweighted => self.heaviest.raise_to_one(edges),
            _ => self.heaviest.raise(edges),
        }
        self.fractional = self.fractional || !edges.iter().fold(true, |all, edge| all & is_exact_integer(edge.weight));
        self.order.see(edges, self.current.edges);
    }

    /// Ends a pass, which must have had the edges of the first.
    pub fn end_pass(&mut self) -> Result<(), Error> {
        let digest = std::mem::take(&mut self.current);
        if *self.first.get_or_insert(digest) == digest { Ok(()) } else { Err(changed()) }
    }

    /// The facts of the first pass. Every listing of a pair counts as an edge.
    pub fn facts(&self) -> Facts {
        let heaviest = self.heaviest.weights().iter().copied().fold(0.0, f64::max);
        let (vertices, edges) = (self.heaviest.weights().len(), self.first.unwrap_or(self.current).edges);
        Facts { vertices, edges, heaviest, integral: !self.fractional, scale: Scale::for_heaviest(heaviest) }
    }

    /// The proof that prices each vertex at half its heaviest edge.
    pub fn certificate(&self, scale: Scale) -> Draft {
        let prices = self.heaviest.weights().iter().map(|&weight| (scale.ceil(weight) + 1) / 2).collect();
        Draft { scale, prices, ..Draft::default() }
    }

    /// How the first pass looked sorted, if it did.
    pub fn sortedness(&self) -> Option<&'static str> {
        let Order { comparisons, neighbouring, neighbouring_by_chance, rises, falls, .. } = self.order;
        let is_large = |excess: u64| comparisons >= LEAST_COMPARISONS && excess as f64 > EXCESS * comparisons as f64;
        match () {
            () if is_large(neighbouring.saturating_sub(neighbouring_by_chance)) => Some("grouped by vertex"),
            () if is_large(rises.abs_diff(falls)) => Some("sorted by weight"),
            () => None,
        }
    }
}

fn changed() -> Error {
    Error::input("the edges changed between two passes; run again on input that nothing writes to")
}

/// In a random order, an edge is no more like the one before it than like any earlier one.
#[derive(Default)]
struct Order {
    /// The last edge of the batch before.
    previous: Edge,
    /// The index of the next edge to compare.
    next: u64,
    reservoir: Vec<Edge>,
    comparisons: u64,
    neighbouring: u64,
    neighbouring_by_chance: u64,
    rises: u64,
    falls: u64,
}

impl Order {
    /// Takes the edges of the stream from the index `first` on.
    fn see(&mut self, edges: &[Edge], first: u64) {
        while let Some(&edge) = edges.get((self.next - first) as usize) {
            let before = &edges[..(self.next - first) as usize];
            self.compare(edge, before.last().copied().unwrap_or(self.previous));
            self.next += STRIDES[usize::from(self.next >= LATER)];
        }
        self.previous = edges.last().copied().unwrap_or(self.previous);
    }

    fn compare(&mut self, edge: Edge, previous: Edge) {
        if self.reservoir.len() < RESERVOIR {
            self.reservoir.push(edge);
            return;
        }
        let touches = |other: Edge| [other.u, other.v].iter().any(|&end| end == edge.u || end == edge.v);
        let earlier = self.reservoir[self.comparisons as usize % RESERVOIR];
        self.comparisons += 1;
        self.neighbouring += u64::from(touches(previous));
        self.neighbouring_by_chance += u64::from(touches(earlier));
        // Against an earlier edge, not the one before, so that long runs of equal weights hide nothing.
        self.rises += u64::from(edge.weight > earlier.weight);
        self.falls += u64::from(edge.weight < earlier.weight);
        let slot = mix(0, self.comparisons) % (self.comparisons + RESERVOIR as u64);
        if let Some(kept) = self.reservoir.get_mut(slot as usize) {
            *kept = edge;
        }
    }
}
