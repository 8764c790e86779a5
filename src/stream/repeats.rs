//! A pair may be listed again with a greater weight, which an algorithm that already holds the pair would pass over.

use foldhash::HashMap;

use crate::graph::Edge;
use crate::graph::hash::mix_pair;
use crate::matching::Matching;

/// A word of the filter is made for so many pairs, which lets about one stranger in 200 through.
const PAIRS_A_WORD: usize = 3;
/// The filter is rebuilt when it holds this many times the pairs that it was made for.
const OVERLOAD: usize = 2;

/// Catches the later listings of stored pairs with a Bloom filter, and now and then keeps only the heavier ones.
pub struct Repeats {
    filter: Vec<u64>,
    marked: usize,
    listings: Vec<Edge>,
    /// How many listings were left by the last sifting.
    kept: usize,
}

impl Repeats {
    pub fn new() -> Self {
        Self { filter: vec![0], marked: 0, listings: Vec::new(), kept: 0 }
    }

    /// The pair's word in the filter, and its three bits there.
    #[inline]
    fn place(&self, edge: Edge) -> (usize, u64) {
        let hash = mix_pair(0, edge.u, edge.v);
        let word = (u128::from(hash) * self.filter.len() as u128) >> u64::BITS;
        (word as usize, 1 << (hash & 63) | 1 << (hash >> 6 & 63) | 1 << (hash >> 12 & 63))
    }

    /// Whether the pair may have been stored.
    #[inline]
    pub fn knows(&self, edge: Edge) -> bool {
        let (word, bits) = self.place(edge);
        self.filter[word] & bits == bits
    }

    /// Takes every edge that is stored or that it may know. Returns whether the edge was set aside.
    #[inline]
    pub fn see(&mut self, edge: Edge, was_stored: bool) -> bool {
        let is_known = self.knows(edge);
        if was_stored {
            self.mark(edge);
            self.marked += 1;
        }
        if is_known {
            self.listings.push(edge);
        }
        is_known
    }

    #[inline]
    fn mark(&mut self, edge: Edge) {
        let (word, bits) = self.place(edge);
        self.filter[word] |= bits;
    }

    /// Whether enough has gathered to pay for a sifting.
    #[inline]
    pub fn is_due(&self, vertices: usize) -> bool {
        self.listings.len() > self.kept + vertices / 2 || self.marked > OVERLOAD * PAIRS_A_WORD * self.filter.len()
    }

    /// Keeps only the listings that outweigh one of the `count` edges now `stored`, and marks those edges afresh.
    pub fn sift(&mut self, stored: impl Iterator<Item = Edge>, count: usize) {
        let ends = |edge: Edge| (edge.u.min(edge.v), edge.u.max(edge.v));
        let mut heaviest = HashMap::<_, f64>::with_capacity_and_hasher(self.listings.len(), Default::default());
        for edge in self.listings.drain(..) {
            heaviest.entry(ends(edge)).and_modify(|weight| *weight = weight.max(edge.weight)).or_insert(edge.weight);
        }
        self.filter.clear();
        self.filter.resize(1 + count / PAIRS_A_WORD, 0);
        stored.for_each(|edge| {
            self.mark(edge);
            if let Some(weight) = heaviest.get_mut(&ends(edge)).filter(|weight| **weight > edge.weight) {
                self.listings.push(Edge { weight: std::mem::take(weight), ..edge });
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
