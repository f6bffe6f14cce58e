//! Numbers, characters and strings as text.

use std::fmt::Write;

use crate::ir::{Constant, Global, Scalar, Type, TypeId, Types};

/// A number of the given type. With `marks_floats`, a `float` is written as in `1.0f`.
pub fn constant_text(constant: Constant, scalar: Option<Scalar>, marks_floats: bool) -> String {
    let suffix = if marks_floats { "f" } else { "" };
    match (constant, scalar) {
        (Constant::Int(value), Some(Scalar::Bool)) => (value != 0).to_string(),
        (Constant::Int(code @ 0..=127), Some(Scalar::Char | Scalar::Character)) => {
            enclosed(&[code as u8], '\'')
        }
        (Constant::Int(bits), Some(Scalar::UnsignedInt)) => format!("{}U", bits as u32),
        (Constant::Long(bits), Some(Scalar::UnsignedLong)) => format!("{}UL", bits as u64),
        (Constant::Int(value), _) => value.to_string(),
        (Constant::Long(value), _) => format!("{value}L"),
        (Constant::Float(value), _) if value.is_finite() => format!("{value:?}{suffix}"),
        (Constant::Float(value), _) => constant_text(Constant::Double(value.into()), None, false),
        (Constant::Double(value), _) if value.is_infinite() => {
            format!("{}Infinity", if value < 0.0 { "-" } else { "" })
        }
        (Constant::Double(value), _) => format!("{value:?}"),
        (Constant::Nil | Constant::Text(_), _) => "nil".to_owned(),
    }
}

/// Bytes as a string literal, with every control character escaped.
pub fn quoted(bytes: &[u8]) -> String {
    enclosed(bytes, '"')
}

/// The string that a literal's array holds, without the NUL that ends it.
pub fn literal_text(types: &Types, literal: &Global) -> String {
    let bytes = stored_bytes(types, literal);
    quoted(bytes.strip_suffix(&[0]).unwrap_or(&bytes))
}

/// The literal as it was written: a Pascal string without its length and its padding, and a set by
/// its members.
pub fn written_literal(types: &Types, literal: &Global) -> String {
    let pascal = pascal_contents(types, literal.symbol.ty, &stored_bytes(types, literal));
    pascal.unwrap_or_else(|| literal_text(types, literal))
}

/// The string or the set that these bytes hold, if `ty` is one. A string may be cut short.
pub fn pascal_contents(types: &Types, ty: TypeId, bytes: &[u8]) -> Option<String> {
    match (types[ty], bytes) {
        (Type::String { .. }, [length, text @ ..]) => {
            Some(text.get(..usize::from(*length)).map_or_else(|| quoted(text) + "…", quoted))
        }
        (Type::Set(member), bits) => Some(set_text(bits.get(..32)?, types.scalar(member))),
        _ => None,
    }
}

/// As in `[1, 5..9]`.
fn set_text(bits: &[u8], member: Option<Scalar>) -> String {
    let members: Vec<i32> =
        (0..256).filter(|&it| bits[it as usize / 8] >> (it % 8) & 1 == 1).collect();
    let text = |value| constant_text(Constant::Int(value), member, false);
    let runs = members.chunk_by(|&before, &after| before + 1 == after).map(|run| match *run {
        [first, .., last] => format!("{}..{}", text(first), text(last)),
        _ => text(run[0]),
    });
    format!("[{}]", runs.collect::<Vec<_>>().join(", "))
}

fn stored_bytes(types: &Types, literal: &Global) -> Vec<u8> {
    let mut bytes = vec![0; types.flatten(literal.symbol.ty).1 as usize];
    for &(index, value) in &literal.data {
        if let (Some(byte), Constant::Int(code)) = (bytes.get_mut(index as usize), value) {
            *byte = code as u8;
        }
    }
    bytes
}

fn enclosed(bytes: &[u8], quote: char) -> String {
    let mut text = String::from(quote);
    let escape = |text: &mut String, bytes: &[u8]| {
        for byte in bytes {
            // Writing to a string cannot fail.
            let _ = write!(text, "\\x{byte:02x}");
        }
    };
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\n' => text += "\\n",
                '\t' => text += "\\t",
                '\0' => text += "\\0",
                _ if character == quote || character == '\\' => text.extend(['\\', character]),
                ' '..='~' => text.push(character),
                _ if character.is_alphanumeric() => text.push(character),
                _ => escape(&mut text, character.encode_utf8(&mut [0; 4]).as_bytes()),
            }
        }
        escape(&mut text, chunk.invalid());
    }
    text.push(quote);
    text
}
