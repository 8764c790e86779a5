//! Paz and Schwartzman's local-ratio algorithm: ½ − ε of the optimum in any order.
//!
//! An edge that outweighs the potentials of its ends by a factor 1 + δ goes on a stack, and its excess is added to
//! both potentials. Unwinding the stack greedily gives a matching of at least half their sum, and (1 + δ) times the
//! potentials cover every edge. An edge under γ times the potential of one of its ends is dropped from the stack:
//! those dropped at a vertex gave it at most γ of its potential, so the matching still has (½ − γ) / (1 + δ) of the
//! optimum. Each edge kept leaves one end with half its weight, so there are at most 1 + ln(2/γ) / ln(1 + δ) a vertex.

use crate::certificate::Certificate;
use crate::graph::{Edge, Scale};
use crate::matching::Matching;

/// δ and γ as multiples of ε. The guarantee needs γ + δ/2 ≤ ε, and the stack's bound depends most on δ.
const MARGIN: f64 = 1.5;
const NEGLIGIBLE: f64 = 0.25;

/// `T` is carried along with each edge on the stack.
#[derive(Clone, Debug)]
pub struct LocalRatio<T> {
    potentials: Vec<f64>,
    stack: Vec<(Edge, T)>,
    /// 1 + δ.
    threshold: f64,
    /// γ.
    negligible: f64,
    /// The stack is pruned when it has doubled since it was this long.
    pruned: usize,
}

impl<T: Copy> LocalRatio<T> {
    pub fn new(epsilon: f64) -> Self {
        let (threshold, negligible) = (1.0 + MARGIN * epsilon, NEGLIGIBLE * epsilon);
        Self { potentials: Vec::new(), stack: Vec::new(), threshold, negligible, pruned: 0 }
    }

    /// Returns whether the edge went on the stack.
    #[inline]
    pub fn offer(&mut self, edge: Edge, tag: T) -> bool {
        let (u, v) = (edge.u as usize, edge.v as usize);
        if u.max(v) >= self.potentials.len() {
            self.potentials.resize(u.max(v) + 1, 0.0);
        }
        let cover = self.potentials[u] + self.potentials[v];
        let is_heavy = edge.weight > self.threshold * cover;
        if is_heavy {
            self.potentials[u] += edge.weight - cover;
            self.potentials[v] += edge.weight - cover;
            self.stack.push((edge, tag));
            if self.stack.len() >= self.potentials.len().max(2 * self.pruned) {
                self.prune();
            }
        }
        is_heavy
    }

    fn prune(&mut self) {
        let Self { potentials, negligible, .. } = self;
        let greater = |edge: &Edge| potentials[edge.u as usize].max(potentials[edge.v as usize]);
        self.stack.retain(|(edge, _)| edge.weight > *negligible * greater(edge));
        self.pruned = self.stack.len();
    }

    /// The potential of each vertex seen so far.
    #[inline]
    pub fn potentials(&self) -> &[f64] {
        &self.potentials
    }

    /// The stack, from its top.
    pub fn stack(&self) -> impl ExactSizeIterator<Item = (Edge, T)> + '_ {
        self.stack.iter().rev().copied()
    }

    /// The stack's edges, from its top.
    pub fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        self.stack().map(|(edge, _)| edge)
    }

    pub fn matching(&self) -> Matching {
        add_greedily(Matching::new(self.potentials.len()), self.edges())
    }

    /// The potentials, raised to cover every edge offered, with room for rounding.
    pub fn certificate(&self, scale: Scale) -> Certificate {
        let factor = self.threshold * (1.0 + 8.0 * f64::EPSILON);
        let raise = |&potential: &f64| if potential > 0.0 { (potential * factor).next_up().next_up() } else { 0.0 };
        Certificate::from_prices(scale, &self.potentials.iter().map(raise).collect::<Vec<_>>())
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
