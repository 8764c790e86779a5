//! Matrix Market files: coordinate and array, with every field and symmetry.

use super::entries::{Entries, Sink};
use super::layout::{Body, Head, Layout};
use crate::Error;
use crate::graph::LabelRef;
use crate::io::read::tally::Declared;
use crate::io::text::lines::{Lines, shown, words};
use crate::io::text::number::{CleanLine, finite, strict_weight, whole};
use crate::io::{ReadOptions, Weights, at_line};

/// Indices are numeric ids, which have at most 18 digits.
const MAX_INDEX: u64 = 10u64.pow(18) - 1;
const BANNER: &str = "%%MatrixMarket matrix coordinate real general";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
}

#[derive(Debug)]
pub struct MatrixMarket {
    array: bool,
    /// The numbers in an entry's value: none in a pattern, two if it is complex.
    parts: usize,
    symmetry: Symmetry,
    rows: u64,
    columns: u64,
    two_sided: bool,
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

pub fn is_entry(line: &[u8]) -> bool {
    !matches!(line, [] | [b'%', ..])
}

pub fn layout(head: Head<'_>, options: &ReadOptions) -> Result<Layout, Error> {
    let mut lines = head.lines();
    let (line, banner) = find_banner(&mut lines).ok_or_else(|| {
        at_line(1, format!("a Matrix Market file starts with a line like {BANNER:?}; add it, or pass --format edges"))
    })?;
    let (array, parts, symmetry) = kind(&banner, options).map_err(|cause| at_line(line, cause))?;
    let (line, size) = lines
        .find(|(_, line)| is_entry(line))
        .ok_or_else(|| Error::input("the line with the matrix's size is missing; the file may be truncated"))?;
    let (rows, columns, entries) = match words(size).map(whole).collect::<Vec<_>>()[..] {
        [Some(rows), Some(columns), Some(entries)] if !array => (rows, columns, entries),
        [Some(rows), Some(columns)] if array => (rows, columns, cells(rows, columns, symmetry)),
        _ => {
            let expected = if array { "rows and columns" } else { "rows, columns and entries" };
            return Err(at_line(line, format!("expected the numbers of {expected}, but found {}", shown(size))));
        }
    };
    if rows.max(columns) > MAX_INDEX {
        return Err(at_line(line, "the matrix's size is beyond the limit of 18 digits; correct it"));
    }
    if rows != columns && symmetry != Symmetry::General {
        return Err(at_line(line, "only a square matrix can be symmetric; correct the size, or call it general"));
    }
    let two_sided = options.bipartite || rows != columns;
    let body = Body::Mtx(MatrixMarket { array, parts, symmetry, rows, columns, two_sided });
    Ok(Layout {
        start: head.before(lines),
        two_sided,
        vertices: Some(if two_sided { rows + columns } else { rows }),
        declared: Some((line, Declared::Entries(entries))),
        ..Layout::new(body, format!("Matrix Market, {}", banner[1..].join(" ")))
    })
}

fn kind(banner: &[String], options: &ReadOptions) -> Result<(bool, usize, Symmetry), String> {
    let word = |index: usize| banner.get(index).map(String::as_str);
    let unknown = || format!("the banner {} is not understood; it should be like {BANNER:?}", shown(banner.join(" ")));
    let array = match (word(0), word(1)) {
        (Some("vector"), _) => return Err("this is a vector, not a matrix, so it holds no graph".into()),
        (Some("matrix"), Some("array")) => true,
        (Some("matrix"), Some("coordinate")) => false,
        _ => return Err(unknown()),
    };
    let parts = match word(2) {
        Some("pattern") if !array => 0,
        Some("real" | "double" | "integer" | "unsigned-integer") => 1,
        Some("complex") if options.weights == Weights::Value => {
            return Err("complex values have no order; pass --weights abs to match by magnitude".into());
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
    Ok((array, parts, symmetry))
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
    pub fn is_array(&self) -> bool {
        self.array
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
        loop {
            let line = lines.line;
            let (row, column, value) = match clean.parse(lines.rest) {
                Some((row, column, value, rest)) if self.parts < 2 => {
                    lines.advance(rest);
                    (row, column, value)
                }
                _ => match lines.next() {
                    None => return Ok(()),
                    Some((_, text)) if is_entry(text) => self.entry(text).map_err(|cause| at_line(line, cause))?,
                    Some(_) => continue,
                },
            };
            if !(1..=self.rows).contains(&row) || !(1..=self.columns).contains(&column) {
                let Self { rows, columns, .. } = self;
                let cause =
                    format!("({row}, {column}) is outside the {rows} by {columns} matrix, whose indices start at 1");
                return Err(at_line(line, cause));
            }
            entries.counts.records += 1;
            self.push(row, column, value, line, entries)?;
        }
    }

    fn entry(&self, text: &[u8]) -> Result<(u64, u64, f64), String> {
        let mut words = words(text);
        match (words.next().and_then(whole), words.next().and_then(whole)) {
            (Some(row), Some(column)) => Ok((row, column, self.value(words)?)),
            _ => Err(format!("expected a row and a column number, but found {}", shown(text))),
        }
    }

    fn value<'a>(&self, mut words: impl Iterator<Item = &'a [u8]>) -> Result<f64, String> {
        let mut part = || strict_weight(words.next().unwrap_or_default());
        let value = match self.parts {
            0 => 1.0,
            1 => part()?,
            _ => finite(Some(part()?.hypot(part()?)), b"magnitude")?,
        };
        match words.next() {
            Some(extra) if extra[0] != b'%' => {
                Err(format!("{} is a field more than the banner allows; correct the line or the banner", shown(extra)))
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
                return Err(at_line(line, "the array has more entries than its size allows; correct the size"));
            }
            let value = self.value(words(text)).map_err(|cause| at_line(line, cause))?;
            entries.counts.records += 1;
            row += 1;
            // An array has no other way to say that there is no edge, so a zero never becomes a unit weight.
            if value == 0.0 {
                entries.counts.zero += 1;
            } else {
                self.push(row, column + 1, value, line, entries)?;
            }
        }
        Ok(())
    }

    /// In a one-sided graph a stored entry and its mirror image are one edge, which has the greater of their values.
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
        let (u, v) = (LabelRef::Number(row), LabelRef::Number(column));
        entries.push(u, v, if self.two_sided { value } else { value.max(mirror) }, line)?;
        if self.two_sided && self.symmetry != Symmetry::General && row != column {
            entries.push(v, u, mirror, line)?;
        }
        Ok(())
    }
}
