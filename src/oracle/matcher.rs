//! Maximum bipartite matching on one worker, kept while more edges are added.

use std::cmp::Reverse;

use bytemuck::{Pod, Zeroable};

use super::{Link, Node, Paths, Source};

/// A link away from its owner.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Sent {
    pub left: Node,
    pub right: Node,
    pub ends: u32,
    /// Its place in its owner's list.
    pub place: u32,
}

/// The links that a search needs: those of the matching, and of its last alternating forest.
#[derive(Default)]
pub struct Matcher {
    nodes: usize,
    sources: Vec<Source>,
    links: Vec<Sent>,
    /// The link that each node has in the matching, where it has left the diagonal or is no longer free.
    of_left: hashbrown::HashMap<Node, Sent>,
    of_right: hashbrown::HashMap<Node, Node>,
    /// A bit for each left node, then for each right node, that an alternating path from a free source reaches.
    reached: [Vec<u64>; 2],
    pub found: usize,
}

/// How a search reached a left node: from the one at `parent` in its queue, by `link` or else by that one's diagonal.
struct Reached {
    left: Node,
    tree: u32,
    parent: usize,
    link: Option<Sent>,
}

pub fn is_set(bits: &[u64], node: Node) -> bool {
    bits[node as usize / 64] >> (node % 64) & 1 != 0
}

fn set(bits: &mut [u64], node: Node) {
    bits[node as usize / 64] |= 1 << (node % 64);
}

impl Matcher {
    pub fn new(nodes: usize, mut sources: Vec<Source>) -> Self {
        sources.sort_by_key(|source| Reverse(source.rank));
        Self { nodes, sources, ..Self::default() }
    }

    /// Adds `links`, and makes the matching a maximum one of all that it holds.
    pub fn add(&mut self, links: impl Iterator<Item = Sent>) {
        self.links.extend(links);
        self.links.sort_unstable_by_key(|link| (link.left, link.place));
        let mut first = vec![0; self.nodes];
        self.links.iter().enumerate().rev().for_each(|(index, link)| first[link.left as usize] = index as u32);
        let forest = loop {
            let before = self.found;
            let forest = self.search(&first);
            if self.found == before {
                break forest;
            }
        };
        self.links = forest.iter().filter_map(|step| step.link).chain(self.of_left.values().copied()).collect();
    }

    /// The left nodes not reached and the right ones reached are a vertex cover as small as the matching (König).
    pub fn reached(&self) -> [Vec<u64>; 2] {
        self.reached.clone()
    }

    /// One phase: a breadth-first tree from every free source, each of which augments at its first free right node.
    fn search(&mut self, first: &[u32]) -> Vec<Reached> {
        self.reached = [(); 2].map(|()| vec![0; self.nodes.div_ceil(64)]);
        let free = self.sources.iter().filter(|source| !self.of_left.contains_key(&source.node));
        let mut queue: Vec<_> =
            (0..).zip(free).map(|(tree, s)| Reached { left: s.node, tree, parent: 0, link: None }).collect();
        let (roots, mut next) = (queue.len(), 0);
        let mut ended = vec![false; roots];
        let mut is_source = vec![0; self.nodes.div_ceil(64)];
        self.sources.iter().for_each(|source| set(&mut is_source, source.node));
        while let Some(&Reached { left, tree, .. }) = queue.get(next) {
            next += 1;
            if ended[tree as usize] {
                continue;
            }
            set(&mut self.reached[0], left);
            let own = self.links[first[left as usize] as usize..].iter().take_while(|link| link.left == left);
            let mut end = None;
            for link in own.copied().map(Some).chain((!is_set(&is_source, left)).then_some(None)) {
                let right = link.map_or(left, |link| link.right);
                if is_set(&self.reached[1], right) {
                    continue;
                }
                set(&mut self.reached[1], right);
                match self.of_right.get(&right) {
                    None if link.is_some_and(|link| link.ends != 0) => {
                        end = link;
                        break;
                    }
                    mate => queue.push(Reached { left: *mate.unwrap_or(&right), tree, parent: next - 1, link }),
                }
            }
            if end.is_some() {
                ended[tree as usize] = true;
                self.flip(&queue, next - 1, end, roots);
            }
        }
        queue
    }

    fn flip(&mut self, queue: &[Reached], mut at: usize, mut link: Option<Sent>, roots: usize) {
        self.found += 1;
        loop {
            let left = queue[at].left;
            self.of_right.insert(link.map_or(left, |link| link.right), left);
            match link {
                Some(link) => self.of_left.insert(left, link),
                None => self.of_left.remove(&left),
            };
            if at < roots {
                return;
            }
            (at, link) = (queue[at].parent, queue[at].link);
        }
    }

    /// The symmetric difference with the diagonal, from each source that is now matched.
    pub fn paths(mut self) -> Paths {
        let mut paths = Paths::default();
        let plain = |link: &Sent| Link { left: link.left, right: link.right, ends: link.ends != 0 };
        self.sources.sort_by_key(|source| source.node);
        for source in &self.sources {
            let next = |link: &&Sent| if link.ends != 0 { None } else { self.of_left.get(&link.right) };
            let start = paths.links.len();
            paths.links.extend(std::iter::successors(self.of_left.get(&source.node), next).map(plain));
            paths.lengths.extend(Some((paths.links.len() - start) as u32).filter(|&length| length > 0));
        }
        paths
    }
}
