//! A shard laid out for vectors: sixteen vertices of like degree side by side, an edge of each in every row.

use std::ops::Range;

use super::lanes::{LANES, Lanes};
use crate::graph::{Shard, Vertex};

/// A value that puts its vertex out of every reckoning. The padding points to an extra vertex that always has it.
pub const FAR: f32 = 1e30;

/// Shrunk weights are raised to this, so that no ratio overflows. Such edges cannot move a bound.
const LIGHTEST: f32 = 1e-24;

/// A vertex with more edges than this has all sixteen lanes to itself.
const HUB_DEGREE: usize = 96;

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
    pub rows: u32,
}

/// No vertex in it is over `vertices`: the gathers rely on that.
#[derive(Default)]
pub struct Table {
    pub(super) owned: Range<Vertex>,
    pub(super) vertices: usize,
    pub(super) groups: Vec<Group>,
    pub(super) rows: Vec<Row>,
}

impl Table {
    /// Lays out `shard`, of a graph with so many `vertices`, with weights shrunk by `factor`.
    pub fn new(shard: &Shard, vertices: usize, factor: f64) -> Self {
        let owned = shard.owned();
        assert!(owned.end as usize <= vertices && vertices <= i32::MAX as usize);
        let rows = Vec::with_capacity(shard.arcs() / LANES * 9 / 8 + owned.len() / LANES);
        let mut table = Self { owned: owned.clone(), vertices, groups: Vec::new(), rows };
        let mut by_degree = vec![Vec::new(); HUB_DEGREE + 2];
        let mut sorted = Vec::new();
        for start in owned.clone().step_by(WINDOW) {
            for v in start..owned.end.min(start + WINDOW as Vertex) {
                by_degree[shard.row(v).0.len().min(HUB_DEGREE + 1)].push(v);
            }
            by_degree[HUB_DEGREE + 1].drain(..).for_each(|hub| table.add_hub(shard, hub, factor));
            by_degree.iter_mut().rev().for_each(|like| sorted.append(like));
            sorted.chunks(LANES).for_each(|members| table.add_group(shard, members, factor));
            sorted.clear();
        }
        table
    }

    /// Adds a group with so many rows of padding, and returns those.
    fn pad(&mut self, members: &[Vertex], hub: bool, rows: usize) -> &mut [Row] {
        let vertices = std::array::from_fn(|lane| members[lane.min(members.len() - 1)]);
        self.groups.push(Group { vertices, filled: members.len() as u8, hub, rows: rows as u32 });
        let start = self.rows.len();
        self.rows.resize(start + rows, Row { targets: [self.vertices as Vertex; LANES], weights: [1.0; LANES] });
        &mut self.rows[start..]
    }

    fn add_group(&mut self, shard: &Shard, members: &[Vertex], factor: f64) {
        let limit = self.vertices as Vertex;
        let rows = self.pad(members, false, shard.row(members[0]).0.len().max(1));
        for (lane, &v) in members.iter().enumerate().take(LANES) {
            for (row, (target, weight)) in rows.iter_mut().zip(shard.neighbours(v)) {
                (row.targets[lane], row.weights[lane]) = (target.min(limit), shrink(weight, factor));
            }
        }
    }

    fn add_hub(&mut self, shard: &Shard, hub: Vertex, factor: f64) {
        let limit = self.vertices as Vertex;
        let rows = self.pad(&[hub], true, shard.row(hub).0.len().div_ceil(LANES));
        for (at, (target, weight)) in shard.neighbours(hub).enumerate() {
            let row = &mut rows[at / LANES];
            (row.targets[at % LANES], row.weights[at % LANES]) = (target.min(limit), shrink(weight, factor));
        }
    }

    /// Each group with its rows.
    #[inline(always)]
    pub(super) fn groups(&self) -> impl Iterator<Item = (&Group, &[Row])> {
        let mut rest = &self.rows[..];
        self.groups.iter().map(move |group| {
            let rows;
            (rows, rest) = rest.split_at(group.rows as usize);
            (group, rows)
        })
    }

    /// Stores a group's `values` at its vertices' places among the owned.
    #[inline(always)]
    pub(super) fn scatter(&self, group: &Group, values: Lanes, into: &mut [f32]) {
        for (vertex, value) in group.vertices.into_iter().zip(values).take(group.filled.into()) {
            into[(vertex - self.owned.start) as usize] = value;
        }
    }
}
