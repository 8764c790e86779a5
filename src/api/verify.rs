//! Claims about graphs and certificates that are in memory.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::Cursor;

use super::{Certificate, Graph};
use crate::io::Input;
use crate::space::{AllPairs, Matrix};
use crate::verify::{Claim, HeldGraph, Verdict};
use crate::{Error, ErrorKind, Label};

impl Claim {
    /// Adds a certificate. It is checked from its text, exactly as one in a file is.
    pub fn certificate(self, certificate: &Certificate) -> Self {
        let mut text = Vec::new();
        certificate.write(&mut text).expect("a write to memory cannot fail");
        self.certificate_from(Input::from_reader("the certificate", Cursor::new(text)))
    }

    /// Checks the claim against a graph in memory. [The module](crate::verify) has an example.
    ///
    /// # Errors
    /// If the check cannot be made, as when two ids on one side of the graph print alike.
    pub fn check_graph<Id: Display>(self, graph: &Graph<Id>) -> Result<Verdict, Error> {
        self.about(graph.origin.has_distances).check_with(graph, graph.all_pairs.as_deref())
    }

    /// Checks the claim against all cells of a dense matrix.
    ///
    /// # Errors
    /// If the check cannot be made, as when a cell is NaN.
    pub fn check_matrix(self, matrix: &Matrix<'_>) -> Result<Verdict, Error> {
        let name =
            |id: u32, is_column| matrix.namer.as_ref().map_or_else(|| id.to_string(), |name| name(&id, is_column));
        self.check_with(&Graph::around(matrix)?.map_ids(name), Some(&AllPairs::Matrix(matrix.clone())))
    }

    fn check_with<Id: Display>(self, graph: &Graph<Id>, all_pairs: Option<&AllPairs<'_>>) -> Result<Verdict, Error> {
        let parallel = self.rule_for(graph.origin.parallel)?;
        graph.origin.check_for(self.judged_by())?;
        let ids: Vec<Label> = graph.ids.iter().map(Label::printed).collect();
        let (rows, columns) = ids.split_at(graph.first_column.unwrap_or(ids.len()));
        check_distinct(rows)?;
        check_distinct(columns)?;
        let name = graph.origin.files.first().map_or("the graph", String::as_str);
        let mut held = HeldGraph::new(name.into(), ids, graph.first_column, (&graph.blocks).into(), parallel);
        held.capacities = graph.capacities(self.capacity)?;
        held.usual_capacities = self.capacity;
        held.all_pairs = all_pairs;
        held.unnamed = graph.origin.unnamed;
        held.whole_ids = graph.origin.has_whole_ids;
        self.check_held(&held)
    }
}

/// Two vertices with one label would share a price that counts only once, so a false bound could pass.
fn check_distinct(labels: &[Label]) -> Result<(), Error> {
    let mut seen = HashSet::with_capacity(labels.len());
    match labels.iter().find(|&label| !seen.insert(label)) {
        Some(label) => Err(Error::new(ErrorKind::Ambiguous, format!("two different ids both print as {label:?}"))),
        None => Ok(()),
    }
}
