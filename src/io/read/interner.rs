//! Numbers the labels of vertices in the order of their arrival.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::Error;
use crate::graph::{LabelRef, Labels, MAX_VERTICES, NONE, Side, Vertex, check_vertex_count};
use crate::io::text::line_too_long;

/// Numbers up to so many times the count of vertices are looked up in a table, without hashing.
const TABLE_SPREAD: usize = 4;
/// The table may always have this many entries.
const LEAST_TABLE: usize = 1 << 18;

/// Gives each new label the next vertex number, in O(1) expected time and without an allocation of its own.
///
/// Its methods take `second`, which says that a label stood second on its line. That matters if there are two sides.
#[derive(Default)]
pub struct Interner {
    rows: SideIndex,
    columns: Option<SideIndex>,
    count: usize,
}

/// The vertex of each label of one side. A label is in exactly one of `table`, `numbers` and `texts`.
#[derive(Default)]
struct SideIndex {
    /// The vertex of each small number, or [`NONE`].
    table: Vec<Vertex>,
    /// Numbers that were too large for the table when they last came.
    numbers: HashMap<u64, Vertex>,
    texts: HashTable<StoredText>,
    /// All the texts, end to end.
    arena: String,
    hasher: RandomState,
}

struct StoredText {
    start: usize,
    length: u32,
    vertex: Vertex,
}

impl StoredText {
    #[inline]
    fn bytes<'a>(&self, arena: &'a str) -> &'a [u8] {
        &arena.as_bytes()[self.start..][..self.length as usize]
    }
}

impl Interner {
    pub fn new(two_sided: bool) -> Self {
        Self { columns: two_sided.then(SideIndex::default), ..Self::default() }
    }

    pub fn is_two_sided(&self) -> bool {
        self.columns.is_some()
    }

    /// The vertex of each small number, or [`NONE`] where only [`intern`](Self::intern) can tell.
    pub fn table(&self, second: bool) -> &[Vertex] {
        &self.side(second).table
    }

    /// The vertex of `id`, which is given the next number if it is new.
    #[inline(always)]
    pub fn intern(&mut self, id: LabelRef<'_>, second: bool) -> Result<Vertex, Error> {
        let next = self.count as Vertex;
        let table_limit = TABLE_SPREAD.saturating_mul(self.count).clamp(LEAST_TABLE, MAX_VERTICES);
        let side = self.columns.as_mut().filter(|_| second).unwrap_or(&mut self.rows);
        let vertex = match id {
            LabelRef::Number(number) if number < table_limit as u64 => side.intern_small(number, next),
            LabelRef::Number(number) => *side.numbers.entry(number).or_insert(next),
            LabelRef::Text(text) => side.intern_text(text, next)?,
        };
        if vertex == next {
            self.count += 1;
            check_vertex_count(self.count)?;
        }
        Ok(vertex)
    }

    /// The vertex of `id`, if it has come.
    #[inline]
    pub fn find(&self, id: LabelRef<'_>, second: bool) -> Option<Vertex> {
        let side = self.side(second);
        match id {
            LabelRef::Number(number) => {
                let in_table = usize::try_from(number).ok().and_then(|index| side.table.get(index));
                in_table.filter(|&&vertex| vertex != NONE).or_else(|| side.numbers.get(&number)).copied()
            }
            LabelRef::Text(text) => side.find_text(text),
        }
    }

    /// The labels in sorted order, and for each vertex the place of its label among them. O(n log n).
    pub fn sort(self) -> (Labels, Vec<Vertex>) {
        let mut order = Vec::with_capacity(self.count);
        let rows = self.rows.sort(&mut order);
        let columns = self.columns.map(|columns| columns.sort(&mut order));
        let mut places = vec![NONE; order.len()];
        for (place, vertex) in (0..).zip(order) {
            places[vertex as usize] = place;
        }
        (Labels { rows, columns }, places)
    }

    #[inline]
    fn side(&self, second: bool) -> &SideIndex {
        self.columns.as_ref().filter(|_| second).unwrap_or(&self.rows)
    }
}

impl SideIndex {
    #[inline]
    fn intern_small(&mut self, number: u64, next: Vertex) -> Vertex {
        let index = number as usize;
        if index >= self.table.len() {
            self.table.resize(index + 1, NONE);
        }
        if self.table[index] == NONE {
            self.table[index] = self.numbers.remove(&number).unwrap_or(next);
        }
        self.table[index]
    }

    #[inline(always)]
    fn find_text(&self, text: &str) -> Option<Vertex> {
        let hash = self.hasher.hash_one(text.as_bytes());
        self.texts.find(hash, |known| known.bytes(&self.arena) == text.as_bytes()).map(|known| known.vertex)
    }

    fn intern_text(&mut self, text: &str, next: Vertex) -> Result<Vertex, Error> {
        if let Some(vertex) = self.find_text(text) {
            return Ok(vertex);
        }
        let length = text.len().try_into().map_err(|_| line_too_long(u32::MAX as usize))?;
        let new = StoredText { start: self.arena.len(), length, vertex: next };
        self.arena.push_str(text);
        let hash = |stored: &StoredText| self.hasher.hash_one(stored.bytes(&self.arena));
        self.texts.insert_unique(hash(&new), new, hash);
        Ok(next)
    }

    /// The labels in sorted order. Their vertices are added to `order`.
    fn sort(self, order: &mut Vec<Vertex>) -> Side {
        let in_table = (0..).zip(self.table).filter(|&(_, vertex)| vertex != NONE);
        let mut numbers: Vec<(u64, Vertex)> = in_table.chain(self.numbers).collect();
        numbers.sort_unstable();
        order.extend(numbers.iter().map(|&(_, vertex)| vertex));

        let spelt = |text: StoredText| (&self.arena[text.start..][..text.length as usize], text.vertex);
        let mut texts: Vec<(&str, Vertex)> = self.texts.into_iter().map(spelt).collect();
        texts.sort_unstable();
        order.extend(texts.iter().map(|&(_, vertex)| vertex));

        let numbers = numbers.iter().map(|&(number, _)| number).collect();
        Side { numbers, texts: texts.iter().map(|&(text, _)| text.into()).collect() }
    }
}
