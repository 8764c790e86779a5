//! Why a graph has no perfect matching.

use std::ops::Range;

use super::{Draft, NO_SET};
use crate::graph::{Vertex, Worth};

/// A reason that anyone can check by looking at the graph.
#[derive(Clone, Debug, PartialEq)]
pub enum Obstacle {
    /// These vertices have no edge.
    Isolated(Vec<Vertex>),
    /// The graph has one side, and so many vertices.
    OddCount(usize),
    /// Hall's: the `needy` are on one side, and have no neighbours but the `wanted`, who are fewer.
    Crowded { needy: Vec<Vertex>, wanted: Vec<Vertex> },
    /// Tutte's: without the `removed`, the graph falls into more parts of odd size than there are of those. Each part
    /// is given by its first vertex and its size.
    OddParts { removed: Vec<Vertex>, parts: Vec<(Vertex, u32)> },
    /// These vertices have fewer edges than their capacities.
    FewEdges(Vec<Vertex>),
    /// The graph has one side, and its capacities add up to this.
    OddCapacity(u64),
    /// With the most pairs, the `short` vertices lack so many partners, and those that they compete for are `full`.
    Short { short: Vec<Vertex>, missing: u64, full: Vec<Vertex> },
}

impl Obstacle {
    /// Reads it off the prices that prove a largest matching, which leaves some of the `required` vertices free.
    ///
    /// A search that starts from a price of ½ everywhere ends with the Gallai-Edmonds decomposition: price 0 on the
    /// vertices that some largest matching misses, an outermost set round each of their components, and price 1 on
    /// their neighbours. O(n).
    pub fn of_count(count: &Draft, required: Range<Vertex>) -> Self {
        let all = 0..count.prices.len() as Vertex;
        let priced = |price: i128| all.clone().filter(move |&v| count.prices[v as usize] == price);
        let missed = priced(0).filter(|v| required.contains(v));
        let neighbours = priced(Worth::UNIT.shift);
        if required != all {
            return Self::Crowded {
                needy: missed.collect(),
                wanted: neighbours.filter(|v| !required.contains(v)).collect(),
            };
        }
        let mut outermost = Vec::with_capacity(count.sets.len());
        for (own, set) in count.sets.iter().enumerate() {
            outermost.push(if set.parent == NO_SET { own } else { outermost[set.parent as usize] });
        }
        let mut is_listed = vec![false; count.sets.len()];
        let part = |v: Vertex| match outermost.get(count.set_of(v) as usize) {
            None => Some((v, 1)),
            Some(&set) => (!std::mem::replace(&mut is_listed[set], true)).then_some((v, count.sets[set].size)),
        };
        Self::OddParts { removed: neighbours.collect(), parts: missed.filter_map(part).collect() }
    }
}
