//! Numbers as Java writes and reads them.

use std::fmt::LowerExp;
use std::str::FromStr;

use crate::base::hexadecimal_real;
use crate::machine::stop::{Abrupt, Outcome};

/// As `Double.toString` has it: the fewest digits that tell the number apart, but at least two.
pub fn real<T: LowerExp + Into<f64> + Copy>(value: T) -> String {
    let (wide, shortest): (f64, _) = (value.into(), format!("{value:e}"));
    let sign = if wide.is_sign_negative() { "-" } else { "" };
    if !wide.is_finite() {
        return if wide.is_nan() { "NaN".to_owned() } else { format!("{sign}Infinity") };
    }
    let scientific = if shortest.contains('.') { shortest } else { format!("{value:.1e}") };
    let (mantissa, exponent) = scientific.split_once('e').expect("it has an exponent");
    let digits = mantissa.replace(['-', '.'], "");
    match exponent.parse::<i32>().expect("that is a number") {
        exponent @ -3..0 => {
            let zeros = "0".repeat((-exponent - 1) as usize);
            format!("{sign}0.{zeros}{}", digits.trim_end_matches('0'))
        }
        exponent @ 0..7 => {
            let padded = format!("{digits:0<width$}", width = exponent as usize + 2);
            let (whole, fraction) = padded.split_at(exponent as usize + 1);
            format!("{sign}{whole}.{fraction}")
        }
        exponent => format!("{mantissa}E{exponent}"),
    }
}

pub fn unsigned(mut value: u64, radix: i32) -> String {
    let radix = if (2..=36).contains(&radix) { radix as u32 } else { 10 };
    let mut digits = Vec::new();
    while digits.is_empty() || value > 0 {
        digits.extend(char::from_digit((value % u64::from(radix)) as u32, radix));
        value /= u64::from(radix);
    }
    digits.iter().rev().collect()
}

pub fn signed(value: i64, radix: i32) -> String {
    format!("{}{}", if value < 0 { "-" } else { "" }, unsigned(value.unsigned_abs(), radix))
}

fn malformed(text: &str) -> Abrupt {
    Abrupt::fault("lang/NumberFormatException", format!("For input string: \"{text}\""))
}

pub fn parse_integer<T: TryFrom<i64>>(text: &str, radix: i32) -> Outcome<T> {
    let wide = (2..=36).contains(&radix).then(|| i64::from_str_radix(text, radix as u32).ok());
    wide.flatten().and_then(|it| T::try_from(it).ok()).ok_or_else(|| malformed(text))
}

/// `narrow` makes a double into the wanted type.
pub fn parse_real<T: FromStr>(text: &str, narrow: fn(f64) -> T) -> Outcome<T> {
    let text = text.trim_matches(|it| it <= ' ');
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    let sign = if text.starts_with('-') { -1.0 } else { 1.0 };
    let bare = |it: &'_ str| it.strip_suffix(['f', 'F', 'd', 'D']).unwrap_or(it).to_lowercase();
    let value = match digits {
        "" if text.is_empty() => {
            return Err(Abrupt::fault("lang/NumberFormatException", "empty String"));
        }
        "NaN" => Some(narrow(f64::NAN)),
        "Infinity" => Some(narrow(sign * f64::INFINITY)),
        _ if let Some(rest) = bare(digits).strip_prefix("0x") => {
            hexadecimal_real(rest).map(|it| narrow(sign * it))
        }
        // Rust would also take `inf` and `nan`.
        _ if digits.starts_with(char::is_alphabetic) => None,
        _ => bare(text).parse().ok(),
    };
    value.ok_or_else(|| malformed(text))
}
