//! A proof that no matching outweighs a bound: a solution of the dual of Edmonds' matching polytope.
//!
//! Every vertex has a price, and so has every set in a laminar family of odd sets. An edge's *cover* is the prices of
//! its ends plus those of the sets that hold both. If every edge is covered to its weight, no matching outweighs
//! [`Draft::bound`], because a matching uses a vertex once and has at most (size − 1) / 2 edges inside a set.

mod cover;
mod obstacle;
mod standing;

pub use cover::Cover;
pub use obstacle::Obstacle;
pub use standing::Standing;

use std::sync::Arc;

use crate::graph::{Objective, Scale, Vertex};

/// Stands where there is no set.
pub const NO_SET: u32 = u32::MAX;

/// Twice the heaviest weight that a [`Scale`] is made for. A vertex with this price covers all of its edges.
const AMPLE_PRICE: i128 = 1 << 91;

/// A priced set of an odd number of vertices (a blossom).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OddSet {
    /// The dual variable z, in units of the scale.
    pub price: i128,
    /// The least set around this one, which comes earlier in the list, or [`NO_SET`].
    pub parent: u32,
    /// How many vertices it holds, those of inner sets included.
    pub size: u32,
}

/// Prices of vertices and of nested odd sets, in O(n) memory. They may leave edges uncovered: see [`Proof`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Draft {
    /// The unit of all prices.
    pub scale: Scale,
    /// Each vertex's price: the dual variable y.
    pub prices: Vec<i128>,
    /// The odd sets, outer ones before those inside them.
    pub sets: Vec<OddSet>,
    /// Each vertex's least set, or [`NO_SET`]. It may be empty if there are no sets.
    pub innermost: Vec<u32>,
    /// What else a proof needs if vertices have capacities.
    pub capacitated: Option<Arc<Capacitated>>,
}

/// Under capacities, edges need not be covered, and add what they lack to the bound.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Capacitated {
    pub stubs: Vec<Stubs>,
    /// The bound with all of that.
    pub bound: i128,
}

/// An edge that counts as a member of a set at each of its ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stubs {
    pub ends: [Vertex; 2],
    /// The least set round each, or [`NO_SET`].
    pub sets: [u32; 2],
}

/// Prices that cover every edge of the graph. Only their bound may be shown to a user.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Proof(Draft);

impl Proof {
    /// Vouches that `draft` covers every edge. Each caller says why it does.
    pub fn of_covering(draft: Draft) -> Self {
        Self(draft)
    }

    /// The same, for a `draft` without sets and vertices with these `capacities`.
    pub fn of_covering_under(draft: Draft, capacities: &[u32]) -> Self {
        let capacitated = Capacitated { stubs: Vec::new(), bound: draft.of_vertices_under(capacities) };
        Self(Draft { capacitated: Some(Arc::new(capacitated)), ..draft })
    }

    /// The same prices, to be changed or to be tried on other edges.
    pub fn into_draft(self) -> Draft {
        self.0
    }
}

impl std::ops::Deref for Proof {
    type Target = Draft;

    fn deref(&self) -> &Draft {
        &self.0
    }
}

/// What an objective that counts pairs needs beside the [`Proof`] of its total.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PairsProof {
    pub objective: Objective,
    /// It covers every edge to 1, and so bounds the number of pairs.
    pub count: Arc<Proof>,
    /// The proof of the total covers every edge to its gain plus so many of its units. A matching of k pairs therefore
    /// gains at most that proof's bound less k times this.
    pub shift: i128,
}

/// 1 − `weight` / `upper_bound`, or 0 for an empty graph.
pub fn gap(weight: f64, upper_bound: f64) -> f64 {
    if upper_bound > weight { (upper_bound - weight) / upper_bound } else { 0.0 }
}

