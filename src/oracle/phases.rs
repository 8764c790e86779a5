//! The default oracle: one phase of breadth-first search from all roots at once.
//!
//! Each tree grows a layer in an iteration, and stops growing once it has found one augmenting path. A path is found
//! whenever there is one within the depth d, so asking until there is none leaves a matching with at least
//! d / (d + 1) of the most edges possible.

use std::cmp::Reverse;
use std::ops::{ControlFlow, Range};
use std::rc::Rc;

use bytemuck::{Pod, Zeroable};

use super::bipartite::{Bipartite, Link, Node, Paths, is_set, node_bits, set};
use super::claims::Claims;
use crate::graph::hash::mix;
use crate::graph::{NONE, Partition, Vertex};
use crate::runtime::{Array, Flow, Outboxes, wire};

/// The parent of a claim that comes straight from its tree's root.
const AT_ROOT: u32 = u32::MAX;

/// Claims grow so many at a time. Their links are first looked up and touched in tight loops, so that the waits for
/// memory overlap.
const BATCH: usize = 128;

pub fn augment(graphs: Flow<'_, Bipartite>, partition: Partition, worker: usize) -> Flow<'_, Paths> {
    let partition = Rc::new(partition);
    graphs
        .map("roots", move |graph| BfsForest::plant(graph, partition.clone(), worker))
        .iterate("search", BfsForest::step)
        .map("trees", |forest| {
            let trees = forest.finished_trees();
            (forest, trees)
        })
        .all_to_all("trees")
        .map("paths", |(forest, trees)| forest.trace(&trees))
}

/// A tree's claim on a right node.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Visit {
    node: Node,
    root: Node,
    rank: u16,
    /// Non-zero if `node` is free.
    ends: u16,
    left: Node,
    /// The claim that reached `left`, by its place on that node's owner, or [`AT_ROOT`].
    parent: u32,
}

/// A claim on a matched node, with the place by which its children know it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct InnerVisit {
    place: u32,
    left: Node,
    parent: u32,
}

wire! {
    /// One layer of the search.
    struct Frontier {
        /// The claims on the receiver's nodes.
        visits: Array<Visit>,
        /// The roots of the trees that have just found a path.
        ended: Array<Node>,
        /// How many claims the sender makes on all workers.
        total: usize,
    }
}

wire! {
    /// The sender's parts of the trees that have found a path, and whose roots the receiver owns.
    struct Trees {
        ends: Array<Visit>,
        inner: Array<InnerVisit>,
    }
}

/// One worker's share of the search trees.
struct BfsForest {
    partition: Rc<Partition>,
    owned: Range<Vertex>,
    graph: Bipartite,
    /// For each owned vertex, where the links of its nodes start.
    first_link: Vec<u32>,
    claims: Claims<Visit>,
    /// A bit for each root: whether its tree has found a path.
    ended: Vec<u64>,
    iterations: u32,
}

impl BfsForest {
    fn plant(graph: Bipartite, partition: Rc<Partition>, worker: usize) -> (Self, Vec<Frontier>) {
        let owned = partition.owned_by(worker);
        let forest = Self {
            first_link: index_links(&graph, &owned),
            claims: Claims::new(owned.len() << graph.shift),
            ended: node_bits(partition.vertices() << graph.shift),
            iterations: 0,
            partition,
            owned,
            graph,
        };
        let mut visits = Outboxes::new(&forest.partition);
        for root in &forest.graph.roots {
            let rank = root.rank.min(u16::MAX.into()) as u16;
            let claim = Visit { node: root.node, root: root.node, rank, ..Visit::zeroed() };
            forest.grow(claim, AT_ROOT, forest.links_at(root.node), &mut visits);
        }
        let first = frontier(visits, Vec::new());
        (forest, first)
    }

    fn step(&mut self, layer: Vec<Frontier>) -> ControlFlow<(), Vec<Frontier>> {
        self.iterations += 1;
        for &root in layer.iter().flat_map(|part| part.ended.iter()) {
            set(&mut self.ended, root);
        }
        if layer.iter().all(|part| part.total == 0) {
            return ControlFlow::Break(());
        }
        let first_node = self.owned.start << self.graph.shift;
        let salt = self.graph.salt;
        let key = |visit: &Visit| (Reverse(visit.rank), mix(salt, u64::from(visit.left) << 32 | u64::from(visit.node)));
        for part in &layer {
            for visit in part.visits.iter().filter(|visit| !is_set(&self.ended, visit.root)) {
                self.claims.offer(visit.node - first_node, *visit, key);
            }
        }
        let won = self.claims.end_level();
        let ends = self.claims.all()[won.clone()].iter().filter(|claim| claim.ends != 0);
        let ended = ends.map(|claim| claim.root).collect();
        let growing = if self.iterations < self.graph.depth { won } else { 0..0 };
        ControlFlow::Continue(frontier(self.grow_all(growing), ended))
    }

