//! The formats of graph files. This file lists them, and each has a module with up to three functions:
//!
//! - `recognises` tells from a file's head whether it is in that format;
//! - `open` reads the header, and gives the file's [`Layout`] and a parser of its body;
//! - the parser's `parse` passes the entries of a [`Chunk`] to [`Entries`], on any thread.
//!
//! To add a format, write such a module and name it in [`Format`], in [`BodyParser`] and in [`open_text`].

pub mod columns;
mod dimacs;
mod edge_list;
pub mod entries;
mod foreign;
pub mod layout;
mod matrix_market;
mod metis;
#[cfg(feature = "parquet")]
mod parquet;

pub use edge_list::{DecimalMarks, IdReader, WeightReader, are_whole, check_ids};
pub use entries::{Counts, Entries, Rules, Sink};
pub use layout::{Chunk, Declared, Framing, Layout};

use super::errors::inconsistent;
use super::options::{Format, ReadOptions};
use crate::error::{Error, ErrorKind, Setting, message};
use crate::graph::MAX_VERTICES;
use crate::io::text::{Head, Lines, Source};

/// A header that declares more entries is refused before any is read. So many would fill a petabyte.
const MAX_ENTRIES: u64 = 1 << 48;

/// The parser of the part of a file after its header. It is an enum so that each is compiled together with its sink.
pub enum BodyParser {
    Edges(edge_list::EdgeList),
    Mtx(matrix_market::MatrixMarket),
    Dimacs(dimacs::Dimacs),
    Metis(metis::Metis),
    #[cfg(feature = "parquet")]
    Parquet(parquet::ParquetTable),
}

impl BodyParser {
    /// Parses a chunk, and stops at its first bad line.
    pub fn parse(&self, chunk: &Chunk, entries: &mut Entries<'_, impl Sink>) -> Result<(), Error> {
        let lines = Lines { rest: &chunk.text, line: chunk.first_line };
        match self {
            Self::Edges(list) => list.parse(lines, entries),
            Self::Mtx(matrix) => matrix.parse(lines, chunk.first_record, entries),
            Self::Dimacs(dimacs) => dimacs.parse(lines, entries),
            Self::Metis(metis) => metis.parse(lines, chunk.first_record, entries),
            #[cfg(feature = "parquet")]
            Self::Parquet(table) => table.parse(chunk.index, entries),
        }
    }

    /// Its columns, if it is a table with an edge a row.
    pub fn table(&self) -> Option<&columns::Table> {
        #[cfg(feature = "parquet")]
        if let Self::Parquet(file) = self {
            return Some(&file.table);
        }
        self.as_edge_list().map(|list| &list.table)
    }

    /// Whether it is a table with a header.
    pub fn has_header(&self) -> bool {
        let has_keys = self.as_edge_list().is_some_and(edge_list::EdgeList::has_dictionaries);
        self.table().is_some_and(|table| table.names.is_some()) && !has_keys
    }

    /// Whether its ids are whole numbers, so that `2.0` in a matching of it means `2`.
    pub fn has_whole_ids(&self) -> bool {
        match self {
            Self::Edges(list) => list.ids.judged().is_some_and(IdReader::are_whole),
            #[cfg(feature = "parquet")]
            Self::Parquet(file) => file.has_numeric_ids,
            other => matches!(other, Self::Mtx(_) | Self::Dimacs(_) | Self::Metis(_)),
        }
    }

    pub fn as_edge_list(&self) -> Option<&edge_list::EdgeList> {
        if let Self::Edges(list) = self { Some(list) } else { None }
    }
}

/// Judges a file by its head and then by its name. `previous` is the part before it, whose header may stand for both.
pub fn open(
    source: &mut Source,
    options: &ReadOptions,
    previous: Option<&BodyParser>,
) -> Result<(Layout, BodyParser), Error> {
    let is_parquet = options.format.map_or(source.is_parquet(), |format| format == Format::Parquet);
    let (mut layout, body) = if is_parquet {
        open_parquet(source, options, previous)?
    } else {
        open_text(Head::of(source)?, options, previous)?
    };
    layout.two_sided |= options.bipartite;
    if let Some((line, declared)) = layout.declared
        && declared.entries() > MAX_ENTRIES
    {
        let cause = format!("the header declares more than the limit of {MAX_ENTRIES} entries; correct the line");
        return Err(Error::new(ErrorKind::OverLimit, cause).with_line(line));
    }
    // Only vertices with edges count towards the limit, so a header that is over it is merely not quoted.
    if let Some(vertices) = layout.vertices.take_if(|vertices| *vertices > MAX_VERTICES as u64) {
        layout.notes.push(format!("the header declares {vertices} vertices; only those with edges are counted").into());
    }
    Ok((layout, body))
}

fn open_text(
    head: Head<'_>,
    options: &ReadOptions,
    previous: Option<&BodyParser>,
) -> Result<(Layout, BodyParser), Error> {
    // Nearly any text passes for an edge list, so that comes last.
    let format = match options.format {
        Some(format) => format,
        None if matrix_market::recognises(head) => Format::Mtx,
        None if dimacs::recognises(head)? => Format::Dimacs,
        None if metis::recognises(head)? => Format::Metis,
        None => foreign::refuse(head).map(|()| Format::Edges)?,
    };
    if format != Format::Edges && options.columns.is_some() {
        let advice = " is for edge lists, and this is not one; drop it, or pass ";
        return Err(inconsistent(message![Setting::Columns, advice, Setting::Format.set_to("edges")]));
    }
    match format {
        Format::Edges => {
            listed(BodyParser::Edges, edge_list::open(head, options, previous.and_then(BodyParser::as_edge_list)))
        }
        Format::Mtx => listed(BodyParser::Mtx, matrix_market::open(head, options)),
        Format::Dimacs => listed(BodyParser::Dimacs, dimacs::open(head)),
        Format::Metis => listed(BodyParser::Metis, metis::open(head, options)),
        Format::Parquet => unreachable!("Parquet is not opened as text"),
    }
}

#[cfg(feature = "parquet")]
fn open_parquet(
    source: &mut Source,
    options: &ReadOptions,
    previous: Option<&BodyParser>,
) -> Result<(Layout, BodyParser), Error> {
    listed(BodyParser::Parquet, parquet::open(source, options, previous.and_then(BodyParser::table)))
}

#[cfg(not(feature = "parquet"))]
fn open_parquet(_: &mut Source, _: &ReadOptions, _: Option<&BodyParser>) -> Result<(Layout, BodyParser), Error> {
    Err(super::errors::unreadable("this build cannot read Parquet; build augmatch with its parquet feature"))
}

/// Puts the parser that a format's `open` gave into its `variant` of [`BodyParser`].
fn listed<P>(variant: fn(P) -> BodyParser, opened: Result<(Layout, P), Error>) -> Result<(Layout, BodyParser), Error> {
    opened.map(|(layout, parser)| (layout, variant(parser)))
}
