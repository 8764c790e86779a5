//! The core: the few edges of each vertex that the prices leave nearly tight.

use super::kernel::{Level, PICKS, level, shrink};
use super::site::Site;
use crate::graph::Vertex;
use crate::graph::hash::mix;

/// Edges with more slack than this many temperatures have no mass to speak of.
pub const MAX_LOOSENESS: f32 = 20.0;

/// Lines are fetched for so many vertices at a time, in a short loop, so that the waits for memory overlap.
pub const BATCH: usize = 128;

/// One vertex's edges of the core, the tightest first, in one cache line. Their other ends may not have kept them.
/// There are at most [`PICKS`], so the core is O(n) however many ties there are.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Line {
    /// Places without an edge have vertex 0.
    pub targets: [Vertex; PICKS],
    /// The bits of each shrunk weight, with the edge's level in place of the last byte.
    tagged: [u32; PICKS],
}

impl Line {
    /// How many of the edges are no looser than `limit`.
    #[inline]
    pub fn tight(&self, limit: Level) -> usize {
        self.tagged.iter().filter(|&&tagged| tagged as Level <= limit).count()
    }

    /// An edge's shrunk weight, to four digits.
    #[inline]
    pub fn weight(&self, at: usize) -> f32 {
        f32::from_bits(self.tagged[at])
    }

    /// The far ends of all its edges.
    pub fn all(&self) -> &[Vertex] {
        &self.targets[..self.tight(Level::MAX - 1)]
    }
}

/// One worker's share of the core.
#[derive(Default)]
pub struct Core {
    first: Vertex,
    lines: Vec<Line>,
}

impl Core {
    /// Joins the shard with the smooth prices, which were last swept at `temperature`.
    pub fn select(site: &Site, temperature: f32) -> Self {
        let picks = site.isa.rank(&site.sweep(), &site.vertices.read().smooth, temperature, mix(site.seed, 0) as u32);
        site.end_sweeps();
        let (owned, limit, mut hubs) = (site.shard.owned(), level(MAX_LOOSENESS), picks.hubs.iter().peekable());
        let lines = owned.clone().zip(&picks.ordinary).map(|(v, ordinary)| {
            let hub = hubs.next_if(|(hub, _)| *hub == v);
            let picks = hub.map_or_else(|| ordinary.map(|(level, place)| (level, place.into())), |&(_, picks)| picks);
            let (targets, weights) = site.shard.row(v);
            let mut line = Line { targets: [0; PICKS], tagged: [Level::MAX.into(); PICKS] };
            for (at, (level, place)) in picks.into_iter().take_while(|&(level, _)| level <= limit).enumerate() {
                let bits = shrink(weights[place as usize], site.factor).to_bits();
                line.targets[at] = targets[place as usize];
                line.tagged[at] = bits & !u32::from(Level::MAX) | u32::from(level);
            }
            line
        });
        Self { first: owned.start, lines: lines.collect() }
    }

    /// The core edges of an owned vertex.
    #[inline]
    pub fn line(&self, v: Vertex) -> &Line {
        &self.lines[(v - self.first) as usize]
    }

    /// Calls `visit` on each owned vertex that is `wanted`, in order. Their lines are fetched a batch at a time.
    #[inline]
    pub fn visit(&self, wanted: impl Fn(Vertex) -> bool, mut visit: impl FnMut(Vertex, &Line)) {
        let (end, mut vertices, mut lines) = (self.first + self.lines.len() as Vertex, [0; BATCH], Vec::new());
        for first in (self.first..end).step_by(BATCH) {
            let mut count = 0;
            for v in first..end.min(first + BATCH as Vertex) {
                vertices[count] = v;
                count += usize::from(wanted(v));
            }
            lines.clear();
            lines.extend(vertices[..count].iter().map(|&v| *self.line(v)));
            vertices.iter().zip(&lines).for_each(|(&v, line)| visit(v, line));
        }
    }
}
