//! A table with a row for each vertex, such as one of points. It is small beside its graph, and is read whole.

use std::borrow::Cow;
use std::io::Read;

use super::edge_list::{self, DecimalMarks, WeightReader};
use super::entries::Counts;
use super::matrix::{MAX_TITLES, is_word};
use crate::error::{Error, Message, Setting, message};
use crate::io::errors::{damaged, inconsistent, malformed};
use crate::io::options::{ReadOptions, Weights};
use crate::io::text::{Dialect, Field, Head, Lines, Source, decode, shown};

/// The decimal mark is judged by so many rows, and a message lists so many columns.
const SAMPLE_ROWS: usize = 1000;
const MAX_LISTED: usize = 12;

pub struct Rows {
    text: Vec<u8>,
    first_line: u64,
    dialect: Dialect,
    options: ReadOptions,
    /// A note for each row above the header. They do not count as rows.
    pub titles: Vec<Message>,
    /// The cells of the first row, which may be a header.
    first: Vec<String>,
    /// For the summary, as in `separated by commas`.
    pub origin: String,
}

/// One row's cells.
pub struct Row<'r, 'a>(&'r [Field<'a>]);

impl Row<'_, '_> {
    pub fn len(&self) -> usize {
        self.0.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1)
    }

    pub fn text(&self, column: usize) -> Cow<'_, str> {
        self.0.get(column).map(|field| decode::text(field)).unwrap_or_default()
    }

    /// It is NaN if the cell is empty or says that the value is missing.
    pub fn number(&self, column: usize, reader: WeightReader) -> Result<f64, Error> {
        reader.read(self.0.get(column).map_or(&[][..], |field| field), &mut Counts::default())
    }
}

impl Rows {
    pub fn read(source: &mut Source, options: &ReadOptions) -> Result<Self, Error> {
        let mut options = ReadOptions { weights: Weights::Value, ..options.clone() };
        #[cfg_attr(not(any(feature = "numpy", feature = "parquet", feature = "xlsx")), expect(unused_mut))]
        let mut origin = None;
        #[cfg(any(feature = "numpy", feature = "parquet", feature = "xlsx"))]
        if let Some(table) = super::transcribe(source, &options)? {
            source.restart(table.text.read_from(0))?;
            options = table.options;
            origin = Some(format!("in {}", table.origin));
        }
        // In a table that has a header, a row that starts with # is a row.
        options.comments = options.comments.or(Some(if source.head.starts_with(b"#") { "#" } else { "" }.into()));
        let head = Head::of(source)?;
        let (dialect, top) = edge_list::dialect(head, &options)?;
        let start = head.position_of(top);
        let mut text = Vec::new();
        source.take_from(start.bytes).read_to_end(&mut text).map_err(damaged)?;
        let first_line = start.lines + 1;
        let mut rows = Self { text, first_line, dialect, options, titles: vec![], first: vec![], origin: "".into() };
        // A row that cannot be split is refused when it is read, with the separator that is then known.
        rows.titles = rows.find_titles().unwrap_or_default();
        rows.read_first()?;
        // An edge list has no empty ids, so in a short table one empty cell can hide the separator from its detection.
        if let [only] = &rows.first[..]
            && rows.options.separator.is_none()
            && let Some(separator) = edge_list::MARKS.into_iter().find(|mark| only.as_bytes().contains(&mark.byte()))
        {
            rows.dialect.separator = separator;
            rows.read_first()?;
        }
        rows.origin = origin.unwrap_or(format!("separated by {}", rows.dialect.separator.plural()));
        Ok(rows)
    }

    /// Titles are rows with one word or phrase. They stand above a header of several, since a row of data that has lost
    /// its numbers must not be taken for one.
    fn find_titles(&self) -> Result<Vec<Message>, Error> {
        let mut top = Vec::new();
        self.each(0..MAX_TITLES + 1, |line, row| {
            let filled = (0..row.len()).map(|column| row.text(column).into_owned()).filter(|cell| !cell.is_empty());
            top.push((line, Vec::from_iter(filled)));
            Ok(())
        })?;
        let count = top.iter().take_while(|(_, cells)| cells.len() == 1).count();
        let are_words =
            top.get(..=count).is_some_and(|rows| rows.iter().flat_map(|row| &row.1).all(|cell| is_word(cell)));
        top.truncate(if are_words && self.options.header != Some(false) { count } else { 0 });
        Ok(top.iter().map(|(line, cells)| format!("line {line} is a title: {}", shown(&cells[0])).into()).collect())
    }

