//! What is learnt of any stream: its size, its weights, how random its order looks, and whether it repeats.

use crate::Error;
use crate::certificate::Certificate;
use crate::graph::hash::{mix, mix_pair};
use crate::graph::{Edge, Scale};
use crate::solve::Facts;

const EXACT_INTEGERS: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
/// One edge in so many is compared with its predecessor. A prime does not fall in step with regular degrees.
const STRIDE: u64 = 7;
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
    /// The heaviest edge at each vertex.
    heaviest: Vec<f64>,
    fractional: bool,
    order: Order,
    current: Digest,
    first: Option<Digest>,
}

impl Census {
    /// Counts these edges. After the first pass, refuses any that it cannot have held.
    pub fn count(&mut self, edges: &[Edge]) -> Result<(), Error> {
        for &edge in edges {
            let (u, v) = (edge.u as usize, edge.v as usize);
            if self.first.is_none() {
                if u.max(v) >= self.heaviest.len() {
                    self.heaviest.resize(u.max(v) + 1, 0.0);
                }
                for end in [u, v] {
                    if edge.weight > self.heaviest[end] {
                        self.heaviest[end] = edge.weight;
                    }
                }
                self.fractional |= edge.weight > EXACT_INTEGERS || edge.weight as i64 as f64 != edge.weight;
                self.order.see(edge, self.current.edges);
            } else if [u, v].iter().any(|&end| self.heaviest.get(end).is_none_or(|&heaviest| edge.weight > heaviest)) {
                return Err(changed());
            }
            self.current.edges += 1;
            self.current.hash = self.current.hash.wrapping_add(mix_pair(edge.weight.to_bits(), edge.u, edge.v));
        }
        Ok(())
    }

    /// Ends a pass, which must have had the edges of the first.
    pub fn end_pass(&mut self) -> Result<(), Error> {
        let digest = std::mem::take(&mut self.current);
        if *self.first.get_or_insert(digest) == digest { Ok(()) } else { Err(changed()) }
    }

    /// The facts of the first pass. Every listing of a pair counts as an edge.
    pub fn facts(&self) -> Facts {
        let heaviest = self.heaviest.iter().copied().fold(0.0, f64::max);
        let (vertices, edges) = (self.heaviest.len(), self.first.unwrap_or(self.current).edges);
        Facts { vertices, edges, heaviest, integral: !self.fractional, scale: Scale::for_heaviest(heaviest) }
    }

    /// The proof that prices each vertex at half its heaviest edge.
    pub fn certificate(&self, scale: Scale) -> Certificate {
        let prices = self.heaviest.iter().map(|&weight| (scale.ceil(weight) + 1) / 2).collect();
        Certificate { scale, prices, ..Certificate::default() }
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
    previous: Edge,
    reservoir: Vec<Edge>,
    comparisons: u64,
    neighbouring: u64,
    neighbouring_by_chance: u64,
    rises: u64,
    falls: u64,
}

impl Order {
    #[inline]
    fn see(&mut self, edge: Edge, index: u64) {
        let previous = std::mem::replace(&mut self.previous, edge);
        if index % STRIDE != 1 {
            return;
        }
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
        let slot = (u128::from(mix(0, index)) * u128::from(index / STRIDE + 1)) >> u64::BITS;
        if let Some(kept) = self.reservoir.get_mut(slot as usize) {
            *kept = edge;
        }
    }
}
