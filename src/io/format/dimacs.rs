//! DIMACS files: a `p` line or none, then an `e` or `a` line for each edge.

use super::entries::{Entries, Sink};
use super::layout::{Body, Head, Layout};
use crate::Error;
use crate::graph::LabelRef;
use crate::io::read::tally::Declared;
use crate::io::text::lines::{Lines, shown, words};
use crate::io::text::number::{CleanLine, strict_weight, whole};
use crate::io::{Format, at_line, decode};

/// The problems whose edges have at most one number.
const PROBLEMS: [&str; 7] = ["edge", "edges", "col", "sp", "asn", "mat", "max"];
/// The PACE challenges' problems, whose edge lines have no letter.
const BARE_PROBLEMS: [&str; 5] = ["tw", "td", "tdp", "cep", "ds"];
const EXTENSIONS: [&str; 5] = ["gr", "col", "clq", "asn", "dimacs"];
/// A file without a `p` line is judged by this many lines.
const SAMPLE_LINES: usize = 1000;

#[derive(Debug)]
pub struct Dimacs {
    weighted: bool,
    bare: bool,
    vertices: u64,
}

fn is_comment(line: &[u8]) -> bool {
    matches!(line, [] | [b'c' | b'#' | b'%', ..])
}

/// The problem, vertices and edges of a `p` line.
fn problem(line: &[u8]) -> Option<(String, u64, u64)> {
    match words(line).take(5).collect::<Vec<_>>()[..] {
        [b"p", name, vertices, edges] if name.iter().all(u8::is_ascii_alphabetic) => {
            Some((decode::text(name).to_lowercase(), whole(vertices)?, whole(edges)?))
        }
        _ => None,
    }
}

/// The letters of DIMACS may also be ids in an edge list, so without a `p` line every line must fit.
pub fn recognises<'a>(head: Head<'a>) -> Result<bool, Error> {
    let lines = || head.lines().map(|(_, line)| line);
    let Some(first) = lines().find(|line| !is_comment(line)) else {
        return Ok(head.is_named(&EXTENSIONS));
    };
    if let Some((name, ..)) = problem(first) {
        let known = PROBLEMS.iter().chain(&BARE_PROBLEMS).chain(&["min"]).any(|&known| known == name);
        return Ok(known || head.is_named(&EXTENSIONS));
    }
    let shape = |line: &'a [u8]| {
        let words: Vec<_> = words(line).take(5).collect();
        let numeric = words.iter().skip(1).all(|word| strict_weight(word).is_ok());
        (words.first().copied().unwrap_or_default(), words.len(), numeric)
    };
    let (letter, width, numeric) = shape(first);
    let fits =
        |line: &&'a [u8]| is_comment(line) || matches!(shape(line), (own, _, true) if own == letter || own == b"n");
    let sample = || lines().take(SAMPLE_LINES);
    if !numeric || !matches!((letter, width), (b"a" | b"e", 3 | 4)) {
        return Ok(false);
    }
    if head.is_named(&EXTENSIONS) {
        return Ok(true);
    }
    let could_be_edge =
        |line| words(line).count() == width && words(line).nth(2).is_some_and(|w| strict_weight(w).is_ok());
    let comments = || sample().filter(|line| line.starts_with(b"c"));
    let has_prose = comments().any(|line| !could_be_edge(line));
    match (letter, width) {
        _ if !sample().all(|line| fits(&line)) => Ok(false),
        _ if has_prose => Ok(true),
        _ if comments().next().is_some() || sample().any(|line| line.starts_with(b"n")) => Ok(false),
        (_, 4) => Ok(true),
        (b"e", _) if !head.is_named(&["edges", "edgelist", "tsv", "csv"]) => Err(ambiguous(
            "this could be DIMACS with no p line, or an edge list in which every edge starts at \"e\"",
            Format::Dimacs,
        )),
        _ => Ok(false),
    }
}

