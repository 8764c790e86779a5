//! Matches five million edges that are made on the fly and never all in memory: in one pass, then in a few.
//!
//! Run it with `cargo run --release --example stream`.

use augmatch::Error;
use augmatch::streaming::{Found, MultiPass, Options, RandomOrder};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

const PLAYERS: u32 = 20_000;
const OFFERS: u64 = 5_000_000;

/// Two players and how well they suit each other. Every call gives the same offers, as rereading a file would.
fn offers() -> impl Iterator<Item = (u32, u32, f64)> {
    let mut random = Pcg64::seed_from_u64(1);
    (0..OFFERS).map(move |_| (random.random_range(0..PLAYERS), random.random_range(0..PLAYERS), random.random()))
}

fn show(name: &str, found: &Found<u32>) {
    let Found { weight, upper_bound, passes, edges_stored, .. } = found;
    println!("{name}: weight {weight:.1} of at most {upper_bound:.1}; passes {passes}, edges stored {edges_stored}");
}

fn main() -> Result<(), Error> {
    let options = Options::new().edges(OFFERS);

    let mut once = RandomOrder::new(&options)?;
    offers().try_for_each(|(a, b, weight)| once.feed(a, b, weight))?;
    show("one pass", &once.finish()?);

    let mut proven = MultiPass::new(&options)?;
    loop {
        offers().try_for_each(|(a, b, weight)| proven.feed(a, b, weight))?;
        if !proven.end_pass()? {
            break;
        }
    }
    show("proven within 1 %", &proven.finish()?);
    Ok(())
}
