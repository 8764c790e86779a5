//! Starts the workers, steps them through epochs, and ends them all if one fails.

use std::any::Any;
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use timely::communication::allocator::AllocatorBuilder;
use timely::dataflow::channels::pact::Pipeline;
use timely::dataflow::operators::{Input, Operator};
use timely::dataflow::{InputHandleVec, Scope};
use timely::{CommunicationConfig, WorkerConfig};

use super::operators::Flow;
use super::{Post, Stop};
use crate::Error;

/// The most workers a process. Each has a channel to every other for each exchange, so more only waste memory.
pub const MAX_WORKERS: usize = 256;

/// How long a parked worker sleeps before it looks whether another has failed.
const FAILURE_POLL: Duration = Duration::from_millis(100);

/// The workers of this process, with their channels to all others, before they start.
pub struct WorkerPool {
    pub(crate) builders: Vec<AllocatorBuilder>,
    /// Keeps the transport alive, and is dropped once the workers have ended.
    pub(crate) transport: Box<dyn Any + Send>,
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

/// A running worker.
pub struct Worker {
    timely: timely::worker::Worker,
    pub post: Post,
    epoch: u64,
    failure: Arc<OnceLock<Error>>,
}

/// One branch of the dataflow: an epoch puts an `A` into it on each worker, and a `B` comes out.
pub struct Lane<A: Clone + 'static, B> {
    input: InputHandleVec<u64, A>,
    output: Rc<RefCell<Option<B>>>,
}

/// The outermost scope of a dataflow, whose time counts epochs.
pub type Epochs<'scope> = Scope<'scope, u64>;

impl<A: Clone + 'static, B: 'static> Lane<A, B> {
    pub fn new<'scope>(scope: Epochs<'scope>, build: impl FnOnce(Flow<'scope, A>) -> Flow<'scope, B>) -> Self {
        let (input, stream) = scope.new_input::<Vec<A>>();
        let output = Rc::new(RefCell::new(None));
        let slot = output.clone();
        // Unlike `sink`, `unary` is not woken by every move of the frontier.
        build(stream).unary::<timely::container::CapacityContainerBuilder<Vec<()>>, _, _, _>(
            Pipeline,
            "result",
            |_, _| move |input, _| input.for_each(|_, values| *slot.borrow_mut() = values.pop()),
        );
        Self { input, output }
    }
}

impl Worker {
    pub fn index(&self) -> usize {
        self.post.index
    }

    pub fn peers(&self) -> usize {
        self.post.peers
    }

    pub fn dataflow<R>(&mut self, build: impl FnOnce(Epochs<'_>) -> R) -> R {
        self.timely.dataflow(build)
    }

    /// Runs the next epoch on `lane`. Every worker must make the same calls in the same order.
    pub fn run<A: Clone + 'static, B>(&mut self, lane: &mut Lane<A, B>, value: A) -> Result<B, Error> {
        lane.input.advance_to(self.epoch);
        lane.input.send(value);
        self.epoch += 1;
        lane.input.advance_to(self.epoch);
        self.wait_for(|| lane.output.borrow_mut().take())
    }

    /// Steps the worker, parking when it is idle, until `ready` gives a value or some worker has failed.
    pub fn wait_for<B>(&mut self, mut ready: impl FnMut() -> Option<B>) -> Result<B, Error> {
        loop {
            if let Some(error) = self.failure.get() {
                return Err(error.clone());
            }
            if let Some(value) = ready() {
                return Ok(value);
            }
            self.timely.step_or_park(Some(FAILURE_POLL));
        }
    }

    /// Lets the dataflows drain, so that the others get this worker's last messages.
    fn drain(&mut self) -> Result<(), Error> {
        while self.timely.has_dataflows() && self.failure.get().is_none() {
            self.timely.step_or_park(Some(FAILURE_POLL));
        }
        self.failure.get().cloned().map_or(Ok(()), Err)
    }
}

/// Runs `job` on every worker of `pool`, and returns their results in order. If one fails or panics, the others end
/// too and nothing but the first failure is returned.
pub fn launch<R: Send + 'static>(
    pool: WorkerPool,
    stop: Stop,
    job: impl Fn(&mut Worker) -> Result<R, Error> + Send + Sync + 'static,
) -> Result<Vec<R>, Error> {
    let (threads, failure) = (pool.threads(), Arc::new(OnceLock::new()));
    let (shared, config) = (failure.clone(), pool.config.idle_spin(Duration::ZERO));
    let guards = timely::communication::initialize_from(pool.builders, Box::new(()), move |allocator| {
        let timely = timely::worker::Worker::new(config.clone(), allocator, Some(Instant::now()));
        let post = Post::new(timely.index(), timely.peers(), threads, stop.clone());
        let mut worker = Worker { timely, post, epoch: 0, failure: shared.clone() };
        let result =
            catch_unwind(AssertUnwindSafe(|| job(&mut worker).and_then(|result| worker.drain().map(|()| result))));
        result.unwrap_or_else(|panic| Err(failed(panic.as_ref()))).map_err(|error| shared.get_or_init(|| error).clone())
    });
    let results = guards.map_err(|cause| Error::Failed(format!("cannot start {threads} workers: {cause}")))?.join();
    if let Some(error) = failure.get() {
        // Other processes may never close their ends, and dropping the transport would wait for that.
        std::mem::forget(pool.transport);
        return Err(error.clone());
    }
    results
        .into_iter()
        .map(|result| result.map_err(|cause| Error::Failed(format!("a worker failed: {cause}")))?)
        .collect()
}

fn failed(panic: &(dyn Any + Send)) -> Error {
    let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    Error::Failed(format!("a worker failed: {}", cause.unwrap_or("it panicked")))
}

#[cfg(test)]
mod tests {
    use super::super::{Gather, Letter, Steps};
    use super::*;

    /// Three workers add up their numbers, after the second has done `second`.
    fn sum_after(second: fn() -> Result<(), Error>) -> Result<Vec<u64>, Error> {
        launch(WorkerPool::local(3)?, Stop::default(), move |worker| {
            let post = worker.post.clone();
            let mut lane = worker.dataflow(|scope| {
                let sender = post.clone();
                Lane::new(scope, |numbers| {
                    let mail = numbers.send("share", move |n: u64| sender.to_all(Letter::of(vec![n])));
                    mail.gather("add", &post, |letters| letters.iter().map(|l| l.records::<u64>(0)[0]).sum())
                })
            });
            if post.index == 1 {
                second()?;
            }
            worker.run(&mut lane, post.index as u64 + 1)
        })
    }

    #[test]
    fn a_failing_worker_ends_the_others_and_no_result_is_given() {
        assert_eq!(sum_after(|| Ok(())), Ok(vec![6, 6, 6]));
        assert_eq!(sum_after(|| Err(Error::input("bad"))), Err(Error::input("bad")));
        assert_eq!(sum_after(|| panic!("broken")), Err(Error::Failed("a worker failed: broken".into())));
    }
}
