//! The default oracle: a breadth-first tree grows from every source, a layer an iteration, and stops at its first end.

use std::cmp::Reverse;
use std::ops::{ControlFlow, Range};

use bytemuck::{Pod, Zeroable};

use super::{Bipartite, Claims, Link, Node, Oracle, Paths};
use crate::graph::hash::mix;
use crate::graph::{NONE, Partition, Vertex};
use crate::runtime::{Block, Flow, Iteration, Letter, Mail, Post, Steps};

/// Multi-source breadth-first search. It finds a path whenever there is one within the depth d, so asking it until
/// it finds none leaves a matching with at least d / (d + 1) of the most edges possible.
pub struct Phases;

impl Oracle for Phases {
    fn augment<'scope>(
        &self,
        graphs: Flow<'scope, Bipartite>,
        post: &Post,
        partition: &Partition,
    ) -> Flow<'scope, Paths> {
        let search = Search {
            post: post.clone(),
            partition: partition.clone(),
            owned: partition.owned_by(post.index),
            graph: Bipartite::default(),
            first_link: Vec::new(),
            claims: Claims::default(),
            ended: Vec::new(),
            iterations: 0,
            tracing: false,
        };
        graphs.repeat("phases", post, search)
    }
}

/// A tree's bid for a right node.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Visit {
    node: Node,
    root: Node,
    rank: u16,
    ends: u16,
    left: Node,
    /// The claim that reached `left`, by its place on that node's owner; [`AT_ROOT`] if `left` is the source.
    parent: u32,
}

const AT_ROOT: u32 = u32::MAX;

/// Claims grow so many at a time. Their links are first looked up and touched in tight loops, so that the waits for
/// memory overlap.
const BATCH: usize = 128;

/// A claim on its way to its tree's root, with the place by which its children know it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Branch {
    place: u32,
    left: Node,
    parent: u32,
}

struct Search {
    post: Post,
    partition: Partition,
    owned: Range<Vertex>,
    graph: Bipartite,
    /// For each owned vertex, where the links of its nodes start.
    first_link: Vec<u32>,
    claims: Claims<Visit>,
    /// A bit for each node: whether its tree has reached an end.
    ended: Vec<u64>,
    iterations: u32,
    tracing: bool,
}

impl Iteration for Search {
    type Start = Bipartite;
    type Finish = Paths;

    fn start(&mut self, graph: Bipartite) -> Mail {
        self.first_link.clear();
        self.first_link.resize(self.owned.len() + 1, 0);
        for (end, link) in (1..).zip(&graph.links) {
            self.first_link[(graph.vertex(link.left) - self.owned.start) as usize + 1] = end;
        }
        self.first_link.iter_mut().fold(0, |before, first| {
            *first = before.max(*first);
            *first
        });
        self.claims.reset(self.owned.len() << graph.shift);
        self.ended.clear();
        self.ended.resize((self.partition.vertices() << graph.shift).div_ceil(64), 0);
        (self.graph, self.iterations, self.tracing) = (graph, 0, false);

        let mut visits = self.post.outboxes();
        for source in &self.graph.sources {
            let rank = source.rank.min(u16::MAX.into()) as u16;
            let root = Visit { node: source.node, root: source.node, rank, ..Visit::zeroed() };
            self.grow(root, AT_ROOT, self.links_at(root.node), &mut visits);
        }
        self.send(visits, Vec::new())
    }

    fn step(&mut self, letters: Vec<Letter>) -> ControlFlow<Paths, Mail> {
        self.iterations += 1;
        if self.tracing {
            return ControlFlow::Break(self.trace(&letters));
        }
        for &root in letters.iter().flat_map(|letter| letter.records::<Node>(1)) {
            self.ended[root as usize / 64] |= 1 << (root % 64);
        }
        if letters.iter().all(|letter| letter.value::<usize>(2) == 0) {
            self.tracing = true;
            return ControlFlow::Continue(self.send_trees());
        }
        let (first, salt) = (self.owned.start << self.graph.shift, self.graph.salt);
        for visit in letters.iter().flat_map(|letter| letter.records::<Visit>(0)) {
            if !self.has_ended(visit.root) {
                let key = |v: &Visit| (Reverse(v.rank), mix(salt, u64::from(v.left) << 32 | u64::from(v.node)));
                self.claims.offer(visit.node - first, *visit, key);
            }
        }
        let (mut visits, mut ended) = (self.post.outboxes(), Vec::new());
        let places = self.claims.settle();
        let claims = &self.claims;
        ended.extend(places.clone().map(|place| claims.get(place)).filter(|c| c.ends != 0).map(|claim| claim.root));
        let mut batch = Vec::with_capacity(BATCH);
        for first in places.clone().step_by(BATCH).filter(|_| self.iterations < self.graph.depth) {
            let open = (first..places.end.min(first + BATCH)).filter(|&place| claims.get(place).ends == 0);
            batch.extend(open.map(|place| (place, self.links_at(claims.get(place).node))));
            batch.retain(|(_, links)| links.first().is_some_and(|link| link.left != NONE));
            batch.drain(..).for_each(|(place, links)| self.grow(*claims.get(place), place as u32, links, &mut visits));
        }
        ControlFlow::Continue(self.send(visits, ended))
    }
}