impl Draft {
    /// A certificate of vertex prices alone, each rounded up. `scale` must be that of the graph's heaviest edge. O(n).
    pub fn from_prices(scale: Scale, prices: &[f64]) -> Self {
        let prices = prices.iter().map(|&price| scale.ceil(price.max(0.0)).min(AMPLE_PRICE)).collect();
        Self { scale, prices, ..Self::default() }
    }

    /// The same prices in a `finer` scale, in which they must fit. O(n).
    pub fn refined(mut self, finer: Scale) -> Self {
        for price in self.prices.iter_mut().chain(self.sets.iter_mut().map(|set| &mut set.price)) {
            *price = finer.convert(*price, self.scale);
        }
        if let Some(capacitated) = self.capacitated.as_mut().map(Arc::make_mut) {
            capacitated.bound = finer.convert(capacitated.bound, self.scale);
        }
        Self { scale: finer, ..self }
    }

    /// The bound in units of the scale. It holds for any graph whose edges are all covered. O(n).
    pub fn bound(&self) -> i128 {
        if let Some(capacitated) = &self.capacitated {
            return capacitated.bound;
        }
        let sets = self.sets.iter().map(|set| set.price * i128::from(set.size / 2));
        self.prices.iter().copied().chain(sets).sum()
    }

    /// What the vertices add to the bound if they have these `capacities`.
    pub fn of_vertices_under(&self, capacities: &[u32]) -> i128 {
        self.prices.iter().zip(capacities).map(|(price, &capacity)| price * i128::from(capacity)).sum()
    }

    /// The least set that holds `v`, or [`NO_SET`].
    #[inline]
    pub fn set_of(&self, v: Vertex) -> u32 {
        self.innermost.get(v as usize).copied().unwrap_or(NO_SET)
    }

    /// An index that tells how well each edge is covered. O(sets) to build.
    pub fn cover(&self) -> Cover<'_> {
        Cover::new(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::hash::mix;

    #[test]
    fn prices_are_rounded_up_and_kept_in_range() {
        let certificate = Draft::from_prices(Scale { exponent: 0 }, &[0.25, 2.0, -1.0, f64::INFINITY]);
        assert_eq!(certificate.prices, [1, 2, 0, AMPLE_PRICE]);
    }

    #[test]
    fn a_set_counts_once_for_each_pair_that_fits_in_it() {
        let sets = vec![OddSet { price: 10, parent: NO_SET, size: 5 }, OddSet { price: 100, parent: 0, size: 3 }];
        let certificate = Draft { prices: vec![1; 5], sets, innermost: vec![1, 1, 1, 0, 0], ..Default::default() };
        assert_eq!(certificate.bound(), 5 + 20 + 100);
        assert_eq!([(0, 1), (0, 3), (3, 4)].map(|(u, v)| certificate.cover().of(u, v)), [112, 12, 12]);
    }

    #[test]
    fn the_index_agrees_with_walking_up_the_nest() {
        for seed in 0..50 {
            let count = 40;
            let parent = |i: u64| i.checked_sub(1 + mix(seed, i) % (1 + seed % 8)).map_or(NO_SET, |p| p as u32);
            let sets: Vec<_> = (0..count).map(|i| OddSet { price: 1 << i, parent: parent(i), size: 3 }).collect();
            let around = |set: u32| {
                let outwards = std::iter::successors(sets.get(set as usize), |s| sets.get(s.parent as usize));
                outwards.map(|s| s.price).sum::<i128>()
            };
            let innermost: Vec<u32> = (0..count as u32).chain([NO_SET]).collect();
            let prices = vec![0; innermost.len()];
            let certificate = Draft { prices, sets: sets.clone(), innermost, ..Default::default() };
            let cover = certificate.cover();
            for (u, v) in (0..=count as u32).flat_map(|u| (0..u).map(move |v| (u, v))) {
                assert_eq!(cover.of(u, v), around(certificate.set_of(u)) & around(certificate.set_of(v)));
            }
        }
    }
}
