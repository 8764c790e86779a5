//! Finds the pairs of points that some prices do not cover, without trying every pair.
//!
//! The points of one side are halved again and again, and a half is skipped when even its nearest corner would be
//! covered. Only the distance between two points is shared with the solver, since that is what the graph is.

use std::ops::Range;
use std::thread;

use super::prices::ClaimedPrices;
use crate::graph::Vertex;
use crate::space::Points;

/// A group of so few points is not halved.
const FEW: usize = 8;

/// What the prices must cover an edge to: its gain plus `shift` of their units, or 1 if there is no shift.
#[derive(Clone, Copy)]
pub struct Demand<'a> {
    pub prices: &'a ClaimedPrices,
    pub shift: Option<i128>,
}

impl Demand<'_> {
    #[inline]
    pub fn needed(&self, gain: f64) -> u128 {
        self.shift.map_or_else(|| self.prices.needed(1.0, 0), |shift| self.prices.needed(gain, shift))
    }
}

/// Some points, and what every edge to one of them is covered by at the least.
struct PointGroup {
    members: Range<usize>,
    /// The least and the greatest value of each coordinate.
    corners: Vec<(f64, f64)>,
    halves: Option<Box<[PointGroup; 2]>>,
    /// The least price of a member, and the least set round that member.
    price: u128,
    set: usize,
    /// No member has less as its own price plus those of the sets that hold it together with `set`.
    with_sets: u128,
}

struct PairFinder<'a> {
    points: &'a Points,
    /// Each vertex's price and least set.
    priced: Vec<(u128, usize)>,
    demand: Demand<'a>,
}

/// The uncovered pairs of `points`, or at least the `most` that are wanted. `named` is what the prices know each vertex as.
pub fn uncovered_pairs(
    points: &Points,
    named: &[Option<Vertex>],
    demand: Demand<'_>,
    threads: usize,
    most: usize,
) -> Vec<[Vertex; 2]> {
    let finder = PairFinder { points, priced: named.iter().map(|&v| demand.prices.of_vertex(v)).collect(), demand };
    let [mut walkers, mut others] = points.sides();
    if walkers.len() > others.len() {
        std::mem::swap(&mut walkers, &mut others);
    }
    let mut members: Vec<Vertex> = others.collect();
    if walkers.is_empty() {
        return Vec::new();
    }
    let all = finder.group(&mut members, 0);
    let walkers: Vec<Vertex> = walkers.collect();
    let search = |some: &[Vertex]| {
        let mut found = Vec::new();
        for &u in some {
            finder.add_uncovered(u, &all, &members, &mut found);
            if found.len() >= most {
                break;
            }
        }
        found
    };
    thread::scope(|scope| {
        let shares = walkers.chunks(walkers.len().div_ceil(threads.max(1)));
        let searches: Vec<_> = shares.map(|some| scope.spawn(|| search(some))).collect();
        searches
            .into_iter()
            .flat_map(|search| search.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    })
}

impl PairFinder<'_> {
    /// Sorts `members`, which start at place `first` among all, into groups.
    fn group(&self, members: &mut [Vertex], first: usize) -> PointGroup {
        let coordinate = |v: Vertex, dimension: usize| self.points.point(v)[dimension];
        let span = |dimension| {
            let values = members.iter().map(|&v| coordinate(v, dimension));
            values.fold((f64::INFINITY, f64::NEG_INFINITY), |(least, greatest), value| {
                (least.min(value), greatest.max(value))
            })
        };
        let corners: Vec<(f64, f64)> = (0..self.points.point(members[0]).len()).map(span).collect();
        let (price, set) = members.iter().map(|&v| self.priced[v as usize]).min().unwrap_or_default();
        let mut halves = None;
        let with_sets = if members.len() > FEW {
            let width = |dimension: &usize| corners[*dimension].1 - corners[*dimension].0;
            let widest = (0..corners.len()).max_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(0);
            let middle = members.len() / 2;
            members.select_nth_unstable_by(middle, |&a, &b| coordinate(a, widest).total_cmp(&coordinate(b, widest)));
            let (lower, upper) = members.split_at_mut(middle);
            let both = halves.insert(Box::new([self.group(lower, first), self.group(upper, first + middle)]));
            both.iter().map(|half| self.least_cover(half, set)).min()
        } else {
            let priced = members.iter().map(|&v| self.priced[v as usize]);
            priced.map(|(price, own_set)| price + self.demand.prices.around_both(own_set, set)).min()
        };
        PointGroup {
            members: first..first + members.len(),
            corners,
            halves,
            price,
            set,
            with_sets: with_sets.unwrap_or(0),
        }
    }

    /// The least that a member's price and the sets round it and `set` can come to. Sets nest, so those round a member
    /// and `set` include those round the group's set and one of the two.
    fn least_cover(&self, group: &PointGroup, set: usize) -> u128 {
        group.with_sets.min(group.price + self.demand.prices.around_both(group.set, set))
    }

    /// How much more than the price of `u` an edge of this `cost` needs.
    fn lacking(&self, u: Vertex, cost: f64) -> u128 {
        let needed = if cost.is_infinite() { 0 } else { self.demand.needed(-cost) };
        needed.saturating_sub(self.priced[u as usize].0)
    }

    /// Adds to `found` the edges from `u` into `group` that are not covered.
    fn add_uncovered(&self, u: Vertex, group: &PointGroup, members: &[Vertex], found: &mut Vec<[Vertex; 2]>) {
        let gaps = self
            .points
            .point(u)
            .iter()
            .zip(&group.corners)
            .map(|(at, (least, greatest))| at - at.clamp(*least, *greatest));
        let lacking = self.lacking(u, self.points.least_cost(gaps.fold(0.0, |sum, gap| sum + gap * gap)));
        let (_, set) = self.priced[u as usize];
        if group.price >= lacking || self.least_cover(group, set) >= lacking {
            return;
        }
        if let Some(halves) = &group.halves {
            return halves.iter().for_each(|half| self.add_uncovered(u, half, members, found));
        }
        for &v in members[group.members.clone()].iter().filter(|&&v| v != u) {
            let lacking = self.lacking(u, self.points.cost(u, v));
            let (price, own_set) = self.priced[v as usize];
            if price < lacking && price + self.demand.prices.around_both(own_set, set) < lacking {
                found.push([u, v]);
            }
        }
    }
}
