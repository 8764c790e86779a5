//! How many partners each vertex may have.

use std::sync::Arc;

use super::Vertex;
use crate::error::{Error, ErrorKind, Setting, message};

/// The capacities of a graph's vertices, as they were asked for.
#[derive(Clone, Copy)]
pub struct Capacities<'a> {
    /// That of a vertex of the first side and of the second, unless it is listed.
    pub usual: [u32; 2],
    /// Places among the ids, each with its own.
    pub listed: &'a [(Vertex, u32)],
}

impl Capacities<'_> {
    /// The capacity of each vertex, unless all are 1. `order` has each one's place among the ids, if that is not its own.
    pub fn of_vertices(
        self,
        vertices: usize,
        first_column: Option<usize>,
        order: Option<&[Vertex]>,
    ) -> Result<Option<Arc<[u32]>>, Error> {
        if first_column.is_none() && self.usual[0] != self.usual[1] {
            let cause = message![
                Setting::Capacity,
                " has a number for each of two sides, and the graph has one; pass ",
                if order.is_some() { Setting::Sides } else { Setting::Bipartite }.remedy()
            ];
            return Err(Error::new(ErrorKind::InvalidOption, cause));
        }
        if self.usual == [1; 2] && self.listed.iter().all(|&(_, capacity)| capacity == 1) {
            return Ok(None);
        }
        let mut by_place = vec![self.usual[0]; vertices];
        by_place[first_column.unwrap_or(vertices)..].fill(self.usual[1]);
        for &(place, capacity) in self.listed {
            by_place[place as usize] = capacity;
        }
        Ok(Some(order.map_or_else(
            || by_place[..].into(),
            |order| order.iter().map(|&place| by_place[place as usize]).collect(),
        )))
    }
}
