//! What the names of columns say about them.

use crate::error::{Message, Setting, message};
use crate::graph::Objective;
use crate::io::options::ReadOptions;
use crate::io::text::shown;

/// Words that mark the weight's column, the surest first.
pub const WEIGHT_WORDS: [&[&str]; 4] = [
    &["weight", "weights", "wt", "gewicht", "poids", "peso"],
    &["score", "value", "val", "rating", "similarity", "strength", "affinity", "wert", "valeur", "valor"],
    &["w", "count", "frequency", "freq", "amount", "profit", "benefit", "utility", "gain"],
    &["cost", "distance", "length", "capacity", "price"],
];
/// Words for a number of which less is better.
const COST_WORDS: [&str; 20] = [
    "cost",
    "costs",
    "distance",
    "distances",
    "dist",
    "penalty",
    "loss",
    "error",
    "dissimilarity",
    "duration",
    "delay",
    "latency",
    "km",
    "miles",
    "minutes",
    "kosten",
    "distanz",
    "coût",
    "coste",
    "distancia",
];
pub const SOURCE_WORDS: [&str; 10] = ["source", "src", "from", "origin", "u", "left", "row", "start", "von", "quelle"];
pub const TARGET_WORDS: [&str; 14] =
    ["target", "tgt", "dst", "dest", "to", "destination", "v", "right", "col", "column", "end", "nach", "ziel", "sink"];
/// Words that name an end of an edge without saying which.
const END_WORDS: [&str; 14] = [
    "id", "node", "vertex", "name", "user", "item", "person", "worker", "job", "task", "head", "tail", "gene",
    "protein",
];
/// Words for when an edge arose.
pub const TIME_WORDS: [&str; 5] = ["time", "timestamp", "ts", "date", "year"];
/// Words for other numbers that are not weights.
pub const LABEL_WORDS: [&str; 4] = ["id", "index", "key", "type"];
/// The names of a first column that only counts the rows.
pub const INDEX_NAMES: [&str; 6] = ["", "id", "index", "unnamed", "edge id", "no"];

/// The words of a name in lower case: `FromNode_2` has `from` and `node`.
pub fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (previous, letter) in " ".chars().chain(name.chars()).zip(name.chars()) {
        if previous.is_lowercase() && letter.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphabetic() { letter } else { ' ' });
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

pub fn has_word(name: &str, list: &[&str]) -> bool {
    words(name).iter().any(|word| list.contains(&word.as_str()))
}

pub fn names_weight(name: &str) -> bool {
    WEIGHT_WORDS.iter().any(|list| has_word(name, list))
}

/// A doubt if weights of this `name` are to be maximised.
pub fn doubt_about_cost(name: &str, options: &ReadOptions) -> Option<Message> {
    let is_maximised_cost = options.objective != Objective::Minimize && has_word(name, &COST_WORDS);
    is_maximised_cost.then(|| {
        let remark = format!("{} is maximised; for the least total, solve with ", shown(name));
        message![remark, Setting::Minimize.remedy()].into_doubt()
    })
}

pub fn names_end(name: &str) -> bool {
    [&SOURCE_WORDS[..], &TARGET_WORDS, &END_WORDS].iter().any(|list| has_word(name, list))
}

/// Whether it has no word but those for ends, as `user_id` has and `user_bob` has not.
pub fn names_only_an_end(name: &str) -> bool {
    names_end(name) && words(name).iter().all(|word| names_end(word))
}

/// Whether two columns' names suggest two kinds of thing, as `userId` and `movieId` do and `node1` and `node2` do not.
pub fn name_two_kinds(first: &str, second: &str) -> bool {
    let is_noun =
        |word: &str| word.len() > 1 && word != "id" && !SOURCE_WORDS.contains(&word) && !TARGET_WORDS.contains(&word);
    let [first, second] =
        [first, second].map(|name| words(name).into_iter().filter(|word| is_noun(word)).collect::<Vec<_>>());
    !first.is_empty() && !second.is_empty() && !first.iter().any(|word| second.contains(word))
}

/// Whether it is what a data frame calls an index that had no name: `Unnamed: 0`, `__index_level_0__` or `...1`.
pub fn names_old_index(name: &str) -> bool {
    let is_count = |rest: &str| rest.starts_with(|first: char| first.is_ascii_digit()) && words(rest).is_empty();
    ["Unnamed: ", "__index_level_", "...", "_duplicated_"]
        .iter()
        .any(|stem| name.strip_prefix(stem).is_some_and(is_count))
}
