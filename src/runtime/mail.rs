//! What workers send each other: blocks of plain old data, moved between threads and copied raw to a socket.

use std::io::Write;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use timely::Accountable;
use timely::bytes::arc::Bytes;
use timely::communication::Push;
use timely::dataflow::channels::pushers::exchange::Distributor;
use timely::dataflow::channels::{ContainerBytes, Message};
use timely::progress::Stamp;

/// An immutable array of records, shared by the threads that it is sent to. Records may be aligned to 8 at most.
#[derive(Clone, Default)]
pub struct Block(Option<Arc<dyn Payload>>);

trait Payload: Send + Sync {
    fn bytes(&self) -> &[u8];
}

impl<T: Pod + Send + Sync> Payload for Vec<T> {
    fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(self)
    }
}

/// Bytes from a socket, copied into words so that they are aligned and pin no receive buffer.
struct Received {
    words: Vec<u64>,
    length: usize,
}

impl Payload for Received {
    fn bytes(&self) -> &[u8] {
        &self.words.bytes()[..self.length]
    }
}

impl<T: Pod + Send + Sync> From<Vec<T>> for Block {
    fn from(records: Vec<T>) -> Self {
        const { assert!(align_of::<T>() <= WORD, "a received block is aligned to one word") };
        Self(if records.is_empty() { None } else { Some(Arc::new(records)) })
    }
}

impl Block {
    /// A block of one value of any alignment, such as an `i128`.
    pub fn of<T: Pod>(value: T) -> Self {
        bytemuck::bytes_of(&value).to_vec().into()
    }

    fn bytes(&self) -> &[u8] {
        self.0.as_ref().map_or(&[], |payload| payload.bytes())
    }
}

/// One worker's message to another in one exchange.
#[derive(Clone, Default)]
pub struct Letter(pub Vec<Block>);

impl<const N: usize> From<[Block; N]> for Letter {
    fn from(blocks: [Block; N]) -> Self {
        Self(blocks.into())
    }
}

impl Letter {
    /// A letter of one block.
    pub fn of<T: Pod + Send + Sync>(records: Vec<T>) -> Self {
        Self(vec![records.into()])
    }

    /// The records of a block, which must be of the type that was sent.
    pub fn records<T: Pod>(&self, block: usize) -> &[T] {
        match self.0.get(block).map(Block::bytes) {
            None | Some([]) => &[],
            Some(bytes) => bytemuck::cast_slice(bytes),
        }
    }

    /// The value of a block made by [`Block::of`].
    pub fn value<T: Pod>(&self, block: usize) -> T {
        bytemuck::pod_read_unaligned(self.0[block].bytes())
    }

    /// Its size on the wire.
    pub(super) fn length_in_bytes(&self) -> usize {
        size_of::<Envelope>()
            + WORD
            + self.0.iter().map(|b| WORD + b.bytes().len().next_multiple_of(WORD)).sum::<usize>()
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Envelope {
    pub from: u32,
    pub to: u32,
    /// How many letters the receiver gets in this exchange.
    pub expected: u32,
    /// Non-zero if the sender wants the run to stop.
    pub stop: u32,
}

/// Addressed letters: the container that crosses between workers. [`super::Post`] makes it.
#[derive(Clone, Default)]
pub struct Mail(pub(super) Vec<(Envelope, Letter)>);

impl Accountable for Mail {
    fn record_count(&self) -> i64 {
        self.0.len() as i64
    }
}

const WORD: usize = size_of::<u64>();

impl ContainerBytes for Mail {
    fn from_bytes(bytes: Bytes) -> Self {
        fn take<T: Pod>(rest: &mut &[u8]) -> T {
            let (head, tail) = rest.split_at(size_of::<T>());
            *rest = tail;
            bytemuck::pod_read_unaligned(head)
        }
        let (mut rest, mut letters) = (&bytes[..], Vec::new());
        while !rest.is_empty() {
            let envelope = take(&mut rest);
            let blocks = (0..take::<u64>(&mut rest)).map(|_| {
                let length = take::<u64>(&mut rest) as usize;
                let (padded, tail) = rest.split_at(length.next_multiple_of(WORD));
                rest = tail;
                Block(Some(Arc::new(Received { words: bytemuck::pod_collect_to_vec(padded), length })))
            });
            letters.push((envelope, Letter(blocks.collect())));
        }
        Self(letters)
    }

    fn length_in_bytes(&self) -> usize {
        self.0.iter().map(|(_, letter)| letter.length_in_bytes()).sum()
    }

    fn into_bytes<W: Write>(&self, writer: &mut W) {
        let mut put = |bytes: &[u8]| writer.write_all(bytes).expect("timely reserves length_in_bytes");
        for (envelope, letter) in &self.0 {
            put(bytemuck::bytes_of(envelope));
            put(&(letter.0.len() as u64).to_ne_bytes());
            for bytes in letter.0.iter().map(Block::bytes) {
                put(&(bytes.len() as u64).to_ne_bytes());
                put(bytes);
                put(&[0; WORD][..bytes.len().next_multiple_of(WORD) - bytes.len()]);
            }
        }
    }
}

/// Sends each letter to the worker on its envelope.
pub(super) struct ByAddress;

impl Distributor<Mail> for ByAddress {
    fn partition<T: Clone, P: Push<Message<T, Mail>>>(&mut self, mail: &mut Mail, stamp: &Stamp<T>, pushers: &mut [P]) {
        for (envelope, letter) in mail.0.drain(..) {
            Message::push_at(&mut Mail(vec![(envelope, letter)]), stamp.clone(), &mut pushers[envelope.to as usize]);
        }
    }

    fn flush<T: Clone, P: Push<Message<T, Mail>>>(&mut self, _: &Stamp<T>, _: &mut [P]) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_letter_survives_the_wire() {
        let letter = Letter::from([vec![1u8, 2, 3].into(), Block::default(), vec![0.5f64].into(), Block::of(-7i128)]);
        let mail = Mail(vec![(Envelope { from: 1, to: 2, expected: 3, stop: 1 }, letter)]);
        let mut wire = Vec::new();
        mail.into_bytes(&mut wire);
        assert_eq!(wire.len(), mail.length_in_bytes());
        let Mail(letters) = Mail::from_bytes(timely::bytes::arc::BytesMut::from(wire).freeze());
        let (envelope, letter) = &letters[0];
        assert_eq!((envelope.from, envelope.to, envelope.expected, envelope.stop), (1, 2, 3, 1));
        assert_eq!(letter.records::<u8>(0), [1, 2, 3]);
        assert!(letter.records::<u32>(1).is_empty());
        assert_eq!(letter.records::<f64>(2), [0.5]);
        assert_eq!(letter.value::<i128>(3), -7);
    }
}
