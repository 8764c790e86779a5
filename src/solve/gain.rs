//! The gain builder: a layered graph over all edges, which needs no prices. A vertex's threshold in a layer is the
//! best gain of any walk that reaches it there, which stands in for trying every (τᴬ, τᴮ).

use std::ops::ControlFlow;
use std::rc::Rc;

use bytemuck::{Pod, Zeroable};

use super::kernel::{FAR, most, shrink};
use super::site::{Site, Vertices};
use crate::graph::hash::{mix, mix_pair};
use crate::graph::{NONE, Vertex};
use crate::matching::{Matching, weight_class};
use crate::oracle::{Bipartite, Link, Source};
use crate::runtime::{Block, Flow, Iteration, Letter, Mail, Steps};

/// The settings of a gain round.
#[derive(Clone, Copy, Debug, Default)]
pub struct Gain {
    pub salt: u64,
    /// The most unmatched edges on a walk, up to 2^[`MAX_SHIFT`].
    pub layers: u32,
}

const MAX_SHIFT: u32 = 3;
/// A gain under this share of the weights around it may be a rounding error.
const NOISE: f32 = 1e-5;
/// Edges that come within this share of a vertex's threshold are kept.
const SHARE: f32 = 0.002;
/// The most edges kept into a vertex in one layer.
const MAX_LINKS: usize = 3;

/// Finds the thresholds a layer an iteration, and filters the shards by them.
///
/// The links point backwards, from the vertex where a walk would end towards its start: a vertex's owner knows the
/// edges into it, and where several walks share a start, the one that gains most should get it.
pub fn layered<'scope>(rounds: Flow<'scope, Gain>, site: &Rc<Site>) -> Flow<'scope, Bipartite> {
    let thresholds = Thresholds {
        site: site.clone(),
        round: Gain::default(),
        layer: 0,
        collecting: false,
        best: Vec::new(),
        kept: Vec::new(),
    };
    rounds.repeat("thresholds", &site.post, thresholds)
}

/// The least that a walk has lost when it is ready to leave from `vertex`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Loss {
    vertex: Vertex,
    loss: f32,
}

struct Thresholds {
    site: Rc<Site>,
    round: Gain,
    layer: u32,
    /// Whether this worker is a lead that awaits everyone's losses.
    collecting: bool,
    /// For each owned vertex that walks arrive at, the best gain on arriving so far; infinite for the others.
    best: Vec<f32>,
    /// The edges kept: the owned vertex that each arrives at, its layer, and the vertex that it leaves from.
    kept: Vec<(Vertex, u32, Vertex)>,
}

/// Sides are drawn at random, with the two ends of a matched edge apart. Walks leave from one and arrive at the other.
#[inline]
fn leaves(matching: &Matching, salt: u64, v: Vertex) -> bool {
    let mate = matching.mate(v);
    (mix(salt, v.min(mate).into()) & 1 == 0) == (v < mate)
}

impl Iteration for Thresholds {
    type Start = Gain;
    type Finish = Bipartite;

    fn start(&mut self, round: Gain) -> Mail {
        let site = self.site.clone();
        let state = site.vertices.read();
        (self.round, self.layer) = (Gain { layers: round.layers.min(1 << self.shift()), ..round }, 0);
        let mut losses = Vec::new();
        self.best.clear();
        for vertex in site.shard.owned() {
            let leaves = leaves(&state.matching, round.salt, vertex);
            self.best.push(if leaves { f32::INFINITY } else { 0.0 });
            if leaves {
                losses.push(Loss { vertex, loss: self.matched(&state, vertex) });
            }
        }
        self.publish(losses)
    }

    fn step(&mut self, letters: Vec<Letter>) -> ControlFlow<Bipartite, Mail> {
        let site = self.site.clone();
        if std::mem::take(&mut self.collecting) {
            let values = &mut site.vertices.write().values;
            values.fill(FAR);
            let losses = letters.iter().flat_map(|letter| letter.records::<Loss>(0));
            let count = losses.inspect(|loss| values[loss.vertex as usize] = loss.loss).count();
            return ControlFlow::Continue(site.post.to_siblings([Block::of(count)].into()));
        }
        let state = site.vertices.read();
        if letters[0].value::<usize>(0) > 0 {
            self.layer += 1;
            let losses = self.advance(&state);
            if self.layer < self.round.layers {
                return ControlFlow::Continue(self.publish(losses));
            }
        }
        ControlFlow::Break(self.assemble(&state))
    }
}

impl Thresholds {
    fn shift(&self) -> u32 {
        MAX_SHIFT.min((self.site.facts.vertices.saturating_sub(1) as u32).leading_zeros())
    }

    #[inline]
    fn matched(&self, state: &Vertices, v: Vertex) -> f32 {
        (state.matching.weight_at(v) * self.site.factor) as f32
    }

    fn publish(&mut self, losses: Vec<Loss>) -> Mail {
        self.collecting = self.site.post.is_lead();
        self.site.post.to_leads(Letter::of(losses))
    }

    /// Extends the walks by one edge. A walk that gains no more than a shorter one to the same vertex is dropped.
    fn advance(&mut self, state: &Vertices) -> Vec<Loss> {
        let site = self.site.clone();
        let (mut losses, mut near) = (Vec::new(), Vec::new());
        let arrival = |(u, weight): (Vertex, f64)| shrink(weight, site.factor) - state.values[u as usize];
        for (local, v) in site.shard.owned().enumerate() {
            if self.best[local] == f32::INFINITY {
                continue;
            }
            site.count_scanned(site.shard.row(v).0.len());
            let gain = site.shard.neighbours(v).map(arrival).fold(0.0, most);
            let matched = self.matched(state, v);
            if gain <= self.best[local] + NOISE * matched.max(gain) {
                continue;
            }
            self.best[local] = gain;
            near.clear();
            for (u, weight) in site.shard.neighbours(v) {
                let shortfall = gain - arrival((u, weight));
                if shortfall <= SHARE * gain && u != state.matching.mate(v) {
                    near.push(((shortfall.to_bits(), mix_pair(self.round.salt, u, v)), u));
                }
            }
            near.sort_unstable_by_key(|&(key, _)| key);
            self.kept.extend(near.iter().take(MAX_LINKS).map(|&(_, u)| (v, self.layer, u)));
            if state.matching.mate(v) != NONE {
                losses.push(Loss { vertex: state.matching.mate(v), loss: matched - gain });
            }
        }
        losses
    }

    /// Copy t of a vertex stands for arriving there in layer t. Copy 0 is a walk's start or its gainful end.
    fn assemble(&mut self, state: &Vertices) -> Bipartite {
        let (shift, first) = (self.shift(), self.site.shard.owned().start);
        let mut layered = Bipartite { shift, depth: self.layer, salt: self.round.salt, ..Bipartite::default() };
        let mut kept = std::mem::take(&mut self.kept);
        kept.sort_by_key(|&(v, ..)| v);
        for into in kept.chunk_by(|a, b| a.0 == b.0) {
            let (v, last, _) = into[into.len() - 1];
            let gain = self.best[(v - first) as usize] - self.matched(state, v);
            let gains = gain > NOISE * self.matched(state, v);
            if gains {
                layered.sources.push(Source { node: v << shift, rank: weight_class(gain.into()) });
            }
            for &(_, layer, u) in into {
                let (right, ends) = (state.matching.across(u) << shift | (layer - 1), layer == 1);
                if layer < self.layer {
                    layered.links.push(Link { left: v << shift | layer, right, ends });
                }
                if layer == last && gains {
                    layered.links.push(Link { left: v << shift, right, ends });
                }
            }
        }
        layered
    }
}
