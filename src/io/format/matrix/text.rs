//! Reads a matrix as text: once to learn its rows and whether it is symmetric, and then for its edges.

use std::borrow::Cow;
use std::io::Read;

use foldhash::{HashMap, HashSet};

use super::grid::{Grid, as_r_name, first_number};
use super::sets::{Sets, Symmetry};
use crate::error::{Error, Message, Setting, message};
use crate::graph::{Label, LabelRef, check_vertex_count};
use crate::io::errors::{damaged, inconsistent, malformed};
use crate::io::format::edge_list::{DecimalMarks, WeightReader};
use crate::io::format::entries::{Counts, Entries, Sink};
use crate::io::format::layout::{Framing, Layout};
use crate::io::options::{ReadOptions, Weights};
use crate::io::text::{
    Dialect, Field, Head, Lines, MAX_LINE_BYTES, Position, Source, decode, line_too_long, shown, whole_lines,
};

const BLOCK_BYTES: usize = 1 << 18;
/// What pivot tables call the sums in their last row and column, in lower case.
const TOTALS: [&str; 5] = ["total", "totals", "grand total", "sum", "all"];

/// How a row is split into its label and its weights.
struct RowFormat {
    dialect: Dialect,
    weights: WeightReader,
    has_label: bool,
    /// The field of the first weight, and how many there are.
    first: usize,
    width: usize,
}

pub struct TextMatrix {
    format: RowFormat,
    sets: Sets,
    /// The line of each row, in order, and its place: that of its own column if there is one set.
    rows: Vec<(u64, u64)>,
    /// The ids of the rows and the columns, by place.
    row_ids: Vec<Label>,
    column_ids: Vec<Label>,
    /// What the first reading met, which the second does not see.
    skipped_rows: Vec<u64>,
}

/// What the first reading finds.
#[derive(Default)]
struct Survey {
    lines: Vec<u64>,
    labels: Vec<String>,
    /// The column that has each row's label, as long as every row has had one.
    own_columns: Vec<u64>,
    /// The symmetry with the rows in their order, and in that of the columns' labels.
    by_position: Symmetry,
    by_label: Symmetry,
    /// The lines of comments that would have been valid rows.
    skipped_rows: Vec<u64>,
}

/// `is_later_part` says that another file of the same graph came before.
pub fn open(source: &mut Source, options: &ReadOptions, is_later_part: bool) -> Result<(Layout, TextMatrix), Error> {
    let head = Head::of(source)?;
    let grid = Grid::of(head, options)?;
    let start = head.position_of(grid.body);
    let cells = (0..grid.width).flat_map(|column| grid.column(column));
    // The values are needed even if every edge is to weigh 1, since a zero is no edge.
    let as_written = ReadOptions { weights: Weights::Value, ..options.clone() };
    let weights = WeightReader::new(&as_written, DecimalMarks::detect(cells, grid.dialect.separator));
    let Grid { dialect, header, has_row_labels, first, width, mut notes, .. } = grid;
    let format = RowFormat { dialect, weights, has_label: has_row_labels, first, width };

    let saved = source.save()?;
    let body = || saved.read_from(start.bytes as u64);
    let survey = Survey::of(body(), start.lines + 1, &format, header.as_deref())?;
    source.restart(body())?;

    let height = survey.lines.len();
    let row_labels = has_row_labels.then_some(&survey.labels[..]);
    notes.extend(check_labels(row_labels.unwrap_or_default(), "row")?);
    notes.extend(check_labels(header.as_deref().unwrap_or_default(), "column")?);
    if is_later_part && !has_row_labels {
        let remark = "the rows of each file were numbered anew; if the files are parts of one matrix, join them";
        notes.push(Message::from(remark).into_doubt());
    }
    let description = format!(
        "a {height} by {width} matrix separated by {}{}",
        format.dialect.separator.plural(),
        numbering(row_labels, header.as_deref())
    );
    let matrix = TextMatrix::new(format, survey, header, options.bipartite, &mut notes);
    let layout = Layout {
        description,
        start: Position { bytes: 0, ..start },
        framing: Framing::Rows(matrix.format.dialect.clone()),
        two_sided: matrix.sets == Sets::Two,
        // Every cell names its row and its column, so if pairs count, none is left for a header to declare.
        vertices: Some(if matrix.sets == Sets::Two { height + width } else { width } as u64)
            .filter(|_| !options.objective.counts_pairs()),
        notes,
        ..Layout::default()
    };
    Ok((layout, matrix))
}

