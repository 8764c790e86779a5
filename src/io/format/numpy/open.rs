//! Tells what a NumPy file holds: a matrix, or a table with an edge a row.

use std::io::Read;

use npyz::TypeChar;

use super::array::{ArrayHeader, Elements, NumpyArray, broken};
use super::cells::NumpyMatrix;
use super::sparse::Sparse;
use crate::error::{Error, Setting, message};
use crate::io::errors::{ambiguous_format, unreadable};
use crate::io::format::layout::Layout;
use crate::io::format::matrix::Likeness;
use crate::io::format::transcript::{Transcript, TranscriptWriter};
use crate::io::format::zipped::Zipped;
use crate::io::options::{Format, ReadOptions};
use crate::io::text::{MAX_SAVED_BYTES, Saved, Source, shown};

/// An edge list has at most so many columns, unless the user says that this is one.
const EDGE_COLUMNS: u64 = 7;
/// An array in Fortran's order needs a buffer for each column to be read by rows.
const MAX_TABLE_COLUMNS: u64 = 1024;
/// Whether columns could hold ids is judged by so many rows.
const SAMPLE_ROWS: u64 = 1000;

pub enum NumpyContent {
    Matrix(Layout, NumpyMatrix),
    Table(Transcript),
}

pub fn open(source: &mut Source, format: Format, options: &ReadOptions) -> Result<NumpyContent, Error> {
    if format == Format::Npz { open_archive(&source.save()?, options) } else { open_array(source, options) }
}

/// Opens an `.npy` file.
fn open_array(source: &mut Source, options: &ReadOptions) -> Result<NumpyContent, Error> {
    // No more is unpacked than the shape takes, and one byte to tell whether that is all.
    let length = ArrayHeader::read(&source.head[..])?.length();
    let saved = match source.plain {
        Some(_) => source.save()?,
        None => Saved::copy_of(source.take_from(0).take(length.saturating_add(1)))?,
    };
    content(NumpyArray::new(saved)?, options)
}

/// Opens an `.npz` file, which must hold a sparse matrix or one array.
fn open_archive(saved: &Saved, options: &ReadOptions) -> Result<NumpyContent, Error> {
    let mut archive = Zipped::open(saved, MAX_SAVED_BYTES)?;
    let names = archive.names();
    let mut unpack = |index| NumpyArray::new(archive.read(index, |member| Saved::copy_of(member))?);
    let place = |name: &str| names.iter().position(|own| own.strip_suffix(".npy") == Some(name));
    if names.len() == 1 {
        return content(unpack(0)?, options);
    }
    if place("format").is_none() {
        let some = names.iter().take(3).map(shown).collect::<Vec<_>>().join(", ");
        let cause = format!("it holds {} arrays, such as {some}; save the graph's alone with numpy.save", names.len());
        return Err(unreadable(cause));
    }
    if options.format == Some(Format::Edges) || options.columns.is_some() {
        let setting = if options.columns.is_some() { Setting::Columns } else { Setting::Format };
        return Err(unreadable(message!["a sparse matrix is not an edge list; drop ", setting]));
    }
    let sparse = Sparse::new(|name| unpack(place(name).ok_or_else(|| broken(format!("it lacks {name}.npy")))?))?;
    sparse.data.check_order(options)?;
    NumpyMatrix::sparse(&sparse, options).map(|(layout, matrix)| NumpyContent::Matrix(layout, matrix))
}

fn content(array: NumpyArray, options: &ReadOptions) -> Result<NumpyContent, Error> {
    array.check_order(options)?;
    let is_records = !array.header.names.is_empty();
    let (height, width) = match array.header.shape[..] {
        [height] if is_records => (height, 1),
        [height, width] if !is_records => (height, width),
        ref shape => return Err(unreadable(format!("the array's shape is {shape:?}; save one of two dimensions"))),
    };
    let is_list = options.format == Some(Format::Edges) || options.columns.is_some();
    if is_list || is_records || array.scalar().is_text() {
        return table(&array, height, width, options).map(NumpyContent::Table);
    }
    let is_unsure = options.format != Some(Format::Matrix) && array.scalar().kind != TypeChar::Bool;
    let rows_could_be_edges = is_unsure && (2..=EDGE_COLUMNS).contains(&width) && starts_with_ids(&array, false)?;
    if rows_could_be_edges && width <= 3 && height > width {
        return Err(ambiguous_format("this array may be a matrix of weights, or an edge a row", "matrix"));
    }
    let is_flat = (2..=3).contains(&height) && width > EDGE_COLUMNS;
    let columns_could_be_edges = is_unsure && is_flat && starts_with_ids(&array, true)?;

    let (mut layout, matrix) = NumpyMatrix::dense(array, options)?;
    if columns_could_be_edges {
        let remark = "this was read as a matrix; if each column is an edge, save its transpose and pass ";
        layout.notes.push(message![remark, Setting::Format.set_to("edges")].into_doubt());
    }
    let is_in_doubt = rows_could_be_edges && layout.two_sided && (width <= 3 || height > width);
    let verdict = if is_in_doubt { Likeness::LikelyMatrix } else { Likeness::Matrix };
    verdict.qualify(Ok((layout, matrix))).map(|(layout, matrix)| NumpyContent::Matrix(layout, matrix))
}

/// Whether the first two columns, or if `transposed` the first two rows, hold whole numbers that are not negative.
fn starts_with_ids(array: &NumpyArray, transposed: bool) -> Result<bool, Error> {
    let [height, width] = [0, 1].map(|axis| array.header.shape[axis]);
    let [rows, columns] = if transposed { [2, width.min(SAMPLE_ROWS)] } else { [height.min(SAMPLE_ROWS), 2] };
    let [lines, length, stride] =
        if array.header.is_by_columns { [columns, rows, height] } else { [rows, columns, width] };
    for line in 0..lines {
        let mut values = array.elements(line * stride);
        for _ in 0..length {
            let value = values.number()?;
            if value < 0.0 || value.fract() != 0.0 {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

fn table(array: &NumpyArray, height: u64, width: u64, options: &ReadOptions) -> Result<Transcript, Error> {
    if !(1..=MAX_TABLE_COLUMNS).contains(&width) {
        let cause = format!("a table has 1 to {MAX_TABLE_COLUMNS} columns, and this has {width}; save an edge a row");
        return Err(unreadable(cause));
    }
    let ArrayHeader { names, fields, is_by_columns, .. } = &array.header;
    let mut options = options.clone();
    // Text may start with a header, but numbers do not.
    options.header = options.header.or((!array.scalar().is_text() || !names.is_empty()).then_some(!names.is_empty()));
    let mut table = TranscriptWriter::new(&options)?;
    if !names.is_empty() {
        names.iter().for_each(|name| table.text(name));
        table.end_row()?;
    }
    let cursors = if *is_by_columns { width } else { 1 };
    let mut cursors: Vec<Elements> = (0..cursors).map(|column| array.elements(column * height)).collect();
    for _ in 0..height {
        for column in 0..width as usize {
            let mut element = cursors[if *is_by_columns { column } else { 0 }].bytes()?;
            for field in fields {
                let (bytes, rest) = element.split_at(field.size);
                element = rest;
                match field.integer(bytes) {
                    Some(integer) => table.plain(integer),
                    None if field.is_text() => table.text(&field.text(bytes)),
                    None => table.number(field.number(bytes)),
                }
            }
        }
        table.end_row()?;
    }
    table.finish("a NumPy array".into())
}
