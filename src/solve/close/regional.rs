//! The searches of the regions, and the draft that they make together.
//!
//! A region's state stays with its worker, and the leaders get only its prices and its changes to the matching. They
//! need the rest only if ε is not proven, so that closing goes on with the whole core.

use std::sync::Arc;

use super::aim::Aim;
use super::part::{Improvement, SearchedPart};
use crate::Error;
use crate::blossom::Snapshot;
use crate::certificate::{Draft, NO_SET, OddSet};
use crate::graph::Vertex;
use crate::matching::Matching;
use crate::runtime::{Array, Replica, Worker, wire};

wire! {
    pub struct SearchedRegion {
        /// Its vertices, in the order of the part's numbers.
        pub members: Array<Vertex>,
        pub part: SearchedPart,
    }
}

wire! {
    /// A region's [`Draft`], in its own numbers, and its better pairs.
    #[derive(Default)]
    struct RegionDraft {
        members: Array<Vertex>,
        prices: Array<i128>,
        innermost: Array<u32>,
        set_prices: Array<i128>,
        /// Each set's parent and size.
        set_shapes: Array<[u32; 2]>,
        improvement: Improvement,
    }
}

/// Joins the drafts of every worker's `regions`, and takes their pairs where those are better.
pub fn join_drafts(
    worker: &mut Worker,
    regions: &[SearchedRegion],
    aim: Aim,
    matching: &Replica<Matching>,
) -> Result<Arc<Draft>, Error> {
    let mut draft = Draft { scale: aim.worth.scale, ..Draft::default() };
    let own_sets: usize = regions.iter().map(|region| region.part.cycles().count()).sum();
    let counts = worker.all_gather((regions.len(), own_sets))?;
    if worker.is_leader() {
        let vertices = matching.view().read().vertices();
        draft.prices = vec![0; vertices];
        draft.innermost = vec![NO_SET; vertices];
        draft.sets.reserve_exact(counts.iter().map(|&(_, sets)| sets).sum());
    }
    // The regions come in the turns in which they were dealt. That is their order, and few are in flight at once.
    for turn in 0..counts.iter().map(|&(regions, _)| regions).fold(0, usize::max) {
        let own = regions.get(turn).map(|region| RegionDraft::of(region, aim, &matching.view().read()));
        worker.replicate(own.unwrap_or_default(), |all| {
            for region in all {
                region.add_to(&mut draft);
                region.improvement.apply(&mut matching.write());
            }
        })?;
    }
    worker.replicate((), |_| Arc::new(draft))
}

impl RegionDraft {
    fn of(SearchedRegion { members, part }: &SearchedRegion, aim: Aim, matching: &Matching) -> Self {
        let mut state = Snapshot { duals: part.duals.to_vec(), ..Snapshot::default() };
        for (dual, cycle) in part.cycles() {
            state.push_cycle(dual, cycle.iter().copied());
        }
        let Draft { prices, sets, innermost, .. } = state.certificate(aim.worth.scale);
        Self {
            members: members.clone(),
            prices: prices.into(),
            innermost: innermost.into(),
            set_prices: Vec::from_iter(sets.iter().map(|set| set.price)).into(),
            set_shapes: Vec::from_iter(sets.iter().map(|set| [set.parent, set.size])).into(),
            improvement: part.improvement(members, aim, matching),
        }
    }

    fn add_to(&self, draft: &mut Draft) {
        let first = draft.sets.len() as u32;
        let renumbered = |set: u32| if set == NO_SET { NO_SET } else { first + set };
        let sets = self.set_prices.iter().zip(self.set_shapes.iter());
        draft.sets.extend(sets.map(|(&price, &[parent, size])| OddSet { price, parent: renumbered(parent), size }));
        for (&v, &price) in self.members.iter().zip(self.prices.iter()) {
            draft.prices[v as usize] = price;
        }
        for (&v, &set) in self.members.iter().zip(self.innermost.iter()) {
            draft.innermost[v as usize] = renumbered(set);
        }
    }
}
