//! The flags of every command that reads a graph.

use augmatch::io::{Columns, Decimal, Format, Ids, PointColumns, ReadOptions, Separator, Weights};
use augmatch::{Metric, Parallel};

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Input", about = None, long_about = None)]
pub struct InputArgs {
    /// The file's format [default: detected]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// The first and second ids name different sets, such as users and items
    #[arg(long)]
    bipartite: bool,
    /// What an edge weighs
    #[arg(long, value_enum, default_value_t)]
    weights: Weights,
    /// What a pair weighs that is listed more than once, in either direction
    #[arg(long, value_enum, default_value_t)]
    parallel: Parallel,
    /// An edge whose weight is empty, NA or NaN is absent, as one of -inf always is
    #[arg(long)]
    skip_missing: bool,
    /// An edge list's columns, by name or by number from 1
    #[arg(long, value_name = "A,B[,W]")]
    columns: Option<Columns>,
    /// How an edge list's ids are compared [default: numbers if all are whole numbers]
    #[arg(long, value_enum)]
    ids: Option<Ids>,
    /// What stands between an edge list's fields [default: detected]
    #[arg(long, value_enum)]
    separator: Option<Separator>,
    /// The decimal mark in an edge list's weights [default: detected]
    #[arg(long, value_enum)]
    decimal: Option<Decimal>,
    /// Whether an edge list's first row is a header [default: detected]
    #[arg(long, value_name = "yes|no", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    header: Option<bool>,
    /// The characters that start a comment line in an edge list; '' for none [default: #%]
    #[arg(long, value_name = "CHARACTERS")]
    comments: Option<String>,
    /// Quotation marks in an edge list are ordinary characters
    #[arg(long)]
    no_quotes: bool,
    /// The text's encoding, such as shift_jis [default: UTF-8, UTF-16 or Windows-1252, detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    #[command(flatten)]
    points: PointArgs,
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Points", about = None, long_about = None)]
struct PointArgs {
    /// Each row is a point with its coordinates in these columns; pair as many as possible at the least total distance
    #[arg(long, value_name = "X,Y,...", value_delimiter = ',')]
    points: Vec<String>,
    /// The column of the points' ids [default: the rows' numbers from 1]
    #[arg(long, value_name = "COLUMN", requires = "points")]
    id: Option<String>,
    /// A column with two values; each pair has a row of each
    #[arg(long, value_name = "COLUMN", requires = "points")]
    sides: Option<String>,
    /// How distances are measured
    #[arg(long, value_enum, default_value_t)]
    metric: Metric,
    /// Divide each coordinate by its sample standard deviation
    #[arg(long, alias = "standardise")]
    standardize: bool,
    /// Never pair points that are further apart
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    max_distance: Option<f64>,
}

impl PointArgs {
    fn columns(&self) -> Option<PointColumns> {
        let mut columns = PointColumns::new(self.points.iter().map(|name| name.trim()));
        if let Some(id) = &self.id {
            columns = columns.with_id(id);
        }
        if let Some(sides) = &self.sides {
            columns = columns.with_sides(sides);
        }
        (!self.points.is_empty()).then_some(columns)
    }
}

impl InputArgs {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.format = self.format;
        options.bipartite = self.bipartite;
        options.weights = self.weights;
        options.parallel = self.parallel;
        options.skip_missing = self.skip_missing;
        options.columns = self.columns.clone();
        options.ids = self.ids;
        options.separator = self.separator;
        options.decimal = self.decimal;
        options.header = self.header;
        options.comments = self.comments.clone();
        options.no_quotes = self.no_quotes;
        options.encoding = self.encoding.clone();
        options.points = self.points.columns();
        options.point_options.metric = self.points.metric;
        options.point_options.standardize = self.points.standardize;
        options.point_options.max_distance = self.points.max_distance;
        options
    }
}
