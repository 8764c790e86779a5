//! The order of the price rounds: sweeps at a falling temperature, then a cover, then its proof.

use super::Facts;
use super::dataflow::Pricing;
use super::kernel::{Step, exp2_of, log2_of};
use super::price::{Edges, Prove, Sweep};
use super::run::Run;
use super::settings::Stage;
use crate::Error;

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
/// Under this many edges a vertex, a sweep costs little beside an augmenting round, and better prices save rounds.
const SPARSE: u64 = 5;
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

/// Learns prices, and proves a bound from them. Returns the last temperature.
pub fn learn_prices(run: &mut Run<'_>, lanes: &mut Pricing) -> Result<f32, Error> {
    run.round(Stage::Price, &mut lanes.prove, Prove::Start)?;
    let epsilon = run.settings.epsilon;
    let Facts { vertices, edges, .. } = run.site.facts;
    let is_sparse = edges < SPARSE * vertices as u64;
    let usual = if is_sparse { SPARSE_SWEEPS } else { SWEEPS };
    let mut sweeps = ((usual * (0.01 / epsilon).sqrt()) as usize).clamp(MIN_SWEEPS, MAX_SWEEPS);
    let mut temperature = HOT;
    for cooling in 0..MAX_COOLINGS {
        // Under a limit on rounds, half of them are left for augmenting.
        sweeps = sweeps.min((run.rounds_left() / 2).saturating_sub(2));
        if run.is_over() || sweeps == 0 {
            break;
        }
        let hot = if cooling == 0 { HOT } else { REHEAT * temperature };
        temperature = (COLD / sweeps as f32).min(hot);
        let before = run.bound();
        // A sparse graph has few edges to spare, and prices that need a second cooling drift too far to tell which.
        let moved = cool(run, lanes, [hot, temperature], sweeps, cooling == 0 && !is_sparse)?;
        run.round(Stage::Price, &mut lanes.sweep, Sweep::Cover { first: true })?;
        run.round(Stage::Price, &mut lanes.prove, Prove::Covered)?;
        let aim = epsilon.max(LEAST_EPSILON);
        // Tied prices can swing for ever without harm to the bound.
        if moved <= SETTLED * aim || (before - run.bound()) as f64 <= aim * before as f64 {
            break;
        }
        sweeps *= 2;
    }
    Ok(temperature)
}

/// Sweeps while the temperature falls geometrically, and returns the share by which the last sweep moved the prices.
/// If it `prunes`, slack edges are dropped on the way.
fn cool(
    run: &mut Run<'_>,
    lanes: &mut Pricing,
    [hot, cold]: [f32; 2],
    sweeps: usize,
    prunes: bool,
) -> Result<f64, Error> {
    // A longer cooling aims at a finer bound, so it prunes later and keeps more.
    let care = (sweeps as f64 / SWEEPS).sqrt();
    let (mut moved, mut prune_under) = (f64::INFINITY, f32::INFINITY);
    for left in (0..sweeps).rev() {
        let temperature = cold * exp2_of(log2_of(hot / cold) * left as f32 / (sweeps - 1).max(1) as f32);
        let step = Step { temperature, rate: RATE, momentum: if left < RESTING_SWEEPS { 0.0 } else { MOMENTUM } };
        let would_prune = prunes && temperature < prune_under && left >= SWEEPS_AFTER_PRUNING;
        let edges = if left + 1 == sweeps {
            Edges::All
        } else if would_prune && moved <= CALM / care * f64::from(temperature) {
            prune_under = temperature / PRUNE_AGAIN;
            Edges::Within(PRUNED_LOOSENESS * care as f32 * temperature)
        } else {
            Edges::Same
        };
        let measured = would_prune || left == 0;
        let share = run.round(Stage::Price, &mut lanes.sweep, Sweep::Smooth { step, edges, measured })?;
        moved = if measured { share } else { f64::INFINITY };
        if run.must_stop() {
            break;
        }
    }
    Ok(moved)
}