/// The number of the first row or column that has no label: as on the `other` side, or else as in NumPy.
fn first_id(other: Option<&[String]>) -> u64 {
    other.and_then(first_number).unwrap_or(0)
}

fn numbering(rows: Option<&[String]>, columns: Option<&[String]>) -> String {
    match (rows, columns) {
        (Some(_), Some(_)) => ", with labels".into(),
        (Some(_), None) => format!(", with labelled rows and columns numbered from {}", first_id(rows)),
        (None, Some(_)) => format!(", with labelled columns and rows numbered from {}", first_id(columns)),
        (None, None) => ", numbered from 0".into(),
    }
}

/// Refuses an empty label, and remarks on one that comes twice or that names a total.
fn check_labels(labels: &[String], side: &str) -> Result<Option<Message>, Error> {
    if let Some(place) = labels.iter().position(String::is_empty) {
        return Err(malformed(format!("{side} {} of the matrix has no label; fill it in", place + 1)));
    }
    let mut seen = HashSet::default();
    let remark = match (labels.iter().find(|&label| !seen.insert(label)), labels.last()) {
        (Some(label), _) => {
            format!("the {side}s labelled {} are one vertex; if they are not, rename them", shown(label))
        }
        (_, Some(last)) if TOTALS.contains(&last.to_lowercase().as_str()) => {
            format!("the {side} {} was read as a vertex; if it holds sums, remove it", shown(last))
        }
        _ => return Ok(None),
    };
    Ok(Some(Message::from(remark).into_doubt()))
}

