//! The search of a core without odd cycles, which is a flow of least cost and needs no reduction.
//!
//! A choice is the best if prices leave every edge that is worth more than its ends' prices chosen, no edge that is worth
//! less, and every vertex with a price full. Push-relabel with ε-scaling (Goldberg and Tarjan) keeps the first two true to
//! within a *step*, and moves prices until the third holds. Then it does so again with a finer step.
//!
//! | file | job |
//! |---|---|
//! | `network.rs` | the edges, the prices, and one phase at a given step |
//! | `mod.rs` | which steps to take, and exact prices from the last |

mod network;

use super::choice::Choice;
use crate::solve::close::Aim;
use network::{Network, PhaseEnd};

/// The first step is a typical worth over 2 to this power, and each phase's is 2 to that power finer than the last.
const FIRST_BITS: u32 = 12;
const FINER_BITS: u32 = 3;

/// A phase that takes so many looks at each arc is a price war, which coarser steps end sooner.
const WAR_SCANS: u64 = 10;

/// Makes `choice` the best among its known edges, which must have sides, or comes within the gap of `aim`. If `go_on`
/// says to stop, the choice still keeps to the capacities. Gives how many arcs it scanned.
pub fn search(choice: &mut Choice, aim: Aim, go_on: &mut dyn FnMut() -> bool) -> u64 {
    let sides = choice.sides.as_ref().expect("a flow needs two sides");
    // A cycle has under a quarter of 2^`fine_bits` edges, so a step of the least bit of any worth cannot hide a gain.
    let fine_bits = usize::BITS - choice.capacities.len().leading_zeros() + 2;
    let worths: Vec<i128> =
        choice.edges.iter().map(|known| aim.worth.of(known.edge.weight).max(0) << fine_bits).collect();
    let steps = Steps::new(&worths, fine_bits, aim.gap);
    let mut network = Network::new(choice, &worths, sides, fine_bits);
    drop(worths);
    let is_exact = steps.take(&mut network, go_on) && steps.last == steps.exact;

    let mut prices = network.prices();
    if is_exact {
        round_together(&mut prices, &sides.is_second, steps.exact << fine_bits);
    }
    choice.prices = prices.into_iter().map(|price| price >> fine_bits).collect();
    choice.choose(network.chosen());
    network.work
}

struct Steps {
    first: i128,
    coarsest: i128,
    last: i128,
    /// A choice that is the best to within this step is the best.
    exact: i128,
}

impl Steps {
    fn new(worths: &[i128], fine_bits: u32, gap: f64) -> Self {
        let mut positive: Vec<i128> = worths.iter().copied().filter(|&worth| worth > 0).collect();
        if positive.is_empty() {
            positive.push(1 << fine_bits);
        }
        let least_bit = positive.iter().fold(0, |bits, worth| bits | worth).trailing_zeros();
        let exact = 1 << (least_bit - fine_bits);
        let coarsest = positive.iter().fold(exact, |coarsest, worth| coarsest.max(worth / 4));
        let middle = positive.len() / 2;
        let typical = *positive.select_nth_unstable(middle).1;
        // Only a few edges for each chosen one can be out by a step.
        let last = ((gap * typical as f64 / 4.0) as i128).clamp(exact, coarsest);
        Self { first: (typical >> FIRST_BITS).max(last), coarsest, last, exact }
    }

    /// Runs phases down to the last step. Tells whether it got there.
    fn take(&self, network: &mut Network, go_on: &mut dyn FnMut() -> bool) -> bool {
        let mut step = self.first;
        // Once a phase has been finished, none is given up, so that the steps cannot go in circles.
        let mut may_give_up = true;
        loop {
            let budget = if may_give_up && step < self.coarsest { WAR_SCANS * network.size() } else { u64::MAX };
            match network.phase(step, budget, go_on) {
                PhaseEnd::Stopped => return false,
                PhaseEnd::OutOfBudget => step = step.saturating_mul(1 << FINER_BITS).min(self.coarsest),
                PhaseEnd::Balanced if step == self.last => return true,
                PhaseEnd::Balanced => {
                    may_give_up = false;
                    step = (step >> FINER_BITS).max(self.last);
                }
            }
        }
    }
}

/// Rounds `prices` to multiples of `unit`, which divides every worth, so that no edge is out by even a step.
///
/// One side rounds down and the other up, from the same offset. An edge that is out by a step comes right, unless its
/// first end is within a step of where the rounding changes. So that place is put in the widest gap between the first
/// side's remainders, which is at least four steps wide.
fn round_together(prices: &mut [i128], is_second: &[bool], unit: i128) {
    let firsts = prices.iter().zip(is_second).filter(|(_, is_second)| !**is_second);
    let mut remainders: Vec<i128> = firsts.map(|(price, _)| price % unit).chain([0, unit]).collect();
    remainders.sort_unstable();
    let widest = remainders.windows(2).max_by_key(|ends| ends[1] - ends[0]).expect("there are two remainders");
    let offset = unit - widest[0].midpoint(widest[1]);
    for (price, &is_second) in prices.iter_mut().zip(is_second) {
        let shifted = if is_second { *price - offset + unit - 1 } else { *price + offset };
        *price = shifted / unit * unit;
    }
}
