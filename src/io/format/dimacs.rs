//! DIMACS files: a `p` line or none, then an `e` or `a` line for each edge.

use super::entries::{Entries, Sink};
use super::layout::{Declared, Layout};
use crate::error::{Error, Setting, message};
use crate::graph::{LabelRef, MAX_LABEL_NUMBER};
use crate::io::errors::{ambiguous_format, inconsistent, malformed};
use crate::io::text::{CleanLine, Head, Lines, any_weight, decode, shown, strict_weight, whole, words};

/// The problems whose edges have at most one number.
const PROBLEMS: [&str; 7] = ["edge", "edges", "col", "sp", "asn", "mat", "max"];
/// The PACE challenges' problems, whose edge lines have no letter.
const BARE_PROBLEMS: [&str; 5] = ["tw", "td", "tdp", "cep", "ds"];
const EXTENSIONS: [&str; 5] = ["gr", "col", "clq", "asn", "dimacs"];
/// A file without a `p` line is judged by this many lines.
const SAMPLE_LINES: usize = 1000;

pub struct Dimacs {
    weighted: bool,
    /// Whether an edge's line has no letter.
    bare: bool,
    vertices: u64,
}

/// The `p` line.
struct Problem {
    name: String,
    vertices: u64,
    edges: u64,
}

impl Problem {
    fn parse(line: &[u8]) -> Option<Self> {
        match words(line).take(5).collect::<Vec<_>>()[..] {
            [b"p", name, vertices, edges] if name.iter().all(u8::is_ascii_alphabetic) => {
                Some(Self { name: decode::text(name).to_lowercase(), vertices: whole(vertices)?, edges: whole(edges)? })
            }
            _ => None,
        }
    }

    fn is_among(&self, names: &[&str]) -> bool {
        names.contains(&self.name.as_str())
    }

    fn is_readable(&self) -> bool {
        self.is_among(&PROBLEMS) || self.is_among(&BARE_PROBLEMS)
    }
}

fn is_comment(line: &[u8]) -> bool {
    matches!(line, [] | [b'c' | b'#' | b'%', ..])
}

/// The first word of a line, if numbers follow it.
fn letter_before_numbers(line: &[u8]) -> Option<&[u8]> {
    let mut words = words(line).take(5);
    let letter = words.next()?;
    words.all(|word| strict_weight(word).is_ok()).then_some(letter)
}

pub fn recognises(head: Head<'_>) -> Result<bool, Error> {
    let is_named = head.is_named(&EXTENSIONS);
    let Some((_, first)) = head.lines().find(|(_, line)| !is_comment(line)) else { return Ok(is_named) };
    if let Some(problem) = Problem::parse(first) {
        // A file of minimum-cost flow is recognised so that it is refused, and not read as an edge list.
        return Ok(problem.is_readable() || problem.name == "min" || is_named);
    }
    match (letter_before_numbers(first), words(first).count()) {
        (Some(b"a" | b"e"), 3 | 4) if is_named => Ok(true),
        (Some(letter @ (b"a" | b"e")), width @ (3 | 4)) => recognises_by_edges(head, letter, width),
        _ => Ok(false),
    }
}

/// Judges a file with no `p` line whose first edge has this `letter` and `width`.
///
/// The letters of DIMACS may also be ids in an edge list, so every line must fit, and something must rule that out.
fn recognises_by_edges(head: Head<'_>, letter: &[u8], width: usize) -> Result<bool, Error> {
    let sample = || head.lines().map(|(_, line)| line).take(SAMPLE_LINES);
    let fits = |line| is_comment(line) || letter_before_numbers(line).is_some_and(|own| own == letter || own == b"n");
    if !sample().all(fits) {
        return Ok(false);
    }
    let could_be_edge =
        |line| words(line).count() == width && words(line).nth(2).is_some_and(|weight| strict_weight(weight).is_ok());
    let has_prose = sample().any(|line| line.starts_with(b"c") && !could_be_edge(line));
    if has_prose {
        return Ok(true);
    }
    let has_other_letters = sample().any(|line| matches!(line, [b'c' | b'n', ..]));
    if width == 3 && letter == b"e" && !has_other_letters && !head.is_named(&["edges", "edgelist", "tsv", "csv"]) {
        let cause = "this could be DIMACS with no p line, or an edge list in which every edge starts at \"e\"";
        return Err(ambiguous_format(cause, "dimacs"));
    }
    Ok(width == 4 && !has_other_letters)
}

pub fn open(head: Head<'_>) -> Result<(Layout, Dimacs), Error> {
    let first_edge = head.lines().find(|(_, line)| matches!(line, [b'a' | b'e', ..]));
    let weighted = first_edge.is_some_and(|(_, line)| words(line).count() > 3);
    let mut lines = head.lines();
    let Some((line, text @ [b'p', ..])) = lines.find(|(_, line)| !is_comment(line)) else {
        let layout = Layout { description: "DIMACS with no p line".into(), ..Layout::default() };
        return Ok((layout, Dimacs { weighted, bare: false, vertices: u64::MAX }));
    };
    let Some(problem) = Problem::parse(text).filter(Problem::is_readable) else {
        let expected = "p edge, p sp or p asn with the numbers of vertices and edges";
        return Err(malformed(format!("expected {expected}, but found {}", shown(text))).with_line(line));
    };
    let declared = if problem.is_among(&["edge", "edges", "col"]) { Declared::EitherWay } else { Declared::Entries };
    let layout = Layout {
        description: format!("DIMACS, p {}", problem.name),
        start: head.position_of(lines),
        vertices: Some(problem.vertices),
        declared: Some((line, declared(problem.edges))),
        ..Layout::default()
    };
    Ok((layout, Dimacs { weighted, bare: problem.is_among(&BARE_PROBLEMS), vertices: problem.vertices }))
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
                    Some((_, text)) => self.edge(text).map_err(|error| error.with_line(line))?,
                }
            };
            if u.max(v) > self.vertices {
                let cause = format!("vertex {} is beyond the {} that the p line declares", u.max(v), self.vertices);
                return Err(inconsistent(cause).with_line(line));
            }
            entries.counts.records += 1;
            entries.push_any(LabelRef::Number(u), LabelRef::Number(v), weight, line)?;
        }
    }

    fn edge(&self, text: &[u8]) -> Result<(u64, u64, f64), Error> {
        let no_edge = || {
            let example = if self.weighted { "a 1 2 5" } else { "e 1 2" };
            let cause = format!("expected an edge like {example:?}, but found {}", shown(text));
            malformed(message![cause, "; if this is not DIMACS, pass ", Setting::Format.remedy()])
        };
        let mut words = words(text);
        if !self.bare && !matches!(words.next(), Some(b"a" | b"e")) {
            return Err(no_edge());
        }
        let mut vertex = || words.next().and_then(whole).filter(|&id| id <= MAX_LABEL_NUMBER).ok_or_else(no_edge);
        let u = vertex()?;
        let v = vertex()?;
        let weight = if self.weighted { any_weight(words.next().unwrap_or_default())? } else { 1.0 };
        if words.next().is_none() { Ok((u, v, weight)) } else { Err(no_edge()) }
    }
}
