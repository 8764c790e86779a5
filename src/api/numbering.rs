//! Numbers a caller's vertices in the order of their ids, so that the order of the edges cannot matter.

use std::hash::Hash;

use hashbrown::HashMap;

use crate::Error;
use crate::graph::{Edge, MAX_VERTICES, Parallel, Vertex, check_weight, too_many_vertices};

/// Edges are handed to the workers in blocks of this many.
const BLOCK_EDGES: usize = 1 << 15;

/// A graph on the vertices 0, 1, …, with the id of each.
pub struct Numbered<Id> {
    pub ids: Vec<Id>,
    pub blocks: Vec<Vec<Edge>>,
}

impl<Id: Ord + Hash> Numbered<Id> {
    /// Leaves out loops, and the edges that cannot add weight under `parallel`.
    pub fn new(edges: impl Iterator<Item = (Id, Id, f64)>, parallel: Parallel) -> Result<Self, Error> {
        let (mut arrivals, mut blocks) = (HashMap::new(), Vec::<Vec<Edge>>::new());
        for (index, (u, v, weight)) in edges.enumerate() {
            check_weight(weight, format_args!("the edge at index {index}"))?;
            if u == v || weight == 0.0 || (weight < 0.0 && parallel == Parallel::Max) {
                continue;
            }
            let [u, v] = [u, v].map(|id| {
                let next = arrivals.len() as Vertex;
                *arrivals.entry(id).or_insert(next)
            });
            if arrivals.len() > MAX_VERTICES {
                return Err(too_many_vertices());
            }
            match blocks.last_mut().filter(|block| block.len() < BLOCK_EDGES) {
                Some(block) => block.push(Edge::new(u, v, weight)),
                None => blocks.push(vec![Edge::new(u, v, weight)]),
            }
        }
        let mut sorted: Vec<(Id, Vertex)> = arrivals.into_iter().collect();
        sorted.sort_unstable();
        let mut numbers = vec![0; sorted.len()];
        (0..).zip(&sorted).for_each(|(number, &(_, arrival))| numbers[arrival as usize] = number);
        for edge in blocks.iter_mut().flatten() {
            (edge.u, edge.v) = (numbers[edge.u as usize], numbers[edge.v as usize]);
        }
        Ok(Self { ids: sorted.into_iter().map(|(id, _)| id).collect(), blocks })
    }
}
