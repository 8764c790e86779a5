//! Changes between searches: taking in a rough start, and covering new edges without losing the warm state.

use super::primal_dual::{DirectedEdge, PrimalDual};
use super::{Arcs, BlossomSearch, Neighbour, Units};
use crate::graph::{NONE, Vertex};

impl<W: Units> PrimalDual<W> {
    /// From the base of the node that holds `v` to its mate, which is [`NONE`] if the node is free.
    #[inline]
    pub fn outer_pair(&self, v: Vertex) -> DirectedEdge {
        self.node(self.leader(v)).mate
    }

    #[inline]
    pub fn is_free(&self, v: Vertex) -> bool {
        self.outer_pair(v) == DirectedEdge { from: v, to: NONE }
    }

    /// Whether `v` is free and has a dual, and so adds that dual to the gap.
    #[inline]
    pub fn is_unsettled(&self, v: Vertex) -> bool {
        self.is_free(v) && self.dual(v) > W::ZERO
    }

    /// All such vertices. O(n).
    pub fn unsettled(&self) -> Vec<Vertex> {
        (0..self.vertices() as Vertex).filter(|&v| self.is_unsettled(v)).collect()
    }

    /// The even node at which the paths from two even nodes to their root meet. O(the longer way to it).
    pub(super) fn common_ancestor(&mut self, ends: [Vertex; 2]) -> Vertex {
        // The two paths are climbed in turns, until one steps on a node that the other has marked.
        let [mut this, mut other] = ends;
        while this == NONE || !self.node(this).marked {
            if this != NONE {
                self.node_mut(this).marked = true;
            }
            this = self.grandparent(this);
            std::mem::swap(&mut this, &mut other);
        }
        for mut node in ends {
            while node != NONE && self.node(node).marked {
                self.node_mut(node).marked = false;
                node = self.grandparent(node);
            }
        }
        this
    }

    fn grandparent(&self, even: Vertex) -> Vertex {
        if even == NONE || self.node(even).mate.to == NONE {
            return NONE;
        }
        let odd = self.leader(self.node(even).mate.to);
        self.leader(self.node(odd).parent.to)
    }
}

impl<W: Units> BlossomSearch<W> {
    /// Lowers the duals of each matched pair towards its weight, as far as its other edges allow, and unmatches the
    /// slackest pairs until the slack left is within `allowance`. Searches treat those left as tight, so their slack,
    /// which is returned, is the gap once all is settled. Duals must be even, with no blossoms. O(m + n log n).
    pub fn tighten(&mut self, graph: &impl Arcs<W>, allowance: i128) -> i128 {
        let mut loose = Vec::new();
        for u in 0..self.state.vertices() as Vertex {
            let v = self.state.node(u).mate.to;
            if v == NONE || v < u {
                continue;
            }
            let (room_u, weight) = self.room(graph, u, v);
            let (room_v, _) = self.room(graph, v, u);
            let slack = self.state.dual(u) + self.state.dual(v) - weight;
            // Each end gives up an even half of the slack, or more if the other end cannot.
            let share = slack.half() - slack.half().parity();
            let off_u = room_u.min(share.max(slack - room_v));
            let off_v = room_v.min(slack - off_u);
            self.state.shift(u, -off_u);
            self.state.shift(v, -off_v);
            if slack > off_u + off_v {
                loose.push((slack - off_u - off_v, u));
            }
        }
        loose.sort_unstable();
        let mut kept = 0;
        for (slack, u) in loose {
            if kept + slack.widen() <= allowance {
                kept += slack.widen();
            } else {
                self.unmatch(u);
            }
        }
        kept
    }

    /// How far the dual of `v` can fall if its edge to `mate` is ignored, and that edge's weight.
    fn room(&self, graph: &impl Arcs<W>, v: Vertex, mate: Vertex) -> (W, W) {
        let mut floor = W::ZERO;
        let mut matched = W::ZERO;
        for &Neighbour { to, weight } in graph.arcs(v) {
            if to == mate {
                matched = matched.max(weight);
            } else {
                floor = floor.max(weight - self.state.dual(to));
            }
        }
        (self.state.dual(v) - floor, matched)
    }