    fn read_first(&mut self) -> Result<(), Error> {
        self.first.clear();
        let mut first = Vec::new();
        self.each(0..1, |_, row| {
            first = (0..row.0.len()).map(|column| row.text(column).into_owned()).collect();
            Ok(())
        })?;
        self.first = first;
        Ok(())
    }

    /// How many cells the first row has.
    pub fn width(&self) -> usize {
        self.first.len()
    }

    /// The column with this name in the first row, or else with this number from 1. `setting` is what names it.
    pub fn column(&self, wanted: &str, setting: Setting) -> Result<usize, Error> {
        let by_name = || self.first.iter().position(|name| name == wanted);
        let in_any_case = || self.first.iter().position(|name| name.to_lowercase() == wanted.to_lowercase());
        self.numbered(wanted).or_else(by_name).or_else(in_any_case).ok_or_else(|| {
            let found: Vec<_> = self.first.iter().take(MAX_LISTED).map(shown).collect();
            let found = match found[..] {
                [] => "the table is empty".into(),
                _ => format!("the first row has {}", found.join(", ")),
            };
            inconsistent(message![setting, format!(" names {}, but {found}", shown(wanted))])
        })
    }

    /// The column that is `wanted` by its number from 1, if it is.
    pub fn numbered(&self, wanted: &str) -> Option<usize> {
        wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&column| column < self.width())
    }

    /// Whether the first row is a header, given that these columns hold `numbers`. It is if a column `was_named` from it.
    pub fn has_header(&self, numbers: &[usize], was_named: bool) -> bool {
        let is_name = |&column: &usize| self.first.get(column).is_some_and(|cell| !cell.is_empty() && is_word(cell));
        // A data frame calls its columns 0, 1 and so on, after an index without a name.
        self.options.header.unwrap_or_else(|| was_named || numbers.iter().any(is_name) || self.starts_with_index())
    }

    /// Whether the first column has no name, as the numbers of a data frame's rows have not.
    pub fn starts_with_index(&self) -> bool {
        self.first.first().is_some_and(String::is_empty)
    }

    /// A cell of the first row.
    pub fn first_cell(&self, column: usize) -> &str {
        &self.first[column]
    }

    /// What messages call a column.
    pub fn label(&self, column: usize, has_header: bool) -> String {
        if has_header { shown(&self.first[column]) } else { format!("column {}", column + 1) }
    }

    /// A reader of the numbers in these `columns`, with the decimal mark that they show.
    pub fn numbers(&self, columns: &[usize]) -> Result<WeightReader, Error> {
        let mut cells = Vec::new();
        self.each(0..SAMPLE_ROWS, |_, row| {
            cells.extend(columns.iter().map(|&column| row.text(column).into_owned()));
            Ok(())
        })?;
        Ok(WeightReader::new(
            &self.options,
            DecimalMarks::detect(cells.iter().map(String::as_str), self.dialect.separator),
        ))
    }

    /// Gives `each` the line and the cells of the rows at these `places`. Titles, empty rows and comments do not count.
    pub fn each(
        &self,
        places: std::ops::Range<usize>,
        mut each: impl FnMut(u64, Row<'_, '_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut lines = Lines { rest: &self.text, line: self.first_line };
        let mut fields = Vec::new();
        let places = places.start + self.titles.len()..places.end.saturating_add(self.titles.len());
        let mut place = 0;
        while !lines.rest.is_empty() && place < places.end {
            let line = lines.line;
            if self.dialect.is_comment(lines.rest) {
                lines.next();
            } else if self.dialect.split(&mut lines, &mut fields).is_err() {
                let cause = "a quote opens here and is not closed at the end of a field; close it, or pass ";
                return Err(malformed(message![cause, Setting::NoQuotes.remedy()]).with_line(line));
            } else if fields.iter().any(|field| !field.is_empty()) {
                if place >= places.start {
                    self.check_width(Row(&fields))
                        .and_then(|row| each(line, row))
                        .map_err(|error| error.with_line(line))?;
                }
                place += 1;
            }
        }
        Ok(())
    }

    /// A longer row has its cells under the wrong names.
    fn check_width<'r, 'a>(&self, row: Row<'r, 'a>) -> Result<Row<'r, 'a>, Error> {
        if self.first.is_empty() || row.len() <= self.width() {
            return Ok(row);
        }
        let cause = format!("this row has {} fields and the first has {}; ", row.len(), self.width());
        Err(inconsistent(Message::from(cause).then("quote any cell with a separator in it, and name every column")))
    }
}
