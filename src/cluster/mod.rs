//! Solving with several processes, on one machine or many. [`Cluster`](crate::Cluster) has an example.

// We connect, authenticate and encrypt the sockets ourselves and then hand them to timely, whose own start-up accepts any
// caller, waits for ever, and cannot tell a frozen peer from a busy one.

mod connection;
mod handshake;
mod hostfile;
mod link;
mod meet;
mod monitor;
mod numbering;
mod peers;
mod plan;

pub use hostfile::{Host, MAX_PROCESSES, parse_hostfile};
pub(crate) use numbering::{OwnedIds, number_ids};
pub(crate) use peers::Peers;
pub use plan::Plan;
