//! The vertices that a matching or a certificate names.

use crate::error::{Error, Setting, message};
use crate::graph::{LabelRef, Vertex};
use crate::io::{Interner, whole_number};

/// Numbers them in the order in which they come. All other vertices are free and have no price.
pub struct NamedVertices {
    interner: Interner,
    /// Whether the graph's ids are whole numbers, so that `2.0` means `2` here as it does there.
    whole_ids: bool,
    has_respelt: bool,
    /// How many partners each of the first vertices may have, if they have capacities.
    pub capacities: Option<Vec<u32>>,
}

impl NamedVertices {
    pub fn new(two_sided: bool, whole_ids: bool) -> Self {
        Self { interner: Interner::new(two_sided), whole_ids, has_respelt: false, capacities: None }
    }

    pub fn is_two_sided(&self) -> bool {
        self.interner.is_two_sided()
    }

    /// The vertex of an id in the matching or the certificate. It is given the next number if it is new.
    pub fn add(&mut self, id: LabelRef<'_>, second: bool) -> Result<Vertex, Error> {
        if let LabelRef::Text(text) = id
            && let Some(number) = whole_number(text).filter(|number| self.whole_ids && number != text)
        {
            self.has_respelt = true;
            return self.interner.intern(LabelRef::parse(&number), second);
        }
        self.interner.intern(id, second)
    }

    /// How many partners `v` counts for. One that is not in the graph may count for any number.
    pub fn capacity(&self, v: Vertex) -> u64 {
        self.capacities
            .as_ref()
            .and_then(|capacities| capacities.get(v as usize))
            .map_or(1, |&capacity| capacity.into())
    }

    /// The vertex of an id in the graph, if it has been named.
    #[inline]
    pub fn find(&self, id: LabelRef<'_>, second: bool) -> Option<Vertex> {
        self.interner.find(id, second)
    }

    /// Adds to a refutation that it may come of taking `2.0` for `2`, if any id was taken so.
    pub fn explain(&self, refutation: Error) -> Error {
        if !self.has_respelt {
            return refutation;
        }
        let remark = " (ids like 2.0 were read as 2; if they were different vertices when this was written, pass ";
        refutation.with_remark(message![remark, Setting::Ids.set_to("text"), ")"])
    }
}
