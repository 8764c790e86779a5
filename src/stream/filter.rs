//! A Bloom filter of pairs of vertices, with all of a pair's bits in one word.

use prefetch_index::prefetch_index;

use super::sieve::BLOCK_EDGES;
use crate::graph::Edge;
use crate::graph::hash::mix;

/// A word is made for so many pairs, which lets about one stranger in 200 through.
const PAIRS_PER_WORD: usize = 3;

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

/// A pair's word in a filter, and its bits there.
#[derive(Clone, Copy, Default)]
pub struct Place {
    word: usize,
    bits: u64,
}

pub struct Filter {
    words: Vec<u64>,
}

impl Filter {
    /// An empty filter made for so many pairs.
    pub fn new(pairs: usize) -> Self {
        let mut filter = Self { words: Vec::new() };
        filter.reset(pairs);
        filter
    }

    /// The same, in the memory that it has.
    pub fn reset(&mut self, pairs: usize) {
        self.words.clear();
        self.words.resize(1 + pairs / PAIRS_PER_WORD, 0);
    }

    /// How many pairs it is made for.
    #[inline]
    pub fn capacity(&self) -> usize {
        PAIRS_PER_WORD * self.words.len()
    }

    #[inline(always)]
    pub fn place(&self, edge: Edge) -> Place {
        // The product is the same from both ends, and takes half the time of a hash that has to order them.
        let hash = (u64::from(edge.u) + OFFSET).wrapping_mul(u64::from(edge.v) + OFFSET).wrapping_mul(SPREAD);
        let word = (u128::from(hash) * self.words.len() as u128) >> u64::BITS;
        Place { word: word as usize, bits: PATTERNS[(hash >> 24) as usize % PATTERNS.len()] }
    }

    /// Finds the pair's place, and starts to bring it into the cache.
    #[inline(always)]
    pub fn fetch(&self, edge: Edge) -> Place {
        let place = self.place(edge);
        prefetch_index(&self.words, place.word);
        place
    }

    /// Whether the pair may have been inserted.
    #[inline(always)]
    pub fn knows(&self, place: Place) -> bool {
        self.words[place.word] & place.bits == place.bits
    }

    #[inline(always)]
    pub fn insert(&mut self, place: Place) {
        self.words[place.word] |= place.bits;
    }

    pub fn insert_all(&mut self, edges: &[Edge]) {
        let mut places = [Place::default(); BLOCK_EDGES];
        for block in edges.chunks(BLOCK_EDGES) {
            places.iter_mut().zip(block).for_each(|(place, &edge)| *place = self.fetch(edge));
            places[..block.len()].iter().for_each(|&place| self.insert(place));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_knows_every_pair_from_both_ends_and_few_strangers() {
        let pairs: Vec<_> = (0..200).flat_map(|u| (0..u).map(move |v| Edge::new(u, v, 1.0))).collect();
        let (inserted, strangers) = pairs.split_at(pairs.len() / 2);
        let mut filter = Filter::new(inserted.len());
        filter.insert_all(inserted);
        let knows = |filter: &Filter, u, v| filter.knows(filter.place(Edge::new(u, v, 2.0)));
        assert!(inserted.iter().all(|edge| knows(&filter, edge.u, edge.v) && knows(&filter, edge.v, edge.u)));
        assert!(strangers.iter().filter(|edge| knows(&filter, edge.u, edge.v)).count() < strangers.len() / 50);
        filter.reset(10);
        assert!(!inserted.iter().any(|edge| knows(&filter, edge.u, edge.v)));
    }
}
