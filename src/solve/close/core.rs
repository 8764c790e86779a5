//! The first core of closing: a few edges of least slack at each vertex.

use std::hint::black_box;

use prefetch_index::prefetch_index;

use super::aim::Aim;
use crate::graph::hash::mix_pair;
use crate::graph::{Edge, Vertex};
use crate::runtime::{Array, wire};
use crate::solve::local::LocalGraph;

/// The most edges that a vertex picks.
pub const MOST_PICKS: usize = 8;

/// It picks so many whatever their slack.
const SURE_PICKS: usize = 3;

/// A vertex picks up to so many for a core that has to be widened.
const WIDE_PICKS: usize = 24;

/// Edges are ranked with up to this share of their weight added by hash, so that not every vertex keeps the same hub.
const JITTER: f64 = 0.003;

/// The walk that orders the vertices reads so many vertices ahead.
const READ_AHEAD: usize = 16;

/// An edge's slack in a form that is the same from both its ends. A matched edge has the least.
pub type SlackRank = u32;

wire! {
    /// The edges that the sender's vertices pick. A vertex picks all that rank under its cutoff, so the cutoff tells
    /// the other end of an edge whether it was picked.
    pub struct Picks {
        edges: Array<Edge>,
        /// One for each edge.
        ranks: Array<SlackRank>,
        /// One for each vertex.
        pub cutoffs: Array<SlackRank>,
    }
}

impl Picks {
    pub fn len(&self) -> usize {
        self.edges.len()
    }

    /// The edges of each vertex that has any, with that vertex first.
    pub fn rows(&self) -> impl Iterator<Item = &[Edge]> {
        self.edges.chunk_by(|a, b| a.u == b.u)
    }

    /// Each edge with its rank. What `values` holds for its far end has been fetched from memory.
    pub fn fetching<T>(&self, values: &[T]) -> impl Iterator<Item = (Edge, SlackRank)> {
        self.edges.iter().zip(self.ranks.iter()).enumerate().map(move |(at, (&edge, &rank))| {
            if let Some(later) = self.edges.get(at + 2 * READ_AHEAD) {
                prefetch_index(values, later.v as usize);
            }
            (edge, rank)
        })
    }
}

/// Many more edges for the core: those of the greatest gains at each of this worker's vertices. O(m).
pub fn pick_widely(graph: &LocalGraph) -> Array<Edge> {
    let mut edges = Vec::new();
    let mut row = Vec::new();
    for u in graph.shard.owned() {
        row.extend(graph.shard.neighbours(u).map(|(v, weight)| Edge::new(u, v, weight)));
        if row.len() > WIDE_PICKS {
            let hash = |edge: &Edge| mix_pair(graph.seed, u, edge.v);
            row.select_nth_unstable_by(WIDE_PICKS, |a, b| b.weight.total_cmp(&a.weight).then(hash(a).cmp(&hash(b))));
        }
        edges.extend(row.drain(..).take(WIDE_PICKS));
    }
    graph.meter.count_scanned(graph.shard.arcs());
    edges.into()
}

/// All the edges of this worker's vertices.
pub fn pick_all(graph: &LocalGraph) -> Picks {
    let shard = &graph.shard;
    let edges = shard.owned().flat_map(|u| shard.neighbours(u).map(move |(v, weight)| Edge::new(u, v, weight)));
    let cutoffs = vec![SlackRank::MAX; shard.owned().len()];
    Picks { edges: Vec::from_iter(edges).into(), ranks: vec![0; shard.arcs()].into(), cutoffs: cutoffs.into() }
}

