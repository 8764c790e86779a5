//! A table's columns with the choice among them, for the summary and for the next part file.

use super::choose::{EdgeColumns, MAX_LISTED, choose};
use super::kind::ColumnKind;
use super::names::{names_end, names_old_index, words};
use crate::error::{Error, Message, Setting, message};
use crate::io::errors::inconsistent;
use crate::io::options::{ReadOptions, Weights};
use crate::io::text::shown;

/// A column whose name ends in one of these holds no weights. `time`, `index` and `year` are not among them, for the sake
/// of `talk_time`, `match_index` and `hours_per_year`.
const LABEL_ENDINGS: [&str; 6] = ["id", "key", "type", "timestamp", "ts", "date"];

pub struct Table {
    /// The header, if there is one.
    pub names: Option<Vec<String>>,
    /// There are none if the table has no rows.
    pub kinds: Vec<ColumnKind>,
    pub columns: EdgeColumns,
    /// Whether every edge weighs 1, whatever is written.
    unit: bool,
    /// How many leading columns could number the rows.
    serial: usize,
}

impl Table {
    /// Chooses the columns. The first `serial` hold whole numbers that never repeat.
    pub fn new(
        names: Option<Vec<String>>,
        kinds: Vec<ColumnKind>,
        serial: usize,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let columns = match kinds[..] {
            [] => EdgeColumns { ends: [0, 1], weight: None },
            _ => choose(names.as_deref(), &kinds, serial, options)?,
        };
        Ok(Self { names, kinds, columns, unit: options.weights == Weights::Unit, serial })
    }

    /// The column whose values the edges weigh.
    pub fn weights(&self) -> Option<usize> {
        self.columns.weight.filter(|_| !self.unit)
    }

    /// For the summary, as in `ids in "from" and "to", weights in "score"`.
    pub fn describe(&self) -> String {
        let weights =
            self.weights().map_or("every weight 1".into(), |column| format!("weights in {}", self.label(column)));
        match (&self.names, self.columns.ends) {
            (None, [0, 1]) => weights,
            (_, [u, v]) => format!("ids in {} and {}, {weights}", self.label(u), self.label(v)),
        }
    }

    /// Brings the choice into line with that in the `previous` part file, and says so if they still differ.
    pub fn follow(&mut self, previous: &Self, options: &ReadOptions) -> Result<Option<Message>, Error> {
        if self.kinds.is_empty() || previous.kinds.is_empty() {
            return Ok(None);
        }
        // The few rows of one part may make an index look like ids, or the ids may stand in another order.
        if self.names == previous.names
            && self.kinds.len() == previous.kinds.len()
            && self.columns.ends != previous.columns.ends
        {
            self.columns = previous.columns;
        }
        let [u, v] = self.columns.ends;
        if options.columns.is_none()
            && [v, u].map(|end| self.label(end)) == previous.columns.ends.map(|end| previous.label(end))
        {
            self.columns.ends = [v, u];
        }
        if self.weights().is_some() != previous.weights().is_some() {
            let cause = "some files have weights and others none; pass ";
            return Err(inconsistent(message![cause, Setting::Weights.set_to("unit"), ", or read them apart"]));
        }
        let [own, earlier] = [self.describe(), previous.describe()];
        let differ = self.names.is_some() && previous.names.is_some() && own.to_lowercase() != earlier.to_lowercase();
        Ok(differ.then(|| {
            message![format!("the files disagree on their columns: one has {earlier}, and the next {own}")].into_doubt()
        }))
    }

    /// Names the columns that are not used. That is a doubt if one may have been meant for the weight, or if the
    /// first column may only number the rows.
    pub fn ignored(&self, options: &ReadOptions) -> Option<Message> {
        let is_used = |column| self.columns.ends.contains(&column) || self.weights() == Some(column);
        let is_ignored = |&column: &usize| {
            !is_used(column) && (self.kinds[column] != ColumnKind::Empty || self.name(column).is_some())
        };
        let ignored: Vec<_> = (0..self.kinds.len()).filter(is_ignored).collect();
        let labels: Vec<_> = ignored.iter().take(MAX_LISTED).map(|&column| self.label(column)).collect();
        let note = match ignored.len() {
            0 => return None,
            1..=MAX_LISTED => format!("ignored {}", labels.join(", ")),
            count => format!("ignored {} and {} more", labels.join(", "), count - MAX_LISTED),
        };
        let Some((condition, columns)) = self.other_reading(&ignored).filter(|_| options.columns.is_none()) else {
            return Some(note.into());
        };
        let numbers: Vec<_> = columns.iter().map(|column| (column + 1).to_string()).collect();
        Some(message![format!("{note}; {condition}, pass "), Setting::Columns.set_to(numbers.join(","))].into_doubt())
    }

    /// When some of the `ignored` columns should have been used, and which columns then make an edge.
    fn other_reading(&self, ignored: &[usize]) -> Option<(String, Vec<usize>)> {
        let EdgeColumns { ends: [u, v], weight } = self.columns;
        let has_named_ends = [u, v].iter().all(|&end| self.name(end).is_some_and(names_end));
        if [u, v] == [0, 1] && self.serial > 0 && !has_named_ends {
            // The column that would be the second id has been ignored, or has been taken for the weight.
            let later_weight = match self.names {
                Some(_) => weight.filter(|_| ignored.contains(&2)),
                None => (self.kinds.get(3) == Some(&ColumnKind::Numbers)).then_some(3),
            };
            if let Some(weight) = later_weight {
                return Some((format!("if {} only numbers the rows", self.label(0)), vec![1, 2, weight]));
            }
        }
        if weight.is_some() {
            return None;
        }
        if self.names.is_none() && u > 0 {
            return Some(("if column 1 holds ids".into(), vec![0, 1]));
        }
        let column = *ignored.iter().find(|&&column| self.may_weigh(column) && !self.unit)?;
        Some((format!("to take the weights from {}", self.label(column)), vec![u, v, column]))
    }

    fn may_weigh(&self, column: usize) -> bool {
        let is_label = |name| match &words(name)[..] {
            [only] if only == "index" || only == "year" => true,
            [.., last] if LABEL_ENDINGS.contains(&last.as_str()) => true,
            _ => names_old_index(name),
        };
        let is_index = column < self.serial && column < self.columns.ends[0];
        self.kinds[column] == ColumnKind::Numbers && !is_index && self.name(column).is_some_and(|name| !is_label(name))
    }

    pub fn name(&self, column: usize) -> Option<&str> {
        self.names.as_ref()?.get(column).map(String::as_str).filter(|name| !name.is_empty())
    }

    /// What messages call a column.
    pub fn label(&self, column: usize) -> String {
        self.name(column).map_or(format!("column {}", column + 1), shown)
    }
}
