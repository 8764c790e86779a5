//! The threads that run the dataflow, and sleep between its epochs.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};

use differential_dataflow::consolidation::consolidate;

use super::compaction::compact_early;
use super::dataflow::{EpochInput, EpochOutput, UpdateDataflow};
use crate::Error;
use crate::cancel::Stop;
use crate::graph::Scale;
use crate::runtime::{Worker, WorkerPool, launch};

pub struct DataflowWorkers {
    channels: Vec<(Sender<Arc<EpochInput>>, Receiver<EpochOutput>)>,
    thread: Option<JoinHandle<Result<Vec<()>, Error>>>,
}

impl DataflowWorkers {
    /// Starts `count` workers on empty collections, whose totals count in `scale`.
    pub fn start(count: usize, scale: Scale) -> Result<Self, Error> {
        let mut channels = Vec::new();
        let mut far_ends = Vec::new();
        for _ in 0..count {
            let (input_sender, input_receiver) = channel();
            let (output_sender, output_receiver) = channel();
            channels.push((input_sender, output_receiver));
            far_ends.push(Some((input_receiver, output_sender)));
        }
        let far_ends = Mutex::new(far_ends);
        let job = move |worker: &mut Worker| {
            let own = far_ends.lock().unwrap_or_else(PoisonError::into_inner)[worker.index()].take();
            own.map_or(Ok(()), |(inputs, outputs)| serve(worker, scale, inputs, &outputs))
        };
        let thread = thread::Builder::new().spawn(move || {
            let mut pool = WorkerPool::local(count)?;
            compact_early(&mut pool.config);
            launch(pool, Stop::default(), job)
        });
        let thread = thread.map_err(|cause| Error::Failed(format!("cannot start {count} workers: {cause}")))?;
        Ok(Self { channels, thread: Some(thread) })
    }

    /// Runs one epoch. The output's lists are sorted and free of repeats, and so the same on any number of workers.
    pub fn run(&mut self, input: EpochInput) -> Result<EpochOutput, Error> {
        let input = Arc::new(input);
        let sent = self.thread.is_some() && self.channels.iter().all(|(inputs, _)| inputs.send(input.clone()).is_ok());
        // The last worker to finish with it frees it, which matters when it holds the whole graph.
        drop(input);
        if !sent {
            return Err(self.end());
        }
        let parts: Result<Vec<EpochOutput>, _> = self.channels.iter().map(|(_, outputs)| outputs.recv()).collect();
        let mut output = EpochOutput::default();
        for mut part in parts.map_err(|_| self.end())? {
            output.uncovered.append(&mut part.uncovered);
            output.found.append(&mut part.found);
            output.weight += part.weight;
            output.bound += part.bound;
        }
        consolidate(&mut output.uncovered);
        consolidate(&mut output.found);
        Ok(output)
    }

    /// Ends the threads, and gives the reason why they can take no more inputs.
    fn end(&mut self) -> Error {
        self.channels.clear();
        let failure = self.thread.take().and_then(|thread| thread.join().ok()?.err());
        failure.unwrap_or_else(|| Error::Failed("the workers have ended after a failure".into()))
    }
}

impl Drop for DataflowWorkers {
    fn drop(&mut self) {
        self.end();
    }
}

fn serve(
    worker: &mut Worker,
    scale: Scale,
    inputs: Receiver<Arc<EpochInput>>,
    outputs: &Sender<EpochOutput>,
) -> Result<(), Error> {
    let mut flow = worker.dataflow(|scope| UpdateDataflow::new(scope, scale));
    for input in inputs {
        flow.feed(&input, worker.index(), worker.peers());
        drop(input);
        if outputs.send(worker.wait_for(|| flow.output())?).is_err() {
            break;
        }
    }
    Ok(())
}
