//! Workers and transport: how a dataflow is started, how its workers write to each other, and how edges reach them.

mod crew;
mod load;
mod mail;
pub mod net;
mod operators;
mod post;
mod set;

pub use crew::{Crew, Epochs, Lane, MAX_WORKERS, Team, launch};
pub use load::Loading;
pub use mail::{Block, Letter, Mail};
pub use operators::{Flow, Gather, Iteration, Steps};
pub use post::{Cancel, Post, Replica, Stop};
pub use set::{Feed, Record, Set};
