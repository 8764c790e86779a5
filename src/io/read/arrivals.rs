//! Numbers the vertices of a stream as they arrive.

use prefetch_index::prefetch_index;

use super::batch::Batch;
use super::interner::Interner;
use crate::Error;
use crate::graph::{Edge, Labels, NONE, Vertex};

/// The interner's tables are prefetched so many edges before they are read.
const AHEAD: usize = 16;

/// Vertices numbered from 0 in the order of their arrival.
pub struct Arrivals(Interner);

impl Arrivals {
    pub fn new(two_sided: bool) -> Self {
        Self(Interner::new(two_sided))
    }

    /// How many have come.
    pub(super) fn count(&self) -> usize {
        self.0.count()
    }

    /// Replaces the codes in `batch` with vertices.
    pub(super) fn number(&mut self, Batch { edges, spellings }: &mut Batch) -> Result<(), Error> {
        let mut rest = edges.iter_mut();
        while let Some(edge) = number_known(&mut rest, self.0.table(false), self.0.table(true)) {
            edge.u = self.0.intern(spellings.id(edge.u), false)?;
            edge.v = self.0.intern(spellings.id(edge.v), true)?;
        }
        Ok(())
    }

    /// The ids in sorted order, and each vertex's number among them.
    pub fn sort(self) -> (Labels, Vec<Vertex>) {
        self.0.sort()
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
