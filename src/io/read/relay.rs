//! One pass in file order on two threads, which share the work as their loads allow.
//!
//! Edges are parsed, then *prepared* in order, then taken in order. One thread reads and parses, and the other
//! prepares and takes. A taker with time to spare is sent text to parse too, and one that falls behind is sent its
//! edges prepared.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::mem::{replace, take};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;

use super::arrivals::Arrivals;
use super::batch::{BATCH_EDGES, Batch, Batcher};
use super::chunks::Chunks;
use super::cores::Seat;
use super::scan::Scan;
use super::tally::Tally;
use crate::Error;
use crate::graph::Edge;
use crate::io::format::Body;
use crate::io::format::entries::{Counts, Entries, Rules};
use crate::io::format::layout::Chunk;
use crate::io::options::Share;

/// A taker pauses now and then for a time that grows with the vertices, so the reader may run ahead by so many edges
/// a vertex. That takes from 1.5 to 8 MiB of batches.
const EDGES_AHEAD: usize = 6;
const LEAST_BATCHES: usize = 12;
const MOST_BATCHES: usize = 64;
/// A chunk of text is about as much work for the taker as this many batches.
const BATCHES_PER_TEXT: usize = 4;
/// With a backlog of so many batches, the taker has fallen behind.
const BEHIND: usize = 4;

/// Sees the edges before they are taken, on either thread, and may change them.
pub type Prepare<'a> = &'a mut (dyn FnMut(&mut [Edge]) -> Result<(), Error> + Send);
pub type Take<'a> = &'a mut dyn FnMut(&mut [Edge]);

enum Parcel {
    Text(Chunk),
    Parsed(Batch),
    Prepared(Batch),
}

/// Gives the edges of `scan`, numbered by `arrivals`, to `prepare` and then to `each`, in file order and in constant
/// memory.
pub fn relay(scan: Scan<'_>, arrivals: &mut Arrivals, prepare: Prepare<'_>, each: Take<'_>) -> Result<Tally, Error> {
    let (rules, preparer) = (scan.rules(), Mutex::new((arrivals, prepare)));
    let vertices = &AtomicUsize::new(0);
    let prepare = &|batch: &mut Batch| {
        let (arrivals, prepare) = &mut *preparer.lock().map_err(|_| cut_short())?;
        arrivals.number(batch)?;
        vertices.store(arrivals.count(), SeqCst);
        prepare(&mut batch.edges)
    };
    scan.each_file(Share::WHOLE, |body, chunks, tally| {
        let (backlog, unprepared) = Default::default();
        let line = &Line { body, rules, prepare, vertices, backlog, unprepared, taker: Seat::here() };
        let (parcels, batches, texts) = (channel(), channel(), channel());
        thread::scope(|scope| {
            let reader = thread::Builder::new()
                .spawn_scoped(scope, move || line.read(chunks, parcels.0, batches.1, texts.1))
                .map_err(|error| Error::Failed(format!("cannot start a thread to read: {error}")))?;
            // What the taker was sent comes before anything that the reader fails on.
            let taken = line.take(parcels.1, batches.0, texts.0, each);
            let read = reader.join().map_err(|_| Error::Failed("a thread failed while reading".into()))?;
            [taken?, read?].into_iter().for_each(|counts| tally.count(counts));
            Ok(())
        })
    })
}

fn cut_short() -> Error {
    Error::Failed("the pass was cut short".into())
}

/// What the two threads share.
struct Line<'a> {
    body: &'a Body,
    rules: Rules,
    prepare: &'a (dyn Fn(&mut Batch) -> Result<(), Error> + Sync),
    /// How many vertices have been numbered.
    vertices: &'a AtomicUsize,
    /// The work that was sent and is not yet done, in batches.
    backlog: AtomicUsize,
    /// How many parcels that were sent are not yet prepared. Only if none are can the reader prepare the next.
    unprepared: AtomicUsize,
    taker: Seat,
}

