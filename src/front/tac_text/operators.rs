//! The operators of the textbook's notations, with the spellings that authors give them.

use super::cursor::Cursor;
use super::normalise::word_operator;
use super::token::TacKind;
use super::untyped::{Addressing, StepOp, StepOperator};
use crate::ir::notation::scalar_named;
use crate::ir::{BinaryOp, Relation, Scalar, UnaryOp};

pub fn unary_operator<'a>(text: &str) -> Option<StepOp<'a>> {
    let is_any = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    Some(match text {
        "*" => StepOp::Load(Addressing::Indirect),
        "~" => StepOp::Unary(UnaryOp::Complement),
        "new" => StepOp::New,
        _ if is_any(&["-", "minus", "uminus", "neg"]) => StepOp::Unary(UnaryOp::Negate),
        _ if is_any(&["!", "not"]) => StepOp::Unary(UnaryOp::Not),
        _ => {
            let (from, to) = crate::ir::notation::conversion_named(text)?;
            StepOp::Convert { from: Some(from), to }
        }
    })
}

/// Takes an operator that stands between two operands, as in `+`, `mod` or `real*`.
pub fn binary<'a>(cursor: &mut Cursor<'_, 'a>) -> Option<StepOp<'a>> {
    if let Some(operator) = cursor.take_operator() {
        return binary_operator(&operator);
    }
    let (first, second) = (cursor.peek(), cursor.ahead(1));
    // Before a name, `**` could be a product with what a pointer points to.
    if first.is("*")
        && second.is("*")
        && first.touches(second)
        && matches!(cursor.ahead(2).kind, TacKind::Integer | TacKind::Real)
    {
        cursor.eat_all(&["*", "*"]);
        return binary_operator("**");
    }
    let is_typed = scalar_named(first.text).is_some() && second.kind == TacKind::Symbol;
    let op = match first.kind {
        TacKind::Word if is_typed => binary_operator(&[first.text, second.text].concat()),
        TacKind::Symbol => binary_operator(first.text),
        TacKind::Word => {
            let word = first.text.to_ascii_lowercase();
            binary_operator(&word).or_else(|| binary_operator(word_operator(&word)?))
        }
        _ => None,
    }?;
    (0..=u8::from(is_typed)).for_each(|_| _ = cursor.take());
    Some(op)
}

pub fn binary_operator<'a>(text: &str) -> Option<StepOp<'a>> {
    use BinaryOp::*;
    use StepOperator::{Arithmetic, Compare, Logical, Power};
    let letters = text.find(|character: char| !character.is_ascii_alphabetic()).unwrap_or(0);
    let (ty, symbol) = text.split_at(letters);
    let mut ty = if ty.is_empty() { None } else { Some(scalar_named(ty)?) };
    let is = |word: &str| symbol.eq_ignore_ascii_case(word);
    let operator = match symbol {
        "+" => Arithmetic(Add),
        "-" => Arithmetic(Subtract),
        "*" => Arithmetic(Multiply),
        "/" => Arithmetic(Divide),
        "&" => Arithmetic(And),
        "|" => Arithmetic(Or),
        "^" => Arithmetic(Xor),
        "↑" | "**" => Power,
        ">>" => Arithmetic(ShiftRight),
        _ if is("%") || is("mod") => Arithmetic(Remainder),
        _ if is("<<") || is("shl") => Arithmetic(ShiftLeft),
        _ if is(">>>") || is("shr") => Arithmetic(ShiftRightUnsigned),
        _ if is("&&") || is("and") => Logical(And),
        _ if is("||") || is("or") => Logical(Or),
        _ if is("xor") => Logical(Xor),
        _ if is("div") => {
            ty = Some(Scalar::Int);
            Arithmetic(Divide)
        }
        _ => Compare(relation(symbol)?),
    };
    Some(StepOp::Binary(operator, ty))
}

/// A relation, as a symbol or as the end of a mnemonic such as `jmpgt`.
pub fn relation(text: &str) -> Option<Relation> {
    Some(match text {
        "==" | "=" | "eq" => Relation::Equal,
        "!=" | "<>" | "ne" | "neq" => Relation::NotEqual,
        "<" | "lt" => Relation::Less,
        "<=" | "le" | "leq" => Relation::LessOrEqual,
        ">" | "gt" => Relation::Greater,
        ">=" | "ge" | "geq" => Relation::GreaterOrEqual,
        _ => return None,
    })
}

/// Whether a word before `(` is an operator, and not a function that is called.
pub fn is_operator(word: &str) -> bool {
    unary_operator(word).is_some() && word != "neg" || word == "addr"
}
