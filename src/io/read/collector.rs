//! Keeps the edges that each thread reads, and then numbers the vertices by their sorted ids.
//!
//! Each thread stores its edges under provisional codes. A small number is its own code, which needs no hashing, and
//! any other id is given one as it comes. When all is read, the codes are replaced in place.

use std::mem::take;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use foldhash::{HashMap, HashSet};

use super::interner::Interner;
use super::threads::in_parallel;
use crate::error::{Error, ErrorKind, Setting, message};
use crate::graph::{Edge, LabelRef, Labels, Side, Vertex, check_vertex_count};
use crate::io::format::Sink;

const BLOCK_EDGES: usize = 1 << 16;
/// Codes from this one on stand for interned ids, and those below it for themselves.
const INTERNED: Vertex = 1 << 31;
/// Small numbers are ranked by a bitmap if it needs no more than this many bits an edge.
const BITS_PER_EDGE: usize = 8;

/// The edges that one thread has read.
pub struct Collector {
    blocks: Vec<Vec<Edge>>,
    /// The block that is being filled.
    block: Vec<Edge>,
    /// The ids that are not small numbers.
    interner: Interner,
    /// One more than the greatest small number at the first ends, and at the second.
    limits: [Vertex; 2],
    /// The codes at each end of entries that are no edges.
    mentioned: [HashSet<Vertex>; 2],
}

impl Collector {
    pub fn new(two_sided: bool) -> Self {
        Self {
            blocks: Vec::new(),
            block: Vec::new(),
            interner: Interner::new(two_sided),
            limits: [0; 2],
            mentioned: Default::default(),
        }
    }

    /// The code of `id`, which stands at the first (0) or the second (1) `end` of an edge.
    #[inline(always)]
    fn code(&mut self, id: LabelRef<'_>, end: usize) -> Result<Vertex, Error> {
        match id {
            LabelRef::Number(number) if number < INTERNED.into() => {
                self.limits[end] = self.limits[end].max(number as Vertex + 1);
                Ok(number as Vertex)
            }
            _ => Ok(INTERNED + self.interner.intern(id, end == 1)?),
        }
    }

    #[cold]
    fn next_block(&mut self) -> Result<(), Error> {
        self.blocks.push(take(&mut self.block));
        self.block.try_reserve_exact(BLOCK_EDGES).map_err(|_| {
            let cause = message!["the edges do not fit in memory; ", Setting::Streaming.remedy(), " needs far less"];
            Error::new(ErrorKind::Failed, cause)
        })
    }

    /// Gives `each` the small numbers at these ends of the entries.
    fn each_small(&self, ends: &[usize], mut each: impl FnMut(Vertex)) {
        ends.iter().flat_map(|&end| &self.mentioned[end]).filter(|&&code| code < INTERNED).for_each(|&code| each(code));
        for block in &self.blocks {
            for &end in ends {
                for edge in block {
                    let code = if end == 0 { edge.u } else { edge.v };
                    if code < INTERNED {
                        each(code);
                    }
                }
            }
        }
    }
}

impl Sink for Collector {
    #[inline(always)]
    fn edge(&mut self, u: LabelRef<'_>, v: LabelRef<'_>, weight: f64, _: u64) -> Result<(), Error> {
        let edge = Edge::new(self.code(u, 0)?, self.code(v, 1)?, weight);
        if self.block.len() == BLOCK_EDGES {
            self.next_block()?;
        }
        self.block.push(edge);
        Ok(())
    }

    #[inline(never)]
    fn vertex(&mut self, id: LabelRef<'_>, end: usize) -> Result<(), Error> {
        let code = self.code(id, end)?;
        self.mentioned[end].insert(code);
        Ok(())
    }
}

/// The ids of all the collectors' vertices, and the edges numbered by them. Linear, but for sorting the interned ids.
pub fn number_vertices(mut collectors: Vec<Collector>) -> Result<(Labels, Vec<Vec<Edge>>), Error> {
    for collector in collectors.iter_mut().filter(|collector| !collector.block.is_empty()) {
        collector.block.shrink_to_fit();
        collector.blocks.push(take(&mut collector.block));
    }
    let two_sided = collectors[0].interner.is_two_sided();
    let (row_ranks, rows) = Ranks::of(&collectors, if two_sided { &[0] } else { &[0, 1] })?;
    let (column_ranks, columns) = two_sided.then(|| Ranks::of(&collectors, &[1])).transpose()?.unzip();
    let interned = in_parallel(collectors.iter_mut(), |collector| take(&mut collector.interner).sort())?;
    let ids = interned.iter().map(|(own, _)| own.clone()).fold(Labels { rows, columns }, Labels::merged);
    check_vertex_count(ids.len())?;

    // Small numbers sort before all other ids of their side, so their rank is their place on it.
    let first_column = if two_sided { ids.rows.len() as Vertex } else { 0 };
    let column_ranks = column_ranks.as_ref().unwrap_or(&row_ranks);
    in_parallel(collectors.iter_mut().zip(interned), |(collector, (own, places))| {
        let numbers = own.numbering_in(&ids);
        let interned: Vec<Vertex> = places.into_iter().map(|place| numbers[place as usize]).collect();
        for edge in collector.blocks.iter_mut().flatten() {
            edge.u = vertex_of(edge.u, 0, &row_ranks, &interned);
            edge.v = vertex_of(edge.v, first_column, column_ranks, &interned);
        }
    })?;
    Ok((ids, collectors.into_iter().flat_map(|collector| collector.blocks).collect()))
}

