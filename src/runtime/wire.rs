//! Typed messages. Their arrays are shared between threads and copied raw to a socket, and are never encoded.

use std::marker::PhantomData;
use std::ops::{Deref, Range};
use std::sync::Arc;

use bytemuck::Pod;

use crate::graph::{Partition, Vertex};

/// A type that workers can send each other. Declare a struct or an enum of such types with [`wire!`].
///
/// An exchange has one message type, which both ends share, so only the code here knows the order of the blocks.
pub trait Wire: 'static {
    fn pack(self, blocks: &mut Vec<Block>);

    /// Takes the blocks that `pack` gave.
    fn unpack(blocks: &mut Blocks) -> Self;
}

/// Defines a struct, or an enum with one value in each variant, and implements [`Wire`] for it.
macro_rules! wire {
    ($(#[$meta:meta])* $vis:vis struct $name:ident { $($(#[$doc:meta])* $field_vis:vis $field:ident: $type:ty,)* }) => {
        $(#[$meta])* $vis struct $name { $($(#[$doc])* $field_vis $field: $type,)* }

        impl $crate::runtime::Wire for $name {
            fn pack(self, blocks: &mut Vec<$crate::runtime::Block>) {
                $($crate::runtime::Wire::pack(self.$field, blocks);)*
            }

            fn unpack(blocks: &mut $crate::runtime::Blocks) -> Self {
                Self { $($field: $crate::runtime::Wire::unpack(blocks),)* }
            }
        }
    };
    ($(#[$meta:meta])* $vis:vis enum $name:ident { $($(#[$doc:meta])* $variant:ident($type:ty),)* }) => {
        $(#[$meta])* $vis enum $name { $($(#[$doc])* $variant($type),)* }

        const _: () = {
            use $crate::runtime::{Block, Blocks, Wire};

            enum Tag { $($variant,)* }

            impl Wire for $name {
                fn pack(self, blocks: &mut Vec<Block>) {
                    match self {
                        $(Self::$variant(value) => (Tag::$variant as u8, value).pack(blocks),)*
                    }
                }

                fn unpack(blocks: &mut Blocks) -> Self {
                    match u8::unpack(blocks) {
                        $(tag if tag == Tag::$variant as u8 => Self::$variant(Wire::unpack(blocks)),)*
                        tag => unreachable!("no variant is packed with the tag {tag}"),
                    }
                }
            }
        };
    };
}
pub(crate) use wire;

/// The bytes of one array or number. Messages cross timely in this form, so that its channels are compiled once.
#[derive(Clone, Default)]
pub struct Block(Option<Arc<dyn Payload>>);

/// The blocks of a message that are still to be unpacked.
pub type Blocks = std::vec::IntoIter<Block>;

trait Payload: Send + Sync {
    fn bytes(&self) -> &[u8];
}

impl<T: Pod + Send + Sync> Payload for Vec<T> {
    fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(self)
    }
}

/// Bytes from a socket. They are copied once, so that they are aligned for any record and pin no receive buffer.
pub(super) struct Received {
    words: Vec<u128>,
    length: usize,
}

impl Payload for Received {
    fn bytes(&self) -> &[u8] {
        &self.words.bytes()[..self.length]
    }
}

impl Received {
    /// With room for so many bytes, which come in pieces.
    pub fn with_room(bytes: usize) -> Self {
        Self { words: vec![0; bytes.div_ceil(size_of::<u128>())], length: 0 }
    }

    pub fn append(&mut self, piece: &[u8]) {
        bytemuck::cast_slice_mut(&mut self.words)[self.length..][..piece.len()].copy_from_slice(piece);
        self.length += piece.len();
    }
}

impl From<Received> for Block {
    fn from(received: Received) -> Self {
        Self(Some(Arc::new(received)))
    }
}

/// Some of a block's bytes.
impl Payload for (Block, Range<usize>) {
    fn bytes(&self) -> &[u8] {
        &self.0.bytes()[self.1.clone()]
    }
}

impl Block {
    /// Its bytes in this `range`, without a copy.
    pub(super) fn part(&self, range: Range<usize>) -> Array<u8> {
        Array(Self(Some(Arc::new((self.clone(), range)))), PhantomData)
    }

    pub(super) fn received(bytes: &[u8]) -> Self {
        Received { words: bytemuck::pod_collect_to_vec(bytes), length: bytes.len() }.into()
    }

    pub(super) fn bytes(&self) -> &[u8] {
        self.0.as_ref().map_or(&[], |payload| payload.bytes())
    }
}

/// An immutable array of plain records. A clone shares them.
#[derive(Clone)]
pub struct Array<T>(Block, PhantomData<T>);

impl<T: Pod + Send + Sync> From<Vec<T>> for Array<T> {
    fn from(records: Vec<T>) -> Self {
        const { assert!(align_of::<T>() <= align_of::<u128>(), "a received block would be misaligned") };
        Self(Block(if records.is_empty() { None } else { Some(Arc::new(records)) }), PhantomData)
    }
}

impl<T> Default for Array<T> {
    fn default() -> Self {
        Self(Block(None), PhantomData)
    }
}

impl<T: Pod> Deref for Array<T> {
    type Target = [T];

    /// This is a dynamic call, so a hot loop takes the slice once.
    fn deref(&self) -> &[T] {
        match self.0.bytes() {
            // An empty slice of bytes need not be aligned for `T`.
            [] => &[],
            bytes => bytemuck::cast_slice(bytes),
        }
    }
}

impl<T: 'static> Wire for Array<T> {
    fn pack(self, blocks: &mut Vec<Block>) {
        blocks.push(self.0);
    }

    fn unpack(blocks: &mut Blocks) -> Self {
        Self(blocks.next().expect("a message is unpacked as the type that it was packed as"), PhantomData)
    }
}

macro_rules! wire_numbers {
    ($($number:ty),*) => { $(
        impl Wire for $number {
            fn pack(self, blocks: &mut Vec<Block>) {
                Array::from(vec![self]).pack(blocks);
            }

            fn unpack(blocks: &mut Blocks) -> Self {
                Array::unpack(blocks)[0]
            }
        }
    )* };
}

wire_numbers!(u8, u64, usize, i128, f64);

impl Wire for bool {
    fn pack(self, blocks: &mut Vec<Block>) {
        u8::from(self).pack(blocks);
    }

    fn unpack(blocks: &mut Blocks) -> Self {
        u8::unpack(blocks) != 0
    }
}

impl Wire for () {
    fn pack(self, _: &mut Vec<Block>) {}

    fn unpack(_: &mut Blocks) {}
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    fn pack(self, blocks: &mut Vec<Block>) {
        self.0.pack(blocks);
        self.1.pack(blocks);
    }

    fn unpack(blocks: &mut Blocks) -> Self {
        (A::unpack(blocks), B::unpack(blocks))
    }
}

impl<M: Wire> Wire for Vec<M> {
    fn pack(self, blocks: &mut Vec<Block>) {
        self.len().pack(blocks);
        for message in self {
            message.pack(blocks);
        }
    }

    fn unpack(blocks: &mut Blocks) -> Self {
        (0..usize::unpack(blocks)).map(|_| M::unpack(blocks)).collect()
    }
}

/// Records that are being sorted by the worker that is to get them.
pub struct Outboxes<'a, T> {
    partition: &'a Partition,
    lists: Vec<Vec<T>>,
}

impl<'a, T: Pod + Send + Sync> Outboxes<'a, T> {
    pub fn new(partition: &'a Partition) -> Self {
        Self::with_capacity(partition, 0)
    }

    /// With room for so many records for each worker.
    pub fn with_capacity(partition: &'a Partition, records: usize) -> Self {
        Self { partition, lists: (0..partition.workers()).map(|_| Vec::with_capacity(records)).collect() }
    }

    #[inline]
    pub fn push(&mut self, worker: usize, record: T) {
        self.lists[worker].push(record);
    }

    #[inline]
    pub fn push_to_owner(&mut self, vertex: Vertex, record: T) {
        self.push(self.partition.owner(vertex), record);
    }

    /// How many records there are for all workers together.
    pub fn total(&self) -> usize {
        self.lists.iter().map(Vec::len).sum()
    }

    /// An array for each worker, in their order.
    pub fn into_arrays(self) -> Vec<Array<T>> {
        self.lists.into_iter().map(Array::from).collect()
    }
}
