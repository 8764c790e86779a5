//! One pass in file order on two threads. One reads and parses, and the other takes the edges. While the taker would
//! have time to spare, it is sent text to parse for itself.

use std::mem::replace;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread;

use super::batch::{Batch, Batcher};
use super::chunks::{Chunk, Chunks};
use super::entries::{Counts, Entries, Rules};
use super::layout::Body;
use super::{Arrivals, Scan, Share, Tally};
use crate::Error;
use crate::graph::Edge;

/// So many parcels may wait: about 1 MiB.
const PARCELS_WAITING: usize = 8;
/// A chunk of text is about as much work for the taker as this many batches.
const BATCHES_A_TEXT: usize = 4;

enum Parcel {
    Text(Chunk),
    Edges(Batch),
}

impl Parcel {
    fn work(&self) -> usize {
        if matches!(self, Self::Text(_)) { BATCHES_A_TEXT } else { 1 }
    }
}

/// Gives `each` the edges of `scan` in file order and in constant memory, numbered by `arrivals`.
pub fn relay(
    scan: Scan<'_>,
    arrivals: &mut Arrivals,
    each: &mut dyn FnMut(&[Edge]) -> Result<(), Error>,
) -> Result<Tally, Error> {
    let rules = scan.rules();
    let mut take = |batch: &mut Batch| arrivals.number(batch).and_then(|()| each(&batch.edges));
    scan.each_file(Share::WHOLE, |layout, chunks, tally| {
        let line = &Line {
            body: &layout.body,
            rules,
            backlog: AtomicUsize::new(0),
            batches: Spares::default(),
            chunks: Spares::default(),
        };
        let (send, parcels) = sync_channel(PARCELS_WAITING);
        thread::scope(|scope| {
            let reader = thread::Builder::new()
                .spawn_scoped(scope, move || line.read(chunks, &send))
                .map_err(|error| Error::Failed(format!("cannot start a thread to read: {error}")))?;
            // What the taker was sent comes before anything that the reader fails on.
            let taken = line.take(parcels, &mut Batcher::new(&mut take));
            let read = reader.join().map_err(|_| Error::Failed("a thread failed while reading".into()))?;
            [taken?, read?].into_iter().for_each(|counts| tally.count(counts));
            Ok(())
        })
    })
}

/// What the two threads share.
struct Line<'a> {
    body: &'a Body,
    rules: Rules,
    /// The work in the parcels that are waiting.
    backlog: AtomicUsize,
    batches: Spares<Batch>,
    chunks: Spares<Chunk>,
}

/// Buffers that the taker has done with. Fresh memory would cost a page fault for every few hundred edges.
#[derive(Default)]
struct Spares<T>(Mutex<Vec<T>>);

impl<T: Default> Spares<T> {
    /// Gives what is in `place`, and leaves a spare there.
    fn swap(&self, place: &mut T) -> T {
        replace(place, self.0.lock().ok().and_then(|mut spares| spares.pop()).unwrap_or_default())
    }

    fn put(&self, spare: T) {
        _ = self.0.lock().map(|mut spares| spares.push(spare));
    }
}

impl Line<'_> {
    fn read(&self, chunks: &mut Chunks<'_>, to: &SyncSender<Parcel>) -> Result<Counts, Error> {
        let send = |parcel: Parcel| {
            self.backlog.fetch_add(parcel.work(), Relaxed);
            to.send(parcel).map_err(|_| Error::Failed("the pass was cut short".into()))
        };
        let mut send_edges = |batch: &mut Batch| send(Parcel::Edges(self.batches.swap(batch)));
        let (mut batcher, mut chunk, mut counts) = (Batcher::new(&mut send_edges), Chunk::default(), Counts::default());
        while chunks.next(&mut chunk)? {
            if self.backlog.load(Relaxed) < BATCHES_A_TEXT {
                send(Parcel::Text(self.chunks.swap(&mut chunk)))?;
            } else {
                counts.add(self.parse(&chunk, &mut batcher)?);
            }
        }
        Ok(counts)
    }

    fn take(&self, parcels: Receiver<Parcel>, batcher: &mut Batcher<'_>) -> Result<Counts, Error> {
        let mut counts = Counts::default();
        for parcel in parcels {
            self.backlog.fetch_sub(parcel.work(), Relaxed);
            match parcel {
                Parcel::Text(chunk) => {
                    counts.add(self.parse(&chunk, batcher)?);
                    self.chunks.put(chunk);
                }
                Parcel::Edges(mut batch) => {
                    batcher.forward(&mut batch)?;
                    self.batches.put(batch);
                }
            }
        }
        Ok(counts)
    }

    fn parse(&self, chunk: &Chunk, batcher: &mut Batcher<'_>) -> Result<Counts, Error> {
        let mut entries = Entries::new(self.rules, batcher);
        self.body.parse(chunk, &mut entries)?;
        let counts = entries.counts;
        batcher.flush().map(|()| counts)
    }
}
