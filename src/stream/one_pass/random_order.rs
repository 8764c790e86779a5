//! Rand-Arr-Matching (Algorithm 2), made safe for any order and any length.
//!
//! Local ratio runs on a prefix of the stream, and its potentials are then frozen. Each later edge is offered to the
//! set T and to Wgt-Aug-Paths. Beyond the paper, an unfrozen local ratio runs throughout, and T is kept in a pool with
//! a cap, whose spare room holds edges of the prefix.
//!
//! A pair that is listed twice must get its greater weight. [`Repeats`] catches a heavier listing that comes later. One
//! that came earlier was stored too, because whatever stores edges only grows choosier: if it has refused or dropped a
//! listing, it refuses every lighter one from then on.

use super::prefix::FrozenPrefix;
use super::repeats::Repeats;
use super::stack::{LocalRatioStack, add_greedily};
use super::stored_set::EdgePool;
use crate::Error;
use crate::graph::Edge;
use crate::matching::Matching;
use crate::stream::algorithm::{BestSoFar, StreamAlgorithm, prefetch_ends, raise_weights, solve_in_memory};
use crate::stream::options::Options;

/// However long the stacks grow, the pool keeps one part in so many of the budget.
const POOL_PARTS: usize = 8;
/// The most edges that one arrival stores: on two stacks, in the pool, in a support, and as a repeat.
const STORED_AT_ONCE: usize = 5;

pub struct RandomOrderAlgorithm {
    options: Options,
    seen: u64,
    /// The prefix ends after exactly so many edges, whatever the budget, if this is set.
    fixed_prefix: Option<u64>,
    /// Never frozen, so that ½ − ε holds in any order.
    running: LocalRatioStack<()>,
    frozen: Option<FrozenPrefix>,
    pool: EdgePool,
    repeats: Repeats,
    most_stored: usize,
}

