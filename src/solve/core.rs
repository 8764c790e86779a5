//! The core: the few edges of each vertex that the prices leave nearly tight.

use super::kernel::shrink;
use super::site::Site;
use crate::graph::Vertex;
use crate::graph::hash::mix_pair;

/// Edges with more slack than this many temperatures have no mass to speak of.
pub const MAX_LOOSENESS: f32 = 20.0;

/// A vertex keeps at most so many edges, so the core is O(n) however many ties there are.
const MAX_DEGREE: usize = 8;

/// Edges are ranked with up to this much looseness added by hash, so that not every vertex keeps the same hub.
const JITTER: f32 = 0.5;

/// An edge of the core, seen from one end. The other end may not have kept it.
#[derive(Clone, Copy, Debug)]
pub struct CoreArc {
    pub to: Vertex,
    /// Its slack under the smooth prices, over its weight and the temperature. Its mass is e^−looseness.
    pub looseness: f32,
    pub weight: f64,
}

/// One worker's share of the core.
#[derive(Default)]
pub struct Core {
    first: Vertex,
    offsets: Vec<usize>,
    arcs: Vec<CoreArc>,
}

impl Core {
    /// Joins the shard with the smooth prices, which were last swept at `temperature`, and keeps the edges that are no
    /// looser than `looseness`.
    pub fn select(site: &Site, temperature: f32, looseness: f32) -> Self {
        let (state, owned) = (site.vertices.read(), site.shard.owned());
        let prices = &state.smooth[..];
        let mut core = Self { first: owned.start, offsets: vec![0], arcs: Vec::with_capacity(4 * owned.len()) };
        let limit = 1.0 + looseness * temperature;
        let (mut near, mut ranked) = (Vec::new(), Vec::new());
        for u in owned {
            let (targets, weights) = site.shard.row(u);
            let cover = |v: Vertex| prices[u as usize] + prices[v as usize];
            // Without a branch, as whether an edge is near cannot be predicted.
            near.resize(near.len().max(targets.len()), 0);
            let mut count = 0;
            for (at, (&v, &weight)) in targets.iter().zip(weights).enumerate() {
                near[count] = at;
                count += usize::from(cover(v) <= limit * shrink(weight, site.factor));
            }
            ranked.clear();
            ranked.extend(near[..count].iter().map(|&at| {
                let (to, weight) = (targets[at], weights[at]);
                let looseness = (cover(to) / shrink(weight, site.factor) - 1.0) / temperature;
                let jitter = (mix_pair(site.seed, u, to) >> 40) as f32 * (JITTER / (1 << 24) as f32);
                (looseness + jitter, CoreArc { to, looseness, weight })
            }));
            let order = |a: &(f32, CoreArc), b: &(f32, CoreArc)| a.0.total_cmp(&b.0).then(a.1.to.cmp(&b.1.to));
            if ranked.len() > MAX_DEGREE {
                ranked.select_nth_unstable_by(MAX_DEGREE, order);
                ranked.truncate(MAX_DEGREE);
            }
            ranked.sort_unstable_by(order);
            core.arcs.extend(ranked.iter().map(|&(_, arc)| arc));
            core.offsets.push(core.arcs.len());
        }
        site.count_scanned(site.shard.arcs());
        core
    }

    /// The core edges of an owned vertex, about the tightest first. None before the core is selected.
    #[inline]
    pub fn arcs(&self, v: Vertex) -> &[CoreArc] {
        let local = (v - self.first) as usize;
        self.offsets.get(local..local + 2).map_or(&[], |span| &self.arcs[span[0]..span[1]])
    }

    /// Those of them that are no looser than `limit`.
    #[inline]
    pub fn tight(&self, v: Vertex, limit: f32) -> impl Iterator<Item = &CoreArc> {
        self.arcs(v)
            .iter()
            .take_while(move |arc| arc.looseness <= limit + JITTER)
            .filter(move |arc| arc.looseness <= limit)
    }
}
