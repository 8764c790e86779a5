//! The objectives that count pairs: the most pairs, and among those the greatest gain.
//!
//! Add one *shift* to every gain. If a heaviest matching then has the most pairs possible, no other with as many gains
//! more. A huge shift would make sure of that, but prices are learnt relative to the weights, so it would drown the
//! differences that matter. The rounds therefore run under a small shift, on a stand-in for the graph. Closing goes on
//! from their prices in exact integers, and raises the shift only while its searches are short of pairs.
//!
//! | file | job |
//! |---|---|
//! | `survey.rs` | each vertex's best edge, and what that alone proves |
//! | `shift.rs` | the units to count in, and the shift |
//! | `proven.rs` | the proofs so far, and how the matching stands against them |

mod proven;
pub mod shift;
mod survey;
#[cfg(test)]
mod tests;

pub use proven::MostPairs;
pub use survey::Survey;

use std::rc::Rc;
use std::sync::Arc;

use super::augment::fill_rounds;
use super::bound::Bound;
use super::close::{Aim, Checked, Closing, no_proof};
use super::outcome::Stage;
use super::run::Run;
use crate::Error;
use crate::certificate::{Draft, Obstacle, Proof};
use crate::graph::{Edge, Scale, Worth};
use crate::matching::Matching;
use crate::runtime::{Array, Replica};

/// The first raise multiplies the best edge's worth by 2 to this power, and each later one by the square of the last.
const FIRST_RAISE_BITS: u32 = 6;

/// Counting is quick unless many paths are long, and a search under a higher shift finds those anyway. So the first count
/// gives up after so many passes over the core, and each later one after so many times more.
const COUNTING_PASSES: u64 = 8;

/// The whole solve, on one worker.
pub fn stages(run: &mut Run<'_>, matching: &Replica<Matching>) -> Result<(), Error> {
    let survey = Survey::take(run, None, run.graph.facts)?;
    run.most_pairs = Some(MostPairs::new(&survey, run.settings, run.graph.facts));
    run.record(Stage::Price);
    if survey.obstacle.is_some() || run.is_proven() {
        return Ok(());
    }
    let prices = warm_up(run, matching, survey.worth)?;
    if run.must_stop() {
        return Ok(());
    }
    let aim = Aim::most_pairs(shifted_epsilon(run, matching, survey.worth), survey.worth, survey.top);
    let mut closing = Closing::new(run, matching, aim);
    let picks = closing.pick(run, prices.vertex_prices(), |gain| survey.worth.as_weight(gain));
    closing.gather(run, picks, prices.vertex_prices(), Scale::default())?;
    drop(prices);
    if run.settings.rounds_only {
        return count_rounds(run, matching, &mut closing, u64::MAX);
    }
    loop {
        search_rounds(run, matching, &mut closing, &survey)?;
        if run.is_over() || proven(run).obstacle.is_some() {
            return Ok(());
        }
        // The first units were a guess. The matching now has the most pairs, and shows which magnitudes matter.
        let facts = run.graph.facts;
        let worth = run.worker.replicate((), |_| shift::fitted(&gains(matching), survey.top, facts))?;
        if worth == closing.aim.worth && closing.aim.epsilon == 0.0 {
            return Err(no_proof());
        }
        closing.restart(run.worker, Aim::most_pairs(0.0, worth, survey.top));
    }
}

pub fn proven<'a>(run: &'a Run<'_>) -> &'a MostPairs {
    run.most_pairs.as_ref().expect("the survey comes first")
}

/// Lets the leader `add` to what is proven, and judges the pairs against that.
pub fn prove(run: &mut Run<'_>, add: impl FnOnce(&mut MostPairs)) -> Result<(), Error> {
    let mut most_pairs = proven(run).clone();
    run.most_pairs = Some(run.worker.replicate((), move |_| {
        add(&mut most_pairs);
        most_pairs.judge();
        most_pairs
    })?);
    Ok(())
}

/// The same, after `matching` may have changed.
fn prove_of(run: &mut Run<'_>, matching: &Replica<Matching>, add: impl FnOnce(&mut MostPairs)) -> Result<(), Error> {
    prove(run, |most_pairs| {
        most_pairs.take_stock(&gains(matching));
        add(most_pairs);
    })
}

fn gains(matching: &Replica<Matching>) -> Vec<f64> {
    matching.view().read().pairs().map(|pair| pair.weight).collect()
}