impl Line<'_> {
    /// Used `batches` and `texts` come back, as fresh memory would cost a page fault for every few hundred edges.
    fn read(
        &self,
        chunks: &mut Chunks<'_>,
        to: Sender<Parcel>,
        batches: Receiver<Batch>,
        texts: Receiver<Chunk>,
    ) -> Result<Counts, Error> {
        let send = |parcel: Parcel, work: usize| {
            self.backlog.fetch_add(work, SeqCst);
            self.unprepared.fetch_add(usize::from(!matches!(parcel, Parcel::Prepared(_))), SeqCst);
            to.send(parcel).map_err(|_| cut_short())
        };
        let (mut spares, mut made) = (Vec::new(), 1);
        let mut send_edges = |batch: &mut Batch| {
            let parcel = if self.backlog.load(SeqCst) >= BEHIND && self.unprepared.load(SeqCst) == 0 {
                (self.prepare)(batch)?;
                Parcel::Prepared(take(batch))
            } else {
                Parcel::Parsed(take(batch))
            };
            send(parcel, 1)?;
            // The one used last is the likeliest to be in a cache.
            spares.extend(batches.try_iter());
            let allowed = self.vertices.load(SeqCst) / (BATCH_EDGES / EDGES_AHEAD);
            if spares.is_empty() && made < allowed.clamp(LEAST_BATCHES, MOST_BATCHES) {
                spares.push(Batch::default());
                made += 1;
            }
            *batch = spares.pop().or_else(|| batches.recv().ok()).ok_or_else(cut_short)?;
            Ok(())
        };
        let (mut batcher, mut chunk, mut counts) = (Batcher::new(&mut send_edges), Chunk::default(), Counts::default());
        for turn in 1_u64.. {
            // Ever more rarely, as on a busy machine there is no better core.
            if turn.is_power_of_two() {
                self.taker.avoid();
            }
            if !chunks.next(&mut chunk)? {
                break;
            }
            if self.backlog.load(SeqCst) < BATCHES_PER_TEXT {
                send(Parcel::Text(replace(&mut chunk, texts.try_recv().unwrap_or_default())), BATCHES_PER_TEXT)?;
            } else {
                counts.add(self.parse(&chunk, &mut batcher)?);
            }
        }
        Ok(counts)
    }

    /// Prepares all that has come before it takes more, so that the reader soon gets its turn to prepare.
    fn take(
        &self,
        parcels: Receiver<Parcel>,
        batches: Sender<Batch>,
        texts: Sender<Chunk>,
        each: Take<'_>,
    ) -> Result<Counts, Error> {
        let (mut prepared, mut counts, each) = (VecDeque::new(), Counts::default(), RefCell::new(each));
        let mut deliver = |batch: &mut Batch| (self.prepare)(batch).map(|()| each.borrow_mut()(&mut batch.edges));
        let mut batcher = Batcher::new(&mut deliver);
        let finish = |mut batch: Batch| {
            each.borrow_mut()(&mut batch.edges);
            self.backlog.fetch_sub(1, SeqCst);
            _ = batches.send(batch);
        };
        let wait = || parcels.recv().ok().inspect(|_| self.taker.note());
        loop {
            match if prepared.is_empty() { wait() } else { parcels.try_recv().ok() } {
                Some(Parcel::Prepared(batch)) => prepared.push_back(batch),
                Some(Parcel::Parsed(mut batch)) => {
                    (self.prepare)(&mut batch)?;
                    self.unprepared.fetch_sub(1, SeqCst);
                    prepared.push_back(batch);
                }
                Some(Parcel::Text(chunk)) => {
                    prepared.drain(..).for_each(finish);
                    counts.add(self.parse(&chunk, &mut batcher)?);
                    self.unprepared.fetch_sub(1, SeqCst);
                    self.backlog.fetch_sub(BATCHES_PER_TEXT, SeqCst);
                    _ = texts.send(chunk);
                }
                None => match prepared.pop_front() {
                    Some(batch) => finish(batch),
                    None => return Ok(counts),
                },
            }
        }
    }

    fn parse(&self, chunk: &Chunk, batcher: &mut Batcher<'_>) -> Result<Counts, Error> {
        let mut entries = Entries::new(self.rules, batcher);
        self.body.parse(chunk, &mut entries)?;
        let counts = entries.counts;
        batcher.flush().map(|()| counts)
    }
}
