//! When traces drop the updates that have cancelled out.
//!
//! Left alone, a trace merges its oldest layer only once the newer ones are as large, so it would grow to over twice
//! the size of its collection before it shrank.

use std::sync::Arc;

use differential_dataflow::trace::ExertionLogic;
use timely::WorkerConfig;

/// A trace is merged whole once its newer layers pass this part of its oldest. Merging sooner would slow the batches.
const STALE_PART: usize = 8;
/// A merge is spread over about so many steps of the worker, so that no one batch waits for all of it.
const STEPS: usize = 64;
/// Traces up to this length are too small to matter.
const SMALL_TRACE: usize = 1 << 12;

/// Makes the workers that start with `config` keep every trace close to the size of its collection.
pub fn compact_early(config: &mut WorkerConfig) {
    config.set::<ExertionLogic>("differential/default_exert_logic".into(), Arc::new(effort));
}

/// How many updates to merge in this step. Each layer, oldest first, has a level, a count of batches and a length.
fn effort(layers: &[(usize, usize, usize)]) -> Option<usize> {
    let mut held = layers.iter().map(|&(_, batches, length)| (batches, length)).filter(|&(_, length)| length > 0);
    let (batches, oldest) = held.next().filter(|&(_, length)| length > SMALL_TRACE)?;
    let is_merging = batches > 1;
    let newer: usize = held.map(|(_, length)| length).sum();
    (is_merging || newer > oldest / STALE_PART).then_some(oldest / STEPS)
}

#[cfg(test)]
mod tests {
    use differential_dataflow::input::Input;
    use differential_dataflow::trace::TraceReader;
    use timely::dataflow::operators::Probe;
    use timely::progress::frontier::AntichainRef;

    use super::*;
    use crate::cancel::Stop;
    use crate::runtime::{WorkerPool, launch};

    const ROWS: u64 = 20_000;
    const BATCH: u64 = 50;

    /// The most updates that a trace holds while each of its rows is replaced three times.
    fn longest_trace(pool: WorkerPool) -> u64 {
        let longest = launch(pool, Stop::default(), |worker| {
            let (mut rows, probe, mut trace) = worker.dataflow(|scope| {
                let (input, rows) = scope.new_collection_from((0..ROWS).map(|row| (row, ())));
                let index = rows.arrange_by_key();
                (input, index.stream.probe().0, index.trace)
            });
            let mut longest = 0;
            for epoch in 1..=3 * ROWS / BATCH {
                for row in (epoch - 1) * BATCH..epoch * BATCH {
                    rows.remove((row, ()));
                    rows.insert((row + ROWS, ()));
                }
                rows.advance_to(epoch);
                rows.flush();
                worker.wait_for(|| (!probe.less_than(&epoch)).then_some(()))?;
                trace.set_logical_compaction(AntichainRef::new(&[epoch]));
                trace.set_physical_compaction(AntichainRef::new(&[epoch]));
                let mut length = 0;
                trace.map_spans(|span| length += span.inner.as_ref().map_or(0, |batch| batch.updates as u64));
                longest = longest.max(length);
            }
            Ok(longest)
        });
        longest.unwrap()[0]
    }

    #[test]
    fn a_trace_stays_close_to_the_size_of_its_collection() {
        let mut pool = WorkerPool::local(1).unwrap();
        compact_early(&mut pool.config);
        let (early, plain) = (longest_trace(pool), longest_trace(WorkerPool::local(1).unwrap()));
        assert!((ROWS..ROWS * 3 / 2).contains(&early), "{early}");
        assert!(plain > 2 * ROWS, "{plain}");
    }
}
