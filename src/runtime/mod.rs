//! Workers and transport: how a dataflow is started, how its workers write to each other, and how edges reach them.

mod load;
mod mail;
mod operators;
mod post;
mod set;
mod worker;

pub use crate::cancel::{Cancel, Stop};
pub use load::Loading;
pub use mail::{Block, Letter, Mail};
pub use operators::{Flow, Gather, Iteration, Steps};
pub use post::{Post, Replica};
pub use set::{Feed, Record, Set};
pub use worker::{Epochs, Lane, MAX_WORKERS, Worker, WorkerPool, launch};
