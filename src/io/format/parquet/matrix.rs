//! A Parquet table that holds a matrix. It is spelt out as its data frame's CSV, and then judged and read as that is.

use std::borrow::Cow;

use parquet::file::reader::FileReader;
use parquet::record::Field;

use super::cells::{self, CellType};
use super::choice::index_columns;
use super::{SAMPLE_ROWS, TableFile, broken, carefully};
use crate::Error;
use crate::io::errors::unreadable;
use crate::io::format::matrix::{Grid, Likeness, judge};
use crate::io::format::transcript::{Transcript, TranscriptWriter, quoted, transcript_options};
use crate::io::options::{Decimal, Format, ReadOptions};
use crate::io::text::Head;

/// A table whose columns are all numbers, but for at most one of labels.
pub struct NumberFrame<'a> {
    file: &'a TableFile,
    /// The column of the rows' labels. Without one, the rows are numbered from 0.
    labels: Option<usize>,
    options: ReadOptions,
}

impl<'a> NumberFrame<'a> {
    /// The labels are pandas' index, or else a first column of text.
    pub fn of(file: &'a TableFile, options: &ReadOptions) -> Result<Self, Error> {
        let fields = file.metadata().file_metadata().schema().get_fields();
        let starts_with_text = fields.first().is_some_and(|first| CellType::of(first) == CellType::Text);
        let labels = match index_columns(file)[..] {
            [] => starts_with_text.then_some(0),
            [index] => Some(index),
            _ => return Err(unreadable("a matrix has one label for each row, and this table has several")),
        };
        let fits = |column: usize| match CellType::of(&fields[column]) {
            CellType::Number => true,
            CellType::Text | CellType::Other => Some(column) == labels,
            CellType::Unreadable => false,
        };
        if !(0..fields.len()).all(fits) {
            return Err(unreadable("a matrix has only numbers beside its labels, and this table has other columns"));
        }
        Ok(Self { labels, ..Self::as_it_is(file, options)? })
    }

    /// Any table, with its columns in their order.
    pub fn as_it_is(file: &'a TableFile, options: &ReadOptions) -> Result<Self, Error> {
        if file.metadata().file_metadata().schema().get_fields().is_empty() {
            return Err(unreadable("the table has no columns"));
        }
        let options = ReadOptions { decimal: Some(Decimal::Point), header: Some(true), ..options.clone() };
        Ok(Self { file, labels: Some(0), options: transcript_options(&options) })
    }

    /// Whether it is a matrix or an edge a row, by its first rows.
    pub fn likeness(&self, opens_as_edges: impl FnOnce() -> bool) -> Result<Likeness, Error> {
        let mut text = String::new();
        let rows = self.each_line(SAMPLE_ROWS, |line| {
            text.extend([line, "\n"]);
            Ok(())
        })?;
        let head = Head::unnamed(text.as_bytes(), rows < SAMPLE_ROWS);
        Ok(judge(head, &Grid::of(head, &self.options)?, opens_as_edges))
    }

    pub fn transcribe(&self) -> Result<Transcript, Error> {
        let mut table = TranscriptWriter::new(&ReadOptions { format: Some(Format::Matrix), ..self.options.clone() })?;
        self.each_line(usize::MAX, |line| {
            table.plain(line);
            table.end_row()
        })?;
        table.finish("Parquet".into())
    }

    /// Gives `each` the header and at most `limit` rows. Returns how many rows that were.
    fn each_line(&self, limit: usize, mut each: impl FnMut(&str) -> Result<(), Error>) -> Result<usize, Error> {
        let fields = self.file.metadata().file_metadata().schema().get_fields();
        // This is pandas' name for an index that has none.
        let names = fields.iter().map(|field| field.name()).map(|name| name.replace("__index_level_0__", ""));
        each(&self.line(String::new(), names.map(|name| quoted(&name)).collect()))?;

        let mut rows = carefully(|| self.file.get_row_iter(None).map_err(broken))?;
        for number in 0..limit {
            let Some(row) = carefully(|| rows.next().transpose().map_err(broken))? else { return Ok(number) };
            let cells = carefully(|| Ok(row.get_column_iter().map(|(_, cell)| spelt(cell)).collect()))?;
            each(&self.line(number.to_string(), cells))?;
        }
        Ok(limit)
    }

    /// The `cells` of one row, with its label first.
    fn line(&self, default_label: String, mut cells: Vec<String>) -> String {
        let label = self.labels.map_or(default_label, |column| cells.remove(column));
        format!("{label},{}", cells.join(","))
    }
}

fn spelt(cell: &Field) -> String {
    match cell {
        // Its shortest spelling would read back as another `f64`.
        Field::Float(value) if value.fract() != 0.0 => f64::from(*value).to_string(),
        Field::Float16(value) => f64::from(*value).to_string(),
        Field::Str(text) => quoted(text),
        _ => cells::text(cell).map_or(String::new(), Cow::into_owned),
    }
}
