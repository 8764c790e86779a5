//! What a reader can be told about its input.

use std::fmt::Debug;
use std::path::PathBuf;
use std::str::FromStr;

use crate::graph::{Objective, Parallel};
use crate::space::PointOptions;
use crate::{Error, ErrorKind, Setting};

/// How to read a graph. Whatever is left unset is detected.
///
/// ```
/// use augmatch::io::{Columns, ReadOptions};
///
/// let mut options = ReadOptions::default();
/// options.bipartite = true;
/// options.columns = Some(Columns::new("rider", "driver").with_weight("score"));
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format of the files.
    pub format: Option<Format>,
    /// Whether the first and second ids name different sets, such as users and items.
    pub bipartite: bool,
    /// What the graph will be solved for. If that counts pairs, zero and negative weights are edges too, and vertices
    /// without an edge are kept. When minimising, it is inf and not -inf that forbids a pair.
    pub objective: Objective,
    /// What an edge weighs.
    pub weights: Weights,
    /// What a pair weighs that is listed more than once.
    pub parallel: Parallel,
    /// Which columns of an edge list or a Parquet file hold the ids and the weight.
    pub columns: Option<Columns>,
    /// Whether an edge list's ids are compared as text or as numbers.
    pub ids: Option<Ids>,
    /// What stands between an edge list's fields.
    pub separator: Option<Separator>,
    /// The decimal mark in an edge list's weights.
    pub decimal: Option<Decimal>,
    /// Whether an edge list's first row is a header.
    pub header: Option<bool>,
    /// The ASCII characters that start a comment line in an edge list, in place of `#` and `%`.
    pub comments: Option<String>,
    /// Whether quotation marks in an edge list are ordinary characters.
    pub no_quotes: bool,
    /// The text's encoding, by its name on the web, such as `shift_jis`.
    pub encoding: Option<String>,
    /// Whether an edge whose weight is empty, NA or NaN is absent, as one of -inf always is. Otherwise it is an error.
    pub skip_missing: bool,
    /// If each row of the table is a point, which columns describe it.
    pub points: Option<PointColumns>,
    /// What it costs to pair two points.
    pub point_options: PointOptions,
    /// A table of ids and their [capacities](crate::Options::capacity). Its layout is always detected.
    pub capacities: Option<PathBuf>,
}

impl ReadOptions {
    /// Each setting with its value, for the processes of a cluster to compare.
    pub(crate) fn terms(&self) -> Vec<(Setting, String)> {
        fn quoted(value: Option<impl Debug>) -> String {
            value.map_or("none".into(), |value| format!("{value:?}"))
        }
        fn word(value: Option<impl Debug>) -> String {
            quoted(value).to_lowercase()
        }
        let columns = self.columns.as_ref().map(|columns| columns.all().collect::<Vec<_>>().join(","));
        vec![
            (Setting::Format, word(self.format)),
            (Setting::Bipartite, self.bipartite.to_string()),
            (Setting::Weights, word(Some(self.weights))),
            (Setting::Parallel, word(Some(self.parallel))),
            (Setting::Columns, quoted(columns)),
            (Setting::Ids, word(self.ids)),
            (Setting::Separator, word(self.separator)),
            (Setting::Decimal, word(self.decimal)),
            (Setting::Header, word(self.header)),
            (Setting::Comments, quoted(self.comments.as_ref())),
            (Setting::NoQuotes, self.no_quotes.to_string()),
            (Setting::Encoding, quoted(self.encoding.as_ref())),
            (Setting::SkipMissing, self.skip_missing.to_string()),
            (Setting::Points, quoted(self.points.as_ref().map(|points| points.coordinates.join(",")))),
            (Setting::Id, quoted(self.points.as_ref().and_then(|points| points.id.as_ref()))),
            (Setting::Sides, quoted(self.points.as_ref().and_then(|points| points.sides.as_ref()))),
            (Setting::Metric, word(Some(self.point_options.metric))),
            (Setting::Standardize, self.point_options.standardize.to_string()),
            (Setting::MaxDistance, quoted(self.point_options.max_distance)),
            (Setting::Capacities, self.capacities.is_some().to_string()),
        ]
    }
}

/// A format of graph files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// An edge a line: CSV, TSV, SNAP, KONECT and the like.
    #[cfg_attr(feature = "cli", value(alias = "csv", alias = "tsv"))]
    Edges,
    /// Matrix Market.
    Mtx,
    /// DIMACS.
    Dimacs,
    /// METIS adjacency lists.
    Metis,
    /// A Parquet table with an edge a row.
    Parquet,
    /// A matrix of weights as text, with or without labels.
    Matrix,
    /// An array that NumPy saved.
    Npy,
    /// A sparse matrix that SciPy saved.
    Npz,
    /// An Excel workbook.
    Xlsx,
    /// GraphML.
    Graphml,
    /// GML.
    Gml,
    /// TSPLIB, whose cities are to be paired.
    Tsplib,
}

/// What an edge weighs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Weights {
    /// The value as written.
    #[default]
    Value,
    /// The magnitude of the value.
    Abs,
    /// 1, whatever is written.
    Unit,
}

