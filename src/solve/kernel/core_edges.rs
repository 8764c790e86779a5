//! A vertex's tightest edges, packed for the augmenting rounds.

use super::slack::{SlackLevel, level};
use super::table::WINDOW;
use crate::graph::Vertex;

/// How many edges a vertex picks.
pub const PICKS: usize = 8;

/// Edges with more slack than this many temperatures have no mass to speak of.
pub const MAX_LOOSENESS: f32 = 20.0;

/// One vertex's edges of the core, the tightest first, in one cache line. Their other ends may not have kept them.
/// There are at most [`PICKS`], so the core is O(n) however many ties there are.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C, align(64))]
pub struct CoreEdges {
    /// Places without an edge have vertex 0.
    pub targets: [Vertex; PICKS],
    /// The bits of each shrunk weight, with the edge's level in place of the last byte.
    tagged: [u32; PICKS],
}

impl CoreEdges {
    pub(super) const EMPTY: Self = Self { targets: [0; PICKS], tagged: [SlackLevel::MAX as u32; PICKS] };

    /// Puts an edge at a place, or leaves that empty if the edge is looser than [`MAX_LOOSENESS`].
    #[inline(always)]
    pub(super) fn set(&mut self, at: usize, target: Vertex, weight: f32, own: SlackLevel) {
        let tagged = weight.to_bits() & !u32::from(SlackLevel::MAX) | u32::from(own);
        let is_kept = own <= level(MAX_LOOSENESS);
        self.targets[at] = if is_kept { target } else { 0 };
        self.tagged[at] = if is_kept { tagged } else { SlackLevel::MAX.into() };
    }

    /// How many of the edges are no looser than `limit`.
    #[inline]
    pub fn count_within(&self, limit: SlackLevel) -> usize {
        self.tagged.iter().filter(|&&tagged| tagged as SlackLevel <= limit).count()
    }

    /// An edge's shrunk weight, to four digits.
    #[inline]
    pub fn weight(&self, at: usize) -> f32 {
        f32::from_bits(self.tagged[at])
    }

    #[inline]
    pub fn level(&self, at: usize) -> SlackLevel {
        self.tagged[at] as SlackLevel
    }

    /// The far ends of all its edges.
    pub fn neighbours(&self) -> &[Vertex] {
        &self.targets[..self.count_within(SlackLevel::MAX - 1)]
    }
}

/// The core edges of consecutive vertices, counted from 0, in a block for each window of the table.
#[derive(Debug, Default, PartialEq)]
pub struct CoreBlocks(Vec<Vec<CoreEdges>>);

impl CoreBlocks {
    /// Only the last window may be short.
    pub(super) fn push(&mut self, window: Vec<CoreEdges>) {
        self.0.push(window);
    }

    #[inline]
    pub fn get(&self, index: usize) -> &CoreEdges {
        &self.0[index / WINDOW][index % WINDOW]
    }
}
