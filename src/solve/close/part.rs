//! A part of the core, which one worker searches: some whole components, numbered from 0.

use super::aim::{Aim, Bidding};
use crate::blossom::{Adjacency, Auction, BlossomSearch, DirectedEdge, PrimalDual, Snapshot, Units};
use crate::graph::{Edge, NONE, Vertex};
use crate::matching::{Matching, is_better};
use crate::runtime::{Array, wire};
use crate::solve::local::LocalGraph;

/// The share of ε that pairs left matched with slack may use. Each one kept saves two searches.
const SLACK_SHARE: f64 = 0.75;

/// An auction ends with steps of the usual slack over 2 to this power: alone, and before a search.
const ROUGH_BITS: u32 = 4;
const FINE_BITS: u32 = 8;

pub struct Part {
    pub index: usize,
    /// Who searches it.
    pub worker: usize,
    pub edges: Vec<Edge>,
    /// How many edges at the end of the list the prices have yet to cover.
    pub fresh: usize,
    /// Which side each vertex is on, if there is to be an auction.
    pub is_second: Vec<bool>,
    pub state: Snapshot,
}

wire! {
    /// A part on its way back: the fields of a [`Snapshot`], and its matched edges.
    pub struct SearchedPart {
        pub index: usize,
        pub pairs: Array<Edge>,
        pub duals: Array<i128>,
        pub mates: Array<Vertex>,
        blossom_duals: Array<i128>,
        cycle_lengths: Array<u32>,
        links: Array<DirectedEdge>,
    }
}

wire! {
    /// The changes that put a part's pairs in place of the matching's.
    #[derive(Default)]
    pub struct Improvement {
        /// One end of each pair that goes.
        parted: Array<Vertex>,
        added: Array<Edge>,
    }
}

impl Improvement {
    pub fn apply(&self, matching: &mut Matching) {
        self.parted.iter().for_each(|&v| matching.remove(v));
        matching.insert_all(&self.added);
    }
}

impl SearchedPart {
    /// It is empty unless the part's pairs are better than those that `matching` has among its `members`.
    pub fn improvement(&self, members: &[Vertex], aim: Aim, matching: &Matching) -> Improvement {
        let global = |v: Vertex| members.get(v as usize).copied().unwrap_or(NONE);
        let pairs = self.pairs.iter().map(|pair| Edge::new(global(pair.u), global(pair.v), pair.weight));
        let added: Vec<Edge> = pairs.filter(|pair| matching.mate(pair.u) != pair.v).collect();
        // The old mates have a loop of their own, so that the waits for memory overlap.
        let old_mates: Vec<Vertex> = members.iter().map(|&v| matching.mate(v)).collect();
        let mates = members.iter().zip(old_mates).zip(self.mates.iter());
        let is_parted =
            |&((&v, old), &new): &((&Vertex, Vertex), &Vertex)| (old != global(new)) & (v < old) & (old != NONE);
        let parted: Vec<Vertex> = mates.filter(is_parted).map(|((&v, _), _)| v).collect();
        let added_gains: Vec<f64> = added.iter().map(|pair| pair.weight).collect();
        let parted_gains: Vec<f64> = parted.iter().map(|&v| matching.weight_at(v)).collect();
        if is_better(&added_gains, &parted_gains, aim.counts_pairs) {
            Improvement { parted: parted.into(), added: added.into() }
        } else {
            Improvement::default()
        }
    }

    pub fn snapshot(&self) -> Snapshot {
        let blossoms = self.blossom_duals.iter().copied().zip(self.cycle_lengths.iter().copied()).collect();
        Snapshot { duals: self.duals.to_vec(), mates: self.mates.to_vec(), blossoms, links: self.links.to_vec() }
    }

    /// Each blossom's dual and cycle, inner blossoms first.
    pub fn cycles(&self) -> impl Iterator<Item = (i128, &[DirectedEdge])> {
        let mut rest = &*self.links;
        let blossoms = self.blossom_duals.iter().zip(self.cycle_lengths.iter());
        blossoms.map_while(move |(&dual, &length)| Some((dual, rest.split_off(..length as usize)?)))
    }
}

impl Part {
    /// Searches until the part's gap meets `aim`, or `go_on` says to stop.
    pub fn search(&self, graph: &LocalGraph, aim: Aim, go_on: &mut dyn FnMut() -> bool) -> SearchedPart {
        let search = if aim.is_wide() { Self::search_in::<i128> } else { Self::search_in::<i64> };
        let state = search(self, graph, aim, go_on);
        let pairs = self.edges.iter().copied().filter(|edge| state.mates[edge.u as usize] == edge.v);
        let (blossom_duals, cycle_lengths): (Vec<_>, Vec<_>) = state.blossoms.iter().copied().unzip();
        SearchedPart {
            index: self.index,
            pairs: Vec::from_iter(pairs).into(),
            duals: state.duals.into(),
            mates: state.mates.into(),
            blossom_duals: blossom_duals.into(),
            cycle_lengths: cycle_lengths.into(),
            links: state.links.into(),
        }
    }

    fn search_in<W: Units>(&self, graph: &LocalGraph, aim: Aim, go_on: &mut dyn FnMut() -> bool) -> Snapshot {
        let worth = aim.worth;
        let edges = &self.edges[..];
        let adjacency = Adjacency::<W>::new(self.state.mates.len(), edges, worth);
        let pairs = edges.iter().filter(|edge| self.state.mates[edge.u as usize] == edge.v);
        let weight = if aim.epsilon == 0.0 { 0 } else { pairs.map(|pair| worth.of(pair.weight)).sum() };
        let share_of_weight = |share: f64| (share * weight as f64) as i128;

        let mut start = self.state.clone();
        if aim.bidding != Bidding::Not {
            let mut auction =
                Auction::new(&adjacency, &start, &self.is_second, W::even_above(worth.of(aim.top).max(2)));
            auction.run(if aim.bidding == Bidding::First { FINE_BITS } else { ROUGH_BITS }, go_on);
            graph.meter.count_scanned(auction.work as usize);
            start = auction.snapshot();
        }
        if matches!(aim.bidding, Bidding::Alone(_)) {
            return start;
        }
        let is_rough = aim.is_first_round || aim.bidding == Bidding::First;
        if is_rough {
            start.snap(edges, worth);
        }
        let mut search = BlossomSearch::new(PrimalDual::<W>::from_snapshot(&start));
        // The part of the gap that lies on matched edges, where no search will remove it.
        let matched_slack = if is_rough {
            search.tighten(&adjacency, share_of_weight(SLACK_SHARE * aim.epsilon))
        } else if aim.is_exact() {
            0
        } else {
            start.certificate(worth.scale).bound() - weight - search.state.free_duals(&search.state.unsettled())
        };
        drop(start);

        for edge in &edges[edges.len() - self.fresh..] {
            search.cover(edge.u, edge.v, W::of_weight(edge.weight, worth));
        }
        search.settle(&adjacency, (share_of_weight(aim.gap) - matched_slack).max(0), go_on);
        graph.meter.count_scanned(search.work as usize);
        search.state.snapshot()
    }
}
