//! Gathers neighbouring vertices into small *cells*, from which regions are made.
//!
//! A few vertices are seeds, and in each step every vertex without a cell joins that of a neighbour.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use hashbrown::HashMap;

use super::core::Picks;
use crate::Error;
use crate::graph::hash::mix;
use crate::graph::{NONE, Vertex};
use crate::matching::Matching;
use crate::runtime::{Array, Outboxes, View, Worker};
use crate::solve::local::LocalGraph;

/// One in so many of the vertices without a cell becomes a seed, and so many steps follow.
const SOWINGS: [(u64, usize); 2] = [(64, 4), (12, 2)];

/// If more than this share of the edges leaves its cell, the graph has no neighbourhoods to speak of.
const MOST_CROSSING: f64 = 0.5;

/// Each vertex's cell, which goes by the name of one of its vertices.
pub type CellNames = Arc<Vec<Vertex>>;

/// So many picked edges join two cells.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Border {
    pub cells: [Vertex; 2],
    pub edges: u32,
}

/// The cells, which keep pairs together, and this worker's share of their borders. It gives none if most `picks` cross one.
pub fn find(
    worker: &mut Worker,
    graph: &LocalGraph,
    picks: &Picks,
    matching: &View<Matching>,
) -> Result<Option<(CellNames, Array<Border>)>, Error> {
    let owned = graph.shard.owned();
    let mut own = vec![NONE; owned.len()];
    let mut rows: Vec<_> = picks.rows().collect();
    let mut publish = |own: &[Vertex]| {
        let join = |parts: Vec<Array<Vertex>>| Arc::new(parts.iter().map(|part| &**part).collect::<Vec<_>>().concat());
        worker.replicate(Array::from(own.to_vec()), join)
    };
    for (sowing, (rarity, steps)) in (0..).zip(SOWINGS) {
        for (cell, v) in own.iter_mut().zip(owned.clone()) {
            if *cell == NONE && mix(graph.seed ^ sowing, v.into()).is_multiple_of(rarity) {
                *cell = v;
            }
        }
        for _ in 0..steps {
            let cells = publish(&own)?;
            // Written without a branch, this loop has the cells of many rows on their way from memory at once.
            for row in &rows {
                let nearby = row.iter().map(|edge| cells[edge.v as usize]).fold(NONE, Vertex::min);
                let cell = &mut own[(row[0].u - owned.start) as usize];
                *cell = if *cell == NONE { nearby } else { *cell };
            }
            rows.retain(|row| own[(row[0].u - owned.start) as usize] == NONE);
        }
    }
    keep_pairs_together(publish(&own)?, &mut own, owned, &matching.read());
    let cells = publish(&own)?;

    let ends = picks.fetching(&cells).map(|(edge, _)| [cells[edge.u as usize], cells[edge.v as usize]]);
    let crossing: Vec<[Vertex; 2]> = ends.filter(|[a, b]| a != b).collect();
    let total = |worker: &mut Worker, own: usize| worker.all_gather(own).map(|all| all.iter().sum::<usize>() as f64);
    if total(worker, crossing.len())? > MOST_CROSSING * total(worker, picks.len())? {
        return Ok(None);
    }
    Ok(Some((cells, borders(worker, graph, crossing)?)))
}

/// Gives each `owned` vertex the cell of its pair's lesser end, or a new one if that has none.
fn keep_pairs_together(cells: CellNames, own: &mut [Vertex], owned: Range<Vertex>, matching: &Matching) {
    for (cell, v) in own.iter_mut().zip(owned) {
        let first = v.min(matching.mate(v));
        *cell = if cells[first as usize] == NONE { first } else { cells[first as usize] };
    }
}

/// Counts all workers' `crossing` edges by their cells. One worker counts each border, so the leaders get it once.
fn borders(worker: &mut Worker, graph: &LocalGraph, crossing: Vec<[Vertex; 2]>) -> Result<Array<Border>, Error> {
    let mut outboxes = Outboxes::new(&graph.partition);
    for [a, b] in crossing {
        let [a, b] = [a.min(b), a.max(b)];
        // The owner of the lesser name would get more than its share.
        outboxes.push((a ^ b) as usize % worker.peers(), [a, b]);
    }
    let mut counts: HashMap<[Vertex; 2], u32> = HashMap::new();
    for &cells in worker.all_to_all(outboxes.into_arrays())?.iter().flat_map(|part| part.iter()) {
        *counts.entry(cells).or_default() += 1;
    }
    Ok(Vec::from_iter(counts.into_iter().map(|(cells, edges)| Border { cells, edges })).into())
}
