//! Matrix Market files: coordinate and array, with every field and symmetry.

use std::sync::{Mutex, PoisonError};

use foldhash::HashSet;

use super::entries::{Entries, Sink};
use super::layout::{Declared, Framing, Layout};
use super::matrix::imbalance;
use crate::error::{Error, ErrorKind, Setting, message};
use crate::graph::hash::mix;
use crate::graph::{LabelRef, MAX_LABEL_NUMBER, Parallel};
use crate::io::errors::{ambiguous, inconsistent, malformed, unreadable};
use crate::io::options::{ReadOptions, Weights};
use crate::io::text::{CleanLine, Head, Lines, MAX_LINE_BYTES, any_weight, finite, shown, strict_weight, whole, words};

const BANNER: &str = "%%MatrixMarket matrix coordinate real general";
/// About so many cells are watched for repeats, which is all of them in a small file.
const WATCHED_CELLS: u64 = 1 << 17;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
}

pub struct MatrixMarket {
    /// Whether it lists every cell, a column at a time, and no indices.
    array: bool,
    /// The numbers in an entry's value: none in a pattern, two if it is complex.
    parts: usize,
    symmetry: Symmetry,
    rows: u64,
    columns: u64,
    two_sided: bool,
    /// Whether it lists every cell of a square that is read as one set, and so ought to be symmetric.
    is_full_square: bool,
    /// It is absent where repeats are added up, which is what SciPy does.
    watch: Option<RepeatWatch>,
}

/// Looks for entries of one cell. To hold every cell would slow a large file, so it holds a sample chosen by a hash.
struct RepeatWatch {
    /// A cell is watched if its hash is at most this.
    threshold: u64,
    seen: Mutex<HashSet<u64>>,
}

/// The words of the banner after `%%MatrixMarket`, in lower case.
fn banner(line: &[u8]) -> Option<Vec<String>> {
    let line = String::from_utf8_lossy(line).to_lowercase();
    let rest = line.strip_prefix('%')?.trim_start_matches(['%', ' ']).strip_prefix("matrixmarket")?;
    Some(rest.split_whitespace().map(String::from).collect())
}

fn find_banner(lines: &mut Lines<'_>) -> Option<(u64, Vec<String>)> {
    lines.take_while(|(_, line)| !is_entry(line)).find_map(|(number, line)| Some((number, banner(line)?)))
}

pub fn recognises(head: Head<'_>) -> bool {
    find_banner(&mut head.lines()).is_some() || head.is_named(&["mtx"])
}

fn is_entry(line: &[u8]) -> bool {
    !matches!(line, [] | [b'%', ..])
}

pub fn open(head: Head<'_>, options: &ReadOptions) -> Result<(Layout, MatrixMarket), Error> {
    let mut lines = head.lines();
    let Some((line, banner)) = find_banner(&mut lines) else {
        let cause = format!("a Matrix Market file starts with a line like {BANNER:?}; add it, or pass ");
        return Err(malformed(message![cause, Setting::Format.set_to("edges")]).with_line(1));
    };
    let mut matrix = empty_matrix(&banner, options).map_err(|error| error.with_line(line))?;
    let Some((line, size)) = lines.find(|(_, line)| is_entry(line)) else {
        return Err(malformed("the line with the matrix's size is missing; the file may be truncated"));
    };
    let entries = matrix.read_size(size).map_err(|error| error.with_line(line))?;
    matrix.is_full_square =
        !matrix.two_sided && matrix.symmetry == Symmetry::General && entries == matrix.rows.saturating_mul(matrix.rows);
    let threshold = u64::MAX / entries.div_ceil(WATCHED_CELLS).max(1);
    matrix.watch = (options.parallel != Parallel::Sum).then(|| RepeatWatch { threshold, seen: Mutex::default() });
    let counted_lines = Framing::CountedLines { is_record: is_entry, max_line_bytes: MAX_LINE_BYTES };
    let layout = Layout {
        description: format!("Matrix Market, {}", banner[1..].join(" ")),
        start: head.position_of(lines),
        // A small file stays in one piece, so that one process of a cluster sees all its repeats.
        framing: if matrix.array || head.complete { counted_lines } else { Framing::Lines },
        two_sided: matrix.two_sided,
        vertices: Some(if matrix.two_sided { matrix.rows + matrix.columns } else { matrix.rows }),
        rows: Some(matrix.rows),
        declared: Some((line, Declared::Entries(entries))),
        ..Layout::default()
    };
    Ok((layout, matrix))
}

