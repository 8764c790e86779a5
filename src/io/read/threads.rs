//! Scoped threads whose failure is an error.

use std::thread;

use crate::{Error, ErrorKind};

/// Does `work` on each item, each on a thread of its own.
pub fn in_parallel<T: Send, R: Send>(
    items: impl Iterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
) -> Result<Vec<R>, Error> {
    let work = &work;
    // All are started before any is joined, and all are joined even if one fails.
    let results: Vec<Option<R>> = thread::scope(|scope| {
        let threads: Vec<_> =
            items.map(|item| thread::Builder::new().spawn_scoped(scope, move || work(item))).collect();
        threads.into_iter().map(|thread| thread.ok()?.join().ok()).collect()
    });
    results
        .into_iter()
        .collect::<Option<_>>()
        .ok_or_else(|| Error::new(ErrorKind::Failed, "a thread failed while reading"))
}
