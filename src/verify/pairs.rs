//! Checks that a list of pairs is a matching of the graph.

use super::named::NamedVertices;
use super::verdict::NoFinding;
use crate::Error;
use crate::graph::{Objective, Vertex};
use crate::io::{Input, ListedPair, Weight, mentioned, read_matching};

/// Where the pairs come from.
pub enum PairSource {
    Input(Input),
    Listed(Vec<ListedPair>),
}

impl PairSource {
    /// What messages call it, and its pairs.
    pub fn read(self) -> Result<(String, Vec<ListedPair>), NoFinding> {
        match self {
            Self::Listed(listed) => Ok(("the matching".into(), listed)),
            Self::Input(input) => {
                let part = input.into_single()?;
                Ok((part.name(), read_matching(part).map_err(refuted_if_at_a_line)?))
            }
        }
    }
}

/// Refutes a `pair` of this `file` that is no edge, or is listed with another weight. Its `gain` in the graph is −∞ if it
/// is none.
pub fn check_listed_weight(pair: &ListedPair, gain: f64, objective: Objective, file: &str) -> Result<(), NoFinding> {
    let between = || format!("between {} and {}", mentioned(&pair.u), mentioned(&pair.v));
    let found = objective.gain(gain);
    let cause = match pair.weight {
        _ if found.is_infinite() && objective.counts_pairs() => format!("the graph has no edge {}", between()),
        _ if found.is_infinite() => format!("the graph has no edge of positive weight {}", between()),
        Some(listed) if listed != found => {
            format!("the edge {} weighs {}, not {}", between(), Weight(found), Weight(listed))
        }
        _ => return Ok(()),
    };
    Err(NoFinding::at_line(file, pair.line, cause))
}

/// Pairs with no vertex in common. Pair i has the vertices 2i and 2i + 1.
pub struct ClaimedPairs {
    file: String,
    listed: Vec<ListedPair>,
    objective: Objective,
    /// The greatest gain seen so far between each pair, or −∞.
    found: Vec<f64>,
    /// The pairs from this one on may be headers. Each is a pair only if the graph has one of its ids.
    first_doubtful: usize,
    is_in_graph: Vec<bool>,
}

impl ClaimedPairs {
    /// Reads a matching and refuses a vertex that comes twice. `named` must be empty.
    pub fn read(source: PairSource, objective: Objective, named: &mut NamedVertices) -> Result<Self, NoFinding> {
        let (file, mut listed) = source.read()?;
        listed.sort_by_key(|pair| pair.may_be_header);
        let first_doubtful = listed.partition_point(|pair| !pair.may_be_header);
        for (index, pair) in listed.iter().enumerate() {
            for (id, second) in [(&pair.u, false), (&pair.v, true)] {
                let vertex = named.add(id.borrowed(), second)? as usize;
                if vertex != 2 * index + usize::from(second) {
                    let cause =
                        format!("{} is matched twice, here and on line {}", mentioned(id), listed[vertex / 2].line);
                    return Err(NoFinding::at_line(&file, pair.line, cause));
                }
            }
        }
        let is_in_graph = vec![false; listed.len() - first_doubtful];
        Ok(Self { file, objective, found: vec![f64::NEG_INFINITY; listed.len()], listed, first_doubtful, is_in_graph })
    }

    /// Takes note of an edge of the graph.
    pub fn witness(&mut self, ends: [Option<Vertex>; 2], weight: f64) {
        if let [Some(u), Some(v)] = ends
            && u / 2 == v / 2
            && let Some(found) = self.found.get_mut(u as usize / 2)
        {
            *found = found.max(self.objective.gain(weight));
        }
        if !self.is_in_graph.is_empty() {
            let doubtful = ends.into_iter().filter_map(|end| (end? as usize / 2).checked_sub(self.first_doubtful));
            for index in doubtful {
                if let Some(is_in_graph) = self.is_in_graph.get_mut(index) {
                    *is_in_graph = true;
                }
            }
        }
    }

    /// Checks, once all the graph's edges have been seen, that each pair is one of them and has the weight listed.
    pub fn check_weights(&self) -> Result<(), NoFinding> {
        self.pairs().try_for_each(|(pair, gain)| check_listed_weight(pair, gain, self.objective, &self.file))
    }

    /// Whether a named vertex is in a pair.
    pub fn holds(&self, v: Vertex) -> bool {
        (v as usize) < 2 * self.listed.len()
    }

    /// The pairs' gains in the graph.
    pub fn gains(&self) -> Vec<f64> {
        self.pairs().map(|(_, found)| found).collect()
    }

    /// The lines that have turned out to be pairs, with their gains in the graph.
    fn pairs(&self) -> impl Iterator<Item = (&ListedPair, f64)> {
        let is_pair = |&index: &usize| index < self.first_doubtful || self.is_in_graph[index - self.first_doubtful];
        (0..self.listed.len()).filter(is_pair).map(|index| (&self.listed[index], self.found[index]))
    }
}

/// A bad line makes a matching wrong, while a file that cannot be read at all shows nothing.
fn refuted_if_at_a_line(error: Error) -> NoFinding {
    match error {
        Error::Input { line: Some(_), .. } => NoFinding::Refuted(error),
        _ => NoFinding::Unchecked(error),
    }
}
