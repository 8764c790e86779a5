//! The core: the few edges of each vertex that the prices leave nearly tight.

use std::ops::Range;

use super::kernel::{Line, Lines};
use super::site::Site;
use crate::graph::Vertex;
use crate::graph::hash::mix;

/// Lines are fetched for so many vertices at a time, in a short loop, so that the waits for memory overlap.
pub const BATCH: usize = 128;

/// One worker's share of the core.
#[derive(Default)]
pub struct Core {
    owned: Range<Vertex>,
    lines: Lines,
}

impl Core {
    /// Joins the shard with the smooth prices, which were last swept at `temperature`.
    pub fn select(site: &Site, temperature: f32) -> Self {
        let (prices, salt) = (&site.vertices.read().smooth, mix(site.seed, 0) as u32);
        Self { owned: site.shard.owned(), lines: site.isa.rank(site.last_sweep(), prices, temperature, salt) }
    }

    /// The core edges of an owned vertex.
    #[inline]
    pub fn line(&self, v: Vertex) -> &Line {
        self.lines.get((v - self.owned.start) as usize)
    }

    /// Calls `visit` on each owned vertex that is `wanted`, in order. Their lines are fetched a batch at a time.
    #[inline]
    pub fn visit(&self, wanted: impl Fn(Vertex) -> bool, mut visit: impl FnMut(Vertex, &Line)) {
        let (mut vertices, mut lines) = ([0; BATCH], Vec::new());
        for first in self.owned.clone().step_by(BATCH) {
            let mut count = 0;
            for v in first..self.owned.end.min(first + BATCH as Vertex) {
                vertices[count] = v;
                count += usize::from(wanted(v));
            }
            lines.clear();
            lines.extend(vertices[..count].iter().map(|&v| *self.line(v)));
            vertices.iter().zip(&lines).for_each(|(&v, line)| visit(v, line));
        }
    }
}
