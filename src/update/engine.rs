//! Batches of changes: what each does to the graph, whether to repair or to solve anew, and which pairs moved.

use std::collections::BTreeMap;

use super::dataflow::key;
use super::named::Changes;
use super::repair::Repair;
use crate::Error;
use crate::certificate::Certificate;
use crate::cluster::Team;
use crate::graph::{Census, Edge, NONE, Parallel, ShardBuilder, Vertex, is_exact_integer};
use crate::matching::Matching;
use crate::solve::{Facts, Outcome, Settings, solve_from};

/// A batch is solved anew if it changes more edges than this, and more than this part of them all.
const SMALL_BATCH: usize = 1 << 10;
const LARGE_PART: usize = 4;

/// Edges are handed to the solver's workers in blocks of this many.
const BLOCK_EDGES: usize = 1 << 15;

/// Before it is repaired, a batch multiplies the bound and its new weights by less than this.
const MOST_GROWTH: f64 = 4.0;

/// One line of a batch.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    /// The edge is to have this weight, or to go if that is 0.
    pub edge: Edge,
    /// Whether it is worth a warning if the edge is not there.
    pub is_removal: bool,
}

/// A graph on numbered vertices, and a matching of it that is proven within ε.
pub struct Engine {
    settings: Settings,
    workers: usize,
    repair: Repair,
    counts: Counts,
    /// The matching after the last batch.
    matching: Matching,
}

#[derive(Default)]
struct Counts {
    degrees: Vec<u32>,
    edges: usize,
    /// How many weights are not integers up to 2⁵³.
    fractions: usize,
}

impl Counts {
    fn of(vertices: usize, edges: &[Edge]) -> Self {
        let mut counts = Self { degrees: vec![0; vertices], ..Self::default() };
        edges.iter().for_each(|&edge| counts.add(edge, 1));
        counts
    }

    fn add(&mut self, Edge { u, v, weight }: Edge, change: isize) {
        for end in [u, v] {
            self.degrees[end as usize] = self.degrees[end as usize].wrapping_add_signed(change as i32);
        }
        self.edges = self.edges.wrapping_add_signed(change);
        if !is_exact_integer(weight) {
            self.fractions = self.fractions.wrapping_add_signed(change);
        }
    }

    fn facts(&self, repair: &Repair) -> Facts {
        Facts { integral: self.fractions == 0, scale: repair.scale, ..Facts::default() }
    }
}

impl Engine {
    /// Solves the graph made of `blocks`, and gives that solve's outcome too. Limits in `settings` are ignored.
    pub fn new(
        vertices: usize,
        blocks: Vec<Vec<Edge>>,
        workers: usize,
        settings: &Settings,
    ) -> Result<(Self, Outcome), Error> {
        let edges = merged(vertices, blocks, settings.parallel);
        let Settings { epsilon, seed, ref observer, .. } = *settings;
        let settings = Settings { epsilon, seed, observer: observer.clone(), ..Settings::default() };
        let (repair, counts, outcome) = solve(edges, Matching::new(vertices), workers, &settings)?;
        let settings = Settings { observer: None, ..settings };
        let mut engine = Self { settings, workers, repair, counts, matching: Matching::new(vertices) };
        engine.moves();
        Ok((engine, outcome))
    }

    /// Makes the changes in their order, on a graph that now has so many `vertices`, and proves ε again.
    /// If the error is [`Error::Input`], the batch has changed nothing.
    pub fn commit(&mut self, vertices: usize, batch: &[Change]) -> Result<Changes<Vertex>, Error> {
        self.counts.degrees.resize(vertices, 0);
        self.matching.grow(vertices);
        self.repair.grow(vertices);
        let (weights, absent) = self.net(batch)?;

        let heaviest = weights.values().map(|&(_, new)| new).fold(0.0, f64::max);
        let most = MOST_GROWTH * weights.values().map(|&(_, new)| new).fold(self.totals().1, |sum, new| sum + new);
        let is_large = weights.len() > SMALL_BATCH.max(self.counts.edges / LARGE_PART);
        if is_large || most.is_infinite() || (heaviest > 0.0 && !self.repair.can_hold(heaviest)) {
            self.solve_anew(&weights)?;
        } else if !self.mend(&weights)? {
            self.solve_anew(&BTreeMap::new())?;
        }
        let (removed, added) = self.moves();
        let (weight, upper_bound) = self.totals();
        Ok(Changes { removed, added, weight, upper_bound, absent })
    }

    /// The old and new weights of the pairs that `batch` changes, and how often it removes an edge that is not there.
    fn net(&mut self, batch: &[Change]) -> Result<(Weights, u64), Error> {
        let ends = |Edge { u, v, .. }| (u.min(v), u.max(v));
        let mut weights: Weights = batch.iter().map(|change| (ends(change.edge), (0.0, 0.0))).collect();
        let degree = |v: Vertex| self.counts.degrees[v as usize];
        let asked = weights.keys().map(|&(u, v)| if degree(u) <= degree(v) { (u, v) } else { (v, u) });
        weights.extend(self.repair.find(asked.collect())?.into_iter().map(|old| (ends(old), (old.weight, old.weight))));
        let mut absent = 0;
        for change in batch {
            let (_, new) = weights.entry(ends(change.edge)).or_default();
            absent += u64::from(change.is_removal && *new == 0.0);
            *new = change.edge.weight;
        }
        weights.retain(|_, (old, new)| old != new);
        Ok((weights, absent))
    }

