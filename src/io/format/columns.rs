//! Which columns of a table hold the ids and the weight.

use crate::error::{Error, Setting, message};
use crate::io::errors::{ambiguous, inconsistent, malformed};
use crate::io::options::{Columns, ReadOptions, Weights};
use crate::io::text::shown;

/// Words that mark the weight's column, the surest first.
const WEIGHT_WORDS: [&[&str]; 4] = [
    &["weight", "weights", "wt", "gewicht", "poids", "peso"],
    &["score", "value", "val", "rating", "similarity", "strength", "affinity", "wert", "valeur", "valor"],
    &["w", "count", "frequency", "freq", "amount", "profit", "benefit", "utility", "gain"],
    &["cost", "distance", "length", "capacity", "price"],
];
const SOURCE_WORDS: [&str; 10] = ["source", "src", "from", "origin", "u", "left", "row", "start", "von", "quelle"];
const TARGET_WORDS: [&str; 14] =
    ["target", "tgt", "dst", "dest", "to", "destination", "v", "right", "col", "column", "end", "nach", "ziel", "sink"];
/// Words that name an end of an edge without saying which.
const END_WORDS: [&str; 14] = [
    "id", "node", "vertex", "name", "user", "item", "person", "worker", "job", "task", "head", "tail", "gene",
    "protein",
];
/// Words for when an edge arose.
const TIME_WORDS: [&str; 5] = ["time", "timestamp", "ts", "date", "year"];
/// Words for other numbers that are not weights.
const LABEL_WORDS: [&str; 4] = ["id", "index", "key", "type"];
/// The names of a first column that only counts the rows.
const INDEX_NAMES: [&str; 6] = ["", "id", "index", "unnamed", "edge id", "no"];
/// A message lists at most so many columns.
const MAX_LISTED: usize = 12;

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ColumnKind {
    Numbers,
    Words,
    Empty,
    /// Text with digits in it, which may be spoilt numbers.
    Mixed,
}

/// The columns of an edge, from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EdgeColumns {
    pub ends: [usize; 2],
    pub weight: Option<usize>,
}

/// The words of a name in lower case: `FromNode_2` has `from` and `node`.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (previous, letter) in " ".chars().chain(name.chars()).zip(name.chars()) {
        if previous.is_lowercase() && letter.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphabetic() { letter } else { ' ' });
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

fn has_word(name: &str, list: &[&str]) -> bool {
    words(name).iter().any(|word| list.contains(&word.as_str()))
}

pub fn names_weight(name: &str) -> bool {
    WEIGHT_WORDS.iter().any(|list| has_word(name, list))
}

pub fn names_end(name: &str) -> bool {
    [&SOURCE_WORDS[..], &TARGET_WORDS, &END_WORDS].iter().any(|list| has_word(name, list))
}

/// Whether two columns' names suggest two kinds of thing, as `userId` and `movieId` do and `node1` and `node2` do not.
pub fn name_two_kinds(first: &str, second: &str) -> bool {
    let is_noun =
        |word: &str| word.len() > 1 && word != "id" && !SOURCE_WORDS.contains(&word) && !TARGET_WORDS.contains(&word);
    let [first, second] =
        [first, second].map(|name| words(name).into_iter().filter(|word| is_noun(word)).collect::<Vec<_>>());
    !first.is_empty() && !second.is_empty() && !first.iter().any(|word| second.contains(word))
}

/// Chooses among columns of these `kinds`, which have `names` if there is a header.
pub fn choose(names: Option<&[String]>, kinds: &[ColumnKind], options: &ReadOptions) -> Result<EdgeColumns, Error> {
    let weighted = options.weights != Weights::Unit;
    let chosen = match (&options.columns, names) {
        (Some(columns), _) => as_given(columns, names.unwrap_or_default(), kinds.len())?,
        (None, Some(names)) => NamedColumns { names, kinds }.choose(weighted)?,
        (None, None) => {
            let has_third = kinds.iter().skip(2).any(|&kind| kind != ColumnKind::Empty);
            EdgeColumns { ends: [0, 1], weight: has_third.then_some(2) }
        }
    };
    Ok(EdgeColumns { weight: chosen.weight.filter(|_| weighted), ..chosen })
}