/// Runs the rounds on a stand-in whose edges weigh their `worth`. Gives its prices.
fn warm_up(run: &mut Run<'_>, matching: &Replica<Matching>, worth: Worth) -> Result<Bound, Error> {
    let graph = run.graph.clone();
    let view = matching.view();
    let stand_in = Rc::new(graph.reweighed(run.worker, |gain| worth.as_weight(gain))?);
    let before = proven(run).clone();
    let prices_prove = run.edges.is_listed() && before.can_prove_with(worth);
    let translation = |inner: &Run<'_>| {
        let in_units = |units| Scale::default().convert(units, inner.graph.facts.scale);
        let pairs = if inner.weight == 0 { 0 } else { view.read().len() };
        before.estimate(pairs, in_units(inner.weight), prices_prove.then(|| in_units(inner.bound.units())), worth)
    };
    let is_direct = run.is_direct();
    let prices = run.on_stand_in(stand_in, &view, &translation, |inner| {
        if !is_direct {
            super::rounds(inner, matching)?;
        }
        if inner.must_stop() { fill_rounds(inner, matching) } else { Ok(()) }
    })?;

    let own_pairs: Vec<Edge> = {
        let matching = view.read();
        let true_pair = |u| Some(Edge::new(u, matching.mate(u), graph.shard.weight(u, matching.mate(u))?));
        graph.shard.owned().filter(|&u| u < matching.mate(u)).filter_map(true_pair).collect()
    };
    run.worker.replicate(Array::from(own_pairs), |parts| {
        let matching = &mut matching.write();
        parts.iter().flat_map(|part| part.iter()).for_each(|&pair| matching.insert(pair));
    })?;
    prove_of(run, matching, |most_pairs| {
        if prices_prove {
            let units = prices.vertex_prices().iter().map(|&price| Scale::default().ceil(price)).collect();
            // The stand-in has every edge that is worth anything, at no less than its worth.
            let proof = Proof::of_covering(Draft { scale: worth.scale, prices: units, ..Draft::default() });
            most_pairs.add_total(Arc::new(proof), worth);
        }
    })?;
    Ok(prices)
}

/// ε applies to the true total. This is the share of the shifted total that it comes to.
fn shifted_epsilon(run: &Run<'_>, matching: &Replica<Matching>, worth: Worth) -> f64 {
    if run.settings.epsilon == 0.0 || run.is_direct() {
        return 0.0;
    }
    let shifted: i128 = matching.view().read().pairs().map(|pair| worth.of(pair.weight)).sum();
    let total = shifted - worth.shift * i128::from(proven(run).pairs());
    (run.settings.epsilon * total.abs() as f64 / shifted.max(1) as f64).min(1.0)
}

/// Searches until the prices cover every edge and the searches have the most pairs, or until the run is over.
fn search_rounds(
    run: &mut Run<'_>,
    matching: &Replica<Matching>,
    closing: &mut Closing,
    survey: &Survey,
) -> Result<(), Error> {
    let mut raise_bits = FIRST_RAISE_BITS;
    let mut passes = COUNTING_PASSES;
    // Beside one huge cost, a gap that passes for rounding can hide much. So an exact search goes on to its end.
    while !(run.must_stop() || run.is_proven() && closing.aim.epsilon > 0.0) {
        let Aim { worth, is_first_round, .. } = closing.aim;
        let was_exact = closing.aim.is_exact();
        let Checked { proof, uncovered } = closing.search(run)?;
        prove_of(run, matching, |most_pairs| most_pairs.add_total(proof, worth))?;
        run.record(Stage::Close);

        let pairs = closing.pairs(run.worker)?;
        // The first core often lacks the few edges that would complete the matching.
        if pairs < proven(run).most() && (uncovered == 0 || !is_first_round) {
            let more = shift::raise(worth, survey.top, raise_bits, run.graph.facts);
            if more.is_none() && !was_exact {
                continue;
            }
            count_rounds(run, matching, closing, more.map_or(u64::MAX, |_| passes))?;
            if proven(run).obstacle.is_some() || run.must_stop() {
                break;
            }
            if pairs < proven(run).most() {
                closing.raise_shift(run, survey.side.clone(), more.ok_or_else(no_proof)?);
                raise_bits = (2 * raise_bits).min(i128::BITS);
                passes = passes.saturating_mul(COUNTING_PASSES);
                continue;
            }
        }
        if uncovered == 0 && was_exact {
            break;
        }
    }
    Ok(())
}

/// Counts until the matching is proven to have the most pairs, and finds the obstacle if that is not enough. It gives
/// up at a search that takes more than so many `passes`.
fn count_rounds(
    run: &mut Run<'_>,
    matching: &Replica<Matching>,
    closing: &mut Closing,
    passes: u64,
) -> Result<(), Error> {
    let enough = proven(run).most();
    if proven(run).pairs() < enough {
        closing.widen(run)?;
    }
    while !run.must_stop() && proven(run).pairs() < enough {
        let Some(Checked { proof, uncovered }) = closing.count(run, passes)? else {
            prove_of(run, matching, |_| ())?;
            run.record(Stage::Close);
            break;
        };
        let required = run.settings.required.clone().filter(|_| uncovered == 0);
        prove_of(run, matching, |most_pairs| {
            let missed = required.filter(|_| most_pairs.pairs() < enough);
            most_pairs.obstacle = missed.map(|required| Obstacle::of_count(&proof, required));
            if uncovered == 0 {
                most_pairs.add_count(proof);
            }
        })?;
        run.record(Stage::Close);
        if uncovered == 0 {
            break;
        }
    }
    Ok(())
}
