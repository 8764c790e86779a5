//! The layouts of a sparse matrix that SciPy's `save_npz` writes.

use super::array::{NumpyArray, broken};
use crate::Error;
use crate::graph::MAX_LABEL_NUMBER;
use crate::graph::hash::mix;
use crate::io::errors::unreadable;
use crate::io::text::shown;

/// Entries that are out of order are sorted so many at a time, which takes about 200 MiB.
const SORTED_AT_ONCE: u64 = 1 << 23;

type CellVisitor<'a> = &'a mut dyn FnMut(u64, u64, f64) -> Result<(), Error>;

enum Storage {
    /// CSR, CSC and BSR. Each line of blocks has a range of `indices`. A block is one cell, except in BSR.
    Compressed {
        pointers: NumpyArray,
        indices: NumpyArray,
        block: [u64; 2],
        is_by_columns: bool,
    },
    /// COO: the rows are at the start of one array, and the columns at the end of another or of the same.
    Coordinates {
        rows: NumpyArray,
        columns: NumpyArray,
    },
    Diagonals {
        offsets: NumpyArray,
    },
}

pub struct Sparse {
    pub shape: [u64; 2],
    pub data: NumpyArray,
    /// What SciPy calls its layout.
    pub name: String,
    storage: Storage,
}

impl Sparse {
    /// `member` gives the archive's array of that name.
    pub fn new(mut member: impl FnMut(&str) -> Result<NumpyArray, Error>) -> Result<Self, Error> {
        let format = member("format")?;
        let name = format.scalar().text(format.elements(0).bytes()?);
        let sizes = member("shape")?;
        if sizes.len() != 2 {
            return Err(unreadable("the sparse array does not have two dimensions, so it holds no graph"));
        }
        let shape = [sizes.elements(0).index()?, sizes.elements(1).index()?];
        let data = member("data")?;
        let storage = match (name.as_str(), &data.header.shape[..]) {
            ("csr" | "csc", &[_]) | ("bsr", &[_, (1..), (1..)]) => Storage::Compressed {
                pointers: member("indptr")?,
                indices: member("indices")?,
                block: data.header.shape[1..].try_into().unwrap_or([1, 1]),
                is_by_columns: name == "csc",
            },
            ("coo", [_]) => Storage::Coordinates {
                rows: member("coords").or_else(|_| member("row"))?,
                columns: member("coords").or_else(|_| member("col"))?,
            },
            ("dia", [_, _]) => Storage::Diagonals { offsets: member("offsets")? },
            _ => return Err(unreadable(format!("the layout {} is not read; save it after tocsr()", shown(name)))),
        };
        let sparse = Self { shape, data, name, storage };
        if sparse.fits_together() { Ok(sparse) } else { Err(broken("its arrays do not fit together")) }
    }

    fn fits_together(&self) -> bool {
        let count = self.data.header.shape[0];
        let fits = match &self.storage {
            Storage::Compressed { pointers, indices, block, is_by_columns } => {
                let lines = if *is_by_columns { self.shape[1] } else { self.shape[0] / block[0] };
                pointers.len().checked_sub(1) == Some(lines) && indices.len() == count
            }
            Storage::Coordinates { rows, columns } => [rows, columns].iter().all(|indices| {
                indices.header.shape == [count] || indices.header.shape == [2, count] && !indices.header.is_by_columns
            }),
            Storage::Diagonals { offsets } => offsets.len() == count,
        };
        let holds_numbers = self.data.header.names.is_empty() && !self.data.scalar().is_text();
        fits && holds_numbers && self.shape.iter().all(|&size| size <= MAX_LABEL_NUMBER)
    }

    /// Gives `each` the row, the column and the value of every cell that is stored. A cell that is stored several times
    /// comes once, with the sum that it has in SciPy.
    pub fn each_cell(&self, each: CellVisitor<'_>) -> Result<(), Error> {
        if self.is_in_order()? {
            return self.each_entry(each);
        }
        // The cells are dealt into batches by a hash, so that memory is bounded and the entries of a cell stay together.
        let batches = self.data.len().div_ceil(SORTED_AT_ONCE);
        for batch in 0..batches {
            let mut entries = Vec::new();
            self.each_entry(&mut |row, column, value| {
                entries.extend((mix(row, column) % batches == batch).then_some(((row, column), value)));
                Ok(())
            })?;
            entries.sort_by_key(|&(cell, _)| cell);
            for repeats in entries.chunk_by(|a, b| a.0 == b.0) {
                let (row, column) = repeats[0].0;
                each(row, column, repeats.iter().map(|(_, value)| value).sum())?;
            }
        }
        Ok(())
    }

