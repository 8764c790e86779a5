//! A proven 1 − ε in a few passes: solve a core of O(n) edges in memory, then check its prices against the stream
//! and refresh the core with each vertex's least-slack edges.

use super::covering::CoveringPass;
use super::shortlists::Shortlists;
use crate::Error;
use crate::blossom;
use crate::certificate::{Draft, Proof};
use crate::graph::hash::mix_pair;
use crate::graph::{Edge, keep_heaviest};
use crate::stream::algorithm::{BestSoFar, StreamAlgorithm};
use crate::stream::options::Options;

/// The core is solved to this share of ε. The rest is for the edges outside it, which its prices may leave uncovered.
const CORE_SHARE: f64 = 0.25;
/// A pass has stalled if it closes less than this share of the gap.
const LEAST_PROGRESS: f64 = 0.02;
/// After so many stalled passes in a row the core is given twice the room, so that a run always ends.
const PATIENCE: u32 = 4;

#[derive(Default)]
pub struct MultiPassAlgorithm {
    options: Options,
    passes: u64,
    /// The edges kept from earlier passes.
    core: Vec<Edge>,
    shortlists: Shortlists,
    /// The check of the core's prices, in every pass but the first.
    covering: Option<CoveringPass>,
    /// An edge of the greatest weight. With it in the core, the core's prices have the stream's scale.
    heaviest: Edge,
    /// Whether the core's last solve was exact to the last unit.
    exact: bool,
    /// The gap after the last pass, and how many passes in a row have stalled.
    gap: i128,
    stalls: u32,
    most_stored: usize,
}

impl MultiPassAlgorithm {
    pub fn new(options: &Options) -> Self {
        let shortlists = Shortlists::new(options.budget - 1, options.seed);
        Self { options: options.clone(), shortlists, gap: i128::MAX, ..Self::default() }
    }

    /// Solves the core, and returns its prices, which may leave other edges uncovered.
    fn solve(&mut self, best: &mut BestSoFar) -> Result<Draft, Error> {
        let (matching, draft) = if self.exact {
            blossom::exact(best.facts.vertices, &self.core)
        } else {
            let outcome = best.solve(self.core.clone(), self.options.epsilon * CORE_SHARE, &self.options)?;
            let draft = outcome.proof().into_draft();
            (outcome.matching, draft)
        };
        best.offer(matching);
        Ok(draft)
    }

    fn note_progress(&mut self, best: &mut BestSoFar) {
        let gap = best.bound - best.weight;
        self.stalls = if gap as f64 > (1.0 - LEAST_PROGRESS) * self.gap as f64 { self.stalls + 1 } else { 0 };
        self.gap = gap;
        if self.stalls == PATIENCE {
            self.stalls = 0;
            self.options.budget = self.options.budget.saturating_mul(2);
            best.notes = vec![
                format!("the passes stalled, so the budget was raised to {} edges a vertex", self.options.budget)
                    .into(),
            ];
        }
    }

    /// Keeps the core's least-slack edges, in the half of the budget that the matching and the shortlists leave.
    fn thin(&mut self, draft: &Draft, best: &BestSoFar) {
        let room = (self.options.budget - 1 - self.shortlists.length).saturating_mul(best.facts.vertices);
        if self.core.len() > room {
            let cover = draft.cover();
            self.core.sort_by_cached_key(|edge| {
                let looseness = draft.scale.nearest(cover.of(edge.u, edge.v)) / edge.weight;
                ((looseness as f32).to_bits(), mix_pair(self.passes, edge.u, edge.v) as u32)
            });
            self.core.truncate(room);
            self.core.shrink_to_fit();
        }
    }
}

impl StreamAlgorithm for MultiPassAlgorithm {
    fn feed(&mut self, edges: &[Edge]) {
        if let Some(covering) = &mut self.covering {
            return covering.feed(edges, |edge, deficit| self.shortlists.offer_uncovered(edge, deficit as f64));
        }
        for &edge in edges {
            self.shortlists.offer(edge, edge.weight);
            if edge.weight > self.heaviest.weight {
                self.heaviest = edge;
            }
        }
    }

    fn end_pass(&mut self, best: &mut BestSoFar) -> Result<bool, Error> {
        self.passes += 1;
        if let Some(covering) = &mut self.covering {
            covering.flush(|edge, deficit| self.shortlists.offer_uncovered(edge, deficit as f64));
        }
        let length = if self.passes == 1 { self.options.budget / 2 } else { self.shortlists.length };
        let listed = std::mem::replace(&mut self.shortlists, Shortlists::new(length, self.options.seed ^ self.passes));
        let every_edge = listed.is_complete();
        self.core.extend(listed.into_edges());
        self.most_stored = self.most_stored.max(self.core.len() + best.matching.pairs().count());
        if let Some(covering) = self.covering.take() {
            let was_covered = covering.was_covered();
            best.offer_proof(covering.finish());
            if best.is_within(self.options.epsilon) || (was_covered && self.exact) {
                return Ok(false);
            }
            // The core alone may have had whole weights, whose proof is allowed a gap under 1.
            self.exact |= was_covered;
            self.note_progress(best);
        }
        self.core.extend(best.matching.pairs().chain([self.heaviest]));
        keep_heaviest(&mut self.core);
        let draft = self.solve(best)?;
        if every_edge {
            // The prices cover the core, and the shortlists put every edge of the stream in it.
            best.offer_proof(Proof::of_covering(draft.clone()));
        }
        self.thin(&draft, best);
        self.covering = Some(CoveringPass::new(draft));
        Ok(!best.is_within(self.options.epsilon))
    }

    fn most_stored(&self) -> usize {
        self.most_stored
    }
}
