//! Edmonds' primal-dual search, from one free vertex or from many at once.
//!
//! Alternating trees grow along tight edges while a clock lowers the prices of their even vertices and raises those
//! of their odd ones. Every edge that the clock could make tight has an event, due no later than that moment. An
//! event is judged afresh when it comes due, so none is ever withdrawn. A tree ends when it finds an augmenting path,
//! or when one of its even vertices has no price left; the other trees carry on.

use hashbrown::HashMap;

use super::nest::{Label, Link, Nest};
use super::queue::Queue;
use super::watch::Parked;
use super::{Arcs, Units};
use crate::graph::{NONE, Vertex};

#[derive(Clone, Copy)]
pub(super) enum Event<W> {
    /// A free vertex becomes a root.
    Plant(Vertex),
    /// An edge of this weight may be tight.
    Edge(Link, W),
    /// An even vertex's price may be zero.
    Zero(Vertex),
    /// An odd blossom's price may be zero.
    Expand(Vertex),
    /// The first edge parked at a node may be tight.
    Wake(Vertex),
}

/// Where a search stands. It can be ended at any of these, with prices that cover the graph and a valid matching.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Every root is matched or has price zero.
    Settled,
    OutOfBudget,
    /// It cannot go on without the edges of this vertex.
    Unknown(Vertex),
}

/// A [`Nest`] and the working memory for searching it.
pub struct Search<W> {
    pub nest: Nest<W>,
    /// Vertices and edges scanned by all searches so far.
    pub work: u64,
    /// If set, gains a vertex of every node whose prices or matching change.
    pub journal: Option<Vec<Vertex>>,
    pub(super) events: Queue<W, Event<W>>,
    pub(super) parked: HashMap<Vertex, Parked<W>>,
    /// The nodes that have joined each tree. Some may have left it since.
    trees: Vec<Vec<Vertex>>,
    planted: usize,
    /// Roots still to be planted or settled.
    pub(super) open: usize,
    /// When the last open tree is sure to end. Later events need no place in the queue.
    pub(super) horizon: W,
    /// Stretches of members, as the first and their count, to scan before the clock moves.
    pub(super) unscanned: Vec<(Vertex, u32)>,
    cycle: Vec<Link>,
}

impl<W: Units> Search<W> {
    pub fn new(nest: Nest<W>) -> Self {
        let (parked, trees, unscanned, cycle) = Default::default();
        let (events, horizon) = (Queue::new(), W::MAX);
        Self { nest, work: 0, journal: None, events, parked, trees, planted: 0, open: 0, horizon, unscanned, cycle }
    }

    /// Grows a tree from each of `roots` that is free and has a price, scanning about `budget` edges at most.
    /// From one root it costs O(m log n) in the edges that it meets. The bound never rises, nor does the gap.
    pub fn run(&mut self, graph: &impl Arcs<W>, roots: &[Vertex], budget: u64) -> Outcome {
        self.begin(roots);
        let outcome = self.advance(graph, budget);
        self.end(graph);
        outcome
    }

    /// Starts a search that can be advanced in stages. Until its end, the nest may be read but not changed.
    pub fn begin(&mut self, roots: &[Vertex]) {
        // Planting odd prices a tick late gives all even vertices one parity, so that the slack between two halves.
        roots.iter().for_each(|&root| self.events.push(self.nest.price(root).parity(), Event::Plant(root)));
        self.open = roots.len();
    }

    /// Goes on for `budget` scans, or for one vertex's edges if those are more.
    pub fn advance(&mut self, graph: &impl Arcs<W>, budget: u64) -> Outcome {
        let allowed = self.work..self.work.saturating_add(budget);
        while self.open > 0 {
            if let Err(outcome) = self.scan_all(graph, &allowed) {
                return outcome;
            }
            let (now, event) = self.events.pop().expect("a tree has an event for its root's price");
            self.nest.set_clock(now);
            match event {
                Event::Plant(root) => self.plant(root),
                Event::Edge(link, weight) => self.follow(graph, link, weight),
                Event::Zero(v) => self.free(graph, v),
                Event::Expand(node) => self.expand(node),
                Event::Wake(node) => self.wake(graph, node),
            }
        }
        Outcome::Settled
    }

