//! Finds each vertex's best edges among all pairs, by scanning a table of gains.
//!
//! Simply put, every pair is scored and offered to the shortlists of its ends. But few pairs can get on a list, so a
//! sieve of `f64` vectors first turns away those that are surely under the list's bar. Pairs are met in a scattered
//! order. In a sorted table every cell would otherwise beat the last, and ties would all go to the same few.

use std::ops::Range;

use super::shortlist::Shortlist;
use super::{CoverDemand, MOST_RETURNED, WorkShare, candidate_count, is_much_larger};
use crate::certificate::Cover;
use crate::graph::hash::mix;
use crate::graph::{Edge, Scale, Vertex};
use crate::solve::kernel::InstructionSet;
use crate::solve::settings::Settings;

/// The sieve tests so many cells at once.
const CHUNK: usize = 16;

/// Each vertex of the smaller side has so many best edges as candidates, and so many at random.
const BEST_CANDIDATES: usize = 8;
const RANDOM_CANDIDATES: u64 = 2;

/// The gains of all pairs between two ranges of vertices, which are the same range if the graph has one side.
pub trait GainTable {
    /// The vertices of the lines, and those along a line.
    fn sides(&self) -> [Range<Vertex>; 2];

    /// How many lines are best filled at once.
    fn block_lines(&self) -> usize;

    /// Writes the gains of these pairs, a line at a time. That of a pair which is no edge is −∞.
    fn fill(&self, lines: Range<Vertex>, across: Range<Vertex>, gains: &mut [f64]);

    /// The gain of the edge between `u` and `v`, from either side. It is no less than what `fill` gives.
    fn gain(&self, u: Vertex, v: Vertex) -> f64;
}

/// What makes one edge better for a list than another.
trait Judge {
    /// An edge can get on a list only if `rough(gain) − price(other end)` is over the list's `bar`.
    fn rough(&self, gain: f64) -> f64;
    fn prices(&self) -> &[f64];
    fn bar(&self, list: &Shortlist) -> f64;
    fn score(&self, u: Vertex, v: Vertex, gain: f64) -> i128;
}

/// This `share` of the candidates: the best edges of each vertex, and a few more that tie the whole graph together.
/// Only edges that gain more than `least` count.
pub fn candidates(table: &dyn GainTable, share: WorkShare, least: f64, settings: &Settings) -> Vec<Edge> {
    let [lines, across] = table.sides();
    let judge = ByGain::new(table, least);
    let capacities = settings.capacities.as_deref().unwrap_or_default();
    let count = |own: &Range<Vertex>, other: &Range<Vertex>| {
        let usual = if is_much_larger(own, other, capacities) { 1 } else { BEST_CANDIDATES };
        move |v| candidate_count(usual, v, settings)
    };
    let mut lists = scan_lines(table, share, &judge, count(&lines, &across));
    if lines != across {
        lists.extend(scan_across(table, share, &judge, count(&across, &lines)));
    }
    let mut edges: Vec<Edge> = lists.iter().flat_map(Shortlist::best).collect();

    let [smaller, larger] = if lines.len() <= across.len() { [lines, across] } else { [across, lines] };
    for u in share.of(smaller.clone()) {
        // The first of these make a largest matching, if all pairs are allowed.
        let opposite = if smaller == larger { u ^ 1 } else { u - smaller.start };
        let drawn = (0..RANDOM_CANDIDATES).map(|draw| mix(mix(share.salt, draw), u.into()));
        let others = drawn.chain([opposite.into()]).map(|place| larger.start + (place % larger.len() as u64) as Vertex);
        edges.extend(others.filter(|&v| v != u).map(|v| Edge::new(u, v, 0.0)));
    }
    with_gains(edges, table).filter(|edge| edge.weight > least).collect()
}

/// For each vertex of this `share` along the lines, its best edge that gains more than `least`.
pub fn best_across(table: &dyn GainTable, share: WorkShare, least: f64) -> Vec<Edge> {
    let lists = scan_across(table, share, &ByGain::new(table, least), |_| 1);
    with_gains(lists.iter().flat_map(Shortlist::best).collect(), table).collect()
}

/// This `share` of the worst edges that `demand` finds uncovered. `is_integral` says that all gains are integers.
pub fn uncovered(table: &dyn GainTable, share: WorkShare, demand: CoverDemand<'_>, is_integral: bool) -> Vec<Edge> {
    let [lines, across] = table.sides();
    let judge = ByDeficit::new(demand, is_integral);
    let from_across = match [&lines, &across].map(|side| demand.are_hubs(side)) {
        [true, false] => true,
        [false, true] => false,
        _ => is_much_larger(&lines, &across, demand.capacities),
    };
    let lists = match from_across {
        true => scan_across(table, share, &judge, |_| MOST_RETURNED),
        false => scan_lines(table, share, &judge, |_| MOST_RETURNED),
    };
    with_gains(lists.iter().flat_map(Shortlist::best_and_another).collect(), table).collect()
}

