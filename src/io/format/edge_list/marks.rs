//! Which decimal mark an edge list's weights use.

use crate::error::{Error, Setting, message};
use crate::io::errors::{ambiguous, inconsistent};
use crate::io::options::{Decimal, Separator};
use crate::io::text::{finite, non_finite, shown, with_mark};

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
    pub fn weight(self, field: &[u8]) -> Result<f64, Error> {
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
            (_, [Some(point), Some(comma)]) => {
                let cause = format!("the weight {} may be {point} or {comma}; pass ", shown(field));
                return Err(ambiguous(message![
                    cause,
                    Setting::Decimal.set_to("point"),
                    " or ",
                    Setting::Decimal.set_to("comma")
                ]));
            }
            _ => {
                let cause = format!("the weight {} has another decimal mark than was expected", shown(field));
                return Err(inconsistent(message![
                    cause,
                    "; correct it, or set the mark with ",
                    Setting::Decimal.remedy()
                ]));
            }
        };
        finite(value, field)
    }
}

/// What a field means with a decimal point and with a decimal comma.
fn readings(field: &[u8]) -> [Option<f64>; 2] {
    [Decimal::Point, Decimal::Comma].map(|mark| with_mark(field, mark))
}
