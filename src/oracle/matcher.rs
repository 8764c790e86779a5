//! Maximum bipartite matching on one worker, kept while more edges are added.

use std::cmp::Reverse;

use bytemuck::{Pod, Zeroable};

use super::bipartite::{Link, Node, Paths, Root, is_set, node_bits, set};

/// A link away from its owner.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct SentLink {
    pub left: Node,
    pub right: Node,
    pub ends: u32,
    /// Its place in its owner's list.
    pub place: u32,
}

/// The links that a search needs: those of the matching, and of its last alternating forest.
#[derive(Default)]
pub struct LocalMatcher {
    nodes: usize,
    roots: Vec<Root>,
    links: Vec<SentLink>,
    /// The link that each node has in the matching, where it has left the diagonal or is no longer free.
    of_left: hashbrown::HashMap<Node, SentLink>,
    of_right: hashbrown::HashMap<Node, Node>,
    /// The nodes that an alternating path from a free root reaches. The left ones that are not reached and the right
    /// ones that are make a vertex cover as small as the matching (König).
    pub reached_left: Vec<u64>,
    pub reached_right: Vec<u64>,
    pub paths_found: usize,
}

/// How a search reached a left node: from the one at `parent` in its queue, by `link` or else by that one's diagonal.
struct Reached {
    left: Node,
    tree: u32,
    parent: usize,
    link: Option<SentLink>,
}

impl LocalMatcher {
    pub fn new(nodes: usize, mut roots: Vec<Root>) -> Self {
        roots.sort_by_key(|root| Reverse(root.rank));
        Self { nodes, roots, ..Self::default() }
    }

    /// Adds `links`, and makes the matching a maximum one of all that it holds.
    pub fn add(&mut self, links: impl Iterator<Item = SentLink>) {
        self.links.extend(links);
        self.links.sort_unstable_by_key(|link| (link.left, link.place));
        let mut first = vec![0; self.nodes];
        for (index, link) in self.links.iter().enumerate().rev() {
            first[link.left as usize] = index as u32;
        }
        let forest = loop {
            let before = self.paths_found;
            let forest = self.search(&first);
            if self.paths_found == before {
                break forest;
            }
        };
        self.links = forest.iter().filter_map(|step| step.link).chain(self.of_left.values().copied()).collect();
    }

    /// One phase: a breadth-first tree from every free root, each of which augments at its first free right node.
    fn search(&mut self, first: &[u32]) -> Vec<Reached> {
        self.reached_left = node_bits(self.nodes);
        self.reached_right = node_bits(self.nodes);
        let free = self.roots.iter().filter(|root| !self.of_left.contains_key(&root.node));
        let mut queue: Vec<_> =
            (0..).zip(free).map(|(tree, s)| Reached { left: s.node, tree, parent: 0, link: None }).collect();
        let trees = queue.len();
        let mut next = 0;
        let mut ended = vec![false; trees];
        let mut is_root = node_bits(self.nodes);
        for root in &self.roots {
            set(&mut is_root, root.node);
        }
        while let Some(&Reached { left, tree, .. }) = queue.get(next) {
            next += 1;
            if ended[tree as usize] {
                continue;
            }
            set(&mut self.reached_left, left);
            let own = self.links[first[left as usize] as usize..].iter().take_while(|link| link.left == left);
            let mut end = None;
            // `None` stands for the edge of the diagonal, which a root does not have.
            let diagonal = (!is_set(&is_root, left)).then_some(None);
            for link in own.copied().map(Some).chain(diagonal) {
                let right = link.map_or(left, |link| link.right);
                if is_set(&self.reached_right, right) {
                    continue;
                }
                set(&mut self.reached_right, right);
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
                self.flip(&queue, next - 1, end, trees);
            }
        }
        queue
    }

    /// Augments along `link`, and the path from the node at `at` in the queue back to its root.
    fn flip(&mut self, queue: &[Reached], mut at: usize, mut link: Option<SentLink>, trees: usize) {
        self.paths_found += 1;
        loop {
            let left = queue[at].left;
            self.of_right.insert(link.map_or(left, |link| link.right), left);
            match link {
                Some(link) => self.of_left.insert(left, link),
                None => self.of_left.remove(&left),
            };
            if at < trees {
                return;
            }
            link = queue[at].link;
            at = queue[at].parent;
        }
    }

    /// The symmetric difference with the diagonal, from each root that is now matched.
    pub fn paths(mut self) -> Paths {
        let mut paths = Paths::default();
        let plain = |link: &SentLink| Link { left: link.left, right: link.right, ends: link.ends != 0 };
        self.roots.sort_by_key(|root| root.node);
        for root in &self.roots {
            let next = |link: &&SentLink| if link.ends != 0 { None } else { self.of_left.get(&link.right) };
            let start = paths.links.len();
            paths.links.extend(std::iter::successors(self.of_left.get(&root.node), next).map(plain));
            if paths.links.len() > start {
                paths.lengths.push((paths.links.len() - start) as u32);
            }
        }
        paths
    }
}
