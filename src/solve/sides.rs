//! Sides: the bipartition of a tight round (section 4.3.1). Free vertices draw theirs, and they spread from there
//! along alternating paths, so that a long path is not lost to one unlucky draw.

use std::cmp::Reverse;
use std::ops::ControlFlow;
use std::rc::Rc;

use bytemuck::{Pod, Zeroable};

use super::core::BATCH;
use super::kernel::{PICKS, level};
use super::site::{Site, Vertices};
use super::tight::Tight;
use crate::graph::hash::{mix, mix_pair};
use crate::graph::{NONE, Vertex};
use crate::oracle::Claims;
use crate::runtime::{Block, Flow, Gather, Iteration, Letter, Mail, Steps};

/// What a vertex is in this round's layered graph.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Mark(u8);

impl Mark {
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

    pub fn is_left(self) -> bool {
        self.0 & Self::LEFT != 0
    }
}

/// Spreads the sides of each round, and replicates them.
pub fn sides<'scope>(rounds: Flow<'scope, Tight>, site: &Rc<Site>) -> Flow<'scope, Tight> {
    let spread =
        Spread { site: site.clone(), round: Tight::default(), claims: Claims::default(), marks: Vec::new(), level: 0 };
    let (worker, lead) = (site.clone(), site.clone());
    rounds
        .repeat("sides", &site.post, spread)
        .send("sides", move |(round, marks)| worker.post.to_leads([marks.into(), Block::of(round)].into()))
        .replicate("sides", &site.post, move |letters| {
            let marks = &mut lead.vertices.write().marks;
            marks.clear();
            letters.iter().for_each(|letter| marks.extend_from_slice(letter.records(0)));
            [letters[0].0[1].clone()].into()
        })
        .then("round", |letter| letter.value(0))
}

/// A tree's bid for a matched edge, which goes to the owners of both its ends.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Reach {
    /// The end that the path arrives at.
    inner: Vertex,
    /// The end that it goes on from.
    outer: Vertex,
    /// What the path would gain if it stopped here, plus the price of `outer`: the start's price less the slack spent.
    budget: f32,
    /// Whether the tree's root, and so `outer`, is on the left.
    left: u32,
}

struct Spread {
    site: Rc<Site>,
    round: Tight,
    claims: Claims<Reach>,
    /// Those of the owned vertices, and a blank one that stands for all others.
    marks: Vec<Mark>,
    level: u32,
}

impl Iteration for Spread {
    type Start = Tight;
    type Finish = (Tight, Vec<Mark>);

    fn start(&mut self, round: Tight) -> Mail {
        let site = self.site.clone();
        let (state, core, owned) = (site.vertices.read(), site.core.borrow(), site.shard.owned());
        (self.round, self.level, self.marks) = (round, 0, vec![Mark::default(); owned.len() + 1]);
        self.claims.reset(owned.len());
        let (mut roots, limit) = (Vec::new(), level(round.looseness));
        let is_free = |v| state.matching.is_free(v);
        core.visit(is_free, |v, line| {
            let budget = state.smooth[v as usize];
            self.marks[(v - owned.start) as usize] = if budget > 0.0 {
                // Two free vertices that are each other's first choice toss one coin, and land on opposite sides.
                let tight = &line.targets[..line.tight(limit)];
                let partner = tight.iter().copied().find(|&u| is_free(u)).unwrap_or(v);
                let left = (mix_pair(round.salt, v, partner) & 1 == 0) == (v < partner);
                if !tight.is_empty() {
                    roots.push(Reach { inner: NONE, outer: v, budget, left: left.into() });
                }
                Mark::on(left, true)
            } else {
                Mark::SPARE
            };
        });
        self.grow(&state, &roots)
    }

