//! Text that is not read as a graph here, and that could pass for an edge list.

use crate::Error;
use crate::io::errors::unreadable;
use crate::io::text::{Head, words};

const SAVE_AGAIN: &str = "save the graph as an edge list or as GraphML";
/// How such files start, in lower case, what they are, and what to do.
const OPENINGS: [(&[&str], &str, &str); 5] = [
    (&["<!doctype html", "<html"], "a web page", "download the file itself, and not the page that shows it"),
    (&["<?xml", "<gexf", "<!doctype"], "XML other than GraphML", SAVE_AGAIN),
    (&["{\"", "[{"], "JSON", SAVE_AGAIN),
    (&["*vertices ", "*network "], "a Pajek network", SAVE_AGAIN),
    (&["version https://git-lfs"], "a Git LFS pointer", "fetch the file itself with git lfs pull"),
];

/// Refuses a file whose first line shows it to be of another kind.
pub fn refuse(head: Head<'_>) -> Result<(), Error> {
    let first = head.lines().map(|(_, line)| line).find(|line| !matches!(line, [] | [b'#' | b'%', ..]));
    let first = first.unwrap_or_default().to_ascii_lowercase();
    let starts = |opening: &&str| first.starts_with(opening.as_bytes());
    let (kind, advice) = match OPENINGS.iter().find(|(openings, ..)| openings.iter().any(starts)) {
        Some(&(_, kind, advice)) => (kind, advice),
        None if is_nested_list(&first) => ("JSON or a printed array", "save it as CSV, or with numpy.save"),
        None if is_dot(&first) => ("DOT", SAVE_AGAIN),
        None => return Ok(()),
    };
    Err(unreadable(format!("this looks like {kind}; {advice}")))
}

/// A wiki's link, such as `[[Paris]]`, is an id and not a list.
fn is_nested_list(line: &[u8]) -> bool {
    matches!(line, b"{" | b"[" | b"[[" | [b'[', b'[', b'0'..=b'9' | b'-' | b'"' | b'\'' | b' ', ..])
}

/// As in `strict digraph "name" {`.
fn is_dot(line: &[u8]) -> bool {
    let mut words = words(line).skip_while(|word| word == b"strict");
    matches!(words.next(), Some(b"graph" | b"digraph")) && words.take(2).any(|word| word == b"{")
}
