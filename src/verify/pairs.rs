//! Checks that a list of pairs is a matching of the graph.

use super::verdict::NoFinding;
use crate::Error;
use crate::graph::Vertex;
use crate::io::{Input, Interner, ListedPair, Weight, read_matching};

/// Where the pairs come from.
pub enum PairSource {
    Input(Input),
    Listed(Vec<ListedPair>),
}

/// Pairs with no vertex in common. Pair i has the vertices 2i and 2i + 1.
pub struct ClaimedPairs {
    file: String,
    listed: Vec<ListedPair>,
    /// The heaviest edge seen so far between each pair, or 0.
    found: Vec<f64>,
}

impl ClaimedPairs {
    /// Reads a matching and refuses a vertex that comes twice. `named` must be empty.
    pub fn read(source: PairSource, named: &mut Interner) -> Result<Self, NoFinding> {
        let (file, listed) = match source {
            PairSource::Listed(listed) => ("the matching".into(), listed),
            PairSource::Input(input) => {
                let part = input.into_single()?;
                (part.name(), read_matching(part).map_err(refuted_if_at_a_line)?)
            }
        };
        for (index, pair) in listed.iter().enumerate() {
            for (id, second) in [(&pair.u, false), (&pair.v, true)] {
                let vertex = named.intern(id.borrowed(), second)? as usize;
                if vertex != 2 * index + usize::from(second) {
                    let cause = format!("{id} is matched twice, here and on line {}", listed[vertex / 2].line);
                    return Err(NoFinding::at_line(&file, pair.line, cause));
                }
            }
        }
        Ok(Self { file, found: vec![0.0; listed.len()], listed })
    }

    /// Takes note of an edge of the graph.
    pub fn witness(&mut self, ends: [Option<Vertex>; 2], weight: f64) {
        if let [Some(u), Some(v)] = ends
            && u / 2 == v / 2
            && let Some(found) = self.found.get_mut(u as usize / 2)
        {
            *found = found.max(weight);
        }
    }

    /// Checks, once all the graph's edges have been seen, that each pair is one of them and has the weight listed.
    pub fn check_weights(&self) -> Result<(), NoFinding> {
        for (ListedPair { u, v, weight, line }, &found) in self.listed.iter().zip(&self.found) {
            let cause = match *weight {
                _ if found == 0.0 => format!("the graph has no edge of positive weight between {u} and {v}"),
                Some(listed) if listed != found => {
                    format!("the edge between {u} and {v} weighs {}, not {}", Weight(found), Weight(listed))
                }
                _ => continue,
            };
            return Err(NoFinding::at_line(&self.file, *line, cause));
        }
        Ok(())
    }

    /// The pairs' weights in the graph.
    pub fn weights(&self) -> &[f64] {
        &self.found
    }
}

/// A bad line makes a matching wrong, while a file that cannot be read at all shows nothing.
fn refuted_if_at_a_line(error: Error) -> NoFinding {
    match error {
        Error::Input { line: Some(_), .. } => NoFinding::Refuted(error),
        _ => NoFinding::Unchecked(error),
    }
}
