//! What the first worker of each process keeps between closing rounds: the core and the search's state, O(n) in all.

use hashbrown::HashSet;

use super::part::{Aim, Label, Part};
use super::scan;
use super::split::Split;
use crate::blossom::{DirectedEdge, Snapshot};
use crate::certificate::{Cover, Draft};
use crate::graph::hash::mix_pair;
use crate::graph::{Edge, NONE, Vertex};
use crate::matching::Matching;
use crate::runtime::{Block, Letter};
use crate::solve::site::Site;

/// Once the core has more edges a vertex than this, its slacker half is dropped.
const MOST_EDGES: usize = 16;

#[derive(Default)]
pub struct Desk {
    /// The edges that searches see, each once. The best matching's are always among them.
    core: Vec<Edge>,
    /// The vertices, breadth first. Searches number them so, which keeps neighbours close in memory.
    order: Vec<Vertex>,
    /// How many edges at the end of `core` the state has yet to cover.
    fresh: usize,
    state: Snapshot,
    split: Split,
    /// The best checked certificate, put aside while the workers read a draft in its place.
    published: Option<Draft>,
    /// The matching's weight when the core was last thinned.
    thinned_at: i128,
}

impl Desk {
    /// Starts from the covering prices, the best matching, and the edges that `letters` pick, each once. O(n).
    pub fn open(site: &Site, letters: &[Letter], aim: Aim) -> Self {
        let (core, order) = scan::first_core(letters);
        let vertices = site.vertices.read();
        let prices = Draft::from_prices(site.facts.scale, &vertices.prices).prices;
        let start = if aim.is_wide() { Snapshot::new::<i128> } else { Snapshot::new::<i64> };
        Self { core, order, state: start(&prices, &vertices.matching), ..Self::default() }
    }

    /// Splits the core and the state into parts, and names a worker for each. O(n log n).
    pub fn deal(&mut self, site: &Site) -> Letter {
        self.split = Split::new(&self.order, &self.core);
        let Split { places, members, edges } = &self.split;
        let part_of = |v: Vertex| places[v as usize].0 as usize;
        let local = |v: Vertex| places.get(v as usize).map_or(NONE, |place| place.1);

        let mut edges: Vec<Vec<Edge>> = edges.iter().map(|&count| Vec::with_capacity(count)).collect();
        self.core.iter().for_each(|e| edges[part_of(e.u)].push(Edge::new(local(e.u), local(e.v), e.weight)));
        let mut fresh = vec![0; members.len()];
        self.core.iter().rev().take(self.fresh).for_each(|edge| fresh[part_of(edge.u)] += 1);
        let state_of = |members: &Vec<Vertex>| Snapshot {
            duals: members.iter().map(|&v| self.state.duals[v as usize]).collect(),
            mates: members.iter().map(|&v| local(self.state.mates[v as usize])).collect(),
            ..Snapshot::default()
        };
        let mut states: Vec<Snapshot> = members.iter().map(state_of).collect();
        for (price, cycle) in self.state.cycles() {
            let links = cycle.iter().map(|link| DirectedEdge { from: local(link.from), to: local(link.to) });
            states[part_of(cycle[0].from)].push_cycle(price, links);
        }

        let (mut letter, workers) = (Letter::default(), self.split.workers(site.post.peers));
        for (part, (edges, state)) in edges.into_iter().zip(states).enumerate() {
            Part::pack(Label { part, worker: workers[part], fresh: fresh[part] }, edges, state, &mut letter);
        }
        site.gathered.set(site.gathered.get().max(self.core.len() as u64));
        letter
    }

    /// Takes back the searched parts, keeps each one's matching if it is the better, and lays out their prices as the
    /// draft for the workers to check. O(n log n).
    pub fn draft(&mut self, site: &Site, letters: &[Letter]) -> Letter {
        let (vertices, scale) = (&mut *site.vertices.write(), site.facts.scale);
        let mut parts: Vec<Part<'_>> = letters.iter().flat_map(Part::all_in).collect();
        parts.sort_by_key(|part| part.label.part);
        self.state.blossoms.clear();
        self.state.links.clear();
        for Part { label, edges: pairs, state } in parts {
            let members = &self.split.members[label.part];
            let global = |v: Vertex| members.get(v as usize).copied().unwrap_or(NONE);
            for (&v, (&price, &mate)) in members.iter().zip(state.duals.iter().zip(&state.mates)) {
                (self.state.duals[v as usize], self.state.mates[v as usize]) = (price, global(mate));
            }
            for (price, cycle) in state.cycles() {
                self.state
                    .push_cycle(price, cycle.iter().map(|l| DirectedEdge { from: global(l.from), to: global(l.to) }));
            }
            let twice_best: i128 = members.iter().map(|&v| scale.floor(vertices.matching.weight_at(v))).sum();
            let gain = pairs.iter().map(|pair| scale.floor(pair.weight)).sum::<i128>() - twice_best / 2;
            if gain > 0 {
                let left = members.iter().filter(|&&v| self.state.mates[v as usize] == NONE);
                left.for_each(|&v| vertices.matching.remove(v));
                pairs.iter().for_each(|p| vertices.matching.insert(Edge::new(global(p.u), global(p.v), p.weight)));
                vertices.weight += gain;
            }
        }
        self.published = vertices.certificate.replace(self.state.certificate(scale));
        Letter::default()
    }

    /// Raises the draft's prices until they cover the edges that `letters` send back, publishes it if its bound is
    /// the best, and adds those edges to the core. Each vertex's worst edge is among them, so all are then covered.
    pub fn publish(&mut self, site: &Site, letters: &[Letter]) -> Letter {
        let vertices = &mut *site.vertices.write();
        let draft = std::mem::replace(&mut vertices.certificate, self.published.take());
        let mut draft = draft.expect("a draft is laid out before it is checked");
        let uncovered: Vec<Edge> = letters.iter().flat_map(|letter| letter.records(0)).copied().collect();

        let cover = draft.cover();
        let deficit = |edge: &Edge| draft.scale.ceil(edge.weight) - cover.of(edge.u, edge.v);
        let rows = uncovered.chunk_by(|a, b| a.u == b.u);
        let raises: Vec<_> = rows.map(|row| (row[0].u, row.iter().map(deficit).fold(0, i128::max))).collect();
        // Thinning only after a gain keeps the rounds from going in circles.
        if self.core.len() > MOST_EDGES * site.facts.vertices && vertices.weight > self.thinned_at {
            self.thin(&cover, &vertices.matching, site);
            self.thinned_at = vertices.weight;
        }
        self.core.extend(&uncovered);
        self.fresh = uncovered.len();

        raises.into_iter().for_each(|(v, raise)| draft.prices[v as usize] += raise);
        if draft.bound() < vertices.bound {
            (vertices.bound, vertices.certificate) = (draft.bound(), Some(draft));
        }
        [Block::of(uncovered.len())].into()
    }

    /// Drops the slacker half of the core, but for the edges of the two matchings and of blossoms' cycles.
    fn thin(&mut self, cover: &Cover<'_>, best: &Matching, site: &Site) {
        let links: HashSet<DirectedEdge> = self.state.links.iter().flat_map(|&link| [link, link.reversed()]).collect();
        self.core.sort_by_cached_key(|&Edge { u, v, weight }| {
            let needed = best.mate(u) == v
                || self.state.mates[u as usize] == v
                || links.contains(&DirectedEdge { from: u, to: v });
            (!needed, cover.of(u, v) - site.facts.scale.ceil(weight), mix_pair(site.seed, u, v))
        });
        self.core.truncate(MOST_EDGES / 2 * site.facts.vertices);
    }
}
