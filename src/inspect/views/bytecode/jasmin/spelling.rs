//! Names and constants, written so that Jasmin reads them back exactly. All of it is ASCII, since
//! Jasmin reads a file in whatever encoding the machine has.

use crate::classfile::flags;
use crate::classfile::model::Constant;
use crate::front::jasmin::is_mnemonic;

/// Besides the mnemonics and the flags.
const KEYWORDS: &str = "field from method to is using signature stack offset locals use inner outer class \
    visible invisible visibleparam invisibleparam default breakpoint";

pub fn word(name: &str) -> String {
    let escape = |unit: u16| match u8::try_from(unit) {
        Ok(byte) if byte.is_ascii_graphic() && !br#"\'":="#.contains(&byte) => {
            char::from(byte).to_string()
        }
        _ => format!("\\u{unit:04x}"),
    };
    let spelt: String = name.encode_utf16().map(escape).collect();
    let is_reserved = is_mnemonic(name)
        || flags::named(name).is_some()
        || KEYWORDS.split(' ').any(|it| it == name);
    let looks_like_number = name
        .strip_prefix('$')
        .unwrap_or(name)
        .starts_with(|it: char| it.is_ascii_digit() || "+-.;".contains(it));
    if is_reserved || looks_like_number || name == "$" { format!("'{spelt}'") } else { spelt }
}

pub fn string(units: impl Iterator<Item = u16>) -> String {
    let escape = |unit: u16| match u8::try_from(unit) {
        Ok(byte @ (b'\t' | b'\n' | b'\r' | b'"' | b'\\')) => byte.escape_ascii().to_string(),
        Ok(byte @ b' '..=b'~') => char::from(byte).to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    format!("\"{}\"", String::from_iter(units.map(escape)))
}

/// A float or a double must be finite.
pub fn constant(constant: &Constant) -> String {
    // Jasmin tells a real by its point.
    let with_point =
        |digits: String| if digits.contains('.') { digits } else { digits.replace('e', ".0e") };
    match constant {
        Constant::Int(value) => value.to_string(),
        Constant::Long(value) => value.to_string(),
        &Constant::Float(bits) => {
            let (value, shortest) = (f32::from_bits(bits), format!("{:?}", f32::from_bits(bits)));
            // It is read as a double first, and rounding twice can give another float.
            let reads_back = shortest.parse::<f64>().is_ok_and(|it| it as f32 == value);
            with_point(if reads_back { shortest } else { format!("{:?}", f64::from(value)) })
        }
        &Constant::Double(bits) => with_point(format!("{:?}", f64::from_bits(bits))) + "d",
        Constant::String(units) => string(units.iter().copied()),
        Constant::Class(name) | Constant::Other(name) => word(name),
    }
}
