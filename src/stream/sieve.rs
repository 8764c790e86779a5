//! Picks out the few edges of a block that an algorithm has to look at.
//!
//! Most edges of a long stream change nothing, and the time goes into fetching the state of their ends. So a block is
//! tested without a branch, while the state for the edges a little further on is prefetched.

use prefetch_index::prefetch_index;

use crate::graph::Edge;

/// Algorithms are fed blocks of this many edges, whose state stays in the cache from fetching to use.
pub const BLOCK_EDGES: usize = 256;
/// Testing so many edges takes about as long as a fetch from main memory.
const AHEAD: usize = 16;

/// Starts to bring the entries of `table` for the ends of `edge` into the cache. They need not exist.
#[inline(always)]
pub fn fetch_ends<T>(table: &[T], edge: Edge) {
    prefetch_index(table, edge.u as usize);
    prefetch_index(table, edge.v as usize);
}

/// Gives each of `edges` to `fetch`, and up to [`AHEAD`] edges later gives it and what `fetch` returned to `each`.
#[inline(always)]
pub fn pipeline<T: Copy + Default>(edges: &[Edge], fetch: impl Fn(Edge) -> T, mut each: impl FnMut(Edge, T)) {
    let mut waiting = [T::default(); AHEAD];
    let (first, later) = edges.split_at(edges.len().min(AHEAD));
    waiting.iter_mut().zip(first).for_each(|(fetched, &edge)| *fetched = fetch(edge));
    for (place, (&edge, &next)) in edges.iter().zip(later).enumerate() {
        each(edge, std::mem::replace(&mut waiting[place % AHEAD], fetch(next)));
    }
    for (place, &edge) in edges.iter().enumerate().skip(later.len()) {
        each(edge, waiting[place % AHEAD]);
    }
}

/// Gives `edges` to `each`, a block at a time.
pub fn in_blocks(edges: impl Iterator<Item = Edge>, mut each: impl FnMut(&[Edge])) {
    let mut block = [Edge::default(); BLOCK_EDGES];
    let count = edges.fold(0, |count, edge| {
        block[count] = edge;
        if count + 1 == BLOCK_EDGES {
            each(&block);
        }
        (count + 1) % BLOCK_EDGES
    });
    each(&block[..count]);
}

/// Which edges of a block matter.
pub struct Marks([bool; BLOCK_EDGES]);

impl Marks {
    /// Each edge goes to `fetch` some time before it goes to `matters`.
    #[inline(always)]
    pub fn new<T: Copy + Default>(
        block: &[Edge],
        fetch: impl Fn(Edge) -> T,
        matters: impl Fn(Edge, T) -> bool,
    ) -> Self {
        let (mut marks, mut place) = (Self([false; BLOCK_EDGES]), 0);
        pipeline(
            block,
            fetch,
            #[inline(always)]
            |edge, fetched| {
                marks.0[place % BLOCK_EDGES] = matters(edge, fetched);
                place += 1;
            },
        );
        marks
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
    fn a_pipeline_hands_on_each_edge_once_with_what_was_fetched_for_it() {
        for length in 0..=4 * AHEAD as u32 {
            let (edges, mut seen): (Vec<_>, _) = ((0..length).map(|u| Edge::new(u, u + 1, 1.0)).collect(), Vec::new());
            pipeline(&edges, |edge| edge.v, |edge, fetched| seen.push((edge.u, fetched)));
            assert_eq!(seen, (0..length).map(|u| (u, u + 1)).collect::<Vec<_>>());
        }
    }

    #[test]
    fn blocks_hold_each_edge_once_in_order() {
        for length in [0, 1, BLOCK_EDGES - 1, BLOCK_EDGES, 2 * BLOCK_EDGES + 1] {
            let edges: Vec<_> = (0..length as u32).map(|u| Edge::new(u, u + 1, 1.0)).collect();
            let mut seen = Vec::new();
            in_blocks(edges.iter().copied(), |block| seen.extend_from_slice(block));
            assert_eq!(seen, edges);
        }
    }

    #[test]
    fn the_marked_edges_are_picked_in_order() {
        for length in 0..=BLOCK_EDGES as u32 {
            let mut block: Vec<_> = (0..length).map(|u| Edge::new(u, u + 1, 1.0)).collect();
            let matters = |edge: Edge| mix(length.into(), edge.u.into()) % 4 < u64::from(length % 5);
            let expected: Vec<_> = block.iter().copied().filter(|&edge| matters(edge)).collect();
            assert_eq!(Marks::new(&block, matters, |_, matters| matters).pick(&mut block), expected);
        }
    }
}
