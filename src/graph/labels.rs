//! What the input called each vertex. Vertices are numbered by sorting their ids, never by order of arrival.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Vertex;

/// A label of more digits is text.
pub const MAX_LABEL_DIGITS: usize = 18;
pub const MAX_LABEL_NUMBER: u64 = 10_u64.pow(MAX_LABEL_DIGITS as u32) - 1;

/// What a file calls a vertex. It prints as it was spelt, and numbers sort before texts.
///
/// ```
/// use augmatch::Label;
///
/// assert!(Label::from("9") < Label::from("10") && Label::from("10") < Label::from("007"));
/// assert_eq!((Label::from("10").as_number(), Label::from("007").as_number()), (Some(10), None));
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(LabelValue);

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum LabelValue {
    Number(u64),
    Text(Box<str>),
}

impl Label {
    /// Its value, if it is spelt as up to 18 digits with no sign and no leading zero.
    pub fn as_number(&self) -> Option<u64> {
        if let LabelValue::Number(number) = self.0 { Some(number) } else { None }
    }

    /// The label that is spelt as `id` prints.
    pub(crate) fn printed(id: impl fmt::Display) -> Self {
        id.to_string().as_str().into()
    }

    pub(crate) fn borrowed(&self) -> LabelRef<'_> {
        match &self.0 {
            LabelValue::Number(number) => LabelRef::Number(*number),
            LabelValue::Text(text) => LabelRef::Text(text),
        }
    }
}

impl From<LabelRef<'_>> for Label {
    fn from(label: LabelRef<'_>) -> Self {
        Self(match label {
            LabelRef::Number(number) => LabelValue::Number(number),
            LabelRef::Text(text) => LabelValue::Text(text.into()),
        })
    }
}

impl From<&str> for Label {
    fn from(text: &str) -> Self {
        LabelRef::parse(text).into()
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.borrowed().fmt(f)
    }
}

impl fmt::Debug for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.to_string(), f)
    }
}

/// A [`Label`] that borrows its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum LabelRef<'a> {
    /// Up to 18 decimal digits with no sign and no leading zero, so that it prints as it was spelt.
    Number(u64),
    Text(&'a str),
}

impl<'a> LabelRef<'a> {
    pub fn parse(text: &'a str) -> Self {
        let is_digits = text.len() <= MAX_LABEL_DIGITS && text.bytes().all(|byte| byte.is_ascii_digit());
        if !is_digits || text.starts_with('0') && text != "0" {
            return Self::Text(text);
        }
        text.parse().map_or(Self::Text(text), Self::Number)
    }
}

impl fmt::Display for LabelRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

/// The ids of one side of a graph. Both lists are sorted and free of repeats.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Side {
    pub numbers: Vec<u64>,
    pub texts: Vec<Box<str>>,
}

impl Side {
    /// The ids that are in either.
    fn union(self, other: Self) -> Self {
        Self { numbers: merge(self.numbers, other.numbers), texts: merge(self.texts, other.texts) }
    }

    /// The index in `whole` of each of these ids, which must all be there.
    fn places_in<'a>(&'a self, whole: &'a Self) -> impl Iterator<Item = usize> + 'a {
        let texts = places(&self.texts, &whole.texts).map(|place| place + whole.numbers.len());
        places(&self.numbers, &whole.numbers).chain(texts)
    }

    fn iter(&self) -> impl Iterator<Item = LabelRef<'_>> {
        self.numbers
            .iter()
            .map(|&number| LabelRef::Number(number))
            .chain(self.texts.iter().map(|text| LabelRef::Text(text)))
    }

    pub(crate) fn len(&self) -> usize {
        self.numbers.len() + self.texts.len()
    }
}

/// The union of two sorted lists without repeats.
fn merge<T: Ord>(mut first: Vec<T>, second: Vec<T>) -> Vec<T> {
    if first.is_empty() {
        return second;
    }
    if second.is_empty() {
        return first;
    }
    if first.last() < second.first() {
        first.extend(second);
        return first;
    }
    let mut merged = Vec::with_capacity(first.len().max(second.len()));
    let mut second = second.into_iter().peekable();
    for item in first {
        while let Some(lesser) = second.next_if(|other| *other < item) {
            merged.push(lesser);
        }
        second.next_if_eq(&item);
        merged.push(item);
    }
    merged.extend(second);
    merged.shrink_to_fit();
    merged
}

/// The index in `whole` of each item of `part`. Both are sorted, so one sweep finds them all.
fn places<'a, T: Ord>(part: &'a [T], whole: &'a [T]) -> impl Iterator<Item = usize> + 'a {
    part.iter().scan(0, |place, item| {
        *place += whole[*place..].iter().take_while(|&other| other < item).count();
        Some(*place)
    })
}

