//! Rand-Arr-Matching (Algorithm 2), made safe for any order and any length.

use super::Options;
use super::best::{self, Best};
use super::engine::Passes;
use super::local_ratio::{LocalRatio, add_greedily};
use super::pool::Pool;
use super::repeats::{Repeats, raise};
use super::sieve::{BLOCK_EDGES, sieve};
use super::weighted_paths::WeightedPaths;
use crate::Error;
use crate::graph::{Edge, Vertex};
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

/// What the prefix left.
struct Frozen {
    /// The paper's α.
    potentials: Vec<f64>,
    /// The stack S, from its top. M₀ is among its edges.
    stack: Vec<Edge>,
    paths: WeightedPaths,
    /// For each vertex, its α and its floors in `paths`, together so that one fetch tells whether an edge matters.
    floors: Vec<Floors>,
}

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Floors([f64; 4]);

/// The floors of a vertex that has yet to come. Its first edge always matters.
const UNSEEN: Floors = Floors([f64::NEG_INFINITY; 4]);

impl Frozen {
    /// Whether no stack, set or support would take `edge`, now or later. The running potentials are at least α.
    #[inline]
    fn ignores(&self, edge: Edge) -> bool {
        let [Floors(u), Floors(v)] = [edge.u, edge.v].map(|v| self.floors.get(v as usize).unwrap_or(&UNSEEN));
        let sums = [u[0] + v[0], u[1] + v[1], u[2] + v[3], u[3] + v[2]];
        sums.iter().fold(true, |is_light, &sum| is_light & (edge.weight < sum))
    }

    fn update_floors(&mut self, v: Vertex) {
        let [excess, middle, outer] = self.paths.floors(v);
        self.floors.resize(self.floors.len().max(v as usize + 1), UNSEEN);
        self.floors[v as usize] = Floors([self.potential(v), excess, middle, outer]);
    }

    #[inline]
    fn potential(&self, v: Vertex) -> f64 {
        self.potentials.get(v as usize).copied().unwrap_or(0.0)
    }

    fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        self.paths.edges().chain(self.stack.iter().copied())
    }

    /// The paper's w″.
    #[inline]
    fn residual(&self, edge: Edge) -> f64 {
        edge.weight - (self.potential(edge.u) + self.potential(edge.v))
    }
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
        self.fixed_prefix
            .map_or(self.pool.is_thinned() && self.seen >= self.options.prefix(), |prefix| self.seen >= prefix)
    }

    fn freeze(&mut self) -> Frozen {
        let copied = self.running.stack().len();
        self.make_room(copied + STORED_AT_ONCE);
        let mut frozen = Frozen {
            potentials: self.running.potentials().to_vec(),
            stack: self.running.edges().collect(),
            paths: WeightedPaths::new(self.running.matching(), self.options.seed),
            floors: Vec::new(),
        };
        (0..frozen.potentials.len() as Vertex).for_each(|v| frozen.update_floors(v));
        frozen
    }

    /// Offers `edge` to everything that stores edges.
    fn take(&mut self, edge: Edge) {
        let mut is_stored = self.running.offer(edge, ());
        let potentials = self.running.potentials();
        match &mut self.frozen {
            None => is_stored |= self.pool.offer_spare(edge, potentials),
            Some(frozen) => {
                is_stored |= frozen.residual(edge) > 0.0 && self.pool.offer(edge, potentials);
                if frozen.paths.feed(edge) {
                    is_stored = true;
                    [edge.u, edge.v].into_iter().for_each(|v| frozen.update_floors(v));
                }
                (frozen.floors.len()..potentials.len()).for_each(|v| frozen.update_floors(v as Vertex));
            }
        }
        if self.repeats.see(edge, is_stored) | is_stored {
            self.make_room(STORED_AT_ONCE);
            if self.repeats.is_due(self.running.potentials().len()) {
                self.sift_repeats();
            }
        }
    }

    #[inline]
    fn stored_beside_pool(&self) -> usize {
        let frozen = self.frozen.as_ref().map_or(0, |frozen| frozen.stack.len() + frozen.paths.stored());
        self.running.stack().len() + frozen + self.repeats.listings().len()
    }

    fn sift_repeats(&mut self) {
        let count = self.stored_beside_pool() + self.pool.len();
        let stored = self.running.edges().chain(self.frozen.iter().flat_map(Frozen::edges));
        self.repeats.sift(stored.chain(self.pool.edges().iter().copied()), count);
    }

    /// Thins the pool until `more` edges fit in the budget, or it is down to its least share.
    #[inline]
    fn make_room(&mut self, more: usize) {
        let (fixed, budget) = (self.stored_beside_pool(), self.options.budget * self.running.potentials().len());
        self.most_stored = self.most_stored.max(fixed + self.pool.len());
        while fixed + self.pool.len() + more > budget && self.pool.len() > budget / POOL_PARTS {
            self.pool.thin(self.running.potentials());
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
    fn feed(&mut self, edges: &[Edge]) {
        for block in edges.chunks(BLOCK_EDGES) {
            if let Some(frozen) = &self.frozen {
                self.seen += block.len() as u64;
                sieve(block, |edge| !frozen.ignores(edge) | self.repeats.knows(edge)).for_each(|edge| self.take(edge));
                continue;
            }
            for &edge in block {
                if self.frozen.is_none() && self.prefix_is_over() {
                    self.frozen = Some(self.freeze());
                }
                self.seen += 1;
                self.take(edge);
            }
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
