//! The few operators that rounds are built from. A stream carries one value a worker an epoch.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use timely::Container;
use timely::container::CapacityContainerBuilder;
use timely::dataflow::Stream;
use timely::dataflow::channels::pact::{DistributorPact, Pipeline};
use timely::dataflow::operators::generic::OutputBuilder;
use timely::dataflow::operators::generic::builder_rc::OperatorBuilder;
use timely::dataflow::operators::{ConnectLoop, Enter, Leave, LoopVariable, Operator};
use timely::progress::operate::FrontierInterest;

use super::mail::{ByAddress, Letter, Mail};
use super::post::Post;

/// A stream with one `A` on each worker in each epoch that uses it.
pub type Flow<'scope, A> = Stream<'scope, u64, Vec<A>>;

/// A computation that all workers repeat in lockstep, exchanging letters between steps.
pub trait Iteration: 'static {
    type Start: 'static;
    type Finish: 'static;

    /// Takes this worker's share of the input, and writes the first letters.
    fn start(&mut self, input: Self::Start) -> Mail;

    /// Reads the last step's letters, in the order of their senders. All workers must finish in the same step.
    fn step(&mut self, letters: Vec<Letter>) -> ControlFlow<Self::Finish, Mail>;
}

/// Operators on a worker's own values.
pub trait Steps<'scope, A> {
    /// Applies `logic` to each epoch's value.
    fn then<B: 'static>(self, name: &str, logic: impl FnMut(A) -> B + 'static) -> Flow<'scope, B>;

    /// Turns each epoch's value into letters.
    fn send(self, name: &str, logic: impl FnMut(A) -> Mail + 'static) -> Stream<'scope, u64, Mail>;

    /// Runs `iteration` in a nested scope, from each epoch's value until it finishes.
    fn repeat<I: Iteration<Start = A>>(self, name: &str, post: &Post, iteration: I) -> Flow<'scope, I::Finish>;
}

impl<'scope, A: 'static> Steps<'scope, A> for Flow<'scope, A> {
    fn then<B: 'static>(self, name: &str, mut logic: impl FnMut(A) -> B + 'static) -> Flow<'scope, B> {
        map(self, name, Box::new(move |value| vec![logic(value)]))
    }

    fn send(self, name: &str, logic: impl FnMut(A) -> Mail + 'static) -> Stream<'scope, u64, Mail> {
        map(self, name, Box::new(logic))
    }

    fn repeat<I: Iteration<Start = A>>(self, name: &str, post: &Post, mut iteration: I) -> Flow<'scope, I::Finish> {
        let (outer, post) = (self.scope(), post.clone());
        outer.iterative::<u64, _, _>(|inner| {
            let (handle, looped) = inner.loop_variable::<Mail>(1);
            let mut builder = OperatorBuilder::new(name.to_owned(), inner);
            let mut starts = builder.new_input(self.enter(inner), Pipeline);
            let mut incoming = builder.new_input(looped, DistributorPact(|_| ByAddress));
            (0..2).for_each(|input| builder.set_notify_for(input, FrontierInterest::Never));
            let (again, outgoing) = builder.new_output::<Mail>();
            let (done, finished) = builder.new_output::<Vec<I::Finish>>();
            let (mut again, mut done) = (OutputBuilder::from(again), OutputBuilder::from(done));
            let mut tray = Tray::default();
            builder.build(move |_| {
                move |_| {
                    let (mut again, mut done) = (again.activate(), done.activate());
                    starts.for_each(|time, values| {
                        for value in values.drain(..) {
                            again.session(&time).give_container(&mut iteration.start(value));
                        }
                    });
                    incoming.for_each(|time, mail| {
                        let Some(mail) = tray.add(*time.stamp().expect_singleton(), mail) else { return };
                        match iteration.step(post.open(mail)) {
                            ControlFlow::Continue(mut mail) => again.session(&time).give_container(&mut mail),
                            ControlFlow::Break(finish) => done.session(&time).give_container(&mut vec![finish]),
                        }
                    });
                }
            });
            outgoing.connect_loop(handle);
            finished.leave(outer)
        })
    }
}

