//! What GraphML and GML have in common.

use std::io::BufRead;

use crate::{Error, ErrorKind};

/// Elements or lists nest at most so deep.
pub const MAX_DEPTH: usize = 64;
/// The most attributes that one node or edge may have, and that all edges may have between them.
pub const MAX_ATTRIBUTES: usize = 1024;

/// Names with their values.
pub type Attributes = Vec<(String, String)>;

pub enum Item<'a> {
    /// The graph's edges have directions.
    Directed,
    Node {
        id: &'a str,
        attributes: &'a Attributes,
    },
    Edge {
        ends: [&'a str; 2],
        attributes: &'a Attributes,
        line: u64,
    },
}

pub type Visitor<'a> = &'a mut dyn FnMut(Item<'_>) -> Result<(), Error>;

/// One of the two formats.
pub struct Notation {
    pub name: &'static str,
    /// Gives the visitor all the items of a file, in order.
    pub walk: fn(&mut dyn BufRead, Visitor<'_>) -> Result<(), Error>,
    /// Whether a node's id is only a serial number, which a label should replace.
    pub is_serial: fn(&str) -> bool,
    /// Whether an edge may name a node that the file does not list.
    pub implies_nodes: bool,
}

pub fn value<'a>(attributes: &'a Attributes, name: &str) -> Option<&'a str> {
    attributes.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str())
}

/// Refuses a `count` of these things that is over their limit.
pub fn check_limit(count: usize, limit: usize, things: &str) -> Result<(), Error> {
    if count <= limit {
        return Ok(());
    }
    let cause = format!("this is beyond the limit of {limit} {things}; save the graph as an edge list");
    Err(Error::new(ErrorKind::OverLimit, cause))
}
