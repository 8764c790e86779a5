//! A Bloom filter of pairs of vertices, with all of a pair's bits in one word.

use prefetch_index::prefetch_index;

use crate::graph::Edge;
use crate::graph::hash::mix;

/// A word is made for so many pairs, which lets about one stranger in 200 through.
const PAIRS_PER_WORD: usize = 3;

/// Any two large odd numbers whose bits look random.
const OFFSET: u64 = 0x2545_f491_4f6c_dd1d;
const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

/// A pair's bits are one of so many random patterns.
const PATTERNS: u64 = 1024;

pub struct PairFilter {
    words: Vec<u64>,
}

impl PairFilter {
    /// An empty filter made for so many pairs.
    pub fn new(pairs: usize) -> Self {
        Self { words: vec![0; 1 + pairs / PAIRS_PER_WORD] }
    }

    /// How many pairs it is made for.
    pub fn capacity(&self) -> usize {
        PAIRS_PER_WORD * self.words.len()
    }

    pub fn prefetch(&self, edges: &[Edge]) {
        for &edge in edges {
            let (word, _) = self.place(edge);
            prefetch_index(&self.words, word);
        }
    }

    /// Whether the pair may have been inserted.
    #[inline]
    pub fn contains(&self, edge: Edge) -> bool {
        let (word, bits) = self.place(edge);
        self.words[word] & bits == bits
    }

    #[inline]
    pub fn insert(&mut self, edge: Edge) {
        let (word, bits) = self.place(edge);
        self.words[word] |= bits;
    }

    /// The pair's word, and its four bits there.
    #[inline]
    fn place(&self, edge: Edge) -> (usize, u64) {
        // The product is the same from both ends.
        let hash = (u64::from(edge.u) + OFFSET).wrapping_mul(u64::from(edge.v) + OFFSET).wrapping_mul(SPREAD);
        let word = (u128::from(hash) * self.words.len() as u128) >> u64::BITS;
        let pattern = mix(0, (hash >> 24) % PATTERNS);
        let bit = |shift: u32| 1 << (pattern >> shift & 63);
        (word as usize, bit(0) | bit(6) | bit(12) | bit(18))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_knows_every_pair_from_both_ends_and_few_strangers() {
        let pairs: Vec<_> = (0..200).flat_map(|u| (0..u).map(move |v| Edge::new(u, v, 1.0))).collect();
        let (inserted, strangers) = pairs.split_at(pairs.len() / 2);
        let mut filter = PairFilter::new(inserted.len());
        for &edge in inserted {
            filter.insert(edge);
        }
        let knows = |filter: &PairFilter, u, v| filter.contains(Edge::new(u, v, 2.0));
        assert!(inserted.iter().all(|edge| knows(&filter, edge.u, edge.v) && knows(&filter, edge.v, edge.u)));
        assert!(strangers.iter().filter(|edge| knows(&filter, edge.u, edge.v)).count() < strangers.len() / 50);
        filter = PairFilter::new(10);
        assert!(!inserted.iter().any(|edge| knows(&filter, edge.u, edge.v)));
    }
}
