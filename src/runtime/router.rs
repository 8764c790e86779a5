//! Addresses a worker's messages, and collects those that come to it. Every message also carries a vote on stopping.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::iter::repeat;

use super::clock::Clock;
use super::packet::{Header, PacketBody, Packets};
use super::pieces::{self, Assembly};
use super::wire::Wire;
use crate::cancel::Stop;

/// One worker's place among the others.
pub struct Router {
    /// This worker's number among those of all processes.
    pub index: usize,
    /// How many workers there are in all.
    pub peers: usize,
    /// How many workers a process has.
    pub threads: usize,
    stop: Stop,
    /// Whether a message has brought a vote to stop.
    pub stopping: Cell<bool>,
    pub bytes_sent: Cell<u64>,
    pub clock: Clock,
}

impl Router {
    pub fn new(index: usize, peers: usize, threads: usize, stop: Stop) -> Self {
        Self {
            index,
            peers,
            threads,
            stop,
            stopping: Cell::new(false),
            bytes_sent: Cell::new(0),
            clock: Clock::start(),
        }
    }

    pub fn is_leader(&self) -> bool {
        self.index.is_multiple_of(self.threads)
    }

    /// A message for each worker, in their order.
    pub fn to_each(&self, messages: Vec<impl Wire>) -> Packets {
        assert_eq!(messages.len(), self.peers, "a worker would wait for ever for its message");
        self.address((0..).zip(messages.into_iter().map(PacketBody::of)), self.peers, self.stop.is_due())
    }

    /// The same message for the leader of each process.
    pub fn to_leaders(&self, message: impl Wire) -> Packets {
        let leaders = (0..self.peers).step_by(self.threads);
        self.address(leaders.zip(repeat(PacketBody::of(message))), self.peers, self.stop.is_due())
    }

    /// A leader's result for the workers of its process. It passes on the votes that the leader got, and adds none of
    /// its own, which the other processes would not hear.
    pub fn to_own_process(&self, result: impl Send + Sync + 'static) -> Packets {
        // All since the messages came in has been the making of this result.
        self.clock.read(true);
        let workers = self.index..self.index + self.threads;
        self.address(workers.zip(repeat(PacketBody::sharing(result))), 1, self.stopping.get())
    }

    fn address(&self, bodies: impl Iterator<Item = (usize, PacketBody)>, expected: usize, stop: bool) -> Packets {
        let mut packets = Packets::default();
        let chain = self.clock.read(false);
        for (to, mut body) in bodies {
            if to != self.index {
                self.bytes_sent.update(|sent| sent + body.length_in_bytes() as u64);
            }
            let header =
                Header { from: self.index as u32, to: to as u32, expected: expected as u32, stop: stop.into(), chain };
            if to / self.threads != self.index / self.threads {
                packets.0.extend(pieces::split_off(&mut body).map(|piece| (Header { expected: 0, ..header }, piece)));
            }
            packets.0.push((header, body));
        }
        packets
    }
}

/// Holds the packets of each timestamp until all are in.
#[derive(Default)]
pub struct Inbox<T> {
    held: BTreeMap<T, Packets>,
    /// The pieces of each sender's next packet.
    assemblies: BTreeMap<(T, u32), Assembly>,
}

impl<T: Ord + Copy> Inbox<T> {
    /// Takes in `packets`. If they complete their exchange, counts its votes and gives it in the order of its senders.
    pub fn add(&mut self, time: T, packets: &mut Packets, router: &Router) -> Option<Vec<PacketBody>> {
        let Packets(held) = self.held.entry(time).or_default();
        for (header, mut body) in packets.0.drain(..) {
            if header.expected == 0 {
                self.assemblies.entry((time, header.from)).or_default().add(body);
                continue;
            }
            if let Some(assembly) = self.assemblies.remove(&(time, header.from)) {
                assembly.put_back(&mut body);
            }
            held.push((header, body));
        }
        if held.len() < held.first()?.0.expected as usize {
            return None;
        }
        let Packets(mut complete) = self.held.remove(&time)?;
        complete.sort_unstable_by_key(|(header, _)| header.from);
        if complete.iter().any(|(header, _)| header.stop != 0) {
            router.stopping.set(true);
        }
        router.clock.wait_for(complete.iter().map(|(header, _)| header.chain).fold(0, u64::max));
        Some(complete.into_iter().map(|(_, body)| body).collect())
    }
}
