//! The operators that rounds are built from.
//!
//! The simple way would be a timely stream of each type of value and message. But timely's generic code takes seconds
//! to compile for each type, so underneath there are two containers only, and a [`Flow`] keeps track of the types.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::marker::PhantomData;
use std::rc::Rc;

use timely::Container;
use timely::container::CapacityContainerBuilder;
use timely::dataflow::Stream;
use timely::dataflow::channels::pact::{DistributorPact, Pipeline};
use timely::dataflow::operators::Operator;

use super::packet::{ByHeader, PacketBody, Packets};
use super::router::{Inbox, Router};
use super::wire::Wire;

/// A stream with one `A` on each worker in each epoch.
pub struct Flow<'scope, A> {
    pub(super) stream: Stream<'scope, u64, Vec<Erased>>,
    pub(super) router: Rc<Router>,
    of: PhantomData<A>,
}

impl<'scope, A: 'static> Flow<'scope, A> {
    pub(super) fn new(stream: Stream<'scope, u64, Vec<Erased>>, router: Rc<Router>) -> Self {
        Self { stream, router, of: PhantomData }
    }

    /// Applies `logic` to each worker's own value.
    pub fn map<B: 'static>(self, name: &str, mut logic: impl FnMut(A) -> B + 'static) -> Flow<'scope, B> {
        let logic = move |value: Erased| vec![Erased::new(logic(value.take()))];
        Flow::new(unary(self.stream, name, Box::new(logic)), self.router)
    }

    /// Sends the packets that `address` makes of each value, and gives each complete exchange to `receive`.
    pub(super) fn exchange<B: 'static>(
        self,
        name: &str,
        address: impl FnMut(A, &Router) -> Packets + 'static,
        mut receive: impl FnMut(Vec<PacketBody>) -> B + 'static,
    ) -> Flow<'scope, B> {
        let router = self.router.clone();
        let receive = move |bodies| vec![Erased::new(receive(bodies))];
        Flow::new(collect(self.send(name, address), name, router.clone(), Box::new(receive)), router)
    }

    fn send(
        self,
        name: &str,
        mut address: impl FnMut(A, &Router) -> Packets + 'static,
    ) -> Stream<'scope, u64, Packets> {
        unary(self.stream, name, Box::new(move |value| address(value.take(), &self.router)))
    }
}

impl<'scope, Kept: 'static, M: Wire> Flow<'scope, (Kept, Vec<M>)> {
    /// Each worker has a message for each worker, and gets one from each. The first of the pair stays where it is.
    pub fn all_to_all(self, name: &str) -> Self {
        // A worker has one epoch in flight, so one slot is enough.
        let slot = Rc::new(Cell::new(None));
        let filled = slot.clone();
        let address = move |(kept, messages), router: &Router| {
            slot.set(Some(kept));
            router.to_each(messages)
        };
        let receive =
            move |bodies| (filled.take().expect("a worker sends before it receives"), PacketBody::messages(bodies));
        self.exchange(name, address, receive)
    }
}

impl<'scope, M: Wire> Flow<'scope, M> {
    /// Once in each process, `reduce` gets every worker's message. All workers of the process get what it returns.
    pub fn replicate<S>(self, name: &str, reduce: impl FnMut(Vec<M>) -> S + 'static) -> Flow<'scope, S>
    where
        S: Clone + Send + Sync + 'static,
    {
        self.replicate_with(name, |message| message, reduce, |result| result)
    }
}

impl<'scope, Kept: 'static, M: Wire> Flow<'scope, (Kept, M)> {
    /// Like [`replicate`](Flow::replicate), where the first of the pair stays where it is.
    pub fn replicate_second<S>(self, name: &str, reduce: impl FnMut(Vec<M>) -> S + 'static) -> Flow<'scope, (Kept, S)>
    where
        S: Clone + Send + Sync + 'static,
    {
        let slot = Rc::new(Cell::new(None));
        let filled = slot.clone();
        let before = move |(kept, message)| {
            slot.set(Some(kept));
            message
        };
        let after = move |result| (filled.take().expect("a worker sends before it receives"), result);
        self.replicate_with(name, before, reduce, after)
    }
}

impl<'scope, A: 'static> Flow<'scope, A> {
    fn replicate_with<M: Wire, S: Clone + Send + Sync + 'static, B: 'static>(
        self,
        name: &str,
        before: impl Fn(A) -> M + 'static,
        mut reduce: impl FnMut(Vec<M>) -> S + 'static,
        after: impl Fn(S) -> B + 'static,
    ) -> Flow<'scope, B> {
        let router = self.router.clone();
        let leader = router.clone();
        let reduce = move |bodies| leader.to_own_process(reduce(PacketBody::messages(bodies)));
        let receive = move |bodies: Vec<PacketBody>| {
            let result = PacketBody::shared(&bodies).expect("a leader shares its result");
            vec![Erased::new(after(result))]
        };
        let to_leaders = self.send(name, move |value, router| router.to_leaders(before(value)));
        let from_leaders = collect(to_leaders, name, router.clone(), Box::new(reduce));
        Flow::new(collect(from_leaders, name, router.clone(), Box::new(receive)), router)
    }
}

/// A value of any type. Timely wants to be able to clone it, but a flow has one reader, so it is only ever moved.
#[derive(Clone)]
pub struct Erased(Rc<dyn Any>);

impl Erased {
    pub fn new<A: 'static>(value: A) -> Self {
        Self(Rc::new(RefCell::new(Some(value))))
    }

    pub fn take<A: 'static>(self) -> A {
        self.0.downcast_ref::<RefCell<Option<A>>>().and_then(RefCell::take).expect("a flow has one type and one reader")
    }
}

pub(super) fn unary<'scope, C: Container>(
    stream: Stream<'scope, u64, Vec<Erased>>,
    name: &str,
    mut logic: Box<dyn FnMut(Erased) -> C>,
) -> Stream<'scope, u64, C> {
    stream.unary::<CapacityContainerBuilder<C>, _, _, _>(Pipeline, name, |_, _| {
        move |input, output| {
            input.for_each(|time, values| {
                for value in values.drain(..) {
                    output.session(&time).give_container(&mut logic(value));
                }
            });
        }
    })
}

/// Routes packets, and calls `logic` on each exchange when its last packet is in.
fn collect<'scope, C: Container>(
    stream: Stream<'scope, u64, Packets>,
    name: &str,
    router: Rc<Router>,
    mut logic: Box<dyn FnMut(Vec<PacketBody>) -> C>,
) -> Stream<'scope, u64, C> {
    let mut inbox = Inbox::default();
    stream.unary::<CapacityContainerBuilder<C>, _, _, _>(DistributorPact(|_| ByHeader), name, |_, _| {
        move |input, output| {
            input.for_each(|time, packets| {
                if let Some(bodies) = inbox.add(*time.stamp().expect_singleton(), packets, &router) {
                    output.session(&time).give_container(&mut logic(bodies));
                }
            });
        }
    })
}
