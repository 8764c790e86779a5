//! A search's result as plain data, from which another search can start warm.

use super::Units;
use super::primal_dual::{DirectedEdge, PrimalDual};
use crate::certificate::{Draft, NO_SET, OddSet};
use crate::graph::{Edge, NONE, Scale, Vertex, Worth};
use crate::matching::Matching;

/// With more steps than this between zero and the heaviest weight, ties are too rare to be worth making exact.
const MOST_STEPS: i128 = 1024;

/// Duals, a matching, and blossoms with the cycles that hold them together. O(n) in size.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Snapshot {
    /// In units of the graph's [`Scale`].
    pub duals: Vec<i128>,
    pub mates: Vec<Vertex>,
    /// Each blossom's dual and the length of its cycle, inner blossoms first.
    pub blossoms: Vec<(i128, u32)>,
    /// The cycles, one after another.
    pub links: Vec<DirectedEdge>,
}

impl Snapshot {
    /// A start for searches, from duals that cover every edge. O(n).
    pub fn new(duals: &[i128], matching: &Matching) -> Self {
        let duals = duals.iter().map(|&dual| i128::even_above(dual)).collect();
        let mates = (0..matching.vertices() as Vertex).map(|v| matching.mate(v)).collect();
        Self { duals, mates, ..Self::default() }
    }

    /// If all weights are multiples of one coarse step, rounds duals to half steps. There must be no blossoms.
    ///
    /// Duals that nearly tie make searches take turns at crossing the same large region, where exact ties let them
    /// share it. In steps, (⌊y + θ⌋ + ⌈y − θ⌉) / 2 covers every edge that y does, and is y on average over θ. O(n + m).
    pub fn snap(&mut self, edges: &[Edge], worth: Worth) {
        let mut step = 0;
        let mut heaviest = 0;
        for mut weight in edges.iter().map(|edge| i128::of_weight(edge.weight, worth)).filter(|&weight| weight > 0) {
            heaviest = weight.max(heaviest);
            // Euclid's algorithm leaves the greatest common divisor in `step`.
            while weight != 0 && weight != step {
                step %= weight;
                std::mem::swap(&mut step, &mut weight);
            }
            if step < heaviest / MOST_STEPS {
                return;
            }
        }
        if step == 0 || step % 4 != 0 {
            return;
        }
        let round = |dual: i128, shift| ((dual + shift) / step + (dual - shift + step - 1) / step) * (step / 2);
        let total = |shift: &i128| self.duals.iter().map(|&dual| round(dual, *shift)).sum::<i128>();
        let shift = [2, 1, 3].map(|eighths| step / 8 * eighths).into_iter().min_by_key(total).unwrap_or(0);
        for dual in &mut self.duals {
            *dual = round(*dual, shift);
        }
    }

    /// Each blossom's dual and cycle, inner blossoms first.
    pub fn cycles(&self) -> impl Iterator<Item = (i128, &[DirectedEdge])> {
        let mut rest = &self.links[..];
        self.blossoms.iter().map(move |&(dual, length)| {
            let (cycle, later) = rest.split_at(length as usize);
            rest = later;
            (dual, cycle)
        })
    }

    /// Adds a blossom around earlier ones.
    pub fn push_cycle(&mut self, dual: i128, links: impl ExactSizeIterator<Item = DirectedEdge>) {
        self.blossoms.push((dual, links.len() as u32));
        self.links.extend(links);
    }

    /// The matching, with its weights taken from `edges`. O(n + m).
    pub fn matching(&self, edges: &[Edge]) -> Matching {
        let mut matching = Matching::new(self.mates.len());
        for &edge in edges {
            let is_best = matching.is_free(edge.u) || edge.weight > matching.weight_at(edge.u);
            if self.mates[edge.u as usize] == edge.v && is_best {
                matching.insert(edge);
            }
        }
        matching
    }

    /// The duals and odd sets. O(n log n).
    pub fn certificate(&self, scale: Scale) -> Draft {
        let count = self.blossoms.len();
        let mut sets = vec![OddSet { price: 0, parent: NO_SET, size: 0 }; count];
        let mut innermost = vec![NO_SET; if count == 0 { 0 } else { self.duals.len() }];
        // A union-find forest whose roots are the outermost sets so far.
        let mut above: Vec<u32> = (0..count as u32).collect();
        for ((dual, cycle), set) in self.cycles().zip((0..count as u32).rev()) {
            let mut size = 0;
            for link in cycle {
                let mut child = innermost[link.from as usize];
                if child == NO_SET {
                    innermost[link.from as usize] = set;
                    size += 1;
                    continue;
                }
                while above[child as usize] != child {
                    child = std::mem::replace(&mut above[child as usize], set);
                }
                above[child as usize] = set;
                sets[child as usize].parent = set;
                size += sets[child as usize].size;
            }
            sets[set as usize] = OddSet { price: dual, parent: NO_SET, size };
        }
        Draft { scale, prices: self.duals.clone(), sets, innermost, capacitated: None }
    }
}

impl<W: Units> PrimalDual<W> {
    /// Takes up a snapshot whose duals fit in `W`. O(n log n).
    pub fn from_snapshot(snapshot: &Snapshot) -> Self {
        let duals = snapshot.duals.iter().map(|&dual| W::narrow(dual));
        let mut state = Self::new(duals.zip(snapshot.mates.iter().copied()));
        for (dual, cycle) in snapshot.cycles() {
            state.shrink(cycle, W::narrow(dual));
        }
        state
    }

    /// O(n).
    pub fn snapshot(&mut self) -> Snapshot {
        let vertices = 0..self.vertices() as Vertex;
        let duals = vertices.clone().map(|v| self.dual(v).widen()).collect();
        let mut snapshot = Snapshot { duals, mates: vec![NONE; self.vertices()], ..Snapshot::default() };
        for node in vertices {
            if self.leader(node) == node {
                self.visit_mates(node, |mate, _| snapshot.mates[mate.from as usize] = mate.to);
                for (dual, cycle) in self.blossoms_in(node) {
                    snapshot.push_cycle(dual.widen(), cycle.iter().map(|child| child.link));
                }
            }
        }
        snapshot
    }
}
