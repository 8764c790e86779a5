//! Parquet tables with an edge a row. A group of rows stands for a chunk, and a row for a line.

use std::borrow::Cow;
use std::fmt;
use std::fs::File;
use std::io;
use std::sync::{Mutex, PoisonError};

use parquet::basic::{Compression, ConvertedType, LogicalType, Type as Physical};
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::{Field, Row};
use parquet::schema::types::Type;

use super::columns::{self, ColumnKind};
use super::entries::{Entries, Sink};
use super::layout::{Framing, Layout};
use crate::error::{Error, ErrorKind, Setting, message};
use crate::graph::LabelRef;
use crate::io::errors::{damaged, malformed, unreadable};
use crate::io::guard::guarded;
use crate::io::options::ReadOptions;
use crate::io::text::{Source, decode, finite, shown, strict_weight};

pub struct ParquetTable {
    /// Its readers share one position in the file, so one group is read at a time.
    file: Mutex<SerializedFileReader<File>>,
    /// The schema of the columns in use: the two ids, then any weight.
    projection: Type,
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

pub fn open(source: &mut Source, options: &ReadOptions) -> Result<(Layout, ParquetTable), Error> {
    let file = seekable(source)?;
    let file = carefully(|| SerializedFileReader::new(file).map_err(broken))?;
    let groups = file.metadata().row_groups();
    let mut parts = groups.iter().flat_map(|group| group.columns());
    if parts.any(|part| matches!(part.compression(), Compression::BROTLI(_) | Compression::LZO)) {
        return Err(unreadable("Parquet with Brotli or LZO compression is not read; save it with Snappy or zstd"));
    }

    let schema = file.metadata().file_metadata().schema();
    let fields = schema.get_fields();
    let names: Vec<_> = fields.iter().map(|field| field.name().to_owned()).collect();
    let kinds: Vec<_> = fields.iter().map(|field| kind(field)).collect();
    let chosen = columns::choose(Some(&names), &kinds, options)?;
    let used: Vec<_> = chosen.ends.iter().chain(&chosen.weight).map(|&column| fields[column].clone()).collect();
    if let Some(field) = used.iter().find(|field| !is_readable(field)) {
        let cause = format!("the column {} holds neither numbers nor text; pick others with ", shown(field.name()));
        return Err(malformed(message![cause, Setting::Columns.remedy()]));
    }
    let projection = Type::group_type_builder(schema.name()).with_fields(used).build().map_err(broken)?;

    let mut first_rows = Vec::new();
    let mut next_row = 1_u64;
    for group in groups {
        first_rows.push(next_row);
        next_row = next_row.saturating_add(group.num_rows().unsigned_abs());
    }
    let layout = Layout {
        description: format!("Parquet, {}", chosen.describe(Some(&names))),
        framing: Framing::Groups(groups.len()),
        ..Layout::default()
    };
    Ok((layout, ParquetTable { file: Mutex::new(file), projection, first_rows }))
}

fn is_readable(field: &Type) -> bool {
    field.is_primitive() && field.get_basic_info().converted_type() != ConvertedType::INTERVAL
}

fn kind(field: &Type) -> ColumnKind {
    let info = field.get_basic_info();
    let is_time = matches!(
        info.logical_type_ref(),
        Some(LogicalType::Date | LogicalType::Time { .. } | LogicalType::Timestamp { .. })
    );
    let is_number =
        || matches!(field.get_physical_type(), Physical::INT32 | Physical::INT64 | Physical::FLOAT | Physical::DOUBLE);
    let is_decimal = info.converted_type() == ConvertedType::DECIMAL;
    if field.is_primitive() && !is_time && (is_number() || is_decimal) {
        ColumnKind::Numbers
    } else {
        ColumnKind::Words
    }
}

impl ParquetTable {
    /// Only the decoding is done [`carefully`], so that a panic of the sink is not blamed on the file.
    pub fn parse(&self, group: usize, entries: &mut Entries<'_, impl Sink>) -> Result<(), Error> {
        let file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let reader = carefully(|| file.get_row_group(group).map_err(broken))?;
        let mut rows = carefully(|| reader.get_row_iter(Some(self.projection.clone())).map_err(broken))?;
        for line in self.first_rows[group]..u64::MAX {
            let Some(row) = carefully(|| rows.next().transpose().map_err(broken))? else { break };
            let (u, v, weight) = carefully(|| edge(&row).map_err(|error| error.with_line(line)))?;
            entries.counts.records += 1;
            entries.push(LabelRef::parse(&u), LabelRef::parse(&v), weight, line)?;
        }
        Ok(())
    }
}

fn edge(row: &Row) -> Result<(Cow<'_, str>, Cow<'_, str>, f64), Error> {
    let mut cells = row.get_column_iter().map(|(_, cell)| cell);
    let mut next_id =
        || cells.next().and_then(id).ok_or_else(|| malformed("this row lacks an id; fill it in or remove the row"));
    Ok((next_id()?, next_id()?, cells.next().map_or(Ok(1.0), weight)?))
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

fn weight(cell: &Field) -> Result<f64, Error> {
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
