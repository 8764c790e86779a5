//! Edmonds' primal-dual search, from one free vertex or from many at once.
//!
//! Alternating trees grow along tight edges while a clock lowers the prices of their even vertices and raises those
//! of their odd ones. Every edge that the clock could make tight has an event, due no later than that moment. An
//! event is judged afresh when it comes due, so none is ever withdrawn. A tree ends when it finds an augmenting path,
//! or when one of its even vertices becomes free of charge; the other trees carry on.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashMap;

use super::nest::{Label, Link, Nest};
use super::queue::Queue;
use super::{Arcs, Units};
use crate::graph::{NONE, Vertex};

/// A vertex with more edges than this is too dear to scan each time that it leaves a tree.
const HUB_DEGREE: usize = 32;

#[derive(Clone, Copy)]
enum Event<W> {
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

/// Edges from even vertices into one odd node. Each is keyed by the time at which it would be tight if the node were
/// outside the forest, less the leader's price, which no relabelling of the node changes.
type Parked<W> = BinaryHeap<Reverse<(W, Link, W)>>;

/// How a search ended. Either way the prices cover the graph and the matching is valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Every root is matched or has price zero.
    Settled,
    OutOfBudget,
    /// It could not go on without the edges of this vertex.
    Unknown(Vertex),
}

