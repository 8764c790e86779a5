//! Scanning vertices, to keep an event in the queue for every edge that the clock could make tight.
//!
//! An edge from an even vertex to an odd one keeps its slack, and matters again only when the odd end leaves its tree.
//! A small node is scanned then. A blossom or a hub could be too costly to scan so often, so edges into it are deferred.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::primal_dual::{DirectedEdge, TreeLabel, VertexView};
use super::search::ClockEvent;
use super::{Arcs, BlossomSearch, Units};
use crate::graph::{NONE, Vertex};

/// A vertex with more edges than this is too costly to scan each time that it leaves a tree.
const HUB_DEGREE: usize = 32;

/// Edges from even vertices into one odd node. Each is keyed by the time at which it would be tight if the node were
/// outside the forest, less the leader's dual, which no relabelling of the node changes.
pub(super) type DeferredEdges<W> = BinaryHeap<Reverse<(W, DirectedEdge, W)>>;

impl<W: Units> BlossomSearch<W> {
    /// Has the edges of `node` scanned afresh before the clock moves.
    #[inline]
    pub(super) fn rescan(&mut self, node: Vertex) {
        self.unscanned.push((node, self.state.size(node)));
        if !self.deferred.is_empty() {
            self.deferred.remove(&node);
        }
    }

    /// Scans the vertices that wait for it, while the work done stays in the `allowed` range. Returns whether
    /// it got through them all.
    #[inline]
    pub(super) fn scan_all(&mut self, graph: &impl Arcs<W>, allowed: &Range<u64>) -> bool {
        while let Some(&(v, count)) = self.unscanned.last() {
            let arcs = graph.arcs(v);
            let work = self.work + 1 + arcs.len() as u64;
            if work > allowed.end && self.work > allowed.start {
                return false;
            }
            self.work = work;
            self.unscanned.pop();
            if count > 1 {
                self.unscanned.push((self.state.next(v), count - 1));
            }
            // Reading ahead lets all the far ends be on their way from memory at once.
            std::hint::black_box(arcs.iter().fold(0, |all, arc| all ^ self.state.leader(arc.to)));
            let near = self.state.view(v);
            for arc in arcs {
                let far = self.state.view(arc.to);
                if near.node != far.node && near.label == TreeLabel::Even {
                    self.schedule_edge(graph, DirectedEdge { from: v, to: arc.to }, arc.weight, near.dual, far);
                } else if near.node != far.node && far.label == TreeLabel::Even {
                    self.schedule_edge(graph, DirectedEdge { from: arc.to, to: v }, arc.weight, far.dual, near);
                }
            }
            if near.label == TreeLabel::Even {
                self.expect_end(near.dual, ClockEvent::Zero(v));
            }
        }
        true
    }

    /// Sees to it that an edge from an even vertex of this `dual` is followed by the time that it is tight.
    #[inline]
    pub(super) fn schedule_edge(
        &mut self,
        graph: &impl Arcs<W>,
        link: DirectedEdge,
        weight: W,
        dual: W,
        far: VertexView<W>,
    ) {
        let VertexView { node: other, label, .. } = far;
        let now = self.state.now();
        let slack = dual + far.dual - weight;
        debug_assert!(slack >= W::ZERO && (label != TreeLabel::Even || slack.parity() == W::ZERO));
        let wait = if label == TreeLabel::Even { slack.half() } else { slack };
        if now + wait >= self.horizon {
            return;
        }
        match label {
            TreeLabel::Odd if self.defers(graph, other) => {
                let key = now + slack - self.state.dual(other);
                self.deferred.entry(other).or_default().push(Reverse((key, link, weight)));
            }
            TreeLabel::Odd => {}
            TreeLabel::Outside if (wait == W::ZERO || self.open == 1) && self.state.node(other).mate.to == NONE => {
                self.expect_end(wait, ClockEvent::Edge(link, weight))
            }
            _ => self.events.push(now + wait, ClockEvent::Edge(link, weight)),
        }
    }

    /// Queues an event that ends a tree after `wait`.
    #[inline]
    fn expect_end(&mut self, wait: W, event: ClockEvent<W>) {
        let time = self.state.now() + wait;
        if wait == W::ZERO {
            self.events.push_first(event);
        } else if time < self.horizon {
            self.events.push(time, event);
        }
        if self.open == 1 {
            self.horizon = self.horizon.min(time);
        }
    }

    /// Whether edges into `node` are deferred while it is odd. If not, it is scanned when it leaves its tree.
    #[inline]
    pub(super) fn defers(&self, graph: &impl Arcs<W>, node: Vertex) -> bool {
        self.state.size(node) > 1 || (self.open > 1 && graph.arcs(node).len() > HUB_DEGREE)
    }

    /// When the first edge deferred at the unlabelled `node` may be tight.
    fn first_deferred_time(&self, node: Vertex) -> Option<W> {
        let Reverse((key, ..)) = self.deferred.get(&node)?.peek()?;
        Some((*key + self.state.dual(node)).max(self.state.now()))
    }

    pub(super) fn schedule_deferred(&mut self, node: Vertex) {
        if let Some(time) = self.first_deferred_time(node) {
            self.events.push(time, ClockEvent::Deferred(node));
        }
    }

    /// Follows the first edge deferred at `node`, if its time has come.
    pub(super) fn follow_deferred(&mut self, graph: &impl Arcs<W>, node: Vertex) {
        let VertexView { node: leader, label, .. } = self.state.view(node);
        if leader != node || label != TreeLabel::Outside || self.first_deferred_time(node) != Some(self.state.now()) {
            return;
        }
        if let Some(Reverse((_, link, weight))) = self.deferred.get_mut(&node).and_then(DeferredEdges::pop) {
            self.schedule_deferred(node);
            if self.state.leader(link.to) == node {
                self.follow(graph, link, weight);
            }
        }
    }
}
