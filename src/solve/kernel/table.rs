//! A shard laid out for vectors: sixteen vertices of like degree side by side, an edge of each in every row.

use std::ops::Range;
use std::rc::Rc;

use super::lanes::{LANES, Lanes};
use crate::graph::{Shard, Vertex, prefix_sums};

/// A value that puts its vertex out of every reckoning. The padding points to an extra vertex that always has it.
pub const FAR: f32 = 1e30;

/// Shrunk weights are raised to this, so that no ratio overflows. Such edges cannot move a bound.
const LIGHTEST: f32 = 1e-24;

/// A vertex with more edges than this has all sixteen lanes to itself. Its rows are made from the shard as they are
/// needed, which saves a dense graph two fifths of its memory.
pub(super) const HUB_DEGREE: usize = 96;

/// Vertices are sorted by degree within windows of this many, so that a window's edges and results stay in cache.
pub(super) const WINDOW: usize = 1024;

/// A weight or price times `factor`, which brings the heaviest edge to 1, as the kernel has it.
#[inline]
pub fn shrink(weight: f64, factor: f64) -> f32 {
    super::lanes::most((weight * factor) as f32, LIGHTEST)
}

#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct LaneRow {
    pub targets: [Vertex; LANES],
    pub weights: Lanes,
}

#[derive(Clone)]
pub(super) struct Group {
    /// The vertex of each lane. The first `filled` differ; a hub has `filled` 1 and stands in all.
    pub vertices: [Vertex; LANES],
    pub filled: u8,
    pub hub: bool,
    /// How many rows the table stores for it.
    rows: u32,
}

/// No vertex in it is over `vertices`: the gathers rely on that.
#[derive(Clone)]
pub struct SweepTable {
    pub(super) source: TableSource,
    pub(super) windows: Vec<Window>,
}

/// What a table is made from, and a hub's rows each time.
#[derive(Clone)]
pub(super) struct TableSource {
    pub shard: Rc<Shard>,
    factor: f64,
    pub vertices: usize,
}

/// The groups of some consecutive vertices.
#[derive(Clone)]
pub(super) struct Window {
    pub vertices: Range<Vertex>,
    arcs: usize,
    groups: Vec<Group>,
    rows: Vec<LaneRow>,
}

impl SweepTable {
    /// Lays out `shard`, of a graph with so many `vertices`, with weights shrunk by `factor`.
    pub fn new(shard: Rc<Shard>, vertices: usize, factor: f64) -> Self {
        let owned = shard.owned();
        assert!(owned.end as usize <= vertices && vertices <= i32::MAX as usize);
        let edges = |v| {
            let (targets, weights) = shard.row(v);
            targets.iter().zip(weights).map(move |(&target, &weight)| (target, shrink(weight, factor)))
        };
        let window = |start| Window::new(start..owned.end.min(start + WINDOW as Vertex), vertices, edges);
        let windows = owned.clone().step_by(WINDOW).map(window).collect();
        Self { source: TableSource { shard, factor, vertices }, windows }
    }

    /// How many arcs a sweep reads.
    pub fn arcs(&self) -> usize {
        self.windows.iter().map(|window| window.arcs).sum()
    }

    pub(super) fn owned(&self) -> Range<Vertex> {
        self.source.shard.owned()
    }

    #[inline(always)]
    pub(super) fn groups(&self) -> Groups<'_> {
        Groups::new(&self.source, &self.windows)
    }

    /// Stores a group's `values` at its vertices' places among the owned.
    #[inline(always)]
    pub(super) fn scatter<T: Copy>(&self, group: &Group, values: [T; LANES], into: &mut [T]) {
        let first = self.owned().start;
        for (vertex, &value) in group.members().iter().zip(&values) {
            into[(vertex - first) as usize] = value;
        }
    }
}

