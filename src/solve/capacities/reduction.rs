//! Tutte's reduction of the open edges to an ordinary matching.
//!
//! A vertex has a *copy* for each partner that its fixed edges leave room for. An edge becomes two *stubs*, which are
//! joined to each other, and each to all copies of its own end. All these weigh what the edge does. So stubs that match
//! each other give its weight once, and stubs that both match copies give it twice, and choose the edge.
//!
//! A vertex with room for all its open edges needs no contest. Each stub there has a copy to itself.

use super::account::Pricing;
use super::choice::Choice;
use crate::blossom::{Snapshot, Units};
use crate::certificate::{Draft, NO_SET};
use crate::graph::{Edge, NONE, Vertex, Worth};
use crate::solve::close::{Aim, Part};

#[derive(Default)]
pub struct Reduction {
    /// Each vertex's shared copies, which are consecutive.
    copies: Vec<std::ops::Range<Vertex>>,
    /// The place of an edge among the known ones, and the first of its two stubs.
    stubs: Vec<(usize, Vertex)>,
}

impl Reduction {
    /// The ordinary graph, with the choice and its prices as a start, and what that start's pairs are worth.
    pub fn reduce(&mut self, choice: &Choice, worth: Worth) -> (Part, i128) {
        let open = choice.degrees(|known| known.is_open);
        let fixed = choice.degrees(|known| !known.is_open);
        let mut state = Snapshot::default();
        let add = |state: &mut Snapshot, dual: i128| {
            state.duals.push(i128::even_above(dual));
            state.mates.push(NONE);
            state.mates.len() as Vertex - 1
        };
        for (v, &price) in choice.prices.iter().enumerate() {
            let room = choice.capacities[v] - fixed[v];
            let first = state.mates.len() as Vertex;
            for _ in 0..if room > open[v] { 0 } else { room } {
                add(&mut state, price);
            }
            self.copies.push(first..state.mates.len() as Vertex);
        }

        let mut free_copies = self.copies.clone();
        let mut edges = Vec::new();
        let mut matched_worth = 0;
        for (at, known) in choice.edges.iter().enumerate().filter(|(_, known)| known.is_open) {
            let Edge { u, v, weight } = known.edge;
            let whole = i128::of_weight(weight, worth);
            if whole <= 0 {
                continue;
            }
            let ends = [u as usize, v as usize];
            let prices = ends.map(|end| self.copies[end].clone().next().map_or(0, |copy| state.duals[copy as usize]));
            // Each stub covers the edges to its copies, and together they cover their own.
            let first = (whole - prices[0]).max(0);
            let duals = [first, (whole - prices[1]).max(whole - first)];
            let stubs = duals.map(|dual| add(&mut state, dual));
            self.stubs.push((at, stubs[0]));
            edges.push(Edge::new(stubs[0], stubs[1], weight));
            let mut mates = [stubs[1], stubs[0]];
            for side in 0..2 {
                let mut copies = self.copies[ends[side]].clone();
                let own = copies.is_empty().then(|| add(&mut state, 0));
                edges.extend(copies.by_ref().chain(own).map(|copy| Edge::new(copy, stubs[side], weight)));
                if known.is_chosen {
                    mates[side] =
                        own.or_else(|| free_copies[ends[side]].next()).expect("a choice keeps to the capacities");
                }
            }
            for (stub, mate) in stubs.into_iter().zip(mates) {
                state.mates[stub as usize] = mate;
                state.mates[mate as usize] = stub;
            }
            matched_worth += whole << u32::from(known.is_chosen);
        }
        (Part { index: 0, worker: 0, edges, fresh: 0, state }, matched_worth)
    }

    /// Reads the choice off a searched `state`, and gives its prices for the original graph.
    ///
    /// A vertex takes the price and the sets of its cheapest copy. Its other copies have the same edges, so those cover
    /// them too, and at the optimum the bound does not rise.
    pub fn restore(&self, state: &Snapshot, choice: &mut Choice, aim: Aim) -> Pricing {
        let reduced = state.certificate(aim.worth.scale);
        let cheapest = self.copies.iter().map(|copies| copies.clone().min_by_key(|&copy| state.duals[copy as usize]));
        let priced =
            |copy: Option<Vertex>| copy.map_or((0, NO_SET), |copy| (state.duals[copy as usize], reduced.set_of(copy)));
        let (prices, innermost) = cheapest.map(priced).unzip();

        for known in &mut choice.edges {
            known.is_chosen = !known.is_open;
        }
        let mut stub_sets = vec![[NO_SET; 2]; choice.edges.len()];
        for &(at, stub) in &self.stubs {
            let mates = [state.mates[stub as usize], state.mates[stub as usize + 1]];
            choice.edges[at].is_chosen = !mates.contains(&NONE) && mates[0] != stub + 1;
            stub_sets[at] = [stub, stub + 1].map(|stub| reduced.set_of(stub));
        }
        let mut draft = Draft { scale: aim.worth.scale, prices, innermost, sets: reduced.sets, ..Draft::default() };
        choice.price_filled(&mut draft, aim.worth);
        let cover = draft.cover();
        choice.prices = (0..self.copies.len() as Vertex).map(|v| cover.of(v, v) / 2).collect();
        Pricing::new(draft, stub_sets, choice, aim)
    }
}
