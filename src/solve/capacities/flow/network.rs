//! One phase of push-relabel for capacities.
//!
//! An edge's *margin* is its worth less its ends' prices. One side bids: a vertex that has a price and too few partners
//! lowers its price, and takes the edges of the best margins. A vertex of the other side that then has too many raises its
//! price, and drops the worst. When that has come to rest, the sides swap.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::ops::Range;

use crate::blossom::Sides;
use crate::graph::{Edge, Vertex, prefix_sums};
use crate::solve::capacities::choice::Choice;

/// A vertex with more edges than this uses up those that its price already allows, before it scans them all for a new one.
const HUB_DEGREE: usize = 32;

/// The caller is asked whether to go on after this many scans.
const SCANS_PER_QUESTION: u64 = 1 << 22;

pub enum PhaseEnd {
    /// No vertex has too many partners, and every one with a price is full.
    Balanced,
    OutOfBudget,
    Stopped,
}

/// An edge seen from one end.
#[derive(Clone, Copy, Default)]
struct HalfEdge {
    worth: i128,
    /// The place of its other half.
    twin: usize,
    to: Vertex,
    is_chosen: bool,
}

/// It numbers the vertices in the order of their [`Sides`].
pub struct Network {
    numbers: Vec<Vertex>,
    is_second: Vec<bool>,
    starts: Vec<usize>,
    arcs: Vec<HalfEdge>,
    /// One half of each known edge, unless it is worth nothing.
    places: Vec<Option<usize>>,
    prices: Vec<i128>,
    /// Each vertex's capacity less its chosen edges.
    room: Vec<i64>,
    /// How far each hub has looked through its edges since its price changed.
    cursors: Vec<usize>,
    /// Every vertex that is not balanced is among these, and so is an end of every edge whose margin has the wrong sign.
    unsettled: VertexQueue,
    /// The vertices that have yet to bid or to drop.
    active: VertexQueue,
    /// Scratch space for ranking a vertex's edges.
    ranked: Vec<(Reverse<i128>, usize)>,
    pub work: u64,
    next_question: u64,
}

impl Network {
    /// The known edges of `choice`, with their `worths` and its prices in units that are `fine_bits` finer. O(n + m).
    pub fn new(choice: &Choice, worths: &[i128], sides: &Sides, fine_bits: u32) -> Self {
        let vertices = choice.capacities.len();
        let in_order = || sides.order.iter().map(|&v| v as usize);
        let mut numbers = vec![0; vertices];
        in_order().zip(0..).for_each(|(v, number)| numbers[v] = number);
        let ends = |edge: Edge| [numbers[edge.u as usize], numbers[edge.v as usize]];
        let useful = || choice.edges.iter().zip(worths).enumerate().filter(|(_, (_, worth))| **worth > 0);
        let mut starts = vec![0; vertices + 1];
        for v in useful().flat_map(|(_, (known, _))| ends(known.edge)) {
            starts[v as usize + 1] += 1;
        }
        prefix_sums(&mut starts);
        let mut filled = starts.clone();
        let mut arcs = vec![HalfEdge::default(); starts[vertices]];
        let mut places = vec![None; worths.len()];
        let mut room: Vec<i64> = in_order().map(|v| choice.capacities[v].into()).collect();
        for (index, (known, &worth)) in useful() {
            let ends = ends(known.edge);
            let halves = ends.map(|v| filled[v as usize]);
            for (own, other) in [(0, 1), (1, 0)] {
                arcs[halves[own]] =
                    HalfEdge { worth, twin: halves[other], to: ends[other], is_chosen: known.is_chosen };
                filled[ends[own] as usize] += 1;
                room[ends[own] as usize] -= i64::from(known.is_chosen);
            }
            places[index] = Some(halves[0]);
        }
        let mut unsettled = VertexQueue::new(vertices);
        (0..vertices as Vertex).for_each(|v| unsettled.push(v));
        Self {
            numbers,
            is_second: in_order().map(|v| sides.is_second[v]).collect(),
            cursors: starts.clone(),
            starts,
            arcs,
            places,
            prices: in_order().map(|v| choice.prices[v] << fine_bits).collect(),
            room,
            unsettled,
            active: VertexQueue::new(vertices),
            ranked: Vec::new(),
            work: 0,
            next_question: SCANS_PER_QUESTION,
        }
    }

    /// What one pass over it costs.
    pub fn size(&self) -> u64 {
        (self.arcs.len() + self.prices.len()) as u64
    }

    /// The price of each of the graph's vertices.
    pub fn prices(&self) -> Vec<i128> {
        self.numbers.iter().map(|&v| self.prices[v as usize]).collect()
    }

    /// Whether each known edge is chosen.
    pub fn chosen(&self) -> impl Iterator<Item = bool> {
        self.places.iter().map(|place| place.is_some_and(|at| self.arcs[at].is_chosen))
    }

    /// Balances every vertex, with no margin on the wrong side of 0 by more than `step`, in about `budget` scans at most.
    /// It touches only the unsettled vertices, and those that they disturb.
    pub fn phase(&mut self, step: i128, budget: u64, go_on: &mut dyn FnMut() -> bool) -> PhaseEnd {
        let unsettled: Vec<Vertex> = std::iter::from_fn(|| self.unsettled.pop()).collect();
        unsettled.iter().for_each(|&v| self.centre_price(v));
        unsettled.iter().for_each(|&v| self.flip_beyond(v, step));
        let limit = self.work.saturating_add(budget);
        for second_bids in [false, true] {
            self.unsettled.waiting.iter().for_each(|&v| self.active.push(v));
            while let Some(v) = self.active.pop() {
                self.discharge(v, self.is_second[v as usize] == second_bids, step);
                if self.work > limit {
                    return PhaseEnd::OutOfBudget;
                }
                if self.work > self.next_question {
                    self.next_question = self.work + SCANS_PER_QUESTION;
                    if !go_on() {
                        return PhaseEnd::Stopped;
                    }
                }
            }
        }
        PhaseEnd::Balanced
    }