    fn step(&mut self, letters: Vec<Letter>) -> ControlFlow<Self::Finish, Mail> {
        let site = self.site.clone();
        let (state, owned, salt) = (site.vertices.read(), site.shard.owned(), self.round.salt);
        // The tree with the most to gain goes first, so a light path never blocks a heavy one.
        let key =
            |bid: &Reach| (Reverse(bid.budget.to_bits()), mix(salt, u64::from(bid.inner) << 1 | u64::from(bid.left)));
        for bid in letters.iter().flat_map(|letter| letter.records::<Reach>(0)) {
            let lesser_owned = [bid.inner, bid.outer].into_iter().filter(|v| owned.contains(v)).min();
            self.claims.offer(lesser_owned.unwrap_or(NONE) - owned.start, *bid, key);
        }
        self.level += 1;
        let mut open = Vec::new();
        for place in self.claims.settle() {
            let claim = *self.claims.get(place);
            let cheap = state.smooth[claim.outer as usize] < self.round.cheap * claim.budget;
            if owned.contains(&claim.inner) {
                self.marks[(claim.inner - owned.start) as usize] = Mark::on(claim.left == 0, cheap);
            }
            if owned.contains(&claim.outer) {
                self.marks[(claim.outer - owned.start) as usize] = Mark::on(claim.left != 0, false);
                if !cheap {
                    open.push(claim);
                }
            }
        }
        if self.level >= self.round.spread || letters.iter().all(|letter| letter.value::<usize>(1) == 0) {
            self.marks.pop();
            return ControlFlow::Break((self.round, std::mem::take(&mut self.marks)));
        }
        ControlFlow::Continue(self.grow(&state, &open))
    }
}

impl Spread {
    /// Bids for the matched edges that are one tight edge beyond those `reached`.
    fn grow(&self, state: &Vertices, reached: &[Reach]) -> Mail {
        let (site, core, limit) = (&self.site, self.site.core.borrow(), level(self.round.looseness));
        let (matching, first) = (&state.matching, site.shard.owned().start);
        let (mut bids, mut found) = (site.post.outboxes(), vec![Reach::zeroed(); BATCH * PICKS]);
        let is_unmarked = |v: Vertex| self.marks[(v.wrapping_sub(first) as usize).min(self.marks.len() - 1)].0 == 0;
        let mut lines = Vec::new();
        for batch in reached.chunks(BATCH) {
            let mut count = 0;
            lines.clear();
            lines.extend(batch.iter().map(|from| (*core.line(from.outer), state.smooth[from.outer as usize])));
            for (from, (line, price)) in batch.iter().zip(&lines) {
                let gain = from.budget - price;
                for (at, bid) in found[count..count + PICKS].iter_mut().enumerate() {
                    *bid = Reach { inner: line.targets[at], budget: gain + line.weight(at), ..*from };
                }
                count += line.tight(limit);
            }
            site.count_scanned(count);
            let found = sift(&mut found[..count], |bid| {
                let from = std::mem::replace(&mut bid.outer, matching.mate(bid.inner));
                (bid.outer != NONE) & (bid.outer != from) & is_unmarked(bid.inner) & is_unmarked(bid.outer)
            });
            let found = sift(found, |bid| {
                let matched = (matching.weight_at(bid.inner) * site.factor) as f32;
                bid.budget += state.smooth[bid.outer as usize] - matched;
                bid.budget > 0.0
            });
            for &bid in &*found {
                let owners = [bid.inner, bid.outer].map(|v| site.partition.owner(v));
                bids[owners[0]].push(bid);
                if owners[0] != owners[1] {
                    bids[owners[1]].push(bid);
                }
            }
        }
        let count = Block::of(bids.iter().map(Vec::len).sum::<usize>());
        site.post.to_each(bids.into_iter().map(|bids| [bids.into(), count.clone()].into()))
    }
}

/// Like `retain_mut`, but without a branch. It judges all before it moves any, as a CPU that does not guess where a
/// store goes would otherwise wait for each look-up in turn.
#[inline]
fn sift(bids: &mut [Reach], keep: impl Fn(&mut Reach) -> bool) -> &mut [Reach] {
    let (mut verdicts, mut kept) = ([false; BATCH * PICKS], 0);
    bids.iter_mut().zip(&mut verdicts).for_each(|(bid, stays)| *stays = keep(bid));
    for (at, &stays) in verdicts[..bids.len()].iter().enumerate() {
        bids[kept] = bids[at];
        kept += usize::from(stays);
    }
    &mut bids[..kept]
}
