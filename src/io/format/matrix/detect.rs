//! Tells a matrix from an edge list.
//!
//! Labels on both sides make a matrix plain, and so do fractions where an edge list has its ids. Whole numbers alone
//! never do, since any three columns of them are a valid edge list.

use std::collections::HashSet;

use super::grid::{Corner, Grid, are_distinct, as_r_name, first_number, has_mark, is_fraction, is_word, number, stem};
use crate::error::{Error, ErrorKind, Message, Setting, message};
use crate::io::errors::ambiguous_format;
use crate::io::format::columns::{names_end, names_weight};
use crate::io::format::layout::Layout;
use crate::io::text::{Head, decode};

/// Edge lists seldom have so many columns of numbers.
const WIDE: usize = 8;
/// Only so many columns are looked at.
const SAMPLE_COLUMNS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Likeness {
    Edges,
    /// An edge list as far as can be told, though every cell that could be a weight is a number.
    Numbers,
    LikelyEdges,
    Unclear,
    LikelyMatrix,
    Matrix,
}

impl Likeness {
    pub fn is_matrix(self) -> bool {
        matches!(self, Self::LikelyMatrix | Self::Matrix)
    }

    /// Adds what doubt there is to the outcome of opening the file.
    pub fn qualify<P>(self, opened: Result<(Layout, P), Error>) -> Result<(Layout, P), Error> {
        let as_matrix = || message!["if this is a matrix of weights, pass ", Setting::Format.set_to("matrix")];
        let as_edges = || message!["if each row is an edge, pass ", Setting::Format.set_to("edges")];
        let noted = |(mut layout, parser): (Layout, P), note: Message| {
            layout.notes.push(note.into_doubt());
            (layout, parser)
        };
        match (self, opened) {
            (Self::Unclear, _) => Err(ambiguous_format("this may be a matrix of weights, or an edge a row", "matrix")),
            (Self::LikelyEdges, Ok(open)) => Ok(noted(open, message!["each row was read as an edge; ", as_matrix()])),
            (Self::LikelyMatrix, Ok(open)) => Ok(noted(open, message!["this was read as a matrix; ", as_edges()])),
            (Self::Numbers | Self::LikelyEdges, Err(error)) if error.kind() == ErrorKind::Ambiguous => {
                Err(error.with_remark(message!["; ", as_matrix()]))
            }
            (_, opened) => opened,
        }
    }
}

/// `opens_as_edges` tells whether the reader of edge lists can choose its columns here.
pub fn judge(head: Head<'_>, grid: &Grid<'_>, opens_as_edges: impl FnOnce() -> bool) -> Likeness {
    let labels = grid.row_labels();
    let has_blank_corner = grid.corner == Some(Corner::Blank);
    if grid.width < 2 || grid.rows.is_empty() || !has_blank_corner && !are_distinct(&labels) {
        return Likeness::Edges;
    }
    if labels_agree(grid, &labels) {
        return Likeness::Matrix;
    }
    let has_named_rows = labels.iter().any(|label| is_word(label));
    if let Some(words) = columns(grid).find(|&column| grid.holds_words(column)) {
        // It may be a matrix with a column of remarks.
        let starts_as_matrix = words >= 2 && has_named_rows && has_blank_corner;
        let is_in_doubt = starts_as_matrix && !matches!(header_words(grid), HeaderWords::Ends);
        return if is_in_doubt { Likeness::LikelyEdges } else { Likeness::Edges };
    }
    if has_commented_header(head, grid) {
        return Likeness::Edges;
    }
    // An edge list would have its first id where the rows' names are, and only its second among the numbers.
    let id_columns = if has_named_rows && !has_blank_corner { 1 } else { 2 };
    let has_fractions = (0..id_columns).any(|column| grid.column(column).any(is_fraction));
    match header_words(grid) {
        HeaderWords::Ends => Likeness::Edges,
        HeaderWords::Weight if has_named_rows && has_blank_corner && !has_fractions => Likeness::LikelyEdges,
        _ if has_named_rows && has_blank_corner => Likeness::Matrix,
        HeaderWords::Weight if grid.width < WIDE || !has_fractions => Likeness::Numbers,
        _ if has_fractions => by_fractions(grid, id_columns),
        _ if has_named_rows => by_named_rows(grid, opens_as_edges),
        _ => by_whole_numbers(grid),
    }
}

