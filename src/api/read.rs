//! Graphs from files and readers.

use std::sync::Arc;
use std::time::Instant;

use super::graph::{Graph, Origin};
use crate::graph::{Edge, Labels};
use crate::io::{self, ChangeReader, Input, Loaded, ReadOptions, Share};
use crate::space::AllPairs;
use crate::{Error, Label};

impl Graph<Label> {
    /// Reads the one graph that `input` holds, on so many threads. `input` is a path, a list of paths or an [`Input`].
    ///
    /// The format, compression and encoding are detected. [`notes`](Self::notes) tells what was found.
    ///
    /// ```
    /// use augmatch::io::{Input, ReadOptions};
    /// use augmatch::{Graph, Options};
    ///
    /// let input = Input::from_reader("example", "from;to;score\na;b;1,5\nb;c;2,5\n".as_bytes());
    /// let graph = Graph::read(input, &ReadOptions::default(), 1)?;
    /// assert_eq!(Options::new().solve_graph(graph)?.pairs, [("b".into(), "c".into(), 2.5)]);
    /// # Ok::<(), augmatch::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Input`] for the first fault of the input, with its file and line.
    pub fn read(input: impl Into<Input>, options: &ReadOptions, threads: usize) -> Result<Self, Error> {
        let started = Instant::now();
        let input = input.into();
        let files = input.names();
        let loaded = io::read(input, options, Share::WHOLE, threads)?;
        let (capacities, notes) = io::read_capacities(&loaded.ids, loaded.tally.has_whole_ids, options)?;
        let mut origin = Origin { capacities, ..Origin::of(&loaded, files, options, started) };
        origin.notes.extend(notes);
        Ok(Self::of_labels(loaded.ids, loaded.blocks, loaded.all_pairs.map(Arc::new), origin))
    }

    pub(super) fn of_labels(
        labels: Labels,
        blocks: Vec<Vec<Edge>>,
        all_pairs: Option<Arc<AllPairs<'static>>>,
        origin: Origin,
    ) -> Self {
        let graph = Self {
            first_column: labels.first_column(),
            ids: labels.into_list(),
            blocks,
            all_pairs,
            origin,
            namer: None,
        };
        graph.named_by(|id, _| io::mentioned(id))
    }
}

impl Origin {
    /// What was `loaded` from the `files` of these names, in the time since `started`.
    pub(super) fn of(loaded: &Loaded, files: Vec<String>, options: &ReadOptions, started: Instant) -> Self {
        let tally = &loaded.tally;
        Self {
            files,
            notes: tally.notes(),
            declared_vertices: tally.declared_vertices.unwrap_or(0),
            unnamed: tally.unnamed(&loaded.ids),
            capacities: Vec::new(),
            objective: Some(tally.objective),
            has_distances: tally.has_distances,
            infinite: [None; 2],
            parallel: Some(options.parallel),
            has_whole_ids: tally.has_whole_ids,
            column_order: loaded.column_order(),
            seconds: started.elapsed().as_secs_f64(),
        }
    }
}

impl ChangeReader {
    /// Reads ids as those of `graph` were read: if they are all whole numbers, then `2.0` in a change means `2`.
    #[must_use]
    pub fn for_graph(self, graph: &Graph<Label>) -> Self {
        self.with_whole_ids((!graph.ids.is_empty()).then(|| io::are_whole(&graph.ids)))
    }
}