/// A matrix of the kind that `banner` names, with no size yet.
fn empty_matrix(banner: &[String], options: &ReadOptions) -> Result<MatrixMarket, Error> {
    let word = |index: usize| banner.get(index).map(String::as_str);
    let unknown =
        || malformed(format!("the banner {} is not understood; it should be like {BANNER:?}", shown(banner.join(" "))));
    let array = match (word(0), word(1)) {
        (Some("vector"), _) => return Err(unreadable("this is a vector, not a matrix, so it holds no graph")),
        (Some("matrix"), Some("array")) => true,
        (Some("matrix"), Some("coordinate")) => false,
        _ => return Err(unknown()),
    };
    let parts = match word(2) {
        Some("pattern") if !array => 0,
        Some("real" | "double" | "integer" | "unsigned-integer") => 1,
        Some("complex") if options.weights == Weights::Value => {
            let abs = Setting::Weights.set_to("abs");
            return Err(ambiguous(message!["complex values have no order; pass ", abs, " to match by magnitude"]));
        }
        Some("complex") => 2,
        _ => return Err(unknown()),
    };
    let symmetry = match word(3) {
        Some("general") | None => Symmetry::General,
        Some("symmetric" | "hermitian") => Symmetry::Symmetric,
        Some("skew-symmetric") => Symmetry::Skew,
        _ => return Err(unknown()),
    };
    Ok(MatrixMarket {
        array,
        parts,
        symmetry,
        rows: 0,
        columns: 0,
        two_sided: options.bipartite,
        is_full_square: false,
        watch: None,
    })
}

/// How many cells an array stores.
fn cells(rows: u64, columns: u64, symmetry: Symmetry) -> u64 {
    match symmetry {
        Symmetry::General => rows.saturating_mul(columns),
        Symmetry::Symmetric => rows.saturating_mul(rows.saturating_add(1)) / 2,
        Symmetry::Skew => rows.saturating_mul(rows.saturating_sub(1)) / 2,
    }
}

impl MatrixMarket {
    /// Takes the size from its line, and tells how many entries follow.
    fn read_size(&mut self, text: &[u8]) -> Result<u64, Error> {
        let (rows, columns, entries) = match words(text).map(whole).collect::<Vec<_>>()[..] {
            [Some(rows), Some(columns), Some(entries)] if !self.array => (rows, columns, entries),
            [Some(rows), Some(columns)] if self.array => (rows, columns, cells(rows, columns, self.symmetry)),
            _ => {
                let expected = if self.array { "rows and columns" } else { "rows, columns and entries" };
                return Err(malformed(format!("expected the numbers of {expected}, but found {}", shown(text))));
            }
        };
        if rows.max(columns) > MAX_LABEL_NUMBER {
            let cause = "the matrix's size is beyond the limit of 18 digits; correct it";
            return Err(Error::new(ErrorKind::OverLimit, cause));
        }
        if rows != columns && self.symmetry != Symmetry::General {
            return Err(inconsistent("only a square matrix can be symmetric; correct the size, or call it general"));
        }
        self.rows = rows;
        self.columns = columns;
        self.two_sided |= rows != columns;
        Ok(entries)
    }

    pub fn parse(
        &self,
        lines: Lines<'_>,
        first_record: u64,
        entries: &mut Entries<'_, impl Sink>,
    ) -> Result<(), Error> {
        if self.array { self.parse_array(lines, first_record, entries) } else { self.parse_coordinates(lines, entries) }
    }

    fn parse_coordinates(&self, mut lines: Lines<'_>, entries: &mut Entries<'_, impl Sink>) -> Result<(), Error> {
        let clean = CleanLine::spaced(self.parts > 0);
        let threshold = self.watch.as_ref().map(|watch| watch.threshold);
        let mut watched = Vec::new();
        let mut previous = (0, 0);
        loop {
            let line = lines.line;
            let (row, column, value) = match clean.parse(lines.rest) {
                Some((row, column, value, rest)) if self.parts < 2 => {
                    lines.advance(rest);
                    (row, column, value)
                }
                _ => match lines.next() {
                    None => break,
                    Some((_, text)) if is_entry(text) => self.entry(text).map_err(|error| error.with_line(line))?,
                    Some(_) => continue,
                },
            };
            if !(1..=self.rows).contains(&row) || !(1..=self.columns).contains(&column) {
                let Self { rows, columns, .. } = self;
                let cause =
                    format!("({row}, {column}) is outside the {rows} by {columns} matrix, whose indices start at 1");
                return Err(inconsistent(cause).with_line(line));
            }
            entries.counts.records += 1;
            self.push(row, column, value, line, entries)?;

            let is_mirrored = self.symmetry != Symmetry::General && row < column;
            let cell = if is_mirrored { (column, row) } else { (row, column) };
            let hash = mix(cell.0.wrapping_mul(self.columns), cell.1);
            // In a sorted file of any size, a repeat comes straight after its like.
            if Some(hash) <= threshold || cell == previous {
                watched.extend(std::iter::repeat_n(hash, 1 + usize::from(cell == previous)));
            }
            previous = cell;
        }
        if let Some(watch) = &self.watch {
            let mut seen = watch.seen.lock().unwrap_or_else(PoisonError::into_inner);
            // One repeat is enough to know, and a file that is longer than it says must not fill the memory.
            let has_room = seen.len() as u64 <= 2 * WATCHED_CELLS;
            entries.counts.has_repeats |= has_room && watched.into_iter().any(|hash| !seen.insert(hash));
        }
        Ok(())
    }

