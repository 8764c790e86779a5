//! The two passes over all edges: one chooses the first core, and the other checks a draft certificate.

use std::cmp::Reverse;
use std::hint::black_box;

use crate::graph::hash::mix_pair;
use crate::graph::{Edge, Vertex};
use crate::runtime::Letter;
use crate::solve::site::Site;

/// The most edges that a vertex picks for the first core.
pub const MOST_PICKS: usize = 8;

/// Edges are ranked with up to this share of their weight added by hash, so that not every vertex keeps the same hub.
const JITTER: f64 = 0.003;

/// The walk that orders the vertices reads so many rows ahead.
const READ_AHEAD: usize = 16;

/// A vertex sends back at most so many uncovered edges a round, however dense the graph.
const MOST_RETURNED: usize = 4;

/// An edge's slack in a form that is the same from both its ends. A matched edge has the least.
type Rank = u32;

/// The edges that one vertex picks: all that rank under its cutoff. So the cutoff tells whether it picked an edge.
#[derive(Clone, Copy, Default)]
struct Picks<'a> {
    edges: &'a [Edge],
    ranks: &'a [Rank],
}

/// Up to `count` edges of least slack at each of this worker's vertices, for [`first_core`] to read. O(m).
pub fn tightest(site: &Site, count: usize) -> Letter {
    let (state, owned) = (site.vertices.read(), site.shard.owned());
    let room = site.shard.arcs().min(count * owned.len());
    let (mut edges, mut ranks, mut cutoffs) = (Vec::with_capacity(room), Vec::with_capacity(room), Vec::new());
    let mut keys = Vec::new();
    for u in owned {
        let ((targets, weights), mate) = (site.shard.row(u), state.matching.mate(u));
        keys.clear();
        keys.extend(targets.iter().zip(weights).zip(0..).map(|((&v, &weight), place): (_, u64)| {
            let jitter = f64::from((mix_pair(site.seed, u, v) >> 32) as u32) * (JITTER / f64::from(u32::MAX));
            let slack = state.prices[u as usize] + state.prices[v as usize] - weight + weight * jitter;
            let rank = if v == mate { 0 } else { (slack.abs().to_bits() >> Rank::BITS) + 1 };
            rank << Rank::BITS | place
        }));
        // Each key is merged in without a branch, as whether it is among the least cannot be predicted.
        let mut least = [u64::MAX; MOST_PICKS + 1];
        for &key in &keys {
            least.iter_mut().fold(key, |key, kept| std::mem::replace(kept, key.min(*kept)).max(key));
        }
        let cutoff = (least[count] >> Rank::BITS) as Rank;
        for (rank, place) in least.map(|key| ((key >> Rank::BITS) as Rank, key as Rank as usize)) {
            if rank < cutoff {
                edges.push(Edge::new(u, targets[place], weights[place]));
                ranks.push(rank);
            }
        }
        cutoffs.push(cutoff);
    }
    site.count_scanned(site.shard.arcs());
    [edges.into(), ranks.into(), cutoffs.into()].into()
}

/// Every vertex's picks and cutoff, from the letters that [`tightest`] gave on all workers.
fn picks(letters: &[Letter]) -> (Vec<Picks<'_>>, Vec<Rank>) {
    let cutoffs: Vec<Rank> = letters.iter().flat_map(|letter| letter.records(2)).copied().collect();
    let mut picks = vec![Picks::default(); cutoffs.len()];
    for letter in letters {
        let mut rest = letter.records(1);
        for edges in letter.records::<Edge>(0).chunk_by(|a, b| a.u == b.u) {
            let ranks;
            (ranks, rest) = rest.split_at(edges.len());
            picks[edges[0].u as usize] = Picks { edges, ranks };
        }
    }
    (picks, cutoffs)
}

/// The edges that `letters` pick, each once, and the vertices, both in the order of a breadth-first walk. O(n).
pub fn first_core(letters: &[Letter]) -> (Vec<Edge>, Vec<Vertex>) {
    let (picks, cutoffs) = picks(letters);
    let mut core = Vec::with_capacity(picks.iter().map(|picks| picks.edges.len()).sum());
    let (mut order, mut seen) = (Vec::<Vertex>::with_capacity(picks.len()), vec![false; picks.len()]);
    let (mut starts, mut done) = (0..picks.len() as Vertex, 0);
    while done < picks.len() {
        if done == order.len() {
            order.extend(starts.find(|&v| !std::mem::replace(&mut seen[v as usize], true)));
        }
        // Reading ahead lets several rows be on their way from memory at once.
        let next = done..order.len().min(done + READ_AHEAD);
        let ahead = order[next.clone()].iter().map(|&v| picks[v as usize]);
        black_box(
            ahead
                .filter_map(|picks| Some(picks.edges.first()?.v ^ picks.edges.last()?.v ^ picks.ranks[0]))
                .fold(0, u32::max),
        );
        done = next.end;
        for at in next {
            let Picks { edges, ranks } = picks[order[at] as usize];
            for (&edge, &rank) in edges.iter().zip(ranks) {
                if edge.u < edge.v || rank >= cutoffs[edge.v as usize] {
                    core.push(edge);
                }
                if !std::mem::replace(&mut seen[edge.v as usize], true) {
                    order.push(edge.v);
                }
            }
        }
    }
    (core, order)
}

/// The worst of the edges that the draft leaves uncovered at each of this worker's vertices, with that vertex first.
/// Each edge is checked at one end. O(m log n) over all workers, and O(m) outside blossoms.
pub fn uncovered(site: &Site) -> Vec<Edge> {
    let state = site.vertices.read();
    let draft = state.certificate.as_ref().expect("the lead has laid out a draft");
    let cover = draft.cover();
    let (mut found, mut lacking, mut own, mut lacks) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for u in site.shard.owned() {
        let (targets, weights) = site.shard.row(u);
        // Parity shares a vertex's edges out evenly between it and its neighbours, and a branch on it would be mispredicted.
        own.resize(own.len().max(targets.len()), 0);
        let mut count = 0;
        for (at, &v) in targets.iter().enumerate() {
            own[count] = at;
            count += usize::from((u < v) == ((u ^ v) & 1 == 0));
        }
        // The prices are read in a loop of their own, so that all can be on their way from memory at once.
        lacks.clear();
        let (own, price) = (&own[..count], draft.prices[u as usize]);
        lacks.extend(own.iter().map(|&at| draft.scale.ceil(weights[at]) - price - draft.prices[targets[at] as usize]));
        for (&at, &lack) in own.iter().zip(&lacks).filter(|(_, lack)| **lack > 0) {
            let (v, lack) = (targets[at], lack - cover.shared(u, targets[at]));
            if lack > 0 {
                lacking.push(((Reverse(lack), mix_pair(site.seed, u, v)), Edge::new(u, v, weights[at])));
            }
        }
        if lacking.len() > MOST_RETURNED {
            lacking.select_nth_unstable_by_key(MOST_RETURNED, |&(rank, _)| rank);
        }
        found.extend(lacking.drain(..).take(MOST_RETURNED).map(|(_, edge)| edge));
    }
    site.count_scanned(site.shard.arcs() / 2);
    found
}
