//! The graph that a caller hands in.

use std::fmt;
use std::hash::Hash;
use std::sync::Arc;

use crate::graph::{Capacities, Edge, Numbering, Objective, Parallel, Vertex, check_weight};
use crate::io::{ColumnOrder, Unnamed};
use crate::solve::Settings;
use crate::space::{AllPairs, check_distances};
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
    /// The edges in place of `blocks`, if they are too many to list.
    pub(crate) all_pairs: Option<Arc<AllPairs<'static>>>,
    pub(crate) origin: Origin,
    pub(crate) namer: Option<Namer<Id>>,
}

/// Gives what messages call a vertex, from its id and whether it is on the second side.
pub(crate) type Namer<Id> = Arc<dyn Fn(&Id, bool) -> String + Send + Sync>;

/// What is known of a graph that was read, besides its edges.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    pub files: Vec<String>,
    pub notes: Vec<Message>,
    /// The number of vertices that the headers declare, isolated ones included.
    pub declared_vertices: u64,
    /// The vertices of each side that the headers declare beside those with ids.
    pub unnamed: [Unnamed; 2],
    /// The places among the ids that have capacities of their own, with those.
    pub capacities: Vec<(Vertex, u32)>,
    /// What the reader chose the edges for.
    pub objective: Option<Objective>,
    /// Whether the edges cost distances, so that they are minimised unasked.
    pub has_distances: bool,
    /// Of the edges that a caller gave, the index of the first that weighs -inf, and of the first that weighs inf.
    pub infinite: [Option<usize>; 2],
    /// The rule that the reader followed in choosing which listings to keep.
    pub parallel: Option<Parallel>,
    /// Whether the ids were read as whole numbers, however they were spelt.
    pub has_whole_ids: bool,
    pub column_order: ColumnOrder,
    pub seconds: f64,
}

impl Origin {
    /// Tells whether a caller's `weight` for the edge at `index` is a number. An infinite one may mark an absent edge,
    /// but that depends on the objective.
    #[inline]
    pub fn take_weight(&mut self, weight: f64, index: usize) -> Result<bool, Error> {
        if weight.is_infinite() {
            self.infinite[usize::from(weight > 0.0)].get_or_insert(index);
            return Ok(false);
        }
        check_weight(weight, format_args!("the edge at index {index}")).map(|()| true)
    }

    /// Refuses an `objective` under which the input would have been another graph.
    pub fn check_for(&self, objective: Objective) -> Result<(), Error> {
        check_distances(self.has_distances, objective)?;
        if let Some(read) = self.objective.filter(|&read| read != objective) {
            let cause =
                format!("the graph was read for the objective {}, and not for {}", read.name(), objective.name());
            return Err(Error::Options(cause));
        }
        let endless = objective.gain(f64::INFINITY);
        let first = self.infinite[usize::from(endless > 0.0)];
        first.map_or(Ok(()), |index| check_weight(endless, format_args!("the edge at index {index}")))
    }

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
    /// The graph with these edges. Loops are left out, since no matching can use them. So is an edge that
    /// weighs -inf, or inf when minimising; the other infinity is an error when the graph is solved.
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
    /// [`Error::Input`] for a weight that is NaN, or for more than 2³⁰ vertices.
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
        Ok(Self { ids, first_column, blocks, origin, all_pairs: None, namer: None })
    }

    /// The graph of those edges that can help under these `settings`.
    pub(crate) fn from_useful_edges<W: Into<f64>>(
        edges: impl IntoIterator<Item = (Id, Id, W)>,
        settings: &Settings,
    ) -> Result<Self, Error> {
        if settings.objective.counts_pairs() {
            return Self::from_edges(edges);
        }
        let is_summed = settings.parallel == Parallel::Sum;
        let graph =
            Self::from_edges_where(edges, |(is_loop, weight)| !is_loop && (weight > 0.0 || weight < 0.0 && is_summed))?;
        // Triples for a heaviest matching have no use for a mark of absence.
        let first = graph.origin.infinite[0];
        first.map_or(Ok(()), |index| check_weight(f64::NEG_INFINITY, format_args!("the edge at index {index}")))?;
        Ok(graph)
    }

    /// `counts` is told whether an edge is a loop, and its weight. If that is false, not even its ends are kept.
    fn from_edges_where<W: Into<f64>>(
        edges: impl IntoIterator<Item = (Id, Id, W)>,
        counts: impl Fn((bool, f64)) -> bool,
    ) -> Result<Self, Error> {
        let mut numbering = Numbering::default();
        let mut blocks = Vec::new();
        let mut origin = Origin::default();
        for (index, (u, v, weight)) in edges.into_iter().enumerate() {
            let weight = weight.into();
            let is_finite = origin.take_weight(weight, index)?;
            if counts((u == v, weight)) {
                let edge = Edge::new(numbering.number(u)?, numbering.number(v)?, weight);
                if is_finite && edge.u != edge.v {
                    push_edge(&mut blocks, edge);
                }
            }
        }
        // Vertices are numbered in the order of their ids, so that the order of the edges cannot matter.
        let (ids, places) = numbering.into_sorted();
        for edge in blocks.iter_mut().flatten() {
            edge.renumber(&places);
        }
        Ok(Self { ids, first_column: None, blocks, origin, all_pairs: None, namer: None })
    }
}

