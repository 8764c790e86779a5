//! Reads a graph into memory on several threads.

use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::chunks::Chunks;
use super::collector::{Collector, number_vertices};
use super::order::ColumnOrder;
use super::scan::Scan;
use super::tally::Tally;
use super::threads::in_parallel;
use crate::Error;
use crate::graph::{Edge, Labels};
use crate::io::format::BodyParser;
use crate::io::format::{Chunk, Counts, Entries, Rules, Unlisted};
use crate::io::input::Input;
use crate::io::options::{ReadOptions, Share};
use crate::space::AllPairs;

/// Beyond this many threads, the one that is reading cannot keep the others fed.
const MAX_THREADS: usize = 16;

/// One process's share of a graph.
#[derive(Debug)]
pub struct Loaded {
    /// The vertices that these edges touch, and if the objective counts pairs, all others that the share names.
    pub ids: Labels,
    /// The edges, in no fixed order, a row first if there are two sides. A pair may come more than once.
    /// Unless the objective counts pairs, weights are positive, except that negative ones are kept to be summed.
    pub blocks: Vec<Vec<Edge>>,
    /// The edges, if they are too many to list. Every process then has them all, and all the ids.
    pub all_pairs: Option<AllPairs<'static>>,
    pub tally: Tally,
}

impl Loaded {
    /// The columns in which these edges have their vertices.
    pub fn column_order(&self) -> ColumnOrder {
        let mut order = ColumnOrder::new(self.tally.has_header, self.ids.columns.is_some());
        order.add_loops(&self.tally);
        for block in &self.blocks {
            order.add(block);
        }
        order
    }
}

/// Reads a share of the one graph that `input` holds.
///
/// An error is that of the first bad line in the share. Unless the share is the whole, the caller must merge the
/// tallies and check them.
pub fn read(input: impl Into<Input>, options: &ReadOptions, share: Share, threads: usize) -> Result<Loaded, Error> {
    load(Scan::open(input, options)?, share, threads)
}

/// The same, for an input that is open.
pub fn load(scan: Scan<'_>, share: Share, threads: usize) -> Result<Loaded, Error> {
    let scan = match scan.into_unlisted()? {
        ControlFlow::Continue(scan) => scan,
        ControlFlow::Break((Unlisted { ids, pairs }, mut tally)) => {
            if share.index > 0 {
                tally.forget_counts();
            }
            return Ok(Loaded { ids, blocks: Vec::new(), all_pairs: Some(pairs), tally });
        }
    };
    let threads = threads.clamp(1, MAX_THREADS);
    let rules = scan.rules();
    let mut collectors: Vec<_> = (0..threads).map(|_| Collector::new(scan.is_two_sided())).collect();
    let tally = scan.each_file(share, |body, chunks, tally| {
        let queue = Mutex::new(ChunkQueue { chunks, failure: None });
        for counts in in_parallel(collectors.iter_mut(), |collector| parse_chunks(&queue, body, rules, collector))? {
            tally.count(counts);
        }
        lock(&queue).failure.take().map_or(Ok(()), |(_, error)| Err(error))
    })?;
    let (ids, blocks) = number_vertices(collectors)?;
    Ok(Loaded { ids, blocks, all_pairs: None, tally })
}

/// The chunks still to parse, and the earliest chunk that has failed.
///
/// Chunks are taken in order and each is parsed to its end or its first error, so the earliest failure is the first.
struct ChunkQueue<'q, 'a> {
    chunks: &'q mut Chunks<'a>,
    failure: Option<(usize, Error)>,
}

impl ChunkQueue<'_, '_> {
    fn next(&mut self, chunk: &mut Chunk) -> Result<bool, Error> {
        if self.failure.is_some() { Ok(false) } else { self.chunks.next(chunk) }
    }

    fn fail(&mut self, index: usize, error: Error) {
        if self.failure.as_ref().is_none_or(|&(earliest, _)| index < earliest) {
            self.failure = Some((index, error));
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// One thread's work on one file.
fn parse_chunks(
    queue: &Mutex<ChunkQueue<'_, '_>>,
    body: &BodyParser,
    rules: Rules,
    collector: &mut Collector,
) -> Counts {
    let mut entries = Entries::new(rules, collector);
    let mut chunk = Chunk::default();
    let mut parse_all = || {
        // The lock is released before the body of the loop.
        while lock(queue).next(&mut chunk)? {
            body.parse(&chunk, &mut entries)?;
        }
        Ok(())
    };
    if let Err(error) = parse_all() {
        lock(queue).fail(chunk.index, error);
    }
    entries.counts
}
