//! What a worker's operators work on: its shard of the edges, and its process's copy of the vertex state.

use std::cell::{Cell, RefCell, RefMut};
use std::rc::Rc;

use super::Facts;
use super::core::Core;
use super::kernel::{FAR, Isa, Table};
use super::sides::Mark;
use crate::Error;
use crate::certificate::Draft;
use crate::graph::{Edge, Parallel, Partition, Scale, Shard, is_exact_integer};
use crate::matching::Matching;
use crate::runtime::{Block, Loading, Post, Replica, Worker};

/// The state of all vertices, held once a process.
#[derive(Default)]
pub struct Vertices {
    /// The best matching so far, and its weight in units of the scale, rounded down.
    pub matching: Matching,
    pub weight: i128,
    /// The best vertex prices that cover every edge of the graph.
    pub prices: Vec<f64>,
    /// A better proof than `prices`, once closing has checked one on every edge.
    pub certificate: Option<Draft>,
    /// What the better of the two proves, in units of the scale.
    pub bound: i128,
    /// The sweeps' prices, shrunk as the kernel has them. They need not cover anything.
    pub smooth: Vec<f32>,
    /// The kernel's other input: prices on their way to a cover, or the gain builder's thresholds.
    pub values: Vec<f32>,
    /// The sides of a tight round.
    pub marks: Vec<Mark>,
}

impl Vertices {
    pub fn new(matching: Matching) -> Self {
        let padded = || std::iter::repeat_n(0.0, matching.vertices()).chain([FAR]).collect();
        Self { smooth: padded(), values: padded(), bound: i128::MAX, matching, ..Self::default() }
    }
}

pub struct Site {
    pub post: Post,
    pub partition: Partition,
    pub shard: Rc<Shard>,
    pub facts: Facts,
    pub seed: u64,
    pub vertices: Replica<Vertices>,
    pub core: RefCell<Core>,
    pub isa: Isa,
    /// What weights are multiplied by for the kernel.
    pub factor: f64,
    table: RefCell<Option<Table>>,
    /// This worker's running accounts: arcs looked at, oracle iterations, and the most edges held beside the shard.
    pub scanned: Cell<u64>,
    pub iterations: Cell<u64>,
    pub gathered: Cell<u64>,
}

/// Keeps `factor` finite when the heaviest weight is subnormal.
const LEAST_DIVISOR: f64 = 1e-300;

impl Site {
    /// Shards the `blocks` of all workers.
    pub fn load(
        worker: &mut Worker,
        blocks: Vec<Vec<Edge>>,
        parallel: Parallel,
        seed: u64,
        vertices: Replica<Vertices>,
    ) -> Result<Self, Error> {
        let (post, count) = (worker.post.clone(), vertices.read().matching.vertices());
        let mut loading = worker.dataflow(|scope| Loading::new(scope, &post));
        let (partition, shard) = loading.load(worker, blocks, count, parallel)?;

        let (heaviest, integral) = survey(shard.weights());
        let all = loading
            .share(worker, [Block::of(heaviest), Block::of(u8::from(integral)), Block::of(shard.arcs())].into())?;
        let heaviest = all.iter().map(|letter| letter.value(0)).fold(0.0, f64::max);
        if heaviest.is_infinite() {
            return Err(Error::input("the weights listed for one pair add up to over 1.8e308; scale the weights down"));
        }
        let facts = Facts {
            vertices: count,
            edges: all.iter().map(|letter| letter.value::<usize>(2) as u64).sum::<u64>() / 2,
            heaviest,
            integral: all.iter().all(|letter| letter.value::<u8>(1) != 0),
            scale: Scale::for_heaviest(heaviest),
        };
        Ok(Self {
            post,
            partition,
            shard: Rc::new(shard),
            facts,
            seed,
            vertices,
            core: RefCell::default(),
            isa: Isa::widest(),
            factor: 1.0 / heaviest.max(LEAST_DIVISOR),
            table: RefCell::default(),
            scanned: Cell::new(0),
            iterations: Cell::new(0),
            gathered: Cell::new(0),
        })
    }

    /// The shard as the kernel reads it, for one pass over it.
    pub fn sweep(&self) -> RefMut<'_, Table> {
        let lay_out = || Table::new(self.shard.clone(), self.facts.vertices, self.factor);
        let table = RefMut::map(self.table.borrow_mut(), |table| table.get_or_insert_with(lay_out));
        self.count_scanned(table.arcs());
        table
    }

    /// Like [`sweep`](Self::sweep), but for a pass that uses the table up.
    pub fn last_sweep(&self) -> Table {
        drop(self.sweep());
        self.table.take().expect("a sweep lays out the table")
    }

    /// Frees the memory that only sweeps need. Another sweep would see all edges again, pruned ones too.
    pub fn end_sweeps(&self) {
        self.table.take();
    }

    pub fn count_scanned(&self, arcs: usize) {
        self.scanned.set(self.scanned.get() + arcs as u64);
    }
}

/// The heaviest of `weights`, and whether all are exact integers.
fn survey(weights: &[f64]) -> (f64, bool) {
    let (mut heaviest, mut integral) = ([0.0; 4], true);
    for some in weights.chunks(heaviest.len()) {
        for (&weight, heaviest) in some.iter().zip(&mut heaviest) {
            *heaviest = if weight > *heaviest { weight } else { *heaviest };
            integral &= is_exact_integer(weight);
        }
    }
    (heaviest.into_iter().fold(0.0, f64::max), integral)
}