impl Weights {
    /// The weight of an edge that is written with `value`.
    #[inline(always)]
    pub(super) fn of(self, value: f64) -> f64 {
        match self {
            Self::Value => value,
            Self::Abs => value.abs(),
            Self::Unit => 1.0,
        }
    }
}

/// How the ids of an edge list are compared. Unless it is given, they are numbers if all of them are whole numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Ids {
    /// Exactly as spelt: 2 and 2.0 differ, and NA is a name.
    Text,
    /// 2, 2.0 and 2e+00 are one id, and NA is a missing one. Other ids, such as 007, stay as spelt.
    Numbers,
}

/// What stands between the fields of an edge list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Separator {
    /// Any run of spaces and tabs.
    Space,
    /// One tab.
    Tab,
    /// A comma.
    Comma,
    /// A semicolon.
    Semicolon,
    /// A vertical bar.
    Bar,
}

impl Separator {
    pub(super) fn byte(self) -> u8 {
        match self {
            Self::Space => b' ',
            Self::Tab => b'\t',
            Self::Comma => b',',
            Self::Semicolon => b';',
            Self::Bar => b'|',
        }
    }

    pub(super) fn plural(self) -> &'static str {
        match self {
            Self::Space => "spaces",
            Self::Tab => "tabs",
            Self::Comma => "commas",
            Self::Semicolon => "semicolons",
            Self::Bar => "vertical bars",
        }
    }
}

/// The mark between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Decimal {
    /// As in 1,234.5.
    Point,
    /// As in 1.234,5.
    Comma,
}

/// The columns of a table that hold an edge. Each is given by its name, or by its number from 1.
///
/// ```
/// use augmatch::io::Columns;
///
/// assert_eq!("from,to,4".parse(), Ok(Columns::new("from", "to").with_weight(4)));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns {
    pub(super) ends: [String; 2],
    pub(super) weight: Option<String>,
}

impl Columns {
    /// The columns of the two ids. Every edge weighs 1 unless a column of weights is added.
    pub fn new(first: impl ToString, second: impl ToString) -> Self {
        Self { ends: [first.to_string(), second.to_string()], weight: None }
    }

    /// Adds the column of weights.
    #[must_use]
    pub fn with_weight(self, weight: impl ToString) -> Self {
        Self { weight: Some(weight.to_string()), ..self }
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &str> {
        self.ends.iter().chain(&self.weight).map(String::as_str)
    }
}

/// Parses `A,B` or `A,B,W`.
impl FromStr for Columns {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let names: Vec<_> = text.split(',').map(str::trim).collect();
        let cause = match names[..] {
            _ if names.contains(&"") || names.contains(&"0") => "a column is a name or a number from 1",
            [first, second] => return Ok(Self::new(first, second)),
            [first, second, weight] => return Ok(Self::new(first, second).with_weight(weight)),
            _ => "give two columns of ids and perhaps one of weights, as in from,to,score",
        };
        Err(Error::new(ErrorKind::InvalidOption, cause))
    }
}

/// The columns of a table that describe a point. Each is given by its name, or by its number from 1.
///
/// ```
/// use augmatch::io::{Input, PointColumns, ReadOptions};
/// use augmatch::{Graph, Options};
///
/// let mut read = ReadOptions::default();
/// read.points = Some(PointColumns::new(["age"]).with_id("name").with_sides("treated"));
/// let people = Input::from_reader("people", "name,treated,age\nann,yes,30\nbo,no,50\ncy,no,33\n".as_bytes());
/// let solution = Options::new().solve_graph(Graph::read(people, &read, 1)?)?;
/// assert_eq!(solution.pairs, [("ann".into(), "cy".into(), 3.0)]);
/// # Ok::<(), augmatch::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PointColumns {
    pub(super) coordinates: Vec<String>,
    pub(super) id: Option<String>,
    pub(super) sides: Option<String>,
}

impl PointColumns {
    /// The columns of the coordinates. The points are numbered from 1 unless a column of ids is added.
    pub fn new(coordinates: impl IntoIterator<Item = impl ToString>) -> Self {
        Self { coordinates: coordinates.into_iter().map(|column| column.to_string()).collect(), id: None, sides: None }
    }

    /// Adds the column of ids.
    #[must_use]
    pub fn with_id(self, id: impl ToString) -> Self {
        Self { id: Some(id.to_string()), ..self }
    }

    /// Adds a column with two values. Each pair then has a point of each, and one of the rarer value first.
    #[must_use]
    pub fn with_sides(self, sides: impl ToString) -> Self {
        Self { sides: Some(sides.to_string()), ..self }
    }
}

/// Which part of the input one process of a cluster reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Share {
    pub index: usize,
    pub count: usize,
    /// False only if the input has no quotation mark anywhere, so that no row can span lines.
    pub may_have_quotes: bool,
}

impl Share {
    pub const WHOLE: Self = Self { index: 0, count: 1, may_have_quotes: true };

    /// Whether this piece is ours, when pieces are dealt round in turn.
    pub(super) fn holds(self, piece: usize) -> bool {
        piece % self.count == self.index
    }
}
