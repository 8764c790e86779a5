//! Picks out the few edges of a block that an algorithm has to look at.
//!
//! Most edges of a long stream change nothing. Testing a whole block without a branch lets the processor fetch the
//! state of many vertices at once, where a branch on each edge would have it wait for one after another.

use crate::graph::Edge;

/// A block has at most so many edges.
pub const BLOCK_EDGES: usize = u64::BITS as usize;

/// The edges of `block` that pass `matters`, in order. All are tested before the first is given.
#[inline]
pub fn sieve(block: &[Edge], matters: impl Fn(Edge) -> bool) -> Passed<'_> {
    Passed { block, places: block.iter().rev().fold(0, |places, &edge| places << 1 | u64::from(matters(edge))) }
}

pub struct Passed<'a> {
    block: &'a [Edge],
    places: u64,
}

impl Iterator for Passed<'_> {
    type Item = Edge;

    #[inline]
    fn next(&mut self) -> Option<Edge> {
        let edge = *self.block.get(self.places.trailing_zeros() as usize)?;
        self.places &= self.places - 1;
        Some(edge)
    }
}
