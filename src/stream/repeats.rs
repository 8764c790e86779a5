//! A pair may be listed again with a greater weight, which an algorithm that already holds the pair would pass over.

use foldhash::HashMap;
use prefetch_index::prefetch_index;

use super::sieve::{AHEAD, Marks};
use crate::graph::Edge;
use crate::graph::hash::mix;
use crate::matching::Matching;

/// A word of the filter is made for so many pairs, which lets about one stranger in 200 through.
const PAIRS_A_WORD: usize = 3;
/// The filter is rebuilt when it holds this many times the pairs that it was made for.
const OVERLOAD: usize = 2;

/// Any two large odd numbers whose bits look random.
const OFFSET: u64 = 0x2545_f491_4f6c_dd1d;
const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

/// Words with four random bits each. Looking one up is quicker than making it.
static PATTERNS: [u64; 1024] = {
    let (mut patterns, mut index) = ([0; 1024], 0);
    while index < patterns.len() {
        let hash = mix(0, index as u64);
        patterns[index] = 1 << (hash & 63) | 1 << (hash >> 6 & 63) | 1 << (hash >> 12 & 63) | 1 << (hash >> 18 & 63);
        index += 1;
    }
    patterns
};

/// A pair's word in the filter, and its bits there.
#[derive(Clone, Copy, Default)]
struct Place {
    word: usize,
    bits: u64,
}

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

    #[inline]
    fn place(&self, edge: Edge) -> Place {
        // The product is the same from both ends, and takes half the time of a hash that has to order them.
        let hash = (u64::from(edge.u) + OFFSET).wrapping_mul(u64::from(edge.v) + OFFSET).wrapping_mul(SPREAD);
        let word = (u128::from(hash) * self.filter.len() as u128) >> u64::BITS;
        Place { word: word as usize, bits: PATTERNS[(hash >> 24) as usize % PATTERNS.len()] }
    }

    /// Marks the edges of `block` whose pairs may have been stored, and those that [`Marks::new`] would.
    #[inline(always)]
    pub fn mark_with(&self, block: &[Edge], fetch: impl Fn(Edge), matters: impl Fn(Edge) -> bool) -> Marks {
        Marks::new(
            block,
            #[inline(always)]
            |edge| {
                fetch(edge);
                self.fetch(edge)
            },
            #[inline(always)]
            |edge, place| matters(edge) | self.knows(place),
        )
    }

    /// Finds the pair's place, and starts to fetch it.
    #[inline(always)]
    fn fetch(&self, edge: Edge) -> Place {
        let place = self.place(edge);
        prefetch_index(&self.filter, place.word);
        place
    }

    /// Whether the pair may have been stored.
    #[inline(always)]
    fn knows(&self, place: Place) -> bool {
        self.filter[place.word] & place.bits == place.bits
    }

    /// Takes every edge that is stored or that it may know. Returns whether the edge was set aside.
    #[inline]
    pub fn see(&mut self, edge: Edge, was_stored: bool) -> bool {
        let place = self.place(edge);
        let is_known = self.knows(place);
        if was_stored {
            self.filter[place.word] |= place.bits;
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
        // Each pair is marked some time after its word was asked for.
        let (mut waiting, mut turn) = ([Place::default(); AHEAD], 0);
        stored.for_each(|edge| {
            let due = std::mem::replace(&mut waiting[turn % AHEAD], self.fetch(edge));
            self.filter[due.word] |= due.bits;
            turn += 1;
            if let Some(weight) = heaviest.get_mut(&ends(edge)).filter(|weight| **weight > edge.weight) {
                self.listings.push(Edge { weight: std::mem::take(weight), ..edge });
            }
        });
        waiting.iter().for_each(|due| self.filter[due.word] |= due.bits);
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
