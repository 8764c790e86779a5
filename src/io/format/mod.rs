//! The formats of graph files. This file lists them, and each has a module with up to three functions:
//!
//! - `recognises` tells from a file's head whether it is in that format;
//! - `open` reads the header, and gives the file's [`Layout`] and a parser of its body;
//! - the parser's `parse` passes the entries of a [`Chunk`] to [`Entries`], on any thread.
//!
//! To add a format, write such a module and name it in [`Format`], in [`BodyParser`] and in [`open_text`]. One that is
//! not made of lines is named in [`signature`] and in [`open_body`] instead of the last.

#[cfg(any(feature = "gml", feature = "graphml"))]
mod attributed;
pub mod columns;
mod dimacs;
mod edge_list;
pub mod entries;
mod foreign;
pub mod layout;
mod matrix;
mod matrix_market;
mod metis;
#[cfg(feature = "numpy")]
mod numpy;
#[cfg(feature = "parquet")]
mod parquet;
mod points;
pub mod rows;
mod signature;
#[cfg(any(feature = "numpy", feature = "parquet", feature = "xlsx"))]
mod transcript;
#[cfg(feature = "xlsx")]
mod xlsx;
#[cfg(any(feature = "numpy", feature = "xlsx"))]
mod zipped;

pub use edge_list::{DecimalMarks, IdReader, WeightReader, are_whole, check_ids};
pub use entries::{Counts, Entries, Rules, Sink};
pub use layout::{Chunk, Declared, Framing, Layout};
pub use points::Unlisted;

use self::matrix::{Grid, Likeness};
use super::errors::{inconsistent, unreadable};
use super::options::{Format, ReadOptions, Weights};
use crate::error::{Error, ErrorKind, Setting, message};
use crate::graph::MAX_VERTICES;
use crate::io::text::{Head, Lines, Source};
use crate::space::PointOptions;

/// A header that declares more entries is refused before any is read. So many would fill a petabyte.
const MAX_ENTRIES: u64 = 1 << 48;

type Opened = Result<(Layout, BodyParser), Error>;

/// The parser of the part of a file after its header. It is an enum so that each is compiled together with its sink.
pub enum BodyParser {
    Edges(edge_list::EdgeList),
    Matrix(matrix::TextMatrix),
    Mtx(matrix_market::MatrixMarket),
    Dimacs(dimacs::Dimacs),
    Metis(metis::Metis),
    /// It was read whole with its header, and has no body.
    Unlisted(Box<Unlisted>),
    #[cfg(feature = "parquet")]
    Parquet(parquet::ParquetTable),
    #[cfg(feature = "numpy")]
    Numpy(numpy::NumpyMatrix),
    #[cfg(any(feature = "gml", feature = "graphml"))]
    Attributed(attributed::AttributedGraph),
}