fn as_given(columns: &Columns, names: &[String], width: usize) -> Result<EdgeColumns, Error> {
    let find = |wanted: &String| {
        let by_number =
            wanted.parse::<usize>().ok().filter(|number| (1..=width).contains(number)).map(|number| number - 1);
        let by_name = names.iter().position(|name| name == wanted);
        let in_any_case = names.iter().position(|name| name.to_lowercase() == wanted.to_lowercase());
        by_number.or(by_name).or(in_any_case).ok_or_else(|| {
            let found = match names {
                [] => format!("there are {width} columns and no header"),
                _ => format!("the columns are {}", listed(names.iter())),
            };
            inconsistent(message![Setting::Columns, format!(" names {}, but {found}", shown(wanted))])
        })
    };
    let u = find(&columns.ends[0])?;
    let v = find(&columns.ends[1])?;
    let weight = columns.weight.as_ref().map(find).transpose()?;
    if u == v || weight == Some(u) || weight == Some(v) {
        return Err(inconsistent(message![Setting::Columns, " names one column twice"]));
    }
    Ok(EdgeColumns { ends: [u, v], weight })
}

fn listed<'a>(names: impl Iterator<Item = &'a String>) -> String {
    names.take(MAX_LISTED).map(shown).collect::<Vec<_>>().join(", ")
}

/// A table with a header. Where its names leave doubt, it is refused, since a wrong guess would go unnoticed.
struct NamedColumns<'a> {
    names: &'a [String],
    kinds: &'a [ColumnKind],
}

