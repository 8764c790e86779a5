//! The library's matching under edge changes.

use std::fmt;
use std::hash::Hash;

use super::{Graph, Options};
use crate::Error;
use crate::update::{Changes, Engine, Named};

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
pub struct Dynamic<Id>(Named<Id>);

impl<Id: Ord + Hash + Clone> Dynamic<Id> {
    /// Solves the graph with these edges, which may be none. The workers' threads live until this is dropped.
    ///
    /// Every answer is proven, so the limits and the [`Cancel`](crate::Cancel) of `options` do not apply. Its progress
    /// callback and its rule for parallel edges apply to this first solve alone.
    ///
    /// # Errors
    /// As for [`Options::solve`].
    pub fn new<W: Into<f64>>(edges: impl IntoIterator<Item = (Id, Id, W)>, options: &Options) -> Result<Self, Error> {
        let (settings, workers) = options.start()?;
        let Graph { ids, blocks, .. } = Graph::from_useful_edges(edges, settings.parallel)?;
        let (engine, _) = Engine::new(ids.len(), blocks, workers, &settings)?;
        Ok(Self(Named::new(engine, ids)))
    }

    /// Adds an edge, or sets its weight, at the next commit. Its ends may be new. A weight of 0 or less can never
    /// help, and removes the edge; a loop is skipped.
    ///
    /// # Errors
    /// [`Error::Input`] for a weight that is not finite, or a vertex beyond 2³⁰. The batch stays as it was.
    pub fn insert(&mut self, u: Id, v: Id, weight: impl Into<f64>) -> Result<(), Error> {
        self.0.insert(u, v, weight.into())
    }

    /// Removes an edge at the next commit. If it is not there, that is counted in [`Changes::absent`].
    pub fn remove(&mut self, u: &Id, v: &Id) {
        self.0.remove(u, v);
    }

    /// Makes the batch's changes in their order, proves ε again, and tells how the matching has changed.
    ///
    /// # Errors
    /// [`Error::Input`] if the weights would add up to over 1.8 · 10³⁰⁸: the batch is dropped, and the graph stays as
    /// it was. [`Error::Failed`] if a worker fails, after which nothing more can be committed.
    pub fn commit(&mut self) -> Result<Changes<Id>, Error> {
        self.0.commit()
    }

    /// The matched edges with their weights, in order, each with its lesser id first.
    pub fn pairs(&self) -> Vec<(Id, Id, f64)> {
        self.0.pairs()
    }

    /// The vertex that is matched with `id`, if any.
    pub fn mate(&self, id: &Id) -> Option<&Id> {
        self.0.mate(id)
    }

    /// The pairs' total weight.
    pub fn weight(&self) -> f64 {
        self.0.engine.totals().0
    }

    /// No matching of the graph, as last committed, weighs more than this.
    pub fn upper_bound(&self) -> f64 {
        self.0.engine.totals().1
    }
}

impl<Id> fmt::Debug for Dynamic<Id> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (weight, upper_bound) = self.0.engine.totals();
        f.debug_struct("Dynamic").field("weight", &weight).field("upper_bound", &upper_bound).finish_non_exhaustive()
    }
}
