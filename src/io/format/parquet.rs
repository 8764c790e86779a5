//! Parquet tables with an edge a row. A group of rows stands for a chunk, and a row for a line.

use std::borrow::Cow;
use std::fmt;
use std::fs::File;
use std::io;
use std::sync::{Mutex, PoisonError};

use parquet::basic::{Compression, ConvertedType, LogicalType, Type as Physical};
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;
use parquet::schema::types::Type;

use super::columns::{self, Chosen, Kind};
use super::entries::{Entries, Sink};
use super::guard::guarded;
use super::layout::{Body, Layout};
use crate::Error;
use crate::graph::LabelRef;
use crate::io::text::lines::shown;
use crate::io::text::number::{finite, strict_weight};
use crate::io::text::source::damaged;
use crate::io::{ReadOptions, Source, at_line, decode};

pub struct Table {
    /// Its readers share one position in the file, so one group is read at a time.
    file: Mutex<SerializedFileReader<File>>,
    /// The schema of the columns in use: the two ids, then any weight.
    projection: Type,
    /// The number of each group's first row, from 1.
    first_rows: Vec<u64>,
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.projection.fmt(f)
    }
}

fn unreadable(error: impl fmt::Display) -> Error {
    Error::input(format!("cannot read it as Parquet ({error}); it may be truncated or damaged"))
}

/// The parquet crate panics on some damaged files.
fn carefully<T>(read: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    guarded(read).unwrap_or_else(|| Err(unreadable("its parts do not fit together")))
}

pub fn layout(source: &mut Source, options: &ReadOptions) -> Result<Layout, Error> {
    let file = match source.plain.take() {
        Some((file, _)) => file,
        // The index of a table is at its end, so a pipe has to be saved first.
        None => {
            let mut file =
                tempfile::tempfile().map_err(|error| Error::Failed(format!("no temporary file: {error}")))?;
            io::copy(&mut source.take_from(0), &mut file).map_err(damaged)?;
            file
        }
    };
    let file = carefully(|| SerializedFileReader::new(file).map_err(unreadable))?;
    let mut parts = file.metadata().row_groups().iter().flat_map(|group| group.columns());
    if parts.any(|part| matches!(part.compression(), Compression::BROTLI(_) | Compression::LZO)) {
        return Err(Error::input("Parquet with Brotli or LZO compression is not read; save it with Snappy or zstd"));
    }
    let schema = file.metadata().file_metadata().schema();
    let fields = schema.get_fields();
    let names: Vec<_> = fields.iter().map(|field| field.name().to_owned()).collect();
    let kinds: Vec<_> = fields.iter().map(|field| kind(field)).collect();
    let chosen @ Chosen { ends, weight } = columns::choose(Some(&names), &kinds, options).map_err(Error::input)?;
    let used: Vec<_> = ends.iter().chain(&weight).map(|&column| fields[column].clone()).collect();
    if let Some(field) = used.iter().find(|field| !is_readable(field)) {
        return Err(Error::input(format!(
            "the column {} holds neither numbers nor text; pick others with --columns",
            shown(field.name())
        )));
    }
    let projection = Type::group_type_builder(schema.name()).with_fields(used).build().map_err(unreadable)?;
    let first_rows =
        file.metadata().row_groups().iter().scan(1u64, |next, group| {
            Some(std::mem::replace(next, next.saturating_add(group.num_rows().unsigned_abs())))
        });
    let table = Table { first_rows: first_rows.collect(), projection, file: Mutex::new(file) };
    Ok(Layout::new(Body::Parquet(table), format!("Parquet, {}", chosen.describe(Some(&names)))))
}

fn is_readable(field: &Type) -> bool {
    field.is_primitive() && field.get_basic_info().converted_type() != ConvertedType::INTERVAL
}

fn kind(field: &Type) -> Kind {
    let info = field.get_basic_info();
    let is_time = matches!(
        info.logical_type_ref(),
        Some(LogicalType::Date | LogicalType::Time { .. } | LogicalType::Timestamp { .. })
    );
    let is_number =
        || matches!(field.get_physical_type(), Physical::INT32 | Physical::INT64 | Physical::FLOAT | Physical::DOUBLE);
    let is_decimal = info.converted_type() == ConvertedType::DECIMAL;
    if field.is_primitive() && !is_time && (is_number() || is_decimal) { Kind::Numbers } else { Kind::Words }
}

impl Table {
    pub fn groups(&self) -> usize {
        self.first_rows.len()
    }

    pub fn parse(&self, group: usize, entries: &mut Entries<'_, impl Sink>) -> Result<(), Error> {
        carefully(|| self.read(group, entries))
    }

    fn read(&self, group: usize, entries: &mut Entries<'_, impl Sink>) -> Result<(), Error> {
        let file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let rows = file.get_row_group(group).map_err(unreadable)?;
        for (line, row) in (self.first_rows[group]..u64::MAX)
            .zip(rows.get_row_iter(Some(self.projection.clone())).map_err(unreadable)?)
        {
            let row = row.map_err(unreadable)?;
            let mut cells = row.get_column_iter().map(|(_, cell)| cell);
            let mut next_id = || {
                cells
                    .next()
                    .and_then(id)
                    .ok_or_else(|| at_line(line, "this row lacks an id; fill it in or remove the row"))
            };
            let (u, v) = (next_id()?, next_id()?);
            let weight = cells.next().map_or(Ok(1.0), weight).map_err(|cause| at_line(line, cause))?;
            entries.counts.records += 1;
            entries.push(LabelRef::parse(&u), LabelRef::parse(&v), weight, line)?;
        }
        Ok(())
    }
}

fn id(cell: &Field) -> Option<Cow<'_, str>> {
    let text = match cell {
        Field::Null => return None,
        Field::Str(text) => text.into(),
        Field::Bytes(bytes) => match str::from_utf8(bytes.data()) {
            Ok(text) => text.into(),
            Err(_) => bytes.data().iter().map(|byte| format!("{byte:02x}")).collect::<String>().into(),
        },
        // pandas turns a column of integers into floats as soon as one is missing.
        Field::Double(number) if number.is_nan() => return None,
        Field::Float(number) if number.is_nan() => return None,
        Field::Double(number) => number.to_string().into(),
        Field::Float(number) => number.to_string().into(),
        other => other.to_string().into(),
    };
    Some(text).filter(|text: &Cow<'_, str>| !text.is_empty())
}

fn weight(cell: &Field) -> Result<f64, String> {
    match cell {
        Field::Double(value) if value.is_finite() => Ok(*value),
        Field::Float(value) if value.is_finite() => Ok(f64::from(*value)),
        Field::Long(value) => Ok(*value as f64),
        Field::Int(value) => Ok(f64::from(*value)),
        Field::Null => finite(None, b""),
        Field::Str(text) => strict_weight(text.as_bytes()),
        Field::Bytes(bytes) => strict_weight(decode::text(bytes.data()).as_bytes()),
        other => strict_weight(other.to_string().as_bytes()),
    }
}
