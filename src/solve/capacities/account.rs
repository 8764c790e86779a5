//! The bound that some prices prove, as `docs/reference/certificate.md` derives it.
//!
//! A price counts once for each partner that its vertex may have. No edge has to be covered: what it lacks, its
//! *excess*, is added to the bound, since it can be chosen only once.

use std::sync::Arc;

use super::choice::Choice;
use crate::certificate::{Capacitated, Draft, NO_SET, Proof, Stubs};
use crate::graph::{Edge, Worth, pair_key};
use crate::solve::close::Aim;
use crate::solve::edges::MOST_RETURNED;

/// Prices that have yet to be checked against the edges that are not known.
pub struct Pricing {
    pub draft: Draft,
    /// The keys of the known edges, in order, and the least sets round the stubs of each.
    pub known: Vec<u64>,
    stub_sets: Vec<[u32; 2]>,
}

impl Pricing {
    /// The prices of `choice`, with no sets.
    pub fn of_vertices(choice: &Choice, aim: Aim) -> Self {
        let draft = Draft { scale: aim.worth.scale, prices: choice.prices.clone(), ..Draft::default() };
        Self::new(draft, vec![[NO_SET; 2]; choice.edges.len()], choice, aim)
    }

    /// `stub_sets` are those of the open edges of `choice`.
    pub fn new(mut draft: Draft, mut stub_sets: Vec<[u32; 2]>, choice: &Choice, aim: Aim) -> Self {
        // It costs nothing to cover the edges of a vertex that may have no partner.
        for (price, _) in draft.prices.iter_mut().zip(&*choice.capacities).filter(|(_, capacity)| **capacity == 0) {
            *price = aim.worth.of(aim.top).max(0);
        }
        // A fixed edge that leaves a set takes one of its vertex's places there, and its stub keeps the set's parity.
        for (sets, known) in stub_sets.iter_mut().zip(&choice.edges).filter(|(_, known)| !known.is_open) {
            let ends = [known.edge.u, known.edge.v].map(|v| draft.set_of(v));
            *sets = if ends[0] == ends[1] { [NO_SET; 2] } else { ends };
        }
        Self { draft, known: choice.edges.iter().map(|known| pair_key(&known.edge)).collect(), stub_sets }
    }

    /// The proof, given the worst `uncovered` edges that are not known. O(n log n).
    pub fn proof(&self, choice: &Choice, uncovered: &[Edge], worth: Worth) -> Proof {
        let mut draft = self.draft.clone();
        let before = self.draft.cover();
        // A vertex with a full list may have more such edges. None lacks more than the last on the list.
        for edges in uncovered.chunk_by(|a, b| a.u == b.u).filter(|edges| edges.len() >= MOST_RETURNED) {
            let deficits = edges[..MOST_RETURNED].iter().map(|edge| worth.of(edge.weight) - before.of(edge.u, edge.v));
            draft.prices[edges[0].u as usize] += deficits.min().unwrap_or(0);
        }
        let cover = draft.cover();
        let excess = |edge: &Edge| (worth.of(edge.weight) - cover.of(edge.u, edge.v)).max(0);
        let mut uncovered = uncovered.to_vec();
        uncovered.sort_unstable_by_key(pair_key);
        uncovered.dedup_by_key(|edge| pair_key(edge));
        let mut bound = draft.of_vertices_under(&choice.capacities) + uncovered.iter().map(excess).sum::<i128>();

        let mut stubs = Vec::new();
        for (known, &sets) in choice.edges.iter().zip(&self.stub_sets) {
            let Edge { u, v, weight } = known.edge;
            if sets == [NO_SET; 2] {
                bound += excess(&known.edge);
                continue;
            }
            let at = |end, set| draft.prices[end as usize] + cover.around(draft.set_of(end), set);
            bound += (worth.of(weight).max(0) - at(u, sets[0]) - at(v, sets[1])).max(-cover.around(sets[0], sets[1]));
            stubs.push(Stubs { ends: [u, v], sets });
        }

        let mut sizes = vec![0; draft.sets.len()];
        let vertices = draft.innermost.iter().copied().zip(choice.capacities.iter().copied());
        for (set, size) in vertices.chain(stubs.iter().flat_map(|stubs| stubs.sets).map(|set| (set, 1))) {
            sizes.get_mut(set as usize).into_iter().for_each(|total| *total += i128::from(size));
        }
        for (index, set) in draft.sets.iter().enumerate().rev() {
            let size = sizes[index];
            bound += set.price * (size / 2);
            sizes.get_mut(set.parent as usize).into_iter().for_each(|total| *total += size);
        }
        Proof::of_covering(Draft { capacitated: Some(Arc::new(Capacitated { stubs, bound })), ..draft })
    }
}
