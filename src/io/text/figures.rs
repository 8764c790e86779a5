//! Numbers as a summary shows them.

/// So many significant digits are shown, or all those before the point if they are more.
const DIGITS: i32 = 5;

/// Numbers outside this range are shown with an exponent.
const PLAIN: std::ops::Range<f64> = 1e-4..1e18;

/// Which way [`rounded`] goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rounding {
    /// To the nearest figure.
    Nearest,
    /// Never to a lesser figure, so that an upper bound stays one.
    Up,
    /// Never to a greater figure, so that a lower bound stays one.
    Down,
}

/// `count` with commas between its thousands.
pub fn grouped(count: u64) -> String {
    group(&count.to_string())
}

/// `count` with the noun that fits it.
pub fn counted(count: u64, one: &str, many: &str) -> String {
    format!("{} {}", grouped(count), if count == 1 { one } else { many })
}

/// A `value`, short enough to read.
pub fn rounded(value: f64, rounding: Rounding) -> String {
    if value == 0.0 || !value.is_finite() {
        return value.to_string();
    }
    if value < 0.0 {
        let mirrored = match rounding {
            Rounding::Nearest => Rounding::Nearest,
            Rounding::Up => Rounding::Down,
            Rounding::Down => Rounding::Up,
        };
        return format!("-{}", rounded(-value, mirrored));
    }
    let magnitude = value.log10().floor() as i32;
    let mut places = DIGITS - 1 - magnitude;
    if PLAIN.contains(&value) {
        places = places.max(0);
    }
    let spell = |value: f64| {
        if PLAIN.contains(&value) {
            format!("{value:.0$}", places.max(0) as usize)
        } else {
            format!("{value:.0$e}", DIGITS as usize - 1)
        }
    };
    let mut text = spell(value);
    let shown = text.parse().unwrap_or(value);
    let last_place = 10_f64.powf(f64::from(-places));
    if rounding == Rounding::Up && shown < value {
        text = spell((shown + last_place).max(value));
    } else if rounding == Rounding::Down && shown > value {
        text = spell((shown - last_place).min(value));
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
