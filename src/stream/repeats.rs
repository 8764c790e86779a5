//! A pair may be listed again with a greater weight, which an algorithm that already holds the pair would pass over.

use foldhash::HashMap;

use super::filter::Filter;
use super::sieve::{Marks, in_blocks};
use crate::graph::Edge;
use crate::matching::Matching;

/// The filter is rebuilt when it holds this many times the pairs that it was made for.
const OVERLOAD: usize = 2;

/// Catches the later listings of stored pairs with a Bloom filter, and now and then keeps only the heavier ones.
pub struct Repeats {
    filter: Filter,
    marked: usize,
    listings: Vec<Edge>,
    /// How many listings were left by the last sifting.
    kept: usize,
}

impl Repeats {
    pub fn new() -> Self {
        Self { filter: Filter::new(0), marked: 0, listings: Vec::new(), kept: 0 }
    }

    /// Marks the edges of `block` whose pairs may have been stored, and those that [`Marks::new`] would.
    #[inline(always)]
    pub fn mark_with(&self, block: &[Edge], fetch: impl Fn(Edge), matters: impl Fn(Edge) -> bool) -> Marks {
        Marks::new(
            block,
            #[inline(always)]
            |edge| {
                fetch(edge);
                self.filter.fetch(edge)
            },
            #[inline(always)]
            |edge, place| matters(edge) | self.filter.knows(place),
        )
    }

    /// Takes every edge that is stored or that it may know. Returns whether the edge was set aside.
    #[inline]
    pub fn see(&mut self, edge: Edge, was_stored: bool) -> bool {
        let place = self.filter.place(edge);
        let is_known = self.filter.knows(place);
        if was_stored {
            self.filter.insert(place);
            self.marked += 1;
        }
        if is_known {
            self.listings.push(edge);
        }
        is_known
    }

    /// Whether enough has gathered to pay for a sifting.
    #[inline]
    pub fn is_due(&self, vertices: usize) -> bool {
        self.listings.len() > self.kept + vertices / 2 || self.marked > OVERLOAD * self.filter.capacity()
    }

    /// Keeps only the listings that outweigh one of the `count` edges now `stored`, and marks those edges afresh.
    pub fn sift(&mut self, stored: impl Iterator<Item = Edge>, count: usize) {
        let ends = |edge: Edge| (edge.u.min(edge.v), edge.u.max(edge.v));
        // Few stored pairs were listed again, and a small filter tells the others more quickly than the map.
        let mut listed = Filter::new(self.listings.len());
        listed.insert_all(&self.listings);
        let mut heaviest = HashMap::<_, f64>::with_capacity_and_hasher(self.listings.len(), Default::default());
        for edge in self.listings.drain(..) {
            heaviest.entry(ends(edge)).and_modify(|weight| *weight = weight.max(edge.weight)).or_insert(edge.weight);
        }
        self.filter.reset(count);
        in_blocks(stored, |block| {
            self.filter.insert_all(block);
            for &edge in block.iter().filter(|&&edge| listed.knows(listed.place(edge))) {
                if let Some(weight) = heaviest.get_mut(&ends(edge)).filter(|weight| **weight > edge.weight) {
                    self.listings.push(Edge { weight: std::mem::take(weight), ..edge });
                }
            }
        });
        (self.marked, self.kept) = (count, self.listings.len());
    }

    /// Edges of the stream, among them the heaviest later listing of each stored pair.
    #[inline]
    pub fn listings(&self) -> &[Edge] {
        &self.listings
    }
}

/// Gives each matched pair the greatest weight that it has among `edges`, if that is more than it has.
pub fn raise(matching: &mut Matching, edges: &[Edge]) {
    for &edge in edges {
        if matching.mate(edge.u) == edge.v && edge.weight > matching.weight_at(edge.u) {
            matching.insert(edge);
        }
    }
}