    /// Drops the trees that are left, and keeps the prices and blossoms that they came to. O(their size).
    pub fn end(&mut self, graph: &impl Arcs<W>) {
        self.open = 0;
        (0..std::mem::take(&mut self.planted)).for_each(|tree| self.release(graph, tree as u32));
        self.nest.set_clock(W::ZERO);
        self.horizon = W::MAX;
        self.events.clear();
        self.unscanned.clear();
        if !self.parked.is_empty() {
            self.parked = HashMap::new();
        }
    }

    fn plant(&mut self, root: Vertex) {
        let (node, label, _) = self.nest.look(root);
        if label != Label::Outside || !self.nest.is_unsettled(root) {
            self.open -= 1;
            return;
        }
        if self.planted == self.trees.len() {
            self.trees.push(Vec::new());
        }
        self.planted += 1;
        self.add_even(node, self.planted as u32 - 1);
    }

    /// Acts on an edge that may be tight: grows a tree, shrinks a blossom or augments.
    #[inline]
    pub(super) fn follow(&mut self, graph: &impl Arcs<W>, mut link: Link, weight: W) {
        let (mut near, mut far) = (self.nest.look(link.from), self.nest.look(link.to));
        if near.1 != Label::Even {
            (near, far, link) = (far, near, link.reversed());
        }
        let ((node, label, price), (other, other_label, other_price)) = (near, far);
        if label != Label::Even || node == other {
            return;
        }
        if other_label == Label::Odd || price + other_price > weight {
            return self.watch(graph, link, weight, price, far);
        }
        let (tree, mate) = (self.nest.node(node).tree, self.nest.node(other).mate.to);
        match other_label {
            Label::Even if self.nest.node(other).tree == tree => self.shrink(link),
            Label::Even => {
                let other_tree = self.nest.node(other).tree;
                self.augment(link);
                self.augment(link.reversed());
                self.open -= 2;
                self.release(graph, tree);
                self.release(graph, other_tree);
            }
            _ if mate == NONE => {
                self.augment(link);
                self.nest.node_mut(other).mate = link.reversed();
                self.note(other);
                self.open -= 1;
                self.release(graph, tree);
            }
            _ => {
                self.add_odd(other, tree, link.reversed());
                self.add_even(self.nest.leader(mate), tree);
            }
        }
    }

    /// Ends a tree by making `v` the free vertex, if it is even and has no price left.
    fn free(&mut self, graph: &impl Arcs<W>, v: Vertex) {
        let (node, label, price) = self.nest.look(v);
        if label == Label::Even && price == W::ZERO {
            self.augment(Link { from: v, to: NONE });
            self.open -= 1;
            self.release(graph, self.nest.node(node).tree);
        }
    }

    /// Matches the even vertex `link.from` along `link`, and flips its path to the root. O(nodes on the path).
    fn augment(&mut self, mut link: Link) {
        loop {
            let even = self.nest.leader(link.from);
            let old = std::mem::replace(&mut self.nest.node_mut(even).mate, link);
            if old.to == NONE {
                return;
            }
            let odd = self.nest.node_mut(self.nest.leader(old.to));
            odd.mate = odd.parent;
            link = odd.parent.reversed();
        }
    }

    #[inline]
    fn join(&mut self, node: Vertex, tree: u32, label: Label) {
        self.nest.relabel(node, label);
        self.nest.node_mut(node).tree = tree;
        self.trees[tree as usize].push(node);
    }

    #[inline]
    fn add_even(&mut self, node: Vertex, tree: u32) {
        self.join(node, tree, Label::Even);
        self.rescan(node);
    }

    #[inline]
    fn add_odd(&mut self, node: Vertex, tree: u32, parent: Link) {
        self.join(node, tree, Label::Odd);
        self.nest.node_mut(node).parent = parent;
        if let Some(price) = self.nest.blossom_price(node) {
            self.events.push(self.nest.now() + price.half(), Event::Expand(node));
        }
    }

