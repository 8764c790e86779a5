//! Other ids for the same vertices, for callers that keep their own table of ids and solve with numbers.

use std::fmt::Display;

use super::{Certificate, Graph, Solution};

impl<Id> Graph<Id> {
    /// The same graph with other ids. `new_id` is given each id in order, and whether it is on the second side.
    ///
    /// The vertices keep their order, so a solve finds the same pairs, and lists them as it would have. Errors name no
    /// vertices until [`named_by`](Self::named_by) is called again.
    ///
    /// ```
    /// use augmatch::{Graph, Options};
    ///
    /// let names = [["ann", "bo"], ["car", "van"]];
    /// let numbered = Graph::from_bipartite_arrays([2, 2], &[0, 1], &[1, 1], &[4.0, 3.0])?;
    /// let named = numbered.map_ids(|number, is_second| names[usize::from(is_second)][number as usize]);
    /// assert_eq!(Options::new().solve_graph(named)?.pairs, [("ann", "van", 4.0)]);
    /// # Ok::<(), augmatch::Error>(())
    /// ```
    pub fn map_ids<New>(self, mut new_id: impl FnMut(Id, bool) -> New) -> Graph<New> {
        let Self { ids, first_column, blocks, all_pairs, origin, namer: _ } = self;
        let is_column = |v| first_column.is_some_and(|first| v >= first);
        let ids = ids.into_iter().enumerate().map(|(v, id)| new_id(id, is_column(v))).collect();
        Graph { ids, first_column, blocks, all_pairs, origin, namer: None }
    }
}

impl<Id> Solution<Id> {
    /// Like [`certificate`](Self::certificate), with each vertex called by `name`. That is given an id, and whether it
    /// is on the second side.
    ///
    /// ```
    /// let mut text = Vec::new();
    /// let solution = augmatch::solve([(0, 1, 2.0), (1, 2, 2.0)])?;
    /// solution.certificate_named_by(|&number, _| ["ann", "bo", "cy"][number]).write(&mut text)?;
    /// assert!(String::from_utf8(text)?.contains("vertex\tbo\t"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn certificate_named_by<Name: Display>(&self, name: impl Fn(&Id, bool) -> Name) -> Certificate {
        let rows = self.rows.iter().map(|id| (name(id, false), false));
        let columns = self.columns.iter().map(|id| (name(id, true), true));
        self.certificate_with(rows.chain(columns))
    }
}
