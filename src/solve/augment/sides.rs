//! The bipartition of a tight round (section 4.3.1 of the paper).
//!
//! The paper draws every vertex's side at random, so a path of k edges survives with probability 2⁻ᵏ. Here only the
//! free vertices draw theirs, and the sides spread from there along alternating paths.

use std::cmp::Reverse;
use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use super::core::{BATCH, Core};
use crate::graph::hash::{mix, mix_pair};
use crate::graph::{NONE, Vertex};
use crate::matching::Matching;
use crate::oracle::Claims;
use crate::runtime::{Array, Flow, Outboxes, View, wire};
use crate::solve::kernel::{PICKS, level};
use crate::solve::local::LocalGraph;

/// The input of a tight round.
pub struct TightRound {
    pub core: Rc<Core>,
    pub salt: u64,
    /// θ / T: edges with more slack than θ times their weight are left out.
    pub looseness: f32,
    /// A path may end by freeing a vertex priced under this share of what its start has left to gain.
    pub cheap: f32,
    /// How many matched edges deep the sides spread.
    pub spread: u32,
    /// How many layers the graph has.
    pub depth: u32,
}

/// What a vertex is in this round's layered graph. By default it takes no part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Role(u8);

/// The role of every vertex.
pub type Roles = Arc<Vec<Role>>;

impl Role {
    const LEFT: u8 = 1;
    const RIGHT: u8 = 2;
    const END: u8 = 4;
    /// A free vertex without a price starts no path, so it can end one from either side.
    const SPARE: Self = Self(Self::LEFT | Self::RIGHT | Self::END);

    fn on(left: bool, ends: bool) -> Self {
        Self(if left { Self::LEFT } else { Self::RIGHT } | if ends { Self::END } else { 0 })
    }

    /// Whether the vertex is on one side, so that paths may leave from it.
    #[inline]
    pub fn has_side(self) -> bool {
        self != Self::default() && self != Self::SPARE
    }

    /// Whether an edge from this vertex to `other` crosses sides.
    #[inline]
    pub fn faces(self, other: Self) -> bool {
        other.0 & !self.0 & (Self::LEFT | Self::RIGHT) != 0
    }

    /// Whether a path that arrives here ends: the vertex is free, or its mate is cheap.
    #[inline]
    pub fn ends(self) -> bool {
        self.0 & Self::END != 0
    }
}

/// Spreads the sides of each round, and replicates them.
pub fn spread<'scope>(
    rounds: Flow<'scope, TightRound>,
    graph: &Rc<LocalGraph>,
    matching: &View<Matching>,
) -> Flow<'scope, (TightRound, Roles)> {
    let graph = graph.clone();
    let matching = matching.clone();
    rounds
        .map("draw", move |round| Spreading::start(round, graph.clone(), matching.clone()))
        .iterate("spread", Spreading::step)
        .map("own sides", Spreading::finish)
        .replicate_second("sides", |parts| Arc::new(parts.iter().map(|part| &**part).collect::<Vec<_>>().concat()))
}

/// A tree's bid for a matched edge, which goes to the owners of both its ends.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Bid {
    /// The end that the path arrives at.
    inner: Vertex,
    /// The end that it goes on from.
    outer: Vertex,
    /// What the path would gain if it stopped here, plus the price of `outer`: the start's price less the slack spent.
    budget: f32,
    /// Non-zero if the tree's root, and so `outer`, is on the left.
    left: u32,
}

wire! {
    struct Bids {
        bids: Array<Bid>,
        /// How many bids the sender makes to all workers.
        total: usize,
    }
}

struct Spreading {
    round: TightRound,
    graph: Rc<LocalGraph>,
    matching: View<Matching>,
    claims: Claims<Bid>,
    /// Those of the owned vertices, and a blank one that stands for all others.
    roles: Vec<Role>,
    steps: u32,
}

impl Spreading {
    /// Gives the free vertices their sides.
    fn start(round: TightRound, graph: Rc<LocalGraph>, matching: View<Matching>) -> (Self, Vec<Bids>) {
        let owned = graph.shard.owned();
        let limit = level(round.looseness);
        let mut roles = vec![Role::default(); owned.len() + 1];
        let mut roots = Vec::new();
        let current = matching.read();
        let is_free = |v| current.is_free(v);
        round.core.visit(is_free, |v, edges| {
            let budget = round.core.prices[v as usize];
            roles[(v - owned.start) as usize] = if budget > 0.0 {
                // Two free vertices that are each other's first choice toss one coin, and land on opposite sides.
                let tight = &edges.targets[..edges.count_within(limit)];
                let partner = tight.iter().copied().find(|&u| is_free(u)).unwrap_or(v);
                let left = (mix_pair(round.salt, v, partner) & 1 == 0) == (v < partner);
                if !tight.is_empty() {
                    roots.push(Bid { inner: NONE, outer: v, budget, left: left.into() });
                }
                Role::on(left, true)
            } else {
                Role::SPARE
            };
        });
        drop(current);
        let spreading = Self { round, graph, matching, claims: Claims::new(owned.len()), roles, steps: 0 };
        let bids = spreading.bid_beyond(&roots);
        (spreading, bids)
    }

