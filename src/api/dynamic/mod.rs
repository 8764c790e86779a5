//! The library's matching under edge changes.

mod history;
#[cfg(test)]
mod tests;

use std::fmt::{self, Display};
use std::hash::Hash;
use std::mem::take;
use std::time::Instant;

use super::options::only_heaviest;
use super::{Certificate, Graph, Options};
use crate::Error;
use crate::certificate::Standing;
use crate::graph::{Edge, Numbering, Vertex, check_weight};
use crate::report::Report;
use crate::update::{EdgeChange, UpdateEngine};
use history::{BatchHistory, BatchRecord};

/// What a batch did to the matching. Pairs are listed as by [`Dynamic::pairs`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Changes<Id> {
    /// The pairs that left it, with the weights that they had. A pair whose weight changed leaves and joins again.
    pub removed: Vec<(Id, Id, f64)>,
    /// The pairs that joined it.
    pub added: Vec<(Id, Id, f64)>,
    /// The total weight of all its pairs now.
    pub weight: f64,
    /// No matching of the graph now weighs more than this.
    pub upper_bound: f64,
    /// How many removals named an edge that was not there.
    pub absent: u64,
}

/// A graph that changes, and a matching of it that is proven within ε of the heaviest after every batch of changes.
///
/// [`insert`](Self::insert) and [`remove`](Self::remove) make up a batch, which takes effect at
/// [`commit`](Self::commit). The cost of that follows the batch rather than the graph, and it moves few pairs.
///
/// ```
/// use augmatch::{Dynamic, Options};
///
/// let mut rides = Dynamic::new([("ann", "bo", 3.0), ("bo", "cy", 4.0)], &Options::new())?;
/// assert_eq!(rides.pairs(), [("bo", "cy", 4.0)]);
///
/// rides.insert("cy", "di", 3.0)?;
/// let changes = rides.commit()?;
/// assert_eq!(changes.removed, [("bo", "cy", 4.0)]);
/// assert_eq!(changes.added, [("ann", "bo", 3.0), ("cy", "di", 3.0)]);
///
/// rides.remove(&"ann", &"bo");
/// rides.commit()?;
/// assert_eq!(rides.mate(&"cy"), Some(&"bo"));
/// assert_eq!((rides.weight(), rides.upper_bound()), (4.0, 4.0));
/// # Ok::<(), augmatch::Error>(())
/// ```
pub struct Dynamic<Id> {
    engine: UpdateEngine,
    two_sided: bool,
    /// A vertex that loses its last edge gives up its number, so ids may come and go for ever.
    numbering: Numbering<SideAndId<Id>>,
    /// The id that has each number.
    ids: Vec<Option<SideAndId<Id>>>,
    /// Whether each vertex belongs in the second column, if those of the first graph kept to one column each.
    in_second_column: Option<Vec<bool>>,
    batch: Vec<EdgeChange>,
    /// How many changes the batch was given, and how many of its removals named a loop or an unknown vertex.
    given: usize,
    unknown: u64,
    first_report: Report,
    history: BatchHistory,
}

/// Whether a vertex is on the second side of a two-sided graph, and its id.
type SideAndId<Id> = (bool, Id);

impl<Id: Ord + Hash + Clone> Dynamic<Id> {
    /// Solves the graph with these edges, which may be none. The workers' threads live until this is dropped.
    ///
    /// Every answer is proven, so the engine, the limits and the [`Cancel`](crate::Cancel) of `options` do not apply.
    /// Its progress callback and its rule for parallel edges apply to this first solve alone.
    ///
    /// # Errors
    /// As for [`Options::solve`].
    pub fn new<W: Into<f64>>(edges: impl IntoIterator<Item = (Id, Id, W)>, options: &Options) -> Result<Self, Error> {
        let (settings, _) = options.start()?;
        Self::from_graph(Graph::from_useful_edges(edges, &settings)?, options)
    }

