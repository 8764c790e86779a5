//! Sides: the bipartition of a tight round (section 4.3.1). Free vertices draw theirs, and they spread from there
//! along alternating paths, so that a long path is not lost to one unlucky draw.

use std::cmp::Reverse;
use std::ops::ControlFlow;
use std::rc::Rc;

use bytemuck::{Pod, Zeroable};

use super::site::{Site, Vertices};
use super::tight::Tight;
use crate::cluster::{Block, Flow, Gather, Iteration, Letter, Mail, Steps};
use crate::graph::hash::{mix, mix_pair};
use crate::graph::{NONE, Vertex};
use crate::oracle::Claims;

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
    marks: Vec<Mark>,
    level: u32,
}

impl Iteration for Spread {
    type Start = Tight;
    type Finish = (Tight, Vec<Mark>);

    fn start(&mut self, round: Tight) -> Mail {
        let site = self.site.clone();
        let (state, core, owned) = (site.vertices.read(), site.core.borrow(), site.shard.owned());
        (self.round, self.level, self.marks) = (round, 0, vec![Mark::default(); owned.len()]);
        self.claims.reset(owned.len());
        let mut bids = site.post.outboxes();
        for v in owned.clone().filter(|&v| state.matching.is_free(v)) {
            let budget = state.smooth[v as usize];
            self.marks[(v - owned.start) as usize] = if budget > 0.0 {
                // Two free vertices that are each other's first choice toss one coin, and land on opposite sides.
                let choice = core.tight(v, round.looseness).find(|arc| state.matching.is_free(arc.to));
                let partner = choice.map_or(v, |arc| arc.to);
                let left = (mix_pair(round.salt, v, partner) & 1 == 0) == (v < partner);
                self.grow(&state, Reach { inner: NONE, outer: v, budget, left: left.into() }, &mut bids);
                Mark::on(left, true)
            } else {
                Mark::SPARE
            };
        }
        self.send(bids)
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
        let mut bids = site.post.outboxes();
        for place in self.claims.settle() {
            let claim = *self.claims.get(place);
            let cheap = state.smooth[claim.outer as usize] < self.round.cheap * claim.budget;
            if owned.contains(&claim.inner) {
                self.marks[(claim.inner - owned.start) as usize] = Mark::on(claim.left == 0, cheap);
            }
            if owned.contains(&claim.outer) {
                self.marks[(claim.outer - owned.start) as usize] = Mark::on(claim.left != 0, false);
                if !cheap && self.level < self.round.spread {
                    self.grow(&state, claim, &mut bids);
                }
            }
        }
        if self.level >= self.round.spread || letters.iter().all(|letter| letter.value::<usize>(1) == 0) {
            return ControlFlow::Break((self.round, std::mem::take(&mut self.marks)));
        }
        ControlFlow::Continue(self.send(bids))
    }
}

impl Spread {
    #[inline]
    fn grow(&self, state: &Vertices, from: Reach, bids: &mut [Vec<Reach>]) {
        let (site, core) = (&self.site, self.site.core.borrow());
        let gain = from.budget - state.smooth[from.outer as usize];
        site.count_scanned(core.arcs(from.outer).len());
        for arc in core.tight(from.outer, self.round.looseness).filter(|arc| arc.to != from.inner) {
            let outer = state.matching.mate(arc.to);
            if outer == NONE {
                continue;
            }
            let swap = ((arc.weight - state.matching.weight_at(arc.to)) * site.factor) as f32;
            let budget = gain + swap + state.smooth[outer as usize];
            if budget > 0.0 {
                let bid = Reach { inner: arc.to, outer, budget, left: from.left };
                let owners = [arc.to, outer].map(|v| site.partition.owner(v));
                bids[owners[0]].push(bid);
                if owners[0] != owners[1] {
                    bids[owners[1]].push(bid);
                }
            }
        }
    }

    fn send(&self, bids: Vec<Vec<Reach>>) -> Mail {
        let count = Block::of(bids.iter().map(Vec::len).sum::<usize>());
        self.site.post.to_each(bids.into_iter().map(|bids| [bids.into(), count.clone()].into()))
    }
}
