//! Edges that are stored in lists. All of them are candidates.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use prefetch_index::prefetch_index;

use super::{Candidates, CoverDemand, EveryEdge, MOST_RETURNED};
use crate::Error;
use crate::graph::hash::mix_pair;
use crate::graph::{Edge, Vertex};
use crate::runtime::Worker;
use crate::solve::local::LocalGraph;
use crate::solve::settings::Settings;

/// The edges of so many vertices are checked together, an array at a time, so that the waits for memory overlap.
const BATCH: usize = 32;

/// This process's blocks of edges, until its workers take them.
pub struct Listed(Mutex<Vec<Vec<Edge>>>);

impl Listed {
    pub fn new(blocks: Vec<Vec<Edge>>) -> Self {
        Self(Mutex::new(blocks))
    }
}

impl EveryEdge for Listed {
    fn is_listed(&self) -> bool {
        true
    }

    fn candidates(&self, worker: &mut Worker, settings: &Settings) -> Result<Candidates, Error> {
        let threads = worker.peers() / worker.processes();
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut own: Vec<_> =
            all.iter_mut().skip(worker.index() % threads).step_by(threads).map(std::mem::take).collect();
        drop(all);
        if let Some(capacities) = settings.capacities.as_ref().filter(|capacities| capacities.contains(&0)) {
            // An edge that cannot be chosen must not set the scale, in which the others might round to nothing.
            let is_usable = |edge: &Edge| capacities[edge.u as usize] > 0 && capacities[edge.v as usize] > 0;
            own.iter_mut().for_each(|block| block.retain(is_usable));
        }
        if settings.objective.counts_pairs() {
            for edge in own.iter_mut().flatten() {
                edge.weight = settings.objective.gain(edge.weight);
            }
        }
        Ok(Candidates { blocks: own, are_others_integers: true })
    }

    /// Each edge is checked at one end. O(m log n) over all workers, and O(m) outside blossoms.
    fn uncovered(&self, graph: &LocalGraph, demand: CoverDemand<'_>) -> Vec<Edge> {
        let CoverDemand { draft, worth, .. } = demand;
        let cover = draft.cover();
        let mut found = Vec::new();
        let mut room = Vec::new();
        let mut short = Vec::new();
        let owned = graph.shard.owned();
        for first in owned.clone().step_by(BATCH) {
            let edges = own_edges(graph, first..owned.end.min(first + BATCH as Vertex), demand.capacities, &mut room);
            edges.iter().for_each(|edge| prefetch_index(&draft.prices, edge.v as usize));
            let lack =
                |edge: &Edge| worth.of(edge.weight) - draft.prices[edge.u as usize] - draft.prices[edge.v as usize];
            // Which edges need the prices of sets cannot be predicted, so they are kept without a branch.
            short.resize(edges.len(), (0, Edge::new(0, 0, 0.0)));
            let mut count = 0;
            for edge in edges {
                let deficit = lack(edge);
                short[count] = (deficit, *edge);
                count += usize::from(deficit > 0);
            }
            short.truncate(count);
            short.iter().for_each(|(_, edge)| prefetch_index(&draft.innermost, edge.v as usize));
            short.iter().flat_map(|(_, edge)| [edge.u, edge.v]).for_each(|v| cover.fetch(v));
            short.iter_mut().for_each(|(deficit, edge)| *deficit -= cover.shared(edge.u, edge.v));
            short.retain(|&(deficit, edge)| deficit > 0 && !demand.is_known(edge.u, edge.v));
            for row in short.chunk_by_mut(|(_, a), (_, b)| a.u == b.u) {
                if row.len() > MOST_RETURNED {
                    let rank =
                        |&(deficit, edge): &(i128, Edge)| (Reverse(deficit), mix_pair(graph.seed, edge.u, edge.v));
                    row.select_nth_unstable_by_key(MOST_RETURNED, rank);
                }
                found.extend(row.iter().take(MOST_RETURNED).map(|&(_, edge)| edge));
            }
        }
        graph.meter.count_scanned(graph.shard.arcs() / 2);
        found
    }
}

/// The edges that are checked at these `vertices`, which it puts in `room`.
fn own_edges<'a>(
    graph: &LocalGraph,
    vertices: Range<Vertex>,
    capacities: &[u32],
    room: &'a mut Vec<Edge>,
) -> &'a [Edge] {
    let arcs = vertices.clone().map(|u| graph.shard.degree(u)).sum();
    room.resize(room.len().max(arcs), Edge::new(0, 0, 0.0));
    let mut count = 0;
    for u in vertices {
        for (v, weight) in graph.shard.neighbours(u) {
            room[count] = Edge::new(u, v, weight);
            // Parity shares a vertex's edges evenly between it and its neighbours. A branch on it would be mispredicted.
            let by_parity = (u < v) == ((u ^ v) & 1 == 0);
            // A hub could send back only a few of the many edges that it lacks, so its partners check them.
            let by_capacity = capacities.get(u as usize).cmp(&capacities.get(v as usize));
            count += usize::from(by_capacity.is_lt() | by_capacity.is_eq() & by_parity);
        }
    }
    &room[..count]
}
