//! The core: the few edges of each vertex that the prices leave nearly tight.

use super::kernel::Line;
use super::site::Site;
use crate::graph::Vertex;
use crate::graph::hash::mix;

/// Lines are fetched for so many vertices at a time, in a short loop, so that the waits for memory overlap.
pub const BATCH: usize = 128;

/// One worker's share of the core.
#[derive(Default)]
pub struct Core {
    first: Vertex,
    lines: Vec<Line>,
}

impl Core {
    /// Joins the shard with the smooth prices, which were last swept at `temperature`.
    pub fn select(site: &Site, temperature: f32) -> Self {
        let (prices, salt) = (&site.vertices.read().smooth, mix(site.seed, 0) as u32);
        let lines = site.isa.rank(&site.sweep(), prices, temperature, salt);
        site.end_sweeps();
        Self { first: site.shard.owned().start, lines }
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
