//! One pass in file order on two threads: one reads, parses and numbers the edges, and the other takes them.

use std::sync::mpsc::{SyncSender, sync_channel};
use std::{mem, thread};

use super::interner::Interner;
use super::scan::Scan;
use super::tally::Tally;
use crate::graph::{Edge, LabelRef, NONE};
use crate::{Error, ErrorKind};

/// Edges are handed over in batches of this many, which stay in a core's cache while they are used.
const BATCH_EDGES: usize = 1 << 13;
/// An algorithm pauses now and then to prune what it stores, so the reader may run ahead by so many batches (4 MiB).
const BATCHES_AHEAD: usize = 32;

/// Gives the edges of `scan`, numbered by `interner`, to `take`, in file order and in constant memory.
pub fn relay(
    scan: Scan<'_>,
    interner: &mut Interner,
    take: &mut dyn FnMut(&[Edge]) -> Result<(), Error>,
) -> Result<Tally, Error> {
    let (sender, receiver) = sync_channel(BATCHES_AHEAD);
    thread::scope(|scope| {
        let reader = thread::Builder::new()
            .spawn_scoped(scope, || send_batches(scan, interner, sender))
            .map_err(|error| Error::new(ErrorKind::Failed, format!("cannot start a thread to read: {error}")))?;
        // If `take` fails, the receiver is dropped here, which stops the reader.
        let taken = receiver.into_iter().try_for_each(|batch| take(&batch));
        let read = reader.join().map_err(|_| Error::new(ErrorKind::Failed, "a thread failed while reading"))?;
        taken.and(read)
    })
}

fn send_batches(scan: Scan<'_>, interner: &mut Interner, sender: SyncSender<Vec<Edge>>) -> Result<Tally, Error> {
    let send = |batch| sender.send(batch).map_err(|_| Error::new(ErrorKind::Failed, "the pass was cut short"));
    let mut batch = Vec::with_capacity(BATCH_EDGES);
    // The edges from this place on still have ids for their ends. Looking up many at once is far quicker than one by
    // one in the parser's loop, where each look-up would wait for memory alone.
    let mut numbered = 0;
    let tally = scan.run(|u, v, weight, _| {
        if let (Some(u), Some(v)) = (small_number(u), small_number(v)) {
            batch.push(Edge::new(u, v, weight));
        } else {
            number_all(&mut batch[numbered..], interner)?;
            batch.push(Edge::new(interner.intern(u, false)?, interner.intern(v, true)?, weight));
            numbered = batch.len();
        }
        if batch.len() == BATCH_EDGES {
            number_all(&mut batch[numbered..], interner)?;
            send(mem::replace(&mut batch, Vec::with_capacity(BATCH_EDGES)))?;
            numbered = 0;
        }
        Ok(())
    })?;
    number_all(&mut batch[numbered..], interner)?;
    send(batch)?;
    Ok(tally)
}

fn small_number(id: LabelRef<'_>) -> Option<u32> {
    if let LabelRef::Number(number) = id { number.try_into().ok() } else { None }
}

/// Puts vertices in place of the ends of `edges`, which are ids that are numbers.
fn number_all(edges: &mut [Edge], interner: &mut Interner) -> Result<(), Error> {
    for edge in edges {
        for (end, second) in [(&mut edge.u, false), (&mut edge.v, true)] {
            *end = match interner.table(second).get(*end as usize) {
                Some(&vertex) if vertex != NONE => vertex,
                _ => interner.intern(LabelRef::Number((*end).into()), second)?,
            };
        }
    }
    Ok(())
}
