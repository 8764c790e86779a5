//! Long arrays cross between processes in pieces.
//!
//! Timely's buffers for a connection grow to hold the longest message, and never shrink. With several buffers for each
//! other process, whole arrays would cost many times the state that they replicate. The pieces go ahead of their packet
//! on the same channel, and so arrive before it and in order.

use std::collections::BTreeMap;

use super::packet::PacketBody;
use super::wire::{Array, Received, wire};

/// Several fit in one of timely's first buffers, which have 1 MiB.
const PIECE_BYTES: usize = 120 << 10;

wire! {
    struct Piece {
        /// Which of the packet's blocks it is from.
        block: usize,
        /// The length of that whole block.
        length: usize,
        bytes: Array<u8>,
    }
}

/// Takes the long blocks out of `body`, and gives them as pieces.
pub fn split_off(body: &mut PacketBody) -> impl Iterator<Item = PacketBody> {
    let long = body.blocks.iter_mut().enumerate().filter(|(_, block)| block.bytes().len() > PIECE_BYTES);
    long.flat_map(|(block, slot)| {
        let whole = std::mem::take(slot);
        let length = whole.bytes().len();
        (0..length).step_by(PIECE_BYTES).map(move |start| {
            PacketBody::of(Piece { block, length, bytes: whole.part(start..length.min(start + PIECE_BYTES)) })
        })
    })
}

/// The long blocks of one packet, by their places in it, as far as they have come.
#[derive(Default)]
pub struct Assembly(BTreeMap<usize, Received>);

impl Assembly {
    pub fn add(&mut self, piece: PacketBody) {
        let Piece { block, length, bytes } = PacketBody::messages(vec![piece]).remove(0);
        self.0.entry(block).or_insert_with(|| Received::with_room(length)).append(&bytes);
    }

    /// Undoes [`split_off`].
    pub fn put_back(self, body: &mut PacketBody) {
        for (block, received) in self.0 {
            body.blocks[block] = received.into();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_arrays_are_put_together_again() {
        let lengths = [PIECE_BYTES / 4 + 1, 0, PIECE_BYTES / 4, PIECE_BYTES];
        let arrays = lengths.map(|length| Vec::from_iter(0..length as u32));
        let mut body = PacketBody::of(Vec::from(arrays.clone().map(Array::from)));
        let pieces: Vec<_> = split_off(&mut body).collect();
        assert_eq!(pieces.len(), 2 + 4);
        assert!(body.length_in_bytes() < 2 * PIECE_BYTES);

        let mut assembly = Assembly::default();
        pieces.into_iter().for_each(|piece| assembly.add(piece));
        assembly.put_back(&mut body);
        let received: Vec<Array<u32>> = PacketBody::messages(vec![body]).remove(0);
        assert!(received.iter().map(|array| array.to_vec()).eq(arrays));
    }
}
