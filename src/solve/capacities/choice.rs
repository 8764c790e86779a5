//! The edges that a leader knows of: those that are chosen, and those that are open to be searched.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use super::account::Pricing;
use super::sweeps::Offer;
use crate::blossom::{Adjacency, Sides};
use crate::certificate::{Draft, Obstacle};
use crate::graph::{Edge, NONE, Vertex, Worth, pair_key};
use crate::matching::is_better;
use crate::runtime::Array;

/// An offer is open if its margin is within so many temperatures of the other side of 0.
const UNDECIDED: f64 = 2.5;

/// The reduction has up to an edge for every two open edges of a vertex. So a round opens at most so many at each,
const MOST_OPENED: u32 = 48;
/// and a vertex that has come to this many is cut back to that.
const MOST_OPEN: u32 = 4 * MOST_OPENED;

#[derive(Clone, Copy)]
pub struct KnownEdge {
    /// The lesser end is first.
    pub edge: Edge,
    pub is_chosen: bool,
    /// If not, it is fixed as chosen.
    pub is_open: bool,
}

pub struct Choice {
    pub capacities: Arc<[u32]>,
    /// In the order of their ends.
    pub edges: Vec<KnownEdge>,
    /// Each vertex's price, with its share of the prices of its sets.
    pub prices: Vec<i128>,
    /// The sides that all the edges cross. Once they have had an odd cycle, there are none.
    pub sides: Option<Sides>,
    /// The best edges that have been chosen so far, in the same order.
    best: Vec<Edge>,
    /// What the chosen edges were worth when a vertex was last cut back, and by which measure.
    thinned_at: Option<(Worth, i128)>,
}

impl Choice {
    pub fn new(capacities: Arc<[u32]>) -> Self {
        Self { capacities, edges: Vec::new(), prices: Vec::new(), sides: None, best: Vec::new(), thinned_at: None }
    }

    /// Chooses from all workers' `offers` greedily, and opens those that the prices leave undecided. O(n log n).
    pub fn start(&mut self, offers: &[Array<Offer>], prices: Vec<i128>, worth: Worth) {
        let mut offers: Vec<Offer> = offers.iter().flat_map(|part| part.iter().copied()).collect();
        offers.sort_unstable_by(|a, b| {
            b.margin.total_cmp(&a.margin).then_with(|| pair_key(&a.edge).cmp(&pair_key(&b.edge)))
        });
        offers.dedup_by_key(|offer| pair_key(&offer.edge));
        self.sides = self.sides_of(offers.iter().map(|offer| offer.edge));
        let mut room = self.capacities.to_vec();
        let mut undecided = Vec::new();
        for Offer { edge, margin } in offers {
            let is_chosen = take_both(&mut room, edge);
            if is_chosen {
                self.edges.push(KnownEdge { edge, is_chosen, is_open: false });
            }
            let confidence = if is_chosen { margin } else { -margin };
            if confidence < UNDECIDED || self.sides.is_some() {
                undecided.push(edge);
            }
        }
        self.edges.sort_unstable_by_key(|known| pair_key(&known.edge));
        self.prices = prices;
        self.open(Vec::from_iter(undecided.into_iter().map(|edge| (self.slack(edge, worth).abs(), edge))));
    }

    fn sides_of(&self, edges: impl Iterator<Item = Edge>) -> Option<Sides> {
        let vertices = self.capacities.len();
        Sides::exact(&Adjacency::<i64>::new(vertices, &Vec::from_iter(edges), Worth::UNIT), &vec![NONE; vertices])
    }

    /// Chooses those of the edges that are `wanted`, as far as the capacities allow. All are open from then on.
    pub fn choose(&mut self, wanted: impl Iterator<Item = bool>) {
        let mut room = self.capacities.to_vec();
        for (known, is_wanted) in self.edges.iter_mut().zip(wanted) {
            known.is_chosen = is_wanted && take_both(&mut room, known.edge);
            known.is_open = true;
        }
    }

    /// How far the prices of an edge's ends are above what it is worth.
    fn slack(&self, edge: Edge, worth: Worth) -> i128 {
        self.prices[edge.u as usize] + self.prices[edge.v as usize] - worth.of(edge.weight)
    }

    /// Opens the `wanted` edges, which are not open yet, as far as their ends allow. Those of the least rank go first.
    fn open(&mut self, mut wanted: Vec<(i128, Edge)>) -> usize {
        wanted.sort_unstable_by_key(|(rank, edge)| (*rank, pair_key(edge)));
        wanted.dedup_by_key(|(_, edge)| pair_key(edge));
        let crosses = |sides: &Sides, edge: &Edge| sides.is_second[edge.u as usize] != sides.is_second[edge.v as usize];
        if self.sides.as_ref().is_some_and(|sides| !wanted.iter().all(|(_, edge)| crosses(sides, edge))) {
            let known = self.edges.iter().map(|known| known.edge);
            self.sides = self.sides_of(known.chain(wanted.iter().map(|&(_, edge)| edge)));
        }
        let most = if self.sides.is_some() { u32::MAX } else { MOST_OPENED };
        let mut room: Vec<u32> = self.capacities.iter().map(|&capacity| if capacity == 0 { 0 } else { most }).collect();
        let opened = wanted.into_iter().filter(|&(_, edge)| take_both(&mut room, edge));
        let mut opened: Vec<_> = opened.map(|(_, edge)| KnownEdge { edge, is_chosen: false, is_open: true }).collect();
        let count = opened.len();
        opened.sort_unstable_by_key(|known| pair_key(&known.edge));
        self.edges.extend(opened);
        // A stable sort merges the two runs in linear time.
        self.edges.sort_by_key(|known| pair_key(&known.edge));
        self.edges.dedup_by(|again, known| {
            let is_same = pair_key(&again.edge) == pair_key(&known.edge);
            known.is_open |= is_same;
            is_same
        });
        count
    }

