//! What every format tells of a file once it has seen the head.

use serde::{Deserialize, Serialize};

use crate::Message;
use crate::io::text::{Dialect, Position};

#[derive(Default)]
pub struct Layout {
    /// For the summary, after "read as".
    pub description: String,
    /// Where the body starts, which is all that follows the header.
    pub start: Position,
    pub framing: Framing,
    pub two_sided: bool,
    /// How many vertices the header declares.
    pub vertices: Option<u64>,
    /// How many of those are on the first side, if there are two and the header says.
    pub rows: Option<u64>,
    /// Whether the vertices are numbered from 0 even if none is called so.
    pub is_numbered_from_zero: bool,
    /// Whether its edges cost distances, and so can only be minimised.
    pub has_distances: bool,
    /// The header's line and what it promises.
    pub declared: Option<(u64, Declared)>,
    pub notes: Vec<Message>,
}

/// How a body is cut into chunks.
#[derive(Default)]
pub enum Framing {
    /// After any line.
    #[default]
    Lines,
    /// After any line break that is not inside quotes.
    Rows(Dialect),
    /// After any line, where a record's meaning depends on how many came before it.
    CountedLines { is_record: fn(&[u8]) -> bool, max_line_bytes: usize },
    /// Not at all: the parser reads the file itself, in so many groups of rows.
    #[allow(dead_code, reason = "only formats behind features use it")]
    Groups(usize),
}

/// A piece of a body that can be parsed alone.
#[derive(Default)]
pub struct Chunk {
    pub text: Vec<u8>,
    /// Its place among the chunks. Under [`Framing::Groups`] that is the group that it stands for.
    pub index: usize,
    pub first_line: u64,
    /// How many records come before it, under [`Framing::CountedLines`].
    pub first_record: u64,
}

/// What a file's header promises.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Declared {
    Entries(u64),
    /// DIMACS files count each edge once or from both ends, and list it either way too.
    EitherWay(u64),
    /// A first line `n m` above an edge list.
    Rows(u64),
    /// Each edge is listed from both ends.
    Adjacency {
        vertices: u64,
        edges: u64,
    },
}

impl Declared {
    pub fn entries(self) -> u64 {
        match self {
            Self::Entries(count) | Self::EitherWay(count) | Self::Rows(count) => count,
            Self::Adjacency { edges, .. } => edges.saturating_mul(2),
        }
    }
}
