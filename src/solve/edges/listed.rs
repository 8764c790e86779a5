//! Edges that are stored in lists. All of them are candidates.

use std::cmp::Reverse;
use std::sync::{Mutex, PoisonError};

use super::{Candidates, EveryEdge, MOST_RETURNED};
use crate::Error;
use crate::certificate::Draft;
use crate::graph::hash::mix_pair;
use crate::graph::{Edge, Worth};
use crate::runtime::Worker;
use crate::solve::local::LocalGraph;
use crate::solve::settings::Settings;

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
        if settings.objective.counts_pairs() {
            for edge in own.iter_mut().flatten() {
                edge.weight = settings.objective.gain(edge.weight);
            }
        }
        Ok(Candidates { blocks: own, are_others_integers: true })
    }

    /// Each edge is checked at one end. O(m log n) over all workers, and O(m) outside blossoms.
    fn uncovered(&self, graph: &LocalGraph, draft: &Draft, worth: Worth, _: u64) -> Vec<Edge> {
        let cover = draft.cover();
        let mut found = Vec::new();
        let mut own = Vec::new();
        let mut worst = Vec::new();
        for u in graph.shard.owned() {
            let (targets, weights) = graph.shard.row(u);
            // Parity shares a vertex's edges evenly between it and its neighbours. A branch on it would be mispredicted.
            own.resize(own.len().max(targets.len()), 0);
            let mut count = 0;
            for (at, &v) in targets.iter().enumerate() {
                own[count] = at;
                count += usize::from((u < v) == ((u ^ v) & 1 == 0));
            }
            let own = &own[..count];
            let price = draft.prices[u as usize];
            graph.shard.fetch_ahead(u, &draft.prices);
            for &at in own {
                let v = targets[at];
                let deficit = worth.of(weights[at]) - price - draft.prices[v as usize];
                let deficit = if deficit > 0 { deficit - cover.shared(u, v) } else { deficit };
                if deficit > 0 {
                    worst.push(((Reverse(deficit), mix_pair(graph.seed, u, v)), Edge::new(u, v, weights[at])));
                }
            }
            if worst.len() > MOST_RETURNED {
                worst.select_nth_unstable_by_key(MOST_RETURNED, |&(rank, _)| rank);
            }
            found.extend(worst.drain(..).take(MOST_RETURNED).map(|(_, edge)| edge));
        }
        graph.meter.count_scanned(graph.shard.arcs() / 2);
        found
    }
}
