//! The round that turns any prices into a bound.
//!
//! From any y, let y′(v) = max(0, (y(v) + max over v's edges of (w − y(u))) / 2). Then y′(u) + y′(v) ≥ w on every edge,
//! so Σy′ bounds the optimum. It is taken in `f64` on the true weights of all edges, and every rounding goes up, so no
//! error in the sweeps or in pruning can make it false.

use std::rc::Rc;

use crate::Error;
use crate::graph::{Scale, Vertex};
use crate::runtime::{Array, Flow, Worker, wire};
use crate::solve::bound::Bound;
use crate::solve::kernel::{CACHED_PRICES, KernelPrices};
use crate::solve::local::LocalGraph;

wire! {
    /// The prices y′ of the sender's vertices.
    struct CoveringPrices {
        prices: Array<f64>,
        /// Their sum, each rounded up to units of the scale.
        units: i128,
    }
}

/// The bound from y = 0, which gives each vertex half of its heaviest edge.
pub fn first_bound(worker: &mut Worker, graph: &LocalGraph) -> Result<Bound, Error> {
    let own = covering_prices(graph, &[], |_| 0.0);
    worker.replicate(own, |parts| join(&parts, graph.facts.scale))
}

/// The bound from each epoch's prices.
pub fn prove<'scope>(rounds: Flow<'scope, KernelPrices>, graph: Rc<LocalGraph>) -> Flow<'scope, Bound> {
    let scale = graph.facts.scale;
    let heaviest = graph.facts.heaviest;
    let sweep = move |prices: KernelPrices| {
        let prices = &prices[..];
        covering_prices(&graph, prices, |v| f64::from(prices[v as usize].min(1.0)) * heaviest)
    };
    rounds.map("prove", sweep).replicate("bound", move |parts| join(&parts, scale))
}

/// `source` is what `y` reads.
fn covering_prices(graph: &LocalGraph, source: &[f32], y: impl Fn(Vertex) -> f64) -> CoveringPrices {
    let shard = &graph.shard;
    let surplus = |v| {
        if source.len() > CACHED_PRICES {
            shard.fetch_ahead(v, source);
        }
        greatest(shard.neighbours(v).map(|(u, weight)| weight - y(u)))
    };
    let prices: Vec<f64> = shard.owned().map(|v| midpoint(y(v), surplus(v))).collect();
    graph.meter.count_scanned(shard.arcs());
    let units = prices.iter().map(|&price| graph.facts.scale.ceil(price)).sum();
    CoveringPrices { prices: prices.into(), units }
}

fn join(parts: &[CoveringPrices], scale: Scale) -> Bound {
    let prices = parts.iter().map(|part| &*part.prices).collect::<Vec<_>>().concat();
    Bound::of_covering_prices(scale, prices, parts.iter().map(|part| part.units).sum())
}

#[inline]
fn greatest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::NEG_INFINITY, |best, value| if value > best { value } else { best })
}

/// No less than 0, nor than half of `price` plus half of the exact difference that was rounded to `surplus`.
#[inline]
fn midpoint(price: f64, surplus: f64) -> f64 {
    // Halving is exact but for subnormals, where the two halves lose one last place between them.
    let rounded = 0.5 * price + 0.5 * surplus.next_up().min(f64::MAX);
    if rounded < 0.0 { 0.0 } else { rounded.next_up() }
}
