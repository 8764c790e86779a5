//! One stage of Edmonds' primal-dual search, from one free vertex or from many at once.
//!
//! Alternating trees grow along tight edges while a clock lowers the duals of their even vertices and raises those
//! of their odd ones. Every edge that the clock could make tight has an event, due no later than that moment. An
//! event is judged afresh when it comes due, so none is ever withdrawn. A tree ends when it finds an augmenting path,
//! or when one of its even vertices has no dual left; the other trees carry on.

use hashbrown::HashMap;

use super::primal_dual::{DirectedEdge, OuterNode, PrimalDual, TreeLabel, VertexView};
use super::radix_heap::RadixHeap;
use super::scan::DeferredEdges;
use super::{Arcs, Units};
use crate::graph::{NONE, Vertex};

#[derive(Clone, Copy)]
pub(super) enum ClockEvent<W> {
    /// A free vertex becomes a root.
    Plant(Vertex),
    /// An edge of this weight may be tight.
    Edge(DirectedEdge, W),
    /// An even vertex's dual may be zero.
    Zero(Vertex),
    /// An odd blossom's dual may be zero.
    Expand(Vertex),
    /// The first edge deferred at a node may be tight.
    Deferred(Vertex),
}

/// Where a stage stands. It can be ended at either point, with duals that cover the graph and a valid matching.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum StageStatus {
    /// Every root is matched or has dual zero.
    Settled,
    OutOfBudget,
}

/// A [`PrimalDual`] and the working memory for searching it.
pub struct BlossomSearch<W> {
    pub state: PrimalDual<W>,
    /// Vertices and edges scanned by all searches so far.
    pub work: u64,
    /// If set, gains a vertex of every node whose duals or matching change.
    pub journal: Option<Vec<Vertex>>,
    pub(super) events: RadixHeap<W, ClockEvent<W>>,
    pub(super) deferred: HashMap<Vertex, DeferredEdges<W>>,
    /// The nodes that have joined each tree. Some may have left it since.
    trees: Vec<Vec<Vertex>>,
    /// How many of `trees` this stage has used.
    planted: usize,
    /// Roots still to be planted or settled.
    pub(super) open: usize,
    /// When the last open tree is sure to end. Later events need no place in the queue.
    pub(super) horizon: W,
    /// Stretches of members, as the first and their count, to scan before the clock moves.
    pub(super) unscanned: Vec<(Vertex, u32)>,
    /// Scratch space for shrinking.
    cycle: Vec<DirectedEdge>,
}

impl<W: Units> BlossomSearch<W> {
    pub fn new(state: PrimalDual<W>) -> Self {
        Self {
            state,
            work: 0,
            journal: None,
            events: RadixHeap::new(),
            deferred: HashMap::new(),
            trees: Vec::new(),
            planted: 0,
            open: 0,
            horizon: W::MAX,
            unscanned: Vec::new(),
            cycle: Vec::new(),
        }
    }

    /// Grows a tree from each of `roots` that is free and has a dual, scanning about `budget` edges at most.
    /// From one root it costs O(m log n) in the edges that it meets. The bound never rises, nor does the gap.
    pub(super) fn run(&mut self, graph: &impl Arcs<W>, roots: &[Vertex], budget: u64) -> StageStatus {
        self.begin(roots);
        let outcome = self.advance(graph, budget);
        self.end(graph);
        outcome
    }

    /// Starts a stage that can be advanced bit by bit. Until its end, the state may be read but not changed.
    pub(super) fn begin(&mut self, roots: &[Vertex]) {
        // Planting odd duals a tick late gives all even vertices one parity, so that the slack between two halves.
        for &root in roots {
            self.events.push(self.state.dual(root).parity(), ClockEvent::Plant(root));
        }
        self.open = roots.len();
    }