/// A [`Nest`] and the working memory for searching it.
pub struct Search<W> {
    pub nest: Nest<W>,
    /// Vertices and edges scanned by all searches so far.
    pub work: u64,
    /// If set, gains a vertex of every node whose prices or matching change.
    pub journal: Option<Vec<Vertex>>,
    events: Queue<W, Event<W>>,
    parked: HashMap<Vertex, Parked<W>>,
    /// The nodes that have joined each tree. Some may have left it since.
    trees: Vec<Vec<Vertex>>,
    planted: usize,
    /// Roots still to be planted or settled.
    open: usize,
    /// When the last open tree is sure to end. Later events need no place in the queue.
    horizon: W,
    /// Stretches of members, as the first and their count, to scan before the clock moves.
    unscanned: Vec<(Vertex, u32)>,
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
        // Planting odd prices a tick late gives all even vertices one parity, so that the slack between two halves.
        roots.iter().for_each(|&root| self.events.push(self.nest.price(root).parity(), Event::Plant(root)));
        self.open = roots.len();
        let limit = self.work.saturating_add(budget);
        let mut outcome = Outcome::Settled;
        while self.open > 0 && outcome == Outcome::Settled {
            let (now, event) = self.events.pop().expect("a tree has an event for its root's price");
            self.nest.set_clock(now);
            match event {
                Event::Plant(root) => self.plant(root),
                Event::Edge(link, weight) => self.follow(graph, link, weight),
                Event::Zero(v) => self.free(graph, v),
                Event::Expand(node) => self.expand(node),
                Event::Wake(node) => self.wake(graph, node),
            }
            outcome = self.scan_all(graph, limit);
        }
        self.open = 0;
        (0..std::mem::take(&mut self.planted)).for_each(|tree| self.release(graph, tree as u32));
        self.nest.set_clock(W::ZERO);
        self.horizon = W::MAX;
        self.events.clear();
        self.unscanned.clear();
        if !self.parked.is_empty() {
            self.parked = HashMap::new();
        }
        outcome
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
    fn follow(&mut self, graph: &impl Arcs<W>, mut link: Link, weight: W) {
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

    /// Has the edges of `node` watched afresh before the clock moves.
    #[inline]
    fn rescan(&mut self, node: Vertex) {
        self.unscanned.push((node, self.nest.size(node)));
        if !self.parked.is_empty() {
            self.parked.remove(&node);
        }
    }

    #[inline]
    fn scan_all(&mut self, graph: &impl Arcs<W>, limit: u64) -> Outcome {
        while let Some((mut v, count)) = self.unscanned.pop().filter(|_| self.open > 0) {
            if self.work + u64::from(count) > limit {
                return Outcome::OutOfBudget;
            }
            let mut cheapest = (W::MAX, v);
            for _ in 0..count {
                let Some(arcs) = graph.arcs(v) else { return Outcome::Unknown(v) };
                self.work += 1 + arcs.len() as u64;
                let near @ (node, label, price) = self.nest.look(v);
                for arc in arcs {
                    let far @ (other, other_label, other_price) = self.nest.look(arc.to);
                    if node != other && label == Label::Even {
                        self.watch(graph, Link { from: v, to: arc.to }, arc.weight, price, far);
                    } else if node != other && other_label == Label::Even {
                        self.watch(graph, Link { from: arc.to, to: v }, arc.weight, other_price, near);
                    }
                }
                if label == Label::Even {
                    cheapest = cheapest.min((price, v));
                }
                v = self.nest.next(v);
            }
            if cheapest.0 != W::MAX {
                self.expect_end(cheapest.0, Event::Zero(cheapest.1));
            }
        }
        Outcome::Settled
    }

    /// Sees to it that an edge from an even vertex of this `price` is followed by the time that it is tight.
    #[inline]
    fn watch(&mut self, graph: &impl Arcs<W>, link: Link, weight: W, price: W, far: (Vertex, Label, W)) {
        let (other, label, other_price) = far;
        let (now, slack) = (self.nest.now(), price + other_price - weight);
        debug_assert!(slack >= W::ZERO && (label != Label::Even || slack.parity() == W::ZERO));
        let wait = if label == Label::Even { slack.half() } else { slack };
        if now + wait >= self.horizon {
            return;
        }
        match label {
            Label::Odd if self.parks(graph, other) => {
                let key = now + slack - self.nest.price(other);
                self.parked.entry(other).or_default().push(Reverse((key, link, weight)));
            }
            Label::Odd => {}
            Label::Outside if self.nest.node(other).mate.to == NONE => self.expect_end(wait, Event::Edge(link, weight)),
            _ => self.events.push(now + wait, Event::Edge(link, weight)),
        }
    }

    /// Queues an event that ends a tree after `wait`.
    #[inline]
    fn expect_end(&mut self, wait: W, event: Event<W>) {
        let time = self.nest.now() + wait;
        if wait == W::ZERO {
            self.events.push_first(event);
        } else if time < self.horizon {
            self.events.push(time, event);
        }
        if self.open == 1 {
            self.horizon = self.horizon.min(time);
        }
    }

    /// Whether edges into `node` are parked while it is odd. If not, it is scanned when it leaves its tree.
    #[inline]
    fn parks(&self, graph: &impl Arcs<W>, node: Vertex) -> bool {
        self.nest.size(node) > 1 || (self.open > 1 && graph.arcs(node).is_some_and(|arcs| arcs.len() > HUB_DEGREE))
    }

    /// When the first edge parked at the unlabelled `node` may be tight.
    fn alarm(&self, node: Vertex) -> Option<W> {
        let Reverse((key, ..)) = self.parked.get(&node)?.peek()?;
        Some((*key + self.nest.price(node)).max(self.nest.now()))
    }

    fn set_alarm(&mut self, node: Vertex) {
        if let Some(time) = self.alarm(node) {
            self.events.push(time, Event::Wake(node));
        }
    }

    fn wake(&mut self, graph: &impl Arcs<W>, node: Vertex) {
        let (leader, label, _) = self.nest.look(node);
        if leader != node || label != Label::Outside || self.alarm(node) != Some(self.nest.now()) {
            return;
        }
        if let Some(Reverse((_, link, weight))) = self.parked.get_mut(&node).and_then(Parked::pop) {
            self.set_alarm(node);
            if self.nest.leader(link.to) == node {
                self.follow(graph, link, weight);
            }
        }
    }
}
