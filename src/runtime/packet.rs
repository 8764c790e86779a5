//! Messages as timely carries them, with their types erased.

use std::any::Any;
use std::io::Write;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use timely::Accountable;
use timely::bytes::arc::Bytes;
use timely::communication::Push;
use timely::dataflow::channels::pushers::exchange::Distributor;
use timely::dataflow::channels::{ContainerBytes, Message};
use timely::progress::Stamp;

use super::wire::{Block, Wire};

/// Timely wants each container to be a whole number of these.
const WORD: usize = size_of::<u64>();

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Header {
    pub from: u32,
    pub to: u32,
    /// How many packets the receiver gets in this exchange, or 0 if this is only a piece of the next one.
    pub expected: u32,
    /// Non-zero if the sender wants the run to stop.
    pub stop: u32,
    /// The longest chain of work that led to it, by the sender's [`Clock`](super::clock::Clock).
    pub chain: u64,
}

/// What one worker sends another in one exchange.
#[derive(Clone, Default)]
pub struct PacketBody {
    pub(super) blocks: Vec<Block>,
    /// A leader's result for the workers of its own process. It never meets a socket, so it can be of any type.
    shared: Option<Arc<dyn Any + Send + Sync>>,
}

impl PacketBody {
    pub fn of(message: impl Wire) -> Self {
        let mut body = Self::default();
        message.pack(&mut body.blocks);
        body
    }

    pub fn sharing(value: impl Any + Send + Sync) -> Self {
        Self { blocks: Vec::new(), shared: Some(Arc::new(value)) }
    }

    /// The messages that were given to [`of`](Self::of).
    pub fn messages<M: Wire>(bodies: Vec<Self>) -> Vec<M> {
        bodies.into_iter().map(|body| M::unpack(&mut body.blocks.into_iter())).collect()
    }

    /// The value that a leader gave to [`sharing`](Self::sharing), if `bodies` are from it.
    pub fn shared<S: Clone + 'static>(bodies: &[Self]) -> Option<S> {
        bodies.first()?.shared.as_ref()?.downcast_ref().cloned()
    }

    /// Its size on a socket, with its header.
    pub fn length_in_bytes(&self) -> usize {
        let blocks = self.blocks.iter().map(|block| WORD + block.bytes().len().next_multiple_of(WORD));
        size_of::<Header>() + WORD + blocks.sum::<usize>()
    }
}

/// The container that crosses between workers.
#[derive(Clone, Default)]
pub struct Packets(pub Vec<(Header, PacketBody)>);

impl Accountable for Packets {
    fn record_count(&self) -> i64 {
        self.0.len() as i64
    }
}

/// On a socket a packet is its header, its count of blocks, and then each block's length and padded bytes.
impl ContainerBytes for Packets {
    fn from_bytes(bytes: Bytes) -> Self {
        fn take<T: Pod>(rest: &mut &[u8]) -> T {
            let value = bytemuck::pod_read_unaligned(&rest[..size_of::<T>()]);
            *rest = &rest[size_of::<T>()..];
            value
        }
        let mut rest = &bytes[..];
        let mut packets = Vec::new();
        while !rest.is_empty() {
            let header = take(&mut rest);
            let mut body = PacketBody::default();
            for _ in 0..take::<u64>(&mut rest) {
                let length = take::<u64>(&mut rest) as usize;
                body.blocks.push(Block::received(&rest[..length]));
                rest = &rest[length.next_multiple_of(WORD)..];
            }
            packets.push((header, body));
        }
        Self(packets)
    }

    fn length_in_bytes(&self) -> usize {
        self.0.iter().map(|(_, body)| body.length_in_bytes()).sum()
    }

    fn into_bytes<W: Write>(&self, writer: &mut W) {
        let mut put = |bytes: &[u8]| writer.write_all(bytes).expect("timely reserves length_in_bytes");
        for (header, body) in &self.0 {
            put(bytemuck::bytes_of(header));
            put(&(body.blocks.len() as u64).to_ne_bytes());
            for bytes in body.blocks.iter().map(Block::bytes) {
                put(&(bytes.len() as u64).to_ne_bytes());
                put(bytes);
                put(&[0; WORD][..bytes.len().next_multiple_of(WORD) - bytes.len()]);
            }
        }
    }
}

/// Sends each packet to the worker that its header names.
pub struct ByHeader;

impl Distributor<Packets> for ByHeader {
    fn partition<T: Clone, P: Push<Message<T, Packets>>>(
        &mut self,
        packets: &mut Packets,
        stamp: &Stamp<T>,
        pushers: &mut [P],
    ) {
        for (header, body) in packets.0.drain(..) {
            Message::push_at(&mut Packets(vec![(header, body)]), stamp.clone(), &mut pushers[header.to as usize]);
        }
    }

    fn flush<T: Clone, P: Push<Message<T, Packets>>>(&mut self, _: &Stamp<T>, _: &mut [P]) {}
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::{Array, wire};

    wire! {
        struct Sample {
            odd: Array<u8>,
            empty: Array<u32>,
            wide: Array<i128>,
            choices: Vec<Choice>,
        }
    }

    wire! {
        #[derive(Debug, PartialEq)]
        enum Choice {
            Flag(bool),
            Number(f64),
        }
    }

    #[test]
    fn a_message_survives_a_socket() {
        let choices = || vec![Choice::Number(0.5), Choice::Flag(true)];
        let sent =
            Sample { odd: vec![1, 2, 3].into(), empty: vec![].into(), wide: vec![-7].into(), choices: choices() };
        let packets = Packets(vec![(Header { from: 1, to: 2, expected: 3, stop: 1, chain: 4 }, PacketBody::of(sent))]);
        let mut bytes = Vec::new();
        packets.into_bytes(&mut bytes);
        assert_eq!(bytes.len(), packets.length_in_bytes());

        let (header, body) = Packets::from_bytes(timely::bytes::arc::BytesMut::from(bytes).freeze()).0.remove(0);
        assert_eq!((header.from, header.to, header.expected, header.stop, header.chain), (1, 2, 3, 1, 4));
        let Sample { odd, empty, wide, choices: received } = PacketBody::messages(vec![body]).remove(0);
        assert_eq!((&*odd, &*empty, &*wide, received), (&[1, 2, 3][..], &[][..], &[-7][..], choices()));
    }

    #[test]
    fn an_array_is_not_copied_between_threads() {
        let records = vec![1_u32, 2, 3];
        let address = records.as_ptr();
        let received: Vec<Array<u32>> = PacketBody::messages(vec![PacketBody::of(Array::from(records))]);
        assert_eq!(received[0].as_ptr(), address);
    }
}
