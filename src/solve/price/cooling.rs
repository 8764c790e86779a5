//! The order of the price rounds: sweeps at a falling temperature, then a cover, then its proof.

use std::rc::Rc;

use super::prove::prove;
use super::smooth::{Sweep, Swept, approach_cover, smooth};
use crate::Error;
use crate::runtime::Dataflow;
use crate::solve::kernel::{InstructionSet, KernelPrices, SweepStep, SweepTable, exp2_of, log2_of};
use crate::solve::local::LocalGraph;
use crate::solve::outcome::Stage;
use crate::solve::run::Run;

/// The first temperature.
const HOT: f32 = 0.2;
/// The last temperature, times the number of sweeps.
const COLD: f32 = 0.22;
/// With this momentum, sweeps are stable up to a rate of 1.5. These two gave the least bounds on real and random graphs.
const RATE: f32 = 0.95;
const MOMENTUM: f32 = 0.5;
/// The last sweeps go without momentum, so that the prices come to rest.
const RESTING_SWEEPS: usize = 2;
/// Sweeps for ε = 1 %. The bound's excess falls with the square of their number.
const SWEEPS: f64 = 18.0;
/// Under this many edges for each vertex, a sweep costs little beside an augmenting round, and better prices save rounds.
const SPARSE_EDGES_PER_VERTEX: u64 = 5;
const SPARSE_SWEEPS: f64 = 26.0;
const MIN_SWEEPS: usize = 6;
const MAX_SWEEPS: usize = 64;
/// Prices have settled if the last sweep moved them by no more than this many ε. The bound's excess is mostly under half
/// of that movement. Under the least ε here, closing is quicker than more sweeps.
const SETTLED: f64 = 2.0;
const LEAST_EPSILON: f64 = 0.001;
/// Prices that have not settled are cooled again from this many times their last temperature, for twice as long.
const REHEAT: f32 = 4.0;
const MAX_COOLINGS: usize = 3;
/// Edges are pruned once a sweep moves the prices by under this many temperatures. Any sooner, and many that are
/// dropped would have become tight, which weakens the bound.
const CALM: f64 = 0.5;
/// Pruning keeps the edges with up to this many temperatures of slack, which have a mass of e⁻⁶ or more.
const PRUNED_LOOSENESS: f32 = 6.0;
/// It costs about two sweeps, so it needs so many to follow, and is repeated only at a temperature so many times lower.
const SWEEPS_AFTER_PRUNING: usize = 6;
const PRUNE_AGAIN: f32 = 4.0;

/// The smooth prices as the last sweep left them.
pub struct LearntPrices {
    pub prices: KernelPrices,
    pub temperature: f32,
    /// The edges that it saw, if there has been a sweep.
    table: Option<Rc<SweepTable>>,
}

impl LearntPrices {
    /// The edges of the last sweep, or else all of them.
    pub fn take_table(&mut self, graph: &LocalGraph) -> SweepTable {
        // A round lets go of the table before it ends, so this never clones.
        self.table.take().map_or_else(|| lay_out(graph), Rc::unwrap_or_clone)
    }
}

fn lay_out(graph: &LocalGraph) -> SweepTable {
    SweepTable::new(graph.shard.clone(), graph.facts.vertices, graph.factor)
}

/// One fall of the temperature.
struct Cooling {
    hot: f32,
    cold: f32,
    sweeps: usize,
    /// Whether slack edges are dropped on the way.
    prunes: bool,
}

