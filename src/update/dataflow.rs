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
pub struct CoarseFloat(u32);

impl CoarseFloat {
    pub fn below(value: f64) -> Self {
        Self((value.min(f64::MAX).to_bits() >> u32::BITS) as u32)
    }

    pub fn get(self) -> f64 {
        f64::from_bits(u64::from(self.0) << u32::BITS)
    }
}

/// An edge in a form that can be sorted: its lesser end, its greater end, and the bits of its weight.
pub type EdgeKey = (Vertex, Vertex, u64);

pub fn key(edge: Edge) -> EdgeKey {
    (edge.u.min(edge.v), edge.u.max(edge.v), edge.weight.to_bits())
}

pub fn edge((u, v, bits): EdgeKey) -> Edge {
    Edge::new(u, v, f64::from_bits(bits))
}

/// One epoch's changes to the collections, and its question about the graph that results.
#[derive(Default)]
pub struct EpochInput {
    pub edges: Vec<(EdgeKey, isize)>,
    /// The change in each vertex's share of the bound, in units of the scale.
    pub shares: Vec<(Vertex, i128)>,
    pub floors: Vec<((Vertex, CoarseFloat), isize)>,
    /// Each pair is listed from both ends.
    pub mates: Vec<((Vertex, Vertex), isize)>,
    /// Asks for all edges in the neighbourhood of these vertices.
    pub damage: Vec<Vertex>,
}

/// What an epoch gives.
#[derive(Default)]
pub struct EpochOutput {
    /// The changes to the edges that floors leave uncovered.
    pub uncovered: Vec<(EdgeKey, isize)>,
    /// The edges that were asked for.
    pub found: Vec<(EdgeKey, isize)>,
    /// The changes to the matching's weight and to the bound, in units of the scale.
    pub weight: i128,
    pub bound: i128,
}

/// What is filed under a vertex. All indexes hold the one type, as each further type takes long to compile.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
struct IndexEntry {
    /// A floor, or how far floors fall short of an edge.
    price: CoarseFloat,
    other: Vertex,
    /// The bits of a weight, or a count of hops.
    value: u64,
}

impl IndexEntry {
    fn to(other: Vertex, value: u64) -> Self {
        Self { price: CoarseFloat::default(), other, value }
    }

    fn weight(&self) -> f64 {
        f64::from_bits(self.value)
    }
}

type IndexRow = (Vertex, IndexEntry);
type RowCollection<'scope> = VecCollection<'scope, u64, IndexRow>;
type VertexIndex<'scope> = Arranged<'scope, TraceAgent<ValSpine<Vertex, IndexEntry, u64, isize>>>;
/// What a join makes of two entries under one vertex. A plain function, so that all joins part their code.
type JoinRule = fn(&Vertex, &IndexEntry, &IndexEntry) -> Option<IndexRow>;

fn join<'scope>(left: &VertexIndex<'scope>, right: &VertexIndex<'scope>, rule: JoinRule) -> RowCollection<'scope> {
    left.clone().join_core(right.clone(), rule)
}

fn reversed((v, entry): IndexRow) -> IndexRow {
    (entry.other, IndexEntry { other: v, ..entry })
}

/// The edges that record_pair at least their ends' floors, each once, with the difference.
fn uncovered<'scope>(edges: &VertexIndex<'scope>, floors: &VertexIndex<'scope>) -> RowCollection<'scope> {
    let halfway = join(edges, floors, |&u, arc, floor| {
        let entry = IndexEntry { price: floor.price, other: u, value: arc.value };
        (arc.weight() >= floor.price.get()).then_some((arc.other, entry))
    });
    join(&halfway.arrange_by_key(), floors, |&v, arc, floor| {
        // Rounding is monotonic, so a rounded sum is above the weight only if the true sum is.
        let deficit = arc.weight() - (arc.price.get() + floor.price.get());
        (deficit >= 0.0).then(|| (v, IndexEntry { price: CoarseFloat::below(deficit), ..*arc }))
    })
}

/// The vertices that short alternating paths reach from `damage` along the tightest edges.
fn neighbourhood<'scope>(
    damage: RowCollection<'scope>,
    uncovered: VertexIndex<'scope>,
    mates: VertexIndex<'scope>,
) -> RowCollection<'scope> {
    let along: JoinRule = |&v, reached, arc| Some((v, IndexEntry { value: reached.value.checked_sub(1)?, ..*arc }));
    let across: JoinRule = |_, reached, mate| Some((mate.other, IndexEntry::to(NONE, reached.value)));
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
pub struct UpdateDataflow {
    edges: InputSession<u64, IndexRow, isize>,
    shares: InputSession<u64, Vertex, i128>,
    floors: InputSession<u64, IndexRow, isize>,
    mates: InputSession<u64, IndexRow, isize>,
    damage: InputSession<u64, IndexRow, isize>,
    probe: ProbeHandle<u64>,
    output: Rc<RefCell<EpochOutput>>,
}

