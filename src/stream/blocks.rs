//! Feeds an algorithm in blocks that begin at fixed places in the stream, so that its result cannot depend on how the
//! edges were handed over.

use super::engine::Passes;
use super::sieve::BLOCK_EDGES;
use crate::graph::Edge;

pub struct Blocks {
    pub(super) passes: Box<dyn Passes>,
    block: Vec<Edge>,
}

impl Blocks {
    pub(super) fn new(passes: Box<dyn Passes>) -> Self {
        Self { passes, block: Vec::with_capacity(BLOCK_EDGES) }
    }

    /// May overwrite `edges`.
    pub fn feed(&mut self, mut edges: &mut [Edge]) {
        while self.block.len() + edges.len() >= BLOCK_EDGES {
            let rest;
            (rest, edges) = edges.split_at_mut(BLOCK_EDGES - self.block.len());
            if self.block.is_empty() {
                self.passes.feed(rest);
            } else {
                self.block.extend_from_slice(rest);
                self.end_block();
            }
        }
        self.block.extend_from_slice(edges);
    }

    pub fn end_block(&mut self) {
        self.passes.feed(&mut self.block);
        self.block.clear();
    }
}
