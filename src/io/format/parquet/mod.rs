//! Parquet tables with an edge a row, or with a matrix. A group of rows stands for a chunk, and a row for a line.

mod cells;
mod choice;
mod matrix;

use std::borrow::Cow;
use std::fs::File;
use std::sync::{Mutex, PoisonError};
use std::{fmt, io, mem};

use parquet::basic::Compression;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::{Field, Row};
use parquet::schema::types::{Type, TypePtr};

use super::columns::Table;
use super::edge_list::{DecimalMarks, SAMPLE_ROWS, WeightReader};
use super::entries::{Counts, Entries, Sink};
use super::layout::{Framing, Layout};
use super::matrix::Likeness;
use super::transcript::Transcript;
use crate::error::{Error, ErrorKind, Setting, message};
use crate::graph::LabelRef;
use crate::io::errors::{damaged, malformed, unreadable};
use crate::io::files::FolderColumn;
use crate::io::guard::guarded;
use crate::io::options::{Format, ReadOptions, Separator};
use crate::io::text::Source;
use cells::CellType;
use matrix::NumberFrame;

type TableFile = SerializedFileReader<File>;

pub enum ParquetContent {
    Edges(Layout, Box<ParquetTable>),
    Matrix(Transcript),
}

pub struct ParquetTable {
    /// Its readers share one position in the file, so one group is read at a time.
    file: Mutex<TableFile>,
    /// The file's columns, and after them those in the names of its folders.
    pub(super) table: Table,
    pub(super) has_numeric_ids: bool,
    /// For the two ids and then any weight: the value that a folder gives to all rows, or none if each row has its own.
    constants: Vec<Option<Field>>,
    /// The schema of those that each row has.
    projection: Type,
    weights: WeightReader,
    /// The number of each group's first row, from 1.
    first_rows: Vec<u64>,
}

fn broken(error: impl fmt::Display) -> Error {
    unreadable(format!("cannot read it as Parquet ({error}); it may be truncated or damaged"))
}

/// The parquet crate panics on some damaged files.
fn carefully<T>(read: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    guarded(read).unwrap_or_else(|| Err(broken("its parts do not fit together")))
}

/// The index of a table is at its end, so a pipe has to be saved first.
fn seekable(source: &mut Source) -> Result<File, Error> {
    if let Some((file, _)) = source.plain.take() {
        return Ok(file);
    }
    let mut file =
        tempfile::tempfile().map_err(|error| Error::new(ErrorKind::Failed, format!("no temporary file: {error}")))?;
    io::copy(&mut source.take_from(0), &mut file).map_err(damaged)?;
    Ok(file)
}

/// `previous` is the table of the part file before.
pub fn open(source: &mut Source, options: &ReadOptions, previous: Option<&Table>) -> Result<ParquetContent, Error> {
    let file = seekable(source)?;
    let file = carefully(|| SerializedFileReader::new(file).map_err(broken))?;
    let mut parts = file.metadata().row_groups().iter().flat_map(|group| group.columns());
    if parts.any(|part| part.compression() == Compression::LZO) {
        return Err(unreadable("Parquet with LZO compression is not read; save it with Snappy or zstd"));
    }

    let fields = file.metadata().file_metadata().schema().get_fields();
    let mut folders = mem::take(&mut source.folder_columns);
    folders.retain(|folder| fields.iter().all(|field| field.name() != folder.name));

    let is_part = previous.is_some() || !folders.is_empty();
    let likeness = match options.format {
        Some(Format::Matrix) => Likeness::Matrix,
        format if format == Some(Format::Edges) || options.columns.is_some() || is_part => Likeness::Edges,
        // Whatever keeps it from being judged is for the reader of edges to report.
        _ => NumberFrame::of(&file, options)
            .and_then(|frame| frame.likeness(|| choice::table(&file, &folders, options).is_ok()))
            .unwrap_or(Likeness::Edges),
    };
    if likeness.is_matrix() {
        let matrix = NumberFrame::of(&file, options)?.transcribe()?;
        let (mut doubts, matrix) = likeness.qualify(Ok((Layout::default(), matrix)))?;
        return Ok(ParquetContent::Matrix(Transcript { note: doubts.notes.pop(), ..matrix }));
    }
    let (layout, table) = likeness.qualify(open_edges(file, &folders, options, previous))?;
    Ok(ParquetContent::Edges(layout, Box::new(table)))
}

/// All the columns of a table, as text.
pub fn transcribe(source: &mut Source, options: &ReadOptions) -> Result<Transcript, Error> {
    let file = seekable(source)?;
    NumberFrame::as_it_is(&carefully(|| SerializedFileReader::new(file).map_err(broken))?, options)?.transcribe()
}

