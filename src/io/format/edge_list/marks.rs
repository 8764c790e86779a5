//! The weights in a table's cells, and which decimal mark they use.

use crate::error::{Error, Setting, message};
use crate::graph::Objective;
use crate::io::errors::{ambiguous, inconsistent};
use crate::io::format::entries::Counts;
use crate::io::options::{Decimal, ReadOptions, Separator, Weights};
use crate::io::text::{decode, finite, non_finite, shown, unit_of, with_mark};

/// The currencies of countries that put commas between thousands.
const POINT_CURRENCIES: [char; 4] = ['$', '\u{a3}', '\u{a5}', '\u{20b9}'];

/// Turns the cells of a column of weights into values for [`Entries::push_any`](crate::io::format::Entries::push_any).
#[derive(Clone, Copy, Debug)]
pub struct WeightReader {
    pub marks: DecimalMarks,
    objective: Objective,
    unit: bool,
    skip_missing: bool,
}

impl WeightReader {
    /// Uses the mark in `options`, or else the one that was `detected`.
    pub fn new(options: &ReadOptions, detected: DecimalMarks) -> Self {
        let marks = options.decimal.map_or(detected, DecimalMarks::Known);
        Self {
            marks,
            objective: options.objective,
            unit: options.weights == Weights::Unit,
            skip_missing: options.skip_missing,
        }
    }

    /// The same reader, for numbers that a program has spelt.
    pub fn with_points(self) -> Self {
        Self { marks: DecimalMarks::Known(Decimal::Point), ..self }
    }

    /// The value of a cell. Its unit, if it has one, goes into `counts`.
    #[inline(always)]
    pub fn read(self, cell: &[u8], counts: &mut Counts) -> Result<f64, Error> {
        if self.unit {
            return Ok(self.read_number(non_finite(cell).unwrap_or(1.0)));
        }
        let value = self.marks.weight(cell)?;
        if let Some(unit) = unit_of(cell) {
            counts.per_cents += u64::from(unit == 0);
            counts.units |= 1 << unit;
        }
        Ok(value)
    }

    /// The value of a cell that holds a number. If every edge is to weigh 1, only a mark of absence matters.
    #[inline]
    pub fn read_number(self, value: f64) -> f64 {
        let is_absent = self.objective.gain(value) == f64::NEG_INFINITY || value.is_nan() && self.skip_missing;
        if self.unit && !is_absent { 1.0 } else { value }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DecimalMarks {
    Known(Decimal),
    /// The first rows did not show it. A point is taken for a decimal point, and a comma in doubt is refused.
    LikelyPoint,
    /// Nor did they here, and the file is of a kind that often has decimal commas. Any weight in doubt is refused.
    Unknown,
}

impl DecimalMarks {
    /// The mark of the first weight that can be read in one way only.
    pub fn detect<'a>(mut weights: impl Iterator<Item = &'a str>, separator: Separator) -> Self {
        let shown_by = |weight: &str| match readings(weight.as_bytes()) {
            [Some(_), None] => Some(Self::Known(Decimal::Point)),
            [None, Some(_)] => Some(Self::Known(Decimal::Comma)),
            _ => None,
        };
        let assumed = if separator == Separator::Semicolon { Self::Unknown } else { Self::LikelyPoint };
        weights.find_map(shown_by).unwrap_or(assumed)
    }

    /// Whether a number as programs write it means what it seems to.
    pub fn trusts_points(self) -> bool {
        matches!(self, Self::Known(Decimal::Point) | Self::LikelyPoint)
    }

    #[inline]
    fn weight(self, field: &[u8]) -> Result<f64, Error> {
        match fast_float2::parse::<f64, _>(field) {
            Ok(weight) if weight.is_finite() && (self.trusts_points() || !field.contains(&b'.')) => Ok(weight),
            _ => self.unusual_weight(field),
        }
    }

    fn unusual_weight(self, field: &[u8]) -> Result<f64, Error> {
        if let Some(value) = non_finite(field) {
            return Ok(value);
        }
        let value = match (self, readings(field)) {
            (_, [None, None]) => None,
            (Self::Known(Decimal::Point), [Some(value), _]) | (Self::Known(Decimal::Comma), [_, Some(value)]) => {
                Some(value)
            }
            (Self::LikelyPoint | Self::Unknown, [Some(value), None]) | (Self::Unknown, [None, Some(value)]) => {
                Some(value)
            }
            (_, [Some(point), Some(comma)]) if point.to_bits() == comma.to_bits() => Some(point),
            (Self::LikelyPoint, [Some(point), Some(_)]) if is_plainly_pointed(field) => Some(point),
            (_, [Some(point), Some(comma)]) => {
                let cause = format!("the weight {} may be {point} or {comma}; pass ", shown(field));
                return Err(ambiguous(message![
                    cause,
                    Setting::Decimal.set_to("point"),
                    " or ",
                    Setting::Decimal.set_to("comma")
                ]));
            }
            (Self::LikelyPoint, _) => {
                let cause = format!("the weight {} has a decimal comma; if that is meant, pass ", shown(field));
                return Err(inconsistent(message![cause, Setting::Decimal.set_to("comma")]));
            }
            _ => {
                let cause = "has another decimal mark than was expected; use one mark in all the weights";
                return Err(inconsistent(format!("the weight {} {cause}", shown(field))));
            }
        };
        finite(value, field)
    }
}

/// Whether a field that could have either mark is as `$1,250` and `1.250%` are.
fn is_plainly_pointed(field: &[u8]) -> bool {
    let text = decode::text(field);
    text.trim_start_matches(['-', '(']).starts_with(POINT_CURRENCIES) || text.ends_with('%') && !text.contains(',')
}

/// What a field means with a decimal point and with a decimal comma.
fn readings(field: &[u8]) -> [Option<f64>; 2] {
    [Decimal::Point, Decimal::Comma].map(|mark| with_mark(field, mark))
}
