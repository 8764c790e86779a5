//! What a reader can be told about its input.

use std::str::FromStr;

use crate::Error;
use crate::graph::Parallel;

/// How to read a graph. Whatever is left unset is detected.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format of the files.
    pub format: Option<Format>,
    /// Whether the first and second ids name different sets, such as users and items.
    pub bipartite: bool,
    /// What an edge weighs.
    pub weights: Weights,
    /// What a pair weighs that is listed more than once.
    pub parallel: Parallel,
    /// Which columns of an edge list or a Parquet file hold the ids and the weight.
    pub columns: Option<Columns>,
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
}

impl ReadOptions {
    /// Each flag with its value, for processes to compare.
    pub fn terms(&self) -> Vec<(&'static str, String)> {
        fn word(value: Option<impl std::fmt::Debug>) -> String {
            value.map_or("none".into(), |value| format!("{value:?}").to_lowercase())
        }
        let text = |value: Option<String>| value.map_or("none".into(), |value| format!("{value:?}"));
        let listed = |Columns { ends, weight }| ends.into_iter().chain(weight).collect::<Vec<_>>().join(",");
        let Self {
            format,
            bipartite,
            weights,
            parallel,
            columns,
            separator,
            decimal,
            header,
            comments,
            no_quotes,
            encoding,
        } = self.clone();
        vec![
            ("--format", word(format)),
            ("--bipartite", bipartite.to_string()),
            ("--weights", word(Some(weights))),
            ("--parallel", word(Some(parallel))),
            ("--columns", text(columns.map(listed))),
            ("--separator", word(separator)),
            ("--decimal", word(decimal)),
            ("--header", word(header)),
            ("--comments", text(comments)),
            ("--no-quotes", no_quotes.to_string()),
            ("--encoding", text(encoding)),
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
pub enum Decimal {
    /// As in 1,234.5.
    Point,
    /// As in 1.234,5.
    Comma,
}

/// The columns that hold an edge, parsed from `A,B` or `A,B,W`. Each is a name or a number from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns {
    pub(super) ends: [String; 2],
    pub(super) weight: Option<String>,
}

impl FromStr for Columns {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.split(',').map(str::trim).collect::<Vec<_>>()[..] {
            ref names if names.contains(&"") || names.contains(&"0") => {
                Err(Error::Options("a column is a name or a number from 1".into()))
            }
            [u, v] => Ok(Self { ends: [u.into(), v.into()], weight: None }),
            [u, v, weight] => Ok(Self { ends: [u.into(), v.into()], weight: Some(weight.into()) }),
            _ => Err(Error::Options("give two columns of ids and perhaps one of weights, as in from,to,score".into())),
        }
    }
}

/// Which part of the input one process of a cluster reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Share {
    pub index: usize,
    pub count: usize,
}

impl Share {
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// Whether this piece is ours, when pieces are dealt round in turn.
    pub(super) fn holds(self, piece: usize) -> bool {
        piece % self.count == self.index
    }
}
