//! Timely workers that advance together, round by round.
//!
//! Every worker runs the same schedule, and makes the same calls on its [`Worker`] in the same order. A call feeds one
//! value into a [`Dataflow`] as a new epoch, and steps timely until one value comes out. So a worker has one epoch in
//! flight at a time.
//!
//! In an exchange each worker sends each receiver exactly one message, even if it has nothing to say. A receiver
//! therefore goes on as soon as its last message is in, without waiting for timely's progress messages as well, and it
//! sees the messages in the order of their senders, whatever order they arrived in.
//!
//! The first worker of each process is its *leader*. State that covers all vertices is kept once a process: all workers
//! send their changes to every leader, each leader computes the same result, and its workers share that.

mod clock;
mod collection;
mod flow;
mod iterate;
mod load;
mod packet;
mod pieces;
mod pool;
mod replica;
mod router;
mod wire;
mod worker;

pub use clock::Lap;
#[cfg(test)]
pub use collection::Record;
pub use collection::{Collection, CollectionInput};
pub use flow::Flow;
pub use load::load_shard;
pub use pool::{MAX_WORKERS, WorkerPool, launch};
pub use replica::{Replica, View};
pub(crate) use wire::wire;
pub use wire::{Array, Block, Blocks, Outboxes, Wire};
pub use worker::{Dataflow, Epochs, Worker};
