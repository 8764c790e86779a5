//! METIS files: a header, then each vertex's neighbours on a line of its own.

use std::collections::BTreeSet;

use super::entries::{Entries, Sink};
use super::layout::{Declared, Framing, Layout};
use super::matrix::imbalance;
use crate::error::{Error, Setting, message};
use crate::graph::{LabelRef, MAX_LABEL_NUMBER, Parallel};
use crate::io::errors::{ambiguous_format, inconsistent, malformed};
use crate::io::options::{ReadOptions, Weights};
use crate::io::text::{Head, Lines, any_weight, shown, whole, words};

const EXTENSIONS: [&str; 4] = ["graph", "mgraph", "metis", "chaco"];
const EDGE_LIST_EXTENSIONS: [&str; 5] = ["edges", "edgelist", "el", "tsv", "csv"];
/// A line lists all of a vertex's neighbours, so it may be far longer than in other formats.
const MAX_LINE_BYTES: usize = 1 << 30;

pub struct Metis {
    vertices: u64,
    edges: u64,
    /// The numbers before a vertex's neighbours: its size and its weights.
    leading: usize,
    weighted: bool,
    /// Whether to give each edge from its lesser end alone, so that a total does not count it twice.
    once: bool,
    /// Whether the two listings of an edge must agree on its weight.
    compares_weights: bool,
}

/// What the lists in a file's head show.
struct Agreement {
    /// How many edges are listed from both ends, and from only one.
    both_ways: usize,
    one_way: usize,
    /// Whether they can add up to the header's count.
    count_fits: bool,
}

/// An empty line is a vertex with no neighbours.
fn is_vertex(line: &[u8]) -> bool {
    !line.starts_with(b"%")
}

fn header_line<'a>(lines: &mut Lines<'a>) -> (u64, &'a [u8]) {
    lines.find(|(_, line)| !line.is_empty() && is_vertex(line)).unwrap_or((1, b""))
}

/// Reads `vertices edges [fmt [constraints]]`.
fn header(text: &[u8]) -> Option<Metis> {
    let numbers: Vec<_> = words(text).take(5).map(whole).collect::<Option<_>>()?;
    let (vertices, edges, code, constraints) = match numbers[..] {
        [vertices, edges] => (vertices, edges, 0, 1),
        [vertices, edges, code] => (vertices, edges, code, 1),
        [vertices, edges, code, constraints] => (vertices, edges, code, constraints.max(1)),
        _ => return None,
    };
    // The code's three digits say whether there are sizes of vertices, weights of vertices, and weights of edges.
    let sizes = code / 100;
    let vertex_weights = code / 10 % 10;
    let edge_weights = code % 10;
    if sizes.max(vertex_weights).max(edge_weights) > 1 || vertices > MAX_LABEL_NUMBER {
        return None;
    }
    let leading = sizes.saturating_add(vertex_weights * constraints).try_into().ok()?;
    Some(Metis { vertices, edges, leading, weighted: edge_weights == 1, once: false, compares_weights: true })
}

/// A file is METIS if its head is consistent as such, each edge being listed from both ends.
pub fn recognises(head: Head<'_>) -> Result<bool, Error> {
    let mut lines = head.lines();
    let (_, first) = header_line(&mut lines);
    let Some(metis) = header(first) else { return Ok(false) };
    let rows = || lines.map(|(_, line)| line).filter(|line| is_vertex(line));
    let mut widths = rows().map(|row| words(row).count()).filter(|&width| width > 0);
    let width = widths.next().unwrap_or(0);
    // An edge list has as many fields on every line, which is rare among lists of neighbours.
    let is_table = width >= 2 && widths.all(|other| other == width);
    let named = head.is_named(&EXTENSIONS);
    let Some(lists) = metis.agreement(rows(), head.complete) else { return Ok(named && !is_table) };
    if lists.one_way > 0 || !lists.count_fits {
        // A damaged file must be refused as METIS, and not pass for an edge list.
        let has_every_line = head.complete && rows().count() as u64 == metis.vertices;
        let mostly_agree = lists.both_ways > lists.one_way;
        return Ok(match is_table {
            true => named && has_every_line && lists.count_fits || mostly_agree && (named || width > 3),
            false => named || has_every_line && metis.vertices > 2 || mostly_agree,
        });
    }
    match lists.both_ways {
        _ if named => Ok(true),
        // No edge has been seen from both ends, so only the shape of the lines can tell.
        0 if head.complete => Ok(metis.vertices <= rows().count() as u64 && !is_table),
        0 => Ok(!is_table && rows().any(|row| words(row).count() > 4)),
        _ if !is_table || !head.complete => Ok(true),
        _ if head.is_named(&EDGE_LIST_EXTENSIONS) => Ok(false),
        _ if width > 3 => Ok(true),
        _ => Err(ambiguous_format("this is valid both as METIS and as an edge list", "metis")),
    }
}