impl RowFormat {
    /// Gives `each` the line and the fields of every row, and `comment` the line and the text of every comment.
    fn each_row<'a>(
        &self,
        mut lines: Lines<'a>,
        mut comment: impl FnMut(u64, &[u8]),
        mut each: impl FnMut(u64, &[Field<'a>]) -> Result<(), Error>,
    ) -> Result<u64, Error> {
        let mut fields = Vec::new();
        while !lines.rest.is_empty() {
            let line = lines.line;
            if self.dialect.is_comment(lines.rest) {
                comment(line, lines.next().unwrap_or_default().1);
            } else if self.dialect.split(&mut lines, &mut fields).is_err() {
                let cause = "a quote opens here and is not closed at the end of a field; close it, or pass ";
                return Err(malformed(message![cause, Setting::NoQuotes.remedy()]).with_line(line));
            } else if fields.iter().any(|field| !field.is_empty()) {
                each(line, &fields).map_err(|error| error.with_line(line))?;
            }
        }
        Ok(lines.line)
    }

    /// A label may start with a comment's character, as a hashtag does. Such a row must not vanish unnoticed.
    fn could_be_row(&self, comment: &[u8]) -> bool {
        let mut fields = Vec::new();
        self.dialect.split(&mut Lines::new(comment), &mut fields).is_ok()
            && fields.len() == self.first + self.width
            && self.weights.read(&fields[fields.len() - 1], &mut Counts::default()).is_ok()
    }

    fn check_width(&self, fields: &[Field<'_>]) -> Result<(), Error> {
        let Some(extra) = fields.iter().skip(self.first + self.width).find(|field| !field.is_empty()) else {
            return Ok(());
        };
        let cause = format!("{} is beyond the matrix's {} columns; correct the row", shown(extra), self.width);
        Err(inconsistent(cause))
    }

    /// A row that ends early lacks its last weights.
    fn weight(&self, fields: &[Field<'_>], column: usize, counts: &mut Counts) -> Result<f64, Error> {
        fields.get(self.first + column).map_or(Ok(f64::NAN), |field| self.weights.read(field, counts))
    }

    fn label<'f>(&self, fields: &'f [Field<'_>]) -> Option<Cow<'f, str>> {
        self.has_label.then(|| fields.get(self.first - 1).map(|field| decode::text(field)).unwrap_or_default())
    }
}

impl Survey {
    /// Reads the `body`, which starts at this `line`, in memory that follows the rows and the columns.
    fn of(mut body: impl Read, mut line: u64, format: &RowFormat, header: Option<&[String]>) -> Result<Self, Error> {
        let places: HashMap<_, _> = header.unwrap_or_default().iter().map(String::as_str).zip(0..).collect();
        let mut survey = Self::default();
        let mut skipped_rows = Vec::new();
        let mut text = Vec::new();
        loop {
            let wanted = text.len().max(BLOCK_BYTES);
            let ended = (&mut body).take(wanted as u64).read_to_end(&mut text).map_err(damaged)? < wanted;
            let whole = if ended { text.len() } else { format.dialect.whole_rows(whole_lines(&text)) };
            if whole == 0 && text.len() > MAX_LINE_BYTES {
                return Err(line_too_long(MAX_LINE_BYTES).with_line(line));
            }
            line = format.each_row(
                Lines { rest: &text[..whole], line },
                |line, comment| skipped_rows.extend(format.could_be_row(comment).then_some(line)),
                |line, fields| survey.add_row(line, fields, format, &places),
            )?;
            if ended {
                return Ok(Self { skipped_rows, ..survey });
            }
            text.drain(..whole);
        }
    }

    fn add_row(
        &mut self,
        line: u64,
        fields: &[Field<'_>],
        format: &RowFormat,
        places: &HashMap<&str, u64>,
    ) -> Result<(), Error> {
        format.check_width(fields)?;
        let row = self.lines.len();
        check_vertex_count(row)?;
        let label = format.label(fields);
        let place_of = |label: &str| places.get(label).or_else(|| places.get(as_r_name(label).as_str())).copied();
        let own_column = label.as_deref().filter(|_| self.own_columns.len() == row).and_then(place_of);
        self.lines.push(line);
        self.labels.extend(label.map(Cow::into_owned));
        self.own_columns.extend(own_column);
        // More rows than columns rule out one set.
        for column in (0..format.width).take_while(|_| row < format.width) {
            // The second reading reports a bad weight, unless it is on the diagonal of one set.
            let value = format.weight(fields, column, &mut Counts::default()).unwrap_or(f64::NAN);
            self.by_position.add(row as u64, column as u64, value);
            if let Some(own_column) = own_column {
                self.by_label.add(own_column, column as u64, value);
            }
        }
        Ok(())
    }
}

impl TextMatrix {
    /// Decides on the sets and the ids, and says why in `notes`.
    fn new(
        format: RowFormat,
        survey: Survey,
        header: Option<Vec<String>>,
        bipartite: bool,
        notes: &mut Vec<Message>,
    ) -> Self {
        let height = survey.lines.len();
        let row_labels = format.has_label.then_some(&survey.labels[..]);
        let ids = |own: Option<&[String]>, other, count| match own {
            Some(labels) => labels.iter().map(|label| Label::from(label.as_str())).collect::<Vec<_>>(),
            None => (first_id(other)..).take(count).map(Label::printed).collect(),
        };
        let mut row_ids = ids(row_labels, header.as_deref(), height);
        let mut column_ids = ids(header.as_deref(), row_labels, format.width);
        let mut places: Vec<_> = (0..height as u64).collect();

        let are_own = |labels: Option<&[String]>| labels.is_some_and(|labels| first_number(labels).is_none());
        let rows_are_named = are_own(row_labels);
        let columns_are_named = are_own(header.as_deref());
        let is_square = height == format.width;
        let labels_agree = is_square && survey.own_columns.iter().collect::<HashSet<_>>().len() == height;
        let (sets, note) = if bipartite {
            (Sets::Two, None)
        } else if labels_agree && (rows_are_named || columns_are_named) {
            places = survey.own_columns;
            for (id, &place) in row_ids.iter().zip(&places) {
                column_ids[place as usize] = id.clone();
            }
            let (sets, note) = survey.by_label.sets_by_labels();
            (sets, Some(note))
        } else if is_square && !(rows_are_named && columns_are_named) {
            let (sets, note) = survey.by_position.sets_by_symmetry();
            if sets != Sets::Two && !columns_are_named {
                column_ids.clone_from(&row_ids);
            }
            (sets, Some(note))
        } else {
            (Sets::Two, doubt_about_overlap(&row_ids, &column_ids).filter(|_| rows_are_named && columns_are_named))
        };
        notes.extend(note);
        if sets != Sets::Two {
            row_ids.clone_from(&column_ids);
        }
        let rows = survey.lines.into_iter().zip(places).collect();
        Self { format, sets, rows, row_ids, column_ids, skipped_rows: survey.skipped_rows }
    }

    pub fn has_whole_ids(&self) -> bool {
        self.row_ids.iter().chain(&self.column_ids).all(|id| id.as_number().is_some())
    }

    pub fn parse(&self, lines: Lines<'_>, entries: &mut Entries<'_, impl Sink>) -> Result<(), Error> {
        let mut skipped = 0;
        let count_skipped = |line, _: &[u8]| skipped += u64::from(self.skipped_rows.binary_search(&line).is_ok());
        self.format.each_row(lines, count_skipped, |line, fields| self.parse_row(line, fields, entries))?;
        entries.counts.edge_comments += skipped;
        Ok(())
    }

    fn parse_row(&self, line: u64, fields: &[Field<'_>], entries: &mut Entries<'_, impl Sink>) -> Result<(), Error> {
        let found = self.rows.binary_search_by_key(&line, |&(line, _)| line);
        let (_, row) = self.rows[found.map_err(|_| inconsistent("the file changed while it was read; try again"))?];
        let u = self.row_ids[row as usize].borrowed();
        entries.counts.records += 1;
        entries.counts.legacy_ids += u64::from(matches!(self.format.label(fields), Some(Cow::Owned(_))));
        for (column, v) in (0..).zip(self.column_ids.iter().map(Label::borrowed)) {
            let value = match self.format.weight(fields, column as usize, &mut entries.counts) {
                // People put a dash or a cross on the diagonal.
                Err(_) if self.sets != Sets::Two && row == column => Ok(0.0),
                value => value,
            };
            value
                .and_then(|value| self.sets.push([row, column], [u, v], value, line, entries))
                .map_err(|error| in_column(error, v))?;
        }
        Ok(())
    }
}

#[cold]
fn in_column(error: Error, id: LabelRef<'_>) -> Error {
    match error {
        Error::Input { .. } => error.with_remark(format!(" (column {})", shown(id.to_string()))),
        other => other,
    }
}

/// Labels that nearly agree may be one set with a slip in its spelling, or with a row too few.
fn doubt_about_overlap(rows: &[Label], columns: &[Label]) -> Option<Message> {
    let loosely = |id: &Label| id.to_string().to_lowercase().replace([' ', '\u{a0}', '_', '.'], "");
    let columns: HashSet<_> = columns.iter().map(loosely).collect();
    let shared = rows.iter().find(|id| columns.contains(&loosely(id)))?;
    let remark = format!(
        "rows and columns are two sets, since their labels differ, so the row and the column {} are two vertices",
        shown(shared.to_string())
    );
    Some(message![remark, "; make the labels agree, or pass ", Setting::Bipartite.remedy()].into_doubt())
}