fn columns(grid: &Grid<'_>) -> std::ops::Range<usize> {
    0..grid.width.min(SAMPLE_COLUMNS)
}

fn count_whole_columns(grid: &Grid<'_>) -> usize {
    columns(grid).filter(|&column| !grid.column(column).any(is_fraction)).count()
}

/// Whether the rows have labels of their own, which are all in the header.
fn labels_agree(grid: &Grid<'_>, labels: &[&str]) -> bool {
    let Some(header) = grid.header.as_ref().filter(|header| first_number(header).is_none()) else { return false };
    let header: HashSet<_> = header.iter().map(|label| as_r_name(label)).collect();
    let has_all = grid.is_square() || !grid.complete;
    has_all && labels.len() > 1 && are_distinct(labels) && labels.iter().all(|own| header.contains(&as_r_name(own)))
}

/// As in `# from to time weight`.
fn has_commented_header(head: Head<'_>, grid: &Grid<'_>) -> bool {
    let comments = head.lines().take_while(|(_, line)| grid.dialect.is_comment(line));
    let names_edges = |comment: &str| comment.split([' ', '\t', ',']).filter(|word| names_end(word)).count() >= 2;
    comments.map(|(_, line)| decode::text(line)).any(|comment| names_edges(&comment) && names_weight(&comment))
}

/// Whether the columns' labels are one series, as `job1` and `job2` are, or `TaskA` and `TaskB`.
fn is_series(grid: &Grid<'_>) -> bool {
    let start = |label: &str| stem(label).chars().take(3).collect::<String>();
    grid.header.as_ref().is_some_and(|header| header.iter().all(|label| start(label) == start(&header[0])))
}

/// What a header names, as that of an edge list would.
enum HeaderWords {
    Ends,
    Weight,
    Nothing,
}

fn header_words(grid: &Grid<'_>) -> HeaderWords {
    let Some(header) = grid.header.as_ref().filter(|_| !is_series(grid)) else { return HeaderWords::Nothing };
    let corner = if let Some(Corner::Named(name)) = &grid.corner { Some(name) } else { None };
    // Single letters label a matrix as often as not, so only `u,v` at the start and `w` at the end count.
    let names = || corner.into_iter().chain(header);
    let long_names = || names().filter(|name| stem(name).len() > 1);
    let ends = long_names().filter(|name| names_end(name)).count();
    let is_narrow = grid.width < WIDE;
    if ends == 2 || is_narrow && ends > 2 || grid.width <= 3 && names().take(2).eq(["u", "v"]) {
        HeaderWords::Ends
    } else if long_names().any(|name| names_weight(name)) || grid.width <= 3 && names_weight(&header[grid.width - 1]) {
        HeaderWords::Weight
    } else {
        HeaderWords::Nothing
    }
}

