//! Several partners for a vertex: b-matchings in which an edge is used at most once.
//!
//! Price sweeps aim each vertex at its capacity. The edges that the prices then decide are fixed, in or out, and only the
//! *open* ones are reduced to an ordinary matching for closing's search. Its prices are checked against every edge, and
//! the fixed ones that they contradict are opened, until none is. If those edges have no odd cycle, they are searched as
//! they are, as a flow.
//!
//! | file | job |
//! |---|---|
//! | `sweeps.rs` | the prices, and the edges that each vertex offers |
//! | `choice.rs` | which edges are chosen, and which are open |
//! | `reduction.rs` | the open edges as an ordinary matching, and back |
//! | `flow/` | the search that takes its place on two sides |
//! | `account.rs` | the bound that some prices prove |

mod account;
mod choice;
mod flow;
mod reduction;
mod sweeps;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::bound::Bound;
use super::close::{self, Aim, no_proof};
use super::facts::Facts;
use super::most_pairs::{self, MostPairs, Survey, shift};
use super::outcome::Stage;
use super::run::Run;
use crate::Error;
use crate::certificate::{Draft, Obstacle, Proof};
use crate::graph::{Vertex, Worth};
use crate::matching::Matching;
use crate::runtime::{Array, Replica};
use account::Pricing;
use choice::Choice;
use reduction::Reduction;

/// A search for a heaviest choice first aims for this share of ε, and each later one for this share of the last.
const AIM_SHARE: f64 = 0.6;

/// Each raise of the shift multiplies the best edge's worth by 2 to this power.
const RAISE_BITS: u32 = 6;

/// The first open edges often lack the few that would make the most pairs, so the count waits for so many searches.
const SEARCHES_BEFORE_COUNTING: u32 = 2;

/// The whole solve, on one worker. It leaves the chosen edges in the run.
pub fn stages(run: &mut Run<'_>, _: &Replica<Matching>) -> Result<(), Error> {
    let degrees = degrees(run)?;
    let asked = run.settings.capacities.as_deref().unwrap_or_default();
    // Beyond one more than a vertex's edges, its capacity makes no difference.
    let effective = |(&asked, degree): (&u32, &u32)| asked.min(degree + 1);
    let capacities: Arc<[u32]> = run.worker.replicate((), |_| asked.iter().zip(&*degrees).map(effective).collect())?;
    // Sums of prices have a term for each partner.
    let terms = capacities.iter().map(|&capacity| capacity as usize).sum::<usize>().max(capacities.len());
    let facts = Facts { vertices: terms, ..run.graph.facts };
    let mut rounds = CapacityRounds { choice: Choice::new(capacities), facts, is_widened: false };
    if run.settings.objective.counts_pairs() {
        rounds.most_pairs(run, &degrees)?;
    } else {
        rounds.heaviest(run)?;
    }
    run.chosen = Some(run.worker.replicate((), |_| Arc::new(rounds.choice.into_best()))?);
    Ok(())
}

/// How many edges each vertex can have.
fn degrees(run: &mut Run<'_>) -> Result<Arc<[u32]>, Error> {
    let vertices = run.graph.facts.vertices as Vertex;
    let degree = |v: Vertex| match run.settings.first_column {
        _ if run.edges.is_listed() => run.graph.shard.degree(v) as u32,
        Some(first) if v < first => vertices - first,
        Some(first) => first,
        None => vertices - 1,
    };
    let own: Vec<u32> = run.graph.shard.owned().map(degree).collect();
    run.worker.replicate(Array::from(own), |parts| parts.iter().flat_map(|part| part.iter().copied()).collect())
}

struct CapacityRounds {
    /// Every worker's has the capacities, but only a leader's has edges.
    choice: Choice,
    facts: Facts,
    is_widened: bool,
}

/// What a round proves.
#[derive(Clone)]
struct Accounted {
    proof: Arc<Proof>,
    /// How many edges were opened. If none was, the search holds for the whole graph.
    opened: usize,
    /// How many edges the search chose, and what they are worth.
    pairs: u64,
    worth: i128,
}

