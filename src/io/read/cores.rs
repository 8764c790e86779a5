//! Keeps two threads that feed each other off the same core.
//!
//! Linux tends to start and wake a thread on the core of the one that woke it, above all in a virtual machine. The two
//! then take turns there beside an idle core, for 10 ms or more. Elsewhere this module does nothing.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The core on which a thread was last seen.
pub struct Seat(AtomicUsize);

impl Seat {
    pub fn here() -> Self {
        Self(AtomicUsize::new(current()))
    }

    /// Notes the core of the calling thread.
    pub fn note(&self) {
        self.0.store(current(), Relaxed);
    }

    /// Moves the calling thread if it is on that core and may use another. It is not pinned.
    pub fn avoid(&self) {
        let core = self.0.load(Relaxed);
        if core == current() {
            leave(core);
        }
    }
}

#[cfg(target_os = "linux")]
use rustix::thread::sched_getcpu as current;

#[cfg(target_os = "linux")]
fn leave(core: usize) {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};
    if let Ok(allowed) = sched_getaffinity(None)
        && core < CpuSet::MAX_CPU
    {
        let mut others = allowed;
        others.unset(core);
        // An empty set is refused, and staying only costs time.
        _ = sched_setaffinity(None, &others).and_then(|()| sched_setaffinity(None, &allowed));
    }
}

#[cfg(not(target_os = "linux"))]
fn current() -> usize {
    0
}

#[cfg(not(target_os = "linux"))]
fn leave(_: usize) {}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};

    use super::*;

    #[test]
    fn a_thread_keeps_the_cores_that_it_may_use() {
        let (all, mut one) = (sched_getaffinity(None).unwrap(), CpuSet::new());
        one.set(current());
        for allowed in [one, all] {
            sched_setaffinity(None, &allowed).unwrap();
            Seat::here().avoid();
            assert_eq!(sched_getaffinity(None).unwrap(), allowed);
        }
    }
}
