//! The cells of a dense or a sparse matrix as edges. Rows and columns are numbered from 0, as in NumPy.

use std::io::Read;

use npyz::TypeChar;

use super::array::NumpyArray;
use super::sparse::Sparse;
use crate::Error;
use crate::graph::LabelRef;
use crate::io::errors::damaged;
use crate::io::format::entries::{Entries, Sink};
use crate::io::format::layout::{Framing, Layout};
use crate::io::format::matrix::{Sets, Symmetry};
use crate::io::options::ReadOptions;
use crate::io::text::{Saved, Spool};

/// So many cells stand for a chunk.
const GROUP_CELLS: u64 = 1 << 15;

/// An array of up to so many cells is listed as edges.
const LISTED_CELLS: u64 = 1 << 16;

/// A sparse matrix's cell in a temporary file: its row, its column and the bits of its value.
type Triple = [u64; 3];

enum Cells {
    Dense(NumpyArray),
    Sparse(Saved),
}

pub struct NumpyMatrix {
    cells: Cells,
    count: u64,
    sets: Sets,
}

impl NumpyMatrix {
    /// `array` has two dimensions.
    pub fn dense(array: NumpyArray, options: &ReadOptions) -> Result<(Layout, Self), Error> {
        let shape = [array.header.shape[0], array.header.shape[1]];
        Self { count: array.len(), cells: Cells::Dense(array), sets: Sets::Two }.open("NumPy matrix", shape, options)
    }

    /// Whatever its layout, the cells are first put in a plain list, of which any thread can read any part.
    pub fn sparse(sparse: &Sparse, options: &ReadOptions) -> Result<(Layout, Self), Error> {
        let mut spool = Spool::new()?;
        let mut count = 0;
        sparse.each_cell(&mut |row, column, value| {
            count += 1;
            spool.write(bytemuck::bytes_of::<Triple>(&[row, column, value.to_bits()]))
        })?;
        let kind = format!("SciPy matrix in the layout {}", sparse.name);
        Self { cells: Cells::Sparse(spool.finish()?), count, sets: Sets::Two }.open(&kind, sparse.shape, options)
    }

    fn open(mut self, kind: &str, [height, width]: [u64; 2], options: &ReadOptions) -> Result<(Layout, Self), Error> {
        let mut notes = Vec::new();
        if height == width && !options.bipartite {
            let mut balance = Symmetry::default();
            self.each_cell(0, self.count, |row, column, value| {
                balance.add(row, column, value);
                Ok(())
            })?;
            let (sets, note) = balance.sets_by_symmetry();
            self.sets = sets;
            notes.push(note);
        }
        let two_sided = self.sets == Sets::Two;
        let layout = Layout {
            description: format!("a {height} by {width} {kind}, numbered from 0"),
            framing: Framing::Groups(self.count.div_ceil(GROUP_CELLS) as usize),
            two_sided,
            vertices: Some(if two_sided { height.saturating_add(width) } else { height }),
            rows: Some(height),
            is_numbered_from_zero: true,
            notes,
            ..Layout::default()
        };
        Ok((layout, self))
    }

    /// The shape of a large dense array, and whether its cells fit in `f32`.
    pub fn dense_shape(&self) -> Option<([usize; 2], bool)> {
        let Cells::Dense(array) = &self.cells else { return None };
        let is_single = array.scalar().kind == TypeChar::Float && array.scalar().size <= size_of::<f32>();
        (self.count > LISTED_CELLS).then(|| ([0, 1].map(|axis| array.header.shape[axis] as usize), is_single))
    }

    /// Gives `each` the row, the column and the value of the cells from the place `start` up to `end`.
    fn each_cell(
        &self,
        start: u64,
        end: u64,
        mut each: impl FnMut(u64, u64, f64) -> Result<(), Error>,
    ) -> Result<(), Error> {
        match &self.cells {
            Cells::Dense(array) => {
                let [height, width] = [0, 1].map(|axis| array.header.shape[axis]);
                let mut values = array.elements(start);
                (start..end).try_for_each(|place| match array.header.is_by_columns {
                    true => each(place % height, place / height, values.number()?),
                    false => each(place / width, place % width, values.number()?),
                })
            }
            Cells::Sparse(saved) => {
                let mut reader = saved.read_from(start * size_of::<Triple>() as u64);
                let mut triple = Triple::default();
                (start..end).try_for_each(|_| {
                    reader.read_exact(bytemuck::bytes_of_mut(&mut triple)).map_err(damaged)?;
                    let [row, column, bits] = triple;
                    each(row, column, f64::from_bits(bits))
                })
            }
        }
    }

    /// A row counts as a line, from 1.
    pub fn parse(&self, group: usize, entries: &mut Entries<'_, impl Sink>) -> Result<(), Error> {
        let start = group as u64 * GROUP_CELLS;
        self.each_cell(start, self.count.min(start + GROUP_CELLS), |row, column, value| {
            let ids = [row, column].map(LabelRef::Number);
            self.sets.push([row, column], ids, value, row + 1, entries).map_err(|error| match error {
                Error::Input { .. } => error.with_remark(format!(" (cell [{row}, {column}])")),
                other => other,
            })
        })
    }
}
