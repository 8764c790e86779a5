//! Rand-Arr-Matching (Algorithm 2), made safe for any order and any length.

use super::Options;
use super::best::{self, Best};
use super::engine::Passes;
use super::frozen::Frozen;
use super::local_ratio::{LocalRatio, add_greedily};
use super::pool::Pool;
use super::repeats::{Repeats, raise};
use super::sieve::Marks;
use crate::Error;
use crate::graph::Edge;
use crate::matching::Matching;

/// However long the stacks grow, the pool keeps one part in so many of the budget.
const POOL_PARTS: usize = 8;
/// The most edges that one arrival stores: on two stacks, in the pool, in a support, and as a repeat.
const STORED_AT_ONCE: usize = 5;

pub struct RandomOrder {
    options: Options,
    seen: u64,
    /// The prefix ends after exactly so many edges, whatever the budget, if this is set.
    fixed_prefix: Option<u64>,
    /// Never frozen, so that ½ − ε holds in any order.
    running: LocalRatio<()>,
    frozen: Option<Frozen>,
    pool: Pool,
    repeats: Repeats,
    most_stored: usize,
}

impl RandomOrder {
    pub fn new(options: &Options) -> Self {
        let (options, running) = (options.clone(), LocalRatio::new(options.epsilon));
        let (pool, repeats) = (Pool::default(), Repeats::new());
        Self { options, seen: 0, fixed_prefix: None, running, frozen: None, pool, repeats, most_stored: 0 }
    }

    #[cfg(test)]
    pub fn with_prefix(options: &Options, prefix: usize) -> Self {
        Self { fixed_prefix: Some(prefix as u64), ..Self::new(options) }
    }

    /// The prefix lasts until the pool has filled, so a stream that fits in the budget is simply kept.
    fn prefix_is_over(&self) -> bool {
        !self.is_whole() && self.seen >= self.prefix()
    }

    fn prefix(&self) -> u64 {
        self.fixed_prefix.unwrap_or(self.options.prefix())
    }

    /// Whether the pool holds every edge so far, and so every listing of its pairs.
    fn is_whole(&self) -> bool {
        self.fixed_prefix.is_none() && !self.pool.is_thinned()
    }

    fn freeze(&mut self) -> Frozen {
        let copied = self.running.stack().len();
        self.make_room(copied + STORED_AT_ONCE);
        Frozen::new(&self.running, self.options.seed)
    }

    /// Marks the edges of `block` that something might store.
    fn mark(&self, block: &[Edge]) -> Marks {
        let Self { running, repeats, .. } = self;
        if let Some(frozen) = &self.frozen {
            return frozen.mark(block, repeats);
        }
        let fetch = |edge| running.fetch(edge);
        if self.pool.is_thinned() && self.seen + block.len() as u64 <= self.prefix() {
            let share = self.pool.bar().clamp(f64::MIN_POSITIVE, 1.0);
            return repeats.mark_with(block, fetch, |edge| edge.weight >= share * running.cover(edge));
        }
        repeats.mark_with(block, fetch, |_| true)
    }

    /// Offers `edge` to everything that stores edges.
    fn take(&mut self, edge: Edge) {
        let Self { running, frozen, pool, .. } = self;
        let is_stored = match frozen {
            None => running.offer(edge, ()) | pool.offer_spare(edge, running.potentials()),
            Some(frozen) if frozen.may_be_heavy(edge) => {
                let is_stacked = running.offer(edge, ());
                frozen.grow(running.potentials().len());
                is_stacked | (frozen.residual(edge) > 0.0 && pool.offer(edge, running.potentials())) | frozen.feed(edge)
            }
            Some(frozen) => {
                debug_assert!(running.ignores(edge) && frozen.residual(edge) <= 0.0, "a floor hid {edge:?}");
                frozen.feed(edge)
            }
        };
        self.watch(edge, is_stored);
    }

    /// Puts all of `block` in a pool that is whole and has room. Only the stack's pairs then need watching for repeats.
    fn keep_whole(&mut self, block: &mut [Edge]) {
        self.seen += block.len() as u64;
        self.pool.extend_spare(block);
        let marks = self.repeats.mark_with(block, |edge| self.running.fetch(edge), |edge| !self.running.ignores(edge));
        for &edge in marks.pick(block) {
            let is_stored = self.running.offer(edge, ());
            self.watch(edge, is_stored);
        }
        self.make_room(STORED_AT_ONCE);
    }

