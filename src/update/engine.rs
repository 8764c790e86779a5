//! Batches of changes: what each does to the graph, whether to repair or to solve anew, and which pairs moved.

use std::collections::BTreeMap;

use super::dataflow::key;
use super::edge_table::EdgeTable;
use super::repair::ProofRepair;
use crate::Error;
use crate::certificate::Proof;
use crate::graph::{ArcCounts, Edge, Objective, Parallel, ShardBuilder, Vertex};
use crate::matching::Matching;
use crate::runtime::WorkerPool;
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
pub struct EdgeChange {
    /// The edge is to have this weight, or to go if that is 0.
    pub edge: Edge,
    /// Whether it is worth a warning if the edge is not there.
    pub is_removal: bool,
}

/// What a batch did. Pairs have their lesser ends first.
#[derive(Default)]
pub struct MovedPairs {
    pub removed: Vec<Edge>,
    pub added: Vec<Edge>,
    /// How many removals named an edge that was not there.
    pub absent: u64,
}

/// A graph on numbered vertices, and a matching of it that is proven within ε.
pub struct UpdateEngine {
    settings: Settings,
    workers: usize,
    repair: ProofRepair,
    graph: EdgeTable,
    /// The matching after the last batch.
    matching: Matching,
}

impl UpdateEngine {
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
        let (repair, graph, outcome) = solve(edges, Matching::new(vertices), workers, &settings)?;
        let settings = Settings { observer: None, ..settings };
        let mut engine = Self { settings, workers, repair, graph, matching: Matching::new(vertices) };
        engine.take_moves();
        Ok((engine, outcome))
    }

    /// Makes the changes in their order, on a graph that now has so many `vertices`, and proves ε again.
    /// If the error is [`Error::Input`], the batch has changed nothing.
    pub fn commit(&mut self, vertices: usize, batch: &[EdgeChange]) -> Result<MovedPairs, Error> {
        self.graph.grow(vertices);
        self.matching.grow(vertices);
        self.repair.grow(vertices);
        let (weights, absent) = self.net_changes(batch);

        let new_weights = || weights.values().map(|&(_, new)| new);
        let heaviest = new_weights().fold(0.0, f64::max);
        let (_, upper_bound) = self.totals();
        let most = MOST_GROWTH * new_weights().fold(upper_bound, |sum, new| sum + new);
        let is_large = weights.len() > SMALL_BATCH.max(self.edges() / LARGE_PART);
        if is_large || most.is_infinite() || (heaviest > 0.0 && !self.repair.can_hold(heaviest)) {
            self.solve_anew(&weights)?;
        } else if !self.repair_after(&weights)? {
            self.solve_anew(&BTreeMap::new())?;
        }
        Ok(MovedPairs { absent, ..self.take_moves() })
    }

    /// The old and new weights of the pairs that `batch` changes, and how often it removes an edge that is not there.
    fn net_changes(&self, batch: &[EdgeChange]) -> (WeightChanges, u64) {
        let mut weights = WeightChanges::new();
        let mut absent = 0;
        for &EdgeChange { edge: Edge { u, v, weight }, is_removal } in batch {
            let ends = (u.min(v), u.max(v));
            let old = self.graph.weight(ends);
            let (_, new) = weights.entry(ends).or_insert((old, old));
            absent += u64::from(is_removal && *new == 0.0);
            *new = weight;
        }
        weights.retain(|_, (old, new)| old != new);
        (weights, absent)
    }

    /// Makes the changes and repairs the proof. Tells whether the scale was fine enough for that.
    fn repair_after(&mut self, weights: &WeightChanges) -> Result<bool, Error> {
        let mut edges = Vec::new();
        for (&(u, v), &(old, new)) in weights {
            self.graph.set(Edge::new(u, v, new));
            self.repair.reweigh(Edge::new(u, v, new));
            for (weight, change) in [(old, -1), (new, 1)].into_iter().filter(|&(weight, _)| weight > 0.0) {
                edges.push((key(Edge::new(u, v, weight)), change));
            }
        }
        let left: Vec<Vertex> = weights.keys().flat_map(|&(u, v)| [u, v]).filter(|&v| self.is_isolated(v)).collect();
        self.repair.change(edges, &left)?;
        let is_proven = self.repair.prove(facts(&self.graph, &self.repair), self.settings.epsilon)?;
        Ok(is_proven && (self.edges() == 0 || !self.repair.is_coarse()))
    }

    /// Solves the graph with these changes, starting from the pairs that are left.
    fn solve_anew(&mut self, weights: &WeightChanges) -> Result<(), Error> {
        let vertices = self.matching.vertices();
        let mut edges: Vec<_> = self.graph.edges().filter(|edge| !weights.contains_key(&(edge.u, edge.v))).collect();
        edges.extend(weights.iter().map(|(&(u, v), &(_, new))| Edge::new(u, v, new)).filter(|edge| edge.weight > 0.0));
        edges.sort_unstable_by_key(|edge| (edge.u, edge.v));
        let kept = edges.iter().copied().filter(|edge| self.matching.mate(edge.u) == edge.v);
        let start = Matching::from_pairs(vertices, kept);
        (self.repair, self.graph, _) = solve(edges, start, self.workers, &self.settings)?;
        self.repair.tracker.moved.extend(0..vertices as Vertex);
        Ok(())
    }

    /// Brings the matching up to date, and gives the pairs that left it and those that joined it.
    fn take_moves(&mut self) -> MovedPairs {
        let mut vertices = std::mem::take(&mut self.repair.tracker.moved);
        vertices.sort_unstable();
        vertices.dedup();
        let mut moved = MovedPairs::default();
        for v in vertices {
            let old =
                (!self.matching.is_free(v)).then(|| Edge::new(v, self.matching.mate(v), self.matching.weight_at(v)));
            let new = self.repair.tracker.pair(v);
            if old != new {
                moved.removed.extend(old.filter(|pair| pair.u < pair.v));
                moved.added.extend(new.filter(|pair| pair.u < pair.v));
            }
        }
        for pair in &moved.removed {
            self.matching.remove(pair.u);
        }
        for &pair in &moved.added {
            self.matching.insert(pair);
        }
        moved
    }

    pub fn matching(&self) -> &Matching {
        &self.matching
    }

    /// The matching's weight, and the bound on the optimum.
    pub fn totals(&self) -> (f64, f64) {
        facts(&self.graph, &self.repair).printed(self.repair.weight, self.repair.bound())
    }

    /// Whether the weights are integers, and the bound is 1 or more above the matching's.
    pub fn has_whole_gap(&self) -> bool {
        facts(&self.graph, &self.repair).has_whole_gap(self.repair.weight, self.repair.bound())
    }

    pub fn edges(&self) -> usize {
        self.graph.edges().len()
    }

    /// Whether `v` has no edges. It then has no price and is in no odd set, so its number can serve another vertex.
    pub fn is_isolated(&self, v: Vertex) -> bool {
        self.graph.is_isolated(v)
    }

    /// The proof of the bound. O(n log n).
    pub fn proof(&self) -> Proof {
        self.repair.proof()
    }
}

