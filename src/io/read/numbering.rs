//! Numbers the vertices by their sorted ids.
//!
//! Each thread stores its edges under provisional codes. A small number is its own code, which needs no hashing, and
//! any other id is given one as it comes. When all is read, the codes are replaced in place.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use foldhash::HashSet;

use super::interner::Interner;
use super::load::in_parallel;
use crate::Error;
use crate::graph::{Edge, LabelRef, Labels, MAX_VERTICES, Side, Vertex, too_many_vertices};
use crate::io::format::entries::Sink;

const BLOCK_EDGES: usize = 1 << 16;
/// Codes from this one on stand for interned ids, and those below it for themselves.
const INTERNED: Vertex = 1 << 31;
/// Small numbers are ranked by a bitmap if it needs no more than this many bits an edge.
const BITS_PER_EDGE: usize = 8;

/// The edges that one thread has read.
pub struct Collector {
    blocks: Vec<Vec<Edge>>,
    block: Vec<Edge>,
    /// The ids that are not small numbers, for the one side or the two.
    interners: Vec<Interner>,
    /// One more than the greatest small number at the first ends, and at the second.
    limits: [Vertex; 2],
}

impl Collector {
    pub fn new(two_sided: bool) -> Self {
        let interners = (0..=usize::from(two_sided)).map(|_| Interner::default()).collect();
        Self { blocks: Vec::new(), block: Vec::new(), interners, limits: [0; 2] }
    }

    #[inline(always)]
    fn code(&mut self, id: LabelRef<'_>, end: usize) -> Result<Vertex, Error> {
        match id {
            LabelRef::Number(number) if number < INTERNED.into() => {
                self.limits[end] = self.limits[end].max(number as Vertex + 1);
                Ok(number as Vertex)
            }
            _ => {
                let side = end % self.interners.len();
                Ok(INTERNED + self.interners[side].intern(id).ok_or_else(too_many_vertices)?)
            }
        }
    }

    #[cold]
    fn next_block(&mut self) -> Result<(), Error> {
        self.blocks.push(std::mem::take(&mut self.block));
        let full = |_| Error::Failed("the edges do not fit in memory; augmatch stream needs far less".into());
        self.block.try_reserve_exact(BLOCK_EDGES).map_err(full)
    }

