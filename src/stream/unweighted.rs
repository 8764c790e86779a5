//! The algorithm of section 3.1: 0.506 of the most pairs in random order, and ½ in any order.

use super::Options;
use super::best::{self, Best};
use super::engine::Passes;
use super::local_ratio::add_greedily;
use super::sieve::{Marks, fetch_ends};
use super::three_paths::ThreePaths;
use crate::Error;
use crate::certificate::Draft;
use crate::graph::{Edge, Vertex};
use crate::matching::Matching;

/// The share of M₀ that is 3-augmentable when the other two branches fail is above this.
const BETA: f64 = 0.5;

pub struct Unweighted {
    options: Options,
    /// How many edges were looked at, which in the prefix is all.
    taken: u64,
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

/// M₀ leaves the vertex free.
const FREE: u8 = 1;
/// The support has room at it.
const ROOM: u8 = 2;

/// What the prefix left.
struct Frozen {
    start: Matching,
    /// S₁: the edges between vertices that M₀ leaves free, as far as the budget goes.
    between_free: Vec<Edge>,
    overflowed: bool,
    paths: ThreePaths,
    /// For each vertex: [`FREE`], and [`ROOM`].
    states: Vec<u8>,
}

impl Frozen {
    fn new(start: Matching) -> Self {
        let states =
            (0..start.vertices() as Vertex).map(|v| if start.is_free(v) { FREE | ROOM } else { ROOM }).collect();
        let paths = ThreePaths::new(start.pairs().map(|pair| (pair, 0)), BETA);
        Self { start, between_free: Vec::new(), overflowed: false, paths, states }
    }

    /// Whether some branch may take `edge`, or it brings a new vertex.
    #[inline]
    fn wants(&self, edge: Edge) -> bool {
        let (Some(u), Some(v)) = (self.states.get(edge.u as usize), self.states.get(edge.v as usize)) else {
            return true;
        };
        (u & v & FREE != 0) | (u & v & ROOM | (u | v) & FREE == ROOM | FREE)
    }

    /// `room` is how many edges S₁ may hold.
    fn feed(&mut self, edge: Edge, room: usize) {
        self.states.resize(self.states.len().max(edge.u.max(edge.v) as usize + 1), FREE | ROOM);
        match [edge.u, edge.v].map(|v| self.states[v as usize] & FREE != 0) {
            [true, true] if self.between_free.len() < room => self.between_free.push(edge),
            [true, true] => self.overflowed = true,
            [false, false] => {}
            [u_is_free, _] => {
                let edge = if u_is_free { Edge::new(edge.v, edge.u, edge.weight) } else { edge };
                if self.paths.feed(edge) {
                    self.states[edge.u as usize] = ROOM * u8::from(self.paths.has_room(edge.u));
                    self.states[edge.v as usize] = FREE | (ROOM * u8::from(self.paths.has_room_at_free(edge.v, 0)));
                }
            }
        }
    }
}

impl Unweighted {
    pub fn new(options: &Options) -> Self {
        let (options, greedy) = (options.clone(), Matching::default());
        Self {
            options,
            taken: 0,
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
        self.all.is_none() && self.taken >= self.fixed_prefix.unwrap_or(self.options.prefix())
    }

    fn take(&mut self, edge: Edge) {
        if self.frozen.is_none() && self.prefix_is_over() {
            self.frozen = Some(Frozen::new(self.greedy.clone()));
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

    /// A maximal matching's vertices cover every edge.
    fn certificate(&self, best: &Best) -> Draft {
        let prices: Vec<_> = (0..self.greedy.vertices() as Vertex).map(|v| self.greedy.weight_at(v)).collect();
        Draft::from_prices(best.facts.scale, &prices)
    }
}

impl Passes for Unweighted {
    fn feed(&mut self, block: &mut [Edge]) {
        let mut edges = &*block;
        if let Some(frozen) = &self.frozen {
            edges =
                Marks::new(block, |edge| fetch_ends(&frozen.states, edge), |edge, ()| frozen.wants(edge)).pick(block);
            edges.iter().for_each(|&edge| frozen.paths.fetch(edge));
        }
        edges.iter().for_each(|&edge| self.take(edge));
    }

    fn end_pass(&mut self, best: &mut Best) -> Result<bool, Error> {
        best.notes.push("every edge counts 1, in the weight and in the bound".into());
        best.prove(self.certificate(best));
        best.branch("greedy", self.greedy.clone());
        let every_edge = self.all.is_some();
        let mut stored = self.all.take().unwrap_or_default();
        if let Some(Frozen { mut start, between_free, overflowed, paths, .. }) = self.frozen.take() {
            start.grow(best.facts.vertices);
            let among_free = best::solve(Matching::new(start.vertices()), between_free.clone(), 0.0, &self.options)?;
            best.branch("free-vertices", add_greedily(start.clone(), among_free.matching.pairs()));
            paths.paths().flat_map(|(_, path)| path).for_each(|edge| start.insert(edge));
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
