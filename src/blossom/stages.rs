//! Which stages to run, and in what order, until little enough is left to settle.

use super::search::StageStatus;
use super::{Arcs, BlossomSearch, PrimalDual, Units};
use crate::graph::Vertex;

/// Stages that end within this many scans are quickest one at a time, while their vertices are in the cache.
/// Longer ones are quickest all at once, because two trees meet long before one reaches the other's root.
const SHORT_STAGE: u64 = 300;

/// The caller is asked whether to go on after this many scans, which take some tens of milliseconds.
pub const SCANS_PER_QUESTION: u64 = 1 << 18;

/// What is left is added up after this many scans for each root, so that adding up costs less than searching.
const SCANS_PER_ROOT: u64 = 4;

/// A stage is begun anew when it has so many events for each arc.
const EVENTS_PER_ARC: usize = 2;

impl<W: Units> BlossomSearch<W> {
    /// Searches a whole graph until the duals of its free vertices add up to at most `target` units of the scale, or
    /// `go_on` says to stop. Large duals go first. O(nm log n) at worst, and nearly linear on most graphs.
    pub fn settle(&mut self, graph: &impl Arcs<W>, target: i128, go_on: &mut dyn FnMut() -> bool) {
        let mut roots = self.state.unsettled();
        roots.sort_by_cached_key(|&root| self.state.dual(root).widen().leading_zeros());
        let mut next_sum = self.work;
        let mut next_question = self.work + SCANS_PER_QUESTION;
        let mut is_done = |search: &Self, roots: &[Vertex]| {
            if search.work >= next_sum {
                next_sum = search.work + SCANS_PER_ROOT * roots.len() as u64;
                if search.state.free_duals(roots) <= target {
                    return true;
                }
            }
            if search.work < next_question {
                return false;
            }
            next_question = search.work + SCANS_PER_QUESTION;
            !go_on()
        };
        for &root in &roots {
            if is_done(self, &roots) {
                return;
            }
            self.run(graph, &[root], SHORT_STAGE);
        }
        roots.retain(|&root| self.state.is_unsettled(root));
        let budget = (SCANS_PER_ROOT * roots.len() as u64).clamp(SHORT_STAGE, SCANS_PER_QUESTION);
        let arcs: usize = (0..self.state.vertices() as Vertex).map(|v| 1 + graph.arcs(v).len()).sum();
        let mut next_count = self.work;
        self.begin(&roots);
        while !is_done(self, &roots) && self.advance(graph, budget) == StageStatus::OutOfBudget {
            if self.work < next_count {
                continue;
            }
            next_count = self.work + SCANS_PER_QUESTION;
            // Events are never withdrawn. A new stage needs no more than one for each arc, and drops the stale ones.
            if self.events.len() > EVENTS_PER_ARC * arcs {
                self.end(graph);
                roots.retain(|&root| self.state.is_unsettled(root));
                self.begin(&roots);
            }
        }
        self.end(graph);
    }

    /// Grows trees from all of `roots` at once, until the duals of those still free add up to at most `target`.
    /// The trees that are closest meet first, so the paths are short.
    pub fn settle_together(&mut self, graph: &impl Arcs<W>, roots: &[Vertex], target: i128) {
        self.begin(roots);
        let budget = SCANS_PER_ROOT * roots.len() as u64;
        while self.advance(graph, budget) == StageStatus::OutOfBudget && self.state.free_duals(roots) > target {}
        self.end(graph);
    }
}

impl<W: Units> PrimalDual<W> {
    /// What those of `vertices` that are free add to the gap, in units of the scale.
    pub fn free_duals(&self, vertices: &[Vertex]) -> i128 {
        vertices.iter().filter(|&&v| self.is_unsettled(v)).map(|&v| self.dual(v).widen()).sum()
    }
}