pub fn open(head: Head<'_>, options: &ReadOptions) -> Result<(Layout, Metis), Error> {
    let mut lines = head.lines();
    let (line, text) = header_line(&mut lines);
    let Some(mut metis) = header(text) else {
        let expected = "the numbers of vertices and edges, and perhaps a format code";
        return Err(malformed(format!("expected {expected}, but found {}", shown(text))).with_line(line));
    };
    metis.once = options.parallel == Parallel::Sum && !options.bipartite;
    metis.compares_weights = options.weights != Weights::Unit;
    let Metis { vertices, edges, .. } = metis;
    let layout = Layout {
        description: "METIS".into(),
        start: head.position_of(lines),
        framing: Framing::CountedLines { is_record: is_vertex, max_line_bytes: MAX_LINE_BYTES },
        vertices: Some(if options.bipartite { 2 * vertices } else { vertices }),
        rows: Some(vertices),
        declared: Some((line, Declared::Adjacency { vertices, edges })),
        ..Layout::default()
    };
    Ok((layout, metis))
}

impl Metis {
    /// How far the rows agree, or `None` if one is no list of neighbours.
    fn agreement<'a>(&self, rows: impl Iterator<Item = &'a [u8]>, complete: bool) -> Option<Agreement> {
        let mut arcs = BTreeSet::new();
        let mut listed = 0;
        let mut last = 0;
        for (u, row) in (1..).zip(rows) {
            for neighbour in self.neighbours(u, row) {
                let (v, _) = neighbour.ok()?;
                arcs.insert((u, v));
                listed += 1;
            }
            last = u;
        }
        let declared = self.edges.saturating_mul(2);
        let count_fits = if complete { listed == declared } else { listed <= declared };
        // An arc to a vertex whose line is beyond the head cannot be checked.
        let checkable = || arcs.iter().filter(|&&(u, v)| u != v && (complete || v <= last));
        let one_way = checkable().filter(|&&(u, v)| !arcs.contains(&(v, u))).count();
        Some(Agreement { both_ways: (checkable().count() - one_way) / 2, one_way, count_fits })
    }

    /// The neighbours that the `row` of vertex `u` lists, each with the weight of its edge.
    fn neighbours(&self, u: u64, row: &[u8]) -> impl Iterator<Item = Result<(u64, f64), Error>> {
        let vertices = self.vertices;
        let mut words = words(row).skip(self.leading);
        std::iter::from_fn(move || {
            let word = words.next()?;
            let weight = match self.weighted.then(|| words.next()) {
                None => Ok(1.0),
                Some(Some(weight)) => any_weight(weight),
                Some(None) => Err(malformed("the last neighbour's weight is missing; fill it in")),
            };
            Some(match whole(word) {
                _ if u > vertices => Err(inconsistent(format!(
                    "there are more lines than the {vertices} vertices that the header declares"
                ))),
                Some(v) if (1..=vertices).contains(&v) => weight.map(|weight| (v, weight)),
                _ => Err(malformed(format!("expected a neighbour from 1 to {vertices}, but found {}", shown(word)))),
            })
        })
    }

    pub fn parse(
        &self,
        lines: Lines<'_>,
        first_record: u64,
        entries: &mut Entries<'_, impl Sink>,
    ) -> Result<(), Error> {
        for (u, (line, row)) in (first_record + 1..).zip(lines.filter(|(_, line)| is_vertex(line))) {
            for neighbour in self.neighbours(u, row) {
                let (v, weight) = neighbour.map_err(|error| {
                    error
                        .with_remark(message!["; if this is not METIS, pass ", Setting::Format.remedy()])
                        .with_line(line)
                })?;
                entries.counts.neighbours += 1;
                let own = imbalance(u, v, if self.compares_weights { weight } else { 1.0 });
                entries.counts.imbalance = entries.counts.imbalance.wrapping_add(own);
                if u <= v || !self.once {
                    entries.push_any(LabelRef::Number(u), LabelRef::Number(v), weight, line)?;
                }
            }
        }
        Ok(())
    }
}