impl Window {
    /// Lays out the `edges` of `vertices`, of a graph with so many in `all`. A hub's edges are only counted.
    #[inline(always)]
    pub fn new<E>(vertices: Range<Vertex>, all: usize, edges: impl Fn(Vertex) -> E) -> Self
    where
        E: ExactSizeIterator<Item = (Vertex, f32)>,
    {
        let (sorted, hubs, arcs) = by_falling_degree(vertices.clone(), |v| edges(v).len());
        let hub = |&hub: &Vertex| Group { vertices: [hub; LANES], filled: 1, hub: true, rows: 0 };
        let ordinary = |members: &[Vertex]| Group {
            vertices: std::array::from_fn(|lane| members[lane.min(members.len() - 1)]),
            filled: members.len() as u8,
            hub: false,
            rows: edges(members[0]).len().max(1) as u32,
        };
        let groups: Vec<_> = sorted[..hubs].iter().map(hub).chain(sorted[hubs..].chunks(LANES).map(ordinary)).collect();
        let mut rows = Vec::with_capacity(groups.iter().map(|group| group.rows as usize).sum());
        let limit = all as Vertex;
        for group in &groups[hubs..] {
            let start = rows.len();
            rows.resize(start + group.rows as usize, LaneRow::padding(limit));
            for (lane, &v) in group.members().iter().enumerate() {
                for (row, (target, weight)) in rows[start..].iter_mut().zip(edges(v)) {
                    row.targets[lane] = target.min(limit);
                    row.weights[lane] = weight;
                }
            }
        }
        Self { vertices, arcs, groups, rows }
    }
}

/// A stable counting sort, in which all hubs tie. It also gives how many they are, and the sum of the degrees.
#[inline(always)]
fn by_falling_degree(vertices: Range<Vertex>, degree: impl Fn(Vertex) -> usize) -> (Vec<Vertex>, usize, usize) {
    let place = |v| (HUB_DEGREE + 1).saturating_sub(degree(v));
    let mut starts = [0; HUB_DEGREE + 3];
    for v in vertices.clone() {
        starts[place(v) + 1] += 1;
    }
    prefix_sums(&mut starts);
    let mut sorted = vec![0; vertices.len()];
    for v in vertices.clone() {
        sorted[starts[place(v)]] = v;
        starts[place(v)] += 1;
    }
    (sorted, starts[0], vertices.map(degree).sum())
}

impl Group {
    /// Its vertices, each once.
    #[inline(always)]
    pub fn members(&self) -> &[Vertex] {
        &self.vertices[..self.filled.into()]
    }
}

impl LaneRow {
    #[inline(always)]
    fn padding(vertices: Vertex) -> Self {
        Self { targets: [vertices; LANES], weights: [1.0; LANES] }
    }
}

/// Lends out each group with its rows.
pub(super) struct Groups<'a> {
    source: &'a TableSource,
    windows: &'a [Window],
    groups: &'a [Group],
    rows: &'a [LaneRow],
    of_hub: Vec<LaneRow>,
}

impl<'a> Groups<'a> {
    #[inline(always)]
    pub fn new(source: &'a TableSource, windows: &'a [Window]) -> Self {
        Self { source, windows, groups: &[], rows: &[], of_hub: Vec::new() }
    }

    /// The stored rows that come a few after those of the next group, as far as its window goes.
    #[inline(always)]
    pub fn later_rows(&self) -> &'a [LaneRow] {
        const ROWS_AHEAD: usize = 6;
        self.rows.get(ROWS_AHEAD..).unwrap_or_default()
    }

    #[inline(always)]
    pub fn next(&mut self) -> Option<(&Group, &[LaneRow])> {
        if self.groups.is_empty() {
            let window = self.windows.split_off_first()?;
            self.groups = &window.groups;
            self.rows = &window.rows;
        }
        let group = self.groups.split_off_first()?;
        if !group.hub {
            return Some((group, self.rows.split_off(..group.rows as usize)?));
        }
        let (targets, weights) = self.source.shard.row(group.vertices[0]);
        let limit = self.source.vertices as Vertex;
        let factor = self.source.factor;
        let row = |targets: &[Vertex], weights: &[f64]| {
            let mut row = LaneRow::padding(limit);
            for (slot, &target) in row.targets.iter_mut().zip(targets) {
                *slot = target.min(limit);
            }
            for (slot, &weight) in row.weights.iter_mut().zip(weights) {
                *slot = shrink(weight, factor);
            }
            row
        };
        let (full_targets, last_targets) = targets.as_chunks::<LANES>();
        let (full_weights, last_weights) = weights.as_chunks::<LANES>();
        self.of_hub.clear();
        for (targets, weights) in full_targets.iter().zip(full_weights) {
            self.of_hub.push(row(targets, weights));
        }
        self.of_hub.push(row(last_targets, last_weights));
        Some((group, &self.of_hub))
    }
}
