//! TSPLIB's symmetric instances, as G. Reinelt's *TSPLIB 95* defines them. Its cities are to be paired.

use std::io::Read;

use super::{PointRow, Unlisted};
use crate::error::{Error, ErrorKind, Setting, message};
use crate::graph::{LabelRef, Labels};
use crate::io::errors::{damaged, inconsistent, malformed, unreadable};
use crate::io::format::layout::Layout;
use crate::io::options::ReadOptions;
use crate::io::text::{Head, Lines, Source, counted, shown, strict_weight, whole, words};
use crate::space::{AllPairs, Distance, Matrix, Metric, PointOptions};

/// The value of π in TSPLIB's formula for `GEO`.
#[expect(clippy::approx_constant, reason = "the published distances depend on it")]
const TSPLIB_PI: f64 = 3.141592;

/// The keyword and the value of a line such as `NAME : x` or `NODE_COORD_SECTION`.
fn entry(line: &[u8]) -> Option<(&str, &str)> {
    let mut parts = line.splitn(2, |&byte| byte == b':').map(|part| str::from_utf8(part.trim_ascii()));
    let keyword = parts.next()?.ok()?;
    let is_keyword = !keyword.is_empty() && keyword.bytes().all(|byte| byte.is_ascii_uppercase() || byte == b'_');
    is_keyword.then(|| (keyword, parts.next().and_then(Result::ok).unwrap_or("")))
}

pub fn recognises(head: Head<'_>) -> bool {
    let entries = head.lines().filter(|(_, line)| !line.is_empty()).map_while(|(_, line)| entry(line));
    entries.filter(|(keyword, value)| ["DIMENSION", "EDGE_WEIGHT_TYPE"].contains(keyword) && !value.is_empty()).count()
        >= 2
}

/// The specification's entries, each with its line.
struct Specification<'a>(Vec<(u64, &'a str, &'a str)>);

impl Specification<'_> {
    fn get(&self, wanted: &str) -> Result<(u64, &str), Error> {
        let found = self.0.iter().find(|(_, keyword, _)| *keyword == wanted);
        found
            .map(|&(line, _, value)| (line, value))
            .ok_or_else(|| malformed(format!("the file has no {wanted}; add it")))
    }
}

pub fn open(source: &mut Source, options: &ReadOptions) -> Result<(Layout, Unlisted), Error> {
    let PointOptions { metric, standardize, max_distance } = options.point_options;
    if metric != Metric::Euclidean || standardize {
        let cause = message![
            "a TSPLIB file says how its distances are measured; drop ",
            Setting::Metric,
            " and ",
            Setting::Standardize
        ];
        return Err(Error::new(ErrorKind::InvalidOption, cause));
    }
    let mut text = Vec::new();
    source.take_from(0).read_to_end(&mut text).map_err(damaged)?;
    let entries =
        Lines::new(&text).filter_map(|(line, text)| entry(text).map(|(keyword, value)| (line, keyword, value)));
    let specification = Specification(entries.collect());
    let section = |name: &str| {
        let (first, _) = specification.get(name)?;
        let below = Lines::new(&text).skip_while(move |&(line, _)| line <= first).filter(|(_, text)| !text.is_empty());
        Ok::<_, Error>(below.take_while(|(_, text)| entry(text).is_none()))
    };
    let (count_line, count) = specification.get("DIMENSION")?;
    let count =
        whole(count.as_bytes()).ok_or_else(|| malformed("the DIMENSION is no whole number").with_line(count_line))?;
    let (line, kind) = specification.get("EDGE_WEIGHT_TYPE")?;
    let layout =
        Layout { description: format!("TSPLIB, {}, {kind}", counted(count, "city", "cities")), ..Layout::default() };
    let (distance, dimensions) = match kind {
        "EUC_2D" => (Distance::Rounded, 2),
        "EUC_3D" => (Distance::Rounded, 3),
        "CEIL_2D" => (Distance::RoundedUp, 2),
        "ATT" => (Distance::PseudoEuclidean, 2),
        "GEO" => (Distance::Geographical, 2),
        "EXPLICIT" => {
            options.point_options.check(1)?;
            let order = specification.get("EDGE_WEIGHT_FORMAT")?;
            return Ok((layout, explicit(section("EDGE_WEIGHT_SECTION")?, count, order, max_distance)?));
        }
        _ => {
            let known = "only EUC_2D, EUC_3D, CEIL_2D, ATT, GEO and EXPLICIT are";
            return Err(
                unreadable(format!("distances of the kind {} are not read; {known}", shown(kind))).with_line(line)
            );
        }
    };

    let mut rows = Vec::new();
    let mut coordinates = Vec::new();
    for (line, text) in section("NODE_COORD_SECTION")? {
        let id = words(text).next().and_then(whole).filter(|_| words(text).count() == 1 + dimensions);
        let point: Result<Vec<f64>, _> = words(text).skip(1).map(strict_weight).collect();
        let (Some(id), Ok(point)) = (id, point) else {
            let cause = format!("expected a city's number and {dimensions} coordinates, but found {}", shown(text));
            return Err(malformed(cause).with_line(line));
        };
        coordinates.extend(point.into_iter().map(|value| if distance.is_spherical() { degrees(value) } else { value }));
        rows.push(PointRow { is_second: false, id: crate::Label::printed(id), line });
    }
    if rows.len() as u64 != count {
        let cause = format!(
            "the header declares {count} cities, but the file has {}; restore the file or correct the line",
            rows.len()
        );
        return Err(inconsistent(cause).with_line(count_line));
    }
    Ok((layout, Unlisted::of_points(rows, (coordinates, dimensions), false, (distance, &options.point_options))?))
}

