//! What the leader of each process keeps between closing rounds: the core and the search's state, O(n) in all.

use std::ops::Range;

use hashbrown::HashSet;

use super::aim::Aim;
use super::core::{Picks, first_core};
use super::part::{Part, SearchedPart};
use super::regional::SearchedRegion;
use super::split::Split;
use crate::blossom::{self, DirectedEdge, Snapshot};
use crate::certificate::Draft;
use crate::graph::hash::mix_pair;
use crate::graph::{Edge, NONE, Vertex, Worth, pair_key};
use crate::matching::Matching;
use crate::runtime::Array;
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
    /// The searches' bound when the core was last thinned.
    thinned_at: i128,
}

impl Coordinator {
    /// Starts from the edges that all workers pick, duals that cover them, and the best matching. O(n).
    pub fn start(&mut self, picks: &[Picks], dual: impl Fn(Vertex) -> i128, matching: &Matching) {
        (self.core, self.order) = first_core(picks);
        self.state = Snapshot::new(&Vec::from_iter((0..matching.vertices() as Vertex).map(dual)), matching);
    }

    /// Starts from the searches of the `regions`, and the `picks` that were dealt to them. The edges between regions join
    /// those that the check has found uncovered.
    pub fn join_regions(&mut self, regions: Vec<Vec<SearchedRegion>>, picks: &[Picks], worth: Worth) {
        let mut missing = std::mem::take(&mut self.core);
        (self.core, self.order) = first_core(picks);
        self.fresh = 0;
        self.state.duals.resize(self.order.len(), 0);
        self.state.mates.resize(self.order.len(), NONE);
        let mut region_of = vec![0; self.order.len()];
        let mut regions: Vec<SearchedRegion> = regions.into_iter().flatten().collect();
        regions.sort_by_key(|region| region.part.index);
        for SearchedRegion { members, part } in regions {
            members.iter().for_each(|&v| region_of[v as usize] = part.index as u32);
            take_state(&mut self.state, &members, &part);
        }
        missing.extend(self.core.extract_if(.., |edge| region_of[edge.u as usize] != region_of[edge.v as usize]));
        self.add(distinct(missing), worth);
    }

    /// Adds those of `edges` that the core lacks. O(n log n).
    pub fn widen(&mut self, edges: &[Array<Edge>], worth: Worth) {
        let mut known: HashSet<u64> = self.core.iter().map(pair_key).collect();
        let new = edges.iter().flat_map(|part| part.iter().copied()).filter(|edge| known.insert(pair_key(edge)));
        self.add(new.collect(), worth);
    }

    /// Adds `edges` that the state may or may not cover.
    fn add(&mut self, edges: Vec<Edge>, worth: Worth) {
        let draft = self.draft(worth);
        let cover = draft.cover();
        let (covered, fresh): (Vec<_>, Vec<_>) =
            edges.into_iter().partition(|edge| cover.of(edge.u, edge.v) >= worth.of(edge.weight));
        let first_fresh = self.core.len() - self.fresh;
        self.core.splice(first_fresh..first_fresh, covered);
        self.fresh += fresh.len();
        self.core.extend(fresh);
    }

    /// Starts again from the best matching, with edges that were worth `old` now worth what `aim` says. O(n log n).
    pub fn restart(&mut self, old: Worth, aim: Aim, matching: &Matching) {
        let draft = self.draft(old);
        let cover = draft.cover();
        // A set's price is shared out among its members.
        let carried_over = |v: Vertex| aim.worth.carried_over(cover.of(v, v) / 2, old, aim.top);
        let mut duals: Vec<i128> = (0..matching.vertices() as Vertex).map(carried_over).collect();
        for edge in &self.core {
            duals[edge.u as usize] = duals[edge.u as usize].max(aim.worth.of(edge.weight) - duals[edge.v as usize]);
        }
        self.state = Snapshot::new(&duals, matching);
        self.fresh = 0;
        self.thinned_at = 0;
    }

    /// Adds `amount` to the duals of `vertices`.
    pub fn raise(&mut self, vertices: Range<Vertex>, amount: i128) {
        for v in vertices {
            self.state.duals[v as usize] += amount;
        }
    }

    /// How many pairs the searches have. The best matching may have more.
    pub fn pairs(&self) -> u64 {
        self.state.mates.iter().filter(|&&mate| mate != NONE).count() as u64 / 2
    }

