//! Graphs from files.

use std::path::PathBuf;
use std::time::Instant;

use super::graph::{Graph, Origin};
use crate::graph::Vertex;
use crate::io::{self, Loaded, ReadOptions, Share};
use crate::{Error, Label};

impl Graph<Label> {
    /// Reads the one graph that `paths` hold, on so many threads.
    pub fn read(paths: &[PathBuf], options: &ReadOptions, threads: usize) -> Result<Self, Error> {
        let started = Instant::now();
        let loaded = io::read(paths, options, Share::WHOLE, threads)?;
        Ok(Self::from_loaded(loaded, paths, options, started))
    }

    pub(super) fn from_loaded(loaded: Loaded, paths: &[PathBuf], options: &ReadOptions, started: Instant) -> Self {
        let Loaded { ids: labels, blocks, tally } = loaded;
        let ids = (0..labels.len() as Vertex).map(|v| labels.get(v).into()).collect();
        let origin = Origin {
            files: paths.iter().map(|path| path.display().to_string()).collect(),
            notes: tally.notes().into_iter().map(Into::into).collect(),
            declared_vertices: tally.declared_vertices.unwrap_or(0),
            parallel: Some(options.parallel),
            seconds: started.elapsed().as_secs_f64(),
        };
        Self { ids, first_column: labels.columns.is_some().then(|| labels.rows.len()), blocks, origin }
    }
}
