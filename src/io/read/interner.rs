//! Numbers ids in the order of their arrival.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::graph::{LabelRef, MAX_VERTICES, Side, Vertex};

#[derive(Default)]
pub struct Interner {
    numbers: HashMap<u64, Vertex>,
    texts: HashTable<Text>,
    /// All the texts, end to end.
    arena: String,
    hasher: RandomState,
}

struct Text {
    start: usize,
    length: u32,
    index: Vertex,
}

impl Text {
    fn within<'a>(&self, arena: &'a str) -> &'a [u8] {
        &arena.as_bytes()[self.start..][..self.length as usize]
    }
}

impl Interner {
    /// How many ids came before the first arrival of this one, or `None` if they are too many.
    pub fn intern(&mut self, id: LabelRef<'_>) -> Option<Vertex> {
        let Self { numbers, texts, arena, hasher } = self;
        let next = (numbers.len() + texts.len()) as Vertex;
        let index = match id {
            LabelRef::Number(number) => *numbers.entry(number).or_insert(next),
            LabelRef::Text(text) => {
                let hash = hasher.hash_one(text.as_bytes());
                match texts.find(hash, |known| known.within(arena) == text.as_bytes()) {
                    Some(known) => known.index,
                    None => {
                        let new = Text { start: arena.len(), length: text.len().try_into().ok()?, index: next };
                        arena.push_str(text);
                        texts.insert_unique(hash, new, |known| hasher.hash_one(known.within(arena)));
                        next
                    }
                }
            }
        };
        Some(index).filter(|&index| (index as usize) < MAX_VERTICES)
    }

    /// What [`intern`](Self::intern) gave for `number`, if it has come.
    pub fn find(&self, number: u64) -> Option<Vertex> {
        self.numbers.get(&number).copied()
    }

    /// The ids in order, and for each in the order of arrival its place among them.
    pub fn sort(self) -> (Side, Vec<Vertex>) {
        let mut numbers: Vec<_> = self.numbers.into_iter().collect();
        let text = |text: Text| (&self.arena[text.start..][..text.length as usize], text.index);
        let mut texts: Vec<_> = self.texts.into_iter().map(text).collect();
        numbers.sort_unstable();
        texts.sort_unstable();
        let mut places = vec![0; numbers.len() + texts.len()];
        let arrivals = numbers.iter().map(|&(_, index)| index).chain(texts.iter().map(|&(_, index)| index));
        arrivals.zip(0..).for_each(|(index, place)| places[index as usize] = place);
        let numbers = numbers.iter().map(|&(number, _)| number).collect();
        (Side { numbers, texts: texts.iter().map(|&(text, _)| text.into()).collect() }, places)
    }
}
