//! Which round comes next.

use super::close::Closing;
use super::core::Core;
use super::dataflow::{Augmenting, Pricing};
use super::gain::Gain;
use super::kernel::{Step, exp2_of, log2_of};
use super::price::{Prove, Sweep};
use super::run::Run;
use super::settings::Stage;
use super::tight::Tight;
use crate::Error;
use crate::oracle::Phases;

fn knob(name: &str, default: f32) -> f32 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}

pub fn priced(run: &mut Run<'_>) -> Result<(), Error> {
    let site = run.site.clone();
    let (mut pricing, mut augmenting, mut closing) = run.crew.worker.dataflow(|scope| {
        (Pricing::new(scope, &site), Augmenting::new(scope, &site, &Phases), Closing::new(scope, &site))
    });
    run.round(Stage::Price, &mut pricing.prove, Prove::Start)?;
    let sweeps = knob("S", if run.settings.epsilon < 0.005 { 60.0 } else { 24.0 }) as usize;
    let (hot, cold) = (knob("HOT", 0.2), knob("COLD", 0.25) / sweeps as f32);
    for sweep in 0..sweeps {
        if run.is_over() { break; }
        let temperature = hot * exp2_of(log2_of(cold / hot) * sweep as f32 / (sweeps - 1) as f32);
        let momentum = if sweep + 2 < sweeps { knob("MOM", 0.65) } else { 0.0 };
        run.round(Stage::Price, &mut pricing.sweep, Sweep::Smooth(Step { temperature, rate: knob("RATE", 0.6), momentum }))?;
    }
    for pass in 0..knob("COV", 2.0) as usize {
        run.round(Stage::Price, &mut pricing.sweep, Sweep::Cover { first: pass == 0 })?;
    }
    run.round(Stage::Price, &mut pricing.prove, Prove::Covered)?;
    site.core.replace(Core::select(&site, cold));
    for looseness in [1.2, 2.0, 3.0, 4.5, 7.0, 10.0, 20.0] {
        for _ in 0..knob("REP", 2.0) as usize {
            if run.is_over() { break; }
            let round = Tight { salt: run.salt(), looseness, cheap: knob("CHEAP", 0.2), spread: knob("SPREAD", 12.0) as u32, depth: knob("DEPTH", 24.0) as u32 };
            run.round(Stage::Augment, &mut augmenting.tight, round)?;
        }
    }
    for _ in 0..knob("G", 4.0) as usize {
        if run.is_over() { break; }
        run.round(Stage::Augment, &mut augmenting.squares, ())?;
        for _ in 0..2 {
            let round = Gain { salt: run.salt(), layers: knob("LAY", 6.0) as u32 };
            run.round(Stage::Augment, &mut augmenting.gain, round)?;
        }
    }
    if !run.is_over() && !run.settings.rounds_only {
        closing.close(run)?;
    }
    while run.rounds_left() > 0 {
        let salt = run.salt();
        if !run.round(Stage::Augment, &mut augmenting.fill, salt)? { break; }
    }
    Ok(())
}
