//! Numbers, as programs and people spell them.

use super::decode;
use super::lines::{after_line_end, shown};
use crate::Error;
use crate::graph::MAX_LABEL_DIGITS;
use crate::io::errors::malformed;
use crate::io::options::Decimal;

/// Multiplying a byte by this repeats it eight times.
const EACH_BYTE: u64 = u64::MAX / 0xff;
/// What locales put between thousands, besides points and commas.
const GROUP_MARKS: [char; 7] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}', '_'];
/// What programs write for a value that they lack, in lower case.
const MISSING: [&str; 12] = ["", "nan", "-nan", "na", "n/a", "#n/a", "<na>", "null", "\\n", "none", "nil", "missing"];

/// The number that `text` starts with, in plain digits with no leading zero, and the text after it.
#[inline(always)]
pub fn leading_number(text: &[u8]) -> Option<(u64, &[u8])> {
    let mut value = 0;
    let mut length = 0;
    if let Some(&bytes) = text.first_chunk() {
        // Up to eight digits at once: shift the others out, then join pairs, fours and eights by multiplying.
        let digits = u64::from_le_bytes(bytes) ^ (EACH_BYTE * u64::from(b'0'));
        let above_nine = (digits.wrapping_add(EACH_BYTE * 0x76) | digits) & (EACH_BYTE * 0x80);
        length = above_nine.trailing_zeros() as usize / 8;
        value = digits.checked_shl(8 * (8 - length as u32))?;
        value = (value.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
        value = (value.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
        value = value.wrapping_mul(10_000 << 32 | 1) >> 32;
    }
    while let Some(digit @ b'0'..=b'9') = text.get(length) {
        if length == MAX_LABEL_DIGITS {
            return None;
        }
        value = 10 * value + u64::from(digit - b'0');
        length += 1;
    }
    (length == 1 || length > 1 && text[0] != b'0').then(|| (value, &text[length..]))
}

/// The shape of a clean line: two plain numbers and perhaps a weight, with one separator between each two.
#[derive(Clone, Copy, Debug)]
pub struct CleanLine {
    pub separators: [u8; 2],
    pub weighted: bool,
    /// Whether a point in a weight is surely a decimal point.
    pub points: bool,
}

impl CleanLine {
    pub fn spaced(weighted: bool) -> Self {
        Self { separators: *b" \t", weighted, points: true }
    }

    /// The fast path of every reader: the entry that `text` starts with and the lines after it, if its line is clean.
    #[inline(always)]
    pub fn parse(self, text: &[u8]) -> Option<(u64, u64, f64, &[u8])> {
        let (u, rest) = leading_number(text)?;
        let (v, rest) = leading_number(self.after_separator(rest)?)?;
        if !self.weighted {
            return Some((u, v, 1.0, after_line_end(rest)?));
        }
        let field = self.after_separator(rest)?;
        if let Some((weight, rest)) = leading_number(field)
            && let Some(rest) = after_line_end(rest)
        {
            return Some((u, v, weight as f64, rest));
        }
        let (weight, length) = fast_float2::parse_partial::<f64, _>(field).ok()?;
        (self.points && weight.is_finite()).then_some((u, v, weight, after_line_end(&field[length..])?))
    }

    #[inline(always)]
    fn after_separator(self, text: &[u8]) -> Option<&[u8]> {
        let (&first, rest) = text.split_first()?;
        (first == self.separators[0] || first == self.separators[1]).then_some(rest)
    }
}

/// A count or an index: digits alone. One that is too large for 64 bits saturates.
pub fn whole(field: &[u8]) -> Option<u64> {
    let push = |value: u64, digit: &u8| value.saturating_mul(10).saturating_add(u64::from(digit - b'0'));
    (!field.is_empty() && field.iter().all(u8::is_ascii_digit)).then(|| field.iter().fold(0, push))
}

/// A weight in a format that programs write: a decimal point, no grouping, and perhaps Fortran's exponent.
pub fn strict_weight(field: &[u8]) -> Result<f64, Error> {
    let fortran = || fast_float2::parse(decode::text(field).replace(['d', 'D'], "e"));
    finite(fast_float2::parse(field).or_else(|_| fortran()).ok(), field)
}

/// Like [`strict_weight`], but a field that stands for no finite number gives its [`non_finite`] value.
pub fn any_weight(field: &[u8]) -> Result<f64, Error> {
    strict_weight(field).or_else(|error| non_finite(field).ok_or(error))
}

/// NaN for a field that is empty or a word like `NA`, and an infinity for one that spells it. `1e999` is neither.
pub fn non_finite(field: &[u8]) -> Option<f64> {
    let word = decode::text(field).trim().to_lowercase().replace('\u{2212}', "-").replace('\u{221e}', "inf");
    match word.as_str() {
        "-inf" | "-infinity" => Some(f64::NEG_INFINITY),
        "inf" | "infinity" | "+inf" | "+infinity" => Some(f64::INFINITY),
        word => MISSING.contains(&word).then_some(f64::NAN),
    }
}

/// Refuses NaN, infinity, and a `field` that gave no value.
pub fn finite(value: Option<f64>, field: &[u8]) -> Result<f64, Error> {
    Err(malformed(match value {
        Some(value) if value.is_finite() => return Ok(value),
        Some(_) => format!("the weight {} is not finite; correct or remove it", shown(field)),
        None if field.is_empty() => "the weight is missing; fill it in or remove the line".into(),
        None => format!("the weight {} is not a number; correct or remove it", shown(field)),
    }))
}

/// What `field` means with this decimal mark, if it is a number so. Marks between thousands must be in their places.
pub fn with_mark(field: &[u8], mark: Decimal) -> Option<f64> {
    let (point, other) = if mark == Decimal::Point { ('.', ',') } else { (',', '.') };
    let field = field.trim_ascii();
    if let Ok(value) = fast_float2::parse(field)
        && (mark == Decimal::Point || !field.contains(&b'.'))
    {
        return Some(value);
    }
    let text = decode::text(field);
    let (sign, text) = match text.strip_prefix(['-', '\u{2212}']) {
        Some(magnitude) => ("-", magnitude),
        None => ("", text.strip_prefix('+').unwrap_or(&text)),
    };
    let (mantissa, exponent) = text.split_once(['e', 'E', 'd', 'D']).unwrap_or((text, "0"));
    let (integer, fraction) = mantissa.split_once(point).unwrap_or((mantissa, ""));
    let groups: Vec<_> = integer.split(|c| c == other || GROUP_MARKS.contains(&c)).collect();
    let integer = groups.concat();
    if !are_thousands(&groups) || !integer.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    fast_float2::parse(format!("{sign}{integer}.{fraction}e{exponent}")).ok()
}

/// Whether these groups of digits have the lengths of thousands. India groups by twos above the last three digits.
fn are_thousands(groups: &[&str]) -> bool {
    let [first, middle @ .., last] = groups else { return true };
    let are_of = |size: usize| first.len() <= size && middle.iter().all(|group| group.len() == size);
    (are_of(2) || are_of(3)) && last.len() == 3 && !first.is_empty() && !first.starts_with('0')
}

/// Whether `field` is a number with either decimal mark.
pub fn is_numeric(field: &str) -> bool {
    let has_digit = field.bytes().any(|byte| byte.is_ascii_digit());
    has_digit && [Decimal::Point, Decimal::Comma].iter().any(|&mark| with_mark(field.as_bytes(), mark).is_some())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Label;

    #[test]
    fn the_fast_path_reads_numbers_as_ids_are_read() {
        for digits in 1..=20 {
            let nines = "9".repeat(digits);
            let padded = format!("0{}", "1".repeat(digits - 1));
            for text in [&nines, &"12345678901234567890"[..digits], &padded] {
                for tail in ["", " ", ":", "/", "\u{e9}1234567", "\n12345678"] {
                    let line = format!("{text}{tail}");
                    let expected = Label::from(text).as_number().map(|number| (number, tail.as_bytes()));
                    assert_eq!(leading_number(line.as_bytes()), expected, "{line:?}");
                }
            }
        }
    }
}
