//! An auction with ε-scaling (Bertsekas), which warms up the search of a graph with two sides.
//!
//! Where many free vertices must all go far, as between two clouds of points, each augmentation of the exact search
//! grows the same great tree again. Bids move prices in coarse steps first, and so cover such distances at once. They
//! keep every edge covered, and leave each pair with a slack of up to one step.

use super::{Arcs, Neighbour, Sides, Snapshot, Units};
use crate::graph::{NONE, Vertex};

/// Each phase has a step that is 2 to this power finer than the last.
const FINER_BITS: u32 = 3;

/// A phase that takes so many looks at each arc is a price war, which coarser steps end sooner.
const WAR_SCANS: u64 = 10;

/// The usual slack is judged by at most about so many vertices.
const SAMPLE: usize = 512;

pub struct Auction<'a, W: Units, G> {
    graph: &'a G,
    /// The vertices of each side. The first is the smaller, and bids first as it has the choice.
    sides: [Vec<Vertex>; 2],
    duals: Vec<W>,
    mates: Vec<Vertex>,
    /// No dual need be higher.
    heaviest: W,
    pub work: u64,
}

impl<'a, W: Units, G: Arcs<W>> Auction<'a, W, G> {
    /// The duals of `start` need not cover the graph. They are made even and stay so, as a search needs of loose pairs.
    pub fn new(graph: &'a G, start: &Snapshot, sides: &Sides, heaviest: W) -> Self {
        let is_second = &sides.is_second;
        let (first, second) = (0..is_second.len() as Vertex).partition(|&v| !is_second[v as usize]);
        let duals = start.duals.iter().map(|&dual| W::even_above(dual)).collect();
        Self { graph, sides: [first, second], duals, mates: start.mates.clone(), heaviest, work: 0 }
    }

    /// Bids until the step is the usual slack over 2^`bits`, or `go_on` says to stop.
    pub fn run(&mut self, bits: u32, go_on: &mut dyn FnMut() -> bool) {
        self.part_loose_pairs(W::MAX);
        let arcs: u64 = self.sides[0].iter().map(|&v| 1 + 2 * self.graph.arcs(v).len() as u64).sum();
        let usual = self.usual_slack();
        let last = usual.unbounded_shr(bits).max(2);
        let mut step = usual.max(last);
        // Once a phase has been finished, none is given up, so that the steps cannot go in circles.
        let mut may_give_up = true;
        while go_on() {
            let budget = if may_give_up && step < self.heaviest.widen() { WAR_SCANS * arcs } else { u64::MAX };
            if !self.phase(W::even_above(step.min(self.heaviest.widen())), budget, go_on) {
                step <<= FINER_BITS;
            } else if step > last {
                may_give_up = false;
                step = (step >> FINER_BITS).max(last);
            } else {
                return;
            }
        }
    }

    /// The median, over bidders, of the slack of their third tightest edges that have any.
    fn usual_slack(&self) -> i128 {
        let third = |&u: &Vertex| {
            let slack =
                |arc: &Neighbour<W>| (self.duals[u as usize] + self.duals[arc.to as usize] - arc.weight).widen();
            let mut slacks: Vec<i128> = self.graph.arcs(u).iter().map(slack).filter(|&slack| slack > 0).collect();
            slacks.sort_unstable();
            slacks.get(2).or(slacks.last()).copied()
        };
        let bidders = &self.sides[0];
        let mut thirds: Vec<i128> =
            bidders.iter().step_by(bidders.len().div_ceil(SAMPLE).max(1)).filter_map(third).collect();
        thirds.sort_unstable();
        thirds.get(thirds.len() / 2).copied().unwrap_or(self.heaviest.widen())
    }

    /// What `v` would gain by its mate, and the most by any other partner or by staying free.
    #[inline]
    fn gains(&self, v: Vertex) -> (W, W) {
        let mate = self.mates[v as usize];
        let mut by_mate = W::ZERO;
        let mut by_others = W::ZERO;
        for &Neighbour { to, weight } in self.graph.arcs(v) {
            let gain = weight - self.duals[to as usize];
            if to == mate { by_mate = gain } else { by_others = by_others.max(gain) }
        }
        (by_mate, by_others)
    }

    /// Gives the first side the least duals that cover the graph, and parts the pairs with more than `slack`.
    fn part_loose_pairs(&mut self, slack: W) {
        for at in 0..self.sides[0].len() {
            let u = self.sides[0][at];
            let (by_mate, by_others) = self.gains(u);
            self.duals[u as usize] = by_mate.max(by_others);
            if by_others - by_mate > slack && self.mates[u as usize] != NONE {
                let mate = std::mem::replace(&mut self.mates[u as usize], NONE);
                self.mates[mate as usize] = NONE;
            }
        }
    }

    /// Lets each side bid in turn until no free vertex has a dual. Tells whether that took no more than `budget` scans.
    fn phase(&mut self, step: W, budget: u64, go_on: &mut dyn FnMut() -> bool) -> bool {
        const SCANS_PER_QUESTION: u64 = 1 << 22;
        self.part_loose_pairs(step);
        let limit = self.work.saturating_add(budget);
        let mut next_question = self.work + SCANS_PER_QUESTION;
        for side in 0..2 {
            for at in 0..self.sides[side].len() {
                let mut bidder = Some(self.sides[side][at]).filter(|&v| self.mates[v as usize] == NONE);
                while let Some(free) = bidder {
                    bidder = self.bid(free, step);
                    let must_ask = self.work > next_question;
                    if self.work > limit || must_ask && !go_on() {
                        return false;
                    }
                    next_question += if must_ask { SCANS_PER_QUESTION } else { 0 };
                }
            }
        }
        true
    }

    /// The free vertex `u` takes its best partner, whose dual rises until the second best is better by `step`. Gives the
    /// vertex that is outbid.
    #[inline]
    fn bid(&mut self, u: Vertex, step: W) -> Option<Vertex> {
        if self.duals[u as usize] == W::ZERO {
            return None;
        }
        let arcs = self.graph.arcs(u);
        self.work += 1 + arcs.len() as u64;
        let mut partner = NONE;
        let mut best = W::ZERO;
        let mut second = W::ZERO;
        for &Neighbour { to, weight } in arcs {
            let gain = weight - self.duals[to as usize];
            second = second.max(gain.min(best));
            partner = if gain > best { to } else { partner };
            best = best.max(gain);
        }
        self.duals[u as usize] = second;
        *self.duals.get_mut(partner as usize)? += best - second + step;
        self.mates[u as usize] = partner;
        let outbid = std::mem::replace(&mut self.mates[partner as usize], u);
        *self.mates.get_mut(outbid as usize)? = NONE;
        Some(outbid)
    }

    pub fn snapshot(self) -> Snapshot {
        Snapshot { duals: self.duals.into_iter().map(W::widen).collect(), mates: self.mates, ..Snapshot::default() }
    }
}
