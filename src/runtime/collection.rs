//! Differential collections that compile quickly.
//!
//! Differential compiles its traces, joins and reductions anew for each record type, at some seconds each. A [`Collection`]
//! keeps its records packed into bytes and boxes its closures, so each operator is compiled once for each kind of time.
//!
//! One epoch can take minutes, and differential cannot call it off. So once the run is due to stop, each closure here
//! gives nothing. The epoch then drains quickly, and its result means nothing.

use std::marker::PhantomData;

use differential_dataflow::VecCollection;
use differential_dataflow::input::{Input, InputSession};
use differential_dataflow::lattice::Lattice;
use differential_dataflow::operators::Iterate;
use serde::Serialize;
use serde::de::DeserializeOwned;
use smallvec::SmallVec;
use timely::dataflow::{ProbeHandle, Scope};
use timely::order::Product;
use timely::progress::Timestamp;

use crate::cancel::Stop;

/// What a [`Collection`] can hold. Equal records must serialise alike.
pub trait Record: Serialize + DeserializeOwned + Ord + 'static {}

impl<D: Serialize + DeserializeOwned + Ord + 'static> Record for D {}

/// The time inside [`Collection::iterate`]: the epoch and the iteration.
pub type Nested = Product<u64, u64>;

/// Most records and keys fit these without an allocation.
type Packed = SmallVec<[u8; 48]>;
type Key = SmallVec<[u8; 16]>;

fn pack<B: Default + Extend<u8>>(record: &impl Serialize) -> B {
    postcard::to_extend(record, B::default()).expect("plain data can be packed")
}

fn unpack<D: Record>(bytes: &[u8]) -> D {
    postcard::from_bytes(bytes).expect("a collection holds records of one type")
}

/// A multiset that changes with time. Its methods are those of differential's collections.
pub struct Collection<'scope, D, T: Timestamp = u64> {
    records: VecCollection<'scope, T, Packed>,
    stop: Stop,
    of: PhantomData<D>,
}

impl<D, T: Timestamp> Clone for Collection<'_, D, T> {
    fn clone(&self) -> Self {
        Self { records: self.records.clone(), stop: self.stop.clone(), of: PhantomData }
    }
}

impl<'scope, D: Record, T: Timestamp + Lattice> Collection<'scope, D, T> {
    fn of(records: VecCollection<'scope, T, Packed>, stop: Stop) -> Self {
        Self { records, stop, of: PhantomData }
    }

    pub fn flat_map<I: IntoIterator<Item: Record>>(
        self,
        logic: impl Fn(D) -> I + 'static,
    ) -> Collection<'scope, I::Item, T> {
        let stop = self.stop.clone();
        let logic: Box<dyn Fn(Packed) -> SmallVec<[Packed; 1]>> = Box::new(move |record| {
            if stop.is_due() {
                SmallVec::new()
            } else {
                logic(unpack(&record)).into_iter().map(|made| pack(&made)).collect()
            }
        });
        Collection::of(self.records.flat_map(logic), self.stop)
    }

    pub fn map<E: Record>(self, logic: impl Fn(D) -> E + 'static) -> Collection<'scope, E, T> {
        self.flat_map(move |record| [logic(record)])
    }

    pub fn filter(self, keep: impl Fn(&D) -> bool + 'static) -> Self {
        self.flat_map(move |record| keep(&record).then_some(record))
    }

    pub fn concat(self, other: Self) -> Self {
        Self::of(self.records.concat(other.records), self.stop)
    }

    pub fn negate(self) -> Self {
        Self::of(self.records.negate(), self.stop)
    }

    /// Shows `see` each change: a record, its time, and how many copies came or went.
    pub fn inspect(self, see: impl Fn(D, &T, isize) + 'static) -> Self {
        type See<T> = Box<dyn Fn(&(Packed, T, isize))>;
        Self::of(
            self.records.inspect::<See<T>>(Box::new(move |(record, time, change)| see(unpack(record), time, *change))),
            self.stop,
        )
    }

    pub fn probe_with(self, probe: &ProbeHandle<T>) {
        self.records.probe_with(probe);
    }
}