/// The refusal of a file that is valid both as an edge list and in `format`.
pub fn ambiguous(cause: &str, format: Format) -> Error {
    Error::input(format!("{cause}; pass --format {} or --format edges", format!("{format:?}").to_lowercase()))
}

pub fn layout(head: Head<'_>) -> Result<Layout, Error> {
    let mut lines = head.lines();
    let header = lines.find(|(_, line)| !is_comment(line)).filter(|(_, line)| line.starts_with(b"p"));
    let first_edge = head.lines().find(|(_, line)| matches!(line, [b'a' | b'e', ..]));
    let weighted = first_edge.is_some_and(|(_, line)| words(line).count() > 3);
    let Some((line, text)) = header else {
        return Ok(Layout::new(
            Body::Dimacs(Dimacs { weighted, bare: false, vertices: u64::MAX }),
            "DIMACS with no p line",
        ));
    };
    let is_in = |names: &[&str], name: &String| names.contains(&name.as_str());
    let known = problem(text).filter(|(name, ..)| is_in(&PROBLEMS, name) || is_in(&BARE_PROBLEMS, name));
    let (name, vertices, edges) = known.ok_or_else(|| {
        at_line(
            line,
            format!("expected p edge, p sp or p asn with the numbers of vertices and edges, but found {}", shown(text)),
        )
    })?;
    let declared =
        if is_in(&["edge", "edges", "col"], &name) { Declared::EitherWay(edges) } else { Declared::Entries(edges) };
    let body = Body::Dimacs(Dimacs { weighted, bare: is_in(&BARE_PROBLEMS, &name), vertices });
    Ok(Layout {
        start: head.before(lines),
        vertices: Some(vertices),
        declared: Some((line, declared)),
        ..Layout::new(body, format!("DIMACS, p {name}"))
    })
}

impl Dimacs {
    pub fn parse(&self, mut lines: Lines<'_>, entries: &mut Entries<'_, impl Sink>) -> Result<(), Error> {
        let clean = CleanLine::spaced(self.weighted);
        loop {
            let line = lines.line;
            let (u, v, weight) = if let [b'a' | b'e', b' ', numbers @ ..] = lines.rest
                && let Some((u, v, weight, rest)) = clean.parse(numbers)
            {
                lines.advance(rest);
                (u, v, weight)
            } else {
                match lines.next() {
                    None => return Ok(()),
                    // The weights and sides of vertices play no part.
                    Some((_, text)) if is_comment(text) || matches!(text, [b'n' | b'v', b' ' | b'\t', ..]) => continue,
                    Some((_, text)) => self.edge(text).map_err(|cause| at_line(line, cause))?,
                }
            };
            if u.max(v) > self.vertices {
                return Err(at_line(
                    line,
                    format!("vertex {} is beyond the {} that the p line declares", u.max(v), self.vertices),
                ));
            }
            entries.counts.records += 1;
            entries.push(LabelRef::Number(u), LabelRef::Number(v), weight, line)?;
        }
    }

    fn edge(&self, text: &[u8]) -> Result<(u64, u64, f64), String> {
        let mut words = words(text);
        let lettered = self.bare || matches!(words.next(), Some(b"a" | b"e"));
        let mut vertex = || words.next().and_then(whole).filter(|&vertex| vertex < 10u64.pow(18));
        let ends = vertex().zip(vertex()).filter(|_| lettered);
        let weight =
            if self.weighted && ends.is_some() { strict_weight(words.next().unwrap_or_default())? } else { 1.0 };
        let example = if self.weighted { "a 1 2 5" } else { "e 1 2" };
        let (u, v) = ends.filter(|_| words.next().is_none()).ok_or_else(|| {
            format!(
                "expected an edge like {example:?}, but found {}; if this is not DIMACS, pass --format",
                shown(text)
            )
        })?;
        Ok((u, v, weight))
    }
}
