//! Numbers, as programs and people spell them.

use std::borrow::Cow;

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
/// The signs that a spreadsheet puts before or after a number. One that holds another comes before it.
const UNITS: [&str; 29] = [
    "%", "US$", "CA$", "NZ$", "HK$", "R$", "A$", "C$", "$", "\u{20ac}", "\u{a3}", "\u{a5}", "\u{ffe5}", "\u{20b9}",
    "\u{20a9}", "\u{20bd}", "\u{20ba}", "\u{20aa}", "\u{20ab}", "\u{20b1}", "\u{20b4}", "\u{20a6}", "\u{e3f}",
    "z\u{142}", "K\u{10d}", "kr", "CHF", "EUR", "USD",
];
/// An id with a greater exponent is a name.
const MAX_ID_EXPONENT: usize = 40;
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

/// The plain spelling of `id`, if it is a whole number: `2` for `2`, `2.0` and `2e+00`. `007` stays as it is.
///
/// It works on the digits, so that no id is rounded.
pub fn whole_number(id: &str) -> Option<Cow<'_, str>> {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let magnitude = id.strip_prefix('-').unwrap_or(id);
    let (integer, rest) = magnitude.split_at(magnitude.bytes().take_while(u8::is_ascii_digit).count());
    if integer.is_empty() || !rest.is_empty() && integer.len() > 1 && integer.starts_with('0') {
        return None;
    }
    let (fraction, exponent) = rest.split_once(['e', 'E']).unwrap_or((rest, "0"));
    let fraction = if fraction.is_empty() { "" } else { fraction.strip_prefix('.')?.trim_end_matches('0') };
    let exponent = exponent.parse::<usize>().ok().filter(|&exponent| exponent <= MAX_ID_EXPONENT)?;
    let zeros = exponent.checked_sub(fraction.len()).filter(|_| is_digits(fraction))?;
    let signed = &id[..id.len() - rest.len()];
    match (integer, exponent) {
        ("0", 0) if !rest.is_empty() => Some("0".into()),
        (_, 0) => Some(signed.into()),
        // No program writes a number so, while a hash may look like it.
        ("0", _) => None,
        _ => Some([signed, fraction, &"0".repeat(zeros)].concat().into()),
    }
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
    if field.last().is_some_and(u8::is_ascii_digit) {
        return None;
    }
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
///
/// A currency's sign is passed over, and per cents are hundredths.
pub fn with_mark(field: &[u8], mark: Decimal) -> Option<f64> {
    let field = field.trim_ascii();
    if let Ok(value) = fast_float2::parse(field)
        && (mark == Decimal::Point || !field.contains(&b'.'))
    {
        return Some(value);
    }
    let text = decode::text(field);
    match find_unit(&text) {
        Some((unit, amount)) if UNITS[unit] == "%" => spelt_out(&amount, mark, -2),
        // Accountants write a dash for nothing, and a loss in brackets.
        Some((_, amount)) if amount.trim_end_matches('?').trim() == "-" => Some(0.0),
        Some((_, amount)) => match amount.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
            Some(loss) => spelt_out(loss.trim(), mark, 0).map(|loss| -loss),
            None => spelt_out(&amount, mark, 0),
        },
        None => spelt_out(&text, mark, 0),
    }
}

/// The unit of a weight that is a number, by its place in a fixed list of under 32. That of per cents is 0.
#[inline]
pub fn unit_of(weight: &[u8]) -> Option<usize> {
    if is_bare(weight) { None } else { find_unit(&decode::text(weight)).map(|(unit, _)| unit) }
}

/// Whether a field starts and ends as a number without a unit does, which is far quicker to tell than what unit it has.
#[inline]
fn is_bare(field: &[u8]) -> bool {
    matches!(field, [b'0'..=b'9'] | [b'0'..=b'9', .., b'0'..=b'9'])
}

/// Which unit stands before or after the digits of `text`, and the text without it.
fn find_unit(text: &str) -> Option<(usize, String)> {
    if is_bare(text.as_bytes()) {
        return None;
    }
    let has_digit = |part: &str| part.contains(|c: char| c.is_ascii_digit());
    let mut units = UNITS.iter().enumerate();
    let (unit, (before, after)) = units.find_map(|(place, unit)| Some((place, text.split_once(unit)?)))?;
    // An id such as EUR7 is no amount.
    let is_code = UNITS[unit].bytes().all(|byte| byte.is_ascii_alphabetic()) && after.starts_with(char::is_numeric);
    let is_inside = has_digit(before) && has_digit(after);
    (!is_code && !is_inside).then(|| (unit, [before.trim(), after.trim()].concat()))
}

/// The number that a person or a locale has spelt as `text`, times ten to the power `shift`.
fn spelt_out(text: &str, mark: Decimal, shift: i64) -> Option<f64> {
    let (point, other) = if mark == Decimal::Point { ('.', ',') } else { (',', '.') };
    let (sign, text) = match text.strip_prefix(['-', '\u{2212}']) {
        Some(magnitude) => ("-", magnitude),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    };
    let (mantissa, exponent) = text.split_once(['e', 'E', 'd', 'D']).unwrap_or((text, "0"));
    let (integer, fraction) = mantissa.split_once(point).unwrap_or((mantissa, ""));
    let groups: Vec<_> = integer.split(|c| c == other || GROUP_MARKS.contains(&c)).collect();
    let integer = groups.concat();
    if !are_thousands(&groups) || !integer.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let exponent = exponent.parse::<i64>().ok()?.saturating_add(shift);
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
    fn a_whole_number_has_one_spelling() {
        for (id, plain) in
            [("2.", "2"), ("-2.00", "-2"), ("-0.0", "0"), ("1e+05", "100000"), ("1.20E1", "12"), ("007", "007")]
        {
            assert_eq!(whole_number(id).as_deref(), Some(plain));
        }
        assert_eq!(whole_number("9.007199254740993e+15").as_deref(), Some("9007199254740993"));
        for name in
            ["", "-", "+2", "2.5", "1.10", "1.25e1", "07.0", "0e7", "1e", "1e-1", "1e99", "1.0.0", "1.x0e3", "2a"]
        {
            assert_eq!(whole_number(name), None, "{name}");
        }
    }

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
