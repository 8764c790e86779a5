//! Where the labels and the weights stand in a text, if it is taken for a matrix.

use std::collections::HashSet;

use crate::error::{Error, Message, Setting, message};
use crate::io::format::columns::names_end;
use crate::io::format::edge_list::{self, SAMPLE_ROWS};
use crate::io::options::{Decimal, ReadOptions};
use crate::io::text::{Dialect, Head, Lines, decode, is_numeric, non_finite, shown, whole, with_mark};

/// Titles take at most so many rows.
pub const MAX_TITLES: usize = 20;
/// What pandas and R call a column of labels that they have read with no name.
const BLANK_NAMES: [&str; 3] = ["Unnamed: 0", "X", "...1"];

/// A row that is neither empty nor a comment.
pub struct GridRow<'a> {
    /// The text from this row on.
    place: Lines<'a>,
    cells: Vec<String>,
}

impl GridRow<'_> {
    pub fn cell(&self, field: usize) -> &str {
        self.cells.get(field).map_or("", String::as_str)
    }

    /// How many fields there are, up to the last that is not empty.
    fn extent(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    fn quoted(&self) -> String {
        shown(self.place.clone().next().unwrap_or_default().1)
    }
}

/// What stands in the header above the rows' labels.
#[derive(Debug, PartialEq)]
pub enum Corner {
    /// Nothing, as data frames write it.
    Blank,
    Named(String),
}

pub struct Grid<'a> {
    pub dialect: Dialect,
    /// The columns' labels, if there is a header.
    pub header: Option<Vec<String>>,
    /// It is there if both the rows and the columns have labels.
    pub corner: Option<Corner>,
    /// Whether the field before a row's first weight is its label.
    pub has_row_labels: bool,
    /// The field of a row's first weight, and how many weights it has.
    pub first: usize,
    pub width: usize,
    /// The first rows of weights, and whether they are all.
    pub rows: Vec<GridRow<'a>>,
    pub complete: bool,
    /// The text from the first row of weights on.
    pub body: Lines<'a>,
    pub notes: Vec<Message>,
}

impl<'a> Grid<'a> {
    pub fn of(head: Head<'a>, options: &ReadOptions) -> Result<Self, Error> {
        let (dialect, top) = edge_list::dialect(head, options)?;
        let (mut rows, rest) = sample(top, &dialect);
        let skipped = |title: GridRow<'_>| format!("line {} is a title: {}", title.place.line, title.quoted()).into();
        let titles = if options.header == Some(false) { 0 } else { count_titles(&rows) };
        let notes = rows.drain(..titles).map(skipped).collect();
        // A sheet's table need not start in its first column.
        let first = rows.iter().filter_map(|row| row.cells.iter().position(|cell| !cell.is_empty())).min().unwrap_or(0);
        let complete = head.complete && rest.rest.is_empty();
        let mut grid = Self {
            dialect,
            header: None,
            corner: None,
            has_row_labels: false,
            first,
            width: 0,
            rows,
            complete,
            body: rest,
            notes,
        };
        grid.find_labels(options.header);
        let widest = grid.rows.iter().map(GridRow::extent).max().unwrap_or(0);
        grid.width = grid.header.as_ref().map_or(widest.saturating_sub(grid.first), Vec::len);
        grid.body = grid.rows.first().map_or(rest, |row| row.place);
        if options.header.is_none() {
            grid.notes.extend(grid.doubt_about_header());
        }
        grid.notes.extend(grid.doubt_about_row_labels());
        Ok(grid)
    }

    /// Takes the header out of the rows, and moves `first` past the rows' labels.
    fn find_labels(&mut self, has_header: Option<bool>) {
        if self.rows.is_empty() || !has_header.unwrap_or_else(|| self.starts_with_header()) {
            self.has_row_labels = self.holds_words(0) || self.holds_numbered_labels();
            self.first += usize::from(self.has_row_labels);
            return;
        }
        let top = self.rows.remove(0);
        let mut labels = top.cells[self.first..top.extent()].to_vec();
        if self.lacks_corner(&top, &self.rows) {
            let is_quoted = top.place.rest.starts_with(b"\"");
            self.corner = Some(if is_quoted { Corner::Blank } else { Corner::Named(String::new()) });
        } else if labels.len() > 1 && self.is_corner(&labels) {
            let mut name = labels.remove(0);
            // A data frame that was read and saved again has new row numbers before its labels.
            if name.is_empty() && BLANK_NAMES[..].contains(&labels[0].as_str()) && self.has_second_labels(&labels[0]) {
                name = labels.remove(0);
                self.first += 1;
            }
            let is_blank = name.is_empty() || BLANK_NAMES.contains(&name.as_str());
            self.corner = Some(if is_blank { Corner::Blank } else { Corner::Named(name) });
        }
        self.has_row_labels = self.corner.is_some();
        self.first += usize::from(self.has_row_labels);
        self.header = Some(labels);
    }