    /// Makes the changes and repairs the proof. Tells whether the scale was fine enough for that.
    fn mend(&mut self, weights: &Weights) -> Result<bool, Error> {
        let mut edges = Vec::new();
        for (&(u, v), &(old, new)) in weights {
            self.repair.reweigh(Edge::new(u, v, new));
            for (weight, change) in [(old, -1), (new, 1)].into_iter().filter(|&(weight, _)| weight > 0.0) {
                self.counts.add(Edge::new(u, v, weight), change);
                edges.push((key(Edge::new(u, v, weight)), change));
            }
        }
        let left: Vec<Vertex> = weights.keys().flat_map(|&(u, v)| [u, v]).filter(|&v| self.is_isolated(v)).collect();
        self.repair.change(edges, &left)?;
        let is_proven = self.repair.prove(self.counts.facts(&self.repair), self.settings.epsilon)?;
        Ok(is_proven && (self.counts.edges == 0 || !self.repair.is_coarse()))
    }

    /// Solves the graph with these changes, starting from the pairs that are left.
    fn solve_anew(&mut self, weights: &Weights) -> Result<(), Error> {
        let vertices = self.matching.vertices();
        let mut edges = self.repair.find((0..vertices as Vertex).map(|v| (v, NONE)).collect())?;
        edges.retain(|edge| !weights.contains_key(&(edge.u, edge.v)));
        edges.extend(weights.iter().map(|(&(u, v), &(_, new))| Edge::new(u, v, new)).filter(|edge| edge.weight > 0.0));
        let kept = edges.iter().copied().filter(|edge| self.matching.mate(edge.u) == edge.v);
        let start = Matching::from_pairs(vertices, kept);
        (self.repair, self.counts, _) = solve(edges, start, self.workers, &self.settings)?;
        self.repair.ledger.moved.extend(0..vertices as Vertex);
        Ok(())
    }

    /// Brings the matching up to date, and gives the pairs that left it and those that joined it.
    #[expect(clippy::type_complexity)]
    fn moves(&mut self) -> (Vec<(Vertex, Vertex, f64)>, Vec<(Vertex, Vertex, f64)>) {
        let mut moved = std::mem::take(&mut self.repair.ledger.moved);
        moved.sort_unstable();
        moved.dedup();
        let (mut removed, mut added) = (Vec::new(), Vec::new());
        for v in moved {
            let old = (!self.matching.is_free(v)).then(|| (v, self.matching.mate(v), self.matching.weight_at(v)));
            let new = self.repair.ledger.pair(v).map(|pair| (v, pair.v, pair.weight));
            if old != new {
                removed.extend(old.filter(|&(_, mate, _)| v < mate));
                added.extend(new.filter(|&(_, mate, _)| v < mate));
            }
        }
        removed.iter().for_each(|&(v, ..)| self.matching.remove(v));
        added.iter().for_each(|&(u, v, weight)| self.matching.insert(Edge::new(u, v, weight)));
        (removed, added)
    }

    pub fn matching(&self) -> &Matching {
        &self.matching
    }

    /// The matching's weight, and the bound on the optimum.
    pub fn totals(&self) -> (f64, f64) {
        self.counts.facts(&self.repair).printed(self.repair.weight, self.repair.bound())
    }

    pub fn edges(&self) -> usize {
        self.counts.edges
    }

    /// Whether `v` has no edges. It then has no price and is in no odd set, so its number can serve another vertex.
    pub fn is_isolated(&self, v: Vertex) -> bool {
        self.counts.degrees[v as usize] == 0
    }

    /// The proof of the bound. O(n log n).
    pub fn certificate(&mut self) -> Certificate {
        self.repair.certificate()
    }
}

/// The old and the new weight of pairs, lesser end first. An edge that is not there weighs 0.
type Weights = BTreeMap<(Vertex, Vertex), (f64, f64)>;

/// Each pair once, lesser end first, if its weight is positive.
fn merged(vertices: usize, blocks: Vec<Vec<Edge>>, parallel: Parallel) -> Vec<Edge> {
    let mut census = Census::new(vertices);
    for edge in blocks.iter().flatten() {
        let cell = census.cell(edge.u.min(edge.v));
        census.arcs[cell] += 1;
    }
    let mut builder = ShardBuilder::new(&census, 0..vertices as Vertex);
    for mut block in blocks {
        block.iter_mut().for_each(|edge| (edge.u, edge.v) = (edge.u.min(edge.v), edge.u.max(edge.v)));
        builder.extend(&block);
    }
    builder.finish(parallel).edges().collect()
}

fn solve(
    edges: Vec<Edge>,
    start: Matching,
    workers: usize,
    settings: &Settings,
) -> Result<(Repair, Counts, Outcome), Error> {
    let (counts, blocks) = (Counts::of(start.vertices(), &edges), edges.chunks(BLOCK_EDGES).map(Vec::from).collect());
    let outcome = solve_from(Team::local(workers)?, start, blocks, settings)?;
    let isolated: Vec<Vertex> =
        (0..).zip(&counts.degrees).filter(|(_, degree)| **degree == 0).map(|(v, _)| v).collect();
    let mut repair = Repair::load(edges, &outcome, &isolated, workers)?;
    if !repair.prove(counts.facts(&repair), settings.epsilon)? {
        return Err(Error::Failed("internal error: the repair ended without a proof".into()));
    }
    counts.facts(&repair).printed_finally(repair.weight, repair.bound())?;
    Ok((repair, counts, outcome))
}
