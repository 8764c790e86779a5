//! For each vertex, its few edges of the greatest merit.

use crate::graph::hash::mix_pair;
use crate::graph::{Edge, NONE, Vertex};

#[derive(Default)]
pub struct Shortlists {
    pub length: usize,
    salt: u64,
    /// Each vertex's list in turn, the best first.
    slots: Vec<ListedEdge>,
    /// The rank of each vertex's last slot, apart from the rest so that most edges touch nothing else.
    last_ranks: Vec<u64>,
    /// Whether some list has had to refuse or drop an edge.
    overflowed: bool,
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

    #[inline]
    pub fn offer(&mut self, edge: Edge, merit: f64) {
        let vertices = edge.u.max(edge.v) as usize + 1;
        if vertices > self.last_ranks.len() {
            self.last_ranks.resize(vertices, 0);
            self.slots.resize(vertices * self.length, ListedEdge { rank: 0, weight: 0.0, to: NONE });
        }
        // These bits sort as the numbers do.
        let ordered = if merit < 0.0 { !merit.to_bits() } else { merit.to_bits() | 1 << 63 };
        let rank = ordered >> HASH_BITS << HASH_BITS | mix_pair(self.salt, edge.u, edge.v) >> (u64::BITS - HASH_BITS);
        for (v, to) in [(edge.u, edge.v), (edge.v, edge.u)] {
            self.overflowed |= self.last_ranks[v as usize] > 0;
            if rank >= self.last_ranks[v as usize] {
                self.insert(v as usize, ListedEdge { rank, weight: edge.weight, to });
            }
        }
    }

    fn insert(&mut self, v: usize, slot: ListedEdge) {
        let list = &mut self.slots[v * self.length..][..self.length];
        let leaving = list.iter().position(|other| other.to == slot.to).unwrap_or(list.len() - 1);
        if list[leaving].to == slot.to && list[leaving].weight >= slot.weight {
            return;
        }
        let place = list[..leaving].iter().take_while(|other| other.rank > slot.rank).count();
        list.copy_within(place..leaving, place + 1);
        list[place] = slot;
        self.last_ranks[v] = list[list.len() - 1].rank;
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