impl NamedColumns<'_> {
    /// Sets aside the columns that are named for a weight, and takes the ids from the rest.
    fn choose(&self, weighted: bool) -> Result<EdgeColumns, Error> {
        let is_in_use = |&column: &usize| !self.names[column].is_empty() || self.kind(column) != ColumnKind::Empty;
        let mut rest: Vec<_> = (0..self.names.len()).filter(is_in_use).collect();
        let mut weights = self.named_weights(&rest)?;
        rest.retain(|column| !weights.contains(column));
        let ends = self.ends(&rest, &weights)?;
        if weights.is_empty() {
            weights = rest.into_iter().filter(|column| !ends.contains(column) && self.could_weigh(*column)).collect();
        }
        if weighted && weights.len() > 1 {
            return Err(self.unclear("which is the weight", &weights));
        }
        Ok(EdgeColumns { ends, weight: weights.first().copied() })
    }

    /// Those of `columns` that have the surest word for a weight, as far as that leaves two for the ids.
    fn named_weights(&self, columns: &[usize]) -> Result<Vec<usize>, Error> {
        let mut by_sureness = WEIGHT_WORDS.iter().map(|list| self.with_word(columns, list));
        let mut weights = by_sureness.find(|found| !found.is_empty()).unwrap_or_default();
        if let Some(&exact) = weights.iter().find(|&&column| self.names[column].eq_ignore_ascii_case("weight")) {
            weights = vec![exact];
        }
        match weights[..] {
            _ if columns.len() >= weights.len() + 2 => Ok(weights),
            [only] if words(&self.names[only]).len() == 1 && self.kind(only) == ColumnKind::Numbers => {
                Err(self.unclear("which two columns hold ids", columns))
            }
            [.., last] if columns.len() > 2 => Ok(vec![last]),
            _ => Ok(Vec::new()),
        }
    }

    /// The two of `columns` that hold the ids.
    fn ends(&self, columns: &[usize], weights: &[usize]) -> Result<[usize; 2], Error> {
        let source = self.with_word(columns, &SOURCE_WORDS).first().copied();
        let target = self.with_word(columns, &TARGET_WORDS).first().copied();
        // Names like start_date and end_date describe the edge.
        if let (Some(u), Some(v)) = (source, target)
            && u != v
            && !self.is_time(u)
        {
            return Ok([u, v]);
        }
        let ends = match *columns {
            [] | [_] => {
                let cause = "an edge needs two columns of ids; check the separator, or give it with ";
                return Err(malformed(message![cause, Setting::Separator.remedy()]));
            }
            // The first column only counts the rows. Or, if it is called `id`, it may be an end.
            [0, u, v, ..] if self.names[0].is_empty() => Some([u, v]),
            [0, u, v, ..] if self.is_index(0) && !weights.is_empty() => names_end(&self.names[v]).then_some([u, v]),
            _ => self.likely_ends(columns).filter(|&ends| !self.has_rival(ends, columns, weights)),
        };
        ends.ok_or_else(|| self.unclear("which columns hold ids", columns))
    }

    /// The first two of these columns, unless the names speak for others.
    fn likely_ends(&self, columns: &[usize]) -> Option<[usize; 2]> {
        let &[u, v, ref later @ ..] = columns else { return None };
        let neither_is_time = !self.is_time(u) && !self.is_time(v);
        if later.is_empty() || neither_is_time && later.iter().all(|&column| self.is_time(column)) {
            return Some([u, v]);
        }
        let is_named_end = |&column: &usize| names_end(&self.names[column]) && !self.is_time(column);
        match columns.iter().copied().filter(is_named_end).collect::<Vec<_>>()[..] {
            // Two others are named for ends. They are sure only if nothing but times stands before them.
            [a, b, ref more @ ..] if [a, b] != [u, v] => {
                let mut before = columns.iter().filter(|&&column| column < b && column != a);
                (more.is_empty() && before.all(|&column| self.is_time(column))).then_some([a, b])
            }
            _ => (neither_is_time && !self.describe_one_thing(u, v)).then_some([u, v]),
        }
    }

    /// Whether a later column could as well hold ids, as in `city,rider,driver,score` and `game,player1,player2`.
    fn has_rival(&self, [u, v]: [usize; 2], columns: &[usize], weights: &[usize]) -> bool {
        let are_alike = |a: usize, b: usize| words(&self.names[a]) == words(&self.names[b]);
        let is_numbers = |column| self.kind(column) == ColumnKind::Numbers;
        let are_named = names_end(&self.names[u]) && names_end(&self.names[v]);
        let is_rival = |column: usize| {
            let is_measure = is_numbers(column) && !is_numbers(u) && !is_numbers(v);
            let precedes_weight = weights.iter().any(|&weight| column < weight);
            are_alike(column, v) || !are_named && !is_measure && !self.is_label(column) && precedes_weight
        };
        !are_alike(u, v) && columns.iter().any(|&column| column > v && is_rival(column))
    }

    /// As `userId` and `userName` do.
    fn describe_one_thing(&self, u: usize, v: usize) -> bool {
        let [first, second] = [u, v].map(|column| words(&self.names[column]));
        let is_stem = |word: &&String| *word != "id" && *word != "name";
        first != second && first.iter().filter(is_stem).eq(second.iter().filter(is_stem))
    }

    /// Whether a column that is not named for a weight may hold one all the same.
    fn could_weigh(&self, column: usize) -> bool {
        let is_unnamed = column > 0 && self.names[column].is_empty();
        is_unnamed || self.kind(column) != ColumnKind::Words && !self.is_label(column) && !self.is_index(column)
    }

    fn kind(&self, column: usize) -> ColumnKind {
        self.kinds.get(column).copied().unwrap_or(ColumnKind::Empty)
    }

    fn with_word(&self, columns: &[usize], list: &[&str]) -> Vec<usize> {
        columns.iter().copied().filter(|&column| has_word(&self.names[column], list)).collect()
    }

    fn is_time(&self, column: usize) -> bool {
        has_word(&self.names[column], &TIME_WORDS)
    }

    fn is_label(&self, column: usize) -> bool {
        self.is_time(column) || has_word(&self.names[column], &LABEL_WORDS)
    }

    /// Whether it is named like a count of the rows, as `Unnamed: 0` is and `id1` is not.
    fn is_index(&self, column: usize) -> bool {
        let name = &self.names[column];
        INDEX_NAMES.contains(&words(name).join(" ").as_str())
            && (name.starts_with("Unnamed") || !name.contains(char::is_numeric))
    }

    fn unclear(&self, what: &str, columns: &[usize]) -> Error {
        let names = listed(columns.iter().map(|&column| &self.names[column]));
        let cause = format!("it is not clear {what} among {names}; say so with ");
        ambiguous(message![cause, Setting::Columns.remedy(), " A,B[,W]"])
    }
}

impl EdgeColumns {
    /// For the summary, as in `ids in "from" and "to", weights in "score"`.
    pub fn describe(self, names: Option<&[String]>) -> String {
        let name =
            |column: usize| names.and_then(|names| names.get(column)).map_or(format!("column {}", column + 1), shown);
        let weights = self.weight.map_or("every weight 1".into(), |column| format!("weights in {}", name(column)));
        match (names, self.ends) {
            (None, [0, 1]) => weights,
            (_, [u, v]) => format!("ids in {} and {}, {weights}", name(u), name(v)),
        }
    }
}