    fn row(&self, v: Vertex) -> Range<usize> {
        self.starts[v as usize]..self.starts[v as usize + 1]
    }

    /// The price at which an arc's own end would leave it no margin.
    #[inline]
    fn gain(&self, at: usize) -> i128 {
        self.arcs[at].worth - self.prices[self.arcs[at].to as usize]
    }

    /// If the price of a full vertex is not between its chosen edges and the others, puts it halfway. Most of what the
    /// last step left on the wrong side comes right so, without a bid.
    fn centre_price(&mut self, v: Vertex) {
        if self.room[v as usize] != 0 || self.row(v).is_empty() {
            return;
        }
        let mut lowest = 0;
        let mut highest = i128::MAX;
        for at in self.row(v) {
            match self.arcs[at].is_chosen {
                true => highest = highest.min(self.gain(at)),
                false => lowest = lowest.max(self.gain(at)),
            }
        }
        if !(lowest..=highest).contains(&self.prices[v as usize]) {
            self.prices[v as usize] = lowest.midpoint(highest).max(0);
        }
    }

    /// Chooses or drops the edges of `v` whose margins are on the wrong side by more than `step`.
    fn flip_beyond(&mut self, v: Vertex, step: i128) {
        self.work += self.row(v).len() as u64;
        for at in self.row(v) {
            let margin = self.gain(at) - self.prices[v as usize];
            let wrong_by = if self.arcs[at].is_chosen { -margin } else { margin };
            if wrong_by > step {
                self.flip(v, at);
            }
            if wrong_by > 0 {
                self.unsettled.push(v);
                self.unsettled.push(self.arcs[at].to);
            }
        }
        if self.surplus(v, true) + self.surplus(v, false) > 0 {
            self.unsettled.push(v);
        }
    }

    /// How many edges `v` has to choose if it `bids`, or else to drop.
    #[inline]
    fn surplus(&self, v: Vertex, bids: bool) -> usize {
        let room = self.room[v as usize];
        match bids {
            true if self.prices[v as usize] == 0 => 0,
            true => room.max(0) as usize,
            false => (-room).max(0) as usize,
        }
    }

    #[inline]
    fn flip(&mut self, v: Vertex, at: usize) {
        let HalfEdge { twin, to, is_chosen, .. } = self.arcs[at];
        for (half, end) in [(at, v), (twin, to)] {
            self.arcs[half].is_chosen = !is_chosen;
            self.room[end as usize] += if is_chosen { 1 } else { -1 };
        }
    }

    /// Flips an edge of `v`, and so passes one of its surplus on to the other end.
    #[inline]
    fn push(&mut self, v: Vertex, at: usize) {
        self.flip(v, at);
        let to = self.arcs[at].to;
        self.unsettled.push(to);
        // A hub waits for more to gather, since it scans all its edges for any number. Others go while they are in the cache.
        if self.row(to).len() > HUB_DEGREE { self.active.push(to) } else { self.active.push_first(to) }
    }

    /// Rids `v` of its surplus. To drop is to bid with all signs turned, so both rank edges by their gains times `sign`.
    fn discharge(&mut self, v: Vertex, bids: bool, step: i128) {
        let sign = if bids { 1 } else { -1 };
        let level = sign * self.prices[v as usize];
        let row = self.row(v);
        let mut surplus = self.surplus(v, bids);
        while surplus > 0 && row.len() > HUB_DEGREE && self.cursors[v as usize] < row.end {
            let at = self.cursors[v as usize];
            self.cursors[v as usize] += 1;
            if self.arcs[at].is_chosen != bids && sign * self.gain(at) > level {
                self.push(v, at);
                surplus -= 1;
            }
        }
        if surplus == 0 {
            return;
        }

        let mut ranked = std::mem::take(&mut self.ranked);
        let candidates = row.clone().filter(|&at| self.arcs[at].is_chosen != bids);
        ranked.extend(candidates.map(|at| (Reverse(sign * self.gain(at)), at)));
        // The price goes a step past the best edge that is left. One that drops keeps some, as no capacity here is 0.
        let best_left = (surplus < ranked.len()).then(|| ranked.select_nth_unstable(surplus).1.0.0);
        let price = best_left.map_or(0, |best_left| (sign * (best_left - step).min(level)).max(0));
        for (Reverse(gain), at) in ranked.drain(..).take(surplus) {
            if gain > sign * price {
                self.push(v, at);
            }
        }
        self.ranked = ranked;
        self.prices[v as usize] = price;
        self.cursors[v as usize] = row.start;
        self.work += 1 + row.len() as u64;
    }
}

/// A queue that holds each vertex at most once.
struct VertexQueue {
    waiting: VecDeque<Vertex>,
    is_waiting: Vec<bool>,
}

impl VertexQueue {
    fn new(vertices: usize) -> Self {
        Self { waiting: VecDeque::new(), is_waiting: vec![false; vertices] }
    }

    #[inline]
    fn push(&mut self, v: Vertex) {
        if !std::mem::replace(&mut self.is_waiting[v as usize], true) {
            self.waiting.push_back(v);
        }
    }

    #[inline]
    fn push_first(&mut self, v: Vertex) {
        if !std::mem::replace(&mut self.is_waiting[v as usize], true) {
            self.waiting.push_front(v);
        }
    }

    #[inline]
    fn pop(&mut self) -> Option<Vertex> {
        self.waiting.pop_front().inspect(|&v| self.is_waiting[v as usize] = false)
    }
}
