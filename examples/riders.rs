//! Pairs riders who can share a car, so that the most distance is saved.
//!
//!     cargo run --release --example riders -- -w 8

mod common;

use augmatch::Options;
use rand::{RngExt, SeedableRng};

const RIDERS: usize = 3000;
/// The side of the city, in kilometres.
const CITY: f64 = 20.0;

type Place = [f64; 2];

fn distance(a: Place, b: Place) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// The kilometres saved if one car picks up both riders and then drops off both, in the best order.
fn saving([from_a, to_a]: [Place; 2], [from_b, to_b]: [Place; 2]) -> f64 {
    let together = [(from_a, to_a), (from_a, to_b), (from_b, to_a), (from_b, to_b)].map(|(a, b)| distance(a, b));
    let shared = distance(from_a, from_b) + together.into_iter().fold(f64::MAX, f64::min) + distance(to_a, to_b);
    distance(from_a, to_a) + distance(from_b, to_b) - shared
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut random = rand_pcg::Pcg64::seed_from_u64(1);
    let mut place = || [random.random_range(0.0..CITY), random.random_range(0.0..CITY)];
    let trips: Vec<[Place; 2]> = (0..RIDERS).map(|_| [place(), place()]).collect();

    // Pairs that save nothing are skipped by the solver.
    let pairs = (0..RIDERS).flat_map(|a| (0..a).map(move |b| (a, b)));
    let edges = pairs.map(|(a, b)| (a, b, saving(trips[a], trips[b])));
    let solution = common::with_workers(Options::new().epsilon(0.005))?.solve(edges)?;

    println!("{} of {RIDERS} riders share a car, and save {:.0} km", 2 * solution.pairs.len(), solution.weight);
    println!("no pairing can save more than {:.0} km", solution.upper_bound.ceil());
    Ok(())
}