    fn starts_with_header(&self) -> bool {
        let [top, below @ ..] = &self.rows[..] else { return false };
        let cells: Vec<_> = top.cells[self.first..top.extent()].iter().map(String::as_str).collect();
        let [corner, labels @ ..] = &cells[..] else { return false };
        let has_words = 2 * labels.iter().filter(|label| is_word(label)).count() >= labels.len().max(1);
        if has_words || cells.iter().take(2).any(|cell| *cell == BLANK_NAMES[0]) {
            return true;
        }
        // The row is numbers, which are labels only if something sets them apart from the weights.
        let below_has = |field, test: fn(&str) -> bool| below.iter().all(|row| test(row.cell(self.first + field)));
        let are_ids = labels.iter().all(|label| whole(label.as_bytes()).is_some()) && are_distinct(labels);
        if below.is_empty() {
            false
        } else if corner.is_empty() {
            are_ids || below_has(0, is_word)
        } else if self.lacks_corner(top, below) {
            top.place.rest.starts_with(b"\"") || counts_up(&cells) && below_has(0, is_word)
        } else if is_word(corner) {
            let is_set_apart = below_has(1, has_mark) || labels.len() > 2 && below_has(0, is_numeric);
            are_ids && (is_set_apart || counts_up(labels) && names_end(corner) && !corner.contains(char::is_numeric))
        } else {
            let is_above_square = self.complete && below.len() == cells.len() && cells.len() > 2;
            counts_up(&cells) && (is_above_square || below_has(0, has_mark) && below_has(1, has_mark))
        }
    }

    /// Whether a header has no cell above the rows' labels, as R's `write.table` leaves it.
    fn lacks_corner(&self, top: &GridRow<'_>, below: &[GridRow<'_>]) -> bool {
        !top.cell(self.first).is_empty() && below.iter().map(GridRow::extent).max() == Some(top.extent() + 1)
    }

    /// Whether the first of the header's `cells` stands above labels, and not above weights.
    fn is_corner(&self, cells: &[String]) -> bool {
        let name = cells[0].as_str();
        let heads_ids = names_end(name) && !cells[1..].iter().any(|cell| stem(cell) == stem(name));
        let repeats_header = self.rows.len() > 1 && self.column(0).all(|cell| cells[1..].iter().any(|own| own == cell));
        let is_unlike_rest = is_word(name) && cells[1..].iter().all(|cell| !is_word(cell));
        name.is_empty()
            || name == BLANK_NAMES[0]
            || self.holds_words(0)
            || self.holds_numbered_labels()
            || self.holds_ids(0) && (heads_ids || is_unlike_rest || repeats_header && is_word(name))
    }

    /// Whether the second field holds the rows' old labels, under this `name` that a data frame gave them.
    fn has_second_labels(&self, name: &str) -> bool {
        name != "X" || self.holds_words(1) || counts_up(&self.column(1).collect::<Vec<_>>())
    }

    /// The cells of the column that is so far to the right of `first`.
    pub fn column(&self, offset: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().map(move |row| row.cell(self.first + offset))
    }

    pub fn holds_words(&self, offset: usize) -> bool {
        2 * self.column(offset).filter(|cell| is_word(cell)).count() > self.rows.len()
    }

    /// Whether a column has whole numbers in plain digits, and none twice.
    fn holds_ids(&self, offset: usize) -> bool {
        let cells: Vec<_> = self.column(offset).collect();
        cells.len() > 1 && cells.iter().all(|cell| whole(cell.as_bytes()).is_some()) && are_distinct(&cells)
    }

    /// Whether the first column has ids, while the next are plainly weights.
    fn holds_numbered_labels(&self) -> bool {
        let has_marks =
            |offset| self.column(offset).all(|cell| has_mark(cell) || non_finite(cell.as_bytes()).is_some());
        let is_index = || counts_up(&self.column(0).collect::<Vec<_>>());
        let has_fractions = self.column(1).any(is_fraction);
        self.holds_ids(0) && has_marks(1) && has_marks(2) && has_fractions && (self.rows.len() > 2 || is_index())
    }

    pub fn row_labels(&self) -> Vec<&str> {
        self.rows.iter().filter(|_| self.has_row_labels).map(|row| row.cell(self.first - 1)).collect()
    }

    pub fn is_square(&self) -> bool {
        self.complete && self.rows.len() == self.width
    }

    pub fn is_symmetric(&self) -> bool {
        let cell = |row: usize, column| self.rows[row].cell(self.first + column);
        self.is_square() && (0..self.width).all(|row| (0..row).all(|column| cell(row, column) == cell(column, row)))
    }

    fn doubt_about_header(&self) -> Option<Message> {
        let is_numbers = self.header.as_ref().is_some_and(|header| !is_word(&header[0]));
        if is_numbers && !self.has_row_labels && !self.column(0).any(has_mark) {
            let remark = "the first row was read as the columns' labels; if it holds weights, pass ";
            return Some(message![remark, Setting::Header.set_to("no")].into_doubt());
        }
        let top = self.rows.first().filter(|_| self.header.is_none() && !self.is_symmetric())?;
        let cells: Vec<_> = (0..self.width).map(|column| top.cell(self.first + column)).collect();
        let remark =
            format!("line {} was read as weights: {}; if it holds labels, pass ", top.place.line, top.quoted());
        let could_be_labels = counts_up(&cells) || self.width > 3 && rises(&cells);
        (could_be_labels && self.rows.len() > 1).then(|| message![remark, Setting::Header.set_to("yes")].into_doubt())
    }

    fn doubt_about_row_labels(&self) -> Option<Message> {
        let cells: Vec<_> = self.column(0).collect();
        let could_be_labels = cells.len() > 2 && counts_up(&cells) || cells.len() > 3 && rises(&cells);
        let remark = "the first column was read as weights; if it holds labels, put an empty cell above it in a header";
        (could_be_labels && !self.has_row_labels && !self.is_symmetric()).then(|| Message::from(remark).into_doubt())
    }
}

