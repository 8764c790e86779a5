//! Tells whether the order of a stream is far from random, so that the user can be warned.

use crate::graph::Edge;
use crate::graph::hash::mix;

/// One edge in so many is sampled, at first and later. Primes do not fall in step with degrees.
const EARLY_STRIDE: u64 = 7;
const LATE_STRIDE: u64 = 127;
/// The longer stride begins at this edge.
const LATE: u64 = 1 << 16;
/// So many samples are kept at random, to compare later ones with.
const RESERVOIR: usize = 64;
/// Fewer comparisons than this say nothing about the order.
const LEAST_COMPARISONS: u64 = 100;
/// The order is far from random if a trait shows in this share of the comparisons more than chance explains.
const EXCESS: f64 = 0.3;

/// In a random order, an edge is no more like the one before it than like any earlier one.
#[derive(Default)]
pub struct OrderTest {
    /// The last edge of the block before.
    previous: Edge,
    /// The index of the next edge to sample.
    next: u64,
    reservoir: Vec<Edge>,
    comparisons: u64,
    /// How many samples shared an end with the edge before them, and how many with a random earlier one.
    neighbouring: u64,
    neighbouring_by_chance: u64,
    /// How many were heavier than that earlier one, and how many lighter.
    rises: u64,
    falls: u64,
}

impl OrderTest {
    /// Takes the edges of the stream from the index `first` on.
    pub fn feed(&mut self, edges: &[Edge], first: u64) {
        while let Some(&edge) = edges.get((self.next - first) as usize) {
            let before = &edges[..(self.next - first) as usize];
            self.compare(edge, before.last().copied().unwrap_or(self.previous));
            self.next += if self.next < LATE { EARLY_STRIDE } else { LATE_STRIDE };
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

    /// How the stream looked sorted, if it did.
    pub fn sortedness(&self) -> Option<&'static str> {
        let is_large = |excess: u64| excess as f64 > EXCESS * self.comparisons as f64;
        if self.comparisons < LEAST_COMPARISONS {
            None
        } else if is_large(self.neighbouring.saturating_sub(self.neighbouring_by_chance)) {
            Some("grouped by vertex")
        } else {
            is_large(self.rises.abs_diff(self.falls)).then_some("sorted by weight")
        }
    }
}
