//! The cover of an edge, by finding the least set around both ends along the heavy paths of the tree of sets.

use prefetch_index::prefetch_index;

use super::{Draft, NO_SET};
use crate::graph::Vertex;

/// Tells how well a [`Draft`] covers each edge.
pub struct Cover<'a> {
    draft: &'a Draft,
    places: Vec<PathPosition>,
    /// Each set's price plus those of the sets around it.
    totals: Vec<i128>,
}

/// Where a set lies in the tree of sets.
#[derive(Clone, Copy)]
struct PathPosition {
    /// The outermost set around it.
    root: u32,
    /// The outermost set of its heavy path.
    head: u32,
    /// The parent of `head`.
    above: u32,
}

impl<'a> Cover<'a> {
    pub(super) fn new(draft: &'a Draft) -> Self {
        let sets = &draft.sets;
        let mut descendants = vec![1_u32; sets.len()];
        for (i, set) in sets.iter().enumerate().rev().filter(|(_, set)| set.parent != NO_SET) {
            descendants[set.parent as usize] += descendants[i];
        }
        let mut places = Vec::<PathPosition>::with_capacity(sets.len());
        let mut totals = Vec::with_capacity(sets.len());
        for (i, set) in (0..).zip(sets) {
            let parent = set.parent as usize;
            places.push(match places.get(parent) {
                None => PathPosition { root: i, head: i, above: NO_SET },
                Some(&place) if 2 * descendants[i as usize] > descendants[parent] => place,
                Some(place) => PathPosition { root: place.root, head: i, above: set.parent },
            });
            totals.push(set.price + totals.get(parent).unwrap_or(&0));
        }
        Self { draft, places, totals }
    }

    /// The prices of `u` and `v` plus those of the sets that hold both. O(log n).
    #[inline]
    pub fn of(&self, u: Vertex, v: Vertex) -> i128 {
        self.draft.prices[u as usize] + self.draft.prices[v as usize] + self.shared(u, v)
    }

    /// Whether `edge` is covered to its weight, rounded up.
    #[cfg(test)]
    pub fn covers(&self, edge: crate::graph::Edge) -> bool {
        self.of(edge.u, edge.v) >= self.draft.scale.ceil(edge.weight)
    }

    /// Starts to bring from memory what [`shared`](Self::shared) first needs of `v`'s set.
    #[inline]
    pub fn fetch(&self, v: Vertex) {
        prefetch_index(&self.places, self.draft.set_of(v) as usize);
        prefetch_index(&self.totals, self.draft.set_of(v) as usize);
    }

    /// The total price of the sets that hold both `u` and `v`. O(log n), and O(1) unless some set does.
    #[inline]
    pub fn shared(&self, u: Vertex, v: Vertex) -> i128 {
        self.around(self.draft.set_of(u), self.draft.set_of(v))
    }

    /// The total price of the sets that are or hold both of these.
    #[inline]
    pub fn around(&self, mut a: u32, mut b: u32) -> i128 {
        if a == NO_SET || b == NO_SET || self.places[a as usize].root != self.places[b as usize].root {
            return 0;
        }
        loop {
            // Outer sets come first, so the path with the later head cannot hold the common set.
            let (at_a, at_b) = (self.places[a as usize], self.places[b as usize]);
            match at_a.head.cmp(&at_b.head) {
                std::cmp::Ordering::Equal => return self.totals[a.min(b) as usize],
                std::cmp::Ordering::Greater => a = at_a.above,
                std::cmp::Ordering::Less => b = at_b.above,
            }
        }
    }
}
