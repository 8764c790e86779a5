//! One worker's share of the graph. It does not change during a solve.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::edges::{Candidates, EveryEdge};
use super::facts::Facts;
use super::outcome::Stage;
use super::settings::Settings;
use crate::Error;
use crate::graph::{Partition, Scale, Shard, check_pair_total, is_exact_integer};
use crate::matching::Matching;
use crate::runtime::{Lap, View, Worker, load_shard, wire};

/// Keeps `factor` finite when the heaviest weight is subnormal.
const LEAST_DIVISOR: f64 = 1e-300;

pub struct LocalGraph {
    /// The worker that holds it.
    pub worker: usize,
    pub partition: Partition,
    pub shard: Rc<Shard>,
    pub facts: Facts,
    pub seed: u64,
    /// The kernel works on weights and prices times this, which brings the heaviest edge to 1.
    pub factor: f64,
    pub meter: Rc<Meter>,
}

wire! {
    #[derive(Clone)]
    struct ShardSurvey {
        arcs: u64,
        heaviest: f64,
        lightest: f64,
        integral: bool,
    }
}

impl LocalGraph {
    /// Shards the candidates that all workers take from `edges`.
    pub fn load(
        worker: &mut Worker,
        edges: &dyn EveryEdge,
        vertices: usize,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let Candidates { blocks, are_others_integers } = edges.candidates(worker, settings)?;
        let (partition, shard) = load_shard(worker, blocks, vertices, settings.parallel, settings.objective)?;
        let mut graph = Self::of_shard(worker, partition, shard, settings.seed, Rc::default())?;
        graph.facts.integral &= edges.is_listed() || !worker.all_gather(are_others_integers)?.contains(&false);
        Ok(graph)
    }

    /// The same graph with other weights, less the edges that are then not positive.
    pub fn reweighed(&self, worker: &mut Worker, weigh: impl Fn(f64) -> f64) -> Result<Self, Error> {
        Self::of_shard(worker, self.partition.clone(), self.shard.reweighed(weigh), self.seed, self.meter.clone())
    }

    fn of_shard(
        worker: &mut Worker,
        partition: Partition,
        shard: Shard,
        seed: u64,
        meter: Rc<Meter>,
    ) -> Result<Self, Error> {
        let surveys = worker.all_gather(survey(&shard))?;
        let heaviest = surveys.iter().map(|survey| survey.heaviest).fold(0.0, f64::max);
        check_pair_total(heaviest)?;
        check_pair_total(surveys.iter().map(|survey| survey.lightest).fold(0.0, f64::min))?;
        let facts = Facts {
            vertices: partition.vertices(),
            edges: surveys.iter().map(|survey| survey.arcs).sum::<u64>() / 2,
            heaviest,
            integral: surveys.iter().all(|survey| survey.integral),
            scale: Scale::for_heaviest(heaviest),
        };
        let factor = 1.0 / heaviest.max(LEAST_DIVISOR);
        Ok(Self { worker: worker.index(), partition, shard: Rc::new(shard), facts, seed, factor, meter })
    }

    /// A weight or a price in the kernel's units.
    #[inline]
    pub fn scaled(&self, weight: f64) -> f32 {
        (weight * self.factor) as f32
    }
}

fn survey(shard: &Shard) -> ShardSurvey {
    // Four of each side by side let the loop vectorise.
    let mut heaviest = [0.0; 4];
    let mut lightest = [0.0; 4];
    let mut integral = true;
    for some in shard.weights().chunks(heaviest.len()) {
        for ((&weight, heaviest), lightest) in some.iter().zip(&mut heaviest).zip(&mut lightest) {
            *heaviest = if weight > *heaviest { weight } else { *heaviest };
            *lightest = if weight < *lightest { weight } else { *lightest };
            integral &= is_exact_integer(weight.abs());
        }
    }
    ShardSurvey {
        arcs: shard.arcs() as u64,
        heaviest: heaviest.into_iter().fold(0.0, f64::max),
        lightest: lightest.into_iter().fold(0.0, f64::min),
        integral,
    }
}

/// Counts one worker's work, for the report. No decision depends on it.
#[derive(Default)]
pub struct Meter {
    scanned: Cell<u64>,
    oracle_iterations: Cell<u64>,
    most_gathered: Cell<u64>,
    laps: RefCell<Vec<(Stage, Lap)>>,
}

impl Meter {
    #[inline]
    pub fn count_scanned(&self, arcs: usize) {
        self.scanned.update(|scanned| scanned + arcs as u64);
    }

    pub fn count_oracle_iterations(&self, iterations: u64) {
        self.oracle_iterations.update(|before| before + iterations);
    }

    /// Notes that so many edges are held beside the shard.
    pub fn note_gathered(&self, edges: usize) {
        self.most_gathered.update(|most| most.max(edges as u64));
    }

    pub fn count_lap(&self, stage: Stage, lap: Lap) {
        let mut laps = self.laps.borrow_mut();
        match laps.iter_mut().find(|(known, _)| *known == stage) {
            Some((_, total)) => *total += lap,
            None => laps.push((stage, lap)),
        }
    }

    /// The times of each stage, in the order of their first rounds.
    pub fn laps(&self) -> Vec<(Stage, Lap)> {
        self.laps.borrow().clone()
    }

    pub fn scanned(&self) -> u64 {
        self.scanned.get()
    }

    pub fn oracle_iterations(&self) -> u64 {
        self.oracle_iterations.get()
    }

    pub fn most_gathered(&self) -> u64 {
        self.most_gathered.get()
    }
}

/// Makes an operator's logic of `step`, a function of its input, this worker's graph and the current matching.
pub fn reading<A, B>(
    graph: &Rc<LocalGraph>,
    matching: &View<Matching>,
    step: fn(A, &LocalGraph, &Matching) -> B,
) -> impl Fn(A) -> B + use<A, B> {
    let graph = graph.clone();
    let matching = matching.clone();
    move |input| step(input, &graph, &matching.read())
}