    /// The next layer, from the claims at these `places`.
    fn grow_all(&self, places: Range<usize>) -> Outboxes<'_, Visit> {
        let claims = self.claims.all();
        let mut visits = Outboxes::new(&self.partition);
        let mut batch = Vec::with_capacity(BATCH);
        for first in places.clone().step_by(BATCH) {
            let open = (first..places.end.min(first + BATCH)).filter(|&place| claims[place].ends == 0);
            batch.extend(open.map(|place| (place, self.links_at(claims[place].node))));
            // No link is from `NONE`. The comparison only brings the first one into the cache.
            batch.retain(|(_, links)| links.first().is_some_and(|link| link.left != NONE));
            for (place, links) in batch.drain(..) {
                self.grow(claims[place], place as u32, links, &mut visits);
            }
        }
        visits
    }

    /// The links of all nodes of the same vertex as `node`.
    #[inline]
    fn links_at(&self, node: Node) -> &[Link] {
        let local = (self.graph.vertex(node) - self.owned.start) as usize;
        &self.graph.links[self.first_link[local] as usize..self.first_link[local + 1] as usize]
    }

    /// Claims along the links of the left node that is matched to `claim`'s. A tree needs one path, so of the free
    /// nodes it claims only the first.
    #[inline]
    fn grow(&self, claim: Visit, parent: u32, links: &[Link], visits: &mut Outboxes<'_, Visit>) {
        let mut has_end = false;
        for link in links {
            if link.left == claim.node && !(link.ends && has_end) {
                has_end |= link.ends;
                let visit = Visit { node: link.right, ends: link.ends.into(), left: link.left, parent, ..claim };
                visits.push_to_owner(self.graph.vertex(link.right), visit);
            }
        }
    }

    /// Walking each path back to its root would take an exchange for each layer. Sending whole trees takes one.
    fn finished_trees(&self) -> Vec<Trees> {
        let mut ends = Outboxes::new(&self.partition);
        let mut inner = Outboxes::new(&self.partition);
        for (place, claim) in (0..).zip(self.claims.all()).filter(|(_, claim)| is_set(&self.ended, claim.root)) {
            let root = self.graph.vertex(claim.root);
            match claim.ends {
                0 => inner.push_to_owner(root, InnerVisit { place, left: claim.left, parent: claim.parent }),
                _ => ends.push_to_owner(root, *claim),
            }
        }
        ends.into_arrays().into_iter().zip(inner.into_arrays()).map(|(ends, inner)| Trees { ends, inner }).collect()
    }

    /// Follows one end of each tree back to its root.
    fn trace(self, trees: &[Trees]) -> Paths {
        let mut ends: Vec<&Visit> = trees.iter().flat_map(|part| part.ends.iter()).collect();
        ends.sort_unstable_by_key(|end| (end.root, end.node));
        ends.dedup_by_key(|end| end.root);
        let inner: Vec<&[InnerVisit]> = trees.iter().map(|part| &*part.inner).collect();
        let mut paths = Paths { shift: self.graph.shift, iterations: self.iterations + 1, ..Paths::default() };
        for end in ends {
            let start = paths.links.len();
            paths.links.push(Link { left: end.left, right: end.node, ends: true });
            let mut node = end.left;
            let mut parent = end.parent;
            while parent != AT_ROOT {
                let held = inner[self.partition.owner(self.graph.vertex(node))];
                let visit = held[held.partition_point(|visit| visit.place < parent)];
                paths.links.push(Link { left: visit.left, right: node, ends: false });
                node = visit.left;
                parent = visit.parent;
            }
            paths.links[start..].reverse();
            paths.lengths.push((paths.links.len() - start) as u32);
        }
        paths
    }
}

/// Where the links of each owned vertex start, and where the last end.
fn index_links(graph: &Bipartite, owned: &Range<Vertex>) -> Vec<u32> {
    let mut first_link = vec![0; owned.len() + 1];
    for (end, link) in (1..).zip(&graph.links) {
        first_link[(graph.vertex(link.left) - owned.start) as usize + 1] = end;
    }
    // A vertex without links ends where the one before it does.
    let mut end = 0;
    for first in &mut first_link {
        end = end.max(*first);
        *first = end;
    }
    first_link
}

fn frontier(visits: Outboxes<'_, Visit>, ended: Vec<Node>) -> Vec<Frontier> {
    let total = visits.total();
    let ended = Array::from(ended);
    visits.into_arrays().into_iter().map(|visits| Frontier { visits, ended: ended.clone(), total }).collect()
}