/// Learns prices, starting from those of the run's bound, and lowers that bound.
pub fn learn_prices(run: &mut Run<'_>) -> Result<LearntPrices, Error> {
    let graph = run.graph.clone();
    let mut smoothing = run.worker.build(|sweeps| smooth(sweeps, graph.clone()));
    let mut covering = run.worker.build(|rounds| approach_cover(rounds, graph.clone()));
    let mut proving = run.worker.build(|rounds| prove(rounds, graph.clone()));
    let first_prices = |_| run.bound.vertex_prices().iter().map(|&price| graph.scaled(price)).collect();
    let mut learnt = LearntPrices { prices: run.worker.replicate((), first_prices)?, temperature: HOT, table: None };

    let epsilon = run.settings.epsilon;
    let is_sparse = graph.facts.edges < SPARSE_EDGES_PER_VERTEX * graph.facts.vertices as u64;
    let usual = if is_sparse { SPARSE_SWEEPS } else { SWEEPS };
    let mut sweeps = ((usual * (0.01 / epsilon).sqrt()) as usize).clamp(MIN_SWEEPS, MAX_SWEEPS);
    for attempt in 0..MAX_COOLINGS {
        // Under a limit on rounds, half of them are left for augmenting.
        sweeps = sweeps.min((run.rounds_left() / 2).saturating_sub(2));
        if run.is_over() || sweeps == 0 {
            break;
        }
        let hot = if attempt == 0 { HOT } else { REHEAT * learnt.temperature };
        let cold = (COLD / sweeps as f32).min(hot);
        // A sparse graph has few edges to spare, and prices that need a second cooling drift too far to tell which.
        let cooling = Cooling { hot, cold, sweeps, prunes: attempt == 0 && !is_sparse };
        // A cooling starts with all edges. The old table goes first, so that there are never two.
        learnt.table = None;
        let mut table = Rc::new(lay_out(&graph));
        let moved = cooling.run(run, &mut smoothing, &mut table, &mut learnt.prices)?;
        learnt.temperature = cold;
        learnt.table = Some(table.clone());

        let nearly_covering = run.worker.run(&mut covering, (table, learnt.prices.clone()))?;
        run.record(Stage::Price);
        let before = run.bound.units();
        let bound = run.worker.run(&mut proving, nearly_covering)?;
        if bound.units() < before {
            run.bound = bound;
        }
        run.record(Stage::Price);

        let aim = epsilon.max(LEAST_EPSILON);
        // Tied prices can swing for ever without harm to the bound.
        if moved <= SETTLED * aim || (before - run.bound.units()) as f64 <= aim * before as f64 {
            break;
        }
        sweeps *= 2;
    }
    Ok(learnt)
}

impl Cooling {
    /// Sweeps while the temperature falls geometrically. Gives the share by which the last sweep moved the prices.
    fn run(
        &self,
        run: &mut Run<'_>,
        smoothing: &mut Dataflow<Sweep, Swept>,
        table: &mut Rc<SweepTable>,
        prices: &mut KernelPrices,
    ) -> Result<f64, Error> {
        // A longer cooling aims at a finer bound, so it prunes later and keeps more.
        let care = (self.sweeps as f64 / SWEEPS).sqrt();
        let mut moved = f64::INFINITY;
        let mut prune_under = f32::INFINITY;
        for left in (0..self.sweeps).rev() {
            let doublings = log2_of(self.hot / self.cold) * left as f32 / (self.sweeps - 1).max(1) as f32;
            let temperature = self.cold * exp2_of(doublings);
            let may_prune = self.prunes && temperature < prune_under && left >= SWEEPS_AFTER_PRUNING;
            let prunes = may_prune && moved <= CALM / care * f64::from(temperature);
            if prunes {
                prune_under = temperature / PRUNE_AGAIN;
                run.graph.meter.count_scanned(table.arcs());
                let reach = PRUNED_LOOSENESS * care as f32 * temperature;
                InstructionSet::widest().prune(Rc::make_mut(table), prices, reach);
            }
            let momentum = if left < RESTING_SWEEPS { 0.0 } else { MOMENTUM };
            let is_measured = may_prune || left == 0;
            let sweep = Sweep {
                table: table.clone(),
                prices: prices.clone(),
                step: SweepStep { temperature, rate: RATE, momentum },
                is_new_table: prunes || left + 1 == self.sweeps,
                is_measured,
            };
            let swept = run.worker.run(smoothing, sweep)?;
            *prices = swept.prices;
            moved = if is_measured { swept.moved } else { f64::INFINITY };
            run.record_with(Stage::Price, Some(swept.sum / run.graph.factor).filter(|sum| sum.is_finite()));
            if run.must_stop() {
                break;
            }
        }
        Ok(moved)
    }
}
