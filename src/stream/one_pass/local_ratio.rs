//! Local ratio as an algorithm of its own.

use super::repeats::Repeats;
use super::stack::LocalRatioStack;
use crate::Error;
use crate::graph::Edge;
use crate::stream::algorithm::{BestSoFar, StreamAlgorithm, prefetch_ends, raise_weights};
use crate::stream::options::Options;

pub struct LocalRatioAlgorithm {
    stack: LocalRatioStack<()>,
    repeats: Repeats,
    most_stored: usize,
}

impl LocalRatioAlgorithm {
    pub fn new(options: &Options) -> Self {
        Self { stack: LocalRatioStack::new(options.epsilon), repeats: Repeats::new(), most_stored: 0 }
    }
}

impl StreamAlgorithm for LocalRatioAlgorithm {
    fn feed(&mut self, block: &[Edge]) {
        let Self { stack, repeats, most_stored } = self;
        prefetch_ends(stack.potentials(), block);
        for edge in repeats.select(block, |edge| !stack.ignores(edge)) {
            let is_stacked = stack.offer(edge, ());
            let is_repeat = repeats.offer(edge, is_stacked);
            if is_stacked || is_repeat {
                *most_stored = (*most_stored).max(stack.len() + repeats.listings().len());
                if repeats.needs_pruning(stack.potentials().len()) {
                    repeats.prune(stack.edges(), stack.len());
                }
            }
        }
    }

    fn end_pass(&mut self, best: &mut BestSoFar) -> Result<bool, Error> {
        let mut matching = self.stack.matching();
        raise_weights(&mut matching, self.repeats.listings());
        best.offer_branch("local-ratio", matching);
        best.offer_proof(self.stack.proof(best.facts.scale));
        Ok(false)
    }

    fn most_stored(&self) -> usize {
        self.most_stored
    }
}
