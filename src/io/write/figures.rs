//! Numbers as a summary shows them.

/// So many significant digits are shown, or all those before the point if they are more.
const DIGITS: i32 = 5;

/// Numbers outside this range are shown with an exponent.
const PLAIN: std::ops::Range<f64> = 1e-4..1e18;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    Nearest,
    Up,
}

/// `count` with commas between its thousands.
pub fn grouped(count: u64) -> String {
    group(&count.to_string())
}

/// `count` with the noun that fits it.
pub fn counted(count: u64, one: &str, many: &str) -> String {
    format!("{} {}", grouped(count), if count == 1 { one } else { many })
}

/// A non-negative `value`, short enough to read.
pub fn rounded(value: f64, rounding: Rounding) -> String {
    if value == 0.0 || !value.is_finite() {
        return value.to_string();
    }
    let magnitude = value.log10().floor() as i32;
    let places = if PLAIN.contains(&value) { (DIGITS - 1 - magnitude).max(0) } else { DIGITS - 1 - magnitude };
    let spell = |value: f64| match PLAIN.contains(&value) {
        true => format!("{value:.0$}", places.max(0) as usize),
        false => format!("{value:.0$e}", DIGITS as usize - 1),
    };
    let mut text = spell(value);
    if let Some(shown) = text.parse::<f64>().ok().filter(|&shown| rounding == Rounding::Up && shown < value) {
        text = spell((shown + 10f64.powf(f64::from(-places))).max(value));
    }
    match text.split_once('.') {
        _ if text.contains('e') => text,
        Some((whole, part)) => format!("{}.{}", group(whole), part.trim_end_matches('0')).trim_end_matches('.').into(),
        None => group(&text),
    }
}

fn group(digits: &str) -> String {
    let mut text = String::new();
    for (at, digit) in digits.chars().enumerate() {
        if at > 0 && (digits.len() - at).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_are_short_and_a_bound_is_rounded_up() {
        assert_eq!(grouped(1_234_567), "1,234,567");
        assert_eq!(rounded(821_874_498.0, Rounding::Up), "821,874,498");
        assert_eq!(rounded(2.5, Rounding::Up), "2.5");
        assert_eq!(rounded(0.300_001, Rounding::Nearest), "0.3");
        assert_eq!(rounded(0.300_001, Rounding::Up), "0.30001");
        assert_eq!(rounded(123_456.2, Rounding::Up), "123,457");
        assert_eq!(rounded(1.234_51e300, Rounding::Up), "1.2346e300");
        assert_eq!(rounded(1.234_51e-300, Rounding::Nearest), "1.2345e-300");
    }
}
