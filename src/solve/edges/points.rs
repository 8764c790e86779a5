//! Pairs of points as edges. A k-d tree finds the near ones and the uncovered ones, unless a few trial walks show that
//! it would visit most points anyway, as in many dimensions. All pairs are then scanned in blocks.

use std::ops::Range;
use std::sync::OnceLock;

use super::priced_tree::PricedTree;
use super::scan::{self, GainTable};
use super::{Candidates, CoverDemand, EveryEdge, WorkShare, candidate_count, is_much_larger};
use crate::Error;
use crate::graph::hash::mix;
use crate::graph::{Edge, Vertex};
use crate::runtime::Worker;
use crate::solve::kernel::InstructionSet;
use crate::solve::local::LocalGraph;
use crate::solve::settings::Settings;
use crate::space::{Distance, KdTree, Metric, Points};

/// A point has so many nearest as candidates, or so many of the other side.
const NEAREST: usize = 8;
const NEAREST_ACROSS: usize = 12;

/// So many walks are tried. The tree is used if they meet under this share of the points, or hardly any.
const TRIAL_WALKS: usize = 32;
const TREE_SHARE: f64 = 0.05;
const FEW_POINTS: f64 = 200.0;

/// A scan works out the distances from so many points to a *panel* of so many others, whose sums fit the registers.
const BLOCK_LINES: usize = 16;
const PANEL: usize = 32;

pub struct PointPairs<'a> {
    points: &'a Points,
    /// The coordinates of the second side, a panel at a time, and in that a dimension at a time. Only scans need them.
    panels: OnceLock<Vec<[f64; PANEL]>>,
    instructions: InstructionSet,
}

impl<'a> PointPairs<'a> {
    pub fn new(points: &'a Points) -> Self {
        Self { points, panels: OnceLock::new(), instructions: InstructionSet::widest() }
    }

    /// For each side: its vertices, and the tree and the vertices of their partners.
    fn directions(&self) -> impl Iterator<Item = (Range<Vertex>, &'a KdTree, Range<Vertex>)> {
        let sides = self.points.sides();
        let trees = self.points.trees.iter().rev().enumerate();
        trees.map(move |(side, tree)| (sides[side].clone(), tree, sides[1 - side].clone()))
    }
}

/// Whether walks from `own` vertices meet few enough of the points in `tree`. It is the same on every worker.
fn is_worth_walking(own: Range<Vertex>, tree: &KdTree, walk: impl FnMut(Vertex) -> usize) -> bool {
    let trials = own.clone().step_by(own.len().div_ceil(TRIAL_WALKS).max(1));
    let allowed = trials.len() as f64 * FEW_POINTS.max(TREE_SHARE * tree.len() as f64);
    trials.map(walk).sum::<usize>() as f64 <= allowed
}

impl EveryEdge for PointPairs<'_> {
    fn is_listed(&self) -> bool {
        false
    }

    fn candidates(&self, worker: &mut Worker, settings: &Settings) -> Result<Candidates, Error> {
        let share = WorkShare { index: worker.index(), count: worker.peers(), salt: settings.seed };
        let points = self.points;
        let are_others_integers = points.are_whole();
        let mut edges = Vec::new();
        let mut nearest = Vec::new();
        for (own, tree, others) in self.directions() {
            let count = match own == others {
                // A point is the nearest to itself.
                true => NEAREST + 1,
                false if is_much_larger(&own, &others, settings.capacities.as_deref().unwrap_or_default()) => 1,
                false => NEAREST_ACROSS,
            };
            let walk = |u: Vertex, nearest: &mut Vec<_>| {
                tree.nearest(points.point(u), candidate_count(count, u, settings), mix(share.salt, u.into()), nearest)
            };
            if !is_worth_walking(own.clone(), tree, |u| walk(u, &mut nearest)) {
                return Ok(Candidates {
                    blocks: vec![scan::candidates(self, share, f64::NEG_INFINITY, settings)],
                    are_others_integers,
                });
            }
            for u in share.of(own.clone()) {
                walk(u, &mut nearest);
                edges.extend(nearest.iter().map(|&(squared, place)| {
                    Edge::new(u, others.start + place as Vertex, 0.0 - points.cost_of(squared))
                }));
                // Like places in the trees are seldom far apart, and make a largest matching if all pairs are allowed.
                let like_place = (u64::from(u - own.start) * others.len() as u64 / own.len() as u64) as Vertex;
                let opposite = if own == others { u ^ 1 } else { others.start + like_place };
                if own.len() <= others.len() && others.contains(&opposite) {
                    edges.push(Edge::new(u, opposite, self.gain(u, opposite)));
                }
            }
        }
        edges.retain(|edge| edge.u != edge.v && edge.weight.is_finite());
        Ok(Candidates { blocks: vec![edges], are_others_integers })
    }

    fn uncovered(&self, graph: &LocalGraph, demand: CoverDemand<'_>) -> Vec<Edge> {
        let share = WorkShare::of_graph(graph, demand.salt);
        let cover = demand.draft.cover();
        let mut edges = Vec::new();
        for (own, tree, others) in self.directions() {
            if is_much_larger(&own, &others, demand.capacities) && !demand.are_hubs(&others) {
                continue;
            }
            let priced = PricedTree::new(self.points, tree, others.start, demand, &cover);
            if !is_worth_walking(own.clone(), tree, |u| priced.worst_at(u).1) {
                let [lines, across] = self.points.sides();
                graph.meter.count_scanned(share.of(lines).len() * across.len());
                return scan::uncovered(self, share, demand, graph.facts.integral);
            }
            for u in share.of(own) {
                let (worst, met) = priced.worst_at(u);
                graph.meter.count_scanned(met);
                edges.extend(worst.best_and_another());
            }
        }
        edges
    }
}

