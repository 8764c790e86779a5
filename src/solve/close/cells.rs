//! Gathers neighbouring vertices into small *cells*, from which regions are made.
//!
//! A few vertices are seeds, and in each step every vertex without a cell joins that of a neighbour.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use hashbrown::HashMap;

use super::core::Picks;
use crate::Error;
use crate::graph::hash::mix;
use crate::graph::{NONE, Vertex};
use crate::matching::Matching;
use crate::runtime::{Array, View, Worker};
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

/// The cells, which keep pairs together, and the borders that this worker's `picks` cross. It gives none if most do.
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
    let cells = publish(&own)?;
    let matching = &*matching.read();
    for (cell, v) in own.iter_mut().zip(owned) {
        let first = v.min(matching.mate(v));
        *cell = if cells[first as usize] == NONE { first } else { cells[first as usize] };
    }
    let cells = publish(&own)?;

    let ends = picks.fetching(&cells).map(|(edge, _)| [cells[edge.u as usize], cells[edge.v as usize]]);
    let crossing: Vec<[Vertex; 2]> = ends.filter(|[a, b]| a != b).collect();
    let total = |worker: &mut Worker, own: usize| worker.all_gather(own).map(|all| all.iter().sum::<usize>() as f64);
    if total(worker, crossing.len())? > MOST_CROSSING * total(worker, picks.len())? {
        return Ok(None);
    }
    let mut counts: HashMap<[Vertex; 2], u32> = HashMap::new();
    for [a, b] in crossing {
        *counts.entry([a.min(b), a.max(b)]).or_default() += 1;
    }
    let borders: Vec<Border> = counts.into_iter().map(|(cells, edges)| Border { cells, edges }).collect();
    Ok(Some((cells, borders.into())))
}