/// The ids of a graph's vertices, in the order of their numbers: rows first, then columns.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Labels {
    /// Every vertex of a one-sided graph, or the first side of a two-sided one.
    pub rows: Side,
    /// The second side, if the graph is two-sided.
    pub columns: Option<Side>,
}

impl Labels {
    /// The ids that are listed in order, with the second side from `first_column` on.
    pub fn of_sorted<'a>(ids: impl Iterator<Item = LabelRef<'a>>, first_column: Option<usize>) -> Self {
        let mut sides = <[Side; 2]>::default();
        for (place, id) in ids.enumerate() {
            let side = &mut sides[usize::from(first_column.is_some_and(|first| place >= first))];
            match id {
                LabelRef::Number(number) => side.numbers.push(number),
                LabelRef::Text(text) => side.texts.push(text.into()),
            }
        }
        let [rows, columns] = sides;
        Self { rows, columns: first_column.map(|_| columns) }
    }

    /// The ids that are in either. Takes linear time.
    pub fn merged(self, other: Self) -> Self {
        let columns = self.columns.into_iter().chain(other.columns).reduce(Side::union);
        Self { rows: self.rows.union(other.rows), columns }
    }

    /// The number that each of these vertices has in `whole`, which must hold them all. Takes linear time.
    pub fn numbering_in(&self, whole: &Self) -> Vec<Vertex> {
        let sides = self.columns.iter().zip(&whole.columns);
        let columns = sides.flat_map(|(part, all)| part.places_in(all)).map(|place| place + whole.rows.len());
        self.rows.places_in(&whole.rows).chain(columns).map(|place| place as Vertex).collect()
    }

    /// The first id, and each one that is a multiple of `step` after it.
    pub fn every(&self, step: usize) -> Self {
        self.with_only(self.iter().step_by(step.max(1)))
    }

    /// So many consecutive parts, which start at the `firsts` in turn. Ids before all of those are in the first part.
    pub fn cut_at(self, firsts: &Self, count: usize) -> Vec<Self> {
        let mut ids = self.iter().peekable();
        let mut ends = firsts.iter().skip(1);
        let part = |_| {
            let end = ends.next();
            self.with_only(std::iter::from_fn(|| ids.next_if(|&id| end.is_none_or(|end| id < end))))
        };
        (0..count).map(part).collect()
    }

    /// Each id in turn, after whether it is on the second side. These pairs are sorted.
    fn iter(&self) -> impl Iterator<Item = (bool, LabelRef<'_>)> {
        let columns = self.columns.iter().flat_map(Side::iter).map(|id| (true, id));
        self.rows.iter().map(|id| (false, id)).chain(columns)
    }

    /// Labels with as many sides as these, and with some of their `ids`.
    fn with_only<'a>(&self, ids: impl Iterator<Item = (bool, LabelRef<'a>)>) -> Self {
        let mut sides: [Side; 2] = Default::default();
        for (is_column, id) in ids {
            let side = &mut sides[usize::from(is_column)];
            match id {
                LabelRef::Number(number) => side.numbers.push(number),
                LabelRef::Text(text) => side.texts.push(text.into()),
            }
        }
        let [rows, columns] = sides;
        Self { rows, columns: self.columns.as_ref().map(|_| columns) }
    }

    pub fn len(&self) -> usize {
        self.rows.len() + self.columns.as_ref().map_or(0, Side::len)
    }

    /// The vertices with this `id`: at most one on each side. O(log n).
    pub fn vertices_of(&self, id: LabelRef<'_>) -> impl Iterator<Item = Vertex> {
        let place = move |side: &Side| match id {
            LabelRef::Number(number) => side.numbers.binary_search(&number).ok(),
            LabelRef::Text(text) => {
                Some(side.numbers.len() + side.texts.binary_search_by(|own| (**own).cmp(text)).ok()?)
            }
        };
        let column = self.columns.as_ref().and_then(place).map(|place| self.rows.len() + place);
        place(&self.rows).into_iter().chain(column).map(|v| v as Vertex)
    }

    /// If there are two sides, the first vertex of the second.
    pub fn first_column(&self) -> Option<usize> {
        self.columns.as_ref().map(|_| self.rows.len())
    }

    /// The label of each vertex in turn.
    pub fn into_list(self) -> Vec<Label> {
        let mut list = Vec::with_capacity(self.len());
        for side in [self.rows].into_iter().chain(self.columns) {
            list.extend(side.numbers.into_iter().map(|number| Label(LabelValue::Number(number))));
            list.extend(side.texts.into_iter().map(|text| Label(LabelValue::Text(text))));
        }
        list
    }
}
