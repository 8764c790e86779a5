//! Streams files through an algorithm, as many times as it asks.

use std::path::PathBuf;

use super::{Algorithm, Engine, Options, Outcome};
use crate::Error;
use crate::graph::{Edge, Labels, Parallel, Vertex};
use crate::io::{Arrivals, ReadOptions, Scan, Tally, is_repeatable, relay};
use crate::runtime::Cancel;
use crate::solve::Round;

/// Told of each pass after which another will follow. If it returns a switch, that can cut the next pass short.
pub type Watch<'a> = &'a mut dyn FnMut(&Round) -> Result<Option<Cancel>, Error>;

pub struct Streamed {
    /// Its vertices are numbered in the order of their arrival.
    pub outcome: Outcome,
    pub ids: Labels,
    /// Each vertex's number in `ids`.
    pub numbers: Vec<Vertex>,
    pub tally: Tally,
}

pub fn stream_files(
    paths: &[PathBuf],
    read: &ReadOptions,
    algorithm: Algorithm,
    options: &Options,
    watch: Watch<'_>,
) -> Result<Streamed, Error> {
    options.check(algorithm)?;
    if read.parallel != Parallel::Max {
        let cause = "a stream cannot total a pair's listings without storing every pair; use --parallel max, or solve";
        return Err(Error::Options(cause.into()));
    }
    if !algorithm.is_one_pass() && !is_repeatable(paths)? {
        return Err(Error::Options(format!(
            "{} reads the graph several times, and a pipe can be read only once; save it to a file, or use random-order",
            algorithm.name()
        )));
    }
    let scan = Scan::open(paths, read)?;
    let options = Options { edges: options.edges.or(scan.declared_edges()), ..options.clone() };
    let (mut engine, mut arrivals) = (Engine::new(algorithm, &options)?, Arrivals::new(scan.is_two_sided()));
    let tally = pass(scan, &mut arrivals, &mut engine, &Cancel::new())?;
    let name_input = |error: Error| error.with_file(paths[0].display().to_string());
    while engine.end_pass().map_err(name_input)? {
        let cancel = engine.rounds().last().map_or(Ok(None), &mut *watch)?.unwrap_or_else(Cancel::new);
        let passed = Scan::open(paths, read).and_then(|scan| pass(scan, &mut arrivals, &mut engine, &cancel));
        if cancel.is_cancelled() {
            break;
        }
        passed.map_err(name_input)?;
    }
    let outcome = engine.finish()?;
    let (ids, numbers) = arrivals.sort();
    Ok(Streamed { outcome, ids, numbers, tally })
}

fn pass(scan: Scan<'_>, arrivals: &mut Arrivals, engine: &mut Engine, cancel: &Cancel) -> Result<Tally, Error> {
    let (census, blocks) = engine.stages();
    let count = &mut |edges: &mut [Edge]| match cancel.is_cancelled() {
        true => Err(Error::Failed("the pass was cut short".into())),
        false => census.count(edges),
    };
    relay(scan, arrivals, count, &mut |edges| blocks.feed(edges))
}
