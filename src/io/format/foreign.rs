//! Text that is not read as a graph here, and that could pass for an edge list.

use crate::error::{Error, Setting, message};
use crate::io::errors::unreadable;
use crate::io::text::Head;

/// How such files start, in lower case, and what they are.
const OPENINGS: [(&[&str], &str); 6] = [
    (&["<?xml", "<graphml", "<gexf"], "XML, such as GraphML"),
    (&["<!doctype", "<html"], "a web page"),
    (&["{\"", "[{", "[["], "JSON"),
    (&["graph [", "graph {", "digraph {", "digraph g {", "strict graph {"], "GML or DOT"),
    (&["*vertices ", "*network "], "a Pajek network"),
    (&["version https://git-lfs"], "a Git LFS pointer"),
];

/// Refuses a file whose first line shows it to be of another kind.
pub fn refuse(head: Head<'_>) -> Result<(), Error> {
    let first = head.lines().map(|(_, line)| line).find(|line| !matches!(line, [] | [b'#' | b'%', ..]));
    let first = first.unwrap_or_default();
    let starts =
        |opening: &&str| first.get(..opening.len()).is_some_and(|own| own.eq_ignore_ascii_case(opening.as_bytes()));
    let Some((_, kind)) = OPENINGS.iter().find(|(openings, _)| openings.iter().any(starts)) else { return Ok(()) };
    let cause = format!("this looks like {kind}; save the graph as an edge list, or pass ");
    Err(unreadable(message![cause, Setting::Format.set_to("edges")]))
}