    /// Whether the entries go strictly by rows or by columns, so that none can be repeated.
    fn is_in_order(&self) -> Result<bool, Error> {
        let mut previous = None;
        let mut by_rows = true;
        let mut by_columns = true;
        self.each_entry(&mut |row, column, _| {
            if let Some((last_row, last_column)) = previous.replace((row, column)) {
                by_rows &= (last_row, last_column) < (row, column);
                by_columns &= (last_column, last_row) < (column, row);
            }
            Ok(())
        })?;
        Ok(by_rows || by_columns)
    }

    /// Gives `each` the entries as they are stored.
    fn each_entry(&self, each: CellVisitor<'_>) -> Result<(), Error> {
        let [height, width] = self.shape;
        let mut values = self.data.elements(0);
        let mut checked = |row, column, value| match row < height && column < width {
            true => each(row, column, value),
            false => Err(broken(format!("({row}, {column}) is outside the {height} by {width} matrix"))),
        };
        match &self.storage {
            Storage::Compressed { pointers, indices, block, is_by_columns } => {
                self.each_block(pointers, indices, |line, index| {
                    let [top, left] = if *is_by_columns { [index, line] } else { [line, index] };
                    for cell in 0..block[0] * block[1] {
                        let row = top.saturating_mul(block[0]).saturating_add(cell / block[1]);
                        let column = left.saturating_mul(block[1]).saturating_add(cell % block[1]);
                        checked(row, column, values.number()?)?;
                    }
                    Ok(())
                })
            }
            Storage::Coordinates { rows, columns } => {
                let mut rows = rows.elements(0);
                let mut columns = columns.elements(columns.len() - self.data.len());
                (0..self.data.len()).try_for_each(|_| checked(rows.index()?, columns.index()?, values.number()?))
            }
            Storage::Diagonals { offsets } => self.each_on_diagonals(offsets, &mut checked),
        }
    }

    /// Gives `each` the line and the index of every block, in the order of the data.
    fn each_block(
        &self,
        pointers: &NumpyArray,
        indices: &NumpyArray,
        mut each: impl FnMut(u64, u64) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let blocks_are_by_rows = self.data.header.shape.len() == 1 || !self.data.header.is_by_columns;
        if !blocks_are_by_rows {
            return Err(unreadable("blocks in Fortran's order are not read; save the matrix after tocsr()"));
        }
        let mut ends = pointers.elements(0);
        let mut next_indices = indices.elements(0);
        let mut start = 0;
        for line in 0..pointers.len() {
            let end = ends.index()?;
            if end < start || end > indices.len() || line == 0 && end > 0 {
                return Err(broken("its pointers are out of order"));
            }
            (start..end).try_for_each(|_| each(line - 1, next_indices.index()?))?;
            start = end;
        }
        Ok(())
    }

    /// The data has a row for each diagonal, lined up with the matrix's columns and so padded at one end.
    fn each_on_diagonals(&self, offsets: &NumpyArray, each: CellVisitor<'_>) -> Result<(), Error> {
        let mut next_offsets = offsets.elements(0);
        let offsets = (0..offsets.len()).map(|_| next_offsets.integer()).collect::<Result<Vec<_>, _>>()?;
        let [count, length] = [0, 1].map(|axis| self.data.header.shape[axis]);
        let mut values = self.data.elements(0);
        for place in 0..self.data.len() {
            let (diagonal, column) = if self.data.header.is_by_columns {
                (place % count, place / count)
            } else {
                (place / length, place % length)
            };
            let value = values.number()?;
            let row = u64::try_from(i128::from(column) - offsets[diagonal as usize]).unwrap_or(u64::MAX);
            if row < self.shape[0] && column < self.shape[1] {
                each(row, column, value)?;
            }
        }
        Ok(())
    }
}
