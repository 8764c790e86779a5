//! Numbers the vertices of a stream as they arrive.

use super::interner::Interner;
use crate::Error;
use crate::graph::{Edge, Id, Ids, MAX_VERTICES, NONE, Vertex, too_many_vertices};

/// Numbers up to so many times the count of vertices are looked up in a table, without hashing.
const TABLE_SPREAD: usize = 4;
/// The table may always have this many entries.
const LEAST_TABLE: usize = 1 << 18;

/// Batches of edges, their vertices numbered from 0 in the order of their arrival.
pub struct Arrivals {
    sides: Vec<Arrived>,
    count: usize,
    /// The edges not yet handed over. After the first `numbered`, their ends are still the ids, which are small numbers.
    batch: Vec<Edge>,
    numbered: usize,
}

#[derive(Default)]
struct Arrived {
    interner: Interner,
    /// The vertex of each interned id.
    vertices: Vec<Vertex>,
    /// The vertex of each small number, or [`NONE`] if it has to be looked up.
    table: Vec<Vertex>,
}

impl Arrivals {
    pub fn new(two_sided: bool) -> Self {
        let sides = (0..=usize::from(two_sided)).map(|_| Arrived::default()).collect();
        Self { sides, count: 0, batch: Vec::new(), numbered: 0 }
    }

    /// Adds an edge to the batch.
    #[inline(always)]
    pub fn push(&mut self, u: Id<'_>, v: Id<'_>, weight: f64) -> Result<(), Error> {
        match (u, v) {
            (Id::Number(u), Id::Number(v)) if u | v <= Vertex::MAX.into() => {
                self.batch.push(Edge::new(u as Vertex, v as Vertex, weight));
                Ok(())
            }
            _ => self.push_numbered(u, v, weight),
        }
    }

    /// How many edges the batch has.
    #[inline(always)]
    pub fn waiting(&self) -> usize {
        self.batch.len()
    }

    /// Hands over the batch, and starts the next.
    pub fn take(&mut self) -> Result<Vec<Edge>, Error> {
        self.catch_up()?;
        let next = Vec::with_capacity(std::mem::take(&mut self.numbered));
        Ok(std::mem::replace(&mut self.batch, next))
    }

    fn push_numbered(&mut self, u: Id<'_>, v: Id<'_>, weight: f64) -> Result<(), Error> {
        self.catch_up()?;
        let edge = Edge::new(self.number(u, false)?, self.number(v, true)?, weight);
        self.batch.push(edge);
        self.numbered += 1;
        Ok(())
    }

    /// Numbers the rest of the batch. In a loop of their own, the look-ups wait for memory together.
    fn catch_up(&mut self) -> Result<(), Error> {
        let mut batch = std::mem::take(&mut self.batch);
        for edge in &mut batch[self.numbered..] {
            edge.u = self.number(Id::Number(edge.u.into()), false)?;
            edge.v = self.number(Id::Number(edge.v.into()), true)?;
        }
        (self.numbered, self.batch) = (batch.len(), batch);
        Ok(())
    }

    /// The vertex with this id. `second` says that it stood second on its line.
    #[inline(always)]
    fn number(&mut self, id: Id<'_>, second: bool) -> Result<Vertex, Error> {
        let side = usize::from(second && self.sides.len() > 1);
        if let Id::Number(number) = id
            && let Some(&vertex) = usize::try_from(number).ok().and_then(|index| self.sides[side].table.get(index))
            && vertex != NONE
        {
            return Ok(vertex);
        }
        self.look_up(id, side)
    }

    fn look_up(&mut self, id: Id<'_>, side: usize) -> Result<Vertex, Error> {
        let Arrived { interner, vertices, table } = &mut self.sides[side];
        let index = interner.intern(id).ok_or_else(too_many_vertices)? as usize;
        if index == vertices.len() {
            if self.count == MAX_VERTICES {
                return Err(too_many_vertices());
            }
            vertices.push(self.count as Vertex);
            self.count += 1;
        }
        if let Id::Number(number) = id
            && number < LEAST_TABLE.max(TABLE_SPREAD.saturating_mul(self.count)) as u64
        {
            table.resize(table.len().max(number as usize + 1), NONE);
            table[number as usize] = vertices[index];
        }
        Ok(vertices[index])
    }

    /// The ids in sorted order, and each vertex's number among them.
    pub fn sort(self) -> (Ids, Vec<Vertex>) {
        let (mut sides, mut numbers, mut first) = (Vec::new(), vec![NONE; self.count], 0);
        for arrived in self.sides {
            let (side, places) = arrived.interner.sort();
            arrived.vertices.iter().zip(places).for_each(|(&vertex, place)| numbers[vertex as usize] = first + place);
            first += side.len() as Vertex;
            sides.push(side);
        }
        let mut sides = sides.into_iter();
        (Ids { rows: sides.next().unwrap_or_default(), columns: sides.next() }, numbers)
    }
}
