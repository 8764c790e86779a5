//! Changes between searches: taking in a rough start, and covering new edges without losing the warm state.

use super::nest::{Link, Nest};
use super::{Arcs, Search, Units};
use crate::graph::{NONE, Vertex};

impl<W: Units> Nest<W> {
    /// From the base of the node that holds `v` to its mate, which is [`NONE`] if the node is free.
    #[inline]
    pub fn outer_pair(&self, v: Vertex) -> Link {
        self.node(self.leader(v)).mate
    }

    #[inline]
    pub fn is_free(&self, v: Vertex) -> bool {
        self.outer_pair(v) == Link { from: v, to: NONE }
    }

    /// Whether `v` is free and has a price, and so adds that price to the gap.
    #[inline]
    pub fn is_unsettled(&self, v: Vertex) -> bool {
        self.is_free(v) && self.price(v) > W::ZERO
    }

    /// All such vertices. O(n).
    pub fn unsettled(&self) -> Vec<Vertex> {
        (0..self.vertices() as Vertex).filter(|&v| self.is_unsettled(v)).collect()
    }

    /// The even node at which the paths from two even nodes to their root meet. O(the longer way to it).
    pub(super) fn common_ancestor(&mut self, ends: [Vertex; 2]) -> Vertex {
        let [mut this, mut other] = ends;
        while this == NONE || !std::mem::replace(&mut self.node_mut(this).marked, true) {
            (this, other) = (other, self.grandparent(this));
        }
        for mut node in ends {
            while node != NONE && std::mem::take(&mut self.node_mut(node).marked) {
                node = self.grandparent(node);
            }
        }
        this
    }

    fn grandparent(&self, even: Vertex) -> Vertex {
        if even == NONE || self.node(even).mate.to == NONE {
            return NONE;
        }
        self.leader(self.node(self.leader(self.node(even).mate.to)).parent.to)
    }
}

impl<W: Units> Search<W> {
    /// Lowers the prices of each matched pair towards its weight, as far as its other edges allow, and unmatches the
    /// slackest pairs until the slack left is within `allowance`. Searches treat those left as tight, so their slack,
    /// which is returned, is the gap once all is settled. Prices must be even, with no blossoms. O(m + n log n).
    pub fn tighten(&mut self, graph: &impl Arcs<W>, allowance: i128) -> i128 {
        let mut loose = Vec::new();
        for u in 0..self.nest.vertices() as Vertex {
            let v = self.nest.node(u).mate.to;
            if v == NONE || v < u {
                continue;
            }
            let ((room_u, weight), (room_v, _)) = (self.room(graph, u, v), self.room(graph, v, u));
            let slack = self.nest.price(u) + self.nest.price(v) - weight;
            let share = slack.half() - slack.half().parity();
            let off_u = room_u.min(share.max(slack - room_v));
            let off_v = room_v.min(slack - off_u);
            self.nest.shift(u, -off_u);
            self.nest.shift(v, -off_v);
            if slack > off_u + off_v {
                loose.push((slack - off_u - off_v, u));
            }
        }
        loose.sort_unstable();
        let mut kept = 0;
        for (slack, u) in loose {
            if kept + slack.widen() <= allowance { kept += slack.widen() } else { self.unmatch(u) }
        }
        kept
    }

    /// How far the price of `v` can fall if its edge to `mate` is ignored, and that edge's weight.
    fn room(&self, graph: &impl Arcs<W>, v: Vertex, mate: Vertex) -> (W, W) {
        let (mut floor, mut matched) = (W::ZERO, W::ZERO);
        for arc in graph.arcs(v).unwrap_or_default() {
            match arc.to == mate {
                true => matched = matched.max(arc.weight),
                false => floor = floor.max({ arc.weight } - self.nest.price(arc.to)),
            }
        }
        (self.nest.price(v) - floor, matched)
    }

    /// Makes `v` the free base of its node. O(1).
    pub fn unmatch(&mut self, v: Vertex) {
        let node = self.nest.leader(v);
        let old = std::mem::replace(&mut self.nest.node_mut(node).mate, Link { from: v, to: NONE });
        self.note(node);
        if old.to != NONE {
            let other = self.nest.leader(old.to);
            self.nest.node_mut(other).mate.to = NONE;
            self.note(other);
        }
    }

    /// Dissolves the blossoms that hold both `u` and `v`, giving half of each one's price to each member. No edge
    /// loses cover, and only one pair is lost however deep the nest, because `u` becomes the base first.
    pub fn separate(&mut self, u: Vertex, v: Vertex) {
        while self.nest.leader(u) == self.nest.leader(v) {
            self.raise_once(u, W::MAX);
        }
    }

    /// Raises a price until the edge between `u` and `v` is covered. If a blossom holds both, it is taken to be
    /// uncovered. That frees at most four vertices, and costs no more than expanding the blossoms round its ends.
    pub fn cover(&mut self, mut u: Vertex, mut v: Vertex, weight: W) {
        let burden = |v| {
            let node = self.nest.leader(v);
            (self.nest.node(node).mate.to != NONE, self.nest.size(node))
        };
        if burden(v) < burden(u) {
            (u, v) = (v, u);
        }
        self.separate(u, v);
        loop {
            let lack = weight - self.nest.price(u) - self.nest.price(v);
            if lack <= W::ZERO {
                return;
            }
            self.raise_once(u, lack);
        }
    }

    /// Raises a price until the edge between `u` and `v` is covered, and matches it if both are free. It breaks no
    /// pair and no blossom: searches go on treating their edges as tight, and the slack stays in the gap.
    pub fn cover_loosely(&mut self, u: Vertex, v: Vertex, weight: W) {
        let mut lack = self.nest.lack(u, v, weight).max(W::ZERO);
        // The ends of a tight edge have prices of one parity, and those of a loose one must too.
        lack += lack.parity();
        let burden = |&v: &Vertex| (self.nest.size(self.nest.leader(v)), !self.nest.is_free(v));
        let raised = std::cmp::min_by_key(u, v, burden);
        if [u, v].iter().all(|end| burden(end) == (1, false)) {
            lack += (self.nest.price(u) + self.nest.price(v)).parity();
            for (from, to) in [(u, v), (v, u)] {
                self.nest.node_mut(from).mate = Link { from, to };
                self.note(from);
            }
        }
        if lack > W::ZERO {
            self.nest.raise(raised, lack);
            self.note(raised);
        }
    }

    /// Takes `v`, which has no edges left, out of its blossoms and its pair, and drops its price.
    pub fn isolate(&mut self, v: Vertex) {
        while self.nest.size(self.nest.leader(v)) > 1 {
            self.raise_once(v, W::MAX);
        }
        self.unmatch(v);
        self.nest.shift(v, -self.nest.price(v));
    }

    /// Frees `v` and raises its price by `amount`, or by as much as expands its outermost blossom.
    fn raise_once(&mut self, v: Vertex, amount: W) {
        self.unmatch(v);
        let node = self.nest.leader(v);
        let room = self.nest.blossom_price(node).map(W::half);
        self.nest.shift(node, room.map_or(amount, |room| room.min(amount)));
        if room.is_some_and(|room| room <= amount) {
            self.nest.expand(node).iter().for_each(|child| self.note(child.leader));
        }
    }
}
