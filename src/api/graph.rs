//! The graph that a caller hands in.

use std::fmt;
use std::hash::Hash;

use crate::graph::{Edge, Numbering, Parallel, check_weight};
use crate::io::ColumnOrder;
use crate::{Error, Message, Report};

/// Edges are handed to the workers in blocks of this many.
const BLOCK_EDGES: usize = 1 << 15;

/// An undirected graph with weighted edges, ready for [`Options::solve_graph`](crate::Options::solve_graph).
///
/// Make one from [edges with any ids](Self::from_edges), from [numbered arrays](Self::from_arrays), or by
/// [reading](Self::read) files. The order of the edges never affects the answer.
#[derive(Clone)]
pub struct Graph<Id> {
    /// The id of each vertex. They are sorted, or with two sides, sorted within each side.
    pub(crate) ids: Vec<Id>,
    /// If there are two sides, the first vertex of the second.
    pub(crate) first_column: Option<usize>,
    /// There are no loops. A pair may be listed several times, and a weight may be of either sign.
    pub(crate) blocks: Vec<Vec<Edge>>,
    pub(crate) origin: Origin,
}

/// What is known of a graph that was read, besides its edges.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    pub files: Vec<String>,
    pub notes: Vec<Message>,
    /// The number of vertices that the headers declare, isolated ones included.
    pub declared_vertices: u64,
    /// The rule that the reader followed in choosing which listings to keep.
    pub parallel: Option<Parallel>,
    /// Whether the ids were read as whole numbers, however they were spelt.
    pub has_whole_ids: bool,
    pub column_order: ColumnOrder,
    pub seconds: f64,
}

impl Origin {
    /// Adds what is known of the input to the `report` of a run on it.
    pub fn complete(self, mut report: Report) -> Report {
        report.input = self.files;
        report.notes.splice(..0, self.notes);
        report.vertices = report.vertices.max(self.declared_vertices);
        report.seconds.read += self.seconds;
        report.seconds.total += self.seconds;
        report
    }
}

/// An id in a two-sided graph. All rows sort before all columns.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Sided<R, C> {
    Row(R),
    Column(C),
}

impl<Id: Ord + Hash> Graph<Id> {
    /// The graph with these edges. Loops are left out, since no matching can use them.
    ///
    /// ```
    /// use augmatch::{Graph, Options};
    ///
    /// let graph = Graph::from_edges([("ann", "bo", 3), ("bo", "cy", 4), ("cy", "di", 3)])?;
    /// assert_eq!(Options::new().solve_graph(graph)?.weight, 6.0);
    /// # Ok::<(), augmatch::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Input`] for a weight that is not finite, or for more than 2³⁰ vertices.
    pub fn from_edges<W: Into<f64>>(edges: impl IntoIterator<Item = (Id, Id, W)>) -> Result<Self, Error> {
        Self::from_edges_where(edges, |_| true)
    }

    /// Like [`from_edges`](Self::from_edges), where the first and second ids name different sets.
    ///
    /// ```
    /// let ratings = augmatch::Graph::from_bipartite_edges([(1, 1, 4.0), (1, 2, 5.0), (2, 2, 4.5)])?;
    /// assert_eq!(ratings.vertex_count(), 4); // User 1 is not film 1.
    /// # Ok::<(), augmatch::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`from_edges`](Self::from_edges).
    pub fn from_bipartite_edges<W: Into<f64>>(edges: impl IntoIterator<Item = (Id, Id, W)>) -> Result<Self, Error> {
        let sided = edges.into_iter().map(|(row, column, weight)| (Sided::Row(row), Sided::Column(column), weight));
        let Graph { ids, blocks, origin, .. } = Graph::from_edges(sided)?;
        let first_column = Some(ids.partition_point(|id| matches!(id, Sided::Row(_))));
        let ids = ids.into_iter().map(|(Sided::Row(id) | Sided::Column(id))| id).collect();
        Ok(Self { ids, first_column, blocks, origin })
    }

    /// The graph of those edges that can add to a matching's weight when repeated pairs follow `parallel`.
    pub(crate) fn from_useful_edges<W: Into<f64>>(
        edges: impl IntoIterator<Item = (Id, Id, W)>,
        parallel: Parallel,
    ) -> Result<Self, Error> {
        Self::from_edges_where(edges, |weight| weight > 0.0 || (weight < 0.0 && parallel == Parallel::Sum))
    }

    fn from_edges_where<W: Into<f64>>(
        edges: impl IntoIterator<Item = (Id, Id, W)>,
        keep: impl Fn(f64) -> bool,
    ) -> Result<Self, Error> {
        let mut numbering = Numbering::default();
        let mut blocks = Vec::new();
        for (index, (u, v, weight)) in edges.into_iter().enumerate() {
            let weight = weight.into();
            check_weight(weight, format_args!("the edge at index {index}"))?;
            if u != v && keep(weight) {
                push_edge(&mut blocks, Edge::new(numbering.number(u)?, numbering.number(v)?, weight));
            }
        }
        // Vertices are numbered in the order of their ids, so that the order of the edges cannot matter.
        let (ids, places) = numbering.into_sorted();
        for edge in blocks.iter_mut().flatten() {
            edge.renumber(&places);
        }
        Ok(Self { ids, first_column: None, blocks, origin: Origin::default() })
    }
}

impl<Id> Graph<Id> {
    /// How many vertices have ids.
    pub fn vertex_count(&self) -> usize {
        self.ids.len()
    }

    /// Whether the first and second ids of its edges name different sets.
    pub fn is_two_sided(&self) -> bool {
        self.first_column.is_some()
    }

    /// What the reader detected and skipped. A graph that was not read has no notes.
    pub fn notes(&self) -> &[Message] {
        &self.origin.notes
    }
}

impl<Id> fmt::Debug for Graph<Id> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Graph")
            .field("vertices", &self.vertex_count())
            .field("two_sided", &self.is_two_sided())
            .finish_non_exhaustive()
    }
}

#[inline]
pub(super) fn push_edge(blocks: &mut Vec<Vec<Edge>>, edge: Edge) {
    match blocks.last_mut() {
        Some(block) if block.len() < BLOCK_EDGES => block.push(edge),
        _ => blocks.push(vec![edge]),
    }
}