    /// Goes on for `budget` scans, or for one vertex's edges if those are more.
    pub(super) fn advance(&mut self, graph: &impl Arcs<W>, budget: u64) -> StageStatus {
        let allowed = self.work..self.work.saturating_add(budget);
        while self.open > 0 {
            if !self.scan_all(graph, &allowed) {
                return StageStatus::OutOfBudget;
            }
            let (now, event) = self.events.pop().expect("a tree has an event for its root's dual");
            self.state.set_clock(now);
            match event {
                ClockEvent::Plant(root) => self.plant(root),
                ClockEvent::Edge(link, weight) => self.follow(graph, link, weight),
                ClockEvent::Zero(v) => self.free(graph, v),
                ClockEvent::Expand(node) => self.expand(node),
                ClockEvent::Deferred(node) => self.follow_deferred(graph, node),
            }
        }
        StageStatus::Settled
    }

    /// Drops the trees that are left, and keeps the duals and blossoms that they came to. O(their size).
    pub(super) fn end(&mut self, graph: &impl Arcs<W>) {
        self.open = 0;
        for tree in 0..std::mem::take(&mut self.planted) {
            self.release(graph, tree as u32);
        }
        self.state.set_clock(W::ZERO);
        self.horizon = W::MAX;
        self.events.clear();
        self.unscanned.clear();
        if !self.deferred.is_empty() {
            self.deferred = HashMap::new();
        }
    }

