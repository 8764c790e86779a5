//! Reads a dense array into a matrix, which takes a tenth of the memory of its edges.

use super::scan::Scan;
use super::tally::Tally;
use crate::graph::{LabelRef, Labels};
use crate::io::format::Unlisted;
use crate::space::{AllPairs, Matrix, MatrixCell};
use crate::{Error, ErrorKind};

/// The ids of `scan` must be the rows and columns of this `shape`, from 0. `cell` must not round any of its weights.
pub fn read<T: MatrixCell + 'static>(
    scan: Scan<'_>,
    shape: [usize; 2],
    cell: impl Fn(f64) -> T,
) -> Result<(Unlisted, Tally), Error> {
    let [height, width] = shape;
    let is_two_sided = scan.is_two_sided();
    let mut cells = Vec::new();
    cells
        .try_reserve_exact(height * width)
        .map_err(|_| Error::new(ErrorKind::Failed, "the matrix does not fit in memory"))?;
    cells.resize(height * width, cell(scan.objective().gain(f64::NEG_INFINITY)));
    let tally = scan.run(|row, column, weight, _| {
        if let (LabelRef::Number(row), LabelRef::Number(column)) = (row, column) {
            cells[row as usize * width + column as usize] = cell(weight);
            if !is_two_sided {
                cells[column as usize * width + row as usize] = cell(weight);
            }
        }
        Ok(())
    })?;
    let matrix = Matrix::new(shape, cells.into())?;
    let numbers = (0..height as u64).chain(0..if is_two_sided { width as u64 } else { 0 });
    let ids = Labels::of_sorted(numbers.map(LabelRef::Number), is_two_sided.then_some(height));
    let pairs = AllPairs::Matrix(if is_two_sided { matrix } else { matrix.one_sided()? });
    Ok((Unlisted { ids, pairs }, tally))
}
