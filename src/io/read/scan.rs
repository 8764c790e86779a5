//! One pass over the input in file order, keeping nothing.

use std::ops::ControlFlow;
use std::vec;

use super::chunks::Chunks;
use super::dense;
use super::tally::Tally;
use crate::error::{Error, Message, Setting, message};
use crate::graph::{Label, LabelRef, Objective};
use crate::io::errors::inconsistent;
use crate::io::files::{folder_columns, shared_depth};
use crate::io::format::columns::{names_end, names_weight};
use crate::io::format::{self, BodyParser};
use crate::io::format::{Chunk, Entries, Layout, Rules, Sink, Unlisted};
use crate::io::input::{Input, InputPart};
use crate::io::options::{ReadOptions, Share};
use crate::io::text::{Source, shown};

/// One pass over a graph's edges, in the order of its files and in constant memory.
///
/// ```
/// use augmatch::io::{Input, ReadOptions, Scan};
///
/// let input = Input::from_reader("example", "from,to,weight\na,b,3\nb,c,4\n".as_bytes());
/// let mut total = 0.0;
/// Scan::open(input, &ReadOptions::default())?.for_each(|_, _, weight| {
///     total += weight;
///     Ok(())
/// })?;
/// assert_eq!(total, 7.0);
/// # Ok::<(), augmatch::Error>(())
/// ```
pub struct Scan<'a> {
    options: &'a ReadOptions,
    file: OpenFile,
    later: Parts,
}

/// The parts that are still to be opened.
struct Parts {
    parts: vec::IntoIter<InputPart>,
    /// How many leading components of their paths are no partitions.
    depth: usize,
}

/// A file whose format is known and whose header has been read.
struct OpenFile {
    source: Source,
    layout: Layout,
    body: BodyParser,
}

impl OpenFile {
    fn new(mut source: Source, options: &ReadOptions, previous: Option<&BodyParser>) -> Result<Self, Error> {
        let (mut layout, body) =
            format::open(&mut source, options, previous).map_err(|error| error.with_file(&source.name))?;
        for folder in &source.folder_columns {
            let note = message![format!(
                "ignored {} in the folders' names, which is read only for Parquet",
                shown(&folder.name)
            )];
            let may_be_needed = names_end(&folder.name) || names_weight(&folder.name);
            layout.notes.push(if may_be_needed { note.into_doubt() } else { note });
        }
        Ok(Self { source, layout, body })
    }
}

impl<'a> Scan<'a> {
    /// Opens the first file of `input`, and works out its format.
    ///
    /// # Errors
    /// If it cannot be opened, or its first lines make no sense under `options`.
    pub fn open(input: impl Into<Input>, options: &'a ReadOptions) -> Result<Self, Error> {
        let input = input.into();
        let depth = input.paths().map_or(0, |paths| shared_depth(&paths));
        let mut later = Parts { parts: input.into_parts()?.into_iter(), depth };
        let first = later.open_next(options)?.expect("an input has at least one part");
        let file = OpenFile::new(first, options, None)?;
        Ok(Self { options, file, later })
    }

    /// Whether the first and second ids name different sets.
    pub fn is_two_sided(&self) -> bool {
        self.file.layout.two_sided
    }

    /// How many edges the header declares, if there is one file and it has such a header.
    pub fn declared_edges(&self) -> Option<u64> {
        let (_, declared) = self.file.layout.declared?;
        (self.later.parts.len() == 0).then(|| declared.entries())
    }

    /// Gives `each` the two ids and the weight of every edge, and returns notes on what was detected and skipped.
    ///
    /// Loops are skipped. Unless the [objective](ReadOptions::objective) counts pairs, so are zero weights, and negative
    /// ones that are not to be [summed](crate::Parallel::Sum). A pair comes as often as it is listed.
    ///
    /// # Errors
    /// The first fault of the input, or the first error of `each`.
    pub fn for_each(self, mut each: impl FnMut(Label, Label, f64) -> Result<(), Error>) -> Result<Vec<Message>, Error> {
        let tally = self.run(|u, v, weight, _| each(u.into(), v.into(), weight))?;
        Ok(tally.notes())
    }

    /// Like [`for_each`](Self::for_each), with borrowed ids and each edge's line.
    pub(crate) fn run(
        self,
        mut each: impl FnMut(LabelRef<'_>, LabelRef<'_>, f64, u64) -> Result<(), Error>,
    ) -> Result<Tally, Error> {
        let rules = self.rules();
        self.feed(rules, &mut each)
    }