    fn plant(&mut self, root: Vertex) {
        let VertexView { node, label, .. } = self.state.view(root);
        if label != TreeLabel::Outside || !self.state.is_unsettled(root) {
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
    pub(super) fn follow(&mut self, graph: &impl Arcs<W>, mut link: DirectedEdge, weight: W) {
        let mut near = self.state.view(link.from);
        let mut far = self.state.view(link.to);
        if near.label != TreeLabel::Even {
            std::mem::swap(&mut near, &mut far);
            link = link.reversed();
        }
        if near.label != TreeLabel::Even || near.node == far.node {
            return;
        }
        if far.label == TreeLabel::Odd || near.dual + far.dual > weight {
            return self.schedule_edge(graph, link, weight, near.dual, far);
        }
        let other = far.node;
        let tree = self.state.node(near.node).tree;
        let mate = self.state.node(other).mate.to;
        match far.label {
            TreeLabel::Even if self.state.node(other).tree == tree => self.shrink(link),
            TreeLabel::Even => {
                let other_tree = self.state.node(other).tree;
                self.augment(link);
                self.augment(link.reversed());
                self.open -= 2;
                self.release(graph, tree);
                self.release(graph, other_tree);
            }
            _ if mate == NONE => {
                self.augment(link);
                self.state.node_mut(other).mate = link.reversed();
                self.log_change(other);
                self.open -= 1;
                self.release(graph, tree);
            }
            _ => {
                self.add_odd(other, tree, link.reversed());
                self.add_even(self.state.leader(mate), tree);
            }
        }
    }

    /// Ends a tree by making `v` the free vertex, if it is even and has no dual left.
    fn free(&mut self, graph: &impl Arcs<W>, v: Vertex) {
        let VertexView { node, label, dual } = self.state.view(v);
        if label == TreeLabel::Even && dual == W::ZERO {
            self.augment(DirectedEdge { from: v, to: NONE });
            self.open -= 1;
            self.release(graph, self.state.node(node).tree);
        }
    }

    /// Matches the even vertex `link.from` along `link`, and flips its path to the root. O(nodes on the path).
    fn augment(&mut self, mut link: DirectedEdge) {
        loop {
            let even = self.state.leader(link.from);
            let old = std::mem::replace(&mut self.state.node_mut(even).mate, link);
            if old.to == NONE {
                return;
            }
            let odd = self.state.node_mut(self.state.leader(old.to));
            odd.mate = odd.parent;
            link = odd.parent.reversed();
        }
    }

    #[inline]
    fn join(&mut self, node: Vertex, tree: u32, label: TreeLabel) {
        self.state.relabel(node, label);
        self.state.node_mut(node).tree = tree;
        self.trees[tree as usize].push(node);
    }

    #[inline]
    fn add_even(&mut self, node: Vertex, tree: u32) {
        self.join(node, tree, TreeLabel::Even);
        self.rescan(node);
    }

    #[inline]
    fn add_odd(&mut self, node: Vertex, tree: u32, parent: DirectedEdge) {
        self.join(node, tree, TreeLabel::Odd);
        self.state.node_mut(node).parent = parent;
        if let Some(dual) = self.state.blossom_dual(node) {
            self.events.push(self.state.now() + dual.half(), ClockEvent::Expand(node));
        }
    }

    /// Makes a blossom of the cycle that `link` closes in a tree. O(its length), plus [`PrimalDual::shrink`].
    fn shrink(&mut self, link: DirectedEdge) {
        let ends = [link.from, link.to].map(|v| self.state.leader(v));
        let base = self.state.common_ancestor(ends);
        let mut cycle = std::mem::take(&mut self.cycle);
        cycle.clear();
        self.climb(ends[0], base, &mut cycle);
        cycle.reverse();
        for link in &mut cycle {
            *link = link.reversed();
        }
        cycle.push(link);
        self.climb(ends[1], base, &mut cycle);
        let tree = self.state.node(base).tree;
        let blossom = self.state.shrink(&cycle, W::ZERO);
        self.join(blossom, tree, TreeLabel::Even);
        self.cycle = cycle;
    }

    /// Appends the path from `even` up to `base`, whose odd nodes are about to turn even.
    fn climb(&mut self, mut even: Vertex, base: Vertex, path: &mut Vec<DirectedEdge>) {
        while even != base {
            let mate = self.state.node(even).mate;
            let odd = self.state.leader(mate.to);
            let parent = self.state.node(odd).parent;
            path.extend([mate, parent]);
            self.rescan(odd);
            even = self.state.leader(parent.to);
        }
    }

    /// Expands `node` if it is an odd blossom without a dual. The even side of its cycle stays in the tree.
    fn expand(&mut self, node: Vertex) {
        if self.state.label(node) != TreeLabel::Odd || self.state.blossom_dual(node) != Some(W::ZERO) {
            return;
        }
        let OuterNode { tree, parent, .. } = *self.state.node(node);
        let cycle = self.state.expand(node);
        let entry = self.state.leader(parent.from);
        let mut place = cycle.iter().position(|child| child.leader == entry).expect("the entry is in the blossom");
        self.add_odd(entry, tree, parent);
        // The path to the base, which is at place 0, goes the way round the cycle that has an even length.
        while place != 0 {
            let (even, odd, parent) = match place % 2 {
                0 => (place - 1, place - 2, cycle[place - 2].link),
                _ => (place + 1, (place + 2) % cycle.len(), cycle[place + 1].link.reversed()),
            };
            self.add_even(cycle[even].leader, tree);
            self.add_odd(cycle[odd].leader, tree, parent);
            place = odd;
        }
        // The largest child keeps the deferred edges, so a vertex is scanned here only when its blossom halves.
        for child in cycle.iter().map(|child| child.leader) {
            self.log_change(child);
            match self.state.label(child) {
                TreeLabel::Even => {}
                _ if child != node || self.state.size(child) == 1 => self.rescan(child),
                TreeLabel::Outside => self.schedule_deferred(child),
                TreeLabel::Odd => {}
            }
        }
        self.work += cycle.len() as u64;
    }

    /// Takes the nodes of `tree` out of the forest. O(their number).
    fn release(&mut self, graph: &impl Arcs<W>, tree: u32) {
        let mut nodes = std::mem::take(&mut self.trees[tree as usize]);
        while let Some(node) = nodes.pop() {
            let label = self.state.label(node);
            if label == TreeLabel::Outside || self.state.node(node).tree != tree {
                continue;
            }
            self.state.relabel(node, TreeLabel::Outside);
            self.log_change(node);
            if label == TreeLabel::Even && self.state.blossom_dual(node) == Some(W::ZERO) {
                for child in self.state.expand(node) {
                    self.state.relabel(child.leader, TreeLabel::Even);
                    self.state.node_mut(child.leader).tree = tree;
                    nodes.push(child.leader);
                }
            } else if label == TreeLabel::Odd && self.open > 0 {
                if self.defers(graph, node) {
                    self.schedule_deferred(node);
                } else {
                    self.rescan(node);
                }
            }
        }
        // A stage with one root uses only the first list, so that one keeps its memory.
        if tree == 0 {
            self.trees[0] = nodes;
        }
    }

    #[inline]
    pub(super) fn log_change(&mut self, node: Vertex) {
        if let Some(journal) = &mut self.journal {
            journal.push(node);
        }
    }
}