    /// The small numbers at these ends of the edges.
    fn each_small(&self, ends: &[usize], mut each: impl FnMut(Vertex)) {
        for (block, &end) in self.blocks.iter().flat_map(|block| ends.iter().map(move |end| (block, end))) {
            for code in block.iter().map(|edge| if end == 0 { edge.u } else { edge.v }) {
                if code < INTERNED {
                    each(code);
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
}

/// The ids of all the collectors' vertices, and the edges numbered by them.
pub fn finish(mut collectors: Vec<Collector>) -> Result<(Labels, Vec<Vec<Edge>>), Error> {
    let ends_of_sides: &[&[usize]] = if collectors[0].interners.len() == 2 { &[&[0], &[1]] } else { &[&[0, 1]] };
    for collector in collectors.iter_mut().filter(|collector| !collector.block.is_empty()) {
        collector.block.shrink_to_fit();
        collector.blocks.push(std::mem::take(&mut collector.block));
    }
    let (mut sides, mut codes, mut vertices) = (Vec::new(), Vec::new(), 0);
    for (index, ends) in ends_of_sides.iter().enumerate() {
        let (ranks, small) = Ranks::of(&collectors, ends)?;
        let sorted =
            in_parallel(collectors.iter_mut(), |collector| std::mem::take(&mut collector.interners[index]).sort())?;
        let side =
            sorted.iter().map(|(side, _)| side.clone()).fold(Side { numbers: small, texts: Vec::new() }, Side::union);
        let interned = in_parallel(sorted.into_iter(), |(own, ranks)| {
            let places: Vec<_> = own.places_in(&side).collect();
            ranks.into_iter().map(|rank| places[rank as usize] as Vertex).collect()
        })?;
        codes.push(Codes { first: vertices as Vertex, ranks, interned });
        vertices += side.len();
        if vertices > MAX_VERTICES {
            return Err(too_many_vertices());
        }
        sides.push(side);
    }
    let (rows, columns) = (&codes[0], &codes[codes.len() - 1]);
    in_parallel(collectors.iter_mut().enumerate(), |(thread, collector)| {
        for edge in collector.blocks.iter_mut().flatten() {
            (edge.u, edge.v) = (rows.vertex(thread, edge.u), columns.vertex(thread, edge.v));
        }
    })?;
    let mut sides = sides.into_iter();
    let ids = Labels { rows: sides.next().unwrap_or_default(), columns: sides.next() };
    Ok((ids, collectors.into_iter().flat_map(|collector| collector.blocks).collect()))
}

/// What the codes of one side stand for.
struct Codes {
    first: Vertex,
    ranks: Ranks,
    /// For each thread, the place on this side of each id that it interned.
    interned: Vec<Vec<Vertex>>,
}

impl Codes {
    #[inline(always)]
    fn vertex(&self, thread: usize, code: Vertex) -> Vertex {
        match code.checked_sub(INTERNED) {
            None => self.first + self.ranks.of_number(code),
            Some(index) => self.first + self.interned[thread][index as usize],
        }
    }
}

/// The place of each small number among those that occur.
enum Ranks {
    /// They all occur, from this one on.
    Consecutive(Vertex),
    /// For each 64 numbers: which occur, and how many lesser ones do.
    Dense(Vec<(u64, Vertex)>),
    Sparse(foldhash::HashMap<Vertex, Vertex>),
}

impl Ranks {
    /// The ranks of the small numbers at these ends, and those numbers in order.
    fn of(collectors: &[Collector], ends: &[usize]) -> Result<(Self, Vec<u64>), Error> {
        let limit = collectors.iter().flat_map(|c| ends.iter().map(|&end| c.limits[end])).max().unwrap_or(0) as usize;
        let edges: usize = collectors.iter().flat_map(|collector| &collector.blocks).map(Vec::len).sum();
        if limit > edges.saturating_mul(BITS_PER_EDGE) {
            return Self::sparse(collectors, ends);
        }
        let bitmap: Box<[_]> = (0..limit.div_ceil(64)).map(|_| AtomicU64::new(0)).collect();
        in_parallel(collectors.iter(), |collector| {
            collector.each_small(
                ends,
                #[inline(always)]
                |number| {
                    let (word, bit) = (&bitmap[number as usize / 64], 1 << (number % 64));
                    if word.load(Relaxed) & bit == 0 {
                        word.fetch_or(bit, Relaxed);
                    }
                },
            )
        })?;
        let (mut words, mut numbers) = (Vec::with_capacity(bitmap.len()), Vec::new());
        for (base, word) in (0..).step_by(64).zip(bitmap.into_iter().map(AtomicU64::into_inner)) {
            words.push((word, numbers.len() as Vertex));
            numbers.extend((0..64).filter(|bit| word >> bit & 1 == 1).map(|bit| base + bit));
        }
        numbers.shrink_to_fit();
        let least = (limit - numbers.len()) as Vertex;
        let consecutive = numbers.first() == Some(&least.into());
        Ok((if consecutive { Self::Consecutive(least) } else { Self::Dense(words) }, numbers))
    }

    fn sparse(collectors: &[Collector], ends: &[usize]) -> Result<(Self, Vec<u64>), Error> {
        let seen = in_parallel(collectors.iter(), |collector| {
            let mut seen = HashSet::default();
            collector.each_small(ends, |number| _ = seen.insert(number));
            seen
        })?;
        let mut numbers: Vec<_> = seen.into_iter().flatten().collect();
        numbers.sort_unstable();
        numbers.dedup();
        Ok((Self::Sparse(numbers.iter().copied().zip(0..).collect()), numbers.iter().copied().map(u64::from).collect()))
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