    /// Gives each matched edge that was bid for to one tree, and so its ends their sides.
    fn step(&mut self, received: Vec<Bids>) -> ControlFlow<(), Vec<Bids>> {
        let owned = self.graph.shard.owned();
        let local = |v: Vertex| (v - owned.start) as usize;
        let salt = self.round.salt;
        // The tree with the most to gain goes first, so a light path never blocks a heavy one.
        let key =
            |bid: &Bid| (Reverse(bid.budget.to_bits()), mix(salt, u64::from(bid.inner) << 1 | u64::from(bid.left)));
        for bid in received.iter().flat_map(|part| part.bids.iter()) {
            let lesser_owned = [bid.inner, bid.outer].into_iter().filter(|v| owned.contains(v)).min();
            self.claims.offer(lesser_owned.unwrap_or(NONE) - owned.start, *bid, key);
        }
        let prices = &self.round.core.prices[..];
        let won = self.claims.end_level();
        let mut open = Vec::new();
        for &bid in &self.claims.all()[won] {
            let is_cheap = prices[bid.outer as usize] < self.round.cheap * bid.budget;
            if owned.contains(&bid.inner) {
                self.roles[local(bid.inner)] = Role::on(bid.left == 0, is_cheap);
            }
            if owned.contains(&bid.outer) {
                self.roles[local(bid.outer)] = Role::on(bid.left != 0, false);
                if !is_cheap {
                    open.push(bid);
                }
            }
        }
        self.steps += 1;
        if self.steps >= self.round.spread || received.iter().all(|part| part.total == 0) {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(self.bid_beyond(&open))
    }

    fn finish(mut self) -> (TightRound, Array<Role>) {
        self.roles.pop();
        (self.round, self.roles.into())
    }

    /// Bids for the matched edges that are one tight edge beyond those `reached`.
    ///
    /// Simply put, it tries each tight edge of each `outer` in turn. But each try reads several arrays at random, so it
    /// takes a batch through one array at a time, and the waits for memory overlap.
    fn bid_beyond(&self, reached: &[Bid]) -> Vec<Bids> {
        let graph = &*self.graph;
        let core = &*self.round.core;
        let prices = &core.prices[..];
        let matching = &*self.matching.read();
        let limit = level(self.round.looseness);
        let first = graph.shard.owned().start;
        let is_open = |v: Vertex| self.roles[(v.wrapping_sub(first) as usize).min(self.roles.len() - 1)].0 == 0;
        let mut bids = Outboxes::new(&graph.partition);
        let mut candidates = vec![Bid::zeroed(); BATCH * PICKS];
        let mut fetched = Vec::new();
        for batch in reached.chunks(BATCH) {
            fetched.clear();
            fetched.extend(batch.iter().map(|from| (*core.edges(from.outer), prices[from.outer as usize])));
            let mut count = 0;
            for (from, (edges, price)) in batch.iter().zip(&fetched) {
                let gain = from.budget - price;
                for (at, bid) in candidates[count..count + PICKS].iter_mut().enumerate() {
                    *bid = Bid { inner: edges.targets[at], budget: gain + edges.weight(at), ..*from };
                }
                count += edges.count_within(limit);
            }
            graph.meter.count_scanned(count);
            let matched = retain(&mut candidates[..count], |bid| {
                let from = std::mem::replace(&mut bid.outer, matching.mate(bid.inner));
                (bid.outer != NONE) & (bid.outer != from) & is_open(bid.inner) & is_open(bid.outer)
            });
            let gainful = retain(matched, |bid| {
                bid.budget += prices[bid.outer as usize] - graph.scaled(matching.weight_at(bid.inner));
                bid.budget > 0.0
            });
            for &bid in &*gainful {
                let owners = [bid.inner, bid.outer].map(|v| graph.partition.owner(v));
                bids.push(owners[0], bid);
                if owners[0] != owners[1] {
                    bids.push(owners[1], bid);
                }
            }
        }
        let total = bids.total();
        bids.into_arrays().into_iter().map(|bids| Bids { bids, total }).collect()
    }
}

/// Like `Vec::retain_mut`, but without a branch. It judges all before it moves any, as a CPU that does not guess where
/// a store goes would otherwise wait for each look-up in turn.
#[inline]
fn retain(bids: &mut [Bid], keep: impl Fn(&mut Bid) -> bool) -> &mut [Bid] {
    let mut verdicts = [false; BATCH * PICKS];
    for (bid, stays) in bids.iter_mut().zip(&mut verdicts) {
        *stays = keep(bid);
    }
    let mut kept = 0;
    for (at, &stays) in verdicts[..bids.len()].iter().enumerate() {
        bids[kept] = bids[at];
        kept += usize::from(stays);
    }
    &mut bids[..kept]
}
