//! A table with a point in each row.

use super::{PointRow, Unlisted};
use crate::error::{Error, ErrorKind, Setting, message};
use crate::graph::{Label, LabelRef};
use crate::io::errors::{inconsistent, malformed};
use crate::io::format::layout::Layout;
use crate::io::format::rows::Rows;
use crate::io::options::{PointColumns, ReadOptions};
use crate::io::text::{Source, counted, shown};
use crate::space::Distance;

pub fn open(source: &mut Source, wanted: &PointColumns, options: &ReadOptions) -> Result<(Layout, Unlisted), Error> {
    options.point_options.check(wanted.coordinates.len())?;
    let table = Rows::read(source, options)?;
    let columns: Vec<usize> =
        wanted.coordinates.iter().map(|name| table.column(name, Setting::Points)).collect::<Result<_, _>>()?;
    let id_column = wanted.id.as_ref().map(|name| table.column(name, Setting::Id)).transpose()?;
    let side_column = wanted.sides.as_ref().map(|name| table.column(name, Setting::Sides)).transpose()?;
    let mut names = wanted.coordinates.iter().chain(&wanted.id).chain(&wanted.sides);
    let has_header = table.has_header(&columns, names.any(|name| table.numbered(name).is_none()));
    let label = |column| table.label(column, has_header);
    let numbers = table.numbers(&columns)?;

    let mut rows = Vec::new();
    let mut coordinates = Vec::new();
    let mut sides = SideValues::default();
    table.each(usize::from(has_header)..usize::MAX, |line, row| {
        let filled = |column: usize, what: &str| match row.text(column) {
            text if text.is_empty() => {
                Err(malformed(format!("the {what} in {} is missing; fill it in, or remove the row", label(column))))
            }
            text => Ok(text),
        };
        for &column in &columns {
            let cause = match row.number(column, numbers) {
                Ok(coordinate) if coordinate.is_finite() => {
                    coordinates.push(coordinate);
                    continue;
                }
                Err(error) if error.kind() == ErrorKind::Ambiguous => return Err(error),
                Ok(missing) if missing.is_nan() => "missing; fill it in".into(),
                _ => format!("{}, which is not a finite number; correct it", shown(row.text(column).as_ref())),
            };
            return Err(malformed(format!("the coordinate in {} is {cause}, or remove the row", label(column))));
        }
        let id = match id_column {
            Some(column) => Label::from(&*filled(column, "id")?),
            None => LabelRef::Number(rows.len() as u64 + 1).into(),
        };
        let is_second = side_column.map(|column| sides.is_second(&filled(column, "side")?)).transpose()?;
        rows.push(PointRow { is_second: is_second.unwrap_or(false), id, line });
        Ok(())
    })?;

    let mut layout = Layout { two_sided: side_column.is_some(), notes: table.titles.clone(), ..Layout::default() };
    if let Some(column) = side_column {
        layout.notes.push(sides.put_smaller_first(&mut rows, &label(column))?.into());
    }
    let names: Vec<String> = columns.iter().map(|&column| label(column)).collect();
    let ids = id_column.map_or("numbered from 1".into(), |column| format!("ids in {}", label(column)));
    let count = counted(rows.len() as u64, "point", "points");
    layout.description = format!("{count} {}, at {}, {ids}", table.origin, names.join(", "));
    let costs = (Distance::Plain(options.point_options.metric), &options.point_options);
    let points = Unlisted::of_points(rows, (coordinates, columns.len()), layout.two_sided, costs)?;
    Ok((layout, points))
}

/// The values in the column of sides, in the order of their first rows.
#[derive(Default)]
struct SideValues(Vec<String>);

impl SideValues {
    fn is_second(&mut self, value: &str) -> Result<bool, Error> {
        let place = self.0.iter().position(|known| known == value).unwrap_or(self.0.len());
        match &self.0[..] {
            [first, second] if place == 2 => {
                let values = format!("{} is a third beside {} and {}", shown(value), shown(first), shown(second));
                return Err(inconsistent(message![Setting::Sides, " needs a column with two values, but ", values]));
            }
            known if place == known.len() => self.0.push(value.into()),
            _ => {}
        }
        Ok(place == 1)
    }

    /// Makes the smaller side the first, as the treated are beside their controls, and says which that is.
    fn put_smaller_first(self, rows: &mut [PointRow], column: &str) -> Result<String, Error> {
        let Ok(values) = <[String; 2]>::try_from(self.0) else {
            return Err(inconsistent(message![
                Setting::Sides,
                format!(" needs a column with two values, and {column} has fewer")
            ]));
        };
        let seconds = rows.iter().filter(|row| row.is_second).count();
        let mut sides = [(rows.len() - seconds, &values[0]), (seconds, &values[1])];
        if sides[1] < sides[0] {
            sides.reverse();
            rows.iter_mut().for_each(|row| row.is_second = !row.is_second);
        }
        let [first, second] =
            sides.map(|(count, value)| format!("{} with {}", counted(count as u64, "point", "points"), shown(value)));
        Ok(format!("{column} puts {first} in the first column of the pairs, and {second} in the second"))
    }
}
