//! A radix heap: a priority queue for times that never run backwards.
//!
//! Most of a search's events never come due, and here those cost one append. Equal times leave in order of arrival,
//! which makes trees grow breadth first among ties.

use std::collections::VecDeque;

use super::Units;

/// An emptied bucket keeps room for so many items.
const KEPT_ROOM: usize = 1 << 14;

pub struct RadixHeap<W, T> {
    now: W,
    due: VecDeque<T>,
    /// Bucket `i` holds the times whose highest bit that differs from `now` is bit `i`, counted from 1.
    buckets: Vec<Vec<(W, T)>>,
    /// A bit for each bucket that is not empty.
    occupied: u128,
}

impl<W: Units, T: Copy> RadixHeap<W, T> {
    pub fn new() -> Self {
        Self { now: W::ZERO, due: VecDeque::new(), buckets: vec![Vec::new(); u128::BITS as usize], occupied: 0 }
    }

    /// O(1). `time` is no earlier than the last one popped.
    #[inline]
    pub fn push(&mut self, time: W, item: T) {
        debug_assert!(time >= self.now);
        match time.highest_difference(self.now) {
            0 => self.due.push_back(item),
            bucket => {
                self.buckets[bucket].push((time, item));
                self.occupied |= 1 << bucket;
            }
        }
    }

    /// Makes `item` the next to leave.
    #[inline]
    pub fn push_first(&mut self, item: T) {
        self.due.push_front(item);
    }

    /// The earliest item. Over its life an item moves at most once for each bit of its time.
    #[inline]
    pub fn pop(&mut self) -> Option<(W, T)> {
        if self.due.is_empty() && self.occupied != 0 {
            let first = self.occupied.trailing_zeros() as usize;
            self.occupied &= self.occupied - 1;
            let mut bucket = std::mem::take(&mut self.buckets[first]);
            self.now = bucket.iter().map(|entry| entry.0).min()?;
            for (time, item) in bucket.drain(..) {
                self.push(time, item);
            }
            // Every bucket is the fullest at some time, so they must not all keep that room.
            bucket.shrink_to(KEPT_ROOM);
            self.buckets[first] = bucket;
        }
        self.due.pop_front().map(|item| (self.now, item))
    }

    /// How many items wait. O(bits).
    pub fn len(&self) -> usize {
        self.due.len() + self.buckets.iter().map(Vec::len).sum::<usize>()
    }

    /// Empties the queue and turns its clock back to zero.
    pub fn clear(&mut self) {
        while self.occupied != 0 {
            self.buckets[self.occupied.trailing_zeros() as usize].clear();
            self.occupied &= self.occupied - 1;
        }
        self.due.clear();
        self.now = W::ZERO;
    }
}
