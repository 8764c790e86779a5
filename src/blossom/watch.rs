//! Keeping an event in the queue for every edge that the clock could make tight.
//!
//! An edge from an even vertex to an odd one keeps its slack, and matters again only when the odd end leaves its tree.
//! A small node is scanned then. A blossom or a hub could be too dear to scan so often, so edges into it are parked.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::nest::{Label, Link};
use super::search::Event;
use super::{Arcs, Outcome, Search, Units};
use crate::graph::{NONE, Vertex};

/// A vertex with more edges than this is too dear to scan each time that it leaves a tree.
const HUB_DEGREE: usize = 32;

/// Edges from even vertices into one odd node. Each is keyed by the time at which it would be tight if the node were
/// outside the forest, less the leader's price, which no relabelling of the node changes.
pub(super) type Parked<W> = BinaryHeap<Reverse<(W, Link, W)>>;

impl<W: Units> Search<W> {
    /// Has the edges of `node` watched afresh before the clock moves.
    #[inline]
    pub(super) fn rescan(&mut self, node: Vertex) {
        self.unscanned.push((node, self.nest.size(node)));
        if !self.parked.is_empty() {
            self.parked.remove(&node);
        }
    }

    /// Scans the vertices that wait for it, while the work done stays in the `allowed` range.
    #[inline]
    pub(super) fn scan_all(&mut self, graph: &impl Arcs<W>, allowed: &Range<u64>) -> Result<(), Outcome> {
        while let Some(&(v, count)) = self.unscanned.last() {
            let arcs = graph.arcs(v).ok_or(Outcome::Unknown(v))?;
            let work = self.work + 1 + arcs.len() as u64;
            if work > allowed.end && self.work > allowed.start {
                return Err(Outcome::OutOfBudget);
            }
            self.work = work;
            self.unscanned.pop();
            if count > 1 {
                self.unscanned.push((self.nest.next(v), count - 1));
            }
            // Reading ahead lets all the far ends be on their way from memory at once.
            std::hint::black_box(arcs.iter().fold(0, |all, arc| all ^ self.nest.leader(arc.to)));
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
                self.expect_end(price, Event::Zero(v));
            }
        }
        Ok(())
    }

    /// Sees to it that an edge from an even vertex of this `price` is followed by the time that it is tight.
    #[inline]
    pub(super) fn watch(&mut self, graph: &impl Arcs<W>, link: Link, weight: W, price: W, far: (Vertex, Label, W)) {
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
            Label::Outside if (wait == W::ZERO || self.open == 1) && self.nest.node(other).mate.to == NONE => {
                self.expect_end(wait, Event::Edge(link, weight))
            }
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
    pub(super) fn parks(&self, graph: &impl Arcs<W>, node: Vertex) -> bool {
        self.nest.size(node) > 1 || (self.open > 1 && graph.arcs(node).is_some_and(|arcs| arcs.len() > HUB_DEGREE))
    }

    /// When the first edge parked at the unlabelled `node` may be tight.
    fn alarm(&self, node: Vertex) -> Option<W> {
        let Reverse((key, ..)) = self.parked.get(&node)?.peek()?;
        Some((*key + self.nest.price(node)).max(self.nest.now()))
    }

    pub(super) fn set_alarm(&mut self, node: Vertex) {
        if let Some(time) = self.alarm(node) {
            self.events.push(time, Event::Wake(node));
        }
    }

    pub(super) fn wake(&mut self, graph: &impl Arcs<W>, node: Vertex) {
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