    /// Like [`new`](Self::new), for any [`Graph`]. If that is two-sided, the second id of every change names a vertex
    /// of the second side.
    ///
    /// ```
    /// use augmatch::{Dynamic, Graph, Options};
    ///
    /// let ratings = Graph::from_bipartite_edges([(1, 1, 4.0)])?;
    /// let mut picks = Dynamic::from_graph(ratings, &Options::new())?;
    /// picks.insert(2, 1, 5.0)?;
    /// picks.commit()?;
    /// assert_eq!((picks.mate(&1), picks.mate_of_second(&1)), (None, Some(&2)));
    /// assert_eq!(picks.report().edges, 2);
    /// # Ok::<(), augmatch::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Options::solve_graph`].
    pub fn from_graph(mut graph: Graph<Id>, options: &Options) -> Result<Self, Error> {
        let started = Instant::now();
        let (mut settings, workers) = options.start()?;
        only_heaviest(settings.objective, "a changing graph")?;
        graph.origin.check_for(settings.objective)?;
        options.only_one_partner(&graph, "a changing graph")?;
        graph.list_matrix(settings.objective)?;
        settings.parallel = options.parallel_for(&graph)?;
        let Graph { ids, first_column, blocks, origin, .. } = graph;
        let (engine, outcome) = UpdateEngine::new(ids.len(), blocks, workers, &settings)?;
        let in_second_column: Option<_> = (0..ids.len() as Vertex).map(|v| origin.column_order.is_second(v)).collect();
        let mut dynamic = Self {
            engine,
            two_sided: first_column.is_some(),
            numbering: Numbering::default(),
            ids: Vec::with_capacity(ids.len()),
            in_second_column: in_second_column.filter(|_| !ids.is_empty()),
            batch: Vec::new(),
            given: 0,
            unknown: 0,
            first_report: origin.complete(Report::of(&outcome)),
            history: BatchHistory::default(),
        };
        for (v, id) in ids.into_iter().enumerate() {
            dynamic.number((first_column.is_some_and(|first| v >= first), id))?;
        }
        let seconds = started.elapsed().as_secs_f64();
        dynamic.first_report.add("start_seconds", seconds);
        dynamic.first_report.seconds.total = dynamic.first_report.seconds.read + seconds;
        Ok(dynamic)
    }

    /// Adds an edge, or sets its weight, at the next commit. Its ends may be new. A weight of 0 or less can never
    /// help, and removes the edge; a loop is skipped.
    ///
    /// # Errors
    /// [`Error::Input`] for a weight that is not finite, or a vertex beyond 2³⁰. The batch stays as it was.
    pub fn insert(&mut self, u: Id, v: Id, weight: impl Into<f64>) -> Result<(), Error> {
        let weight = weight.into();
        check_weight(weight, "the edge")?;
        let ends = self.ends(u, v);
        let edge = match ends {
            [u, v] if u != v && weight > 0.0 => Some(self.numbered_edge([u, v], weight)?),
            _ => self.weightless_edge(&ends),
        };
        self.batch.extend(edge.map(|edge| EdgeChange { edge, is_removal: false }));
        self.given += 1;
        Ok(())
    }

    /// Removes an edge at the next commit. If it is not there, that is counted in [`Changes::absent`].
    pub fn remove(&mut self, u: &Id, v: &Id) {
        match self.weightless_edge(&self.ends(u.clone(), v.clone())) {
            Some(edge) => self.batch.push(EdgeChange { edge, is_removal: true }),
            None => self.unknown += 1,
        }
        self.given += 1;
    }

    /// Makes the batch's changes in their order, proves ε again, and tells how the matching has changed.
    ///
    /// # Errors
    /// [`Error::Input`] if the weights would add up to over 1.8 · 10³⁰⁸: the batch is dropped, and the graph stays as
    /// it was. [`Error::Failed`] if a worker fails, after which nothing more can be committed.
    pub fn commit(&mut self) -> Result<Changes<Id>, Error> {
        let started = Instant::now();
        let batch = take(&mut self.batch);
        let given = take(&mut self.given);
        let unknown = take(&mut self.unknown);
        let changes = self.engine.commit(self.ids.len(), &batch).map(|moved| Changes {
            removed: self.named(moved.removed),
            added: self.named(moved.added),
            weight: self.weight(),
            upper_bound: self.upper_bound(),
            absent: moved.absent + unknown,
        });
        // A batch that was dropped may have brought new ids too.
        self.forget_isolated(&batch);
        let changes = changes?;
        let seconds = started.elapsed().as_secs_f64();
        self.first_report.seconds.total += seconds;
        self.history.push(BatchRecord {
            changes: given,
            pairs_removed: changes.removed.len(),
            pairs_added: changes.added.len(),
            absent: changes.absent,
            weight: changes.weight,
            upper_bound: changes.upper_bound,
            seconds,
        });
        Ok(changes)
    }

    /// The matched edges with their weights, in order of their first ids. In a one-sided graph the lesser id is first,
    /// unless the first graph was a table with a header and no id in both its columns: those then keep their order.
    pub fn pairs(&self) -> Vec<(Id, Id, f64)> {
        self.named(self.engine.matching().pairs())
    }

    /// The vertex that is matched with `id`, if any. In a two-sided graph, `id` is of the first side.
    pub fn mate(&self, id: &Id) -> Option<&Id> {
        self.mate_of(&(false, id.clone()))
    }

    /// Like [`mate`](Self::mate), where in a two-sided graph `id` is of the second side.
    pub fn mate_of_second(&self, id: &Id) -> Option<&Id> {
        self.mate_of(&(self.two_sided, id.clone()))
    }