/// The vertex that `code` stands for, on a side that starts at the vertex `first`.
#[inline(always)]
fn vertex_of(code: Vertex, first: Vertex, ranks: &Ranks, interned: &[Vertex]) -> Vertex {
    match code.checked_sub(INTERNED) {
        None => first + ranks.of_number(code),
        Some(index) => interned[index as usize],
    }
}

/// The place of each small number among those that occur.
enum Ranks {
    /// They all occur, from this one on.
    Consecutive(Vertex),
    /// For each 64 numbers: which occur, and how many lesser ones do.
    Dense(Vec<(u64, Vertex)>),
    Sparse(HashMap<Vertex, Vertex>),
}

impl Ranks {
    /// The ranks of the small numbers at these ends, and those numbers in order.
    fn of(collectors: &[Collector], ends: &[usize]) -> Result<(Self, Side), Error> {
        let limits = collectors.iter().flat_map(|collector| ends.iter().map(|&end| collector.limits[end]));
        let limit = limits.max().unwrap_or(0) as usize;
        let edges: usize = collectors.iter().flat_map(|collector| &collector.blocks).map(Vec::len).sum();
        let (ranks, numbers) = if limit > edges.saturating_mul(BITS_PER_EDGE) {
            Self::by_hashing(collectors, ends)?
        } else {
            Self::by_bitmap(collectors, ends, limit)?
        };
        Ok((ranks, Side { numbers, texts: Vec::new() }))
    }

    /// All the numbers are below `limit`.
    fn by_bitmap(collectors: &[Collector], ends: &[usize], limit: usize) -> Result<(Self, Vec<u64>), Error> {
        let bitmap: Box<[_]> = (0..limit.div_ceil(64)).map(|_| AtomicU64::new(0)).collect();
        in_parallel(collectors.iter(), |collector| {
            collector.each_small(
                ends,
                #[inline(always)]
                |number| {
                    let word = &bitmap[number as usize / 64];
                    let bit = 1 << (number % 64);
                    // Most numbers have come before, and a load does not take the cache line from other threads.
                    if word.load(Relaxed) & bit == 0 {
                        word.fetch_or(bit, Relaxed);
                    }
                },
            )
        })?;
        let mut words = Vec::with_capacity(bitmap.len());
        let mut numbers = Vec::new();
        for (base, word) in (0..).step_by(64).zip(bitmap.into_iter().map(AtomicU64::into_inner)) {
            words.push((word, numbers.len() as Vertex));
            numbers.extend((0..64).filter(|bit| word >> bit & 1 == 1).map(|bit| base + bit));
        }
        numbers.shrink_to_fit();
        let least = (limit - numbers.len()) as Vertex;
        let consecutive = numbers.first() == Some(&least.into());
        Ok((if consecutive { Self::Consecutive(least) } else { Self::Dense(words) }, numbers))
    }

    fn by_hashing(collectors: &[Collector], ends: &[usize]) -> Result<(Self, Vec<u64>), Error> {
        let seen = in_parallel(collectors.iter(), |collector| {
            let mut seen = HashSet::default();
            collector.each_small(ends, |number| _ = seen.insert(number));
            seen
        })?;
        let mut numbers: Vec<_> = seen.into_iter().flatten().collect();
        numbers.sort_unstable();
        numbers.dedup();
        let ranks = numbers.iter().copied().zip(0..).collect();
        Ok((Self::Sparse(ranks), numbers.iter().copied().map(u64::from).collect()))
    }

    #[inline(always)]
    fn of_number(&self, number: Vertex) -> Vertex {
        match self {
            Self::Consecutive(least) => number - least,
            Self::Dense(words) => {
                let (word, lesser) = words[number as usize / 64];
                lesser + (word & ((1 << (number % 64)) - 1)).count_ones()
            }
            Self::Sparse(ranks) => ranks[&number],
        }
    }
}