/// The edges of least slack at each of this worker's vertices, as many as `aim` asks for. `weigh` gives what the prices take
/// an edge to weigh. O(m).
pub fn pick_tightest(
    graph: &LocalGraph,
    prices: &[f64],
    weigh: impl Fn(f64) -> f64,
    mate_of: impl Fn(Vertex) -> Vertex,
    aim: Aim,
) -> Picks {
    let count = aim.picks();
    let owned = graph.shard.owned();
    let room = graph.shard.arcs().min(count * owned.len());
    let mut edges = Vec::with_capacity(room);
    let mut ranks = Vec::with_capacity(room);
    let mut cutoffs = Vec::with_capacity(owned.len());
    let mut keys = Vec::new();
    for u in owned {
        let (targets, weights) = graph.shard.row(u);
        let mate = mate_of(u);
        // A key is an edge's rank and then its place in the row.
        keys.clear();
        graph.shard.fetch_ahead(u, prices);
        keys.extend(targets.iter().zip(weights).zip(0..).map(|((&v, &weight), place): (_, u64)| {
            let jitter = f64::from((mix_pair(graph.seed, u, v) >> 32) as u32) * (JITTER / f64::from(u32::MAX));
            let weight = weigh(weight);
            let slack = prices[u as usize] + prices[v as usize] - weight + weight * jitter;
            let rank = if v == mate { 0 } else { rank_of(slack) };
            u64::from(rank) << SlackRank::BITS | place
        }));
        // Each key is merged in without a branch, as whether it is among the least cannot be predicted.
        let mut least = [u64::MAX; MOST_PICKS + 1];
        for &key in &keys {
            least.iter_mut().fold(key, |key, kept| std::mem::replace(kept, key.min(*kept)).max(key));
        }
        let least_ranks = least.map(|key| (key >> SlackRank::BITS) as SlackRank);
        let heaviest = weigh(weights.iter().fold(f64::MIN, |most, &weight| if weight > most { weight } else { most }));
        let cutoff = rank_of(aim.reach * heaviest).clamp(least_ranks[SURE_PICKS], least_ranks[count]);
        for (key, rank) in least.into_iter().zip(least_ranks) {
            let place = key as u32 as usize;
            if rank < cutoff {
                edges.push(Edge::new(u, targets[place], weights[place]));
                ranks.push(rank);
            }
        }
        cutoffs.push(cutoff);
    }
    graph.meter.count_scanned(graph.shard.arcs());
    Picks { edges: edges.into(), ranks: ranks.into(), cutoffs: cutoffs.into() }
}

/// The leading bits of a magnitude rise with it.
#[inline]
fn rank_of(slack: f64) -> SlackRank {
    (slack.abs().to_bits() >> SlackRank::BITS) as SlackRank + 1
}

#[derive(Clone, Copy, Default)]
struct VertexPicks<'a> {
    edges: &'a [Edge],
    ranks: &'a [SlackRank],
}

fn by_vertex(all: &[Picks], vertices: usize) -> Vec<VertexPicks<'_>> {
    let mut picks = vec![VertexPicks::default(); vertices];
    for part in all {
        let mut ranks = &*part.ranks;
        for edges in part.rows() {
            picks[edges[0].u as usize] = VertexPicks { edges, ranks: &ranks[..edges.len()] };
            ranks = &ranks[edges.len()..];
        }
    }
    picks
}

/// The edges that `all` workers pick, each once, and the vertices, both in the order of a breadth-first walk. O(n).
pub fn first_core(all: &[Picks]) -> (Vec<Edge>, Vec<Vertex>) {
    let cutoffs: Vec<SlackRank> = all.iter().flat_map(|part| part.cutoffs.iter().copied()).collect();
    let vertices = cutoffs.len();
    let picks = by_vertex(all, vertices);
    let mut core = Vec::with_capacity(all.iter().map(|part| part.edges.len()).sum());
    let mut order = Vec::<Vertex>::with_capacity(vertices);
    let mut seen = vec![false; vertices];
    let mut is_new = |v: Vertex| !std::mem::replace(&mut seen[v as usize], true);
    let mut starts = 0..vertices as Vertex;
    let mut done = 0;
    while done < vertices {
        if done == order.len() {
            order.extend(starts.find(|&v| is_new(v)));
        }
        let next = done..order.len().min(done + READ_AHEAD);
        done = next.end;
        // Touching the next few vertices' picks first lets them all be on their way from memory at once.
        let touch = |picks: VertexPicks<'_>| Some(picks.edges.first()?.v ^ picks.edges.last()?.v ^ picks.ranks[0]);
        black_box(order[next.clone()].iter().filter_map(|&v| touch(picks[v as usize])).fold(0, u32::max));
        for at in next {
            let VertexPicks { edges, ranks } = picks[order[at] as usize];
            for (&edge, &rank) in edges.iter().zip(ranks) {
                // An edge that both ends pick is taken from the lesser.
                if edge.u < edge.v || rank >= cutoffs[edge.v as usize] {
                    core.push(edge);
                }
                if is_new(edge.v) {
                    order.push(edge.v);
                }
            }
        }
    }
    (core, order)
}