    /// The pairs' total weight.
    pub fn weight(&self) -> f64 {
        self.engine.totals().0
    }

    /// No matching of the graph, as last committed, weighs more than this.
    pub fn upper_bound(&self) -> f64 {
        self.engine.totals().1
    }

    /// The proof of [`upper_bound`](Self::upper_bound), which [`verify`](crate::verify) can check against the graph as
    /// last committed. O(n log n).
    pub fn certificate(&self) -> Certificate
    where
        Id: Display,
    {
        // An unused number has no price, so its name is never written.
        let names = self.ids.iter().map(|id| match id {
            Some((is_column, id)) => (id as &dyn Display, *is_column),
            None => (&"" as &dyn Display, false),
        });
        Certificate::new(self.engine.proof(), names)
    }

    /// Has [`report`](Self::report) list every later batch under `batches`. That list grows without end.
    pub fn record_batches(&mut self) {
        self.history.records.get_or_insert_default();
    }

    /// The graph and the matching as they stand, with the rounds of the first solve and the totals of the batches.
    pub fn report(&self) -> Report {
        let mut report = self.first_report.clone();
        report.vertices = self.numbering.len() as u64;
        report.edges = self.engine.edges() as u64;
        report.pairs = self.engine.matching().pairs().count() as u64;
        report.set_standing(Standing::of_weight(self.weight(), self.upper_bound(), self.engine.has_whole_gap()));
        report.proven = true;
        self.history.add_to(&mut report);
        report
    }

    fn ends(&self, u: Id, v: Id) -> [SideAndId<Id>; 2] {
        [(false, u), (self.two_sided, v)]
    }

    /// The edge of weight 0 between these ends, if they are known and different.
    fn weightless_edge(&self, [u, v]: &[SideAndId<Id>; 2]) -> Option<Edge> {
        let edge = Edge::new(self.numbering.find(u)?, self.numbering.find(v)?, 0.0);
        (edge.u != edge.v).then_some(edge)
    }

    /// The edge between these ends. A new one joins the column opposite the other end, or else the one that it is in.
    fn numbered_edge(&mut self, [u, v]: [SideAndId<Id>; 2], weight: f64) -> Result<Edge, Error> {
        let known = self
            .in_second_column
            .as_ref()
            .map(|second| [&u, &v].map(|id| Some(*second.get(self.numbering.find(id)? as usize)?)));
        let edge = Edge::new(self.number(u)?, self.number(v)?, weight);
        if let Some((second, [u, v])) = self.in_second_column.as_mut().zip(known) {
            let u = u.unwrap_or(v == Some(false));
            second.resize(self.ids.len(), false);
            second[edge.u as usize] = u;
            second[edge.v as usize] = v.unwrap_or(!u);
        }
        Ok(edge)
    }

    fn number(&mut self, id: SideAndId<Id>) -> Result<Vertex, Error> {
        if let Some(v) = self.numbering.find(&id) {
            return Ok(v);
        }
        let v = self.numbering.number(id.clone())?;
        self.ids.resize(self.ids.len().max(v as usize + 1), None);
        self.ids[v as usize] = Some(id);
        Ok(v)
    }

    fn forget_isolated(&mut self, batch: &[EdgeChange]) {
        for v in batch.iter().flat_map(|change| [change.edge.u, change.edge.v]) {
            if self.engine.is_isolated(v)
                && self.engine.matching().is_free(v)
                && let Some(id) = self.ids[v as usize].take()
            {
                self.numbering.release(&id);
            }
        }
    }

    fn mate_of(&self, id: &SideAndId<Id>) -> Option<&Id> {
        let matching = self.engine.matching();
        // An id that only the open batch has brought is not in the matching yet.
        let v = self.numbering.find(id).filter(|&v| (v as usize) < matching.vertices())?;
        let (_, mate) = self.ids.get(matching.mate(v) as usize)?.as_ref()?;
        Some(mate)
    }

    fn named(&self, pairs: impl IntoIterator<Item = Edge>) -> Vec<(Id, Id, f64)> {
        let id = |v: Vertex| self.ids[v as usize].as_ref().expect("a matched vertex has an id");
        let ranked = |v: Vertex| (self.in_second_column.as_ref().and_then(|second| second.get(v as usize)), id(v));
        let mut named = Vec::new();
        for pair in pairs {
            let (_, (_, first)) = ranked(pair.u).min(ranked(pair.v));
            let (_, (_, second)) = ranked(pair.u).max(ranked(pair.v));
            named.push((first.clone(), second.clone(), pair.weight));
        }
        named.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        named
    }
}

impl<Id> fmt::Debug for Dynamic<Id> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (weight, upper_bound) = self.engine.totals();
        f.debug_struct("Dynamic").field("weight", &weight).field("upper_bound", &upper_bound).finish_non_exhaustive()
    }
}