    /// Opens the fixed edges that `pricing` would not choose, and the `uncovered` ones that it would. Gives how many.
    pub fn open_contradicted(&mut self, pricing: &Pricing, uncovered: &[Edge], worth: Worth) -> usize {
        let cover = pricing.draft.cover();
        let fixed = self.edges.iter().filter(|known| !known.is_open).map(|known| known.edge);
        // Choosing an edge takes a partner's place in every set round either of its ends.
        let gain = |Edge { u, v, weight }| {
            worth.of(weight) - cover.of(u, v) + 2 * cover.shared(u, v) - cover.shared(u, u) - cover.shared(v, v)
        };
        let mut wanted: Vec<_> = fixed.map(|edge| (gain(edge), edge)).filter(|&(gain, _)| gain < 0).collect();
        let ordered = uncovered.iter().map(|edge| edge.lesser_end_first());
        wanted.extend(ordered.map(|edge| (cover.of(edge.u, edge.v) - worth.of(edge.weight), edge)));
        self.open(wanted)
    }

    /// Opens many more `edges`. Those that are known already stay chosen if they are.
    pub fn widen(&mut self, edges: &[Array<Edge>]) {
        self.open(edges.iter().flat_map(|part| part.iter()).map(|edge| (0, edge.lesser_end_first())).collect());
    }

    /// Before a search: cuts back the vertices with too many open edges, and makes room at those that have none.
    pub fn prepare(&mut self, worth: Worth) {
        let (_, chosen_worth) = self.totals(worth);
        // Cutting back only after a gain keeps the rounds from going in circles.
        let has_gained = self.thinned_at.is_none_or(|(measure, before)| measure != worth || chosen_worth > before);
        if has_gained && self.degrees(|known| known.is_open).iter().any(|&degree| degree > MOST_OPEN) {
            self.thin(worth);
            self.thinned_at = Some((worth, chosen_worth));
        }
        self.open_filled(worth);
    }

    /// Opens the weakest edge of each vertex that its fixed edges fill, so that the search can price it.
    ///
    /// All of a hub's partners may be like that, and only a few of its edges can be open. The other partners stay out of
    /// the search, and [`price_filled`](Self::price_filled) prices them after it.
    fn open_filled(&mut self, worth: Worth) {
        let is_filled = self.filled();
        let mut weakest: Vec<Option<(i128, usize)>> = vec![None; is_filled.len()];
        for (at, known) in self.edges.iter().enumerate().filter(|(_, known)| !known.is_open) {
            for v in [known.edge.u as usize, known.edge.v as usize].into_iter().filter(|&v| is_filled[v]) {
                weakest[v] = weakest[v].max(Some((self.slack(known.edge, worth), at)));
            }
        }
        let open = self.degrees(|known| known.is_open);
        let is_hub = |v: usize| self.capacities[v] > MOST_OPENED;
        let mut waiting = Vec::new();
        for (v, (slack, at)) in weakest.into_iter().enumerate().filter_map(|(v, weakest)| Some((v, weakest?))) {
            let edge = self.edges[at].edge;
            if !is_hub(v) && (is_hub(edge.u as usize) || is_hub(edge.v as usize)) {
                waiting.push((open[v] == 0, Reverse(slack), at));
            } else {
                self.edges[at].is_open = true;
            }
        }
        if waiting.is_empty() {
            return;
        }
        // Those with another edge on offer go first.
        waiting.sort_unstable();
        let mut room = vec![MOST_OPENED; open.len()];
        for (_, _, at) in waiting {
            let known = &mut self.edges[at];
            known.is_open |= take_both(&mut room, known.edge);
        }
        let is_filled = self.filled();
        self.edges
            .retain(|known| !known.is_open || !is_filled[known.edge.u as usize] && !is_filled[known.edge.v as usize]);
    }

