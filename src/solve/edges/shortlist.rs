//! The few best edges of one vertex, out of many that are offered.

use smallvec::SmallVec;

use crate::graph::{Edge, Vertex};

pub struct Shortlist {
    pub vertex: Vertex,
    count: usize,
    /// A score, the other end and the gain, the highest score first.
    best: SmallVec<[(i128, Vertex, f64); 4]>,
    /// The first edge to be pushed off the list. It may score far less, but in a random order it is a random one.
    first_dropped: Option<(Vertex, f64)>,
}

impl Shortlist {
    pub fn new(vertex: Vertex, count: usize) -> Self {
        Self { vertex, count, best: SmallVec::new(), first_dropped: None }
    }

    /// What an edge must score more than. Any score is positive.
    #[inline]
    pub fn bar(&self) -> i128 {
        self.best.get(self.count - 1).map_or(0, |last| last.0)
    }

    /// The gain of the last edge, once the list is full.
    pub fn last_gain(&self) -> Option<f64> {
        self.best.get(self.count - 1).map(|last| last.2)
    }

    #[inline]
    pub fn offer(&mut self, score: i128, other: Vertex, gain: f64) {
        if score <= self.bar() {
            return;
        }
        if self.best.len() == self.count {
            let dropped = self.best.pop().map(|(_, other, gain)| (other, gain));
            self.first_dropped = self.first_dropped.or(dropped);
        }
        let at = self.best.partition_point(|better| better.0 >= score);
        self.best.insert(at, (score, other, gain));
    }

    /// The best edges, each with the vertex first.
    pub fn best(&self) -> impl Iterator<Item = Edge> + '_ {
        self.best.iter().map(|&(_, other, gain)| Edge::new(self.vertex, other, gain))
    }

    /// Those and one more. Where all vertices find the same few partners best, that one spreads them out.
    pub fn best_and_another(&self) -> impl Iterator<Item = Edge> + '_ {
        self.best().chain(self.first_dropped.map(|(other, gain)| Edge::new(self.vertex, other, gain)))
    }
}
