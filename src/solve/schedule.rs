//! Which round comes next.

use super::close::Closing;
use super::cooling::learn_prices;
use super::core::Core;
use super::dataflow::{Augmenting, Pricing};
use super::gain::Gain;
use super::kernel::MAX_LOOSENESS;
use super::run::Run;
use super::settings::Stage;
use super::tight::Tight;
use crate::Error;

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
/// Without closing to follow, rounds go on while a few of them together gain this share of ε.
const PATIENCE: f64 = 0.2;
/// Gains under this share of the bound are never worth another round.
const LEAST_GAIN: f64 = 2e-5;
/// Random offers at least halve the edges between free vertices in expectation, so a few rounds leave none.
const FILL_ROUNDS: usize = 64;
const HURRIED_FILL_ROUNDS: usize = 6;

/// The whole solve, on one worker.
pub fn priced(run: &mut Run<'_>) -> Result<(), Error> {
    let (site, oracle) = (run.site.clone(), run.settings.oracle);
    let (mut pricing, mut augmenting, mut closing) = run.worker.dataflow(|scope| {
        (Pricing::new(scope, &site), Augmenting::new(scope, &site, oracle.get()), Closing::new(scope, &site))
    });
    let temperature = learn_prices(run, &mut pricing)?;
    if !run.is_over() {
        site.core.replace(Core::select(&site, temperature));
    }
    choice_rounds(run, &mut augmenting)?;
    tight_rounds(run, &mut augmenting)?;
    gain_rounds(run, &mut augmenting)?;
    // Closing picks edges of its own, and needs the room.
    site.core.take();
    if !run.is_over() && !run.settings.rounds_only {
        closing.close(run)?;
    }
    fill_rounds(run, &mut augmenting)
}

fn choice_rounds(run: &mut Run<'_>, lanes: &mut Augmenting) -> Result<(), Error> {
    for _ in 0..CHOICE_ROUNDS {
        if run.is_over() || !run.round(Stage::Augment, &mut lanes.choices, ())? {
            break;
        }
    }
    Ok(())
}

fn tight_rounds(run: &mut Run<'_>, lanes: &mut Augmenting) -> Result<(), Error> {
    let mut last_gain = 0.0;
    for (level, (looseness, spread)) in LEVELS.into_iter().enumerate() {
        let mut level_gain = 0.0;
        // Another round at this level spends less slack than one at the next, and is worth it while it gains much.
        loop {
            if run.is_over() {
                return Ok(());
            }
            let round = Tight { salt: run.salt(), looseness, cheap: CHEAP, spread, depth: LAYERS_PER_STEP * spread };
            let before = run.weight();
            run.round(Stage::Augment, &mut lanes.tight, round)?;
            let gain = (run.weight() - before) as f64;
            level_gain += gain;
            let enough = if run.settings.rounds_only { worthwhile(run) } else { REPEAT * run.shortfall() as f64 };
            if gain <= enough.max(LEAST_GAIN * run.bound() as f64) {
                break;
            }
        }
        let has_stalled = level >= SURE_LEVELS - 1 && last_gain + level_gain < STALL * run.shortfall() as f64;
        if has_stalled && !run.settings.rounds_only {
            break;
        }
        last_gain = level_gain;
    }
    Ok(())
}

/// What a few rounds must gain to go on, when no closing follows.
fn worthwhile(run: &Run<'_>) -> f64 {
    (PATIENCE * run.settings.epsilon.min(0.001)).max(LEAST_GAIN) * run.bound() as f64
}

/// Gain rounds, with a round for 4-cycles after each. Their sides are drawn at random, so one may find nothing by
/// bad luck: without closing to follow, several in a row must fail.
fn gain_rounds(run: &mut Run<'_>, lanes: &mut Augmenting) -> Result<(), Error> {
    let thorough = run.settings.rounds_only;
    let mut weights = Vec::new();
    if !thorough && run.shortfall() as f64 > REACH * run.bound() as f64 {
        return Ok(());
    }
    while !run.is_over() {
        weights.push(run.weight());
        let layers = if thorough { (3 + weights.len() as u32).min(8) } else { 3 };
        let round = Gain { salt: run.salt(), layers };
        run.round(Stage::Augment, &mut lanes.gain, round)?;
        if !run.is_over() {
            run.round(Stage::Augment, &mut lanes.squares, ())?;
        }
        let (window, enough) =
            if thorough { (window(run), worthwhile(run)) } else { (1, REPEAT * run.shortfall() as f64) };
        if weights.len() >= window && (run.weight() - weights[weights.len() - window]) as f64 <= enough {
            break;
        }
    }
    Ok(())
}

/// How many gain rounds are judged together. In a small graph one augmentation matters, and rounds cost little.
fn window(run: &Run<'_>) -> usize {
    (20_000 / run.site.facts.edges.max(1) as usize).clamp(4, 64)
}

fn fill_rounds(run: &mut Run<'_>, lanes: &mut Augmenting) -> Result<(), Error> {
    for done in 0..FILL_ROUNDS {
        let (salt, hurried) = (run.salt(), run.must_stop() && done >= HURRIED_FILL_ROUNDS);
        if hurried || run.rounds_left() == 0 || !run.round(Stage::Augment, &mut lanes.fill, salt)? {
            break;
        }
    }
    Ok(())
}
