//! Graphs from files.

use std::fmt::Debug;
use std::path::PathBuf;

use augmatch::Label;
use augmatch::io::{Columns, Decimal, Format, Ids, PointColumns, ReadOptions, Separator, Weights};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::worded;
use crate::graph::{Distances, Graph};
use crate::settings::{Settings, choice};
use crate::waiting::interruptibly;

/// The attributes of `augmatch._settings.Reading` that apply to files.
#[derive(FromPyObject)]
pub struct Reading {
    format: Option<String>,
    bipartite: Option<bool>,
    columns: Option<Vec<Column>>,
    skip_missing: bool,
    weights: Option<String>,
    ids: Option<String>,
    separator: Option<String>,
    decimal: Option<String>,
    header: Option<bool>,
    comments: Option<String>,
    no_quotes: bool,
    encoding: Option<String>,
    points: Option<Vec<Column>>,
    id: Option<Column>,
    sides: Option<Column>,
}

#[derive(FromPyObject)]
enum Column {
    Name(String),
    /// Counted from 0.
    Position(u32),
}

impl Column {
    fn spelt(self) -> String {
        match self {
            Self::Name(name) => name,
            Self::Position(position) => (u64::from(position) + 1).to_string(),
        }
    }
}

impl Reading {
    fn options(self, settings: &Settings) -> PyResult<ReadOptions> {
        use Format::{Dimacs, Edges, Gml, Graphml, Matrix, Metis, Mtx, Npy, Npz, Parquet, Tsplib, Xlsx};
        use Separator::{Bar, Comma, Semicolon, Space, Tab};
        let formats = [Edges, Matrix, Mtx, Dimacs, Metis, Parquet, Npy, Npz, Xlsx, Graphml, Gml, Tsplib];
        let weights = [Weights::Value, Weights::Abs, Weights::Unit];
        let mut options = ReadOptions::default();
        options.objective = settings.objective();
        options.parallel = settings.parallel;
        options.format = chosen("format", self.format, &formats)?;
        options.bipartite = self.bipartite == Some(true);
        options.columns = self.columns.map(columns).transpose()?;
        options.skip_missing = self.skip_missing;
        options.weights = chosen("weights", self.weights, &weights)?.unwrap_or_default();
        options.ids = chosen("ids", self.ids, &[Ids::Text, Ids::Numbers])?;
        options.separator = chosen("separator", self.separator, &[Space, Tab, Comma, Semicolon, Bar])?;
        options.decimal = chosen("decimal", self.decimal, &[Decimal::Point, Decimal::Comma])?;
        options.header = self.header;
        options.comments = self.comments;
        options.no_quotes = self.no_quotes;
        options.encoding = self.encoding;
        options.points = self.points.map(|coordinates| {
            let mut columns = PointColumns::new(coordinates.into_iter().map(Column::spelt));
            if let Some(id) = self.id {
                columns = columns.with_id(id.spelt());
            }
            if let Some(sides) = self.sides {
                columns = columns.with_sides(sides.spelt());
            }
            columns
        });
        Ok(options)
    }
}

fn chosen<T: Copy + Debug>(keyword: &str, word: Option<String>, variants: &[T]) -> PyResult<Option<T>> {
    word.map(|word| choice(keyword, &word, variants)).transpose()
}

fn columns(columns: Vec<Column>) -> PyResult<Columns> {
    match &columns.into_iter().map(Column::spelt).collect::<Vec<_>>()[..] {
        [first, second] => Ok(Columns::new(first, second)),
        [first, second, weight] => Ok(Columns::new(first, second).with_weight(weight)),
        _ => Err(PyValueError::new_err("columns must name two columns of ids, and perhaps one of weights")),
    }
}

/// The ids of one side: integers if all are spelt as Python would print them, and otherwise strings.
#[derive(IntoPyObject)]
pub enum SideIds {
    Numbers(Vec<i64>),
    Texts(Vec<String>),
}

impl From<Vec<Label>> for SideIds {
    fn from(labels: Vec<Label>) -> Self {
        let number = |label: &Label| match label.as_number() {
            Some(number) => i64::try_from(number).ok(),
            None => label.to_string().parse().ok().filter(|number: &i64| number.to_string() == label.to_string()),
        };
        match labels.iter().map(number).collect() {
            Some(numbers) => Self::Numbers(numbers),
            None => Self::Texts(labels.iter().map(Label::to_string).collect()),
        }
    }
}

/// A graph, the ids of its first side, those of its second if it has one, and the reader's notes.
type ReadGraph = (Graph, SideIds, Option<SideIds>, Vec<(String, bool)>);

/// Reads the one graph that the files at `paths` hold.
#[pyfunction]
pub fn read(paths: Vec<PathBuf>, reading: &Bound<'_, PyAny>, settings: Settings) -> PyResult<ReadGraph> {
    let mut read_options = reading.extract::<Reading>()?.options(&settings)?;
    read_options.point_options = reading.extract::<Distances>()?.options()?;
    let job = move || {
        let options = settings.options();
        options.check()?;
        let graph = augmatch::Graph::read(&paths, &read_options, options.worker_count())?;
        let notes = worded(graph.notes());
        let mut sides = [Vec::new(), Vec::new()];
        let graph = graph.map_ids(|label, is_column| {
            let side = &mut sides[usize::from(is_column)];
            side.push(label);
            side.len() as u32 - 1
        });
        let [rows, columns] = sides;
        let columns = graph.is_two_sided().then(|| columns.into());
        Ok((Graph::new(graph, None), rows.into(), columns, notes))
    };
    interruptibly(reading.py(), job, || Ok(()))
}
