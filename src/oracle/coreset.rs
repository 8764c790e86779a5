//! A few-round oracle, after Assadi, Bateni, Bernstein, Mirrokni and Stein: thin the graph until one worker can hold
//! it, match it there, and repeat with the edges that the matching's vertex cover misses.

use std::ops::ControlFlow;

use bytemuck::{Pod, Zeroable};

use super::edcs::edcs;
use super::matcher::{Matcher, Sent, is_set};
use super::{Bipartite, Link, Oracle, Paths};
use crate::graph::Partition;
use crate::graph::hash::mix;
use crate::runtime::{Block, Flow, Iteration, Letter, Mail, Post, Steps};

/// A worker's budget, in links a node. An EDCS has at most half as many, so each thinning about halves the graph.
const LINKS_PER_NODE: usize = 4;

/// δ: it stops once at most this share more paths can exist than it has found.
pub const DELTA: f64 = 0.05;

/// Finds at least 1 / (1 + δ) of the most disjoint augmenting paths possible, and so of a maximum matching too.
pub struct Coreset;

impl Oracle for Coreset {
    fn augment<'scope>(
        &self,
        graphs: Flow<'scope, Bipartite>,
        post: &Post,
        partition: &Partition,
    ) -> Flow<'scope, Paths> {
        let (post, vertices) = (post.clone(), partition.vertices());
        graphs.repeat("coreset", &post.clone(), Thinning { post, vertices, state: State::default() })
    }
}

struct Thinning {
    post: Post,
    vertices: usize,
    state: State,
}

#[derive(Default)]
struct State {
    graph: Bipartite,
    awaiting: Awaiting,
    /// This worker's links of the graph that is being thinned.
    held: Vec<Sent>,
    /// How many times links were dealt into parts. Unlike `iterations`, it does not depend on the workers.
    dealings: u64,
    parts: usize,
    iterations: u32,
    /// The first worker's matching, and on every worker its number of paths, once there is one.
    matcher: Option<Matcher>,
    found: Option<usize>,
}

#[derive(Default)]
enum Awaiting {
    #[default]
    Offers,
    Parts,
    Cover,
}

/// What a worker tells all about the links that it holds.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Offer {
    links: usize,
    /// Non-zero if they did not go to the first worker with this offer.
    withheld: usize,
    /// Just after a cover, its left nodes with a link that the cover misses; otherwise `usize::MAX`.
    uncovered: usize,
}

impl Iteration for Thinning {
    type Start = Bipartite;
    type Finish = Paths;

    fn start(&mut self, graph: Bipartite) -> Mail {
        self.state = State { graph, ..State::default() };
        self.hold(|_, _| true);
        self.offer(usize::MAX, false)
    }

    fn step(&mut self, letters: Vec<Letter>) -> ControlFlow<Paths, Mail> {
        self.state.iterations += 1;
        match self.state.awaiting {
            Awaiting::Offers => self.take_offers(&letters),
            Awaiting::Parts => {
                self.thin(&letters);
                ControlFlow::Continue(self.offer(usize::MAX, false))
            }
            Awaiting::Cover => {
                let (lefts, rights) = (letters[0].records(0), letters[0].records(1));
                self.state.found = Some(letters[0].value(2));
                self.hold(|left, right| is_set(lefts, left) && !is_set(rights, right));
                let mut uncovered: Vec<_> = self.state.held.iter().map(|link| link.left).collect();
                uncovered.sort_unstable();
                uncovered.dedup();
                ControlFlow::Continue(self.offer(uncovered.len(), false))
            }
        }
    }
}

impl Thinning {
    fn nodes(&self) -> usize {
        self.vertices << self.state.graph.shift
    }

    fn budget(&self) -> usize {
        LINKS_PER_NODE * self.nodes()
    }

    /// Takes up those of this worker's own links that are `wanted`.
    fn hold(&mut self, wanted: impl Fn(u32, u32) -> bool) {
        let links = (0..).zip(&self.state.graph.links).filter(|(_, link)| wanted(link.left, link.right));
        let send =
            |(place, link): (u32, &Link)| Sent { left: link.left, right: link.right, ends: link.ends.into(), place };
        self.state.held = links.map(send).collect();
    }

