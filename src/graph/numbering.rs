//! Vertex numbers for ids of any type.

use std::hash::Hash;

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use super::{Vertex, check_vertex_count};
use crate::Error;

/// Numbers ids from 0 in the order of their arrival. A number that is given back serves the next new id.
pub struct Numbering<Id> {
    numbers: HashMap<Id, Vertex>,
    unused: Vec<Vertex>,
}

impl<Id> Default for Numbering<Id> {
    fn default() -> Self {
        Self { numbers: HashMap::new(), unused: Vec::new() }
    }
}

impl<Id> Numbering<Id> {
    /// How many ids have numbers.
    pub fn len(&self) -> usize {
        self.numbers.len()
    }
}

impl<Id: Ord + Hash> Numbering<Id> {
    /// The number of `id`, which is given one if it is new.
    #[inline]
    pub fn number(&mut self, id: Id) -> Result<Vertex, Error> {
        let count = self.numbers.len();
        match self.numbers.entry(id) {
            Entry::Occupied(known) => Ok(*known.get()),
            Entry::Vacant(new) => {
                check_vertex_count(count + 1)?;
                Ok(*new.insert(self.unused.pop().unwrap_or(count as Vertex)))
            }
        }
    }

    pub fn find(&self, id: &Id) -> Option<Vertex> {
        self.numbers.get(id).copied()
    }

    /// Forgets `id`, and frees its number.
    pub fn release(&mut self, id: &Id) {
        self.unused.extend(self.numbers.remove(id));
    }

    /// The id that has each number, or `None` if that was given back.
    pub fn into_ids(self) -> Vec<Option<Id>> {
        let mut ids = Vec::new();
        ids.resize_with(self.numbers.len() + self.unused.len(), || None);
        for (id, number) in self.numbers {
            ids[number as usize] = Some(id);
        }
        ids
    }

    /// The ids in order, and for each number the place of its id among them. O(n log n).
    pub fn into_sorted(self) -> (Vec<Id>, Vec<Vertex>) {
        let mut places = vec![0; self.numbers.len() + self.unused.len()];
        let mut sorted: Vec<(Id, Vertex)> = self.numbers.into_iter().collect();
        sorted.sort_unstable();
        for (place, &(_, number)) in (0..).zip(&sorted) {
            places[number as usize] = place;
        }
        (sorted.into_iter().map(|(id, _)| id).collect(), places)
    }
}
