//! Each vertex's account with the dataflow: what it was last told, and what the vertex adds to the gap.
//!
//! A vertex's *stake* is its price, plus half the prices of the blossoms that hold both it and its mate. Stakes add up
//! to the bound. So the gap is a sum of *debts*: the stake of each free vertex, and each pair's stakes less its weight.

use std::collections::BTreeSet;
use std::mem::replace;

use super::core::Core;
use super::dataflow::{Coarse, Order};
use crate::blossom::{DirectedEdge, PrimalDual, Units};
use crate::graph::{Edge, NONE, Scale, Vertex};

/// A floor is set at this share of the price. It is set anew when the price falls under it, or rises to twice it.
const FLOOR_SHARE: f64 = 0.75;

/// A pair's debt ranks with that of a free vertex which owes so many times more. Searches from the ends of a pair stay
/// close to it, and the free vertices that are spared give other searches somewhere to end.
const PAIR_PRIORITY: i128 = 2;

#[derive(Clone, Copy)]
struct Account {
    stake: i128,
    floor: Coarse,
    /// Its mate in the search.
    mate: Vertex,
    /// The weight of the edge to that mate. It is 0 if that is a blossom's edge which has left the core or the graph.
    weight: f64,
    /// A pair's debt is kept at its lesser end.
    debt: i128,
    /// Its place among the debtors, if it has a debt.
    rank: i128,
}

pub struct Ledger {
    scale: Scale,
    accounts: Vec<Account>,
    debtors: BTreeSet<(i128, Vertex)>,
    /// The vertices whose floors should rise.
    pub risen: Vec<Vertex>,
    /// The vertices whose pairs may have changed.
    pub moved: Vec<Vertex>,
    /// What the dataflow has yet to be told.
    pub order: Order,
    /// What that will add to the gap.
    pub untold: i128,
}

/// A free vertex or a pair that adds to the gap.
pub struct Debtor {
    pub pair: DirectedEdge,
    pub debt: i128,
    /// Whether paying the debt could take prices under their floors.
    pub is_deep: bool,
}

impl Ledger {
    pub fn new(scale: Scale) -> Self {
        let (accounts, debtors, risen, moved, order) = Default::default();
        Self { scale, accounts, debtors, risen, moved, order, untold: 0 }
    }

    /// Adds a free vertex without a price.
    pub fn open(&mut self) {
        let floor = Coarse::default();
        self.order.floors.push(((self.accounts.len() as Vertex, floor), 1));
        self.accounts.push(Account { stake: 0, floor, mate: NONE, weight: 0.0, debt: 0, rank: 0 });
    }

    /// The matched edge at `v`.
    pub fn pair(&self, v: Vertex) -> Option<Edge> {
        let account = self.accounts.get(v as usize).filter(|account| account.weight > 0.0)?;
        Some(Edge::new(v, account.mate, account.weight))
    }

    /// Whether the search has matched `u` with `v`.
    pub fn are_mates(&self, u: Vertex, v: Vertex) -> bool {
        self.accounts[u as usize].mate == v
    }

    /// Records a pair, or its new weight.
    pub fn weigh(&mut self, Edge { u, v, weight }: Edge) {
        self.set_pair(u, v, weight);
        self.set_pair(v, u, weight);
    }

    fn set_pair(&mut self, v: Vertex, mate: Vertex, weight: f64) {
        self.order.mates.extend(self.pair(v).map(|old| ((v, old.v), -1)));
        (self.accounts[v as usize].mate, self.accounts[v as usize].weight) = (mate, weight);
        self.order.mates.extend(self.pair(v).map(|new| ((v, new.v), 1)));
        self.moved.push(v);
    }

    /// Brings the accounts up to date with the nodes that hold `changed`. O(their size · log n).
    ///
    /// Floors rise only if `may_rise`. While they do not, the core only grows, and so a repair must end.
    pub fn copy(&mut self, nest: &mut PrimalDual<i128>, mut changed: Vec<Vertex>, core: &Core, may_rise: bool) {
        changed.iter_mut().for_each(|v| *v = nest.leader(*v));
        changed.sort_unstable();
        changed.dedup();
        let mut members = Vec::with_capacity(changed.len());
        changed.into_iter().for_each(|node| nest.visit_mates(node, |link, shared| members.push((link, shared))));
        for &(DirectedEdge { from: v, to: mate }, shared) in &members {
            let (account, price) = (&mut self.accounts[v as usize], nest.dual(v));
            let (stake, floor) = (price + shared / 2, self.scale.ceil(account.floor.get()));
            if price < floor || (may_rise && price / 2 > floor) {
                let new = Coarse::below(FLOOR_SHARE * self.scale.nearest(price).min(f64::MAX));
                self.order.floors.extend([((v, replace(&mut account.floor, new)), -1), ((v, new), 1)]);
            } else if price / 2 > floor {
                self.risen.push(v);
            }
            if stake != account.stake {
                self.order.stakes.push((v, stake - replace(&mut account.stake, stake)));
            }
            if !self.are_mates(v, mate) {
                self.set_pair(v, mate, core.weight(v, mate).unwrap_or(0.0));
            } else if let Some(weight) = self.pair(v).is_none().then(|| core.weight(v, mate)).flatten() {
                self.weigh(Edge::new(v, mate, weight));
            }
        }
        for (link, _) in members {
            [link.from, link.to].into_iter().filter(|&v| v != NONE).for_each(|v| self.reckon(v));
        }
    }

    fn reckon(&mut self, v: Vertex) {
        let Account { stake, mate, weight, debt: old_debt, rank: old_rank, .. } = self.accounts[v as usize];
        let (debt, priority) = match self.accounts.get(mate as usize) {
            None => (stake, 1),
            Some(_) if mate < v => (0, 0),
            Some(other) => (stake + other.stake - i128::of_weight(weight, self.scale), PAIR_PRIORITY),
        };
        let rank = debt * priority;
        if rank != old_rank {
            self.debtors.remove(&(old_rank, v));
            self.debtors.extend((rank > 0).then_some((rank, v)));
        }
        self.untold += debt - old_debt;
        (self.accounts[v as usize].debt, self.accounts[v as usize].rank) = (debt, rank);
    }

    /// The first debtors, up to those who together owe `amount`.
    pub fn debtors(&self, mut amount: i128) -> Vec<Debtor> {
        let mut debtors = Vec::new();
        for &(_, v) in self.debtors.iter().rev() {
            let Account { stake, floor, mate, debt, .. } = self.accounts[v as usize];
            let is_deep = debt / 2 > stake - self.scale.floor(floor.get());
            debtors.push(Debtor { pair: DirectedEdge { from: v, to: mate }, debt, is_deep });
            amount -= debt;
            if amount <= 0 {
                break;
            }
        }
        debtors
    }
}
