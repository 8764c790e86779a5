//! The direct path for a small matrix: shortest augmenting paths in floating point, with no proof and no set-up.

use crate::graph::Objective;
use crate::space::{Matrix, MatrixCells};

/// Past so many cells or so many pairs, the rounds are quicker.
const MOST_CELLS: usize = 1 << 18;
const MOST_PAIRS: usize = 400;

/// The answer stands only if no price or cost in it is this many times the mean of its costs, so that rounding loses
/// about 10⁻¹² of their sum at most.
const MOST_TIMES_MEAN: f64 = 1e4;

/// Nor may one be this many times a small cost. A huge penalty would otherwise blur all the choices beside it.
const MOST_TIMES_SMALL: f64 = 1e8;

/// Integers up to this, and sums of a few, are exact.
const EXACT: f64 = 1e14;

const FREE: usize = usize::MAX;

/// The best rows and columns that match all of the smaller side, by row. It gives up on a large matrix, on one with a
/// bad cell or with no such matching, and wherever rounding could have mattered. O(pairs² · the larger side).
pub fn assign(matrix: &Matrix<'_>, objective: Objective) -> Option<Vec<(u32, u32)>> {
    let [lines, across] = [matrix.lines(), matrix.across()];
    let pairs = lines.len().min(across.len());
    let width = lines.len().max(across.len());
    if !matrix.is_two_sided || !matrix.capacities.is_empty() || pairs == 0 {
        return None;
    }
    if is_constant(matrix) {
        // Every assignment is as good as any other, and those who come from SciPy expect this one.
        return Some((0..pairs as u32).map(|row| (row, row)).collect());
    }
    if pairs > MOST_PAIRS || pairs * width > MOST_CELLS {
        return None;
    }
    let sign = -objective.gain(1.0);
    let is_turned = lines.len() > across.len();
    let costs = match &matrix.cells {
        MatrixCells::Single(cells) => oriented(cells, across.len(), is_turned, sign),
        MatrixCells::Double(cells) => oriented(cells, across.len(), is_turned, sign),
    };
    if !costs.iter().fold(true, |all, &cost| all & (cost > f64::NEG_INFINITY)) {
        return None;
    }
    let mut search = PathSearch::new(&costs, pairs, width);
    (0..pairs).try_for_each(|row| search.augment(row))?;
    search.is_sharp().then(|| {
        let are_rows = is_turned == (lines.start > 0);
        let matched = (0..).zip(&search.columns).map(|(row, &column)| (row, column as u32));
        let mut matched: Vec<_> =
            matched.map(|(own, other)| if are_rows { (own, other) } else { (other, own) }).collect();
        matched.sort_unstable();
        matched
    })
}

/// Whether all cells are one finite number. There is at least one.
fn is_constant(matrix: &Matrix<'_>) -> bool {
    match &matrix.cells {
        MatrixCells::Single(cells) => cells[0].is_finite() && cells.iter().all(|&cell| cell == cells[0]),
        MatrixCells::Double(cells) => cells[0].is_finite() && cells.iter().all(|&cell| cell == cells[0]),
    }
}

/// The costs, with a line for each vertex of the smaller side.
fn oriented<T: Copy + Into<f64>>(cells: &[T], line: usize, is_turned: bool, sign: f64) -> Vec<f64> {
    if !is_turned {
        return cells.iter().map(|&cell| sign * cell.into()).collect();
    }
    let mut costs = Vec::with_capacity(cells.len());
    for first in 0..line {
        costs.extend(cells[first..].iter().step_by(line).map(|&cell| sign * cell.into()));
    }
    costs
}

/// Rows are added one at a time. Each matched row has its column among those of least cost less price.
struct PathSearch<'a> {
    costs: &'a [f64],
    /// Each row's column, and each column's row.
    columns: Vec<usize>,
    rows: Vec<usize>,
    /// Each column's price, which is 0 while it is free and only falls.
    prices: Vec<f64>,
    /// The length of the shortest path so far to each column, or NaN once that is final, and the row before it.
    lengths: Vec<f64>,
    parents: Vec<usize>,
    /// The columns whose paths are final, with their lengths.
    reached: Vec<(usize, f64)>,
}

