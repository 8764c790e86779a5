//! A graph that is held in memory to be checked.

use std::borrow::Cow;
use std::sync::Arc;

use super::verdict::NoFinding;
use crate::graph::{Edge, Label, Objective, Parallel, Vertex};
use crate::io::{Unnamed, inconsistent, mentioned};
use crate::space::AllPairs;

/// A graph in memory, in which a pair weighs as much as its best listing.
pub struct HeldGraph<'a> {
    /// What messages call it.
    pub name: String,
    /// No two on one side are equal.
    ids: Vec<Label>,
    /// If there are two sides, the first vertex of the second.
    pub first_column: Option<usize>,
    pub blocks: Cow<'a, [Vec<Edge>]>,
    /// The edges in place of `blocks`, if they are too many to list.
    pub all_pairs: Option<&'a AllPairs<'a>>,
    /// The vertices of each side that a header declares beside those with ids.
    pub unnamed: [Unnamed; 2],
    /// Whether the ids were read as whole numbers, however they were spelt.
    pub whole_ids: bool,
    /// That of each vertex, unless all are 1, and those of vertices without ids.
    pub capacities: Option<Arc<[u32]>>,
    pub usual_capacities: [u32; 2],
}

impl<'a> HeldGraph<'a> {
    pub fn new(
        name: String,
        ids: Vec<Label>,
        first_column: Option<usize>,
        blocks: Cow<'a, [Vec<Edge>]>,
        parallel: Parallel,
    ) -> Self {
        let blocks = match parallel {
            Parallel::Max => blocks,
            Parallel::Sum => vec![pair_totals(blocks.into_owned())].into(),
        };
        Self {
            name,
            ids,
            first_column,
            blocks,
            all_pairs: None,
            unnamed: Default::default(),
            whole_ids: false,
            capacities: None,
            usual_capacities: [1; 2],
        }
    }

    pub fn vertex_count(&self) -> usize {
        self.ids.len()
    }

    pub fn is_two_sided(&self) -> bool {
        self.first_column.is_some()
    }

    /// The id of a vertex, as the edges number it.
    pub fn id(&self, v: Vertex) -> &Label {
        &self.ids[self.all_pairs.and_then(AllPairs::order).map_or(v, |order| order[v as usize]) as usize]
    }

    pub fn is_column(&self, v: Vertex) -> bool {
        self.first_column.is_some_and(|first| v as usize >= first)
    }

    /// Refutes pairs that leave room at a vertex, or with two sides at one of the side with less capacity in all.
    pub(super) fn check_filled(
        &self,
        capacity: impl Fn(Vertex) -> u32,
        partners: impl Fn(Vertex) -> u32,
    ) -> Result<(), NoFinding> {
        let vertices = self.vertex_count() as Vertex;
        let first_column = self.first_column.map_or(vertices, |first| first as Vertex);
        let sides = [0..first_column, first_column..vertices];
        let unnamed_places = |side: usize| self.unnamed[side].count.saturating_mul(self.usual_capacities[side].into());
        let places = |side: usize| {
            sides[side].clone().map(|v| u64::from(capacity(v))).fold(unnamed_places(side), u64::saturating_add)
        };
        let side = usize::from(self.is_two_sided() && places(1) < places(0));
        let cause = match sides[side].clone().find(|&v| partners(v) < capacity(v)) {
            Some(v) if partners(v) > 0 => {
                format!("{} has {} of its {} partners", mentioned(self.id(v)), partners(v), capacity(v))
            }
            Some(v) => format!("{} has no partner", mentioned(self.id(v))),
            None if unnamed_places(side) > 0 => format!("{} has no partner", self.unnamed[side].first),
            None => return Ok(()),
        };
        Err(NoFinding::Refuted(inconsistent(format!("the matching is not perfect: {cause}"))))
    }

    /// A copy of the edges that can help the `objective`.
    pub fn useful_blocks(&self, objective: Objective) -> Vec<Vec<Edge>> {
        let mut blocks = self.blocks.to_vec();
        for block in &mut blocks {
            block.retain(|edge| is_useful(edge, objective));
        }
        blocks
    }
}

pub fn is_useful(edge: &Edge, objective: Objective) -> bool {
    edge.weight > 0.0 || objective.counts_pairs()
}

/// Each pair once, with the total of its listings. O(m log m).
fn pair_totals(blocks: Vec<Vec<Edge>>) -> Vec<Edge> {
    let ordered = |edge: Edge| Edge::new(edge.u.min(edge.v), edge.u.max(edge.v), edge.weight);
    let mut edges: Vec<Edge> = blocks.into_iter().flatten().map(ordered).collect();
    edges.sort_unstable_by_key(|edge| (edge.u, edge.v));
    let mut totals = Vec::new();
    for listings in edges.chunk_by(|a, b| (a.u, a.v) == (b.u, b.v)) {
        let mut weights: Vec<f64> = listings.iter().map(|edge| edge.weight).collect();
        let weight = Parallel::Sum.combine(&mut weights);
        totals.push(Edge { weight, ..listings[0] });
    }
    totals
}