/// The first rows, and the text after them. A bad quote ends them, and is reported when the body is read.
fn sample<'a>(mut lines: Lines<'a>, dialect: &Dialect) -> (Vec<GridRow<'a>>, Lines<'a>) {
    let mut rows = Vec::new();
    let mut fields = Vec::new();
    while !lines.rest.is_empty() && rows.len() < SAMPLE_ROWS {
        let place = lines;
        if dialect.is_comment(lines.rest) {
            lines.next();
        } else if dialect.split(&mut lines, &mut fields).is_err() {
            break;
        } else if fields.iter().any(|field| !field.is_empty()) {
            rows.push(GridRow { place, cells: fields.iter().map(|field| decode::text(field).into_owned()).collect() });
        }
    }
    (rows, lines)
}

/// A title is one cell of words, or a phrase that spaces have split and that stands above a header or an empty line.
fn count_titles(rows: &[GridRow<'_>]) -> usize {
    let is_title = |pair: &&[GridRow<'_>]| {
        let [row, next] = pair else { return false };
        let mut filled = row.cells.iter().filter(|cell| !cell.is_empty());
        let is_above_words = next.cells.iter().skip(1).any(|cell| is_word(cell));
        let is_set_apart = next.place.line > row.place.line + 1 && row.extent().abs_diff(next.extent()) > 1;
        let starts_with_word = filled.next().is_some_and(|cell| is_word(cell));
        match filled.count() {
            0 => {
                starts_with_word && (!row.cell(0).is_empty() && row.cells.len() == 1 || is_above_words || is_set_apart)
            }
            _ => starts_with_word && (is_above_words && row.extent() != next.extent() || is_set_apart),
        }
    };
    // A header above a row with a spoilt weight is no title, so the last rows must be left.
    rows[..rows.len().saturating_sub(1)].windows(2).take(MAX_TITLES).take_while(is_title).count()
}

/// Whether a cell is neither a number nor a mark for one that is missing.
pub fn is_word(cell: &str) -> bool {
    !is_numeric(cell) && non_finite(cell.as_bytes()).is_none()
}

/// The number in a cell, with whichever decimal mark fits.
pub fn number(cell: &str) -> Option<f64> {
    with_mark(cell.as_bytes(), Decimal::Point).or_else(|| with_mark(cell.as_bytes(), Decimal::Comma))
}

pub fn is_fraction(cell: &str) -> bool {
    number(cell).is_some_and(|value| value.is_finite() && value.fract() != 0.0)
}

/// Whether a number is spelt with a decimal mark.
pub fn has_mark(cell: &str) -> bool {
    cell.contains(['.', ',']) && is_numeric(cell)
}

/// The letters that a label starts with.
pub fn stem(label: &str) -> &str {
    label.split(|letter: char| !letter.is_alphabetic()).next().unwrap_or_default()
}

pub fn are_distinct(labels: &[impl AsRef<str>]) -> bool {
    labels.iter().map(AsRef::as_ref).collect::<HashSet<_>>().len() == labels.len()
}

fn rises(cells: &[&str]) -> bool {
    let numbers: Option<Vec<_>> = cells.iter().map(|cell| whole(cell.as_bytes())).collect();
    numbers.is_some_and(|numbers| numbers.is_sorted_by(|a, b| a < b))
}

fn counts_up(cells: &[&str]) -> bool {
    cells.len() > 1 && cells.iter().all(|cell| !is_word(cell)) && first_number(cells).is_some()
}

/// Where labels start that only count: from 0 or 1, or as R's `V1` and `X1` do.
pub fn first_number(labels: &[impl AsRef<str>]) -> Option<u64> {
    let counts = |&(prefix, start): &(&str, u64)| {
        let digits = labels.iter().map(|label| label.as_ref().strip_prefix(prefix));
        (start..).zip(digits).all(|(place, digits)| digits.and_then(|digits| whole(digits.as_bytes())) == Some(place))
    };
    [("", 0), ("", 1), ("V", 1), ("X", 1), ("X", 0)].into_iter().find(counts).map(|(_, start)| start)
}

/// A label as R spells it in a header that it has read: `Ann Lee` becomes `Ann.Lee`, and `7` becomes `X7`.
pub fn as_r_name(label: &str) -> String {
    let prefix = if label.starts_with(|first: char| first.is_alphabetic() || first == '.') { "" } else { "X" };
    format!("{prefix}{}", label.replace(|letter: char| !letter.is_alphanumeric() && letter != '_', "."))
}
