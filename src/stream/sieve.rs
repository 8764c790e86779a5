//! Picks out the few edges of a block that an algorithm has to look at.
//!
//! Most edges of a long stream change nothing, and the time goes into fetching the state of their ends. So a block's
//! state is fetched in a loop that does nothing else, in which the processor waits for many places at once, and then
//! the block is tested without a branch.

use std::hint::black_box;

use bytemuck::NoUninit;

use crate::graph::Edge;

/// Algorithms are fed blocks of this many edges, whose state stays in the cache from fetching to use.
pub const BLOCK_EDGES: usize = 256;
/// A smaller table is in the cache anyway.
const CACHED_BYTES: usize = 1 << 17;

/// A loop without branches overlaps the short waits for a table up to this size by itself.
const NEAR_BYTES: usize = 1 << 22;

/// Whether fetching from `table` pays even before a loop without branches.
#[inline]
pub fn is_far<T>(table: &[T]) -> bool {
    size_of_val(table) > NEAR_BYTES
}

/// Brings the entries of `table` for the ends of `edges` into the cache.
#[inline]
pub fn fetch<T: NoUninit>(table: &[T], edges: &[Edge]) {
    if size_of_val(table) > CACHED_BYTES {
        let byte = |v| table.get(v as usize).map_or(0, |entry| bytemuck::bytes_of(entry)[0]);
        black_box(edges.iter().fold(0, |all, edge| all ^ byte(edge.u) ^ byte(edge.v)));
    }
}

/// Those of `edges` that `matter`, copied without a branch.
#[inline]
pub fn copy_if<'a>(edges: &[Edge], copies: &'a mut [Edge; BLOCK_EDGES], matter: impl Fn(Edge) -> bool) -> &'a [Edge] {
    let mut count = 0;
    for &edge in edges {
        copies[count] = edge;
        count += usize::from(matter(edge));
    }
    &copies[..count]
}

/// Which edges of a block matter.
pub struct Marks([bool; BLOCK_EDGES]);

impl Marks {
    #[inline]
    pub fn new(block: &[Edge], matters: impl Fn(Edge) -> bool) -> Self {
        let mut marks = Self([false; BLOCK_EDGES]);
        marks.0.iter_mut().zip(block).for_each(|(mark, &edge)| *mark = matters(edge));
        marks
    }

    /// Also marks the edges for which `more` is true.
    #[inline]
    pub fn add(&mut self, more: impl Iterator<Item = bool>) {
        self.0.iter_mut().zip(more).for_each(|(mark, more)| *mark |= more);
    }

    /// The marked edges of `block`, in order. They take the place of its first ones.
    pub fn pick<'a>(&self, block: &'a mut [Edge]) -> &'a [Edge] {
        let mut count = 0;
        for (first, marks) in (0..).step_by(u64::BITS as usize).zip(self.0.as_chunks::<{ u64::BITS as usize }>().0) {
            // The product gathers the lowest bit of each byte in the highest byte.
            let eight =
                |marks: &[bool; 8]| u64::from_le_bytes(marks.map(u8::from)).wrapping_mul(0x0102_0408_1020_4080) >> 56;
            let mut places = marks.as_chunks().0.iter().rev().fold(0, |places, marks| places << 8 | eight(marks));
            while places != 0 {
                block[count] = block[first + places.trailing_zeros() as usize];
                (count, places) = (count + 1, places & (places - 1));
            }
        }
        &block[..count]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::hash::mix;

    #[test]
    fn the_marked_edges_are_picked_in_order() {
        for length in 0..=BLOCK_EDGES as u32 {
            let mut block: Vec<_> = (0..length).map(|u| Edge::new(u, u + 1, 1.0)).collect();
            let matters = |edge: Edge| mix(length.into(), edge.u.into()) % 4 < u64::from(length % 5);
            let expected: Vec<_> = block.iter().copied().filter(|&edge| matters(edge)).collect();
            assert_eq!(copy_if(&block, &mut [Edge::default(); BLOCK_EDGES], matters), expected);
            assert_eq!(Marks::new(&block, matters).pick(&mut block), expected);
        }
    }
}