impl<Id> Graph<Id> {
    /// Lets errors name vertices. `name` is given an id, and whether it is on the second side. Graphs from files and
    /// from arrays name theirs already. [`Options::perfect`](crate::Options::perfect) has an example.
    #[must_use]
    pub fn named_by(self, name: impl Fn(&Id, bool) -> String + Send + Sync + 'static) -> Self {
        Self { namer: Some(Arc::new(name)), ..self }
    }

    /// Gives some vertices a [capacity](crate::Options::capacity) of their own. `capacity` is given each id, and whether
    /// it is on the second side.
    ///
    /// ```
    /// let graph = augmatch::Graph::from_edges([("hub", "a", 1), ("hub", "b", 2), ("hub", "c", 3)])?;
    /// let graph = graph.with_capacities(|&id, _| (id == "hub").then_some(2));
    /// assert_eq!(augmatch::Options::new().solve_graph(graph)?.weight, 5.0);
    /// # Ok::<(), augmatch::Error>(())
    /// ```
    #[must_use]
    pub fn with_capacities(mut self, mut capacity: impl FnMut(&Id, bool) -> Option<u32>) -> Self {
        let is_column = |place: Vertex| self.first_column.is_some_and(|first| place as usize >= first);
        let own = (0..).zip(&self.ids).filter_map(|(place, id)| Some((place, capacity(id, is_column(place))?)));
        self.origin.capacities.extend(own);
        self
    }

    /// The capacity of each of the solver's vertices, where these are the `usual` ones, unless all are 1.
    pub(super) fn capacities(&self, usual: [u32; 2]) -> Result<Option<Arc<[u32]>>, Error> {
        let order = self.all_pairs.as_deref().and_then(AllPairs::order);
        Capacities { usual, listed: &self.origin.capacities }.of_vertices(self.ids.len(), self.first_column, order)
    }

    /// Lists the edges of a matrix that was read, for a solver that needs them so.
    pub(super) fn list_matrix(&mut self, objective: Objective) -> Result<(), Error> {
        if let Some(AllPairs::Matrix(matrix)) = self.all_pairs.take().as_deref() {
            matrix.edges(objective).try_for_each(|edge| edge.map(|edge| push_edge(&mut self.blocks, edge)))?;
        }
        Ok(())
    }

    /// The place among `ids` of one of the solver's vertices.
    pub(super) fn place(&self, v: Vertex) -> Vertex {
        self.all_pairs.as_deref().and_then(AllPairs::order).map_or(v, |order| order[v as usize])
    }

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
