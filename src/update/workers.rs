//! The threads that run the dataflow, and sleep between its epochs.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};

use differential_dataflow::consolidation::consolidate;

use super::compaction::compact_early;
use super::dataflow::{Flow, Order, Reply};
use crate::Error;
use crate::graph::Scale;
use crate::runtime::{Stop, Worker, WorkerPool, launch};

pub struct Workers {
    lines: Vec<(Sender<Arc<Order>>, Receiver<Reply>)>,
    thread: Option<JoinHandle<Result<Vec<()>, Error>>>,
}

impl Workers {
    /// Starts `count` workers on empty collections, whose totals count in `scale`.
    pub fn start(count: usize, scale: Scale) -> Result<Self, Error> {
        let line = |_| {
            let (orders, replies) = (channel(), channel());
            ((orders.0, replies.1), Some((orders.1, replies.0)))
        };
        let (lines, far_ends): (Vec<_>, Vec<_>) = (0..count).map(line).unzip();
        let far_ends = Mutex::new(far_ends);
        let job = move |worker: &mut Worker| {
            let own = far_ends.lock().unwrap_or_else(PoisonError::into_inner)[worker.index()].take();
            own.map_or(Ok(()), |(orders, replies)| serve(worker, scale, orders, &replies))
        };
        let thread = thread::Builder::new().spawn(move || {
            let mut pool = WorkerPool::local(count)?;
            compact_early(&mut pool.config);
            launch(pool, Stop::default(), job)
        });
        let thread = thread.map_err(|cause| Error::Failed(format!("cannot start {count} workers: {cause}")))?;
        Ok(Self { lines, thread: Some(thread) })
    }

    /// Runs one epoch. The reply's lists are sorted and free of repeats, and so the same on any number of workers.
    pub fn run(&mut self, order: Order) -> Result<Reply, Error> {
        let order = Arc::new(order);
        let sent = self.thread.is_some() && self.lines.iter().all(|(orders, _)| orders.send(order.clone()).is_ok());
        drop(order);
        let parts = sent.then(|| self.lines.iter().map(|(_, replies)| replies.recv().ok()).collect::<Option<Vec<_>>>());
        let mut reply = Reply::default();
        for mut part in parts.flatten().ok_or_else(|| self.end())? {
            reply.uncovered.append(&mut part.uncovered);
            reply.found.append(&mut part.found);
            reply.weight += part.weight;
            reply.bound += part.bound;
        }
        consolidate(&mut reply.uncovered);
        consolidate(&mut reply.found);
        Ok(reply)
    }

    /// Ends the threads, and gives the reason why they can take no more orders.
    fn end(&mut self) -> Error {
        self.lines.clear();
        let failure = self.thread.take().and_then(|thread| thread.join().ok()?.err());
        failure.unwrap_or_else(|| Error::Failed("the workers have ended after a failure".into()))
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.end();
    }
}

fn serve(
    worker: &mut Worker,
    scale: Scale,
    orders: Receiver<Arc<Order>>,
    replies: &Sender<Reply>,
) -> Result<(), Error> {
    let mut flow = worker.dataflow(|scope| Flow::new(scope, scale));
    for order in orders {
        flow.feed(&order, worker.index(), worker.peers());
        drop(order);
        if replies.send(worker.wait_for(|| flow.reply())?).is_err() {
            break;
        }
    }
    Ok(())
}
