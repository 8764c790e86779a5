//! Pairs the riders of a ride pool while they come and go: `cargo run --release --example update -- -w 8`.

use std::collections::VecDeque;
use std::error::Error;

use augmatch::{Dynamic, Options};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

const WAITING: u32 = 20_000;
const OFFERS: usize = 6;
const ARRIVALS: u32 = 20;
const BATCHES: u32 = 10;

/// Rides that `rider` could share with those who came a little earlier, and the minutes that each would save.
fn offers(rider: u32, random: &mut Pcg64) -> Vec<(u32, u32, u32)> {
    let offer = |_| Some((rider.checked_sub(random.random_range(1..200))?, rider, random.random_range(1..60)));
    (0..OFFERS).filter_map(offer).collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let options = match &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        [] => Options::new(),
        [flag, workers] if flag == "-w" => Options::new().workers(workers.parse()?),
        _ => return Err("usage: update [-w WORKERS]".into()),
    };
    let mut random = Pcg64::seed_from_u64(1);
    let mut open: VecDeque<_> = (0..WAITING).flat_map(|rider| offers(rider, &mut random)).collect();
    let mut pool = Dynamic::new(open.iter().copied(), &options)?;
    println!("{} pairs save {} minutes, of at most {}", pool.pairs().len(), pool.weight(), pool.upper_bound());

    for batch in 0..BATCHES {
        for rider in (0..ARRIVALS).map(|arrival| WAITING + batch * ARRIVALS + arrival) {
            for (other, rider, minutes) in offers(rider, &mut random) {
                pool.insert(other, rider, minutes)?;
                open.push_back((other, rider, minutes));
            }
            // The oldest offers lapse. A rider with none left is forgotten.
            open.drain(..OFFERS).for_each(|(other, rider, _)| pool.remove(&other, &rider));
        }
        let changes = pool.commit()?;
        println!(
            "{} pairs parted and {} met; they save {} minutes, of at most {}",
            changes.removed.len(),
            changes.added.len(),
            changes.weight,
            changes.upper_bound
        );
    }
    Ok(())
}