impl RandomOrderAlgorithm {
    pub fn new(options: &Options) -> Self {
        Self {
            options: options.clone(),
            seen: 0,
            fixed_prefix: None,
            running: LocalRatioStack::new(options.epsilon),
            frozen: None,
            pool: EdgePool::default(),
            repeats: Repeats::new(),
            most_stored: 0,
        }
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

    fn freeze(&mut self) -> FrozenPrefix {
        let copied = self.running.len();
        self.make_room(copied + STORED_AT_ONCE);
        FrozenPrefix::new(&self.running, &self.options)
    }

    /// The edges of `block` that something might store.
    fn select(&self, block: &[Edge]) -> Vec<Edge> {
        if let Some(frozen) = &self.frozen {
            frozen.floors.prefetch(block);
            let selected = self.repeats.select(block, |edge| frozen.floors.may_matter(edge));
            frozen.prefetch(&selected);
            prefetch_ends(self.running.potentials(), &selected);
            return selected;
        }
        prefetch_ends(self.running.potentials(), block);
        if self.pool.is_thinned() && self.seen + block.len() as u64 <= self.prefix() {
            let share = self.pool.least_ratio().clamp(f64::MIN_POSITIVE, 1.0);
            return self.repeats.select(block, |edge| edge.weight >= share * self.running.cover(edge));
        }
        self.repeats.select(block, |_| true)
    }

    /// Offers `edge` to everything that stores edges.
    fn take(&mut self, edge: Edge) {
        let Self { running, frozen, pool, .. } = self;
        let is_stored = match frozen {
            None => {
                let is_stacked = running.offer(edge, ());
                let is_pooled = pool.offer_spare(edge, running.potentials());
                is_stacked || is_pooled
            }
            Some(frozen) if frozen.floors.may_have_residual(edge) => {
                let is_stacked = running.offer(edge, ());
                frozen.grow(running.potentials().len());
                let is_pooled = frozen.is_for_stored_set(edge) && pool.offer(edge, running.potentials());
                let is_on_path = frozen.feed(edge);
                is_stacked || is_pooled || is_on_path
            }
            Some(frozen) => {
                debug_assert!(running.ignores(edge) && frozen.residual(edge) <= 0.0, "a floor hid {edge:?}");
                frozen.feed(edge)
            }
        };
        self.track_repeats(edge, is_stored);
    }

    /// Puts all of `block` in a pool that is whole and has room. Only the stack's pairs then need watching for repeats.
    fn keep_whole(&mut self, block: &[Edge]) {
        self.seen += block.len() as u64;
        self.pool.extend_spare(block);
        prefetch_ends(self.running.potentials(), block);
        for edge in self.repeats.select(block, |edge| !self.running.ignores(edge)) {
            let is_stored = self.running.offer(edge, ());
            self.track_repeats(edge, is_stored);
        }
        self.make_room(STORED_AT_ONCE);
    }

    /// Notes a repeat, or the pair of an edge that `is_stored`, and makes room for the next edge.
    #[inline]
    fn track_repeats(&mut self, edge: Edge, is_stored: bool) {
        let is_repeat = self.repeats.offer(edge, is_stored);
        if is_stored || is_repeat {
            self.make_room(STORED_AT_ONCE);
            if self.repeats.needs_pruning(self.running.potentials().len()) {
                self.prune_repeats();
            }
        }
    }

    fn prune_repeats(&mut self) {
        let pooled = if self.is_whole() { &[] } else { self.pool.edges() };
        let count = self.stored_beside_pool() + pooled.len();
        let stored = self.running.edges().chain(self.frozen.iter().flat_map(FrozenPrefix::edges));
        self.repeats.prune(stored.chain(pooled.iter().copied()), count);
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
        self.running.len() + self.frozen.as_ref().map_or(0, FrozenPrefix::stored) + self.repeats.listings().len()
    }

    /// Thins the pool until `more` edges fit in the budget, or it is down to its least share.
    #[inline]
    fn make_room(&mut self, more: usize) {
        self.most_stored = self.most_stored.max(self.stored_beside_pool() + self.pool.len());
        while !self.has_room(more) && self.pool.len() > self.budget() / POOL_PARTS {
            let was_whole = self.is_whole();
            self.pool.thin(self.running.potentials());
            if was_whole {
                self.prune_repeats();
            }
        }
    }

    /// M₁ of Algorithm 2: T solved exactly on its residual weights, and then the prefix's stack unwound.
    fn by_stored_set(&self, frozen: &FrozenPrefix, vertices: usize) -> Result<Matching, Error> {
        let stored = self.pool.stored_set();
        let residuals = stored.iter().map(|&edge| Edge { weight: frozen.residual(edge), ..edge }).collect();
        let solved = solve_in_memory(Matching::new(vertices), residuals, 0.0, &self.options)?.matching;
        // The pairs get their true weights back.
        let mut matching = Matching::from_pairs(vertices, solved.pairs().map(|pair| Edge { weight: 0.0, ..pair }));
        raise_weights(&mut matching, stored);
        Ok(add_greedily(matching, frozen.stack.iter().copied()))
    }
}

impl StreamAlgorithm for RandomOrderAlgorithm {
    fn feed(&mut self, block: &[Edge]) {
        if self.is_whole() && self.has_room(STORED_AT_ONCE * (block.len() + 1)) {
            return self.keep_whole(block);
        }
        let selected = self.select(block);
        self.seen += (block.len() - selected.len()) as u64;
        for edge in selected {
            if self.frozen.is_none() && self.prefix_is_over() {
                self.frozen = Some(self.freeze());
            }
            self.seen += 1;
            self.take(edge);
        }
    }

    fn end_pass(&mut self, best: &mut BestSoFar) -> Result<bool, Error> {
        let vertices = best.facts.vertices;
        let scale = best.facts.scale;
        let every_edge = self.pool.len() as u64 == self.seen;
        best.offer_branch("local-ratio", self.running.matching());
        best.offer_proof(self.running.proof(scale));
        if self.pool.has_overflowed() {
            best.notes.push(
                "more edges were worth storing than the budget holds, so the least promising were dropped".into(),
            );
        }
        let frozen = self.frozen.take();
        if let Some(frozen) = &frozen {
            best.offer_branch("stored-set", self.by_stored_set(frozen, vertices)?);
            best.offer_branch("excess", frozen.paths.by_excess(vertices));
            best.offer_branch("three-paths", frozen.paths.by_paths(vertices, scale));
        }
        let mut stored = self.pool.take();
        if !every_edge {
            // Only rising weights make a stack outgrow the budget, and then its top is all that counts.
            let budget = self.options.budget * vertices;
            stored.extend(frozen.iter().flat_map(FrozenPrefix::edges).chain(self.running.edges().take(budget)));
            stored.extend(self.repeats.listings());
        }
        drop(frozen);
        best.solve_union(stored, every_edge, &self.options)?;
        Ok(false)
    }

    fn most_stored(&self) -> usize {
        self.most_stored
    }
}
