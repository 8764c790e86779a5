//! A few-round oracle, after Assadi, Bateni, Bernstein, Mirrokni and Stein: thin the graph until one worker can hold
//! it, match it there, and repeat with the edges that the matching's vertex cover misses.
//!
//! It finds at least 1 / (1 + δ) of the most disjoint augmenting paths possible, and so of a maximum matching too.

use std::ops::ControlFlow::{self, Break, Continue};

use super::bipartite::{Bipartite, Link, Node, Paths, Root, is_set};
use super::edcs::edcs;
use super::matcher::{LocalMatcher, SentLink};
use crate::graph::Partition;
use crate::graph::hash::mix;
use crate::runtime::{Array, Flow, Outboxes, wire};

/// A worker's budget. An EDCS has at most half as many links, so each thinning about halves the graph.
const LINKS_PER_NODE: usize = 4;

/// δ: it stops once at most this share more paths can exist than it has found.
pub const DELTA: f64 = 0.05;

/// The count of uncovered nodes while there is no cover to count them by.
const UNKNOWN: usize = usize::MAX;

pub fn augment(graphs: Flow<'_, Bipartite>, partition: Partition, worker: usize) -> Flow<'_, Paths> {
    graphs
        .map("offer", move |graph| Thinning::start(graph, partition.clone(), worker))
        .iterate("coreset", Thinning::step)
        .map("paths", Thinning::into_paths)
}

wire! {
    #[derive(Clone)]
    enum CoresetMessage {
        Offer(Offer),
        /// The links of the random parts that the receiver is to thin.
        Parts(Array<SentLink>),
        /// From the first worker.
        Cover(VertexCover),
        /// From the others, while the first sends its cover.
        Nothing(()),
    }
}

wire! {
    /// What a worker tells all about the links that it holds.
    #[derive(Clone)]
    struct Offer {
        count: usize,
        /// Whether they stay behind for now.
        withheld: bool,
        /// Just after a cover, how many of its left nodes have a link that the cover misses.
        uncovered: usize,
        /// The links themselves, for the first worker alone.
        links: Array<SentLink>,
        /// For the first worker too, in the first exchange.
        roots: Array<Root>,
    }
}

wire! {
    /// The left nodes that are not reached and the right ones that are cover every link that the matcher has seen.
    #[derive(Clone)]
    struct VertexCover {
        reached_left: Array<u64>,
        reached_right: Array<u64>,
        paths_found: usize,
    }
}

struct Thinning {
    partition: Partition,
    worker: usize,
    graph: Bipartite,
    /// This worker's links of the graph that is being thinned.
    held: Vec<SentLink>,
    /// How many times links were dealt into parts. Unlike `iterations`, it does not depend on the workers.
    deals: u64,
    parts: usize,
    iterations: u32,
    /// On the first worker, the matching so far.
    matcher: Option<LocalMatcher>,
    /// The paths of that matching, as of the last cover.
    paths_found: Option<usize>,
}

impl Thinning {
    fn start(graph: Bipartite, partition: Partition, worker: usize) -> (Self, Vec<CoresetMessage>) {
        let held = links_where(&graph, |_| true);
        let thinning = Self {
            partition,
            worker,
            graph,
            held,
            deals: 0,
            parts: 0,
            iterations: 0,
            matcher: None,
            paths_found: None,
        };
        let offers = thinning.offer(UNKNOWN, false);
        (thinning, offers)
    }

    /// All workers are at the same point, so the messages of one exchange are of one kind.
    fn step(&mut self, messages: Vec<CoresetMessage>) -> ControlFlow<(), Vec<CoresetMessage>> {
        self.iterations += 1;
        let mut offers = Vec::new();
        let mut dealt = Vec::new();
        for message in messages {
            match message {
                CoresetMessage::Offer(offer) => offers.push(offer),
                CoresetMessage::Parts(links) => dealt.extend_from_slice(&links),
                CoresetMessage::Cover(cover) => return Continue(self.take_cover(&cover)),
                CoresetMessage::Nothing(()) => {}
            }
        }
        if offers.is_empty() {
            self.thin(dealt);
            return Continue(self.offer(UNKNOWN, false));
        }
        self.take_offers(&offers)
    }

    fn into_paths(self) -> Paths {
        let paths = self.matcher.map(LocalMatcher::paths).unwrap_or_default();
        Paths { shift: self.graph.shift, iterations: self.iterations, ..paths }
    }

    fn nodes(&self) -> usize {
        self.partition.vertices() << self.graph.shift
    }

    fn budget(&self) -> usize {
        LINKS_PER_NODE * self.nodes()
    }

    /// Tells everyone how many links are here. If they are about a fair share of the budget or less, they go to the
    /// first worker at once, so that a graph that fits takes one exchange.
    fn offer(&self, uncovered: usize, known_to_fit: bool) -> Vec<CoresetMessage> {
        let workers = self.partition.workers();
        let count = self.held.len();
        let withheld = !known_to_fit && count > 2 * self.budget() / workers;
        let to_others = Offer { count, withheld, uncovered, links: Array::default(), roots: Array::default() };
        let mut to_first = to_others.clone();
        if !withheld {
            to_first.links = self.held.clone().into();
        }
        if self.iterations == 0 {
            to_first.roots = self.graph.roots.clone().into();
        }
        let mut messages = vec![CoresetMessage::Offer(to_others); workers];
        messages[0] = CoresetMessage::Offer(to_first);
        messages
    }

    fn take_offers(&mut self, offers: &[Offer]) -> ControlFlow<(), Vec<CoresetMessage>> {
        if self.worker == 0 && self.iterations == 1 {
            let roots = offers.iter().flat_map(|offer| offer.roots.iter().copied()).collect();
            self.matcher = Some(LocalMatcher::new(self.nodes(), roots));
        }
        // The cover and the uncovered left nodes together cover every edge, and no matching is larger than a cover.
        let uncovered = offers.iter().map(|offer| offer.uncovered).fold(0, usize::saturating_add);
        if self.paths_found.is_some_and(|found| uncovered as f64 <= DELTA * found as f64) {
            return Break(());
        }
        let count: usize = offers.iter().map(|offer| offer.count).sum();
        if count > self.budget() {
            return Continue(self.deal(count.div_ceil(self.budget())));
        }
        if offers.iter().any(|offer| offer.withheld) {
            return Continue(self.offer(UNKNOWN, true));
        }
        let mut answer = CoresetMessage::Nothing(());
        if let Some(matcher) = &mut self.matcher {
            matcher.add(offers.iter().flat_map(|offer| offer.links.iter().copied()));
            answer = CoresetMessage::Cover(VertexCover {
                reached_left: matcher.reached_left.clone().into(),
                reached_right: matcher.reached_right.clone().into(),
                paths_found: matcher.paths_found,
            });
        }
        // A graph that was never thinned has been matched whole.
        if self.deals == 0 { Break(()) } else { Continue(vec![answer; self.partition.workers()]) }
    }

    /// Starts again with the links that `cover` misses.
    fn take_cover(&mut self, cover: &VertexCover) -> Vec<CoresetMessage> {
        let left = &*cover.reached_left;
        let right = &*cover.reached_right;
        self.paths_found = Some(cover.paths_found);
        self.held = links_where(&self.graph, |link| is_set(left, link.left) && !is_set(right, link.right));
        let mut uncovered: Vec<Node> = self.held.iter().map(|link| link.left).collect();
        uncovered.sort_unstable();
        uncovered.dedup();
        self.offer(uncovered.len(), false)
    }

    fn draw(&self, link: &SentLink) -> u64 {
        mix(mix(self.graph.salt, self.deals), u64::from(link.left) << 32 | u64::from(link.right))
    }

    fn part(&self, link: &SentLink) -> usize {
        (self.draw(link) % self.parts as u64) as usize
    }

    /// Deals the links at random into parts that fit the budget, and the parts round the workers.
    fn deal(&mut self, parts: usize) -> Vec<CoresetMessage> {
        self.parts = parts;
        self.deals += 1;
        let mut outboxes = Outboxes::new(&self.partition);
        for link in std::mem::take(&mut self.held) {
            outboxes.push(self.part(&link) % self.partition.workers(), link);
        }
        outboxes.into_arrays().into_iter().map(CoresetMessage::Parts).collect()
    }

    /// Keeps an EDCS of each part that came here.
    fn thin(&mut self, mut links: Vec<SentLink>) {
        links.sort_by_cached_key(|link| (self.part(link), self.draw(link)));
        let mut held = Vec::new();
        for part in links.chunk_by(|a, b| self.part(a) == self.part(b)) {
            let ends: Vec<_> = part.iter().map(|link| (link.left, link.right)).collect();
            let kept = edcs(&ends, self.nodes());
            held.extend(part.iter().zip(kept).filter(|&(_, kept)| kept).map(|(&link, _)| link));
        }
        self.held = held;
    }
}

fn links_where(graph: &Bipartite, wanted: impl Fn(&Link) -> bool) -> Vec<SentLink> {
    let links = (0..).zip(&graph.links).filter(|(_, link)| wanted(link));
    links.map(|(place, link)| SentLink { left: link.left, right: link.right, ends: link.ends.into(), place }).collect()
}