impl CapacityRounds {
    fn heaviest(&mut self, run: &mut Run<'_>) -> Result<(), Error> {
        let epsilon = if run.is_direct() { 0.0 } else { run.settings.epsilon };
        // The reduction has a few vertices for each edge, and each may lose a unit to rounding.
        let mut aim = Aim::heaviest(epsilon, Facts { vertices: 4 * self.facts.vertices, ..self.facts }, 0);
        // The first bound's prices cover every edge.
        let first = Draft::from_prices(self.facts.scale, run.bound.vertex_prices());
        run.bound = Bound::of_proof(Arc::new(Proof::of_covering_under(first, &self.choice.capacities)));
        run.record(Stage::Price);
        let mut last = self.start(run, aim)?;
        let mut share = epsilon;
        while !(run.is_proven() && epsilon == run.settings.epsilon || run.must_stop() || run.settings.rounds_only) {
            share *= AIM_SHARE;
            aim.epsilon = share;
            aim.gap = share;
            last = self.search(run, aim, last.worth)?;
            if last.opened == 0 && share == 0.0 {
                return if run.is_over() { Ok(()) } else { Err(no_proof()) };
            }
            share = if last.opened == 0 { 0.0 } else { share };
        }
        Ok(())
    }

    fn most_pairs(&mut self, run: &mut Run<'_>, degrees: &[u32]) -> Result<(), Error> {
        let mut survey = Survey::take(run, Some(&self.choice.capacities), self.facts)?;
        if let Some(required) = run.settings.required.clone() {
            let lacking: Vec<Vertex> =
                required.clone().filter(|&v| self.choice.capacities[v as usize] > degrees[v as usize]).collect();
            let total: u64 = required.map(|v| u64::from(self.choice.capacities[v as usize])).sum();
            let is_odd = run.settings.first_column.is_none() && total % 2 == 1;
            let few_edges = (!lacking.is_empty()).then_some(Obstacle::FewEdges(lacking));
            survey.obstacle = survey.obstacle.or(few_edges).or(is_odd.then_some(Obstacle::OddCapacity(total)));
        }
        run.most_pairs = Some(MostPairs::new(&survey, run.settings, self.facts));
        run.record(Stage::Price);
        if survey.obstacle.is_some() || run.is_proven() {
            return Ok(());
        }
        let mut aim = Aim::most_pairs(0.0, survey.worth, survey.top);
        self.start(run, aim)?;
        if run.settings.rounds_only {
            return self.count(run, survey.top);
        }
        let mut searches = 0;
        // Beside one huge cost, a gap that passes for rounding can hide much. So an exact search goes on to its end.
        while !(run.must_stop() || run.is_proven() && run.settings.epsilon > 0.0 && !run.is_direct()) {
            let last = self.search(run, aim, 0)?;
            searches += 1;
            // If pairs are still missing by then, the shift is likely too small, and its optimum is not worth finding.
            let is_short = searches == SEARCHES_BEFORE_COUNTING && last.pairs < most_pairs::proven(run).most();
            if last.opened > 0 && !is_short || run.must_stop() {
                continue;
            }
            self.count(run, survey.top)?;
            let proven = most_pairs::proven(run);
            let worth = if proven.obstacle.is_some() || run.must_stop() {
                break;
            } else if last.pairs < proven.most() {
                let more = shift::raise(aim.worth, survey.top, RAISE_BITS, self.facts).ok_or_else(no_proof)?;
                Worth { shift: aim.worth.shift + more, ..aim.worth }
            } else if last.opened > 0 {
                continue;
            } else if run.is_proven() {
                break;
            } else {
                // The first units were a guess, and the best choice shows which magnitudes matter.
                run.worker.replicate((), |_| shift::fitted(&self.choice.best_gains(), survey.top, self.facts))?
            };
            if worth == aim.worth {
                return Err(no_proof());
            }
            self.choice.carry_prices_over(aim.worth, worth, survey.top);
            aim.worth = worth;
        }
        Ok(())
    }

    /// Searches for the most pairs, whatever they gain, until that is proven. It finds the obstacle if they are too few.
    fn count(&mut self, run: &mut Run<'_>, top: f64) -> Result<(), Error> {
        let enough = most_pairs::proven(run).most();
        if most_pairs::proven(run).pairs() < enough && !std::mem::replace(&mut self.is_widened, true) {
            // The search would otherwise find the edges that it needs one step of an alternating path at a time.
            run.worker.replicate(close::pick_widely(&run.graph), |edges| self.choice.widen(&edges))?;
        }
        let kept = self.choice.start_counting();
        while !run.must_stop() && most_pairs::proven(run).pairs() < enough {
            let Accounted { proof, opened, pairs, .. } = self.search(run, Aim::most_pairs(0.0, Worth::UNIT, top), 0)?;
            if opened == 0 && !run.must_stop() {
                let missed = run.settings.required.clone().filter(|_| pairs < enough);
                most_pairs::prove(run, |most_pairs| {
                    most_pairs.obstacle = missed.map(|required| self.choice.obstacle(&proof, required));
                    most_pairs.add_count(proof);
                })?;
                break;
            }
        }
        self.choice.prices = kept;
        Ok(())
    }

