//! Reads a graph into memory on several threads.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

use super::chunks::{Chunk, Chunks};
use super::numbering::{self, Collector};
use crate::Error;
use crate::graph::{Edge, Labels};
use crate::io::format::entries::{Counts, Entries, Rules};
use crate::io::format::layout::Layout;
use crate::io::{ReadOptions, Scan, Share, Tally};

/// Beyond this many threads, the one that is reading cannot keep the others fed.
const MAX_THREADS: usize = 16;

/// One process's share of a graph.
#[derive(Debug)]
pub struct Loaded {
    /// The vertices that these edges touch.
    pub ids: Labels,
    /// The edges, in no fixed order, a row first if there are two sides. A pair may come more than once.
    /// Weights are positive, except that negative ones are kept to be summed.
    pub blocks: Vec<Vec<Edge>>,
    pub tally: Tally,
}

/// Reads a share of the one graph that `paths` hold: files, folders of part files, or `-`.
///
/// An error is that of the first bad line in the share. Unless the share is the whole, the caller must merge the
/// tallies and check them.
pub fn read(paths: &[PathBuf], options: &ReadOptions, share: Share, threads: usize) -> Result<Loaded, Error> {
    let scan = Scan::open(paths, options)?;
    let (two_sided, rules) = (scan.is_two_sided(), scan.rules());
    let mut collectors: Vec<_> = (0..threads.clamp(1, MAX_THREADS)).map(|_| Collector::new(two_sided)).collect();
    let tally = scan.each_file(share, |layout, chunks, tally| {
        let queue = Mutex::new(Queue { chunks, failure: None });
        let counts = in_parallel(collectors.iter_mut(), |collector| parse(&queue, layout, rules, collector))?;
        counts.into_iter().for_each(|counts| tally.count(counts));
        lock(&queue).failure.take().map_or(Ok(()), |(_, error)| Err(error))
    })?;
    let (ids, blocks) = numbering::finish(collectors)?;
    Ok(Loaded { ids, blocks, tally })
}

/// The chunks still to parse, and the earliest chunk that has failed.
struct Queue<'q, 'a> {
    chunks: &'q mut Chunks<'a>,
    failure: Option<(usize, Error)>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Chunks are taken in order and each is parsed to its end or its first error, so the earliest failure is the first.
fn parse(queue: &Mutex<Queue<'_, '_>>, layout: &Layout, rules: Rules, collector: &mut Collector) -> Counts {
    let (mut entries, mut chunk) = (Entries::new(rules, collector), Chunk::default());
    let next = |chunk: &mut Chunk| {
        let mut queue = lock(queue);
        if queue.failure.is_some() { Ok(false) } else { queue.chunks.next(chunk) }
    };
    let mut parse_all = || {
        while next(&mut chunk)? {
            layout.body.parse(&chunk, &mut entries)?;
        }
        Ok(())
    };
    if let Err(error) = parse_all() {
        let mut queue = lock(queue);
        if queue.failure.as_ref().is_none_or(|&(index, _)| chunk.index < index) {
            queue.failure = Some((chunk.index, error));
        }
    }
    entries.counts
}

/// Does `work` on each item, each on a thread of its own.
pub(in crate::io) fn in_parallel<T: Send, R: Send>(
    items: impl Iterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
) -> Result<Vec<R>, Error> {
    thread::scope(|scope| {
        let work = &work;
        let threads: Vec<_> =
            items.map(|item| thread::Builder::new().spawn_scoped(scope, move || work(item))).collect();
        let results: Vec<_> = threads.into_iter().map(|thread| thread.ok()?.join().ok()).collect();
        results.into_iter().collect::<Option<_>>().ok_or_else(|| Error::Failed("a thread failed while reading".into()))
    })
}
