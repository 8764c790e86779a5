//! Which augmenting round comes next.

use std::rc::Rc;

use super::core::Core;
use super::dataflow::{Augmenting, filling};
use super::gain::GainRound;
use super::sides::TightRound;
use crate::Error;
use crate::matching::Matching;
use crate::runtime::Replica;
use crate::solve::kernel::MAX_LOOSENESS;
use crate::solve::price::LearntPrices;
use crate::solve::run::Run;

/// First choices are agreed so many times. Few are left after that, and the tight rounds find them too.
const CHOICE_ROUNDS: usize = 3;
/// θ / T for the tight rounds in turn, with how deep the sides spread. Paths grow longer as free vertices grow rare.
const LEVELS: [(f32, u32); 6] = [(2.0, 4), (3.0, 6), (4.5, 7), (7.0, 8), (10.0, 8), (MAX_LOOSENESS, 8)];
/// A layered graph has so many layers for each step that the sides spread: trees meet, and go on through each other.
const LAYERS_PER_STEP: u32 = 3;
/// A path may end by freeing a vertex priced under this share of what its start has left to gain.
const CHEAP: f32 = 0.2;
/// A level is repeated while a round gains this share of what still separates the gap from ε.
const REPEAT: f64 = 0.5;
/// With closing to follow, gain rounds are tried only within this share of the bound from ε, as they seldom gain more.
const REACH: f64 = 0.003;
/// Rounds have stalled when the last two closed less than this share of what separates the gap from ε.
const STALL: f64 = 0.3;
/// So many levels are always tried, as under heavy-tailed weights the tightest ones may gain nothing.
const SURE_LEVELS: usize = 3;
/// Odd cycles keep the prices from proving ε if a level gains under this share of what is left, and that is over this
/// share of the bound. Closing is then quicker than the longer paths.
const HOPELESS: f64 = 0.4;
const FAR: f64 = 0.025;
/// Without closing to follow, rounds go on while a few of them together gain this share of ε.
const PATIENCE: f64 = 0.2;
/// Gains under this share of the bound are never worth another round.
const LEAST_GAIN: f64 = 2e-5;
/// Random offers at least halve the edges between free vertices in expectation, so a few rounds leave none.
const FILL_ROUNDS: usize = 64;
/// A run that has been asked to stop still makes so many.
const HURRIED_FILL_ROUNDS: usize = 6;

/// Selects the core, and augments until the run is over or the rounds stall. The core is freed at the end, since
/// closing picks edges of its own and needs the room.
pub fn along_core(run: &mut Run<'_>, matching: &Replica<Matching>, prices: LearntPrices) -> Result<(), Error> {
    if run.is_over() {
        return Ok(());
    }
    let dataflows = &mut Augmenting::new(run, matching);
    let core = Rc::new(Core::select(prices, &run.graph));
    choice_rounds(run, dataflows, &core)?;
    tight_rounds(run, dataflows, &core)?;
    gain_rounds(run, dataflows, &core)
}

fn choice_rounds(run: &mut Run<'_>, dataflows: &mut Augmenting, core: &Rc<Core>) -> Result<(), Error> {
    for _ in 0..CHOICE_ROUNDS {
        if run.is_over() || !run.augment(&mut dataflows.choices, core.clone())? {
            break;
        }
    }
    Ok(())
}

fn tight_rounds(run: &mut Run<'_>, dataflows: &mut Augmenting, core: &Rc<Core>) -> Result<(), Error> {
    let mut last_gain = 0.0;
    for (level, (looseness, spread)) in LEVELS.into_iter().enumerate() {
        let mut level_gain = 0.0;
        // Another round at this level spends less slack than one at the next, and is worth it while it gains much.
        loop {
            if run.is_over() {
                return Ok(());
            }
            let round = TightRound {
                core: core.clone(),
                salt: run.salt(),
                looseness,
                cheap: CHEAP,
                spread,
                depth: LAYERS_PER_STEP * spread,
            };
            let before = run.weight;
            run.augment(&mut dataflows.tight, round)?;
            let gain = (run.weight - before) as f64;
            level_gain += gain;
            let enough = if run.settings.rounds_only { worthwhile(run) } else { REPEAT * run.shortfall() as f64 };
            if gain <= enough.max(LEAST_GAIN * run.bound.units() as f64) {
                break;
            }
        }
        let has_stalled = level >= SURE_LEVELS - 1 && last_gain + level_gain < STALL * run.shortfall() as f64;
        let is_hopeless = is_far(run) && level_gain < HOPELESS * run.shortfall() as f64;
        if (has_stalled || is_hopeless) && !run.settings.rounds_only {
            break;
        }
        last_gain = level_gain;
    }
    Ok(())
}

fn is_far(run: &Run<'_>) -> bool {
    run.settings.epsilon > 0.0 && run.shortfall() as f64 > FAR * run.bound.units() as f64
}

/// What a few rounds must gain to go on, when no closing follows.
fn worthwhile(run: &Run<'_>) -> f64 {
    (PATIENCE * run.settings.epsilon.min(0.001)).max(LEAST_GAIN) * run.bound.units() as f64
}

/// Gain rounds, with a round for 4-cycles after each. Their sides are drawn at random, so one may find nothing by
/// bad luck: without closing to follow, several in a row must fail.
fn gain_rounds(run: &mut Run<'_>, dataflows: &mut Augmenting, core: &Rc<Core>) -> Result<(), Error> {
    let thorough = run.settings.rounds_only;
    let mut weights = Vec::new();
    if !thorough && run.shortfall() as f64 > REACH * run.bound.units() as f64 {
        return Ok(());
    }
    while !run.is_over() {
        weights.push(run.weight);
        let layers = if thorough { (3 + weights.len() as u32).min(8) } else { 3 };
        let round = GainRound { salt: run.salt(), layers };
        run.augment(&mut dataflows.gain, round)?;
        if !run.is_over() {
            run.augment(&mut dataflows.squares, core.clone())?;
        }
        let window = if thorough { window(run) } else { 1 };
        let enough = if thorough { worthwhile(run) } else { REPEAT * run.shortfall() as f64 };
        if weights.len() >= window && (run.weight - weights[weights.len() - window]) as f64 <= enough {
            break;
        }
    }
    Ok(())
}

/// How many gain rounds are judged together. In a small graph one augmentation matters, and rounds cost little.
fn window(run: &Run<'_>) -> usize {
    (20_000 / run.graph.facts.edges.max(1) as usize).clamp(4, 64)
}

/// Makes the matching maximal. A run that must stop makes a few of these rounds all the same, even past its limit on
/// rounds, since a matching with many free neighbours is of little use.
pub fn fill_rounds(run: &mut Run<'_>, matching: &Replica<Matching>) -> Result<(), Error> {
    let mut dataflow = filling(run, matching);
    for done in 0..FILL_ROUNDS {
        let is_out_of_time = run.must_stop() && done >= HURRIED_FILL_ROUNDS;
        if is_out_of_time || !run.augment(&mut dataflow, run.salt())? {
            break;
        }
    }
    Ok(())
}
