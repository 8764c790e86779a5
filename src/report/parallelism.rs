//! How well a solve spread over its workers, and what more of them might give.

use serde::{Deserialize, Serialize};

use crate::runtime::Lap;
use crate::solve::Stage;

/// The numbers of workers that a projection is made for.
const PROJECTED_WORKERS: [u32; 2] = [8, 32];

/// How well a solve spread over its workers. All times are processor time, which leaves out waiting.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Parallelism {
    /// The times of each stage.
    pub stages: Vec<StageTimes>,
    /// The share of all work that more workers would not shorten. One worker cannot tell it.
    pub serial_share: Option<f64>,
    /// What Amdahl's law makes of that share. It is not a measurement, and is empty for one worker.
    pub projection: Vec<Projection>,
}

/// The processor time of all rounds of one stage.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StageTimes {
    /// Which stage.
    pub stage: Stage,
    /// How long each worker was busy.
    pub busy_seconds: Vec<f64>,
    /// The longest chain of steps that had to wait for each other.
    pub chain_seconds: f64,
    /// How long the first worker of a process worked on the state that the process shares.
    pub leader_seconds: f64,
    /// That, and what the other steps lost by being uneven. One worker cannot tell it.
    pub serial_seconds: Option<f64>,
}

/// How long a solve might take with more workers, if each had a core and neither memory nor messages held them up.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Projection {
    /// How many workers.
    pub workers: u32,
    /// The projected time to solve.
    pub seconds: f64,
}

impl Parallelism {
    /// From each worker's lap for each stage, unless the system has no clock for them.
    pub(super) fn of(laps: &[(Stage, Vec<Lap>)]) -> Option<Self> {
        let (stages, works): (Vec<_>, Vec<_>) = laps.iter().map(|(stage, laps)| StageTimes::of(*stage, laps)).unzip();
        let work: f64 = works.iter().sum();
        let serial: Option<f64> = stages.iter().map(|stage| stage.serial_seconds).sum();
        let project = |workers: u32| {
            serial.map(|serial| Projection { workers, seconds: serial + (work - serial) / f64::from(workers) })
        };
        (work > 0.0).then(|| Self {
            stages,
            serial_share: serial.map(|serial| serial / work),
            projection: PROJECTED_WORKERS.into_iter().filter_map(project).collect(),
        })
    }
}

impl StageTimes {
    /// The times, and the seconds of work in all. What every process's leader repeats counts once.
    fn of(stage: Stage, laps: &[Lap]) -> (Self, f64) {
        let each = |time: fn(&Lap) -> u64| laps.iter().map(move |lap| time(lap) as f64 / 1e9);
        let chain_seconds = each(|lap| lap.chain).fold(0.0, f64::max);
        let leader_seconds = each(|lap| lap.leading).fold(0.0, f64::max);
        let shared: f64 = each(|lap| lap.busy - lap.leading).sum();
        // Karp and Flatt's measure: the rest of the chain is taken to be `uneven` + (`shared` − `uneven`) / `workers`.
        let workers = laps.len() as f64;
        let uneven = (workers * (chain_seconds - leader_seconds) - shared) / (workers - 1.0);
        let serial_seconds = (laps.len() > 1).then(|| leader_seconds + uneven.clamp(0.0, shared));
        let busy_seconds = each(|lap| lap.busy).collect();
        (Self { stage, busy_seconds, chain_seconds, leader_seconds, serial_seconds }, leader_seconds + shared)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each worker's seconds of being busy and of leading.
    fn of(workers: &[(u64, u64)], chain: u64) -> Option<Parallelism> {
        let lap = |&(busy, leading): &(u64, u64)| {
            let [busy, leading, chain] = [busy, leading, chain].map(|seconds| seconds * 1_000_000_000);
            Lap { busy, leading, chain }
        };
        Parallelism::of(&[(Stage::Close, workers.iter().map(lap).collect())])
    }

    #[test]
    fn leading_and_uneven_work_are_serial() {
        let share = |workers, chain| of(workers, chain).unwrap().serial_share;
        assert_eq!(share(&[(4, 0), (4, 0)], 4), Some(0.0));
        assert_eq!(share(&[(0, 0), (8, 0), (0, 0)], 8), Some(1.0));
        assert_eq!(share(&[(5, 2), (3, 0)], 5), Some(0.25));
        // The same run as two processes, each with a leader.
        assert_eq!(share(&[(5, 2), (5, 2)], 5), Some(0.25));
        assert_eq!(share(&[(8, 2)], 8), None);
        assert_eq!(of(&[(0, 0), (0, 0)], 0), None);
    }

    #[test]
    fn the_projection_divides_all_but_the_serial_part() {
        let projection = of(&[(18, 2), (16, 0)], 18).unwrap().projection;
        assert_eq!(projection, [Projection { workers: 8, seconds: 6.0 }, Projection { workers: 32, seconds: 3.0 }]);
    }
}
