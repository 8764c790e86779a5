//! Loops in a nested scope, with one exchange in each iteration. All workers must leave a loop in the same iteration.

use std::ops::ControlFlow::{self, Break, Continue};
use std::rc::Rc;

use timely::dataflow::Stream;
use timely::dataflow::channels::pact::{DistributorPact, Pipeline};
use timely::dataflow::operators::generic::OutputBuilder;
use timely::dataflow::operators::generic::builder_rc::OperatorBuilder;
use timely::dataflow::operators::{ConnectLoop, Enter, Leave, LoopVariable};
use timely::progress::operate::FrontierInterest;

use super::flow::{Erased, Flow};
use super::packet::{ByHeader, PacketBody, Packets};
use super::router::{Inbox, Router};
use super::wire::Wire;

impl<'scope, State: 'static, M: Wire> Flow<'scope, (State, Vec<M>)> {
    /// Starts from a state and a message for each worker. `step` gets a message from each worker and gives the next
    /// ones, until it breaks. The last state comes out.
    pub fn iterate(self, name: &str, step: fn(&mut State, Vec<M>) -> ControlFlow<(), Vec<M>>) -> Flow<'scope, State> {
        self.iterate_with(
            name,
            |messages, router| router.to_each(messages),
            move |state, bodies, router| Continue(router.to_each(step(state, PacketBody::messages(bodies))?)),
        )
    }
}

impl<'scope, State: 'static, M: 'static> Flow<'scope, (State, M)> {
    /// Like [`iterate`](Flow::iterate), where each worker has one message, and they are
    /// [replicated](Flow::replicate) through `reduce`.
    pub fn iterate_replicated<S: Clone + Send + Sync + 'static>(
        self,
        name: &str,
        reduce: fn(&State, Vec<M>) -> S,
        step: fn(&mut State, S) -> ControlFlow<(), M>,
    ) -> Flow<'scope, State>
    where
        M: Wire,
    {
        self.iterate_with(
            name,
            |message, router| router.to_leaders(message),
            move |state, bodies, router| match PacketBody::shared(&bodies) {
                Some(result) => Continue(router.to_leaders(step(state, result)?)),
                None => Continue(router.to_own_process(reduce(state, PacketBody::messages(bodies)))),
            },
        )
    }

    fn iterate_with(
        self,
        name: &str,
        address: fn(M, &Router) -> Packets,
        step: impl Fn(&mut State, Vec<PacketBody>, &Router) -> ControlFlow<(), Packets> + 'static,
    ) -> Flow<'scope, State> {
        let router = self.router.clone();
        let mut running = None;
        let logic = move |event| match event {
            LoopEvent::Start(value) => {
                let (state, first) = value.take();
                running = Some(state);
                Continue(address(first, &router))
            }
            LoopEvent::Exchange(bodies) => {
                let mut state = running.take().expect("a worker starts before it receives");
                let Continue(packets) = step(&mut state, bodies, &router) else { return Break(Erased::new(state)) };
                running = Some(state);
                Continue(packets)
            }
        };
        Flow::new(feedback(self.stream, name, self.router.clone(), Box::new(logic)), self.router)
    }
}

enum LoopEvent {
    Start(Erased),
    Exchange(Vec<PacketBody>),
}

/// One operator, whose packets come back to it in the next iteration and whose results leave the scope.
fn feedback<'scope>(
    stream: Stream<'scope, u64, Vec<Erased>>,
    name: &str,
    router: Rc<Router>,
    mut logic: Box<dyn FnMut(LoopEvent) -> ControlFlow<Erased, Packets>>,
) -> Stream<'scope, u64, Vec<Erased>> {
    let outer = stream.scope();
    outer.iterative::<u64, _, _>(|inner| {
        let (handle, looped) = inner.loop_variable::<Packets>(1);
        let mut builder = OperatorBuilder::new(name.to_owned(), inner);
        let mut starts = builder.new_input(stream.enter(inner), Pipeline);
        let mut incoming = builder.new_input(looped, DistributorPact(|_| ByHeader));
        // Packets are counted, so moves of the frontier need not wake the operator.
        builder.set_notify_for(0, FrontierInterest::Never);
        builder.set_notify_for(1, FrontierInterest::Never);
        let (again, outgoing) = builder.new_output::<Packets>();
        let (done, finished) = builder.new_output::<Vec<Erased>>();
        let mut again = OutputBuilder::from(again);
        let mut done = OutputBuilder::from(done);
        let mut inbox = Inbox::default();
        builder.build(move |_| {
            move |_| {
                let mut again = again.activate();
                let mut done = done.activate();
                let mut answer = |time: &_, event| match logic(event) {
                    Continue(mut packets) => again.session(time).give_container(&mut packets),
                    Break(state) => done.session(time).give_container(&mut vec![state]),
                };
                starts
                    .for_each(|time, values| values.drain(..).for_each(|value| answer(&time, LoopEvent::Start(value))));
                incoming.for_each(|time, packets| {
                    if let Some(bodies) = inbox.add(*time.stamp().expect_singleton(), packets, &router) {
                        answer(&time, LoopEvent::Exchange(bodies));
                    }
                });
            }
        });
        outgoing.connect_loop(handle);
        finished.leave(outer)
    })
}