impl BodyParser {
    /// Parses a chunk, and stops at its first bad line.
    pub fn parse(&self, chunk: &Chunk, entries: &mut Entries<'_, impl Sink>) -> Result<(), Error> {
        let lines = Lines { rest: &chunk.text, line: chunk.first_line };
        match self {
            Self::Edges(list) => list.parse(lines, entries),
            Self::Matrix(matrix) => matrix.parse(lines, entries),
            Self::Mtx(matrix) => matrix.parse(lines, chunk.first_record, entries),
            Self::Dimacs(dimacs) => dimacs.parse(lines, entries),
            Self::Metis(metis) => metis.parse(lines, chunk.first_record, entries),
            Self::Unlisted(_) => Err(unreadable(
                "this holds points, and no list of edges; they can only be solved or verified, from one file",
            )),
            #[cfg(feature = "parquet")]
            Self::Parquet(table) => table.parse(chunk.index, entries),
            #[cfg(feature = "numpy")]
            Self::Numpy(matrix) => matrix.parse(chunk.index, entries),
            #[cfg(any(feature = "gml", feature = "graphml"))]
            Self::Attributed(graph) => graph.parse(entries),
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

    /// The shape of a dense matrix that is best kept as one, and whether its cells fit in `f32`.
    pub fn dense_shape(&self) -> Option<([usize; 2], bool)> {
        #[cfg(feature = "numpy")]
        if let Self::Numpy(matrix) = self {
            return matrix.dense_shape();
        }
        None
    }

    /// What the file calls its weights.
    fn weights_name(&self) -> Option<&str> {
        #[cfg(any(feature = "gml", feature = "graphml"))]
        if let Self::Attributed(graph) = self {
            return graph.weight.as_deref();
        }
        self.table().and_then(|table| table.name(table.weights()?))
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
            Self::Matrix(matrix) => matrix.has_whole_ids(),
            #[cfg(feature = "numpy")]
            Self::Numpy(_) => true,
            #[cfg(any(feature = "gml", feature = "graphml"))]
            Self::Attributed(_) => false,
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
    let (mut layout, body) = open_body(source, options, previous)?;
    if matches!(body, BodyParser::Unlisted(_)) {
        layout.framing = Framing::Groups(1);
        layout.has_distances = true;
        check_for_points(options)?;
    } else if options.point_options != PointOptions::default() {
        let settings = message![Setting::Metric, ", ", Setting::Standardize, " and ", Setting::MaxDistance];
        return Err(Error::new(
            ErrorKind::InvalidOption,
            message![settings, " are for points; name their columns with ", Setting::Points.remedy()],
        ));
    }
    layout.two_sided |= options.bipartite;
    if let Some((line, declared)) = layout.declared
        && declared.entries() > MAX_ENTRIES
    {
        let cause = format!("the header declares more than the limit of {MAX_ENTRIES} entries; correct the line");
        return Err(Error::new(ErrorKind::OverLimit, cause).with_line(line));
    }
    // Only vertices with edges count towards the limit, so a header that is over it is merely not quoted.
    let is_dropped = |vertices: &mut u64| *vertices > MAX_VERTICES as u64 && !options.objective.counts_pairs();
    if let Some(vertices) = layout.vertices.take_if(is_dropped) {
        layout.notes.push(format!("the header declares {vertices} vertices; only those with edges are counted").into());
    }
    layout.notes.extend(body.weights_name().and_then(|name| columns::doubt_about_cost(name, options)));
    Ok((layout, body))
}

/// Refuses the settings that only edges have.
fn check_for_points(options: &ReadOptions) -> Result<(), Error> {
    let cause = match options {
        ReadOptions { bipartite: true, .. } => {
            message![Setting::Bipartite, " is for edges; points have ", Setting::Sides.remedy()]
        }
        ReadOptions { columns: Some(_), .. } => {
            message![Setting::Columns, " is for edges; points have ", Setting::Points]
        }
        ReadOptions { skip_missing: true, .. } => {
            message![Setting::SkipMissing, " is for edges; a point needs all its coordinates"]
        }
        _ if options.weights != Weights::Value => {
            message![Setting::Weights, " is for edges; points have ", Setting::Metric]
        }
        _ => return Ok(()),
    };
    Err(Error::new(ErrorKind::InvalidOption, cause))
}

fn open_body(source: &mut Source, options: &ReadOptions, previous: Option<&BodyParser>) -> Opened {
    if let Some(columns) = &options.points {
        return listed(unlisted, points::table::open(source, columns, options));
    }
    let format = match (options.format, signature::format_of(source)) {
        // An array, a sheet or a data frame may hold either of these.
        (
            Some(Format::Edges | Format::Matrix),
            own @ Some(Format::Npy | Format::Npz | Format::Parquet | Format::Xlsx),
        ) => own,
        (given, own) => given.or(own),
    };
    match format {
        None | Some(Format::Edges | Format::Matrix | Format::Mtx | Format::Dimacs | Format::Metis | Format::Tsplib) => {
            open_text(source, options, previous)
        }
        #[cfg(feature = "parquet")]
        Some(Format::Parquet) => match parquet::open(source, options, previous.and_then(BodyParser::table))? {
            parquet::ParquetContent::Edges(layout, table) => Ok((layout, BodyParser::Parquet(*table))),
            parquet::ParquetContent::Matrix(table) => open_table(table, source, previous),
        },
        #[cfg(feature = "numpy")]
        Some(format @ (Format::Npy | Format::Npz)) => match numpy::open(source, format, options)? {
            numpy::NumpyContent::Matrix(layout, matrix) => Ok((layout, BodyParser::Numpy(matrix))),
            numpy::NumpyContent::Table(table) => open_table(table, source, previous),
        },
        #[cfg(feature = "xlsx")]
        Some(Format::Xlsx) => open_table(xlsx::open(&source.save()?, options)?, source, previous),
        #[cfg(feature = "graphml")]
        Some(Format::Graphml) => {
            listed(BodyParser::Attributed, attributed::open(&attributed::GRAPHML, source, options))
        }
        #[cfg(feature = "gml")]
        Some(Format::Gml) => listed(BodyParser::Attributed, attributed::open(&attributed::GML, source, options)),
        #[allow(unreachable_patterns, reason = "a build with every feature has no format left")]
        Some(format) => Err(lacks_feature(format)),
    }
}

fn lacks_feature(format: Format) -> Error {
    let name = format!("{format:?}").to_lowercase();
    let feature = if matches!(format, Format::Npy | Format::Npz) { "numpy" } else { &name };
    unreadable(format!("this build cannot read .{name} files; build augmatch with its {feature} feature"))
}

fn open_text(source: &mut Source, options: &ReadOptions, previous: Option<&BodyParser>) -> Opened {
    let head = Head::of(source)?;
    // Nearly any text passes for an edge list, so that comes last.
    let format = match options.format {
        Some(format) => Some(format),
        None if matrix_market::recognises(head) => Some(Format::Mtx),
        None if points::tsplib::recognises(head) => Some(Format::Tsplib),
        None if dimacs::recognises(head)? => Some(Format::Dimacs),
        None if metis::recognises(head)? => Some(Format::Metis),
        None => foreign::refuse(head).map(|()| None)?,
    };
    if format.is_some_and(|format| format != Format::Edges) && options.columns.is_some() {
        return Err(inconsistent(message![Setting::Columns, " is for edge lists, and this is not one; drop it"]));
    }
    match format {
        Some(Format::Mtx) => listed(BodyParser::Mtx, matrix_market::open(head, options)),
        Some(Format::Dimacs) => listed(BodyParser::Dimacs, dimacs::open(head)),
        Some(Format::Metis) => listed(BodyParser::Metis, metis::open(head, options)),
        Some(Format::Tsplib) => listed(unlisted, points::tsplib::open(source, options)),
        _ => open_rows(source, options, previous),
    }
}

/// Opens rows of fields, which are an edge list or a matrix.
fn open_rows(source: &mut Source, options: &ReadOptions, previous: Option<&BodyParser>) -> Opened {
    let head = Head::of(source)?;
    let previous_list = previous.and_then(BodyParser::as_edge_list);
    let as_edges = || edge_list::open(head, options, previous_list);
    let verdict = match options.format {
        Some(Format::Matrix) => Likeness::Matrix,
        format if format == Some(Format::Edges) || options.columns.is_some() || previous_list.is_some() => {
            Likeness::Edges
        }
        _ => matrix::judge(head, &Grid::of(head, options)?, || as_edges().is_ok()),
    };
    verdict.qualify(if verdict.is_matrix() {
        listed(BodyParser::Matrix, matrix::open(source, options, previous.is_some()))
    } else {
        listed(BodyParser::Edges, as_edges())
    })
}

/// Puts the text of `table` in place of the file that it came from, and opens that.
#[cfg(any(feature = "numpy", feature = "parquet", feature = "xlsx"))]
fn open_table(table: transcript::Transcript, source: &mut Source, previous: Option<&BodyParser>) -> Opened {
    source.restart(table.text.read_from(0))?;
    let (mut layout, body) = open_rows(source, &table.options, previous)?;
    // The commas are ours, and not the user's.
    layout.description = layout.description.replacen("separated by commas", &format!("in {}", table.origin), 1);
    layout.notes.extend(table.note);
    Ok((layout, body))
}

/// The cells of a file that is a table but no text.
#[cfg(any(feature = "numpy", feature = "parquet", feature = "xlsx"))]
fn transcribe(source: &mut Source, options: &ReadOptions) -> Result<Option<transcript::Transcript>, Error> {
    match signature::format_of(source) {
        #[cfg(feature = "parquet")]
        Some(Format::Parquet) => parquet::transcribe(source, options).map(Some),
        #[cfg(feature = "numpy")]
        Some(format @ (Format::Npy | Format::Npz)) => {
            match numpy::open(source, format, &ReadOptions { format: Some(Format::Edges), ..options.clone() })? {
                numpy::NumpyContent::Table(table) => Ok(Some(table)),
                numpy::NumpyContent::Matrix(..) => Err(unreadable("this is a matrix, and not a table")),
            }
        }
        #[cfg(feature = "xlsx")]
        Some(Format::Xlsx) => xlsx::open(&source.save()?, options).map(Some),
        _ => Ok(None),
    }
}

fn unlisted(graph: Unlisted) -> BodyParser {
    BodyParser::Unlisted(Box::new(graph))
}

/// Puts the parser that a format's `open` gave into its `variant` of [`BodyParser`].
fn listed<P>(variant: fn(P) -> BodyParser, opened: Result<(Layout, P), Error>) -> Opened {
    opened.map(|(layout, parser)| (layout, variant(parser)))
}
