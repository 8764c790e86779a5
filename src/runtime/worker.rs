//! A running worker, which steps its dataflows an epoch at a time.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use timely::dataflow::operators::Input;
use timely::dataflow::{InputHandleVec, Scope};

use super::clock::Lap;
use super::flow::{Erased, Flow};
use super::packet::{PacketBody, Packets};
use super::router::Router;
use super::wire::Wire;
use crate::Error;

/// How long a parked worker sleeps before it looks whether another has failed.
const FAILURE_POLL: Duration = Duration::from_millis(100);

/// The outermost scope of a dataflow, whose time counts epochs.
pub type Epochs<'scope> = Scope<'scope, u64>;

/// The dataflow of one kind of round: an epoch puts an `A` into it on each worker, and a `B` comes out.
pub struct Dataflow<A, B> {
    input: InputHandleVec<u64, Erased>,
    output: Rc<Cell<Option<B>>>,
    takes: std::marker::PhantomData<A>,
}

impl<A: 'static, B> Dataflow<A, B> {
    fn feed(&mut self, value: A) {
        self.input.send(Erased::new(value));
        self.input.advance_to(self.input.time() + 1);
    }
}

/// Every worker must build the same dataflows, and run the same epochs, in the same order.
pub struct Worker {
    timely: timely::worker::Worker,
    router: Rc<Router>,
    failure: Arc<OnceLock<Error>>,
    /// A bare exchange, for steps that need no dataflow of their own. It is built when it is first used.
    exchange: Option<Dataflow<Packets, Vec<PacketBody>>>,
}

impl Worker {
    pub(super) fn new(timely: timely::worker::Worker, router: Router, failure: Arc<OnceLock<Error>>) -> Self {
        Self { timely, router: Rc::new(router), failure, exchange: None }
    }

    /// This worker's number among those of all processes.
    pub fn index(&self) -> usize {
        self.router.index
    }

    /// How many workers there are in all.
    pub fn peers(&self) -> usize {
        self.router.peers
    }

    pub fn processes(&self) -> usize {
        self.router.peers / self.router.threads
    }

    /// Whether this is the first worker of its process.
    pub fn is_leader(&self) -> bool {
        self.router.is_leader()
    }

    /// Whether some worker has asked to stop. Between epochs, all workers agree on it.
    pub fn is_stopping(&self) -> bool {
        self.router.stopping.get()
    }

    /// The bytes that this worker has sent to others so far.
    pub fn bytes_sent(&self) -> u64 {
        self.router.bytes_sent.get()
    }

    /// This worker's times since it was last asked.
    pub fn lap(&self) -> Lap {
        self.router.clock.lap()
    }

    /// Builds the dataflow of one kind of round.
    pub fn build<A: 'static, B: 'static>(&mut self, round: impl FnOnce(Flow<'_, A>) -> Flow<'_, B>) -> Dataflow<A, B> {
        let router = self.router.clone();
        let output = Rc::new(Cell::new(None));
        let slot = output.clone();
        let input = self.dataflow(|scope| {
            let (input, stream) = scope.new_input();
            // Unlike timely's `sink`, a `map` is not woken by every move of the frontier.
            round(Flow::new(stream, router)).map("result", move |result| slot.set(Some(result)));
            input
        });
        Dataflow { input, output, takes: std::marker::PhantomData }
    }

    /// Builds a dataflow of timely's or differential's own operators.
    pub fn dataflow<R>(&mut self, build: impl FnOnce(Epochs<'_>) -> R) -> R {
        self.timely.dataflow(build)
    }

    /// Runs the next epoch of `dataflow`.
    pub fn run<A: 'static, B>(&mut self, dataflow: &mut Dataflow<A, B>, value: A) -> Result<B, Error> {
        dataflow.feed(value);
        self.wait_for(|| dataflow.output.take())
    }

    /// An epoch that sends a message to each worker, and gives one from each.
    pub fn all_to_all<M: Wire>(&mut self, messages: Vec<M>) -> Result<Vec<M>, Error> {
        self.send(self.router.to_each(messages));
        self.receive().map(PacketBody::messages)
    }

    /// An epoch that gives every worker everyone's `message`.
    pub fn all_gather<M: Wire + Clone>(&mut self, message: M) -> Result<Vec<M>, Error> {
        self.all_to_all(vec![message; self.peers()])
    }

    /// [`Flow::replicate`] as a step of its own, so that `reduce` can borrow the leader's state.
    pub fn replicate<M: Wire, S>(&mut self, message: M, reduce: impl FnOnce(Vec<M>) -> S) -> Result<S, Error>
    where
        S: Clone + Send + Sync + 'static,
    {
        self.send(self.router.to_leaders(message));
        let mut result = Packets::default();
        if self.is_leader() {
            let messages = PacketBody::messages(self.receive()?);
            result = self.router.to_own_process(reduce(messages));
        }
        self.send(result);
        Ok(PacketBody::shared(&self.receive()?).expect("a leader shares its result"))
    }

    fn send(&mut self, packets: Packets) {
        let bare = |worker: &mut Self| worker.build(|flow| flow.exchange("exchange", |packets, _| packets, |all| all));
        let exchange = self.exchange.take().unwrap_or_else(|| bare(self));
        self.exchange.insert(exchange).feed(packets);
    }

    fn receive(&mut self) -> Result<Vec<PacketBody>, Error> {
        let output = self.exchange.as_ref().expect("a worker sends before it receives").output.clone();
        self.wait_for(|| output.take())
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
    pub(super) fn drain(&mut self) -> Result<(), Error> {
        self.exchange = None;
        while self.timely.has_dataflows() && self.failure.get().is_none() {
            self.timely.step_or_park(Some(FAILURE_POLL));
        }
        self.failure.get().cloned().map_or(Ok(()), Err)
    }
}
