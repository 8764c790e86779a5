//! The algorithm of section 3.1: 0.506 of the most pairs in random order, and ½ in any order.

use super::stack::add_greedily;
use super::three_paths::ThreePaths;
use crate::Error;
use crate::certificate::{Draft, Proof};
use crate::graph::{Edge, Scale, Vertex};
use crate::matching::Matching;
use crate::stream::algorithm::{BestSoFar, StreamAlgorithm, solve_in_memory};
use crate::stream::options::Options;

/// The share of M₀ that is 3-augmentable when the other two branches fail is above this.
const BETA: f64 = 0.5;

#[derive(Default)]
pub struct UnweightedAlgorithm {
    options: Options,
    taken: u64,
    /// The prefix ends after exactly so many edges, whatever the budget, if this is set.
    fixed_prefix: Option<u64>,
    /// M₀ during the prefix, and M′ as it grows afterwards.
    greedy: Matching,
    pairs: usize,
    /// Every edge of the prefix, while they fit in the budget.
    all: Option<Vec<Edge>>,
    frozen: Option<AfterPrefix>,
    most_stored: usize,
}

/// What the prefix left.
struct AfterPrefix {
    /// M₀.
    start: Matching,
    /// Which vertices it matches, in a table small enough for the cache.
    is_matched: Vec<bool>,
    /// S₁: the edges between vertices that M₀ leaves free, as far as the budget goes.
    between_free: Vec<Edge>,
    overflowed: bool,
    paths: ThreePaths,
}

impl AfterPrefix {
    fn new(start: Matching) -> Self {
        let paths = ThreePaths::new(start.pairs().map(|pair| (pair, 0)), BETA);
        let is_matched = (0..start.vertices() as Vertex).map(|v| !start.is_free(v)).collect();
        Self { start, is_matched, between_free: Vec::new(), overflowed: false, paths }
    }

    /// Whether M₀ leaves each end of `edge` free.
    fn free_ends(&self, edge: Edge) -> [bool; 2] {
        [edge.u, edge.v].map(|v| self.is_matched.get(v as usize) != Some(&true))
    }

    /// `room` is how many edges S₁ may hold.
    fn feed(&mut self, edge: Edge, room: usize) {
        match self.free_ends(edge) {
            [true, true] if self.between_free.len() < room => self.between_free.push(edge),
            [true, true] => self.overflowed = true,
            [false, true] => _ = self.paths.feed(edge),
            [true, false] => _ = self.paths.feed(Edge::new(edge.v, edge.u, edge.weight)),
            [false, false] => {}
        }
    }
}

impl UnweightedAlgorithm {
    pub fn new(options: &Options) -> Self {
        Self { options: options.clone(), all: Some(Vec::new()), ..Self::default() }
    }

    #[cfg(test)]
    pub fn with_prefix(options: &Options, prefix: usize) -> Self {
        Self { fixed_prefix: Some(prefix as u64), all: None, ..Self::new(options) }
    }

    /// The prefix lasts until it outgrows the budget, so a stream that fits is simply kept.
    fn prefix_is_over(&self) -> bool {
        self.all.is_none() && self.taken >= self.fixed_prefix.unwrap_or(self.options.prefix())
    }

    fn take(&mut self, edge: Edge) {
        if self.frozen.is_none() && self.prefix_is_over() {
            self.frozen = Some(AfterPrefix::new(self.greedy.clone()));
        }
        self.taken += 1;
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

    fn proof(&self, scale: Scale) -> Proof {
        let prices: Vec<_> = (0..self.greedy.vertices() as Vertex).map(|v| self.greedy.weight_at(v)).collect();
        // The greedy matching is maximal, so every edge has a matched end, whose price is 1.
        Proof::of_covering(Draft::from_prices(scale, &prices))
    }
}

impl StreamAlgorithm for UnweightedAlgorithm {
    fn feed(&mut self, block: &[Edge]) {
        let mut edges = block.to_vec();
        if let Some(frozen) = &self.frozen {
            // Most edges of a long stream join two vertices of M₀, and no branch wants those.
            edges.retain(|&edge| frozen.free_ends(edge) != [false; 2]);
            frozen.paths.prefetch(&edges);
        }
        for edge in edges {
            self.take(edge);
        }
    }

    fn end_pass(&mut self, best: &mut BestSoFar) -> Result<bool, Error> {
        best.notes.push("every edge counts 1, in the weight and in the bound".into());
        best.offer_proof(self.proof(best.facts.scale));
        best.offer_branch("greedy", self.greedy.clone());
        let every_edge = self.all.is_some();
        let mut stored = self.all.take().unwrap_or_default();
        if let Some(AfterPrefix { mut start, between_free, overflowed, paths, .. }) = self.frozen.take() {
            start.grow(best.facts.vertices);
            let among_free =
                solve_in_memory(Matching::new(start.vertices()), between_free.clone(), 0.0, &self.options)?;
            best.offer_branch("free-vertices", add_greedily(start.clone(), among_free.matching.pairs()));
            for edge in paths.paths().flat_map(|(_, path)| path) {
                start.insert(edge);
            }
            best.offer_branch("three-paths", start);
            if overflowed {
                best.notes.push("more edges were worth storing than the budget holds, so the last were dropped".into());
            }
            stored = between_free;
            stored.extend(paths.support().chain(self.greedy.pairs()));
        }
        best.solve_union(stored, every_edge, &self.options)?;
        Ok(false)
    }

    fn most_stored(&self) -> usize {
        self.most_stored
    }
}
