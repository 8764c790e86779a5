//! Numbers for the ids that a matching or a certificate names, in the order in which they come.

use hashbrown::HashMap;

use crate::graph::LabelRef;

#[derive(Default)]
struct Side {
    numbers: HashMap<u64, usize>,
    texts: HashMap<Box<str>, usize>,
}

pub struct Names {
    /// One side, or two.
    sides: Vec<Side>,
    count: usize,
}

impl Names {
    pub fn new(two_sided: bool) -> Self {
        Self { sides: (0..=usize::from(two_sided)).map(|_| Side::default()).collect(), count: 0 }
    }

    pub fn is_two_sided(&self) -> bool {
        self.sides.len() == 2
    }

    /// The number of `id`. `second` says that it stood second on its line, which matters if there are two sides.
    pub fn find(&self, id: LabelRef<'_>, second: bool) -> Option<usize> {
        let side = &self.sides[usize::from(second && self.is_two_sided())];
        match id {
            LabelRef::Number(number) => side.numbers.get(&number).copied(),
            LabelRef::Text(text) => side.texts.get(text).copied(),
        }
    }

    /// Like [`find`](Self::find), but gives a new id the next number.
    pub fn add(&mut self, id: &str, second: bool) -> usize {
        let side = usize::from(second && self.is_two_sided());
        let number = *match LabelRef::parse(id) {
            LabelRef::Number(number) => self.sides[side].numbers.entry(number).or_insert(self.count),
            LabelRef::Text(text) => self.sides[side].texts.entry(text.into()).or_insert(self.count),
        };
        self.count = self.count.max(number + 1);
        number
    }
}
