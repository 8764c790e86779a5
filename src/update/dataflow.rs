//! The edges, the prices and the matching as differential collections, and what is joined from them.
//!
//! Edges meet *floors*, which lie a little under the prices and change far less often. An edge that floors cover is
//! covered, so searches need only the others.

use std::cell::RefCell;
use std::rc::Rc;

use differential_dataflow::VecCollection;
use differential_dataflow::input::{Input, InputSession};
use differential_dataflow::operators::Iterate;
use differential_dataflow::operators::arrange::{Arranged, TraceAgent};
use differential_dataflow::trace::implementations::ValSpine;
use serde::{Deserialize, Serialize};
use timely::dataflow::ProbeHandle;

use crate::graph::{Edge, NONE, Scale, Vertex};
use crate::runtime::Epochs;

/// The neighbourhood of the damage reaches so many matched edges far. Further out, prices seldom fall to their floors.
const HOPS: u64 = 2;
/// It grows along so many of a vertex's tightest edges, so that its size does not depend on degrees.
const BRANCHES: usize = 2;

/// A number of 0 or more, cut to the upper half of its `f64`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Coarse(u32);

impl Coarse {
    pub fn below(value: f64) -> Self {
        Self((value.min(f64::MAX).to_bits() >> u32::BITS) as u32)
    }

    pub fn get(self) -> f64 {
        f64::from_bits(u64::from(self.0) << u32::BITS)
    }
}

/// An edge in a form that can be sorted: its lesser end, its greater end, and the bits of its weight.
pub type Key = (Vertex, Vertex, u64);

pub fn key(edge: Edge) -> Key {
    (edge.u.min(edge.v), edge.u.max(edge.v), edge.weight.to_bits())
}

pub fn edge((u, v, bits): Key) -> Edge {
    Edge::new(u, v, f64::from_bits(bits))
}

/// One epoch's changes to the collections, and its question about the graph that results.
#[derive(Default)]
pub struct Order {
    pub edges: Vec<(Key, isize)>,
    /// The change in each vertex's share of the bound, in units of the scale.
    pub stakes: Vec<(Vertex, i128)>,
    pub floors: Vec<((Vertex, Coarse), isize)>,
    /// Each pair is listed from both ends.
    pub mates: Vec<((Vertex, Vertex), isize)>,
    /// Asks for all edges in the neighbourhood of these vertices.
    pub damage: Vec<Vertex>,
}

/// What an epoch gives.
#[derive(Default)]
pub struct Reply {
    /// The changes to the edges that floors leave uncovered.
    pub uncovered: Vec<(Key, isize)>,
    /// The edges that were asked for.
    pub found: Vec<(Key, isize)>,
    /// The changes to the matching's weight and to the bound, in units of the scale.
    pub weight: i128,
    pub bound: i128,
}

/// What is filed under a vertex. All indexes hold the one type, as each further type takes long to compile.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
struct Entry {
    /// A floor, or how far floors fall short of an edge.
    price: Coarse,
    other: Vertex,
    /// The bits of a weight, or a count of hops.
    value: u64,
}

impl Entry {
    fn to(other: Vertex, value: u64) -> Self {
        Self { price: Coarse::default(), other, value }
    }

    fn weight(&self) -> f64 {
        f64::from_bits(self.value)
    }
}

type Row = (Vertex, Entry);
type Rows<'scope> = VecCollection<'scope, u64, Row>;
type Index<'scope> = Arranged<'scope, TraceAgent<ValSpine<Vertex, Entry, u64, isize>>>;
/// What a join makes of two entries under one vertex. A plain function, so that all joins share their code.
type Rule = fn(&Vertex, &Entry, &Entry) -> Option<Row>;

fn join<'scope>(left: &Index<'scope>, right: &Index<'scope>, rule: Rule) -> Rows<'scope> {
    left.clone().join_core(right.clone(), rule)
}

fn reversed((v, entry): Row) -> Row {
    (entry.other, Entry { other: v, ..entry })
}

/// The edges that weigh at least their ends' floors, each once, with the difference.
fn uncovered<'scope>(edges: &Index<'scope>, floors: &Index<'scope>) -> Rows<'scope> {
    let halfway = join(edges, floors, |&u, arc, floor| {
        let entry = Entry { price: floor.price, other: u, value: arc.value };
        (arc.weight() >= floor.price.get()).then_some((arc.other, entry))
    });
    join(&halfway.arrange_by_key(), floors, |&v, arc, floor| {
        // Rounding is monotonic, so a rounded sum is above the weight only if the true sum is.
        let lack = arc.weight() - (arc.price.get() + floor.price.get());
        (lack >= 0.0).then(|| (v, Entry { price: Coarse::below(lack), ..*arc }))
    })
}