impl<'a> PathSearch<'a> {
    fn new(costs: &'a [f64], height: usize, width: usize) -> Self {
        Self {
            costs,
            columns: vec![FREE; height],
            rows: vec![FREE; width],
            prices: vec![0.0; width],
            lengths: vec![0.0; width],
            parents: vec![0; width],
            reached: Vec::with_capacity(height),
        }
    }

    fn line(&self, row: usize) -> &'a [f64] {
        &self.costs[row * self.rows.len()..][..self.rows.len()]
    }

    /// Dijkstra's search from `start` to a free column. Gives up if there is none.
    fn augment(&mut self, start: usize) -> Option<()> {
        self.lengths.fill(f64::INFINITY);
        self.reached.clear();
        let mut row = start;
        let mut base = 0.0;
        let (mut column, length) = loop {
            let (column, length) = self.extend(row, base)?;
            row = self.rows[column];
            if row == FREE {
                break (column, length);
            }
            self.lengths[column] = f64::NAN;
            self.reached.push((column, length));
            base = length - (self.line(row)[column] - self.prices[column]);
        };
        for &(column, own_length) in &self.reached {
            self.prices[column] -= length - own_length;
        }
        while column != FREE {
            self.rows[column] = self.parents[column];
            column = std::mem::replace(&mut self.columns[self.parents[column]], column);
        }
        Some(())
    }

    /// Extends the paths through `row`, and gives the nearest column that is left. A free one wins a tie.
    #[inline]
    fn extend(&mut self, row: usize, base: f64) -> Option<(usize, f64)> {
        let line = self.line(row);
        // Nothing compares as less than NaN, or NaN as less than anything, so these loops need no branch.
        for (((length, parent), cost), price) in
            self.lengths.iter_mut().zip(&mut self.parents).zip(line).zip(&self.prices)
        {
            let through = base + (cost - price);
            let is_shorter = through < *length;
            *length = if is_shorter { through } else { *length };
            *parent = if is_shorter { row } else { *parent };
        }
        let lesser = |least: f64, length: f64| if length < least { length } else { least };
        let (fours, rest) = self.lengths.as_chunks::<4>();
        let least =
            fours.iter().fold([f64::INFINITY; 4], |least, four| std::array::from_fn(|at| lesser(least[at], four[at])));
        let least = least.iter().chain(rest).copied().fold(f64::INFINITY, lesser);
        let mut nearest = (0..line.len()).filter(|&column| self.lengths[column] == least);
        let first = nearest.next().filter(|_| least.is_finite())?;
        let free = if self.rows[first] == FREE { None } else { nearest.find(|&column| self.rows[column] == FREE) };
        Some((free.unwrap_or(first), least))
    }

    /// Whether the search's sums were exact, or so small that rounding them lost nothing that matters.
    fn is_sharp(&self) -> bool {
        let used = || (0..self.columns.len()).map(|row| self.line(row)[self.columns[row]].abs());
        let largest = self.prices.iter().map(|price| price.abs()).chain(used()).fold(0.0, f64::max);
        let mean = used().sum::<f64>() / self.columns.len() as f64;
        // Scores such as overlaps are often exactly 0, which says nothing about their scale.
        let blurred = used().filter(|&cost| cost > 0.0 && cost * MOST_TIMES_SMALL < largest).count();
        let is_narrow = largest <= MOST_TIMES_MEAN * mean && 4 * blurred <= self.columns.len();
        let are_integers = || self.costs.iter().all(|cost| cost.is_infinite() || *cost == *cost as i64 as f64);
        largest <= EXACT && (is_narrow || are_integers())
    }
}
