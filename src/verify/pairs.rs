//! Checks that a list of pairs is a matching of the graph.

use std::path::Path;

use super::names::Names;
use super::{Failure, refuted};
use crate::Error;
use crate::io::{ListedPair, Weight, read_matching};

pub struct Pairs {
    file: String,
    listed: Vec<ListedPair>,
    /// The heaviest edge seen so far between each pair, or 0.
    found: Vec<f64>,
}

impl Pairs {
    /// Reads a matching and refuses a vertex that comes twice. `names` must be empty: pair i gets 2i and 2i + 1.
    pub fn read(path: &Path, names: &mut Names) -> Result<Self, Failure> {
        let listed = read_matching(path).map_err(|error| match error {
            Error::Input { line: Some(_), .. } => Failure::Refuted(error),
            _ => Failure::Unchecked(error),
        })?;
        let file = path.display().to_string();
        for (index, pair) in listed.iter().enumerate() {
            for (id, second) in [(&pair.u, false), (&pair.v, true)] {
                let number = names.add(id, second);
                if number != 2 * index + usize::from(second) {
                    let cause = format!("{id} is matched twice, here and on line {}", listed[number / 2].line);
                    return Err(refuted(&file, Some(pair.line), cause));
                }
            }
        }
        Ok(Self { file, found: vec![0.0; listed.len()], listed })
    }

    /// Takes note of an edge of the graph.
    pub fn witness(&mut self, ends: [Option<usize>; 2], weight: f64) {
        if let [Some(u), Some(v)] = ends
            && u / 2 == v / 2
            && let Some(found) = self.found.get_mut(u / 2)
        {
            *found = found.max(weight);
        }
    }

    /// The pairs' weights in the graph, once all its edges have been seen, if they are the weights listed.
    pub fn weights(&self) -> Result<Vec<f64>, Failure> {
        for (ListedPair { u, v, weight, line }, &found) in self.listed.iter().zip(&self.found) {
            let cause = match *weight {
                _ if found == 0.0 => format!("the graph has no edge of positive weight between {u} and {v}"),
                Some(listed) if listed != found => {
                    format!("the edge between {u} and {v} weighs {}, not {}", Weight(found), Weight(listed))
                }
                _ => continue,
            };
            return Err(refuted(&self.file, Some(*line), cause));
        }
        Ok(self.found.clone())
    }
}
