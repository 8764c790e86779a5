//! For each vertex, its few edges of the greatest merit.

use crate::graph::hash::mix_pair;
use crate::graph::{Edge, NONE, Vertex};

#[derive(Default)]
pub struct Shortlists {
    pub length: usize,
    salt: u64,
    /// Each vertex's list in turn, the best first.
    slots: Vec<ListedEdge>,
    /// One for each vertex, apart from the slots so that most edges touch nothing else.
    gates: Vec<ListGate>,
    /// Whether some list has had to refuse or drop an edge.
    overflowed: bool,
}

/// All that it takes to turn an edge away from one list.
#[derive(Clone, Copy, Default)]
struct ListGate {
    /// The rank of the last slot.
    last_rank: u64,
    /// The [`mark`] of each listed neighbour.
    marks: u64,
    /// How far the vertex's price would have had to rise, to cover the edges so far.
    rise: f64,
}

/// One of 64 bits, which many vertices share.
fn mark(v: Vertex) -> u64 {
    1 << (v % u64::BITS)
}

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct ListedEdge {
    /// Above 0, unless the slot is empty.
    rank: u64,
    weight: f64,
    to: Vertex,
}

/// The low bits of a rank are a hash, so that among equal edges not every vertex lists the same.
const HASH_BITS: u32 = 12;

impl Shortlists {
    pub fn new(length: usize, salt: u64) -> Self {
        Self { length, salt, ..Self::default() }
    }

    /// Lists an edge whose cover falls short by `deficit`, as if the prices rose to cover each edge when it came.
    ///
    /// With fixed prices, every list would fill with the same few underpriced vertices, and a pass would mend only
    /// those. Rising prices turn later edges to other vertices, as in an auction.
    #[inline]
    pub fn offer_uncovered(&mut self, edge: Edge, deficit: f64) {
        self.make_lists(edge);
        let [u, v] = [edge.u as usize, edge.v as usize];
        let merit = deficit - self.gates[u].rise - self.gates[v].rise;
        for end in [u, v] {
            self.gates[end].rise += merit.max(0.0) / 2.0;
        }
        self.offer(edge, merit);
    }

    #[inline]
    pub fn offer(&mut self, edge: Edge, merit: f64) {
        self.make_lists(edge);
        // These bits sort as the numbers do.
        let ordered = if merit < 0.0 { !merit.to_bits() } else { merit.to_bits() | 1 << 63 };
        let rank = ordered >> HASH_BITS << HASH_BITS | mix_pair(self.salt, edge.u, edge.v) >> (u64::BITS - HASH_BITS);
        for (v, to) in [(edge.u, edge.v), (edge.v, edge.u)] {
            let gate = self.gates[v as usize];
            self.overflowed |= gate.last_rank > 0;
            // A listed pair must get its greatest weight, even if that listing has less merit by the time it comes.
            if rank >= gate.last_rank || gate.marks & mark(to) != 0 {
                self.insert(v as usize, ListedEdge { rank, weight: edge.weight, to });
            }
        }
    }

    #[inline]
    fn make_lists(&mut self, edge: Edge) {
        let vertices = edge.u.max(edge.v) as usize + 1;
        if vertices > self.gates.len() {
            self.gates.resize(vertices, ListGate::default());
            self.slots.resize(vertices * self.length, ListedEdge { rank: 0, weight: 0.0, to: NONE });
        }
    }

    /// Puts `slot` in the place of the same pair, or else of the last, if it is the better.
    fn insert(&mut self, v: usize, slot: ListedEdge) {
        let list = &mut self.slots[v * self.length..][..self.length];
        let leaving = list.iter().position(|other| other.to == slot.to).unwrap_or(list.len() - 1);
        let is_repeat = list[leaving].to == slot.to;
        let weight = if is_repeat { slot.weight.max(list[leaving].weight) } else { slot.weight };
        if slot.rank >= list[leaving].rank {
            let place = list[..leaving].iter().take_while(|other| other.rank > slot.rank).count();
            list.copy_within(place..leaving, place + 1);
            list[place] = ListedEdge { weight, ..slot };
            self.gates[v].last_rank = list[list.len() - 1].rank;
            self.gates[v].marks = list.iter().fold(0, |marks, listed| marks | mark(listed.to));
        } else if is_repeat {
            list[leaving].weight = weight;
        }
    }

    /// Whether the lists hold every edge that was offered.
    pub fn is_complete(&self) -> bool {
        !self.overflowed
    }

    pub fn into_edges(self) -> impl Iterator<Item = Edge> {
        let listed = self.slots.into_iter().enumerate().filter(|(_, slot)| slot.to != NONE);
        listed.map(move |(index, slot)| Edge::new((index / self.length) as Vertex, slot.to, slot.weight))
    }
}
