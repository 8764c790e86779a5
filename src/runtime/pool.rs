//! Starts the workers, and ends them all if one fails.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};
use std::thread::{self, ScopedJoinHandle};
use std::time::{Duration, Instant};

use timely::communication::Hooks;
use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::allocator::{Allocator, AllocatorBuilder, ProcessBuilder, Thread};
use timely::{CommunicationConfig, WorkerConfig};

use super::router::Router;
use super::worker::Worker;
use crate::Error;
use crate::cancel::Stop;
use crate::cluster::Peers;

/// The most workers in a process. Each has a channel to every other for each exchange, so more only waste memory.
pub const MAX_WORKERS: usize = 256;

/// How many emptied buffers each connection keeps for reuse; timely would keep all.
const SPARE_BUFFERS: usize = 1;

/// The workers of this process, with their channels to all others, before they start.
pub struct WorkerPool {
    builders: Vec<AllocatorBuilder>,
    /// Keeps the transport alive, and is dropped once the workers have ended.
    transport: Box<dyn Any + Send>,
    /// What each worker starts with.
    pub config: WorkerConfig,
}

impl WorkerPool {
    /// So many threads in this process, and no other process.
    pub fn local(threads: usize) -> Result<Self, Error> {
        Self::check(threads)?;
        let config = if threads == 1 { CommunicationConfig::Thread } else { CommunicationConfig::Process(threads) };
        let (builders, transport) = config.try_build().map_err(Error::Failed)?;
        Ok(Self { builders, transport, config: WorkerConfig::default() })
    }

    /// So many threads in this process, and as many in each of its `peers`. It takes their data connections.
    pub fn connected(threads: usize, peers: &mut Peers) -> Result<Self, Error> {
        let failed = |error: std::io::Error| Error::Failed(format!("cannot start the transport: {error}"));
        let connections = peers.take_connections().map_err(failed)?;
        let mut hooks = Hooks::default();
        hooks.refill.limit = Some(SPARE_BUFFERS);
        // Typed channels move a value between threads as it is, which a leader's shared result relies on.
        let local = ProcessBuilder::new_typed_vector(threads, hooks.refill.clone(), None);
        let (builders, guard) =
            initialize_networking_from_sockets(local, connections, peers.index(), threads, hooks).map_err(failed)?;
        let builders = builders.into_iter().map(AllocatorBuilder::Tcp).collect();
        Ok(Self { builders, transport: Box::new(peers.leave_after(guard)), config: WorkerConfig::default() })
    }

    /// How many threads to use if nobody says.
    pub fn cores() -> usize {
        std::thread::available_parallelism().map_or(1, |cores| cores.get().min(MAX_WORKERS))
    }

    /// Refuses a count of workers that cannot be run.
    pub fn check(threads: usize) -> Result<(), Error> {
        match threads {
            1..=MAX_WORKERS => Ok(()),
            _ => Err(Error::Options(format!("the number of workers must be from 1 to {MAX_WORKERS}, not {threads}"))),
        }
    }

    pub fn threads(&self) -> usize {
        self.builders.len()
    }
}

/// Runs `job` on every worker of `pool`, and returns their results in order. If one fails or panics, the others end
/// too and nothing but the first failure is returned.
///
/// A lone worker runs on the calling thread.
pub fn launch<R: Send>(
    pool: WorkerPool,
    stop: Stop,
    job: impl Fn(&mut Worker) -> Result<R, Error> + Sync,
) -> Result<Vec<R>, Error> {
    let threads = pool.threads();
    let config = pool.config.idle_spin(Duration::ZERO);
    let failure = Arc::new(OnceLock::new());
    let work = |builder: AllocatorBuilder| {
        let result = catch_unwind(AssertUnwindSafe(|| {
            let timely = timely::worker::Worker::new(config.clone(), allocator(builder), Some(Instant::now()));
            let router = Router::new(timely.index(), timely.peers(), threads, stop.clone());
            let mut worker = Worker::new(timely, router, failure.clone());
            let result = job(&mut worker)?;
            worker.drain()?;
            Ok(result)
        }));
        let result = result.unwrap_or_else(|panic| Err(panicked(panic.as_ref())));
        result.map_err(|error| failure.get_or_init(|| error).clone())
    };
    let results: Result<Vec<R>, Error> = match <[_; 1]>::try_from(pool.builders) {
        Ok([builder]) => work(builder).map(|result| vec![result]),
        Err(builders) => on_threads(builders, &work),
    };
    if results.is_err() {
        // Other processes may never close their ends, and dropping the transport would wait for that.
        std::mem::forget(pool.transport);
    }
    results
}

/// Unlike timely's own threads, these may borrow, so that a caller's matrix needs no copy.
fn on_threads<R: Send>(
    builders: Vec<AllocatorBuilder>,
    work: &(impl Fn(AllocatorBuilder) -> Result<R, Error> + Sync),
) -> Result<Vec<R>, Error> {
    let count = builders.len();
    // A worker waits for all the others as it is built, so none may begin unless all have started.
    let have_started = OnceLock::<bool>::new();
    thread::scope(|scope| {
        let start = |(index, builder)| {
            let thread = thread::Builder::new().name(format!("worker {index}"));
            thread.spawn_scoped(scope, || have_started.wait().then(|| work(builder)))
        };
        let threads: Result<Vec<_>, _> = builders.into_iter().enumerate().map(start).collect();
        have_started.get_or_init(|| threads.is_ok());
        let threads = threads.map_err(|cause| Error::Failed(format!("cannot start {count} workers: {cause}")))?;
        let join = |thread: ScopedJoinHandle<'_, _>| thread.join().unwrap_or_else(|panic| Some(Err(panicked(&*panic))));
        let results: Vec<_> = threads.into_iter().filter_map(join).collect();
        results.into_iter().collect()
    })
}

/// A worker's ends of the channels, which must be made on its own thread.
fn allocator(builder: AllocatorBuilder) -> Allocator {
    match builder {
        AllocatorBuilder::Thread(_) => Allocator::Thread(Thread::default()),
        AllocatorBuilder::Process(process) => Allocator::Process(process.build()),
        AllocatorBuilder::Tcp(connections) => Allocator::Tcp(connections.build()),
    }
}

fn panicked(panic: &(dyn Any + Send)) -> Error {
    let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    Error::Failed(format!("a worker failed: {}", cause.unwrap_or("it panicked")))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Three workers add up their numbers, after the second has done `second`.
    fn sum_after(second: fn() -> Result<(), Error>) -> Result<Vec<u64>, Error> {
        launch(WorkerPool::local(3)?, Stop::default(), move |worker| {
            let mut sum = worker.build(|numbers| numbers.replicate("add", |all: Vec<u64>| all.iter().sum()));
            if worker.index() == 1 {
                second()?;
            }
            worker.run(&mut sum, worker.index() as u64 + 1)
        })
    }

    #[test]
    fn a_failing_worker_ends_the_others_and_no_result_is_given() {
        assert_eq!(sum_after(|| Ok(())), Ok(vec![6, 6, 6]));
        assert_eq!(sum_after(|| Err(Error::Options("bad".into()))), Err(Error::Options("bad".into())));
        assert_eq!(sum_after(|| panic!("broken")), Err(Error::Failed("a worker failed: broken".into())));
    }
}
