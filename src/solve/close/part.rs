//! A part of the core, which one worker searches: some whole components, numbered from 0.

use bytemuck::{Pod, Zeroable, pod_collect_to_vec};

use super::scan::MOST_PICKS;
use crate::blossom::{Adjacency, BlossomSearch, PrimalDual, Snapshot, Units};
use crate::graph::{Edge, Scale};
use crate::runtime::{Block, Letter};
use crate::solve::Facts;

/// The share of ε that pairs left matched with slack may use. Each one kept saves two searches.
const SLACK_SHARE: f64 = 0.75;

/// The share of ε that a search on the core aims for. The rest is for the edges outside, which it may uncover.
const FIRST_SHARE: f64 = 0.92;

/// Each vertex picks so many edges for the first core, or more under this ε, where odd sets move prices further.
/// With fewer, the rounds of checking that follow cost more than the smaller core saves.
const FEWER_PICKS: usize = 6;
const FINE_EPSILON: f64 = 0.005;

/// Weights may be rounded to 64 bits if that costs at most this share of the optimum, whatever ε is,
const LEAST_ROUNDING: f64 = 1e-14;
/// or at most this share of ε.
const ROUNDING_SHARE: f64 = 0.01;

/// How far a round's searches go. It is the same on every worker.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Aim {
    epsilon: f64,
    /// Each part is searched until its gap is at most this share of its weight.
    gap: f64,
    round: u32,
    /// Non-zero if searches must count in `i128`.
    wide: u32,
}

impl Aim {
    /// `weight` is that of some matching, in units of the scale.
    pub fn new(epsilon: f64, facts: Facts, weight: i128) -> Self {
        let rounding = (facts.vertices as i128 * 1_i64.widen()) as f64;
        let least_optimum = weight.max(facts.scale.floor(facts.heaviest)) as f64;
        let narrow = facts.integral || rounding <= LEAST_ROUNDING.max(ROUNDING_SHARE * epsilon) * least_optimum;
        Self { epsilon, gap: FIRST_SHARE * epsilon, round: 0, wide: u32::from(!narrow) }
    }

    /// The aim after a round that left so many edges uncovered and did not prove ε.
    pub fn next(self, uncovered: usize) -> Self {
        Self { gap: if uncovered == 0 { 0.0 } else { self.gap * FIRST_SHARE }, round: self.round + 1, ..self }
    }

    /// How many edges each vertex picks for the first core.
    pub fn picks(self) -> usize {
        if self.epsilon < FINE_EPSILON { MOST_PICKS } else { FEWER_PICKS }
    }

    /// Whether every free vertex is to be settled.
    pub fn is_utmost(self) -> bool {
        self.gap == 0.0
    }

    pub fn is_wide(self) -> bool {
        self.wide != 0
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Label {
    pub part: usize,
    pub worker: usize,
    /// How many edges at the end of the list the prices have yet to cover.
    pub fresh: usize,
}

/// A part on its way to a worker, or on its way back with only its matched edges.
pub struct Part<'a> {
    pub label: Label,
    pub edges: &'a [Edge],
    pub state: Snapshot,
}

/// How many of a letter's blocks make a part.
const BLOCKS: usize = 7;

impl<'a> Part<'a> {
    pub fn pack(label: Label, edges: Vec<Edge>, state: Snapshot, letter: &mut Letter) {
        let (blossom_prices, lengths): (Vec<i128>, Vec<u32>) = state.blossoms.into_iter().unzip();
        let words = |prices: &[i128]| Block::from(pod_collect_to_vec::<i128, u64>(prices));
        let blocks: [Block; BLOCKS] = [
            Block::of(label),
            edges.into(),
            words(&state.duals),
            state.mates.into(),
            words(&blossom_prices),
            lengths.into(),
            state.links.into(),
        ];
        letter.0.extend(blocks);
    }

    fn unpack(letter: &'a Letter, first: usize) -> Self {
        let prices = |block| pod_collect_to_vec::<u64, i128>(letter.records(first + block));
        let state = Snapshot {
            duals: prices(2),
            mates: letter.records(first + 3).to_vec(),
            blossoms: prices(4).into_iter().zip(letter.records(first + 5).iter().copied()).collect(),
            links: letter.records(first + 6).to_vec(),
        };
        Self { label: letter.value(first), edges: letter.records(first + 1), state }
    }

    pub fn all_in(letter: &'a Letter) -> impl Iterator<Item = Self> {
        (0..letter.0.len()).step_by(BLOCKS).map(|first| Self::unpack(letter, first))
    }

    pub fn dealt_to(worker: usize, letter: &'a Letter) -> impl Iterator<Item = Self> {
        let own =
            (0..letter.0.len()).step_by(BLOCKS).filter(move |&first| letter.value::<Label>(first).worker == worker);
        own.map(|first| Self::unpack(letter, first))
    }

    /// Searches until the part's gap meets `aim` or `go_on` says to stop, and packs the result. Returns the work done.
    pub fn search(self, scale: Scale, aim: Aim, go_on: &mut dyn FnMut() -> bool, letter: &mut Letter) -> u64 {
        let (label, edges) = (self.label, self.edges);
        let (state, work) =
            if aim.is_wide() { self.settle::<i128>(scale, aim, go_on) } else { self.settle::<i64>(scale, aim, go_on) };
        let pairs = edges.iter().copied().filter(|edge| state.mates[edge.u as usize] == edge.v).collect();
        Self::pack(label, pairs, state, letter);
        work
    }

    fn settle<W: Units>(self, scale: Scale, aim: Aim, go_on: &mut dyn FnMut() -> bool) -> (Snapshot, u64) {
        let Self { label, edges, mut state } = self;
        let graph = Adjacency::<W>::new(state.mates.len(), edges, scale);
        let weight = if aim.epsilon == 0.0 { 0 } else { state.matching(edges).total(scale) };
        let share = |share: f64| (share * weight as f64) as i128;
        if aim.round == 0 {
            state.snap::<W>(edges, scale);
        }
        let mut search = BlossomSearch::new(PrimalDual::<W>::from_snapshot(&state));
        let slack = match aim.round {
            0 => search.tighten(&graph, share(SLACK_SHARE * aim.epsilon)),
            _ if aim.is_utmost() => 0,
            _ => state.certificate(scale).bound() - weight - search.state.free_duals(&search.state.unsettled()),
        };
        drop(state);
        for edge in &edges[edges.len() - label.fresh..] {
            search.cover(edge.u, edge.v, W::of_weight(edge.weight, scale));
        }
        search.settle(&graph, (share(aim.gap) - slack).max(0), go_on);
        (search.state.snapshot(), search.work)
    }
}