    fn entry(&self, text: &[u8]) -> Result<(u64, u64, f64), Error> {
        let mut words = words(text);
        match (words.next().and_then(whole), words.next().and_then(whole)) {
            (Some(row), Some(column)) => Ok((row, column, self.value(words)?)),
            _ => Err(malformed(format!("expected a row and a column number, but found {}", shown(text)))),
        }
    }

    fn value<'a>(&self, mut words: impl Iterator<Item = &'a [u8]>) -> Result<f64, Error> {
        let mut part = || words.next().unwrap_or_default();
        let value = match self.parts {
            0 => 1.0,
            1 => any_weight(part())?,
            _ => finite(Some(strict_weight(part())?.hypot(strict_weight(part())?)), b"magnitude")?,
        };
        match words.next() {
            Some(extra) if extra[0] != b'%' => {
                let extra = shown(extra);
                Err(inconsistent(format!(
                    "{extra} is a field more than the banner allows; correct the line or the banner"
                )))
            }
            _ => Ok(value),
        }
    }

    /// The first row that an array stores of this column, both counted from 0.
    fn top_row(&self, column: u64) -> u64 {
        match self.symmetry {
            Symmetry::General => 0,
            Symmetry::Symmetric => column,
            Symmetry::Skew => column + 1,
        }
    }

    fn parse_array(
        &self,
        lines: Lines<'_>,
        first_record: u64,
        entries: &mut Entries<'_, impl Sink>,
    ) -> Result<(), Error> {
        // The next cell, from 0. A row beyond the last carries over into later columns.
        let (mut row, mut column) = match self.symmetry {
            Symmetry::General if self.rows == 0 => (0, self.columns),
            Symmetry::General => (first_record % self.rows, first_record / self.rows),
            _ => (self.top_row(0) + first_record, 0),
        };
        for (line, text) in lines.filter(|(_, line)| is_entry(line)) {
            while row >= self.rows && column < self.columns {
                column += 1;
                row = row - self.rows + self.top_row(column);
            }
            if column >= self.columns {
                let cause = "the array has more entries than its size allows; correct the size";
                return Err(inconsistent(cause).with_line(line));
            }
            let value = self.value(words(text)).map_err(|error| error.with_line(line))?;
            entries.counts.records += 1;
            row += 1;
            if value == 0.0 && !entries.zero_cells_are_edges() {
                entries.push_zero_cell(LabelRef::Number(row), LabelRef::Number(column + 1), line)?;
            } else {
                self.push(row, column + 1, value, line, entries)?;
            }
        }
        Ok(())
    }

    /// In a one-sided graph a stored entry and its mirror image are one edge, which has the better of their values.
    #[inline(always)]
    fn push(
        &self,
        row: u64,
        column: u64,
        value: f64,
        line: u64,
        entries: &mut Entries<'_, impl Sink>,
    ) -> Result<(), Error> {
        let mirror = if self.symmetry == Symmetry::Skew && self.parts > 0 { -value } else { value };
        let u = LabelRef::Number(row);
        let v = LabelRef::Number(column);
        if self.is_full_square && value != 0.0 {
            entries.counts.imbalance = entries.counts.imbalance.wrapping_add(imbalance(row, column, value));
        }
        entries.push_any(u, v, if self.two_sided { value } else { entries.better(value, mirror) }, line)?;
        if self.two_sided && self.symmetry != Symmetry::General && row != column {
            entries.push_any(v, u, mirror, line)?;
        }
        Ok(())
    }
}
