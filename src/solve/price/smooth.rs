//! The rounds that move prices in the kernel's precision. Nothing here needs to be exact.

use std::rc::Rc;

use crate::runtime::{Array, Flow, wire};
use crate::solve::kernel::{InstructionSet, KernelPrices, SweepStep, SweepTable, sum};
use crate::solve::local::LocalGraph;

/// Sums that steer the schedule are taken in fixed point, so that they do not depend on the workers. 1 is so many units.
const SUM_UNITS: f32 = (1 << 28) as f32;

/// The input of a smoothing round.
pub struct Sweep {
    pub table: Rc<SweepTable>,
    pub prices: KernelPrices,
    pub step: SweepStep,
    /// Whether the table differs from the last sweep's.
    pub is_new_table: bool,
    /// Whether to find how far the prices move, which costs a little.
    pub is_measured: bool,
}

#[derive(Clone)]
pub struct Swept {
    pub prices: KernelPrices,
    /// Roughly their sum, for the report.
    pub sum: f64,
    /// How far they moved, as a share of their sum, if that was measured.
    pub moved: f64,
}

wire! {
    /// The next prices of the sender's vertices.
    struct OwnPrices {
        prices: Array<f32>,
        sum: f64,
        moved_units: u64,
        sum_units: u64,
    }
}

/// Moves each price towards the one at which the masses of its vertex's edges add up to 1.
pub fn smooth<'scope>(sweeps: Flow<'scope, Sweep>, graph: Rc<LocalGraph>) -> Flow<'scope, Swept> {
    let isa = InstructionSet::widest();
    let mut previous = Vec::new();
    let sweep = move |sweep: Sweep| {
        // The momentum is kept in the order of the table.
        if sweep.is_new_table {
            previous.clear();
        }
        graph.meter.count_scanned(sweep.table.arcs());
        let prices = isa.smooth(&sweep.table, &sweep.prices, sweep.step, &mut previous);
        let old = &sweep.prices[graph.shard.owned().start as usize..];
        let (moved_units, sum_units) = if sweep.is_measured { movement(old, &prices) } else { (0, 0) };
        OwnPrices { sum: sum(&prices), prices: prices.into(), moved_units, sum_units }
    };
    sweeps.map("sweep", sweep).replicate("prices", |parts| {
        let moved_units: u64 = parts.iter().map(|part| part.moved_units).sum();
        let sum_units: u64 = parts.iter().map(|part| part.sum_units).sum();
        Swept {
            prices: KernelPrices::join(parts.iter().map(|part| &*part.prices)),
            sum: parts.iter().map(|part| part.sum).sum(),
            moved: moved_units as f64 / sum_units.max(1) as f64,
        }
    })
}

/// The distance from `old` to `new`, and the sum of `new`.
fn movement(old: &[f32], new: &[f32]) -> (u64, u64) {
    let units = |value: f32| u64::from((value * SUM_UNITS) as u32);
    let moved = new.iter().zip(old).map(|(new, old)| units((new - old).abs()));
    (moved.sum(), new.iter().map(|&price| units(price)).sum())
}

/// Moves each price half way to the least that covers its vertex's edges.
pub fn approach_cover<'scope>(
    rounds: Flow<'scope, (Rc<SweepTable>, KernelPrices)>,
    graph: Rc<LocalGraph>,
) -> Flow<'scope, KernelPrices> {
    let sweep = move |(table, old): (Rc<SweepTable>, KernelPrices)| {
        graph.meter.count_scanned(table.arcs());
        let mut prices = InstructionSet::widest().surplus(&table, &old);
        for (price, old) in prices.iter_mut().zip(&old[graph.shard.owned().start as usize..]) {
            *price = (0.5 * (*price + old)).max(0.0);
        }
        Array::from(prices)
    };
    rounds.map("cover", sweep).replicate("prices", |parts| KernelPrices::join(parts.iter().map(|part| &**part)))
}