fn open_edges(
    file: TableFile,
    folders: &[FolderColumn],
    options: &ReadOptions,
    previous: Option<&Table>,
) -> Result<(Layout, ParquetTable), Error> {
    let groups = file.metadata().row_groups();
    let fields = file.metadata().file_metadata().schema().get_fields();
    let mut table = choice::table(&file, folders, options)?;
    let mut notes = Vec::from_iter(choice::doubt_about_folder(&table, fields.len(), options));
    if let Some(previous) = previous {
        notes.extend(table.follow(previous, options)?);
    }
    notes.extend(table.ignored(options));

    let cell_type = |column: usize| fields.get(column).map_or(CellType::Text, |field| CellType::of(field));
    let is_readable = |&column: &usize| cell_type(column) != CellType::Unreadable;
    if let Some(column) = table.columns.ends.into_iter().chain(table.weights()).find(|column| !is_readable(column)) {
        let cause = format!("the column {} holds neither numbers nor text; pick others with ", table.label(column));
        return Err(malformed(message![cause, Setting::Columns.remedy()]));
    }
    // Even if every edge is to weigh 1, a weight may mark one as absent.
    let used: Vec<_> = table.columns.ends.into_iter().chain(table.columns.weight.filter(is_readable)).collect();
    let constant = |&column: &usize| {
        Some(folders[column.checked_sub(fields.len())?].value.clone().map_or(Field::Null, Field::Str))
    };
    let constants = used.iter().map(constant).collect();
    let projection = projection(&file, used.iter().filter_map(|&column| fields.get(column).cloned()).collect())?;
    let weights =
        WeightReader::new(options, decimal_marks(&file, table.weights().and_then(|column| fields.get(column))));

    let mut first_rows = Vec::new();
    let mut next_row = 1_u64;
    for group in groups {
        first_rows.push(next_row);
        next_row = next_row.saturating_add(group.num_rows().unsigned_abs());
    }
    let layout = Layout {
        description: format!("Parquet, {}", table.describe()),
        framing: Framing::Groups(groups.len()),
        notes,
        ..Layout::default()
    };
    let has_numeric_ids = table.columns.ends.iter().all(|&end| cell_type(end) == CellType::Number);
    Ok((
        layout,
        ParquetTable { file: Mutex::new(file), table, has_numeric_ids, constants, projection, weights, first_rows },
    ))
}

/// The decimal mark in the first `weights`, if they are text.
fn decimal_marks(file: &TableFile, weights: Option<&TypePtr>) -> DecimalMarks {
    let texts =
        weights.filter(|field| CellType::of(field) == CellType::Text).map_or(Vec::new(), |field| sample(file, field));
    DecimalMarks::detect(texts.iter().map(String::as_str), Separator::Tab)
}

fn projection(file: &TableFile, fields: Vec<TypePtr>) -> Result<Type, Error> {
    Type::group_type_builder(file.metadata().file_metadata().schema().name())
        .with_fields(fields)
        .build()
        .map_err(broken)
}

/// The first cells of a column, as text. Damage is left for reading proper to find, if the column is used.
fn sample(file: &TableFile, field: &TypePtr) -> Vec<String> {
    let text = |row: Row| row.get_column_iter().filter_map(|(_, cell)| cells::text(cell)).collect();
    let read = || {
        let rows = file.get_row_iter(Some(projection(file, vec![field.clone()])?)).map_err(broken)?;
        rows.take(SAMPLE_ROWS).map(|row| row.map(text).map_err(broken)).collect()
    };
    carefully(read).unwrap_or_default()
}

impl ParquetTable {
    /// Only the decoding is done [`carefully`], so that a panic of the sink is not blamed on the file.
    pub fn parse(&self, group: usize, entries: &mut Entries<'_, impl Sink>) -> Result<(), Error> {
        let file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let reader = carefully(|| file.get_row_group(group).map_err(broken))?;
        let mut rows = carefully(|| reader.get_row_iter(Some(self.projection.clone())).map_err(broken))?;
        for line in self.first_rows[group]..u64::MAX {
            let Some(row) = carefully(|| rows.next().transpose().map_err(broken))? else { break };
            let (u, v, weight) =
                carefully(|| self.edge(&row, &mut entries.counts).map_err(|error| error.with_line(line)))?;
            entries.counts.records += 1;
            entries.push_any(LabelRef::parse(&u), LabelRef::parse(&v), weight, line)?;
        }
        Ok(())
    }

    fn edge<'a>(&'a self, row: &'a Row, counts: &mut Counts) -> Result<(Cow<'a, str>, Cow<'a, str>, f64), Error> {
        let mut own = row.get_column_iter().map(|(_, cell)| cell);
        let mut used = self.constants.iter().filter_map(|constant| constant.as_ref().or_else(|| own.next()));
        let mut next_id = || {
            used.next()
                .and_then(|cell| cells::id(cell, counts))
                .ok_or_else(|| malformed("this row lacks an id; fill it in or remove the row"))
        };
        let [u, v] = [next_id()?, next_id()?];
        Ok((u, v, used.next().map_or(Ok(1.0), |cell| cells::weight(cell, self.weights, counts))?))
    }
}
