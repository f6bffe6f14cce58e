//! What the operators of tuples and mnemonics mean. They come in lower case.

use crate::front::tac_text::operators::{binary_operator, relation, unary_operator};
use crate::front::tac_text::untyped::{StepOp, StepOperator};
use crate::ir::Relation;

#[derive(Clone, Copy)]
pub enum JumpTest {
    Always,
    /// Jumps if its operand is true, or if it is false, as this says.
    Value(bool),
    Compare(Relation, bool),
}

/// What a jump such as `j<`, `jnz` or `jmpgt` tests. The textbook's `case t v L` is one too.
pub fn jump(text: &str) -> Option<JumpTest> {
    if text == "case" {
        return Some(JumpTest::Compare(Relation::Equal, true));
    }
    let prefixes = ["jump", "jmp", "goto", "cjmp", "if", "branch", "br", "j", "b"];
    let (prefix, condition) = prefixes.iter().find_map(|it| Some((*it, text.strip_prefix(it)?)))?;
    Some(match (prefix, condition.trim_start_matches('_')) {
        ("cjmp" | "if", "") | ("if", "goto") | (_, "nz" | "t" | "true") => JumpTest::Value(true),
        ("b", "") => return None,
        (_, "") => JumpTest::Always,
        (_, "z" | "ez" | "zero" | "f" | "false" | "falsegoto") => JumpTest::Value(false),
        (_, "e") => JumpTest::Compare(Relation::Equal, true),
        (_, "l") => JumpTest::Compare(Relation::Less, true),
        (_, "g") => JumpTest::Compare(Relation::Greater, true),
        (_, condition) => match condition.strip_prefix("not") {
            Some(negated) => JumpTest::Compare(relation(negated)?, false),
            None => JumpTest::Compare(relation(condition)?, true),
        },
    })
}

/// An operator as the usual notation has it. One that is `None` keeps its own spelling.
#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    Copy,
    Unary(Option<&'static str>),
    Binary(Option<&'static str>),
    Comparison,
    Distance,
    AddressOf,
    /// With `[]`, `*`, `.` or `->`.
    Element(&'static str),
    AddressOfElement(&'static str),
}

/// What an operator with so many fields, its result among them, computes.
pub fn operation(text: &str, fields: usize, is_tuple: bool) -> Option<Meaning> {
    let kind = |text| ["[]", "*", ".", "->"].into_iter().find(|&kind| Some(kind) == text);
    if let Some(kind) = kind(text.strip_prefix('=').or(Some(text).filter(|&it| it == "[]"))) {
        return Some(Meaning::Element(kind));
    }
    if let Some(kind) = kind(text.strip_prefix('&')) {
        return Some(Meaning::AddressOfElement(kind));
    }
    let is_unary = fields == 2;
    Some(match text {
        "=" if is_unary => Meaning::Copy,
        ":=" | "←" | "mov" | "move" | "movi" | "copy" | "assign" | "set" => Meaning::Copy,
        "movr" | "movf" => Meaning::Unary(Some("realtoreal")),
        "&" | "addr" if is_unary => Meaning::AddressOf,
        "moveaddr" | "=&" => Meaning::AddressOf,
        "movecont" => Meaning::Element("*"),
        "@" => Meaning::Unary(Some("-")),
        "distance" => Meaning::Distance,
        "=" => return None,
        // The mnemonic `div`, unlike the operator, divides reals too.
        "div" if !is_tuple => Meaning::Binary(Some("/")),
        _ => {
            let unary = unary_operator(text).map(|_| Meaning::Unary(None));
            let binary = match binary_operator(text) {
                Some(StepOp::Binary(StepOperator::Compare(_), _)) => Some(Meaning::Comparison),
                Some(_) => Some(Meaning::Binary(None)),
                None => word_operator(text).map(|operator| Meaning::Binary(Some(operator))),
            };
            if is_unary { unary.or(binary)? } else { binary.or(unary)? }
        }
    })
}

/// The sign for a word such as `add` or `times`. A final `i` says integers, and an `r` or an `f`
/// reals.
pub fn word_operator(text: &str) -> Option<&'static str> {
    const STEMS: [(&str, [&str; 3]); 8] = [
        ("plus", ["+", "int+", "real+"]),
        ("minus", ["-", "int-", "real-"]),
        ("times", ["*", "int*", "real*"]),
        ("add", ["+", "int+", "real+"]),
        ("sub", ["-", "int-", "real-"]),
        ("mult", ["*", "int*", "real*"]),
        ("mul", ["*", "int*", "real*"]),
        ("div", ["/", "int/", "real/"]),
    ];
    let (suffix, [plain, on_integers, on_reals]) =
        STEMS.iter().find_map(|&(stem, operators)| Some((text.strip_prefix(stem)?, operators)))?;
    match suffix {
        "" => Some(plain),
        "i" => Some(on_integers),
        "r" | "f" => Some(on_reals),
        _ => None,
    }
}
