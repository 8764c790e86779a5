//! The default oracle: a breadth-first tree grows from every source, a layer an iteration, and stops at its first end.

use std::cmp::Reverse;
use std::ops::{ControlFlow, Range};

use bytemuck::{Pod, Zeroable};

use super::{Bipartite, Claims, LinkAt, Node, Oracle, Paths};
use crate::cluster::{Block, Flow, Iteration, Letter, Mail, Post, Steps};
use crate::graph::hash::mix;
use crate::graph::{Partition, Vertex};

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
    /// The link from `left`, by its place on that node's owner.
    link: u32,
    /// The claim that reached `left`, by its place on that node's owner; [`AT_ROOT`] if `left` is the source.
    parent: u32,
}

const AT_ROOT: u32 = u32::MAX;

/// A claim on its way to its tree's root, with the place by which its children know it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Branch {
    place: u32,
    left: Node,
    link: u32,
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
        for (index, link) in (0..).zip(&graph.links) {
            self.first_link.resize((graph.vertex(link.left) - self.owned.start) as usize + 1, index);
        }
        self.first_link.resize(self.owned.len() + 1, graph.links.len() as u32);
        self.claims.reset(self.owned.len() << graph.shift);
        self.ended.clear();
        self.ended.resize((self.partition.vertices() << graph.shift).div_ceil(64), 0);
        (self.graph, self.iterations, self.tracing) = (graph, 0, false);

        let mut visits = self.post.outboxes();
        for source in &self.graph.sources {
            let rank = source.rank.min(u16::MAX.into()) as u16;
            self.grow(Visit { node: source.node, root: source.node, rank, ..Visit::zeroed() }, AT_ROOT, &mut visits);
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
        for place in self.claims.settle() {
            let claim = *self.claims.get(place);
            if claim.ends != 0 {
                ended.push(claim.root);
            } else if self.iterations < self.graph.depth {
                self.grow(claim, place as u32, &mut visits);
            }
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

    /// Bids along the links of the left node matched to `claim`'s. A tree needs one end, so it bids for the first only.
    #[inline]
    fn grow(&self, claim: Visit, parent: u32, visits: &mut [Vec<Visit>]) {
        let local = (self.graph.vertex(claim.node) - self.owned.start) as usize;
        let mut has_end = false;
        for index in self.first_link[local]..self.first_link[local + 1] {
            let link = self.graph.links[index as usize];
            if link.left == claim.node && !(link.ends && has_end) {
                has_end |= link.ends;
                let visit =
                    Visit { node: link.right, ends: link.ends.into(), left: link.left, link: index, parent, ..claim };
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
                0 => branches[owner].push(Branch { place, left: claim.left, link: claim.link, parent: claim.parent }),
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
        let mut paths = Paths { iterations: self.iterations, ..Paths::default() };
        for end in ends {
            let start = paths.links.len();
            let mut at = Branch { place: 0, left: end.left, link: end.link, parent: end.parent };
            loop {
                let worker = self.owner(at.left);
                paths.links.push(LinkAt { worker: worker as u32, index: at.link });
                if at.parent == AT_ROOT {
                    break;
                }
                at = branches[worker][branches[worker].partition_point(|branch| branch.place < at.parent)];
            }
            paths.links[start..].reverse();
            paths.lengths.push((paths.links.len() - start) as u32);
        }
        self.graph = Bipartite::default();
        paths
    }
}
