//! Drops the edges that are too slack to move a price, so that later sweeps are shorter.

use super::lanes::{LANES, Lanes, lanes, least, most};
use super::table::{FAR, Groups, HUB_DEGREE, LaneRow, SweepTable, Window};
use crate::graph::Vertex;

/// Each vertex keeps the edges on which (y(u) + y(v)) / w is within `reach` of 1, or of its tightest edge's if that is
/// more. The two ends judge apart: a hub needs all of its many tied edges, though each is nothing to the other end.
#[inline(always)]
pub fn prune(table: &mut SweepTable, reach: f32, gather: impl Fn(&[Vertex; LANES]) -> Lanes) {
    let SweepTable { source, windows } = table;
    // No limit reaches the padding's ratio.
    let limit = |tightest: f32| least(most(tightest, 1.0) + reach, FAR / 2.0);
    let mut ratios = Vec::new();
    let mut kept = KeptEdges::default();
    let mut spans = Vec::new();
    for window in windows {
        let local = |v: Vertex| (v - window.vertices.start) as usize;
        spans.resize(window.vertices.len(), 0..0);
        kept.count = 0;
        let mut groups = Groups::new(source, std::slice::from_ref(window));
        while let Some((group, rows)) = groups.next() {
            let own = gather(&group.vertices);
            let mut tightest = [f32::MAX; LANES];
            ratios.clear();
            for row in rows {
                let other = gather(&row.targets);
                let ratio = lanes(|l| (own[l] + other[l]) / row.weights[l]);
                tightest = lanes(|l| least(ratio[l], tightest[l]));
                ratios.push(ratio);
            }
            for (lane, &v) in group.members().iter().enumerate() {
                let start = kept.count;
                if group.hub {
                    let limit = limit(tightest.into_iter().fold(f32::MAX, least));
                    for lane in 0..LANES {
                        kept.add_within(rows, &ratios, lane, limit);
                    }
                } else {
                    kept.add_within(rows, &ratios, lane, limit(tightest[lane]));
                }
                spans[local(v)] = start..kept.count;
                // A hub takes no room in the table, so it stays one, and whole, unless it would shrink by much.
                if group.hub && kept.count - start > HUB_DEGREE.min(source.shard.degree(v) / 2) {
                    spans[local(v)] = 0..source.shard.degree(v);
                    kept.count = start;
                }
            }
        }
        let edges = |v| spans[local(v)].clone().map(|at| kept.edges[at]);
        *window = Window::new(window.vertices.clone(), source.vertices, edges);
    }
}

/// The far ends and weights of a window's edges that stay: the first `count` of `edges`.
#[derive(Default)]
struct KeptEdges {
    edges: Vec<(Vertex, f32)>,
    count: usize,
}

impl KeptEdges {
    /// Adds a lane's edges whose ratios are within `limit`, without a branch, as that cannot be predicted.
    #[inline(always)]
    fn add_within(&mut self, rows: &[LaneRow], ratios: &[Lanes], lane: usize, limit: f32) {
        if self.edges.len() < self.count + rows.len() {
            self.edges.resize(self.count + rows.len(), (0, 0.0));
        }
        let edges = &mut self.edges[..];
        let mut count = self.count;
        for (row, ratio) in rows.iter().zip(ratios) {
            edges[count] = (row.targets[lane], row.weights[lane]);
            count += usize::from(ratio[lane] <= limit);
        }
        self.count = count;
    }
}