    /// Makes `v` the free base of its node. O(1).
    pub fn unmatch(&mut self, v: Vertex) {
        let node = self.state.leader(v);
        let old = std::mem::replace(&mut self.state.node_mut(node).mate, DirectedEdge { from: v, to: NONE });
        self.log_change(node);
        if old.to != NONE {
            let other = self.state.leader(old.to);
            self.state.node_mut(other).mate.to = NONE;
            self.log_change(other);
        }
    }

    /// Dissolves the blossoms that hold both `u` and `v`, giving half of each one's dual to each member. No edge
    /// loses cover, and only one pair is lost however deep the nesting, because `u` becomes the base first.
    pub fn separate(&mut self, u: Vertex, v: Vertex) {
        while self.state.leader(u) == self.state.leader(v) {
            self.raise_once(u, W::MAX);
        }
    }

    /// Raises a dual until the edge between `u` and `v` is covered. If a blossom holds both, it is taken to be
    /// uncovered. That frees at most four vertices, and costs no more than expanding the blossoms round its ends.
    pub fn cover(&mut self, mut u: Vertex, mut v: Vertex, weight: W) {
        // The end to raise is a free one if possible, and else the one in the smaller blossom.
        let cost = |v| {
            let node = self.state.leader(v);
            (self.state.node(node).mate.to != NONE, self.state.size(node))
        };
        if cost(v) < cost(u) {
            std::mem::swap(&mut u, &mut v);
        }
        self.separate(u, v);
        loop {
            let deficit = weight - self.state.dual(u) - self.state.dual(v);
            if deficit <= W::ZERO {
                return;
            }
            self.raise_once(u, deficit);
        }
    }

    /// Raises a dual until the edge between `u` and `v` is covered, and matches it if both are free. It breaks no
    /// pair and no blossom: searches go on treating their edges as tight, and the slack stays in the gap.
    pub fn cover_loosely(&mut self, u: Vertex, v: Vertex, weight: W) {
        let mut deficit = self.state.deficit(u, v, weight).max(W::ZERO);
        // The ends of a tight edge have duals of one parity, and those of a loose one must too.
        deficit += deficit.parity();
        let cost = |&v: &Vertex| (self.state.size(self.state.leader(v)), !self.state.is_free(v));
        let raised = std::cmp::min_by_key(u, v, cost);
        let is_single_and_free = |v| cost(&v) == (1, false);
        if is_single_and_free(u) && is_single_and_free(v) {
            deficit += (self.state.dual(u) + self.state.dual(v)).parity();
            for (from, to) in [(u, v), (v, u)] {
                self.state.node_mut(from).mate = DirectedEdge { from, to };
                self.log_change(from);
            }
        }
        if deficit > W::ZERO {
            self.state.raise(raised, deficit);
            self.log_change(raised);
        }
    }

    /// Takes `v`, which has no edges left, out of its blossoms and its pair, and drops its dual.
    pub fn isolate(&mut self, v: Vertex) {
        while self.state.size(self.state.leader(v)) > 1 {
            self.raise_once(v, W::MAX);
        }
        self.unmatch(v);
        self.state.shift(v, -self.state.dual(v));
    }

    /// Frees `v` and raises its dual by `amount`, or by as much as expands its outermost blossom.
    fn raise_once(&mut self, v: Vertex, amount: W) {
        self.unmatch(v);
        let node = self.state.leader(v);
        let room = self.state.blossom_dual(node).map(W::half);
        self.state.shift(node, room.map_or(amount, |room| room.min(amount)));
        if room.is_some_and(|room| room <= amount) {
            for child in self.state.expand(node).iter() {
                self.log_change(child.leader);
            }
        }
    }
}