/// The old and the new weight of pairs, lesser end first. An edge that is not there weighs 0.
type WeightChanges = BTreeMap<(Vertex, Vertex), (f64, f64)>;

/// Each pair once, lesser end first, if its weight is positive.
fn merged(vertices: usize, blocks: Vec<Vec<Edge>>, parallel: Parallel) -> Vec<Edge> {
    let mut counts = ArcCounts::new(vertices);
    for edge in blocks.iter().flatten() {
        let cell = counts.cell(edge.u.min(edge.v));
        counts.arcs[cell] += 1;
    }
    let mut builder = ShardBuilder::new(&counts, 0..vertices as Vertex);
    for mut block in blocks {
        for edge in &mut block {
            *edge = edge.lesser_end_first();
        }
        builder.extend(&block);
    }
    builder.finish(parallel, Objective::MaxWeight).edges().collect()
}

fn facts(graph: &EdgeTable, repair: &ProofRepair) -> Facts {
    Facts { integral: graph.is_integral(), scale: repair.scale, ..Facts::default() }
}

/// Solves `edges` from `start`, and loads the result into a new dataflow.
fn solve(
    edges: Vec<Edge>,
    start: Matching,
    workers: usize,
    settings: &Settings,
) -> Result<(ProofRepair, EdgeTable, Outcome), Error> {
    let vertices = start.vertices();
    let blocks = edges.chunks(BLOCK_EDGES).map(Vec::from).collect();
    let outcome = solve_from(WorkerPool::local(workers)?, start, blocks, settings)?;
    let graph = EdgeTable::new(vertices, &edges);
    let isolated: Vec<_> = (0..vertices as Vertex).filter(|&v| graph.is_isolated(v)).collect();
    let mut repair = ProofRepair::load(edges, &outcome, &isolated, workers)?;
    if !repair.prove(facts(&graph, &repair), settings.epsilon)? {
        return Err(Error::Failed("internal error: the repair ended without a proof".into()));
    }
    facts(&graph, &repair).printed_finally(repair.weight, repair.bound())?;
    Ok((repair, graph, outcome))
}