impl<'scope, K: Record, V: Record, T: Timestamp + Lattice> Collection<'scope, (K, V), T> {
    fn by_key(self) -> VecCollection<'scope, T, (Key, Packed)> {
        // A packed pair is its key's bytes and then its value's.
        let split: fn(Packed) -> (Key, Packed) = |pair| {
            let (_, value) = postcard::take_from_bytes::<K>(&pair).expect("a collection holds records of one type");
            (Key::from_slice(&pair[..pair.len() - value.len()]), Packed::from_slice(value))
        };
        self.records.map(split)
    }

    pub fn join<W: Record>(self, other: Collection<'scope, (K, W), T>) -> Collection<'scope, (K, (V, W)), T> {
        let stop = self.stop.clone();
        Collection::of(join(self.by_key(), other.by_key()), stop)
    }

    pub fn semijoin(self, keys: Collection<'scope, K, T>) -> Self {
        // Nothing is packed for `()`, so a key is a pair with it, and a pair joined with that stays the same.
        let joined = self.join(Collection::<(K, ()), T>::of(keys.records, keys.stop));
        Self::of(joined.records, joined.stop)
    }

    pub fn antijoin(self, keys: Collection<'scope, K, T>) -> Self {
        self.clone().concat(self.semijoin(keys).negate())
    }

    /// Replaces each key's values by what `logic` makes of them. It gets them in order, each with its count.
    pub fn reduce<I: IntoIterator<Item: Record>>(
        self,
        logic: impl Fn(Vec<(V, isize)>) -> I + 'static,
    ) -> Collection<'scope, (K, I::Item), T> {
        let stop = self.stop.clone();
        let logic: Reducer = Box::new(move |_, packed, made| {
            if stop.is_due() {
                return;
            }
            let mut values: Vec<(V, isize)> = packed.iter().map(|(value, count)| (unpack(value), *count)).collect();
            values.sort_unstable();
            made.extend(logic(values).into_iter().map(|value| (pack(&value), 1)));
        });
        let stop = self.stop.clone();
        Collection::of(reduce(self.by_key(), logic), stop)
    }

    /// Keeps the greatest value of each key.
    pub fn greatest(self) -> Self {
        self.reduce(|mut values| values.pop().map(|(value, _)| value))
    }
}

type Keyed<'scope, T> = VecCollection<'scope, T, (Key, Packed)>;
type Reducer = Box<dyn Fn(&Key, &[(&Packed, isize)], &mut Vec<(Packed, isize)>)>;

fn join<'scope, T: Timestamp + Lattice>(a: Keyed<'scope, T>, b: Keyed<'scope, T>) -> VecCollection<'scope, T, Packed> {
    a.join_map(b, |key, a, b| glue(&[key, a, b]))
}

fn reduce<T: Timestamp + Lattice>(pairs: Keyed<'_, T>, logic: Reducer) -> VecCollection<'_, T, Packed> {
    pairs.reduce(logic).map(|(key, value)| glue(&[&key, &value]))
}

fn glue(parts: &[&[u8]]) -> Packed {
    let mut whole = Packed::new();
    parts.iter().for_each(|part| whole.extend_from_slice(part));
    whole
}

impl<'scope, D: Record> Collection<'scope, D> {
    /// A collection that is fed from outside.
    pub fn input(scope: Scope<'scope, u64>, stop: &Stop) -> (CollectionInput<D>, Self) {
        let (session, records) = scope.new_collection();
        (CollectionInput(session, PhantomData), Self::of(records, stop.clone()))
    }

    pub fn enter<'inner>(self, scope: Scope<'inner, Nested>) -> Collection<'inner, D, Nested> {
        Collection::of(self.records.enter(scope), self.stop)
    }

    /// Applies `step` in a nested scope until it changes nothing. It must end in a reduction.
    pub fn iterate(
        self,
        step: impl for<'inner> FnOnce(Scope<'inner, Nested>, Collection<'inner, D, Nested>) -> Collection<'inner, D, Nested>,
    ) -> Self {
        let stop = self.stop.clone();
        Self::of(self.records.iterate(|scope, records| step(scope, Collection::of(records, stop)).records), self.stop)
    }
}

/// One worker's handle on an input collection.
pub struct CollectionInput<D>(InputSession<u64, Packed, isize>, PhantomData<D>);

impl<D: Record> CollectionInput<D> {
    /// Adds so many copies of `record`, or removes them if `change` is negative.
    pub fn update(&mut self, record: D, change: isize) {
        self.0.update(pack(&record), change);
    }

    pub fn insert(&mut self, record: D) {
        self.update(record, 1);
    }

    /// Ends the current epoch, and gives its number.
    pub fn end_epoch(&mut self) -> u64 {
        let epoch = *self.0.time();
        self.0.advance_to(epoch + 1);
        self.0.flush();
        epoch
    }
}