    /// Gives each vertex that its fixed edges fill the highest price at which `draft` would still choose them all.
    pub fn price_filled(&self, draft: &mut Draft, worth: Worth) {
        let is_filled = self.filled();
        let fixed = self.edges.iter().filter(|known| !known.is_open).map(|known| known.edge);
        let both_ways = fixed.flat_map(|edge| [edge, Edge::new(edge.v, edge.u, edge.weight)]);
        let mut own: Vec<Edge> = both_ways.filter(|edge| is_filled[edge.u as usize]).collect();
        own.sort_by_key(|edge| edge.u);
        let cover = draft.cover();
        let mut prices = draft.prices.clone();
        for edges in own.chunk_by(|a, b| a.u == b.u) {
            let left = |edge: &Edge| worth.of(edge.weight) - prices[edge.v as usize] - cover.shared(edge.v, edge.v);
            prices[edges[0].u as usize] = edges.iter().map(left).min().unwrap_or(0).max(0);
        }
        draft.prices = prices;
    }

    /// Whether each vertex's fixed edges use all of its capacity.
    fn filled(&self) -> Vec<bool> {
        let fixed = self.degrees(|known| !known.is_open);
        fixed.iter().zip(&*self.capacities).map(|(fixed, capacity)| fixed == capacity).collect()
    }

    /// Fixes the most decided edges of the vertices that have too many open.
    fn thin(&mut self, worth: Worth) {
        let allowed = |degree| if degree > MOST_OPEN { MOST_OPENED } else { degree };
        let mut room: Vec<u32> = self.degrees(|known| known.is_open).into_iter().map(allowed).collect();
        let mut open: Vec<usize> = (0..self.edges.len()).filter(|&at| self.edges[at].is_open).collect();
        open.sort_by_cached_key(|&at| self.slack(self.edges[at].edge, worth).abs());
        for at in open {
            self.edges[at].is_open = take_both(&mut room, self.edges[at].edge);
        }
        self.edges.retain(|known| known.is_open || known.is_chosen);
    }

    /// How many of the edges at each vertex `count`.
    pub fn degrees(&self, counts: impl Fn(&KnownEdge) -> bool) -> Vec<u32> {
        let mut degrees = vec![0; self.capacities.len()];
        for known in self.edges.iter().filter(|known| counts(known)) {
            degrees[known.edge.u as usize] += 1;
            degrees[known.edge.v as usize] += 1;
        }
        degrees
    }

    fn chosen(&self) -> impl Iterator<Item = Edge> {
        self.edges.iter().filter(|known| known.is_chosen).map(|known| known.edge)
    }

    /// How many edges are chosen, and what they are worth.
    pub fn totals(&self, worth: Worth) -> (u64, i128) {
        (self.chosen().count() as u64, self.chosen().map(|edge| worth.of(edge.weight)).sum())
    }

    pub fn keep_if_best(&mut self, counts_pairs: bool) {
        let chosen: Vec<Edge> = self.chosen().collect();
        let only_in = |own: &[Edge], other: &[Edge]| {
            let mut others = other.iter().map(pair_key).peekable();
            let is_missing = |edge: &&Edge| {
                while others.next_if(|&key| key < pair_key(edge)).is_some() {}
                others.peek() != Some(&pair_key(edge))
            };
            own.iter().filter(is_missing).map(|edge| edge.weight).collect::<Vec<_>>()
        };
        if is_better(&only_in(&chosen, &self.best), &only_in(&self.best, &chosen), counts_pairs) {
            self.best = chosen;
        }
    }

    pub fn best_gains(&self) -> Vec<f64> {
        self.best.iter().map(|edge| edge.weight).collect()
    }

    pub fn into_best(self) -> Vec<Edge> {
        self.best
    }

    /// Prices every vertex at ½, and gives the prices so far.
    pub fn start_counting(&mut self) -> Vec<i128> {
        let halves = vec![Worth::UNIT.shift / 2; self.prices.len()];
        std::mem::replace(&mut self.prices, halves)
    }

    /// Turns prices for edges that were worth `old` into a start for `new`. One of 0 is likely to stay so.
    pub fn carry_prices_over(&mut self, old: Worth, new: Worth, top: f64) {
        for price in self.prices.iter_mut().filter(|price| **price > 0) {
            *price = new.carried_over(*price, old, top);
        }
    }

    /// Who is short in the chosen edges, which `count` proves to be the most.
    pub fn obstacle(&self, count: &Draft, required: Range<Vertex>) -> Obstacle {
        let degrees = self.degrees(|known| known.is_chosen);
        let short = required.clone().filter(|&v| degrees[v as usize] < self.capacities[v as usize]);
        let is_full = |v: &Vertex| count.prices[*v as usize] >= Worth::UNIT.shift && self.capacities[*v as usize] > 0;
        let all = 0..degrees.len() as Vertex;
        let full = all.clone().filter(is_full).filter(|v| required == all || !required.contains(v));
        let missing = required.clone().map(|v| u64::from(self.capacities[v as usize] - degrees[v as usize])).sum();
        Obstacle::Short { short: short.collect(), missing, full: full.collect() }
    }
}

/// Takes a place at each end of `edge`, if both have `room`.
fn take_both(room: &mut [u32], edge: Edge) -> bool {
    let has_room = room[edge.u as usize] > 0 && room[edge.v as usize] > 0;
    room[edge.u as usize] -= u32::from(has_room);
    room[edge.v as usize] -= u32::from(has_room);
    has_room
}