fn with_gains(edges: Vec<Edge>, table: &dyn GainTable) -> impl Iterator<Item = Edge> {
    edges.into_iter().map(|edge| Edge { weight: table.gain(edge.u, edge.v), ..edge })
}

/// The numbers under `count`, in an order that jumps about.
#[inline(always)]
fn scattered(count: usize, salt: u64) -> impl Iterator<Item = usize> {
    let has_common_factor = |mut a: usize, mut b: usize| {
        while b != 0 {
            (a, b) = (b, a % b);
        }
        a > 1
    };
    // A stride near the golden section keeps every few steps far apart.
    let stride = (count * 618 / 1000..count).find(|&stride| !has_common_factor(count, stride)).unwrap_or(0);
    let start = (salt % count.max(1) as u64) as usize;
    let next = move |&at: &usize| Some(if at + stride < count { at + stride } else { at + stride - count });
    std::iter::successors(Some(start), next).take(count)
}

/// The best `count` edges of each of this share's lines.
fn scan_lines(
    table: &dyn GainTable,
    share: WorkShare,
    judge: &impl Judge,
    count: impl Fn(Vertex) -> usize,
) -> Vec<Shortlist> {
    let [lines, across] = table.sides();
    let own = share.of(lines);
    let mut lists: Vec<Shortlist> = own.clone().map(|u| Shortlist::new(u, count(u))).collect();
    let width = across.len();
    let mut gains = vec![0.0; table.block_lines() * width];
    let prices = &judge.prices()[across.start as usize..across.end as usize];
    let chunks: Vec<usize> = scattered(width.div_ceil(CHUNK), 0).map(|chunk| chunk * CHUNK).collect();
    let instructions = InstructionSet::widest();
    for block in lists.chunks_mut(table.block_lines()).filter(|_| width > 0) {
        table.fill(block[0].vertex..block[0].vertex + block.len() as Vertex, across.clone(), &mut gains);
        for (list, gains) in block.iter_mut().zip(gains.chunks_exact(width)) {
            let salt = mix(share.salt, list.vertex.into()) as usize;
            let (later, earlier) = chunks.split_at(salt / CHUNK % chunks.len());
            instructions.run(
                #[inline(always)]
                || {
                    let mut bar = judge.bar(list);
                    for &start in earlier.iter().chain(later) {
                        let passed = sieve(
                            &gains[start..],
                            &prices[start..],
                            #[inline(always)]
                            |gain, price| judge.rough(gain) - price > bar,
                        );
                        for at in members(passed, salt).map(|lane| start + lane) {
                            if judge.rough(gains[at]) - prices[at] > bar {
                                offer(list, across.start + at as Vertex, gains[at], judge);
                                bar = judge.bar(list);
                            }
                        }
                    }
                },
            );
        }
    }
    lists
}

/// The best `count` edges of each of this share's vertices along the lines.
fn scan_across(
    table: &dyn GainTable,
    share: WorkShare,
    judge: &impl Judge,
    count: impl Fn(Vertex) -> usize,
) -> Vec<Shortlist> {
    let [lines, across] = table.sides();
    let own = share.of(across);
    let mut lists: Vec<Shortlist> = own.clone().map(|v| Shortlist::new(v, count(v))).collect();
    let mut bars: Vec<f64> = lists.iter().map(|list| judge.bar(list)).collect();
    let mut gains = vec![0.0; table.block_lines() * own.len()];
    let instructions = InstructionSet::widest();
    for block in scattered(lines.len().div_ceil(table.block_lines()), share.salt).filter(|_| !own.is_empty()) {
        let first = lines.start + (block * table.block_lines()) as Vertex;
        let block = first..lines.end.min(first + table.block_lines() as Vertex);
        table.fill(block.clone(), own.clone(), &mut gains);
        for (u, gains) in block.zip(gains.chunks_exact(own.len())) {
            let price = judge.prices()[u as usize];
            instructions.run(
                #[inline(always)]
                || {
                    for start in (0..gains.len()).step_by(CHUNK) {
                        let passed = sieve(
                            &gains[start..],
                            &bars[start..],
                            #[inline(always)]
                            |gain, bar| judge.rough(gain) - price > bar,
                        );
                        for at in members(passed, 0).map(|lane| start + lane) {
                            offer(&mut lists[at], u, gains[at], judge);
                            bars[at] = judge.bar(&lists[at]);
                        }
                    }
                },
            );
        }
    }
    lists
}

/// A bit for each of the first [`CHUNK`] pairs of values that `passes`.
#[inline(always)]
fn sieve(gains: &[f64], others: &[f64], passes: impl Fn(f64, f64) -> bool) -> u16 {
    match (gains.first_chunk::<CHUNK>(), others.first_chunk::<CHUNK>()) {
        (Some(gains), Some(others)) => {
            let mut bits = 0;
            for lane in 0..CHUNK {
                bits |= u16::from(passes(gains[lane], others[lane])) << lane;
            }
            bits
        }
        _ => gains.iter().zip(others).rev().fold(0, |bits, (&gain, &other)| bits << 1 | u16::from(passes(gain, other))),
    }
}

