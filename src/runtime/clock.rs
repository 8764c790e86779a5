//! Times a worker by its thread's processor time, which leaves out waiting and does not depend on how many cores are free.
//!
//! Each message carries the longest *chain* of work that led to it, and a receiver goes on from the longest that it gets.
//! So the chain is the time that the run would take with a core for each worker, if messages took none.

use std::cell::Cell;
use std::ops::AddAssign;

use bytemuck::{Pod, Zeroable};

/// What one worker's clock shows for a stretch of a run, in nanoseconds. All are 0 where the system has no such clock.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Lap {
    pub busy: u64,
    /// The part of `busy` in which it led, while the other workers of its process waited.
    pub leading: u64,
    pub chain: u64,
}

impl AddAssign for Lap {
    fn add_assign(&mut self, other: Self) {
        self.busy += other.busy;
        self.leading += other.leading;
        self.chain += other.chain;
    }
}

/// It must stay on its worker's thread.
pub struct Clock {
    /// The thread's time at the last reading.
    last: Cell<u64>,
    chain: Cell<u64>,
    lap: Cell<Lap>,
}

impl Clock {
    pub fn start() -> Self {
        Self { last: Cell::new(thread_time()), chain: Cell::new(0), lap: Cell::default() }
    }

    /// Counts the work since the last reading, and gives the chain for a message to carry.
    pub fn read(&self, was_leading: bool) -> u64 {
        let now = thread_time();
        let busy = now.saturating_sub(self.last.replace(now));
        self.add(Lap { busy, leading: if was_leading { busy } else { 0 }, chain: busy });
        self.chain.get()
    }

    /// Goes on after messages whose longest chain is `chain`.
    pub fn wait_for(&self, chain: u64) {
        self.add(Lap { chain: chain.saturating_sub(self.read(false)), ..Lap::default() });
    }

    /// All since the last lap.
    pub fn lap(&self) -> Lap {
        self.read(false);
        self.lap.take()
    }

    fn add(&self, more: Lap) {
        self.chain.update(|chain| chain + more.chain);
        let mut lap = self.lap.get();
        lap += more;
        self.lap.set(lap);
    }
}

#[cfg(target_os = "linux")]
fn thread_time() -> u64 {
    let time = rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime);
    time.tv_sec as u64 * 1_000_000_000 + time.tv_nsec as u64
}

#[cfg(not(target_os = "linux"))]
fn thread_time() -> u64 {
    0
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;
    use crate::cancel::Stop;
    use crate::runtime::{WorkerPool, launch};

    /// Far more than an exchange costs. It is processor time, so a busy machine changes nothing.
    const UNIT: u64 = 40_000_000;

    fn work(units: usize) {
        let end = thread_time() + units as u64 * UNIT;
        while thread_time() < end {}
    }

    #[test]
    fn the_chain_follows_the_slowest_worker_of_each_step_and_waiting_is_not_work() {
        let laps = launch(WorkerPool::local(3).unwrap(), Stop::default(), |worker| {
            work([1, 2, 0][worker.index()]);
            worker.all_gather(())?;
            work([0, 1, 3][worker.index()]);
            worker.replicate((), |_| work(1))?;
            Ok(worker.lap())
        });
        let in_units = |lap: &Lap| [lap.busy, lap.leading, lap.chain].map(|time| time / UNIT);
        assert_eq!(Vec::from_iter(laps.unwrap().iter().map(in_units)), [[2, 1, 6], [3, 0, 6], [3, 0, 6]]);
    }
}
