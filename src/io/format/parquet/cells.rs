//! Parquet's values as ids and weights.

use std::borrow::Cow;

use parquet::basic::{ConvertedType, LogicalType, Type as Physical};
use parquet::record::Field;
use parquet::schema::types::Type;

use crate::Error;
use crate::io::format::edge_list::WeightReader;
use crate::io::format::entries::Counts;
use crate::io::text::whole_number;

/// What the cells of a column are, by its declared type.
#[derive(Clone, Copy, PartialEq)]
pub enum CellType {
    Number,
    Text,
    /// Times, truth values and the like, which may be ids.
    Other,
    /// Lists, structures and intervals.
    Unreadable,
}

impl CellType {
    pub fn of(field: &Type) -> Self {
        let info = field.get_basic_info();
        if !field.is_primitive() || info.converted_type() == ConvertedType::INTERVAL {
            return Self::Unreadable;
        }
        match (info.logical_type_ref(), field.get_physical_type()) {
            (Some(LogicalType::Date | LogicalType::Time { .. } | LogicalType::Timestamp { .. }), _) => Self::Other,
            _ if info.converted_type() == ConvertedType::DECIMAL => Self::Number,
            (Some(LogicalType::Float16), _) => Self::Number,
            (_, Physical::INT32 | Physical::INT64 | Physical::FLOAT | Physical::DOUBLE) => Self::Number,
            (_, Physical::BYTE_ARRAY) => Self::Text,
            _ => Self::Other,
        }
    }
}

/// The value of a float, and how many binary digits its type holds.
fn float(cell: &Field) -> Option<(f64, u32)> {
    match *cell {
        Field::Double(value) => Some((value, f64::MANTISSA_DIGITS)),
        Field::Float(value) => Some((value.into(), f32::MANTISSA_DIGITS)),
        Field::Float16(value) => Some((value.into(), 11)),
        _ => None,
    }
}

/// A cell as text, unless it is missing. A whole number is spelt the same whatever its type.
pub fn text(cell: &Field) -> Option<Cow<'_, str>> {
    Some(match (cell, float(cell)) {
        (Field::Null, _) => return None,
        // pandas turns a column of integers into floats as soon as one is missing.
        (_, Some((value, _))) if value.is_nan() => return None,
        (_, Some((value, _))) if value.fract() == 0.0 => format!("{:.0}", value + 0.0).into(),
        (Field::Double(number), _) => number.to_string().into(),
        (Field::Float(number), _) => number.to_string().into(),
        (Field::Decimal(_), _) => {
            let digits = cell.to_string();
            whole_number(&digits).unwrap_or(Cow::Borrowed(&digits)).into_owned().into()
        }
        (Field::Str(text), _) => text.into(),
        (Field::Bytes(bytes), _) => match str::from_utf8(bytes.data()) {
            Ok(text) => text.into(),
            Err(_) => bytes.data().iter().map(|byte| format!("{byte:02x}")).collect::<String>().into(),
        },
        (other, _) => other.to_string().into(),
    })
}

pub fn id<'a>(cell: &'a Field, counts: &mut Counts) -> Option<Cow<'a, str>> {
    if let Some((value, digits)) = float(cell) {
        counts.rounded_ids += u64::from(value.abs() >= (1_u64 << digits) as f64);
        counts.fractional_ids += u64::from(value.fract() != 0.0);
    }
    text(cell).filter(|text| !text.is_empty())
}

pub fn weight(cell: &Field, reader: WeightReader, counts: &mut Counts) -> Result<f64, Error> {
    let value = match (cell, float(cell)) {
        (_, Some((value, _))) => value,
        (Field::Long(value), _) => *value as f64,
        (Field::Int(value), _) => f64::from(*value),
        (Field::Null, _) => f64::NAN,
        (Field::Str(text), _) => return reader.read(text.as_bytes(), counts),
        (Field::Bytes(bytes), _) => return reader.read(bytes.data(), counts),
        (other, _) => return reader.with_points().read(other.to_string().as_bytes(), counts),
    };
    Ok(reader.read_number(value))
}