/// `GEO` writes degrees and minutes as `DDD.MM`.
fn degrees(written: f64) -> f64 {
    (written.trunc() + 5.0 * written.fract() / 3.0) * (TSPLIB_PI / std::f64::consts::PI)
}

/// A matrix of distances between `count` cities, whose cells come in the `order` that is named on that line.
fn explicit<'a>(
    lines: impl Iterator<Item = (u64, &'a [u8])>,
    count: u64,
    (order_line, order): (u64, &str),
    max_distance: Option<f64>,
) -> Result<Unlisted, Error> {
    let numbers = lines.flat_map(|(line, text)| {
        words(text).map(move |word| strict_weight(word).map_err(|error| error.with_line(line)))
    });
    let numbers: Vec<f64> = numbers.collect::<Result<_, _>>()?;
    // A triangle by columns is the other triangle by rows, as the matrix is symmetric.
    let columns_of: fn(u64, u64) -> std::ops::Range<u64> = match order {
        "FULL_MATRIX" => |_, count| 0..count,
        "UPPER_ROW" | "LOWER_COL" => |row, count| row + 1..count,
        "LOWER_ROW" | "UPPER_COL" => |row, _| 0..row,
        "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => |row, count| row..count,
        "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => |row, _| 0..row + 1,
        _ => return Err(malformed(format!("{} is no order of a matrix's cells", shown(order))).with_line(order_line)),
    };
    let places =
        || (0..count).flat_map(|row| columns_of(row, count).map(move |column| (row * count + column) as usize));
    if count > numbers.len() as u64 + 1 || places().take(numbers.len() + 1).count() != numbers.len() {
        let cause = format!(
            "{} distances are not a {order} of {count} cities; restore the file or correct the header",
            numbers.len()
        );
        return Err(inconsistent(cause).with_line(order_line));
    }
    let mut cells = vec![f64::INFINITY; (count * count) as usize];
    for (place, distance) in
        places().zip(numbers).filter(|&(_, distance)| max_distance.is_none_or(|most| distance <= most))
    {
        cells[place] = distance;
    }
    let matrix = Matrix::new([count as usize; 2], cells.into())?.one_sided()?;
    Ok(Unlisted { ids: Labels::of_sorted((1..=count).map(LabelRef::Number), None), pairs: AllPairs::Matrix(matrix) })
}
