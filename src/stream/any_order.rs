//! Local ratio as an algorithm of its own.

use super::Options;
use super::best::Best;
use super::engine::Passes;
use super::local_ratio::LocalRatio;
use super::repeats::{Repeats, raise};
use crate::Error;
use crate::graph::Edge;

pub struct AnyOrder {
    running: LocalRatio<()>,
    repeats: Repeats,
    most_stored: usize,
}

impl AnyOrder {
    pub fn new(options: &Options) -> Self {
        Self { running: LocalRatio::new(options.epsilon), repeats: Repeats::new(), most_stored: 0 }
    }
}

impl Passes for AnyOrder {
    fn feed(&mut self, block: &mut [Edge]) {
        let Self { running, repeats, most_stored } = self;
        let marks = repeats.mark_with(block, |edge| running.fetch(edge), |edge| !running.ignores(edge));
        for &edge in marks.pick(block) {
            let pushed = running.offer(edge, ());
            if repeats.see(edge, pushed) | pushed {
                *most_stored = (*most_stored).max(running.stack().len() + repeats.listings().len());
                if repeats.is_due(running.potentials().len()) {
                    repeats.sift(running.edges(), running.stack().len());
                }
            }
        }
    }

    fn end_pass(&mut self, best: &mut Best) -> Result<bool, Error> {
        let mut matching = self.running.matching();
        raise(&mut matching, self.repeats.listings());
        best.branch("local-ratio", matching);
        best.prove(self.running.certificate(best.facts.scale));
        Ok(false)
    }

    fn most_stored(&self) -> usize {
        self.most_stored
    }
}
