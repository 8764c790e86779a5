//! What the leader of each process keeps between closing rounds: the core and the search's state, O(n) in all.

use hashbrown::HashSet;

use super::aim::Aim;
use super::core::{Picks, first_core};
use super::part::{Part, SearchedPart};
use super::split::Split;
use crate::blossom::{DirectedEdge, Snapshot};
use crate::certificate::Draft;
use crate::graph::hash::mix_pair;
use crate::graph::{Edge, NONE, Vertex};
use crate::matching::Matching;
use crate::solve::local::LocalGraph;

/// Once the core has more edges than this, its slacker half is dropped.
const MOST_EDGES_PER_VERTEX: usize = 16;

#[derive(Default)]
pub struct Coordinator {
    /// The edges that searches see, each once. The best matching's are always among them.
    core: Vec<Edge>,
    /// The vertices, breadth first. Searches number them so, which keeps neighbours close in memory.
    order: Vec<Vertex>,
    /// How many edges at the end of `core` the state has yet to cover.
    fresh: usize,
    state: Snapshot,
    split: Split,
    /// The matching's weight when the core was last thinned.
    thinned_at: i128,
}

impl Coordinator {
    /// Starts from `prices` that cover every edge, the best matching, and the edges that all workers pick. O(n).
    pub fn start(&mut self, picks: &[Picks], graph: &LocalGraph, prices: &[f64], matching: &Matching, aim: Aim) {
        (self.core, self.order) = first_core(picks);
        let duals = Draft::from_prices(graph.facts.scale, prices).prices;
        self.state =
            if aim.is_wide { Snapshot::new::<i128>(&duals, matching) } else { Snapshot::new::<i64>(&duals, matching) };
    }

    /// Splits the core and the state into parts, and names a worker for each. O(n log n).
    pub fn deal(&mut self, graph: &LocalGraph) -> Vec<Part> {
        self.split = Split::new(&self.order, &self.core);
        let split = &self.split;
        let part_of = |v: Vertex| split.places[v as usize].0 as usize;
        let local = |v: Vertex| split.places.get(v as usize).map_or(NONE, |place| place.1);

        let workers = split.workers(graph.partition.workers());
        let new_part = |(index, members): (usize, &Vec<Vertex>)| Part {
            index,
            worker: workers[index],
            edges: Vec::with_capacity(split.edges[index]),
            fresh: 0,
            state: Snapshot {
                duals: members.iter().map(|&v| self.state.duals[v as usize]).collect(),
                mates: members.iter().map(|&v| local(self.state.mates[v as usize])).collect(),
                ..Snapshot::default()
            },
        };
        let mut parts: Vec<Part> = split.members.iter().enumerate().map(new_part).collect();
        for edge in &self.core {
            parts[part_of(edge.u)].edges.push(Edge::new(local(edge.u), local(edge.v), edge.weight));
        }
        for edge in &self.core[self.core.len() - self.fresh..] {
            parts[part_of(edge.u)].fresh += 1;
        }
        for (dual, cycle) in self.state.cycles() {
            parts[part_of(cycle[0].from)].state.push_cycle(dual, renumbered(cycle, local));
        }
        graph.meter.note_gathered(self.core.len());
        parts
    }

    /// Takes back every worker's parts, and keeps each one's matching if it is the better. Gives the gain. O(n log n).
    pub fn collect(&mut self, searched: Vec<Vec<SearchedPart>>, graph: &LocalGraph, matching: &mut Matching) -> i128 {
        let scale = graph.facts.scale;
        let mut parts: Vec<SearchedPart> = searched.into_iter().flatten().collect();
        parts.sort_by_key(|part| part.index);
        self.state.blossoms.clear();
        self.state.links.clear();
        let mut total_gain = 0;
        for part in parts {
            let members = &self.split.members[part.index];
            let global = |v: Vertex| members.get(v as usize).copied().unwrap_or(NONE);
            for (&v, (&dual, &mate)) in members.iter().zip(part.duals.iter().zip(part.mates.iter())) {
                self.state.duals[v as usize] = dual;
                self.state.mates[v as usize] = global(mate);
            }
            for (dual, cycle) in part.cycles() {
                self.state.push_cycle(dual, renumbered(cycle, global));
            }
            let twice_before: i128 = members.iter().map(|&v| scale.floor(matching.weight_at(v))).sum();
            let after: i128 = part.pairs.iter().map(|pair| scale.floor(pair.weight)).sum();
            let gain = after - twice_before / 2;
            if gain > 0 {
                for &v in members.iter().filter(|&&v| self.state.mates[v as usize] == NONE) {
                    matching.remove(v);
                }
                for pair in part.pairs.iter() {
                    matching.insert(Edge::new(global(pair.u), global(pair.v), pair.weight));
                }
                total_gain += gain;
            }
        }
        total_gain
    }

    /// The searches' prices, which cover the core. O(n log n).
    pub fn draft(&self, graph: &LocalGraph) -> Draft {
        self.state.certificate(graph.facts.scale)
    }

    /// Adds the edges that `draft` left `uncovered` to the core. `weight` is that of `best`.
    pub fn take_in(&mut self, uncovered: &[Edge], draft: &Draft, graph: &LocalGraph, best: &Matching, weight: i128) {
        // Thinning only after a gain keeps the rounds from going in circles.
        if self.core.len() > MOST_EDGES_PER_VERTEX * graph.facts.vertices && weight > self.thinned_at {
            self.thin(draft, graph, best);
            self.thinned_at = weight;
        }
        self.core.extend(uncovered);
        self.fresh = uncovered.len();
    }

    /// Drops the slacker half of the core, but for the edges of the two matchings and of the blossoms' cycles.
    fn thin(&mut self, draft: &Draft, graph: &LocalGraph, best: &Matching) {
        let cover = draft.cover();
        let in_cycles: HashSet<DirectedEdge> =
            self.state.links.iter().flat_map(|&link| [link, link.reversed()]).collect();
        self.core.sort_by_cached_key(|&Edge { u, v, weight }| {
            let is_matched = best.mate(u) == v || self.state.mates[u as usize] == v;
            let is_needed = is_matched || in_cycles.contains(&DirectedEdge { from: u, to: v });
            (!is_needed, cover.of(u, v) - draft.scale.ceil(weight), mix_pair(graph.seed, u, v))
        });
        self.core.truncate(MOST_EDGES_PER_VERTEX / 2 * graph.facts.vertices);
    }
}

fn renumbered(
    cycle: &[DirectedEdge],
    number: impl Fn(Vertex) -> Vertex,
) -> impl ExactSizeIterator<Item = DirectedEdge> {
    cycle.iter().map(move |link| DirectedEdge { from: number(link.from), to: number(link.to) })
}