/// The vertices that short alternating paths reach from `damage` along the tightest edges.
fn neighbourhood<'scope>(damage: Rows<'scope>, uncovered: Index<'scope>, mates: Index<'scope>) -> Rows<'scope> {
    let along: Rule = |&v, reached, arc| Some((v, Entry { value: reached.value.checked_sub(1)?, ..*arc }));
    let across: Rule = |_, reached, mate| Some((mate.other, Entry::to(NONE, reached.value)));
    damage.clone().iterate(|scope, reached| {
        reached
            .arrange_by_key()
            .join_core(uncovered.enter(scope), along)
            .reduce(|_, steps, tightest| {
                // If a longer way to a vertex could displace the shortest, the loop might never come to rest.
                let hops = steps.iter().map(|(step, _)| step.value).max();
                let shortest = steps.iter().rev().filter(|(step, _)| Some(step.value) == hops);
                tightest.extend(shortest.take(BRANCHES).map(|(step, _)| (**step, 1_isize)));
            })
            .map(|(_, step)| (step.other, step))
            .arrange_by_key()
            .join_core(mates.enter(scope), across)
            .concat(damage.enter(scope))
    })
}

/// One worker's handles on the dataflow.
pub struct Flow {
    edges: InputSession<u64, Row, isize>,
    stakes: InputSession<u64, Vertex, i128>,
    floors: InputSession<u64, Row, isize>,
    mates: InputSession<u64, Row, isize>,
    damage: InputSession<u64, Row, isize>,
    probe: ProbeHandle<u64>,
    reply: Rc<RefCell<Reply>>,
}

impl Flow {
    pub fn new(scope: Epochs<'_>, scale: Scale) -> Self {
        let (probe, reply) = (ProbeHandle::new(), Rc::new(RefCell::new(Reply::default())));
        let report = |rows: Rows<'_>, note: fn(&mut Reply, Scale, Key, u64, isize)| {
            let reply = reply.clone();
            rows.inspect(move |&((v, entry), time, change)| {
                let key = key(Edge::new(v, entry.other, entry.weight()));
                note(&mut reply.borrow_mut(), scale, key, time, change);
            })
            .probe_with(&probe);
        };
        let (edges, mates) = (scope.new_collection::<Row, isize>(), scope.new_collection::<Row, isize>());
        let (floors, damage) = (scope.new_collection::<Row, isize>(), scope.new_collection::<Row, isize>());
        let (stakes, totals) = (scope.new_collection::<Vertex, i128>(), reply.clone());
        stakes.1.inspect(move |(_, _, change)| totals.borrow_mut().bound += change).probe_with(&probe);

        // Edges are filed under their lesser ends. Only neighbourhoods need them under their greater ends too.
        let (upward, downward) = (edges.1.clone().arrange_by_key(), edges.1.map(reversed).arrange_by_key());
        let matched = mates.1.arrange_by_key();

        let pairs = join(&matched, &upward, |&v, mate, arc| (arc.other == mate.other).then_some((v, *arc)));
        report(pairs, |reply, scale, pair, _, change| reply.weight += scale.floor(edge(pair).weight) * change as i128);

        let uncovered = uncovered(&upward, &floors.1.arrange_by_key());
        report(uncovered.clone(), |reply, _, key, _, change| reply.uncovered.push((key, change)));

        let reached = neighbourhood(damage.1, uncovered.flat_map(|row| [row, reversed(row)]).arrange_by_key(), matched);
        let (reached, every): (_, Rule) = (reached.arrange_by_key(), |&v, _, arc| Some((v, *arc)));
        let found = join(&reached, &upward, every).concat(join(&reached, &downward, every));
        report(found, |reply, _, key, time, change| {
            reply.found.extend(time.is_multiple_of(2).then_some((key, change)))
        });

        Self { edges: edges.0, stakes: stakes.0, floors: floors.0, mates: mates.0, damage: damage.0, probe, reply }
    }

    /// Enters the share of `order` that falls to worker `index` of `peers`. An epoch takes two ticks: its question
    /// is withdrawn in the second, so that it leaves nothing behind.
    pub fn feed(&mut self, order: &Order, index: usize, peers: usize) {
        fn share<T: Copy>(list: &[T], index: usize, peers: usize) -> impl Iterator<Item = T> {
            list[list.len() * index / peers..list.len() * (index + 1) / peers].iter().copied()
        }
        let now = *self.edges.time();
        for ((u, v, weight), change) in share(&order.edges, index, peers) {
            self.edges.update((u, Entry::to(v, weight)), change);
        }
        for ((v, mate), change) in share(&order.mates, index, peers) {
            self.mates.update((v, Entry::to(mate, 0)), change);
        }
        for ((v, price), change) in share(&order.floors, index, peers) {
            self.floors.update((v, Entry { price, ..Entry::default() }), change);
        }
        share(&order.stakes, index, peers).for_each(|(v, change)| self.stakes.update(v, change));
        for row in share(&order.damage, index, peers).map(|v| (v, Entry::to(NONE, HOPS))) {
            self.damage.insert(row);
            self.damage.update_at(row, now + 1, -1);
        }
        for input in [&mut self.edges, &mut self.mates, &mut self.floors, &mut self.damage] {
            input.advance_to(now + 2);
            input.flush();
        }
        self.stakes.advance_to(now + 2);
        self.stakes.flush();
    }

    /// This worker's part of the reply, once the epoch is complete.
    pub fn reply(&self) -> Option<Reply> {
        (!self.probe.less_than(self.edges.time())).then(|| self.reply.take())
    }
}
