//! The few best edges of one vertex, out of many that are offered.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::graph::{Edge, Vertex};

pub struct Shortlist {
    pub vertex: Vertex,
    count: usize,
    /// The worst is on top. A hub's list is long.
    best: BinaryHeap<Reverse<Entry>>,
    /// The first edge to be pushed off the list. It may score far less, but in a random order it is a random one.
    first_dropped: Option<Entry>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    score: i128,
    other: Vertex,
    gain_bits: u64,
}

impl Shortlist {
    pub fn new(vertex: Vertex, count: usize) -> Self {
        Self { vertex, count, best: BinaryHeap::new(), first_dropped: None }
    }

    /// The worst edge, once the list is full.
    #[inline]
    fn last(&self) -> Option<&Entry> {
        self.best.peek().filter(|_| self.best.len() == self.count).map(|Reverse(entry)| entry)
    }

    /// What an edge must score more than. Any score is positive.
    #[inline]
    pub fn bar(&self) -> i128 {
        self.last().map_or(0, |last| last.score)
    }

    /// The gain of the worst edge, once the list is full.
    pub fn last_gain(&self) -> Option<f64> {
        self.last().map(|last| f64::from_bits(last.gain_bits))
    }

    #[inline]
    pub fn offer(&mut self, score: i128, other: Vertex, gain: f64) {
        if score <= self.bar() {
            return;
        }
        if self.best.len() == self.count {
            let dropped = self.best.pop().map(|Reverse(entry)| entry);
            self.first_dropped = self.first_dropped.or(dropped);
        }
        self.best.push(Reverse(Entry { score, other, gain_bits: gain.to_bits() }));
    }

    /// The best edges in any order, each with the vertex first.
    pub fn best(&self) -> impl Iterator<Item = Edge> + '_ {
        self.best.iter().map(|Reverse(entry)| self.edge(entry))
    }

    /// Those and one more. Where all vertices find the same few partners best, that one spreads them out.
    pub fn best_and_another(&self) -> impl Iterator<Item = Edge> + '_ {
        self.best().chain(self.first_dropped.iter().map(|entry| self.edge(entry)))
    }

    fn edge(&self, entry: &Entry) -> Edge {
        Edge::new(self.vertex, entry.other, f64::from_bits(entry.gain_bits))
    }
}