    /// Notes a repeat, or the pair of an edge that `is_stored`, and makes room for the next edge.
    #[inline]
    fn watch(&mut self, edge: Edge, is_stored: bool) {
        if self.repeats.see(edge, is_stored) | is_stored {
            self.make_room(STORED_AT_ONCE);
            if self.repeats.is_due(self.running.potentials().len()) {
                self.sift_repeats();
            }
        }
    }

    fn sift_repeats(&mut self) {
        let pooled = if self.is_whole() { &[] } else { self.pool.edges() };
        let count = self.stored_beside_pool() + pooled.len();
        let stored = self.running.edges().chain(self.frozen.iter().flat_map(Frozen::edges));
        self.repeats.sift(stored.chain(pooled.iter().copied()), count);
    }

    #[inline]
    fn budget(&self) -> usize {
        self.options.budget * self.running.potentials().len()
    }

    #[inline]
    fn has_room(&self, more: usize) -> bool {
        self.stored_beside_pool() + self.pool.len() + more <= self.budget()
    }

    #[inline]
    fn stored_beside_pool(&self) -> usize {
        self.running.stack().len() + self.frozen.as_ref().map_or(0, Frozen::stored) + self.repeats.listings().len()
    }

    /// Thins the pool until `more` edges fit in the budget, or it is down to its least share.
    #[inline]
    fn make_room(&mut self, more: usize) {
        self.most_stored = self.most_stored.max(self.stored_beside_pool() + self.pool.len());
        while !self.has_room(more) && self.pool.len() > self.budget() / POOL_PARTS {
            let was_whole = self.is_whole();
            self.pool.thin(self.running.potentials());
            if was_whole {
                self.sift_repeats();
            }
        }
    }

    /// M₁ of Algorithm 2: T solved exactly on its residual weights, and then the prefix's stack unwound.
    fn by_stored_set(&self, frozen: &Frozen, vertices: usize) -> Result<Matching, Error> {
        let stored = self.pool.stored_set();
        let residuals = stored.iter().map(|&edge| Edge { weight: frozen.residual(edge), ..edge }).collect();
        let solved = best::solve(Matching::new(vertices), residuals, 0.0, &self.options)?.matching;
        let mut matching = Matching::from_pairs(vertices, solved.pairs().map(|pair| Edge { weight: 0.0, ..pair }));
        raise(&mut matching, stored);
        Ok(add_greedily(matching, frozen.stack.iter().copied()))
    }
}

impl Passes for RandomOrder {
    fn feed(&mut self, block: &mut [Edge]) {
        if self.is_whole() && self.has_room(STORED_AT_ONCE * (block.len() + 1)) {
            return self.keep_whole(block);
        }
        let (count, edges) = (block.len(), self.mark(block).pick(block));
        if let Some(frozen) = &self.frozen {
            frozen.fetch(edges, self.running.potentials());
        }
        self.seen += (count - edges.len()) as u64;
        for &edge in edges {
            if self.frozen.is_none() && self.prefix_is_over() {
                self.frozen = Some(self.freeze());
            }
            self.seen += 1;
            self.take(edge);
        }
    }

    fn end_pass(&mut self, best: &mut Best) -> Result<bool, Error> {
        let (vertices, scale) = (best.facts.vertices, best.facts.scale);
        let every_edge = self.pool.len() as u64 == self.seen;
        best.branch("local-ratio", self.running.matching());
        best.prove(self.running.certificate(scale));
        if self.pool.has_overflowed() {
            best.notes.push(
                "more edges were worth storing than the budget holds, so the least promising were dropped".into(),
            );
        }
        let frozen = self.frozen.take();
        if let Some(frozen) = &frozen {
            best.branch("stored-set", self.by_stored_set(frozen, vertices)?);
            best.branch("excess", frozen.paths.by_excess(vertices));
            best.branch("three-paths", frozen.paths.by_paths(vertices, scale));
        }
        let mut stored = self.pool.take();
        if !every_edge {
            // Only rising weights make a stack outgrow the budget, and then its top is all that counts.
            let budget = self.options.budget * vertices;
            stored.extend(frozen.iter().flat_map(Frozen::edges).chain(self.running.edges().take(budget)));
            stored.extend(self.repeats.listings());
        }
        drop(frozen);
        best.solve_union(stored, every_edge, &self.options).map(|()| false)
    }

    fn most_stored(&self) -> usize {
        self.most_stored
    }
}
