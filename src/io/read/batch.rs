//! Parsed edges whose vertices have no numbers yet, so that any thread can make them.

use std::ops::Range;

use crate::Error;
use crate::graph::{Edge, LabelRef, Vertex};
use crate::io::format::entries::Sink;

/// A batch is handed over at this many edges, which stay in a core's cache while they are used.
pub const BATCH_EDGES: usize = 1 << 13;
/// Codes from this one on are places in [`Spellings`], and those below it are the ids themselves.
const SPELT: Vertex = 1 << 31;

#[derive(Default)]
pub struct Batch {
    /// Their ends are codes.
    pub edges: Vec<Edge>,
    pub spellings: Spellings,
}

/// A batch's ids that are not small numbers.
#[derive(Default)]
pub struct Spellings {
    ids: Vec<Spelling>,
    texts: String,
}

enum Spelling {
    Number(u64),
    Text(Range<usize>),
}

impl Spellings {
    #[inline(always)]
    fn code(&mut self, id: LabelRef<'_>) -> Vertex {
        let spelling = match id {
            LabelRef::Number(number) if number < SPELT.into() => return number as Vertex,
            LabelRef::Number(number) => Spelling::Number(number),
            LabelRef::Text(text) => {
                self.texts.push_str(text);
                Spelling::Text(self.texts.len() - text.len()..self.texts.len())
            }
        };
        self.ids.push(spelling);
        SPELT + (self.ids.len() - 1) as Vertex
    }

    /// The id that `code` stands for.
    pub fn id(&self, code: Vertex) -> LabelRef<'_> {
        match code.checked_sub(SPELT).map(|place| &self.ids[place as usize]) {
            None => LabelRef::Number(code.into()),
            Some(Spelling::Number(number)) => LabelRef::Number(*number),
            Some(Spelling::Text(range)) => LabelRef::Text(&self.texts[range.clone()]),
        }
    }
}

/// Gathers edges, and gives each batch to `deliver`, which may swap it for another.
pub struct Batcher<'a> {
    batch: Batch,
    deliver: &'a mut dyn FnMut(&mut Batch) -> Result<(), Error>,
}

impl<'a> Batcher<'a> {
    pub fn new(deliver: &'a mut dyn FnMut(&mut Batch) -> Result<(), Error>) -> Self {
        Self { batch: Batch::default(), deliver }
    }

    /// Delivers the edges that have gathered, if any have.
    #[inline(never)]
    pub fn flush(&mut self) -> Result<(), Error> {
        if !self.batch.edges.is_empty() {
            (self.deliver)(&mut self.batch)?;
        }
        let Batch { edges, spellings } = &mut self.batch;
        edges.clear();
        edges.reserve_exact(BATCH_EDGES);
        spellings.ids.clear();
        spellings.texts.clear();
        Ok(())
    }
}

impl Sink for Batcher<'_> {
    #[inline(always)]
    fn edge(&mut self, u: LabelRef<'_>, v: LabelRef<'_>, weight: f64, _: u64) -> Result<(), Error> {
        let Batch { edges, spellings } = &mut self.batch;
        edges.push(Edge::new(spellings.code(u), spellings.code(v), weight));
        if edges.len() < BATCH_EDGES { Ok(()) } else { self.flush() }
    }
}