    /// Whether the ids are whole numbers, so that `2.0` in a matching of this graph means `2`.
    pub(crate) fn has_whole_ids(&self) -> bool {
        self.file.body.has_whole_ids()
    }

    /// The notes that the first file's first lines give.
    pub(crate) fn first_notes(&self) -> Vec<Message> {
        self.first_tally().notes()
    }

    fn first_tally(&self) -> Tally {
        let mut tally = Tally::default();
        tally.open(&self.file.source, &self.file.layout, self.options);
        tally
    }

    /// Whether the input has edges to pass over, as points do not.
    pub(crate) fn has_edges(&self) -> bool {
        !matches!(self.file.body, BodyParser::Unlisted(_))
    }

    /// The whole graph, if it is points or a dense matrix. Otherwise the scan is given back.
    pub(super) fn into_unlisted(self) -> Result<ControlFlow<(Unlisted, Tally), Self>, Error> {
        let tally = self.first_tally();
        Ok(match (self.file.body.dense_shape(), self) {
            (_, scan) if scan.later.parts.len() > 0 => ControlFlow::Continue(scan),
            (Some((shape, true)), scan) => ControlFlow::Break(dense::read(scan, shape, |value| value as f32)?),
            (Some((shape, false)), scan) => ControlFlow::Break(dense::read(scan, shape, |value| value)?),
            (_, Self { file: OpenFile { body: BodyParser::Unlisted(graph), .. }, .. }) => {
                ControlFlow::Break((*graph, tally))
            }
            (_, scan) => ControlFlow::Continue(scan),
        })
    }

    pub(super) fn objective(&self) -> Objective {
        self.options.objective
    }

    /// Whether the input is a table whose columns have names.
    pub(crate) fn has_header(&self) -> bool {
        self.file.body.has_header()
    }

    /// How many lines of the first file stand above its body.
    pub(super) fn lines_above(&self) -> u64 {
        self.file.layout.start.lines
    }

    pub(super) fn body(&self) -> &BodyParser {
        &self.file.body
    }

    pub(super) fn rules(&self) -> Rules {
        Rules::new(self.options, self.is_two_sided())
    }

    pub(super) fn feed(self, rules: Rules, sink: &mut impl Sink) -> Result<Tally, Error> {
        let mut chunk = Chunk::default();
        self.each_file(Share::WHOLE, |body, chunks, tally| {
            let mut entries = Entries::new(rules, sink);
            while chunks.next(&mut chunk)? {
                body.parse(&chunk, &mut entries)?;
            }
            tally.count(entries.counts);
            Ok(())
        })
    }

    /// Has `parse` read our share of each file in turn, and checks the whole if that is our share.
    pub(super) fn each_file(
        self,
        share: Share,
        mut parse: impl FnMut(&BodyParser, &mut Chunks<'_>, &mut Tally) -> Result<(), Error>,
    ) -> Result<Tally, Error> {
        let mut tally = Tally::default();
        tally.has_header = self.has_header();
        tally.has_whole_ids = self.has_whole_ids();
        let Self { options, mut file, mut later } = self;
        loop {
            let OpenFile { source, layout, body } = file;
            tally.open(&source, &layout, options);
            let mut chunks = Chunks::new(source, &layout, share)?;
            parse(&body, &mut chunks, &mut tally).map_err(|error| chunks.locate(error))?;

            let Some(source) = later.open_next_filled(options)? else { break };
            file = OpenFile::new(source, options, Some(&body))?;
            if file.layout.two_sided != layout.two_sided {
                let cause = "some files are two-sided and others not; pass ";
                let cause = message![cause, Setting::Bipartite.remedy(), ", or read them apart"];
                return Err(inconsistent(cause).with_file(file.source.name));
            }
        }
        if share == Share::WHOLE {
            tally.check()?;
        }
        Ok(tally)
    }
}

impl Parts {
    fn open_next(&mut self, options: &ReadOptions) -> Result<Option<Source>, Error> {
        let Some(part) = self.parts.next() else { return Ok(None) };
        let folders = if let InputPart::Path(path) = &part { folder_columns(path, self.depth) } else { Vec::new() };
        let mut source = Source::open(part, options.encoding.as_deref())?;
        source.folder_columns = folders;
        Ok(Some(source))
    }

    /// Opens the next part that is not empty. An empty one would tell nothing of the layout to the part after it.
    fn open_next_filled(&mut self, options: &ReadOptions) -> Result<Option<Source>, Error> {
        while let Some(source) = self.open_next(options)? {
            if !source.head.is_empty() {
                return Ok(Some(source));
            }
        }
        Ok(None)
    }
}