    /// What the searches' pairs are `worth`. O(n).
    pub fn worth_of_pairs(&self, worth: Worth) -> i128 {
        let pairs = self.core.iter().filter(|edge| self.state.mates[edge.u as usize] == edge.v);
        pairs.map(|pair| worth.of(pair.weight)).sum()
    }

    /// Makes `best` a largest matching of the core, whatever it gains. Gives prices that cover the core's edges to 1,
    /// unless it gives up after so many `passes` over the core.
    pub fn count(&self, best: &mut Matching, passes: u64) -> Option<Draft> {
        let (largest, draft) = blossom::largest(best, &self.core, passes.saturating_mul(2 * self.core.len() as u64));
        if largest.len() > best.len() {
            *best = largest;
        }
        draft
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

    /// Takes back every worker's parts, and keeps each one's matching if it is the better. O(n log n).
    pub fn collect(&mut self, searched: Vec<Vec<SearchedPart>>, aim: Aim, matching: &mut Matching) {
        let mut parts: Vec<SearchedPart> = searched.into_iter().flatten().collect();
        parts.sort_by_key(|part| part.index);
        self.state.blossoms.clear();
        self.state.links.clear();
        for part in parts {
            let members = &self.split.members[part.index];
            take_state(&mut self.state, members, &part);
            part.improvement(members, aim, matching).apply(matching);
        }
    }

    /// The searches' prices, which cover the core. O(n log n).
    pub fn draft(&self, worth: Worth) -> Draft {
        self.state.certificate(worth.scale)
    }

    /// Drops slack edges if the core has grown too large. `draft` is that of the last searches.
    pub fn make_room(&mut self, draft: &Draft, worth: Worth, graph: &LocalGraph, best: &Matching) {
        // The edges that are dropped leave the core's optimum as it is. So if thinning waits until that has risen, the
        // rounds cannot go in circles.
        if self.core.len() > MOST_EDGES_PER_VERTEX * graph.facts.vertices && draft.bound() > self.thinned_at {
            self.thin(draft, worth, graph, best);
            self.thinned_at = draft.bound();
        }
        self.fresh = 0;
    }

    /// Adds edges that a draft left `uncovered` to the core. An edge may have been found from both its ends.
    pub fn take_in(&mut self, uncovered: Vec<Edge>) {
        let uncovered = distinct(uncovered);
        self.fresh += uncovered.len();
        self.core.extend(uncovered);
    }

    /// Drops the slacker half of the core, but for the edges of the two matchings and of the blossoms' cycles.
    fn thin(&mut self, draft: &Draft, worth: Worth, graph: &LocalGraph, best: &Matching) {
        let cover = draft.cover();
        let in_cycles: HashSet<DirectedEdge> =
            self.state.links.iter().flat_map(|&link| [link, link.reversed()]).collect();
        self.core.sort_by_cached_key(|&Edge { u, v, weight }| {
            let is_matched = best.mate(u) == v || self.state.mates[u as usize] == v;
            let is_needed = is_matched || in_cycles.contains(&DirectedEdge { from: u, to: v });
            (!is_needed, cover.of(u, v) - worth.of(weight), mix_pair(graph.seed, u, v))
        });
        self.core.truncate(MOST_EDGES_PER_VERTEX / 2 * graph.facts.vertices);
    }
}

/// Puts the duals, the mates and the blossoms of `part`, which has these `members`, into `state`.
fn take_state(state: &mut Snapshot, members: &[Vertex], part: &SearchedPart) {
    let global = |v: Vertex| members.get(v as usize).copied().unwrap_or(NONE);
    for (&v, (&dual, &mate)) in members.iter().zip(part.duals.iter().zip(part.mates.iter())) {
        state.duals[v as usize] = dual;
        state.mates[v as usize] = global(mate);
    }
    for (dual, cycle) in part.cycles() {
        state.push_cycle(dual, renumbered(cycle, global));
    }
}

/// Each of `edges` once, in the order of their ends. Which end is first must not depend on which worker found it first.
fn distinct(mut edges: Vec<Edge>) -> Vec<Edge> {
    edges.sort_by_key(|edge| (pair_key(edge), edge.u));
    edges.dedup_by_key(|edge| pair_key(edge));
    edges
}

fn renumbered(
    cycle: &[DirectedEdge],
    number: impl Fn(Vertex) -> Vertex,
) -> impl ExactSizeIterator<Item = DirectedEdge> {
    cycle.iter().map(move |link| DirectedEdge { from: number(link.from), to: number(link.to) })
}
