//! Numbers, characters and the other constants.

use crate::base::diagnostic::Problem;
use crate::front::tac_text::cursor::{Checked, Cursor, fail};
use crate::front::tac_text::token::{TacKind, TacToken, unescaped};
use crate::front::tac_text::untyped::UNKNOWN;
use crate::front::tac_text::untyped::writer::Writer;
use crate::ir::{Constant, Scalar, TypeId, fold};

/// Takes a number, a character, `true`, `false` or `nil`, if one comes.
pub fn constant(writer: &mut Writer, cursor: &mut Cursor) -> Checked<Option<(Constant, TypeId)>> {
    let mut ahead = *cursor;
    ahead.eat("#");
    let is_negative = ahead.eat("-");
    let token = ahead.take();
    let constant = match token.kind {
        TacKind::Integer => integer(token, is_negative)?,
        TacKind::Real => real(token.text, is_negative),
        TacKind::Word if matches!(token.text, "Infinity" | "NaN") => real(token.text, is_negative),
        _ if is_negative => return Ok(None),
        TacKind::Character => match bytes(token)?[..] {
            [byte] => (Constant::Int((byte as i8).into()), TypeId::CHAR),
            _ => {
                let problem = Problem::error(token.span, "a character constant is one byte");
                return fail(problem.hint("a string goes in double quotes"));
            }
        },
        _ if token.is_any(&["true", "false"]) => {
            (Constant::Int(token.is("true").into()), TypeId::BOOL)
        }
        _ if token.is_any(&["nil", "null"]) => {
            (Constant::Nil, writer.program.types.pointer_to(UNKNOWN))
        }
        _ => return Ok(None),
    };
    *cursor = ahead;
    Ok(Some(constant))
}

/// An integer is a `long` if it says so or is too big for anything else, and unsigned if it says
/// so.
fn integer(token: TacToken, is_negative: bool) -> Checked<(Constant, TypeId)> {
    let digits = token.text.trim_end_matches(['l', 'L', 'u', 'U']);
    let magnitude = match digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
        Some(hexadecimal) => i128::from_str_radix(hexadecimal, 16),
        None => digits.parse(),
    };
    let value = magnitude.ok().map(|magnitude| if is_negative { -magnitude } else { magnitude });
    let suffix = &token.text[digits.len()..];
    let [narrow, wide] = if suffix.contains(['u', 'U']) {
        [Scalar::UnsignedInt, Scalar::UnsignedLong]
    } else {
        [Scalar::Int, Scalar::Long]
    };
    let types = if suffix.contains(['l', 'L']) { &[wide][..] } else { &[narrow, wide] };
    match value
        .and_then(|value| Some((value, *types.iter().find(|ty| ty.range().contains(&value))?)))
    {
        Some((value, ty)) => Ok((fold::number(value, ty), ty.id())),
        None => fail(Problem::error(token.span, "this integer does not fit in 64 bits")),
    }
}

fn real(text: &str, is_negative: bool) -> (Constant, TypeId) {
    let signed = |digits| format!("{}{digits}", if is_negative { "-" } else { "" });
    // The lexer lets through only what parses.
    match text.strip_suffix(['f', 'F']) {
        Some(digits) => {
            (Constant::Float(signed(digits).parse().unwrap_or(f32::NAN)), TypeId::FLOAT)
        }
        None => (Constant::Double(signed(text).parse().unwrap_or(f64::NAN)), TypeId::DOUBLE),
    }
}

pub fn bytes(literal: TacToken) -> Checked<Vec<u8>> {
    unescaped(literal.text).ok_or_else(|| {
        let problem = Problem::error(literal.span, "this has an unknown escape");
        problem.hint(r#"the escapes are \n \t \r \0 \\ \" \' and \x with two digits"#).into()
    })
}