    /// The price rounds, and a round that chooses the edges that the prices like best.
    fn start(&mut self, run: &mut Run<'_>, aim: Aim) -> Result<Accounted, Error> {
        let learnt = sweeps::learn(run, &self.choice.capacities, aim)?;
        let pricing = run.worker.replicate(learnt.offers(&run.graph, &self.choice.capacities), |offers| {
            self.choice.start(&offers, learnt.in_units(), aim.worth);
            Arc::new(Pricing::of_vertices(&self.choice, aim))
        })?;
        self.check(run, pricing, aim, Stage::Augment)
    }

    /// A round that searches the open edges. The shares of `aim` are of a choice that is worth `whole`.
    fn search(&mut self, run: &mut Run<'_>, aim: Aim, whole: i128) -> Result<Accounted, Error> {
        let has_sides = run.worker.replicate((), |_| self.choice.sides.is_some())?;
        let pricing = if has_sides { self.search_flow(run, aim)? } else { self.search_reduction(run, aim, whole)? };
        self.check(run, pricing, aim, Stage::Close)
    }

    /// Every leader searches its own copy of the choice, and they all stop at the same question.
    fn search_flow(&mut self, run: &mut Run<'_>, aim: Aim) -> Result<Arc<Pricing>, Error> {
        let is_leader = run.worker.is_leader();
        let scans =
            close::stoppably(run.worker, |go_on| is_leader.then(|| flow::search(&mut self.choice, aim, go_on)))?;
        run.graph.meter.count_scanned(scans.filter(|_| run.graph.worker == 0).unwrap_or(0) as usize);
        run.graph.meter.note_gathered(self.choice.edges.len());
        run.worker.replicate((), |_| Arc::new(Pricing::of_vertices(&self.choice, aim)))
    }

    fn search_reduction(&mut self, run: &mut Run<'_>, aim: Aim, whole: i128) -> Result<Arc<Pricing>, Error> {
        let mut reduction = Reduction::default();
        let (parts, share) = run.worker.replicate((), |_| {
            self.choice.prepare(aim.worth);
            let (part, matched_worth) = reduction.reduce(&self.choice, aim.worth);
            (Arc::new(vec![part]), whole as f64 / matched_worth.max(1) as f64)
        })?;
        let part_aim = Aim::of_shares(aim, share * aim.epsilon, share * aim.gap);
        let searched = close::search(run.worker, &run.graph, parts, part_aim)?;
        run.worker.replicate(searched, |searched| {
            let state = searched.iter().flatten().next().expect("one worker searches the part").snapshot();
            Arc::new(reduction.restore(&state, &mut self.choice, aim))
        })
    }

    /// Checks `pricing` against every edge, opens those that contradict it, and records the round.
    fn check(&mut self, run: &mut Run<'_>, pricing: Arc<Pricing>, aim: Aim, stage: Stage) -> Result<Accounted, Error> {
        let demand = super::edges::CoverDemand {
            draft: &pricing.draft,
            worth: aim.worth,
            known: &pricing.known,
            capacities: &self.choice.capacities,
            salt: run.salt(),
        };
        let uncovered = Array::from(run.edges.uncovered(&run.graph, demand));
        let counts_pairs = run.settings.objective.counts_pairs();
        let (accounted, gains) = run.worker.replicate(uncovered, |parts| {
            let uncovered: Vec<_> = parts.iter().flat_map(|part| part.iter().copied()).collect();
            let proof = Arc::new(pricing.proof(&self.choice, &uncovered, aim.worth));
            self.choice.keep_if_best(counts_pairs);
            let (pairs, worth) = self.choice.totals(aim.worth);
            let opened = self.choice.open_contradicted(&pricing, &uncovered, aim.worth);
            (Accounted { proof, opened, pairs, worth }, Arc::new(self.choice.best_gains()))
        })?;
        if counts_pairs {
            most_pairs::prove(run, |most_pairs| {
                most_pairs.take_stock(&gains);
                if aim.worth != Worth::UNIT {
                    most_pairs.add_total(accounted.proof.clone(), aim.worth);
                }
            })?;
        } else {
            run.weight = gains.iter().map(|&gain| self.facts.scale.floor(gain)).sum();
            run.bound = run.bound.tightened_by(accounted.proof.clone());
        }
        run.record(stage);
        Ok(accounted)
    }
}
