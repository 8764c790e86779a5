//! Which columns of a table hold the ids and the weight.

use crate::io::text::lines::shown;
use crate::io::{Columns, ReadOptions, Weights};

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

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Numbers,
    Words,
    Empty,
    /// Text with digits in it, which may be spoilt numbers.
    Mixed,
}

/// The columns of an edge, from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Chosen {
    pub ends: [usize; 2],
    pub weight: Option<usize>,
}

/// The words of a name in lower case: `FromNode_2` has `from` and `node`.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (previous, letter) in " ".chars().chain(name.chars()).zip(name.chars()) {
        spaced.extend((previous.is_lowercase() && letter.is_uppercase()).then_some(' '));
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
    let kind = |name| {
        let plain =
            |word: &String| word.len() > 1 && ![&SOURCE_WORDS[..], &TARGET_WORDS, &["id"]].concat().contains(&&**word);
        words(name).into_iter().filter(plain).collect::<Vec<_>>()
    };
    let (first, second) = (kind(first), kind(second));
    !first.is_empty() && !second.is_empty() && !first.iter().any(|word| second.contains(word))
}

/// Chooses among columns of these `kinds`, which have `names` if there is a header.
pub fn choose(names: Option<&[String]>, kinds: &[Kind], options: &ReadOptions) -> Result<Chosen, String> {
    let weighted = options.weights != Weights::Unit;
    let chosen = match (&options.columns, names) {
        (Some(columns), _) => as_given(columns, names.unwrap_or_default(), kinds.len())?,
        (None, Some(names)) => by_name(names, kinds, weighted)?,
        (None, None) => {
            Chosen { ends: [0, 1], weight: kinds.iter().skip(2).any(|&kind| kind != Kind::Empty).then_some(2) }
        }
    };
    Ok(Chosen { weight: chosen.weight.filter(|_| weighted), ..chosen })
}

fn as_given(columns: &Columns, names: &[String], width: usize) -> Result<Chosen, String> {
    let find = |wanted: &String| {
        let named = names.iter().position(|name| name == wanted);
        let numbered = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < width);
        let loosely = || names.iter().position(|name| name.to_lowercase() == wanted.to_lowercase());
        numbered().or(named).or_else(loosely).ok_or_else(|| match names {
            [] => format!("--columns names {}, but there are {width} columns and no header", shown(wanted)),
            _ => format!("--columns names {}, but the columns are {}", shown(wanted), listed(names, 0..names.len())),
        })
    };
    let (u, v) = (find(&columns.ends[0])?, find(&columns.ends[1])?);
    let weight = columns.weight.as_ref().map(find).transpose()?;
    if u == v || weight == Some(u) || weight == Some(v) {
        return Err("--columns names one column twice".into());
    }
    Ok(Chosen { ends: [u, v], weight })
}

