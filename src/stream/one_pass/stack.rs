//! Paz and Schwartzman's local-ratio algorithm: ½ − ε of the optimum in any order.
//!
//! An edge that outweighs the potentials of its ends by a factor 1 + δ goes on a stack, and its excess is added to
//! both potentials. Unwinding the stack greedily gives a matching of at least half their sum, and (1 + δ) times the
//! potentials cover every edge. An edge under γ times the potential of one of its ends is dropped from the stack:
//! those dropped at a vertex gave it at most γ of its potential. A long stack is also compacted, if that loses at most
//! λ of the potentials. So the matching still has (½ − γ − λ) / (1 + δ) of the optimum. Each edge kept leaves one end
//! with half its weight, so there are at most 1 + ln(2/γ) / ln(1 + δ) a vertex.

use super::compact::compact;
use crate::certificate::{Draft, Proof};
use crate::graph::{Edge, Scale, Vertex};
use crate::matching::Matching;

/// δ, γ and λ as multiples of ε. The guarantee needs δ/2 + γ + λ ≤ ε.
const MARGIN: f64 = 1.0;
const NEGLIGIBLE: f64 = 0.1;
const COMPACTION_LOSS: f64 = 0.4;
/// A stack with fewer edges a vertex than this is not worth compacting.
const LONG_STACK: usize = 4;

/// `T` is carried along with each edge on the stack.
#[derive(Clone, Debug)]
pub struct LocalRatioStack<T> {
    potentials: Vec<f64>,
    stack: Vec<(Edge, T)>,
    /// 1 + δ.
    threshold: f64,
    epsilon: f64,
    /// The stack is pruned when it has grown by half since it was this long.
    pruned: usize,
}

impl<T: Copy> LocalRatioStack<T> {
    pub fn new(epsilon: f64) -> Self {
        Self { potentials: Vec::new(), stack: Vec::new(), threshold: 1.0 + MARGIN * epsilon, epsilon, pruned: 0 }
    }

    /// The factor 1 + δ by which an edge must outweigh the potentials of its ends.
    pub fn threshold(&self) -> f64 {
        self.threshold
    }

    /// An edge must outweigh the floors of its two ends to go on the stack. A vertex's floor never falls.
    #[inline]
    pub fn floor(&self, v: Vertex) -> f64 {
        self.potentials.get(v as usize).map_or(0.0, |potential| self.threshold * potential)
    }

    /// Whether [`offer`](Self::offer) would change nothing, now or later.
    #[inline]
    pub fn ignores(&self, edge: Edge) -> bool {
        edge.weight <= self.threshold * self.cover(edge)
    }

    /// The sum of the potentials of the edge's ends, or minus infinity if one of them has yet to come.
    #[inline]
    pub fn cover(&self, edge: Edge) -> f64 {
        let [u, v] = [edge.u, edge.v].map(|v| self.potentials.get(v as usize).copied().unwrap_or(f64::NEG_INFINITY));
        u + v
    }

    /// Returns whether the edge went on the stack.
    #[inline]
    pub fn offer(&mut self, edge: Edge, tag: T) -> bool {
        let [u, v] = [edge.u as usize, edge.v as usize];
        if u.max(v) >= self.potentials.len() {
            self.potentials.resize(u.max(v) + 1, 0.0);
        }
        let cover = self.potentials[u] + self.potentials[v];
        let is_heavy = edge.weight > self.threshold * cover;
        if is_heavy {
            self.potentials[u] += edge.weight - cover;
            self.potentials[v] += edge.weight - cover;
            self.stack.push((edge, tag));
            if self.stack.len() >= self.potentials.len().max(self.pruned + self.pruned / 2) {
                self.prune();
            }
        }
        is_heavy
    }

    fn prune(&mut self) {
        let Self { potentials, stack, epsilon, .. } = self;
        let greater = |edge: &Edge| potentials[edge.u as usize].max(potentials[edge.v as usize]);
        stack.retain(|(edge, _)| edge.weight > NEGLIGIBLE * *epsilon * greater(edge));
        if stack.len() >= LONG_STACK * potentials.len()
            && let Some(shorter) = compact(stack, potentials, COMPACTION_LOSS * *epsilon)
        {
            stack.clear();
            stack.extend(shorter);
        }
        self.pruned = self.stack.len();
    }

    /// The potential of each vertex seen so far.
    #[inline]
    pub fn potentials(&self) -> &[f64] {
        &self.potentials
    }

    pub fn len(&self) -> usize {
        self.stack.len()
    }

    /// The stack, from its top.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = (Edge, T)> + '_ {
        self.stack.iter().rev().copied()
    }

    /// The stack's edges, from its top.
    pub fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        self.entries().map(|(edge, _)| edge)
    }

    /// The stack, unwound greedily.
    pub fn matching(&self) -> Matching {
        add_greedily(Matching::new(self.potentials.len()), self.edges())
    }

    /// The potentials times 1 + δ, with room for rounding. Every edge of the stream must have been offered or ignored.
    pub fn proof(&self, scale: Scale) -> Proof {
        let factor = self.threshold * (1.0 + 8.0 * f64::EPSILON);
        let raise = |&potential: &f64| if potential > 0.0 { (potential * factor).next_up().next_up() } else { 0.0 };
        let prices: Vec<_> = self.potentials.iter().map(raise).collect();
        // An edge that was stacked is covered by the potentials, any other by 1 + δ times them, and they never fall.
        Proof::of_covering(Draft::from_prices(scale, &prices))
    }
}

/// Adds each of `edges` whose ends are both still free.
pub fn add_greedily(mut matching: Matching, edges: impl IntoIterator<Item = Edge>) -> Matching {
    for edge in edges {
        if matching.is_free(edge.u) && matching.is_free(edge.v) {
            matching.insert(edge);
        }
    }
    matching
}