    /// Tells everyone how many links are here. If they are about a fair share of the budget or less, they go to the
    /// first worker at once, so that a graph that fits takes one exchange.
    fn offer(&mut self, uncovered: usize, known_to_fit: bool) -> Mail {
        let links = self.state.held.len();
        let sends = known_to_fit || links <= 2 * self.budget() / self.post.peers;
        let offer = Block::of(Offer { links, withheld: usize::from(!sends), uncovered });
        let sources = if self.state.iterations == 0 { self.state.graph.sources.clone() } else { Vec::new() };
        let first = [offer.clone(), if sends { self.state.held.clone() } else { Vec::new() }.into(), sources.into()];
        self.state.awaiting = Awaiting::Offers;
        self.post.to_each(std::iter::once(first.into()).chain(std::iter::repeat([offer].into())))
    }

    fn take_offers(&mut self, letters: &[Letter]) -> ControlFlow<Paths, Mail> {
        if self.post.index == 0 && self.state.iterations == 1 {
            let sources = letters.iter().flat_map(|letter| letter.records(2)).copied().collect();
            self.state.matcher = Some(Matcher::new(self.nodes(), sources));
        }
        let total = |part: fn(Offer) -> usize| letters.iter().map(|l| part(l.value(0))).fold(0, usize::saturating_add);
        // The cover and the uncovered left nodes together cover every edge, and no matching is larger than a cover.
        if self.state.found.is_some_and(|found| total(|offer| offer.uncovered) as f64 <= DELTA * found as f64) {
            return self.finish();
        }
        if total(|offer| offer.links) > self.budget() {
            return ControlFlow::Continue(self.deal(total(|offer| offer.links).div_ceil(self.budget())));
        }
        if total(|offer| offer.withheld) > 0 {
            return ControlFlow::Continue(self.offer(usize::MAX, true));
        }
        let mut cover = Letter::default();
        if let Some(matcher) = &mut self.state.matcher {
            matcher.add(letters.iter().flat_map(|letter| letter.records(1)).copied());
            let [lefts, rights] = matcher.reached();
            cover = [lefts.into(), rights.into(), Block::of(matcher.found)].into();
        }
        if self.state.dealings == 0 {
            return self.finish();
        }
        self.state.awaiting = Awaiting::Cover;
        ControlFlow::Continue(self.post.to_all(cover))
    }

    fn draw(&self, link: &Sent) -> u64 {
        mix(mix(self.state.graph.salt, self.state.dealings), u64::from(link.left) << 32 | u64::from(link.right))
    }

    fn part(&self, link: &Sent) -> usize {
        (self.draw(link) % self.state.parts as u64) as usize
    }

    /// Deals the links at random into parts that fit the budget, and the parts round the workers.
    fn deal(&mut self, parts: usize) -> Mail {
        (self.state.parts, self.state.awaiting) = (parts, Awaiting::Parts);
        self.state.dealings += 1;
        let mut outboxes = self.post.outboxes();
        for link in std::mem::take(&mut self.state.held) {
            outboxes[self.part(&link) % self.post.peers].push(link);
        }
        self.post.to_each(outboxes.into_iter().map(Letter::of))
    }

    /// Keeps an EDCS of each part that came here.
    fn thin(&mut self, letters: &[Letter]) {
        let mut links: Vec<Sent> = letters.iter().flat_map(|letter| letter.records(0)).copied().collect();
        links.sort_by_cached_key(|link| (self.part(link), self.draw(link)));
        let mut held = Vec::new();
        for part in links.chunk_by(|a, b| self.part(a) == self.part(b)) {
            let ends: Vec<_> = part.iter().map(|link| (link.left, link.right)).collect();
            held.extend(part.iter().zip(edcs(&ends, self.nodes())).filter(|&(_, kept)| kept).map(|(&link, _)| link));
        }
        self.state.held = held;
    }

    fn finish(&mut self) -> ControlFlow<Paths, Mail> {
        let State { graph, matcher, iterations, .. } = std::mem::take(&mut self.state);
        ControlFlow::Break(Paths { shift: graph.shift, iterations, ..matcher.map(Matcher::paths).unwrap_or_default() })
    }
}
