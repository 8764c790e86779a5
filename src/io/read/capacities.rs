//! A table of ids and their capacities.

use foldhash::HashMap;

use crate::error::{Error, Message, Setting, message};
use crate::graph::{Label, LabelRef, Labels, Vertex};
use crate::io::errors::{inconsistent, malformed};
use crate::io::format::rows::Rows;
use crate::io::input::Input;
use crate::io::options::ReadOptions;
use crate::io::text::{Source, counted, mentioned, shown, whole_number};

/// Vertices with their capacities, and what to say of the table.
pub type ListedCapacities = (Vec<(Vertex, u32)>, Vec<Message>);

/// The capacities that the table in `options`, if there is one, gives to these `ids`. If they are `whole`, then `2.0` in the table means `2`.
pub fn read_capacities(ids: &Labels, whole: bool, options: &ReadOptions) -> Result<ListedCapacities, Error> {
    let Some(path) = &options.capacities else { return Ok(Default::default()) };
    let mut source = Source::open(Input::from(path).into_single()?, options.encoding.as_deref())?;
    let table = Rows::read(&mut source, &ReadOptions::default()).map_err(|error| error.with_file(&source.name))?;
    let listed = parse(&table, ids, whole).map_err(|error| error.with_file(&source.name))?;
    let mut capacities = Vec::new();
    let mut unknown = Vec::new();
    let mut on_both_sides = Vec::new();
    for (id, capacity) in &listed {
        let before = capacities.len();
        capacities.extend(ids.vertices_of(id.borrowed()).map(|v| (v, *capacity)));
        match capacities.len() - before {
            0 => unknown.push(id),
            1 => {}
            _ => on_both_sides.push(id),
        }
    }
    let remark = |ids: Vec<&Label>, what: &str| {
        let count = counted(ids.len() as u64, "id", "ids");
        Some(
            Message::from(format!("{} has {count} {what}, such as {}", source.name, mentioned(ids.first()?)))
                .into_doubt(),
        )
    };
    let remarks = [
        remark(unknown, "not in the graph"),
        remark(on_both_sides, "of both a row and a column, which each got the capacity"),
    ];
    let titles = table.titles.into_iter().map(|title| message![format!("in {}, ", source.name), title]);
    Ok((capacities, titles.chain(remarks.into_iter().flatten()).collect()))
}

/// The columns of the ids and of the capacities. Numbers of the rows may come first. The capacities' column is named so,
/// or else is the second of two.
fn columns(table: &Rows) -> Result<[usize; 2], Error> {
    let first = usize::from(table.width() > 2 && table.starts_with_index());
    match (table.column("capacity", Setting::Capacities), table.width() - first) {
        (Ok(named), 2..) => Ok([first + usize::from(named == first), named]),
        (_, 2) => Ok([first, first + 1]),
        (_, width) => {
            let found = counted(width as u64, "column", "columns");
            let advice = "with more, name one \"capacity\"";
            Err(malformed(format!("expected an id and its capacity in each row, but found {found}; {advice}")))
        }
    }
}

/// Each id once, in the order of the table.
fn parse(table: &Rows, ids: &Labels, are_whole: bool) -> Result<Vec<(Label, u32)>, Error> {
    if table.width() == 0 {
        return Ok(Vec::new());
    }
    let [id_column, column] = columns(table)?;
    let numbers = table.numbers(&[column])?;
    let mut listed = Vec::new();
    let mut lines: HashMap<Label, (u32, u64)> = HashMap::default();
    let id_of =
        |text: &str| Label::from(LabelRef::parse(&whole_number(text).filter(|_| are_whole).unwrap_or(text.into())));
    // A first row that starts with a vertex is data, however its capacity is spoilt, unless that names its column.
    let is_named = table.column("capacity", Setting::Capacities).is_ok();
    let is_vertex = ids.vertices_of(id_of(table.first_cell(id_column)).borrowed()).next().is_some();
    let has_header = table.has_header(&[column], is_named) && (is_named || !is_vertex);
    table.each(usize::from(has_header)..usize::MAX, |line, row| {
        let text = row.text(id_column);
        if text.is_empty() {
            return Err(malformed("the id is missing; fill it in, or remove the row"));
        }
        let id = id_of(&text);
        let Some(capacity) = row
            .number(column, numbers)
            .ok()
            .filter(|value| *value >= 0.0 && (value.fract() == 0.0 || value.is_infinite()))
        else {
            return Err(malformed(format!(
                "the capacity {} is not a whole number from 0; correct it",
                shown(row.text(column).as_ref())
            )));
        };
        // No vertex has as many edges as the greatest `u32`, to which this saturates.
        let capacity = capacity as u32;
        match *lines.entry(id.clone()).or_insert((capacity, line)) {
            (_, first) if first == line => listed.push((id, capacity)),
            (earlier, first) if earlier != capacity => {
                return Err(inconsistent(format!(
                    "{} has the capacity {capacity} here, and {earlier} on line {first}; remove one",
                    mentioned(&id)
                )));
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(listed)
}