/// Operators on the letters of an exchange. `logic` gets an epoch's letters together, in the order of their senders.
pub trait Gather<'scope> {
    /// Turns the letters into this worker's value.
    fn gather<B: 'static>(
        self,
        name: &str,
        post: &Post,
        logic: impl FnMut(Vec<Letter>) -> B + 'static,
    ) -> Flow<'scope, B>;

    /// Answers the letters with others.
    fn reply(self, name: &str, post: &Post, logic: impl FnMut(Vec<Letter>) -> Mail + 'static) -> Self;

    /// Reduces letters sent [to the leads](Post::to_leads): once a process, `logic` brings its [`super::Replica`] up
    /// to date, and then all its workers get the letter that `logic` returns.
    fn replicate(
        self,
        name: &str,
        post: &Post,
        logic: impl FnMut(Vec<Letter>) -> Letter + 'static,
    ) -> Flow<'scope, Letter>;
}

impl<'scope> Gather<'scope> for Stream<'scope, u64, Mail> {
    fn gather<B: 'static>(
        self,
        name: &str,
        post: &Post,
        mut logic: impl FnMut(Vec<Letter>) -> B + 'static,
    ) -> Flow<'scope, B> {
        collect(self, name, post, Box::new(move |letters| vec![logic(letters)]))
    }

    fn reply(self, name: &str, post: &Post, logic: impl FnMut(Vec<Letter>) -> Mail + 'static) -> Self {
        collect(self, name, post, Box::new(logic))
    }

    fn replicate(
        self,
        name: &str,
        post: &Post,
        mut logic: impl FnMut(Vec<Letter>) -> Letter + 'static,
    ) -> Flow<'scope, Letter> {
        let lead = post.clone();
        self.reply(name, post, move |letters| lead.to_siblings(logic(letters))).gather(name, post, |mut l| l.remove(0))
    }
}

// The closures are boxed so that timely's generic code is compiled once for each pair of types.
fn map<'scope, A: 'static, C: Container>(
    stream: Flow<'scope, A>,
    name: &str,
    mut logic: Box<dyn FnMut(A) -> C>,
) -> Stream<'scope, u64, C> {
    stream.unary::<CapacityContainerBuilder<C>, _, _, _>(Pipeline, name, |_, _| {
        move |input, output| {
            input.for_each(|time, values| {
                values.drain(..).for_each(|value| output.session(&time).give_container(&mut logic(value)));
            });
        }
    })
}

fn collect<'scope, C: Container>(
    stream: Stream<'scope, u64, Mail>,
    name: &str,
    post: &Post,
    mut logic: Box<dyn FnMut(Vec<Letter>) -> C>,
) -> Stream<'scope, u64, C> {
    let (post, mut tray) = (post.clone(), Tray::default());
    stream.unary::<CapacityContainerBuilder<C>, _, _, _>(DistributorPact(|_| ByAddress), name, |_, _| {
        move |input, output| {
            input.for_each(|time, mail| {
                if let Some(mail) = tray.add(*time.stamp().expect_singleton(), mail) {
                    output.session(&time).give_container(&mut logic(post.open(mail)));
                }
            });
        }
    })
}

/// Holds the letters of each timestamp until all are in. The last one brings the capability to answer with.
#[derive(Default)]
struct Tray<T>(BTreeMap<T, Mail>);

impl<T: Ord + Copy> Tray<T> {
    fn add(&mut self, time: T, mail: &mut Mail) -> Option<Mail> {
        let held = self.0.entry(time).or_default();
        held.0.append(&mut mail.0);
        let complete = held.0.first().is_some_and(|(envelope, _)| held.0.len() == envelope.expected as usize);
        if complete { self.0.remove(&time) } else { None }
    }
}
