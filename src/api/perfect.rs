//! Which vertices a perfect matching must cover, and why there is none, in the user's ids.

use std::ops::Range;

use super::Graph;
use crate::certificate::Obstacle;
use crate::graph::Vertex;
use crate::io::text::{counted, grouped};
use crate::{Error, ErrorKind};

/// A message names at most so many vertices of each kind.
const MOST_NAMED: usize = 8;

impl<Id> Graph<Id> {
    /// All vertices, or those of the side with less capacity in all. It is an error if a header declares one of them that
    /// has no id. Such a vertex has the `usual` capacity.
    pub(super) fn required(&self, usual: [u32; 2], capacities: Option<&[u32]>) -> Result<Range<Vertex>, Error> {
        let first_column = self.first_column.unwrap_or(self.ids.len()) as Vertex;
        let sides = [0..first_column, first_column..self.ids.len() as Vertex];
        let capacity = |v: Vertex| capacities.map_or(1, |capacities| u64::from(capacities[v as usize]));
        let unnamed_places = |side: usize| self.origin.unnamed[side].count.saturating_mul(usual[side].into());
        let [rows, columns] =
            [0, 1].map(|side| sides[side].clone().map(capacity).fold(unnamed_places(side), u64::saturating_add));
        let side = usize::from(self.is_two_sided() && columns < rows);
        let unnamed = self.origin.unnamed[side];
        let noun = self.nouns(side == 1);
        match unnamed.count {
            _ if unnamed_places(side) == 0 => Ok(sides[side].clone()),
            1 => Err(none_because(format!("{} {} has no usable edge", noun[0], unnamed.first))),
            count => Err(none_because(format!(
                "{} {} that the header declares have no usable edge; the first is {}",
                grouped(count),
                noun[1],
                unnamed.first
            ))),
        }
    }

    pub(super) fn explain(&self, obstacle: &Obstacle) -> Error {
        none_because(match obstacle {
            Obstacle::OddCount(count) => format!("the graph has {} vertices, an odd number", grouped(*count as u64)),
            Obstacle::Isolated(vertices) => {
                format!("{} {} no usable edge", self.these(vertices), if vertices.len() == 1 { "has" } else { "have" })
            }
            Obstacle::OddCapacity(total) => format!("the capacities add up to {}, an odd number", grouped(*total)),
            Obstacle::FewEdges(vertices) => {
                let verb = if vertices.len() == 1 {
                    "has fewer usable edges than its capacity"
                } else {
                    "have fewer usable edges than their capacities"
                };
                format!("{} {verb}", self.these(vertices))
            }
            Obstacle::Short { short, missing, full } => {
                let lack = format!(
                    "even with the most pairs, {} would be short of {}",
                    self.these(short),
                    counted(*missing, "partner", "partners")
                );
                match full.len() {
                    0 => format!("{lack}, since the other edges would overfill a vertex or leave one as short"),
                    _ => format!("{lack}, since too many compete for {}", self.these(full)),
                }
            }
            Obstacle::Crowded { needy, wanted } => {
                format!("{} can only go to {}", self.these(needy), self.these(wanted))
            }
            Obstacle::OddParts { removed, parts } => {
                let part = |&(first, size): &(Vertex, u32)| match size {
                    1 => self.name(first),
                    _ => Some(format!("{} with {} more", self.name(first)?, grouped(u64::from(size - 1)))),
                };
                let parts = format!("{} parts of odd size{}", grouped(parts.len() as u64), listed(parts, part));
                match removed.len() {
                    0 => format!("the graph falls into {parts}, with no edge between them"),
                    1 => format!("without {} the graph falls into {parts}, and each needs it", self.these(removed)),
                    _ => format!(
                        "without {} the graph falls into {parts}, and each needs one of them",
                        self.these(removed)
                    ),
                }
            }
        })
    }

    fn is_column(&self, v: Vertex) -> bool {
        self.first_column.is_some_and(|first| v as usize >= first)
    }

    /// What one vertex of a side is called, and several.
    fn nouns(&self, is_column: bool) -> [&'static str; 2] {
        match (self.is_two_sided(), is_column) {
            (false, _) => ["vertex", "vertices"],
            (true, false) => ["row", "rows"],
            (true, true) => ["column", "columns"],
        }
    }

    fn name(&self, v: Vertex) -> Option<String> {
        Some(self.namer.as_ref()?(&self.ids[self.place(v) as usize], self.is_column(v)))
    }

    /// As in `these 3 rows ("a", "b", "c")`. The `vertices` are on one side.
    fn these(&self, vertices: &[Vertex]) -> String {
        let [one, many] = self.nouns(vertices.first().is_some_and(|&v| self.is_column(v)));
        match (vertices, vertices.first().and_then(|&v| self.name(v))) {
            ([_], Some(name)) => format!("{one} {name}"),
            (_, Some(_)) => {
                format!("these {} {many}{}", grouped(vertices.len() as u64), listed(vertices, |&v| self.name(v)))
            }
            (_, None) => counted(vertices.len() as u64, one, many),
        }
    }
}

/// The names of the first few `items` in brackets, if they have names.
fn listed<T>(items: &[T], name: impl Fn(&T) -> Option<String>) -> String {
    let Some(names) = items.iter().take(MOST_NAMED).map(name).collect::<Option<Vec<_>>>() else { return String::new() };
    format!(" ({}{})", names.join(", "), if items.len() > MOST_NAMED { ", …" } else { "" })
}

fn none_because(reason: String) -> Error {
    Error::new(ErrorKind::NoPerfectMatching, format!("there is no perfect matching: {reason}"))
}
