//! Vertices by their ids. One that loses its last edge gives up its number, so ids may come and go for ever.

use std::hash::Hash;

use hashbrown::HashMap;

use super::engine::{Change, Engine};
use crate::Error;
use crate::graph::{Edge, MAX_VERTICES, Vertex, check_weight, too_many_vertices};

/// What a batch did to the matching. Pairs are in order, each with its lesser id first.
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

/// An [`Engine`] with ids for its vertices, and the batch that is being made up.
pub struct Named<Id> {
    pub engine: Engine,
    numbers: HashMap<Id, Vertex>,
    ids: Vec<Option<Id>>,
    unused: Vec<Vertex>,
    batch: Vec<Change>,
    /// How many removals in the batch named an unknown vertex.
    unknown: u64,
}

impl<Id: Ord + Hash + Clone> Named<Id> {
    /// `ids` are those of the engine's vertices, in order.
    pub fn new(engine: Engine, ids: Vec<Id>) -> Self {
        let (numbers, ids) = (ids.iter().cloned().zip(0..).collect(), ids.into_iter().map(Some).collect());
        Self { engine, numbers, ids, unused: Vec::new(), batch: Vec::new(), unknown: 0 }
    }

    /// Adds to the batch that an edge is to have this weight. One that cannot help is as good as none.
    pub fn insert(&mut self, u: Id, v: Id, weight: f64) -> Result<(), Error> {
        check_weight(weight, "the edge")?;
        if u != v && weight > 0.0 {
            let edge = Edge::new(self.number(u)?, self.number(v)?, weight);
            self.batch.push(Change { edge, is_removal: false });
        } else {
            self.batch.extend(self.weightless(&u, &v).map(|edge| Change { edge, is_removal: false }));
        }
        Ok(())
    }

    /// Adds to the batch that an edge is to go.
    pub fn remove(&mut self, u: &Id, v: &Id) {
        match self.weightless(u, v) {
            Some(edge) => self.batch.push(Change { edge, is_removal: true }),
            None => self.unknown += 1,
        }
    }

    fn weightless(&self, u: &Id, v: &Id) -> Option<Edge> {
        Some(Edge::new(*self.numbers.get(u)?, *self.numbers.get(v)?, 0.0)).filter(|edge| edge.u != edge.v)
    }

    fn number(&mut self, id: Id) -> Result<Vertex, Error> {
        if let Some(&number) = self.numbers.get(&id) {
            return Ok(number);
        }
        let number = self.unused.pop().unwrap_or(self.ids.len() as Vertex);
        if number as usize >= MAX_VERTICES {
            return Err(too_many_vertices());
        }
        self.ids.resize(self.ids.len().max(number as usize + 1), None);
        self.ids[number as usize] = Some(id.clone());
        self.numbers.insert(id, number);
        Ok(number)
    }

    /// Ends the batch. See [`Engine::commit`].
    pub fn commit(&mut self) -> Result<Changes<Id>, Error> {
        let (batch, unknown) = (std::mem::take(&mut self.batch), std::mem::take(&mut self.unknown));
        let changes = self.engine.commit(self.ids.len(), &batch).map(|changes| Changes {
            removed: self.named(changes.removed),
            added: self.named(changes.added),
            weight: changes.weight,
            upper_bound: changes.upper_bound,
            absent: changes.absent + unknown,
        });
        for v in batch.iter().flat_map(|change| [change.edge.u, change.edge.v]) {
            let is_gone = self.engine.is_isolated(v) && self.engine.matching().is_free(v);
            if let Some(id) = self.ids[v as usize].take_if(|_| is_gone) {
                self.numbers.remove(&id);
                self.unused.push(v);
            }
        }
        changes
    }

    /// The id of `v`, unless that number is unused.
    pub fn id(&self, v: Vertex) -> Option<&Id> {
        self.ids.get(v as usize)?.as_ref()
    }

    /// How many vertices have ids.
    pub fn vertices(&self) -> usize {
        self.numbers.len()
    }

    /// The vertex that is matched with `id`.
    pub fn mate(&self, id: &Id) -> Option<&Id> {
        let matching = self.engine.matching();
        let &v = self.numbers.get(id).filter(|&&v| (v as usize) < matching.vertices())?;
        self.id(matching.mate(v))
    }

    /// The matching, in order. O(n log n).
    pub fn pairs(&self) -> Vec<(Id, Id, f64)> {
        self.named(self.engine.matching().pairs().map(|pair| (pair.u, pair.v, pair.weight)))
    }

    fn named(&self, pairs: impl IntoIterator<Item = (Vertex, Vertex, f64)>) -> Vec<(Id, Id, f64)> {
        let id = |v| self.id(v).expect("a matched vertex has an id");
        let pairs =
            pairs.into_iter().map(|(u, v, weight)| (id(u).min(id(v)).clone(), id(u).max(id(v)).clone(), weight));
        let mut pairs: Vec<_> = pairs.collect();
        pairs.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        pairs
    }
}
