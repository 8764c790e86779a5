//! Counts what one worker's operators do, for the report.

use std::cell::Cell;
use std::rc::Rc;

/// A clone counts into the same totals.
#[derive(Clone, Default)]
pub struct WorkCounts {
    pub edges: Rc<Cell<usize>>,
    pub iterations: Rc<Cell<u64>>,
}

impl WorkCounts {
    pub fn count_edge(&self) {
        self.edges.update(|edges| edges + 1);
    }

    /// Notes that the oracle was at work in this iteration, counted from 0.
    pub fn count_iteration(&self, iteration: u64) {
        self.iterations.update(|iterations| iterations.max(iteration + 1));
    }
}
