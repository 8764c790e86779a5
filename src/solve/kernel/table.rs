//! A shard laid out for vectors: sixteen vertices of like degree side by side, an edge of each in every row.

use std::rc::Rc;

use super::lanes::{LANES, Lanes};
use crate::graph::{Shard, Vertex};

/// A value that puts its vertex out of every reckoning. The padding points to an extra vertex that always has it.
pub const FAR: f32 = 1e30;

/// Shrunk weights are raised to this, so that no ratio overflows. Such edges cannot move a bound.
const LIGHTEST: f32 = 1e-24;

/// A vertex with more edges than this has all sixteen lanes to itself. Its rows are made from the shard as they are
/// needed, which saves a dense graph two fifths of its memory.
pub(super) const HUB_DEGREE: usize = 96;

/// Vertices are sorted by degree within windows of this many, so that a window's edges and results stay in cache.
const WINDOW: usize = 1024;

/// A weight or price times `factor`, which brings the heaviest edge to 1, as the kernel has it.
#[inline]
pub fn shrink(weight: f64, factor: f64) -> f32 {
    super::lanes::most((weight * factor) as f32, LIGHTEST)
}

#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct Row {
    pub targets: [Vertex; LANES],
    pub weights: Lanes,
}

pub(super) struct Group {
    /// The vertex of each lane. The first `filled` differ; a hub has `filled` 1 and stands in all.
    pub vertices: [Vertex; LANES],
    pub filled: u8,
    pub hub: bool,
    /// How many rows the table stores for it.
    rows: u32,
}

/// No vertex in it is over `vertices`: the gathers rely on that.
pub struct Table {
    pub(super) shard: Rc<Shard>,
    factor: f64,
    pub(super) vertices: usize,
    groups: Vec<Group>,
    rows: Vec<Row>,
}

impl Table {
    /// Lays out `shard`, of a graph with so many `vertices`, with weights shrunk by `factor`.
    pub fn new(shard: Rc<Shard>, vertices: usize, factor: f64) -> Self {
        let owned = shard.owned();
        assert!(owned.end as usize <= vertices && vertices <= i32::MAX as usize);
        let (mut groups, mut by_degree, mut sorted) = (Vec::new(), vec![Vec::new(); HUB_DEGREE + 2], Vec::new());
        for start in owned.clone().step_by(WINDOW) {
            for v in start..owned.end.min(start + WINDOW as Vertex) {
                by_degree[shard.row(v).0.len().min(HUB_DEGREE + 1)].push(v);
            }
            let hubs = by_degree[HUB_DEGREE + 1].drain(..);
            groups.extend(hubs.map(|hub| Group { vertices: [hub; LANES], filled: 1, hub: true, rows: 0 }));
            by_degree.iter_mut().rev().for_each(|like| sorted.append(like));
            groups.extend(sorted.chunks(LANES).map(|members| Group {
                vertices: std::array::from_fn(|lane| members[lane.min(members.len() - 1)]),
                filled: members.len() as u8,
                hub: false,
                rows: shard.row(members[0]).0.len().max(1) as u32,
            }));
            sorted.clear();
        }
        let (mut rows, limit) = (Vec::with_capacity(groups.iter().map(|g| g.rows as usize).sum()), vertices as Vertex);
        for group in &groups {
            let start = rows.len();
            rows.resize(start + group.rows as usize, Row::padding(limit));
            for (lane, &v) in group.vertices.iter().enumerate().take(group.filled.into()) {
                for (row, (target, weight)) in rows[start..].iter_mut().zip(shard.neighbours(v)) {
                    (row.targets[lane], row.weights[lane]) = (target.min(limit), shrink(weight, factor));
                }
            }
        }
        Self { shard, factor, vertices, groups, rows }
    }

    #[inline(always)]
    pub(super) fn groups(&self) -> Groups<'_> {
        Groups { table: self, groups: self.groups.iter(), rows: &self.rows, of_hub: Vec::new() }
    }

    /// Stores a group's `values` at its vertices' places among the owned.
    #[inline(always)]
    pub(super) fn scatter<T: Copy>(&self, group: &Group, values: [T; LANES], into: &mut [T]) {
        let first = self.shard.owned().start;
        for (vertex, &value) in group.vertices.iter().zip(&values).take(group.filled.into()) {
            into[(vertex - first) as usize] = value;
        }
    }
}

impl Row {
    #[inline(always)]
    fn padding(vertices: Vertex) -> Self {
        Self { targets: [vertices; LANES], weights: [1.0; LANES] }
    }
}

/// Lends out each group with its rows.
pub(super) struct Groups<'a> {
    table: &'a Table,
    groups: std::slice::Iter<'a, Group>,
    rows: &'a [Row],
    of_hub: Vec<Row>,
}

impl Groups<'_> {
    #[inline(always)]
    pub fn next(&mut self) -> Option<(&Group, &[Row])> {
        let group = self.groups.next()?;
        if !group.hub {
            return Some((group, self.rows.split_off(..group.rows as usize)?));
        }
        let (targets, weights) = self.table.shard.row(group.vertices[0]);
        let (limit, factor) = (self.table.vertices as Vertex, self.table.factor);
        let (targets, weights) = (targets.as_chunks::<LANES>(), weights.as_chunks::<LANES>());
        let row = |targets: &[Vertex], weights: &[f64]| {
            let mut row = Row::padding(limit);
            row.targets.iter_mut().zip(targets).for_each(|(slot, &target)| *slot = target.min(limit));
            row.weights.iter_mut().zip(weights).for_each(|(slot, &weight)| *slot = shrink(weight, factor));
            row
        };
        self.of_hub.clear();
        for (targets, weights) in targets.0.iter().zip(weights.0) {
            self.of_hub.push(row(targets, weights));
        }
        self.of_hub.push(row(targets.1, weights.1));
        Some((group, &self.of_hub))
    }
}