fn by_name(names: &[String], kinds: &[Kind], weighted: bool) -> Result<Chosen, String> {
    let kind = |column: usize| kinds.get(column).copied().unwrap_or(Kind::Empty);
    let mut left: Vec<_> = (0..names.len()).filter(|&c| !names[c].is_empty() || kind(c) != Kind::Empty).collect();
    let matching =
        |left: &[usize], list: &[&str]| left.iter().copied().filter(|&c| has_word(&names[c], list)).collect::<Vec<_>>();
    let unclear = |what: &str, columns: &[usize]| {
        format!(
            "it is not clear {what} among {}; say so with --columns A,B[,W]",
            listed(names, columns.iter().copied())
        )
    };

    let mut weights =
        WEIGHT_WORDS.iter().map(|list| matching(&left, list)).find(|found| !found.is_empty()).unwrap_or_default();
    if let Some(&exact) = weights.iter().find(|&&c| names[c].eq_ignore_ascii_case("weight")) {
        weights = vec![exact];
    }
    if left.len() < weights.len() + 2 {
        match weights[..] {
            [only] if words(&names[only]).len() == 1 && kind(only) == Kind::Numbers => {
                return Err(unclear("which two columns hold ids", &left));
            }
            [.., last] if left.len() > 2 => weights = vec![last],
            _ => weights.clear(),
        }
    }
    left.retain(|column| !weights.contains(column));

    // Whether a third column could as well hold ids, as in `city,rider,driver,score` and `game,player1,player2`.
    let has_rival = |[u, v]: [usize; 2], left: &[usize]| {
        let are_alike = |a: usize, b: usize| words(&names[a]) == words(&names[b]);
        let are_named = names_end(&names[u]) && names_end(&names[v]);
        let is_rival = |&c: &usize| {
            let is_measure = kind(c) == Kind::Numbers && kind(u) != Kind::Numbers && kind(v) != Kind::Numbers;
            let is_label = has_word(&names[c], &TIME_WORDS) || has_word(&names[c], &LABEL_WORDS);
            are_alike(c, v) || !are_named && !is_measure && !is_label && weights.iter().any(|&weight| c < weight)
        };
        !are_alike(u, v) && left.iter().filter(|&&c| c > v).any(is_rival)
    };
    let ends = match (&matching(&left, &SOURCE_WORDS)[..], &matching(&left, &TARGET_WORDS)[..], &left[..]) {
        // Such names further on, like start_date and end_date, may describe the edge.
        (&[u, ..], &[v, ..], _) if u != v && !has_word(&names[u], &TIME_WORDS) => [u, v],
        (.., &[0, u, v, ..])
            if is_index(&names[0]) && (names[0].is_empty() || !weights.is_empty() && names_end(&names[v])) =>
        {
            [u, v]
        }
        (.., &[0, _, _, ..]) if is_index(&names[0]) && !weights.is_empty() => {
            return Err(unclear("which columns hold ids", &left));
        }
        (.., &[_, _, ..]) => ends_among(names, &left)
            .filter(|&ends| !has_rival(ends, &left))
            .ok_or_else(|| unclear("which columns hold ids", &left))?,
        _ => return Err("an edge needs two columns of ids; check the separator, or give it with --separator".into()),
    };
    left.retain(|column| !ends.contains(column));

    if weights.is_empty() {
        let is_label = |name| has_word(name, &TIME_WORDS) || has_word(name, &LABEL_WORDS) || is_index(name);
        let could_weigh = |&c: &usize| kind(c) != Kind::Words && !is_label(&names[c]);
        weights = left.into_iter().filter(|c| could_weigh(c) || *c > 0 && names[*c].is_empty()).collect();
    }
    match weights[..] {
        [_, _, ..] if weighted => Err(unclear("which is the weight", &weights)),
        _ => Ok(Chosen { ends, weight: weights.first().copied() }),
    }
}

/// The first two of these columns, unless the names speak for others.
fn ends_among(names: &[String], columns: &[usize]) -> Option<[usize; 2]> {
    let &[u, v, ref later @ ..] = columns else { return None };
    let is_time = |&column: &usize| has_word(&names[column], &TIME_WORDS);
    if later.iter().all(is_time) && !is_time(&u) && !is_time(&v) || later.is_empty() {
        return Some([u, v]);
    }
    let named: Vec<_> = columns.iter().copied().filter(|c| names_end(&names[*c]) && !is_time(c)).collect();
    // As `userId` and `userName` do.
    let describe_one_thing = || {
        let [first, second] = [u, v].map(|column| words(&names[column]));
        let stem = |words: &[String]| words.iter().filter(|word| *word != "id" && *word != "name").cloned().collect();
        let stems: [Vec<_>; 2] = [stem(&first), stem(&second)];
        first != second && stems[0] == stems[1]
    };
    match named[..] {
        [a, b] if columns.iter().take_while(|&&c| c < b).all(|c| *c == a || is_time(c)) && [a, b] != [u, v] => {
            Some([a, b])
        }
        [a, b, ..] if [a, b] != [u, v] => None,
        _ => (!is_time(&u) && !is_time(&v) && !describe_one_thing()).then_some([u, v]),
    }
}

fn is_index(name: &str) -> bool {
    INDEX_NAMES.contains(&words(name).join(" ").as_str())
        && (name.starts_with("Unnamed") || !name.contains(char::is_numeric))
}

fn listed(names: &[String], columns: impl Iterator<Item = usize>) -> String {
    /// A message lists at most so many columns.
    const LISTED: usize = 12;
    columns.take(LISTED).map(|column| shown(&names[column])).collect::<Vec<_>>().join(", ")
}

impl Chosen {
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