    /// Makes a blossom of the cycle that `link` closes in a tree. O(its length), plus [`Nest::shrink`].
    fn shrink(&mut self, link: Link) {
        let ends = [link.from, link.to].map(|v| self.nest.leader(v));
        let base = self.nest.common_ancestor(ends);
        let mut cycle = std::mem::take(&mut self.cycle);
        cycle.clear();
        self.climb(ends[0], base, &mut cycle);
        cycle.reverse();
        cycle.iter_mut().for_each(|link| *link = link.reversed());
        cycle.push(link);
        self.climb(ends[1], base, &mut cycle);
        let tree = self.nest.node(base).tree;
        let blossom = self.nest.shrink(&cycle, W::ZERO);
        self.join(blossom, tree, Label::Even);
        self.cycle = cycle;
    }

    /// Appends the path from `even` up to `base`, whose odd nodes are about to turn even.
    fn climb(&mut self, mut even: Vertex, base: Vertex, path: &mut Vec<Link>) {
        while even != base {
            let mate = self.nest.node(even).mate;
            let odd = self.nest.leader(mate.to);
            let parent = self.nest.node(odd).parent;
            path.extend([mate, parent]);
            self.rescan(odd);
            even = self.nest.leader(parent.to);
        }
    }

    /// Expands `node` if it is an odd blossom without a price. The even side of its cycle stays in the tree.
    fn expand(&mut self, node: Vertex) {
        if self.nest.label(node) != Label::Odd || self.nest.blossom_price(node) != Some(W::ZERO) {
            return;
        }
        let (tree, parent) = (self.nest.node(node).tree, self.nest.node(node).parent);
        let cycle = self.nest.expand(node);
        let entry = self.nest.leader(parent.from);
        let mut place = cycle.iter().position(|child| child.leader == entry).expect("the entry is in the blossom");
        self.add_odd(entry, tree, parent);
        while place != 0 {
            let (even, odd, parent) = match place % 2 {
                0 => (place - 1, place - 2, cycle[place - 2].link),
                _ => (place + 1, (place + 2) % cycle.len(), cycle[place + 1].link.reversed()),
            };
            self.add_even(cycle[even].leader, tree);
            self.add_odd(cycle[odd].leader, tree, parent);
            place = odd;
        }
        // The largest child keeps the parked edges, so a vertex is scanned here only when its blossom halves.
        for child in cycle.iter().map(|child| child.leader) {
            self.note(child);
            match self.nest.label(child) {
                Label::Even => {}
                _ if child != node || self.nest.size(child) == 1 => self.rescan(child),
                Label::Outside => self.set_alarm(child),
                Label::Odd => {}
            }
        }
        self.work += cycle.len() as u64;
    }

    /// Takes the nodes of `tree` out of the forest. O(their number).
    fn release(&mut self, graph: &impl Arcs<W>, tree: u32) {
        let mut nodes = std::mem::take(&mut self.trees[tree as usize]);
        while let Some(node) = nodes.pop() {
            let label = self.nest.label(node);
            if label == Label::Outside || self.nest.node(node).tree != tree {
                continue;
            }
            self.nest.relabel(node, Label::Outside);
            self.note(node);
            if label == Label::Even && self.nest.blossom_price(node) == Some(W::ZERO) {
                for child in self.nest.expand(node) {
                    self.nest.relabel(child.leader, Label::Even);
                    self.nest.node_mut(child.leader).tree = tree;
                    nodes.push(child.leader);
                }
            } else if label == Label::Odd && self.open > 0 {
                if self.parks(graph, node) { self.set_alarm(node) } else { self.rescan(node) }
            }
        }
        if tree == 0 {
            self.trees[0] = nodes;
        }
    }

    #[inline]
    pub(super) fn note(&mut self, node: Vertex) {
        if let Some(journal) = &mut self.journal {
            journal.push(node);
        }
    }
}