/// There are fractions where an edge list has its ids. Those may yet be names, such as the section `1.10`.
fn by_fractions(grid: &Grid<'_>, id_columns: usize) -> Likeness {
    let ids = || (0..id_columns).flat_map(|column| grid.column(column)).filter(|cell| number(cell) != Some(0.0));
    let is_name = |cell: &str| {
        let (chapter, section) = cell.split_once('.').unwrap_or((cell, ""));
        !chapter.starts_with(['0', '-']) && section.len() <= 2 && !cell.contains([',', '%'])
    };
    let are_names = ids().all(is_name);
    let are_few = 2 * ids().filter(|cell| is_fraction(cell)).count() < ids().count();
    let has_whole_weights = !grid.column(id_columns).any(has_mark);
    // As in `0,0 0,1 5`, which joins two points of a grid.
    let are_points = grid.width > id_columns || ids().all(|cell| cell.contains(','));
    let has_only_whole_weights = grid.width <= id_columns + 1 && has_whole_weights && are_points;
    let is_tall = grid.rows.len() > 2 * grid.width;
    // As in `,partner,fit`, where a data frame's index is the first id.
    let starts_with_id = grid.has_row_labels && !is_series(grid) && !grid.column(0).any(has_mark);
    if starts_with_id && grid.width <= 3 && !grid.is_symmetric() {
        Likeness::LikelyEdges
    } else if grid.corner == Some(Corner::Blank) || grid.width >= WIDE || grid.is_symmetric() {
        Likeness::Matrix
    } else if is_tall && count_whole_columns(grid) >= 2 || has_only_whole_weights {
        Likeness::LikelyEdges
    } else if !are_names && !are_few {
        Likeness::Matrix
    } else if grid.width > id_columns + 1 {
        if is_tall && (are_few || has_whole_weights) { Likeness::LikelyEdges } else { Likeness::Matrix }
    } else if grid.is_square() && !has_whole_weights {
        Likeness::LikelyMatrix
    } else {
        Likeness::LikelyEdges
    }
}

/// Each row has a name of its own and then a whole number, which may be its second id.
fn by_named_rows(grid: &Grid<'_>, opens_as_edges: impl FnOnce() -> bool) -> Likeness {
    let is_uniform = count_whole_columns(grid) == columns(grid).len();
    match grid.header {
        Some(_) if grid.width > 2 && is_series(grid) => Likeness::Matrix,
        Some(_) if grid.width > 2 && (is_uniform || grid.width >= WIDE) && !opens_as_edges() => Likeness::LikelyMatrix,
        Some(_) if is_series(grid) || grid.is_square() => Likeness::LikelyEdges,
        _ if grid.width > 2 && is_uniform => Likeness::LikelyEdges,
        _ => Likeness::Numbers,
    }
}

/// The rows are numbered or have no labels, and start with two whole numbers.
fn by_whole_numbers(grid: &Grid<'_>) -> Likeness {
    let is_wide = grid.width >= WIDE || grid.width > 3 && grid.is_symmetric();
    let is_uniform = count_whole_columns(grid) == columns(grid).len();
    let has_corner = grid.corner.as_ref().is_some_and(|corner| *corner != Corner::Named(String::new()));
    let is_frame = has_corner && is_series(grid);
    match &grid.header {
        None if is_wide => Likeness::Unclear,
        Some(header) if has_corner && first_number(header).is_none() && !is_word(&header[0]) => Likeness::Matrix,
        Some(_) if is_wide && (is_series(grid) || grid.is_symmetric()) => Likeness::Matrix,
        _ if !is_uniform && !grid.is_symmetric() => Likeness::Numbers,
        Some(_) if is_frame && grid.width > 3 => Likeness::LikelyMatrix,
        Some(_) if is_frame || grid.width > 3 || grid.width == 3 && (is_series(grid) || grid.is_square()) => {
            Likeness::LikelyEdges
        }
        None if grid.width > 4 || grid.width == 4 && grid.rows.len() <= 2 * grid.width => Likeness::LikelyEdges,
        _ if grid.is_symmetric() || grid.width > 2 && is_odd_square(grid) => Likeness::LikelyEdges,
        _ => Likeness::Numbers,
    }
}

/// Whether a square has a diagonal of zeros, or would be edges of which no two meet.
fn is_odd_square(grid: &Grid<'_>) -> bool {
    let is_zero = |at: usize| number(grid.rows[at].cell(grid.first + at)) == Some(0.0);
    let are_disjoint = || are_distinct(&grid.column(0).chain(grid.column(1)).collect::<Vec<_>>());
    grid.is_square() && ((0..grid.width).all(is_zero) || are_disjoint())
}