/// The places of the `bits` that are set, from `first` on and round.
#[inline(always)]
fn members(bits: u16, first: usize) -> impl Iterator<Item = usize> {
    let left = std::iter::successors(Some(bits.rotate_right((first % CHUNK) as u32)), |bits| {
        Some(bits & bits.wrapping_sub(1))
    });
    left.take_while(|&bits| bits != 0).map(move |bits| (bits.trailing_zeros() as usize + first % CHUNK) % CHUNK)
}

#[inline(never)]
fn offer(list: &mut Shortlist, other: Vertex, gain: f64, judge: &impl Judge) {
    if other != list.vertex && gain > f64::NEG_INFINITY {
        list.offer(judge.score(list.vertex, other, gain), other, gain);
    }
}

struct ByGain {
    zeros: Vec<f64>,
    least: f64,
}

impl ByGain {
    fn new(table: &dyn GainTable, least: f64) -> Self {
        let [lines, across] = table.sides();
        Self { zeros: vec![0.0; lines.end.max(across.end) as usize], least }
    }
}

impl Judge for ByGain {
    #[inline(always)]
    fn rough(&self, gain: f64) -> f64 {
        gain
    }

    fn prices(&self) -> &[f64] {
        &self.zeros
    }

    #[inline(always)]
    fn bar(&self, list: &Shortlist) -> f64 {
        list.last_gain().unwrap_or(self.least)
    }

    /// The bits of a magnitude rise with it.
    fn score(&self, _: Vertex, _: Vertex, gain: f64) -> i128 {
        let magnitude = i128::from(gain.abs().to_bits());
        (1 << u64::BITS) + if gain < 0.0 { -magnitude } else { magnitude }
    }
}

/// The sieve counts in units of the draft's scale, and leaves out the prices of sets, which only add to a cover.
struct ByDeficit<'a> {
    cover: Cover<'a>,
    demand: CoverDemand<'a>,
    prices: Vec<f64>,
    /// A gain is turned into units by both of these, as their product may be out of range.
    factors: [f64; 2],
    /// The least that a gain counts as.
    floor: f64,
    ceiling: f64,
    shift: f64,
    /// The sieve is out by less than this share of the sums that it makes, plus `least_error`.
    error_share: f64,
    least_error: f64,
}

impl<'a> ByDeficit<'a> {
    fn new(demand: CoverDemand<'a>, is_integral: bool) -> Self {
        let CoverDemand { draft, worth, .. } = demand;
        let prices: Vec<f64> = draft.prices.iter().map(|&price| price as f64).collect();
        let shift = worth.shift as f64;
        let size = 2.0 * prices.iter().copied().fold(0.0, f64::max) + shift.abs();
        let half = worth.scale.exponent / 2;
        let limit = if worth.limit.is_finite() { worth.scale.ceil(worth.limit) as f64 } else { f64::INFINITY };
        // An exact sieve turns away ties, of which there may be millions.
        let is_exact = (is_integral || limit == 0.0) && size < 1e15;
        let error_share = if is_exact { 0.0 } else { 8.0 * f64::EPSILON };
        Self {
            cover: draft.cover(),
            demand,
            prices,
            factors: [half, worth.scale.exponent - half].map(|exponent| Scale { exponent: -exponent }.nearest(1)),
            floor: -limit,
            ceiling: limit,
            shift,
            error_share,
            least_error: if is_exact { 0.0 } else { 2.0 + error_share * size },
        }
    }
}

impl Judge for ByDeficit<'_> {
    #[inline(always)]
    fn rough(&self, gain: f64) -> f64 {
        let units = gain * self.factors[0] * self.factors[1];
        let units = if units < self.floor { self.floor } else { units };
        if units > self.ceiling { self.ceiling } else { units }
    }

    fn prices(&self) -> &[f64] {
        &self.prices
    }

    #[inline(always)]
    fn bar(&self, list: &Shortlist) -> f64 {
        let deficit = list.bar();
        let deficit = i64::try_from(deficit).map_or_else(|_| deficit as f64, |deficit| deficit as f64);
        // Past 2⁵² units even an exact sieve rounds.
        let error = self.least_error + deficit * if deficit < 1e15 { self.error_share } else { 8.0 * f64::EPSILON };
        self.prices[list.vertex as usize] - self.shift + deficit - error
    }

    fn score(&self, u: Vertex, v: Vertex, gain: f64) -> i128 {
        let deficit = self.demand.worth.of(gain) - self.cover.of(u, v);
        if deficit > 0 && self.demand.is_known(u, v) { 0 } else { deficit }
    }
}