impl UpdateDataflow {
    pub fn new(scope: Epochs<'_>, scale: Scale) -> Self {
        let probe = ProbeHandle::new();
        let output = Rc::new(RefCell::new(EpochOutput::default()));
        let report = |rows: RowCollection<'_>, note: fn(&mut EpochOutput, Scale, EdgeKey, u64, isize)| {
            let output = output.clone();
            rows.inspect(move |&((v, entry), time, change)| {
                let key = key(Edge::new(v, entry.other, entry.weight()));
                note(&mut output.borrow_mut(), scale, key, time, change);
            })
            .probe_with(&probe);
        };
        let (edge_input, edges) = scope.new_collection::<IndexRow, isize>();
        let (mate_input, mates) = scope.new_collection::<IndexRow, isize>();
        let (floor_input, floors) = scope.new_collection::<IndexRow, isize>();
        let (damage_input, damage) = scope.new_collection::<IndexRow, isize>();
        let (share_input, shares) = scope.new_collection::<Vertex, i128>();

        let totals = output.clone();
        shares.inspect(move |(_, _, change)| totals.borrow_mut().bound += change).probe_with(&probe);

        // Edges are filed under their lesser ends. Only neighbourhoods need them under their greater ends too.
        let upward = edges.clone().arrange_by_key();
        let downward = edges.map(reversed).arrange_by_key();
        let matched = mates.arrange_by_key();

        let pairs = join(&matched, &upward, |&v, mate, arc| (arc.other == mate.other).then_some((v, *arc)));
        report(pairs, |output, scale, pair, _, change| {
            output.weight += scale.floor(edge(pair).weight) * change as i128
        });

        let uncovered = uncovered(&upward, &floors.arrange_by_key());
        report(uncovered.clone(), |output, _, key, _, change| output.uncovered.push((key, change)));

        let from_both_ends = uncovered.flat_map(|row| [row, reversed(row)]).arrange_by_key();
        let reached = neighbourhood(damage, from_both_ends, matched).arrange_by_key();
        let every: JoinRule = |&v, _, arc| Some((v, *arc));
        let found = join(&reached, &upward, every).concat(join(&reached, &downward, every));
        report(found, |output, _, key, time, change| {
            // At odd times the question is only being withdrawn.
            if time.is_multiple_of(2) {
                output.found.push((key, change));
            }
        });

        Self {
            edges: edge_input,
            shares: share_input,
            floors: floor_input,
            mates: mate_input,
            damage: damage_input,
            probe,
            output,
        }
    }

    /// Enters the part of `input` that falls to worker `index` of `peers`. An epoch takes two ticks: its question
    /// is withdrawn in the second, so that it leaves nothing behind.
    pub fn feed(&mut self, input: &EpochInput, index: usize, peers: usize) {
        fn part<T: Copy>(list: &[T], index: usize, peers: usize) -> impl Iterator<Item = T> {
            list[list.len() * index / peers..list.len() * (index + 1) / peers].iter().copied()
        }
        let now = *self.edges.time();
        for ((u, v, weight), change) in part(&input.edges, index, peers) {
            self.edges.update((u, IndexEntry::to(v, weight)), change);
        }
        for ((v, mate), change) in part(&input.mates, index, peers) {
            self.mates.update((v, IndexEntry::to(mate, 0)), change);
        }
        for ((v, price), change) in part(&input.floors, index, peers) {
            self.floors.update((v, IndexEntry { price, ..IndexEntry::default() }), change);
        }
        for (v, change) in part(&input.shares, index, peers) {
            self.shares.update(v, change);
        }
        for row in part(&input.damage, index, peers).map(|v| (v, IndexEntry::to(NONE, HOPS))) {
            self.damage.insert(row);
            self.damage.update_at(row, now + 1, -1);
        }
        for input in [&mut self.edges, &mut self.mates, &mut self.floors, &mut self.damage] {
            input.advance_to(now + 2);
            input.flush();
        }
        self.shares.advance_to(now + 2);
        self.shares.flush();
    }

    /// This worker's part of the output, once the epoch is complete.
    pub fn output(&self) -> Option<EpochOutput> {
        (!self.probe.less_than(self.edges.time())).then(|| self.output.take())
    }
}
