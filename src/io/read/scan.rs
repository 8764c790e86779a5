//! One pass over the input in file order, keeping nothing.

use std::vec;

use super::chunks::Chunks;
use super::tally::Tally;
use crate::error::{Error, Message, Setting, message};
use crate::graph::{Label, LabelRef};
use crate::io::errors::inconsistent;
use crate::io::format::{self, BodyParser};
use crate::io::format::{Chunk, Entries, Layout, Rules, Sink};
use crate::io::input::{Input, InputPart};
use crate::io::options::{ReadOptions, Share};
use crate::io::text::Source;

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
    later: vec::IntoIter<InputPart>,
}

/// A file whose format is known and whose header has been read.
struct OpenFile {
    source: Source,
    layout: Layout,
    body: BodyParser,
}

impl OpenFile {
    fn new(mut source: Source, options: &ReadOptions, previous: Option<&BodyParser>) -> Result<Self, Error> {
        let (layout, body) =
            format::open(&mut source, options, previous).map_err(|error| error.with_file(&source.name))?;
        Ok(Self { source, layout, body })
    }
}

impl<'a> Scan<'a> {
    /// Opens the first file of `input`, and works out its format.
    ///
    /// # Errors
    /// If it cannot be opened, or its first lines make no sense under `options`.
    pub fn open(input: impl Into<Input>, options: &'a ReadOptions) -> Result<Self, Error> {
        let mut later = input.into().into_parts()?.into_iter();
        let first = later.next().expect("an input has at least one part");
        let file = OpenFile::new(Source::open(first, options.encoding.as_deref())?, options, None)?;
        Ok(Self { options, file, later })
    }

    /// Whether the first and second ids name different sets.
    pub fn is_two_sided(&self) -> bool {
        self.file.layout.two_sided
    }

    /// How many edges the header declares, if there is one file and it has such a header.
    pub fn declared_edges(&self) -> Option<u64> {
        let (_, declared) = self.file.layout.declared?;
        (self.later.len() == 0).then(|| declared.entries())
    }

    /// Gives `each` the two ids and the weight of every edge, and returns notes on what was detected and skipped.
    ///
    /// Loops and zero weights are skipped, and so are negative weights unless they are to be
    /// [summed](crate::Parallel::Sum). A pair comes as often as it is listed.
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

    pub(super) fn is_weighted_list(&self) -> bool {
        self.file.body.as_edge_list().is_some_and(|list| list.is_weighted())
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
        let Self { options, mut file, mut later } = self;
        let mut tally = Tally::default();
        loop {
            let OpenFile { source, layout, body } = file;
            tally.open(&source, &layout, options);
            let mut chunks = Chunks::new(source, &layout, share)?;
            parse(&body, &mut chunks, &mut tally).map_err(|error| chunks.locate(error))?;

            let Some(source) = next_source(&mut later, options)? else { break };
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

/// Opens the next part that is not empty. An empty one would tell nothing of the layout to the part after it.
fn next_source(parts: &mut vec::IntoIter<InputPart>, options: &ReadOptions) -> Result<Option<Source>, Error> {
    for part in parts {
        let source = Source::open(part, options.encoding.as_deref())?;
        if !source.head.is_empty() {
            return Ok(Some(source));
        }
    }
    Ok(None)
}
