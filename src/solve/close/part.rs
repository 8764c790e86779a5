//! A part of the core, which one worker searches: some whole components, numbered from 0.

use super::aim::Aim;
use super::part_search::PartSearch;
use crate::blossom::{DirectedEdge, Snapshot};
use crate::graph::{Edge, NONE, Vertex};
use crate::matching::{Matching, is_better};
use crate::runtime::{Array, wire};
use crate::solve::local::LocalGraph;

pub struct Part {
    pub index: usize,
    /// Who searches it.
    pub worker: usize,
    pub edges: Vec<Edge>,
    /// How many edges at the end of the list the prices have yet to cover.
    pub fresh: usize,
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
        let state = if aim.is_wide() {
            PartSearch::<i128>::new(self, aim, &graph.meter).run(go_on)
        } else {
            PartSearch::<i64>::new(self, aim, &graph.meter).run(go_on)
        };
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
}
