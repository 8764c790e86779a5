//! One pass over the input in file order, keeping nothing.

use std::path::PathBuf;
use std::vec;

use super::chunks::{Chunk, Chunks};
use crate::Error;
use crate::graph::LabelRef;
use crate::io::format::entries::{Entries, Rules, Sink};
use crate::io::format::layout::{Body, Layout};
use crate::io::{ReadOptions, Share, Source, Tally, files, in_file};

type Each<'a> = &'a mut dyn FnMut(LabelRef<'_>, LabelRef<'_>, f64, u64) -> Result<(), Error>;

/// Gives `each` every edge's two ids, weight and line, in file order and in constant memory.
///
/// The edges are those that [`read`](crate::io::read) would keep. [`Scan`] can tell first whether there are two sides.
pub fn scan(paths: &[PathBuf], options: &ReadOptions, each: Each<'_>) -> Result<Tally, Error> {
    Scan::open(paths, options)?.run(each)
}

/// An input whose first file has been opened and judged.
pub struct Scan<'a> {
    options: &'a ReadOptions,
    source: Source,
    layout: Layout,
    later: vec::IntoIter<PathBuf>,
}

impl<'a> Scan<'a> {
    pub fn open(paths: &[PathBuf], options: &'a ReadOptions) -> Result<Self, Error> {
        let mut later = files::expand(paths)?.into_iter();
        let first = Source::open(&later.next().unwrap_or_default(), options.encoding.as_deref())?;
        Ok(Self { later, ..Self::of(first, options)? })
    }

    /// The input that is this one source.
    pub fn of(mut source: Source, options: &'a ReadOptions) -> Result<Self, Error> {
        let layout = Layout::detect(&mut source, options, None).map_err(|error| in_file(&source.name, error))?;
        Ok(Self { options, source, layout, later: Vec::new().into_iter() })
    }

    /// Whether the first and second ids name different sets.
    pub fn is_two_sided(&self) -> bool {
        self.layout.two_sided
    }

    /// How many edges the header declares, if there is one file and it has such a header.
    pub fn declared_edges(&self) -> Option<u64> {
        self.layout.declared.filter(|_| self.later.len() == 0).map(|(_, declared)| declared.entries())
    }

    pub(in crate::io) fn is_weighted_list(&self) -> bool {
        matches!(&self.layout.body, Body::Edges(list) if list.is_weighted())
    }

    /// See [`scan`]. An error of `each` about input is given the name of the file.
    pub fn run(
        self,
        mut each: impl FnMut(LabelRef<'_>, LabelRef<'_>, f64, u64) -> Result<(), Error>,
    ) -> Result<Tally, Error> {
        let rules = self.rules();
        self.feed(rules, &mut each)
    }

    pub(in crate::io) fn rules(&self) -> Rules {
        Rules::new(self.options, self.is_two_sided())
    }

    pub(in crate::io) fn feed(self, rules: Rules, sink: &mut impl Sink) -> Result<Tally, Error> {
        let mut chunk = Chunk::default();
        self.each_file(Share::WHOLE, |layout, chunks, tally| {
            let mut entries = Entries::new(rules, sink);
            while chunks.next(&mut chunk)? {
                layout.body.parse(&chunk, &mut entries)?;
            }
            tally.count(entries.counts);
            Ok(())
        })
    }

    /// Has `parse` read our share of each file in turn, and checks the whole if that is our share.
    pub(in crate::io) fn each_file(
        self,
        share: Share,
        mut parse: impl FnMut(&Layout, &mut Chunks<'_>, &mut Tally) -> Result<(), Error>,
    ) -> Result<Tally, Error> {
        let Self { options, mut source, mut layout, mut later } = self;
        let mut tally = Tally::default();
        loop {
            tally.open(&source, &layout, options);
            let mut chunks = Chunks::new(source, &layout, share)?;
            parse(&layout, &mut chunks, &mut tally).map_err(|error| chunks.locate(error))?;
            let mut opened = later.by_ref().map(|path| Source::open(&path, options.encoding.as_deref()));
            // An empty part file tells nothing of the layout.
            let Some(next) = opened.find(|source| !source.as_ref().is_ok_and(|source| source.head.is_empty())) else {
                break;
            };
            source = next?;
            let next =
                Layout::detect(&mut source, options, Some(&layout)).map_err(|error| in_file(&source.name, error))?;
            if next.two_sided != layout.two_sided {
                let cause = "some files are two-sided and others not; pass --bipartite, or read them apart";
                return Err(Error::in_file(source.name, None, cause));
            }
            layout = next;
        }
        if share == Share::WHOLE {
            tally.check()?;
        }
        Ok(tally)
    }
}