impl GainTable for PointPairs<'_> {
    fn sides(&self) -> [Range<Vertex>; 2] {
        self.points.sides()
    }

    fn block_lines(&self) -> usize {
        BLOCK_LINES
    }

    /// The squares are added in the order of the dimensions, as for a single pair, so the bits are the same.
    fn fill(&self, lines: Range<Vertex>, across: Range<Vertex>, gains: &mut [f64]) {
        let points = self.points;
        let [_, columns] = points.sides();
        let dimensions = points.point(columns.start).len();
        let panels = self.panels.get_or_init(|| {
            let coordinate = |v: Vertex, dimension: usize| points.point(v.min(columns.end - 1))[dimension];
            let row = |first, dimension| std::array::from_fn(|lane| coordinate(first + lane as Vertex, dimension));
            columns
                .clone()
                .step_by(PANEL)
                .flat_map(|first| (0..dimensions).map(move |dimension| row(first, dimension)))
                .collect()
        });
        let wanted = (across.start - columns.start) as usize..(across.end - columns.start) as usize;
        let gains = &mut gains[..lines.len() * wanted.len()];
        self.instructions.run(
            #[inline(always)]
            || {
                for index in wanted.start / PANEL..wanted.end.div_ceil(PANEL) {
                    let panel = &panels[index * dimensions..][..dimensions];
                    let kept = wanted.start.max(index * PANEL)..wanted.end.min((index + 1) * PANEL);
                    for (u, line) in lines.clone().zip(gains.chunks_exact_mut(wanted.len())) {
                        let mut sums = [0.0; PANEL];
                        for (own, others) in points.point(u).iter().zip(panel) {
                            for lane in 0..PANEL {
                                sums[lane] += (own - others[lane]) * (own - others[lane]);
                            }
                        }
                        line[kept.start - wanted.start..][..kept.len()]
                            .copy_from_slice(&sums[kept.start % PANEL..][..kept.len()]);
                    }
                }
                to_gains(gains, points);
            },
        );
    }

    fn gain(&self, u: Vertex, v: Vertex) -> f64 {
        0.0 - self.points.cost(u, v)
    }
}

/// Each common metric has a loop of its own, so that it vectorises.
#[inline(always)]
fn to_gains(squares: &mut [f64], points: &Points) {
    #[inline(always)]
    fn under(distance: Distance, squares: &mut [f64], points: &Points) {
        for squared in squares {
            *squared = 0.0 - points.within_reach(distance.of(*squared));
        }
    }
    match points.distance {
        Distance::Plain(Metric::Euclidean) => under(Distance::Plain(Metric::Euclidean), squares, points),
        Distance::Plain(Metric::Squared) => under(Distance::Plain(Metric::Squared), squares, points),
        Distance::Plain(Metric::Cosine) => under(Distance::Plain(Metric::Cosine), squares, points),
        other => under(other, squares, points),
    }
}
