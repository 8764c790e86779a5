//! A search's result as plain data, from which another search can start warm.

use super::Units;
use super::nest::{Link, Nest};
use crate::certificate::{Draft, NO_SET, OddSet};
use crate::graph::{Edge, NONE, Scale, Vertex};
use crate::matching::Matching;

/// With more steps than this between zero and the heaviest weight, ties are too rare to be worth making exact.
const MOST_STEPS: i128 = 1024;

/// Prices, a matching, and blossoms with the cycles that hold them together. O(n) in size.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct State {
    /// In units of the graph's [`Scale`].
    pub prices: Vec<i128>,
    pub mates: Vec<Vertex>,
    /// Each blossom's price and the length of its cycle, inner blossoms first.
    pub blossoms: Vec<(i128, u32)>,
    /// The cycles, one after another.
    pub links: Vec<Link>,
}

impl State {
    /// A start for searches that count in `W`, from prices that cover every edge. O(n).
    pub fn new<W: Units>(prices: &[i128], matching: &Matching) -> Self {
        let prices = prices.iter().map(|&price| W::even_above(price).widen()).collect();
        let mates = (0..matching.vertices() as Vertex).map(|v| matching.mate(v)).collect();
        Self { prices, mates, ..Self::default() }
    }

    /// If all weights are multiples of one coarse step, rounds prices to half steps. There must be no blossoms.
    ///
    /// Prices that nearly tie make searches take turns at crossing the same large region, where exact ties let them
    /// share it. In steps, (⌊y + θ⌋ + ⌈y − θ⌉) / 2 covers every edge that y does, and is y on average over θ. O(n + m).
    pub fn snap<W: Units>(&mut self, edges: &[Edge], scale: Scale) {
        let (mut step, mut heaviest) = (0, 0);
        for edge in edges {
            let mut weight = W::of_weight(edge.weight, scale).widen();
            heaviest = weight.max(heaviest);
            while weight != 0 && weight != step {
                (step, weight) = (weight, step % weight);
            }
            if step < heaviest / MOST_STEPS {
                return;
            }
        }
        if step == 0 || W::even_above(step / 2).widen() != step / 2 {
            return;
        }
        let round = |price: i128, shift| ((price + shift) / step + (price - shift + step - 1) / step) * (step / 2);
        let total = |shift: &i128| self.prices.iter().map(|&price| round(price, *shift)).sum::<i128>();
        let shift = [2, 1, 3].map(|eighths| step / 8 * eighths).into_iter().min_by_key(total).unwrap_or(0);
        self.prices.iter_mut().for_each(|price| *price = round(*price, shift));
    }

    /// Each blossom's price and cycle, inner blossoms first.
    pub fn cycles(&self) -> impl Iterator<Item = (i128, &[Link])> {
        let mut rest = &self.links[..];
        self.blossoms.iter().map(move |&(price, length)| {
            let cycle;
            (cycle, rest) = rest.split_at(length as usize);
            (price, cycle)
        })
    }

    /// Adds a blossom around earlier ones.
    pub fn push_cycle(&mut self, price: i128, links: impl ExactSizeIterator<Item = Link>) {
        self.blossoms.push((price, links.len() as u32));
        self.links.extend(links);
    }

    /// The matching, with its weights taken from `edges`. O(n + m).
    pub fn matching(&self, edges: &[Edge]) -> Matching {
        let mut matching = Matching::new(self.mates.len());
        for &edge in edges {
            if self.mates[edge.u as usize] == edge.v && edge.weight > matching.weight_at(edge.u) {
                matching.insert(edge);
            }
        }
        matching
    }

    /// The prices and odd sets. O(n log n).
    pub fn certificate(&self, scale: Scale) -> Draft {
        let count = self.blossoms.len();
        let mut sets = vec![OddSet { price: 0, parent: NO_SET, size: 0 }; count];
        let mut innermost = vec![NO_SET; if count == 0 { 0 } else { self.prices.len() }];
        // A union-find forest whose roots are the outermost sets so far.
        let mut above: Vec<u32> = (0..count as u32).collect();
        for ((price, cycle), set) in self.cycles().zip((0..count as u32).rev()) {
            let mut size = 0;
            for link in cycle {
                let mut child = innermost[link.from as usize];
                if child == NO_SET {
                    innermost[link.from as usize] = set;
                    size += 1;
                    continue;
                }
                while above[child as usize] != child {
                    child = std::mem::replace(&mut above[child as usize], set);
                }
                above[child as usize] = set;
                sets[child as usize].parent = set;
                size += sets[child as usize].size;
            }
            sets[set as usize] = OddSet { price, parent: NO_SET, size };
        }
        Draft { scale, prices: self.prices.clone(), sets, innermost }
    }
}

impl<W: Units> Nest<W> {
    /// Takes up a state made for the same `W`. O(n log n).
    pub fn from_state(state: &State) -> Self {
        let mut nest = Self::new(state.prices.iter().zip(&state.mates).map(|(&price, &mate)| (W::narrow(price), mate)));
        for (price, cycle) in state.cycles() {
            nest.shrink(cycle, W::narrow(price));
        }
        nest
    }

    /// O(n).
    pub fn state(&mut self) -> State {
        let vertices = 0..self.vertices() as Vertex;
        let prices = vertices.clone().map(|v| self.price(v).widen()).collect();
        let mut state = State { prices, mates: vec![NONE; self.vertices()], ..State::default() };
        for node in vertices {
            if self.leader(node) == node {
                self.visit_mates(node, |mate, _| state.mates[mate.from as usize] = mate.to);
                for (price, cycle) in self.blossoms_in(node) {
                    state.push_cycle(price.widen(), cycle.iter().map(|child| child.link));
                }
            }
        }
        state
    }
}