impl Search {
    #[inline]
    fn has_ended(&self, root: Node) -> bool {
        self.ended[root as usize / 64] >> (root % 64) & 1 != 0
    }

    #[inline]
    fn owner(&self, node: Node) -> usize {
        self.partition.owner(self.graph.vertex(node))
    }

    /// The links of all nodes of the same vertex as `node`.
    #[inline]
    fn links_at(&self, node: Node) -> &[Link] {
        let local = (self.graph.vertex(node) - self.owned.start) as usize;
        &self.graph.links[self.first_link[local] as usize..self.first_link[local + 1] as usize]
    }

    /// Bids along the links of the left node matched to `claim`'s. A tree needs one end, so it bids for the first only.
    #[inline]
    fn grow(&self, claim: Visit, parent: u32, links: &[Link], visits: &mut [Vec<Visit>]) {
        let mut has_end = false;
        for link in links {
            if link.left == claim.node && !(link.ends && has_end) {
                has_end |= link.ends;
                let visit = Visit { node: link.right, ends: link.ends.into(), left: link.left, parent, ..claim };
                visits[self.owner(link.right)].push(visit);
            }
        }
    }

    /// Everyone hears which trees have ended, and how many bids there are in all.
    fn send(&self, visits: Vec<Vec<Visit>>, ended: Vec<Node>) -> Mail {
        let (count, ended) = (Block::of(visits.iter().map(Vec::len).sum::<usize>()), Block::from(ended));
        self.post.to_each(visits.into_iter().map(|visits| [visits.into(), ended.clone(), count.clone()].into()))
    }

    /// Sends the trees that ended to their roots' owners: one exchange, where walking back would take one a layer.
    fn send_trees(&self) -> Mail {
        let (mut ends, mut branches) = (self.post.outboxes(), self.post.outboxes());
        for (place, claim) in (0..).zip(self.claims.iter()).filter(|(_, claim)| self.has_ended(claim.root)) {
            let owner = self.owner(claim.root);
            match claim.ends {
                0 => branches[owner].push(Branch { place, left: claim.left, parent: claim.parent }),
                _ => ends[owner].push(*claim),
            }
        }
        self.post.to_each(ends.into_iter().zip(branches).map(|(ends, branches)| [ends.into(), branches.into()].into()))
    }

    /// Follows one end of each tree back to its source.
    fn trace(&mut self, letters: &[Letter]) -> Paths {
        let mut ends: Vec<&Visit> = letters.iter().flat_map(|letter| letter.records(0)).collect();
        ends.sort_unstable_by_key(|end| (end.root, end.node));
        ends.dedup_by_key(|end| end.root);
        let branches: Vec<&[Branch]> = letters.iter().map(|letter| letter.records(1)).collect();
        let mut paths = Paths { shift: self.graph.shift, iterations: self.iterations, ..Paths::default() };
        for end in ends {
            let start = paths.links.len();
            paths.links.push(Link { left: end.left, right: end.node, ends: true });
            let (mut node, mut parent) = (end.left, end.parent);
            while parent != AT_ROOT {
                let held = branches[self.owner(node)];
                let branch = held[held.partition_point(|branch| branch.place < parent)];
                paths.links.push(Link { left: branch.left, right: node, ends: false });
                (node, parent) = (branch.left, branch.parent);
            }
            paths.links[start..].reverse();
            paths.lengths.push((paths.links.len() - start) as u32);
        }
        self.graph = Bipartite::default();
        paths
    }
}
