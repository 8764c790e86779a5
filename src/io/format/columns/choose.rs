//! Which columns of a table hold the ids and the weight.

use super::kind::ColumnKind;
use super::names::{INDEX_NAMES, LABEL_WORDS, SOURCE_WORDS, TARGET_WORDS, TIME_WORDS, WEIGHT_WORDS};
use super::names::{has_word, names_end, names_old_index, words};
use crate::error::{Error, Setting, message};
use crate::io::errors::{ambiguous, inconsistent, malformed};
use crate::io::options::{Columns, ReadOptions, Weights};
use crate::io::text::shown;

/// A message lists at most so many columns.
pub const MAX_LISTED: usize = 12;

/// The columns of an edge, from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EdgeColumns {
    pub ends: [usize; 2],
    /// It is chosen even if every edge is to weigh 1, since it may mark an edge as absent.
    pub weight: Option<usize>,
}

/// Chooses among columns of these `kinds`, which have `names` if there is a header. The first `serial` of them hold
/// whole numbers that never repeat, as the numbers of rows would.
pub fn choose(
    names: Option<&[String]>,
    kinds: &[ColumnKind],
    serial: usize,
    options: &ReadOptions,
) -> Result<EdgeColumns, Error> {
    let needs_weight = options.weights != Weights::Unit || options.skip_missing;
    match (&options.columns, names) {
        (Some(columns), _) => as_given(columns, names.unwrap_or_default(), kinds.len()),
        (None, Some(names)) => NamedColumns { names, kinds, serial }.choose(needs_weight),
        (None, None) => Ok(by_position(kinds, serial)),
    }
}

/// Two ids and a weight. They follow the numbers of the rows if they are names, which leaves no number third.
fn by_position(kinds: &[ColumnKind], serial: usize) -> EdgeColumns {
    let has_names = |column: usize| matches!(kinds.get(column), Some(ColumnKind::Words | ColumnKind::Codes));
    let first = (1..=serial).rfind(|&first| has_names(first) && has_names(first + 1)).unwrap_or(0);
    let has_third = kinds.iter().skip(first + 2).any(|&kind| kind != ColumnKind::Empty);
    EdgeColumns { ends: [first, first + 1], weight: has_third.then_some(first + 2) }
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
    serial: usize,
}

impl NamedColumns<'_> {
    /// Sets aside the columns that are named for a weight, and takes the ids from the rest.
    fn choose(&self, needs_weight: bool) -> Result<EdgeColumns, Error> {
        let is_in_use = |&column: &usize| !self.names[column].is_empty() || self.kind(column) != ColumnKind::Empty;
        let mut rest: Vec<_> = (0..self.names.len()).filter(is_in_use).collect();
        let mut weights = self.named_weights(&rest)?;
        rest.retain(|column| !weights.contains(column));
        self.drop_old_indexes(&mut rest, weights.len());
        let ends = self.ends(&rest, &weights)?;
        if weights.is_empty() {
            weights = rest.into_iter().filter(|column| !ends.contains(column) && self.could_weigh(*column)).collect();
        }
        if needs_weight && weights.len() > 1 {
            return Err(self.unclear("which is the weight", &weights));
        }
        Ok(EdgeColumns { ends, weight: weights.first().copied().filter(|_| weights.len() == 1) })
    }

    /// Takes out of `columns` the indexes that data frames have saved, as far as that leaves two for the ids.
    /// `weights` more columns are named for a weight.
    fn drop_old_indexes(&self, columns: &mut Vec<usize>, weights: usize) {
        while let [first, u, v, ..] = columns[..]
            && self.is_old_index(first, [u, v], columns.len() - 1 + weights)
        {
            columns.remove(0);
        }
        // In a Parquet file, pandas puts the index last.
        while let [_, _, .., last] = columns[..]
            && self.names[last].starts_with("__index_level_")
        {
            columns.pop();
        }
    }

    /// Whether a leading column is an index. `u` and `v` come next, and there are so many `others` in all.
    fn is_old_index(&self, column: usize, [u, v]: [usize; 2], others: usize) -> bool {
        let name = &self.names[column];
        // Otherwise it could be the first id, with the second id and a weight after it.
        let leaves_edge = others > 2 || self.kind(v) != ColumnKind::Numbers || self.are_alike(u, v);
        if name.is_empty() || names_old_index(name) {
            return leaves_edge || self.kind(column) == ColumnKind::Numbers;
        }
        column < self.serial
            && match words(name).join(" ").as_str() {
                // R calls a column without a name so, and a second one X.1.
                "x" => (name == "X" || name.starts_with("X.")) && !self.names.iter().any(|name| name == "Y"),
                "index" | "level" | "row nr" | "rowid" | "rowname" | "rn" => leaves_edge && !self.are_alike(column, u),
                _ => false,
            }
    }

    /// As `node1` and `node2` are.
    fn are_alike(&self, a: usize, b: usize) -> bool {
        words(&self.names[a]) == words(&self.names[b])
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
        // `row` may be a count of the rows, and `column` anything, so other words go first.
        let first_with = |list| {
            self.with_word(columns, list)
                .into_iter()
                .min_by_key(|&column| has_word(&self.names[column], &["row", "col", "column"]))
        };
        let source = first_with(&SOURCE_WORDS);
        let target = first_with(&TARGET_WORDS);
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
            // What follows an index without a name starts with the ids.
            [1, v, ..] if self.names[0].is_empty() && !self.is_index(1) => Some([1, v]),
            [0, v, _] if self.names[0].is_empty() => Some([0, v]),
            // A first column that is called `id` may only count the rows, or be an end.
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
        let is_numbers = |column| self.kind(column) == ColumnKind::Numbers;
        let are_named = names_end(&self.names[u]) && names_end(&self.names[v]);
        let is_rival = |column: usize| {
            let is_measure = is_numbers(column) && !is_numbers(u) && !is_numbers(v);
            let precedes_weight = weights.iter().any(|&weight| column < weight);
            self.are_alike(column, v) || !are_named && !is_measure && !self.is_label(column) && precedes_weight
        };
        !self.are_alike(u, v) && columns.iter().any(|&column| column > v && is_rival(column))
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
