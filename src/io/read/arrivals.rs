//! Numbers the vertices of a stream as they arrive.

use prefetch_index::prefetch_index;

use super::batch::Batch;
use super::interner::Interner;
use crate::Error;
use crate::graph::{Edge, LabelRef, Labels, MAX_VERTICES, NONE, Side, Vertex, too_many_vertices};

/// Numbers up to so many times the count of vertices are looked up in a table, without hashing.
const TABLE_SPREAD: usize = 4;
/// The table may always have this many entries.
const LEAST_TABLE: usize = 1 << 18;
/// It never has so many that a code which stands for another id could be taken for one of its numbers.
const MOST_TABLE: usize = MAX_VERTICES;
/// Its entries are prefetched so many edges before they are read.
const AHEAD: usize = 16;

/// Vertices numbered from 0 in the order of their arrival.
pub struct Arrivals {
    sides: Vec<Arrived>,
    count: usize,
}

#[derive(Default)]
struct Arrived {
    /// The vertex of each small number, or [`NONE`] if it is new or was too large when it last came.
    table: Vec<Vertex>,
    /// The ids that were not for the table when they first came, and the vertex of each.
    interner: Interner,
    vertices: Vec<Vertex>,
}

impl Arrivals {
    pub fn new(two_sided: bool) -> Self {
        Self { sides: (0..=usize::from(two_sided)).map(|_| Arrived::default()).collect(), count: 0 }
    }

    /// How many have come.
    pub(in crate::io) fn count(&self) -> usize {
        self.count
    }

    /// Replaces the codes in `batch` with vertices.
    pub(in crate::io) fn number(&mut self, Batch { edges, spellings }: &mut Batch) -> Result<(), Error> {
        let (last, mut rest) = (self.sides.len() - 1, edges.iter_mut());
        while let Some(edge) = number_known(&mut rest, &self.sides[0].table, &self.sides[last].table) {
            edge.u = self.vertex(spellings.id(edge.u), 0)?;
            edge.v = self.vertex(spellings.id(edge.v), last)?;
        }
        Ok(())
    }

    fn vertex(&mut self, id: LabelRef<'_>, side: usize) -> Result<Vertex, Error> {
        let (Arrived { table, interner, vertices }, count) = (&mut self.sides[side], &mut self.count);
        let limit = TABLE_SPREAD.saturating_mul(*count).clamp(LEAST_TABLE, MOST_TABLE);
        let mut new = || {
            *count += 1;
            if *count > MAX_VERTICES { Err(too_many_vertices()) } else { Ok(*count as Vertex - 1) }
        };
        if let LabelRef::Number(number) = id
            && number < limit as u64
        {
            table.resize(table.len().max(number as usize + 1), NONE);
            let vertex = &mut table[number as usize];
            if *vertex == NONE {
                *vertex = interner.find(number).map_or_else(new, |index| Ok(vertices[index as usize]))?;
            }
            return Ok(*vertex);
        }
        let index = interner.intern(id).ok_or_else(too_many_vertices)? as usize;
        if index == vertices.len() {
            vertices.push(new()?);
        }
        Ok(vertices[index])
    }

    /// The ids in sorted order, and each vertex's number among them.
    pub fn sort(self) -> (Labels, Vec<Vertex>) {
        let (mut sides, mut numbers, mut first) = (Vec::new(), vec![NONE; self.count], 0);
        for Arrived { table, interner, vertices } in self.sides {
            let (small, tabled): (_, Vec<_>) = (0..).zip(table).filter(|&(_, vertex)| vertex != NONE).unzip();
            let (small, (others, ranks)) = (Side { numbers: small, texts: Vec::new() }, interner.sort());
            let side = small.clone().union(others.clone());
            let places: Vec<_> = others.places_in(&side).collect();
            let interned = vertices.into_iter().zip(ranks.into_iter().map(|rank| places[rank as usize]));
            for (vertex, place) in tabled.into_iter().zip(small.places_in(&side)).chain(interned) {
                numbers[vertex as usize] = first + place as Vertex;
            }
            first += side.len() as Vertex;
            sides.push(side);
        }
        let mut sides = sides.into_iter();
        (Labels { rows: sides.next().unwrap_or_default(), columns: sides.next() }, numbers)
    }
}

/// Numbers `edges` from the tables, and stops at the first with an end that is not there.
#[inline(never)]
fn number_known<'a>(
    edges: &mut std::slice::IterMut<'a, Edge>,
    rows: &[Vertex],
    columns: &[Vertex],
) -> Option<&'a mut Edge> {
    while let Some(edge) = edges.next() {
        if let Some(later) = edges.as_slice().get(AHEAD) {
            prefetch_index(rows, later.u as usize);
            prefetch_index(columns, later.v as usize);
        }
        match (rows.get(edge.u as usize), columns.get(edge.v as usize)) {
            (Some(&u), Some(&v)) if u | v != NONE => (edge.u, edge.v) = (u, v),
            _ => return Some(edge),
        }
    }
    None
}
