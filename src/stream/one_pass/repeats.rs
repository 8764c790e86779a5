//! A pair may be listed again with a greater weight, which an algorithm that already holds the pair would pass over.

use foldhash::{HashMap, HashMapExt};

use super::filter::PairFilter;
use crate::graph::Edge;

/// The filter is rebuilt when it holds this many times the pairs that it was made for.
const OVERLOAD: usize = 2;

/// Catches the later listings of stored pairs with a Bloom filter, and now and then keeps only the heavier ones.
pub struct Repeats {
    filter: PairFilter,
    /// How many pairs the filter holds.
    inserted: usize,
    listings: Vec<Edge>,
    /// How many listings were left by the last pruning.
    kept: usize,
}

impl Repeats {
    pub fn new() -> Self {
        Self { filter: PairFilter::new(0), inserted: 0, listings: Vec::new(), kept: 0 }
    }

    /// The edges of `block` that `matter`, and those whose pairs may have been stored.
    #[inline]
    pub fn select(&self, block: &[Edge], matter: impl Fn(Edge) -> bool) -> Vec<Edge> {
        self.filter.prefetch(block);
        // A branch here would often be guessed wrongly.
        let mut selected = block.to_vec();
        let mut count = 0;
        for &edge in block {
            selected[count] = edge;
            count += usize::from(matter(edge) | self.filter.contains(edge));
        }
        selected.truncate(count);
        selected
    }

    /// Takes each selected edge. Returns whether it was set aside as a repeat.
    #[inline]
    pub fn offer(&mut self, edge: Edge, was_stored: bool) -> bool {
        let is_repeat = self.filter.contains(edge);
        if was_stored {
            self.filter.insert(edge);
            self.inserted += 1;
        }
        if is_repeat {
            self.listings.push(edge);
        }
        is_repeat
    }

    /// Whether enough has gathered to pay for a pruning.
    pub fn needs_pruning(&self, vertices: usize) -> bool {
        self.listings.len() > self.kept + vertices / 2 || self.inserted > OVERLOAD * self.filter.capacity()
    }

    /// Keeps only the listings that outweigh one of the `count` edges now `stored`, and rebuilds the filter from those
    /// edges. Takes linear time.
    pub fn prune(&mut self, stored: impl Iterator<Item = Edge>, count: usize) {
        let ends = |edge: Edge| (edge.u.min(edge.v), edge.u.max(edge.v));
        let mut heaviest = HashMap::with_capacity(self.listings.len());
        for edge in self.listings.drain(..) {
            let weight = heaviest.entry(ends(edge)).or_insert(edge.weight);
            *weight = edge.weight.max(*weight);
        }
        self.filter = PairFilter::new(count);
        for edge in stored {
            self.filter.insert(edge);
            if let Some(weight) = heaviest.get_mut(&ends(edge))
                && *weight > edge.weight
            {
                // Taking the weight lists a pair once, even if it is stored twice.
                self.listings.push(Edge { weight: std::mem::take(weight), ..edge });
            }
        }
        self.inserted = count;
        self.kept = self.listings.len();
    }

    /// Edges of the stream, among them the heaviest later listing of each stored pair.
    pub fn listings(&self) -> &[Edge] {
        &self.listings
    }
}
