//! Excel workbooks. One sheet is read, as a table or a matrix, and its rows count as lines.

use std::fmt;
use std::io::BufReader;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::transcript::{Transcript, TranscriptWriter};
use super::zipped::Zipped;
use crate::error::{Error, ErrorKind, Message};
use crate::io::errors::unreadable;
use crate::io::guard::guarded;
use crate::io::options::ReadOptions;
use crate::io::text::{Saved, shown};

/// The most that a workbook may unpack to, and that a sheet may take as text.
const MAX_BYTES: u64 = 1 << 30;
/// A note names at most so many sheets.
const MAX_LISTED: usize = 5;

type Workbook = Xlsx<BufReader<Saved>>;

fn broken(error: impl fmt::Display) -> Error {
    unreadable(format!("cannot read it as a workbook ({error}); save it again as .xlsx or as CSV"))
}

/// The first visible sheet that has any cells, and a note if there are others.
pub fn open(saved: &Saved, options: &ReadOptions) -> Result<Transcript, Error> {
    // calamine trusts the sizes in the archive's index, so they are tried first.
    let mut archive = Zipped::open(saved, MAX_BYTES)?;
    for index in 0..archive.names().len() {
        archive.read(index, |_| Ok(()))?;
    }
    guarded(|| read(saved, options)).unwrap_or_else(|| Err(broken("its parts do not fit together")))
}

fn read(saved: &Saved, options: &ReadOptions) -> Result<Transcript, Error> {
    let mut workbook = Workbook::new(saved.read_from(0)).map_err(broken)?;
    let mut filled = Vec::new();
    for sheet in workbook.sheets_metadata().to_vec() {
        let is_shown = sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible;
        if is_shown && filled.len() <= MAX_LISTED && has_cells(&mut workbook, &sheet.name)? {
            filled.push(sheet.name);
        }
    }
    let Some((name, others)) = filled.split_first() else {
        return Err(unreadable("the workbook has no visible sheet with anything in it"));
    };
    let note = (!others.is_empty()).then(|| {
        let others = others.iter().map(shown).collect::<Vec<_>>().join(", ");
        let remark = format!("the sheet {} was read, and not {others}; to read another, move it first", shown(name));
        Message::from(remark).into_doubt()
    });
    Ok(Transcript { note, ..table(&mut workbook, name, options)? })
}

fn is_blank(cell: &DataRef<'_>) -> bool {
    matches!(cell, DataRef::Empty) || text_of(cell).is_some_and(|text| text.trim_ascii().is_empty())
}

fn text_of<'c>(cell: &'c DataRef<'_>) -> Option<&'c str> {
    match cell {
        DataRef::SharedString(text) => Some(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => Some(text),
        _ => None,
    }
}

fn has_cells(workbook: &mut Workbook, sheet: &str) -> Result<bool, Error> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(broken)?;
    while let Some(cell) = cells.next_cell().map_err(broken)? {
        if !is_blank(cell.get_value()) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Gives `each` the row, the column and the value of every cell that is not blank.
fn each_cell(
    workbook: &mut Workbook,
    sheet: &str,
    mut each: impl FnMut(u32, u32, &DataRef<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(broken)?;
    let mut previous = None;
    while let Some(cell) = cells.next_cell().map_err(broken)? {
        let (row, column) = cell.get_position();
        if previous.replace((row, column)) >= Some((row, column)) {
            return Err(broken("its cells are out of order"));
        }
        if !is_blank(cell.get_value()) {
            each(row, column, cell.get_value())?;
        }
    }
    Ok(())
}

/// The first and the last column in use. A few cells far apart, or one long text in many cells, could make a small
/// file into endless text, so this also holds the sheet to the limit.
fn columns_in_use(workbook: &mut Workbook, sheet: &str) -> Result<(u32, u32), Error> {
    let mut left = u32::MAX;
    let mut right = 0;
    let mut text_bytes = 0;
    each_cell(workbook, sheet, |row, column, cell| {
        left = left.min(column);
        right = right.max(column);
        text_bytes += text_of(cell).map_or(0, str::len) as u64;
        let area = (u64::from(row) + 1).saturating_mul(u64::from(right - left) + 1);
        if area.saturating_add(text_bytes) > MAX_BYTES {
            let limit = MAX_BYTES >> 30;
            let cause = format!("the sheet is beyond the limit of {limit} GiB as text; remove any stray cells");
            return Err(Error::new(ErrorKind::OverLimit, cause));
        }
        Ok(())
    })?;
    Ok((left, right))
}

fn table(workbook: &mut Workbook, sheet: &str, options: &ReadOptions) -> Result<Transcript, Error> {
    let (left, right) = columns_in_use(workbook, sheet)?;
    let mut table = TranscriptWriter::new(options)?;
    let end_row = |table: &mut TranscriptWriter, next_column: u32| {
        // A row with no cells needs no padding.
        (next_column..=right).filter(|_| next_column > left).for_each(|_| table.plain(""));
        table.end_row()
    };
    let mut current_row = 0;
    let mut next_column = left;
    each_cell(workbook, sheet, |row, column, cell| {
        for _ in current_row..row {
            end_row(&mut table, next_column)?;
            next_column = left;
        }
        (next_column..column).for_each(|_| table.plain(""));
        write_cell(&mut table, cell);
        current_row = row;
        next_column = column + 1;
        Ok(())
    })?;
    end_row(&mut table, next_column)?;
    table.finish(format!("the sheet {}", shown(sheet)))
}

fn write_cell(table: &mut TranscriptWriter, cell: &DataRef<'_>) {
    match cell {
        DataRef::Int(value) => table.plain(value),
        DataRef::Float(value) => table.number(*value),
        DataRef::Bool(value) => table.plain(if *value { "TRUE" } else { "FALSE" }),
        DataRef::DateTime(span) if span.is_duration() => table.number(span.as_f64()),
        DataRef::DateTime(time) => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => table.plain(format_args!("{year}-{month:02}-{day:02}")),
            (year, month, day, hour, minute, second, _) => {
                table.plain(format_args!("{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}"));
            }
        },
        // An error such as #N/A is a missing value.
        _ => table.text(text_of(cell).unwrap_or_default()),
    }
}
