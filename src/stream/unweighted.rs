//! The algorithm of section 3.1: 0.506 of the most pairs in random order, and ½ in any order.

use super::Options;
use super::best::{self, Best};
use super::engine::Passes;
use super::local_ratio::add_greedily;
use super::three_paths::ThreePaths;
use crate::Error;
use crate::certificate::Certificate;
use crate::graph::{Edge, Vertex};
use crate::matching::Matching;

/// The share of M₀ that is 3-augmentable when the other two branches fail is above this.
const BETA: f64 = 0.5;

pub struct Unweighted {
    options: Options,
    seen: u64,
    /// The prefix ends after exactly so many edges, whatever the budget, if this is set.
    fixed_prefix: Option<u64>,
    /// M₀ during the prefix, and M′ as it grows afterwards.
    greedy: Matching,
    pairs: usize,
    /// Every edge of the prefix, while they fit in the budget.
    all: Option<Vec<Edge>>,
    frozen: Option<Frozen>,
    most_stored: usize,
}

/// What the prefix left.
struct Frozen {
    start: Matching,
    /// S₁: the edges between vertices that M₀ leaves free, as far as the budget goes.
    between_free: Vec<Edge>,
    overflowed: bool,
    paths: ThreePaths,
}

impl Frozen {
    /// `room` is how many edges S₁ may hold.
    #[inline]
    fn feed(&mut self, edge: Edge, room: usize) {
        match [edge.u, edge.v].map(|v| v as usize >= self.start.vertices() || self.start.is_free(v)) {
            [true, true] if self.between_free.len() < room => self.between_free.push(edge),
            [true, true] => self.overflowed = true,
            [false, true] => self.paths.feed(edge),
            [true, false] => self.paths.feed(Edge::new(edge.v, edge.u, edge.weight)),
            [false, false] => {}
        }
    }
}

impl Unweighted {
    pub fn new(options: &Options) -> Self {
        let (options, greedy) = (options.clone(), Matching::default());
        Self {
            options,
            seen: 0,
            fixed_prefix: None,
            greedy,
            pairs: 0,
            all: Some(Vec::new()),
            frozen: None,
            most_stored: 0,
        }
    }

    #[cfg(test)]
    pub fn with_prefix(options: &Options, prefix: usize) -> Self {
        Self { fixed_prefix: Some(prefix as u64), all: None, ..Self::new(options) }
    }

    /// The prefix lasts until it outgrows the budget, so a stream that fits is simply kept.
    fn prefix_is_over(&self) -> bool {
        self.all.is_none() && self.seen >= self.fixed_prefix.unwrap_or(self.options.prefix())
    }

    /// A maximal matching's vertices cover every edge.
    fn certificate(&self, best: &Best) -> Certificate {
        let prices: Vec<_> = (0..self.greedy.vertices() as Vertex).map(|v| self.greedy.weight_at(v)).collect();
        Certificate::from_prices(best.facts.scale, &prices)
    }
}

impl Passes for Unweighted {
    fn feed(&mut self, edges: &[Edge]) {
        for &edge in edges {
            if self.frozen.is_none() && self.prefix_is_over() {
                let (start, paths) = (self.greedy.clone(), ThreePaths::new(self.greedy.pairs(), BETA));
                self.frozen = Some(Frozen { start, between_free: Vec::new(), overflowed: false, paths });
            }
            self.seen += 1;
            if edge.u.max(edge.v) as usize >= self.greedy.vertices() {
                self.greedy.grow(edge.u.max(edge.v) as usize + 1);
            }
            if self.greedy.is_free(edge.u) && self.greedy.is_free(edge.v) {
                self.greedy.insert(edge);
                self.pairs += 1;
            }
            let budget = self.options.budget * self.greedy.vertices();
            let held = match (&mut self.frozen, &mut self.all) {
                (Some(frozen), _) => {
                    // Room is kept for the matching, and for a support of four edges a pair.
                    frozen.feed(edge, budget.saturating_sub(5 * (self.greedy.vertices() / 2)));
                    frozen.between_free.len() + frozen.paths.stored()
                }
                (None, Some(all)) if all.len() + self.pairs < budget => {
                    all.push(edge);
                    all.len()
                }
                (None, all) => {
                    *all = None;
                    0
                }
            };
            self.most_stored = self.most_stored.max(held + self.pairs);
        }
    }

    fn end_pass(&mut self, best: &mut Best) -> Result<bool, Error> {
        best.notes.push("every edge counts 1, in the weight and in the bound".into());
        best.prove(self.certificate(best));
        best.branch("greedy", self.greedy.clone());
        let every_edge = self.all.is_some();
        let mut stored = self.all.take().unwrap_or_default();
        if let Some(Frozen { mut start, between_free, overflowed, paths }) = self.frozen.take() {
            start.grow(best.facts.vertices);
            let among_free = best::solve(Matching::new(start.vertices()), between_free.clone(), 0.0, &self.options)?;
            best.branch("free-vertices", add_greedily(start.clone(), among_free.matching.pairs()));
            paths.paths().flatten().for_each(|edge| start.insert(edge));
            best.branch("three-paths", start);
            if overflowed {
                best.notes.push("more edges were worth storing than the budget holds, so the last were dropped".into());
            }
            stored = between_free;
            stored.extend(paths.support().chain(self.greedy.pairs()));
        }
        best.solve_union(stored, every_edge, &self.options).map(|()| false)
    }

    fn most_stored(&self) -> usize {
        self.most_stored
    }
}
