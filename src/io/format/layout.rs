//! Which format a file is in, judged by its head and then by its name.

use std::path::Path;

use super::dimacs::{self, Dimacs};
use super::edge_list::{self, EdgeList};
use super::entries::{Entries, Sink};
use super::matrix_market::{self, MatrixMarket};
use super::metis::{self, Metis};
use crate::Error;
use crate::graph::MAX_VERTICES;
use crate::io::read::chunks::{Chunk, MAX_LINE_BYTES};
use crate::io::read::tally::Declared;
use crate::io::text::lines::{Lines, whole_lines};
use crate::io::text::source::damaged;
use crate::io::{Format, ReadOptions, Source, at_line, foreign};

/// The head grows until it has this many lines that are not comments, or is as long as a line may be.
const LINES_TO_JUDGE: usize = 16;
/// A header that declares more entries is refused before any is read. So many would fill a petabyte.
const MAX_ENTRIES: u64 = 1 << 48;

/// How to parse the part of a file after its header.
#[derive(Debug)]
pub enum Body {
    Edges(EdgeList),
    Mtx(MatrixMarket),
    Dimacs(Dimacs),
    Metis(Metis),
    #[cfg(feature = "parquet")]
    Parquet(super::parquet::Table),
}

/// All that the head of a file tells.
#[derive(Debug)]
pub struct Layout {
    pub body: Body,
    /// Where the body starts: the bytes and the lines before it.
    pub start: (usize, u64),
    pub two_sided: bool,
    pub vertices: Option<u64>,
    /// The header's line and what it promises.
    pub declared: Option<(u64, Declared)>,
    pub description: String,
    pub notes: Vec<String>,
}

/// The first whole lines of a file.
#[derive(Clone, Copy)]
pub struct Head<'a> {
    pub text: &'a [u8],
    /// Whether they are all its lines.
    pub complete: bool,
    pub name: &'a str,
}

impl<'a> Head<'a> {
    pub fn lines(self) -> Lines<'a> {
        Lines::new(self.text)
    }

    /// The bytes and the lines before `place`.
    pub fn before(self, place: Lines<'_>) -> (usize, u64) {
        (self.text.len() - place.rest.len(), place.line - 1)
    }

    /// Whether the file's name has one of these extensions, perhaps before that of an archive.
    pub fn is_named(self, extensions: &[&str]) -> bool {
        let name = Path::new(self.name).file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let own = name.split('.').skip(1).filter(|part| !["gz", "zst", "bz2", "xz"].contains(part)).last();
        own.is_some_and(|own| extensions.contains(&own))
    }
}

impl Layout {
    pub fn new(body: Body, description: impl Into<String>) -> Self {
        let description = description.into();
        Self { body, start: (0, 0), two_sided: false, vertices: None, declared: None, description, notes: Vec::new() }
    }

    /// Judges a file. `previous` is the layout of the file before it, whose header may stand for both.
    pub fn detect(source: &mut Source, options: &ReadOptions, previous: Option<&Self>) -> Result<Self, Error> {
        let mut layout = match options.format {
            Some(Format::Parquet) => Self::of_table(source, options)?,
            None if source.is_parquet() => Self::of_table(source, options)?,
            _ => Self::of_text(head_of(source)?, options, previous)?,
        };
        layout.two_sided |= options.bipartite;
        if let Some((line, declared)) = layout.declared
            && declared.entries() > MAX_ENTRIES
        {
            let cause = format!("the header declares more than the limit of {MAX_ENTRIES} entries; correct the line");
            return Err(at_line(line, cause));
        }
        if let Some(vertices) = layout.vertices.filter(|&vertices| vertices > MAX_VERTICES as u64) {
            // Only vertices with edges count towards the limit, so the header is merely not quoted.
            layout.notes.push(format!("the header declares {vertices} vertices; only those with edges are counted"));
            layout.vertices = None;
        }
        Ok(layout)
    }

    #[cfg(feature = "parquet")]
    fn of_table(source: &mut Source, options: &ReadOptions) -> Result<Self, Error> {
        super::parquet::layout(source, options)
    }

    #[cfg(not(feature = "parquet"))]
    fn of_table(_: &mut Source, _: &ReadOptions) -> Result<Self, Error> {
        Err(Error::input("this build cannot read Parquet; build augmatch with its parquet feature"))
    }

    fn of_text(head: Head<'_>, options: &ReadOptions, previous: Option<&Self>) -> Result<Self, Error> {
        let format = match options.format {
            Some(format) => format,
            None if matrix_market::recognises(head) => Format::Mtx,
            None if dimacs::recognises(head)? => Format::Dimacs,
            None if metis::recognises(head)? => Format::Metis,
            None => foreign::refuse(head).map(|()| Format::Edges)?,
        };
        match format {
            Format::Mtx | Format::Dimacs | Format::Metis if options.columns.is_some() => {
                Err(Error::input("--columns is for edge lists, and this is not one; drop it, or pass --format edges"))
            }
            Format::Mtx => matrix_market::layout(head, options),
            Format::Dimacs => dimacs::layout(head),
            Format::Metis => metis::layout(head, options),
            _ => edge_list::layout(head, options, previous),
        }
    }
}

fn head_of(source: &mut Source) -> Result<Head<'_>, Error> {
    let is_data = |(_, line): &(u64, &[u8])| !matches!(line, [] | [b'#' | b'%', ..] | [b'c'] | [b'c', b' ', ..]);
    while !source.ended
        && source.head.len() <= MAX_LINE_BYTES
        && !source.head.contains(&0)
        && Lines::new(whole_lines(&source.head)).filter(is_data).nth(LINES_TO_JUDGE).is_none()
    {
        source.read_more().map_err(damaged)?;
    }
    if source.head.contains(&0) {
        return Err(Error::input(match source.head[..] {
            [b'P', b'K', ..] => "this is a zip archive or a workbook; unpack it, or save the sheet as CSV",
            _ if source.head.get(257..262) == Some(b"ustar") => "this is a tar archive; unpack it first",
            _ => "this is binary data, not text in UTF-8 or UTF-16; save the graph as an edge list",
        }));
    }
    let text = if source.ended { &source.head } else { whole_lines(&source.head) };
    if text.is_empty() && !source.ended {
        return Err(at_line(1, crate::io::read::chunks::too_long(MAX_LINE_BYTES)));
    }
    Ok(Head { text, complete: source.ended, name: &source.name })
}

impl Body {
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

    /// Which lines are records, in a format where a record's meaning depends on how many came before it.
    pub fn counted_lines(&self) -> Option<fn(&[u8]) -> bool> {
        match self {
            Self::Mtx(matrix) if matrix.is_array() => Some(matrix_market::is_entry),
            Self::Metis(_) => Some(metis::is_vertex),
            _ => None,
        }
    }
}
