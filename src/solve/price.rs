//! Price rounds: learn a price y for each vertex, with y(u) + y(v) ≈ w(u, v) on the edges worth having.

use std::rc::Rc;

use super::kernel::Step;
use super::site::Site;
use crate::runtime::{Block, Flow, Gather, Letter, Steps};

/// One sweep over all edges, in the kernel's precision.
#[derive(Clone, Copy, Debug)]
pub enum Sweep {
    /// Moves the smooth prices. Finding how far they moved costs a little, so it is done only if `measured`.
    Smooth { step: Step, edges: Edges, measured: bool },
    /// Moves each price half way to the least that covers its edges. The first starts from the smooth prices.
    Cover { first: bool },
}

/// Which edges a smoothing sweep sees, and those after it. Only a proof must see them all.
#[derive(Clone, Copy, Debug)]
pub enum Edges {
    All,
    /// Those of the last sweep.
    Same,
    /// Those of the last sweep whose slack is within this share of their weight.
    Within(f32),
}

/// Each epoch sweeps once, and if that is measured gives how far the prices moved, as a share of their sum.
pub fn sweep<'scope>(sweeps: Flow<'scope, Sweep>, site: &Rc<Site>) -> Flow<'scope, f64> {
    let (worker, lead, mut previous) = (site.clone(), site.clone(), Vec::new());
    let mail = sweeps.send("sweep", move |sweep| {
        let state = worker.vertices.read();
        let prices = match sweep {
            Sweep::Smooth { step, edges, .. } => {
                match edges {
                    Edges::All => worker.end_sweeps(),
                    Edges::Same => {}
                    Edges::Within(reach) => worker.isa.prune(&mut worker.sweep(), &state.smooth, reach),
                }
                // The momentum is kept in the order of the table, which has then changed.
                if !matches!(edges, Edges::Same) {
                    previous.clear();
                }
                worker.isa.smooth(&worker.sweep(), &state.smooth, step, &mut previous)
            }
            Sweep::Cover { first } => {
                let from = if first { &state.smooth } else { &state.values };
                let mut prices = worker.isa.surplus(&worker.sweep(), from);
                let own = &from[worker.shard.owned().start as usize..];
                prices.iter_mut().zip(own).for_each(|(price, own)| *price = (0.5 * (*price + own)).max(0.0));
                prices
            }
        };
        let own = &state.smooth[worker.shard.owned().start as usize..];
        let sums = match sweep {
            Sweep::Smooth { measured: true, .. } => {
                let units = |value: f32| u64::from((value * SUM_UNITS) as u32);
                let moved = prices.iter().zip(own).map(|(new, old)| units((new - old).abs()));
                [moved.sum(), prices.iter().map(|&price| units(price)).sum()]
            }
            _ => [0u64; 2],
        };
        let smooth = u8::from(matches!(sweep, Sweep::Smooth { .. }));
        worker.post.to_leads([prices.into(), Block::of(smooth), Block::of(sums)].into())
    });
    let moved = mail.replicate("prices", &site.post, move |letters| {
        let state = &mut *lead.vertices.write();
        let mut rest = if letters[0].value::<u8>(1) != 0 { &mut state.smooth[..] } else { &mut state.values[..] };
        for prices in letters.iter().map(|letter| letter.records::<f32>(0)) {
            let part;
            (part, rest) = rest.split_at_mut(prices.len());
            part.copy_from_slice(prices);
        }
        let [moved, sum] = [0, 1].map(|at| letters.iter().map(|letter| letter.value::<[u64; 2]>(2)[at]).sum::<u64>());
        [Block::of(moved as f64 / sum.max(1) as f64)].into()
    });
    moved.then("moved", |letter| letter.value(0))
}

/// Sums of shrunk prices, which only steer the schedule, are taken in fixed point with this many units to 1.
const SUM_UNITS: f32 = (1 << 28) as f32;

/// Which prices to turn into a proof.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Prove {
    /// None: each vertex gets half its heaviest edge. The sweeps start from there.
    Start,
    /// Those that the cover sweeps left.
    Covered,
}

/// Each epoch makes prices that cover every edge, and keeps them if they prove a better bound.
///
/// From any y, let y′(v) = max(0, (y(v) + max over v's edges of (w − y(u))) / 2). Then y′(u) + y′(v) ≥ w on every edge,
/// so Σy′ bounds the optimum. It is taken in `f64` on the true weights, and every rounding goes up.
pub fn prove<'scope>(proofs: Flow<'scope, Prove>, site: &Rc<Site>) -> Flow<'scope, Letter> {
    let (worker, lead) = (site.clone(), site.clone());
    let mail = proofs.send("prove", move |prove| {
        let (state, shard) = (worker.vertices.read(), &worker.shard);
        let unit = worker.facts.heaviest;
        let prices: Vec<f64> = match prove {
            Prove::Start => shard.owned().map(|v| midpoint(0.0, greatest(shard.row(v).1.iter().copied()))).collect(),
            Prove::Covered => {
                let y = |v: u32| f64::from(state.values[v as usize].min(1.0)) * unit;
                shard.owned().map(|v| midpoint(y(v), greatest(shard.neighbours(v).map(|(u, w)| w - y(u))))).collect()
            }
        };
        worker.count_scanned(shard.arcs());
        let bound: i128 = prices.iter().map(|&price| worker.facts.scale.ceil(price)).sum();
        worker.post.to_leads([prices.into(), Block::of(bound), Block::of(u8::from(prove == Prove::Start))].into())
    });
    mail.replicate("bound", &site.post, move |letters| {
        let state = &mut *lead.vertices.write();
        let bound = letters.iter().map(|letter| letter.value::<i128>(1)).sum();
        if bound < state.bound {
            state.bound = bound;
            state.prices.clear();
            letters.iter().for_each(|letter| state.prices.extend_from_slice(letter.records(0)));
        }
        if letters[0].value::<u8>(2) != 0 {
            state
                .smooth
                .iter_mut()
                .zip(&state.prices)
                .for_each(|(smooth, price)| *smooth = (price * lead.factor) as f32);
            state.weight = state.matching.total(lead.facts.scale);
        }
        Letter::default()
    })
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
