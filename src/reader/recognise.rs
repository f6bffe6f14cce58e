//! Tells three-address code from C and Pascal, and the course IR from the textbook's notations.

use super::token::{Kind, Lexer, Token};
use crate::listing::conversion_named;

/// A text this long without a sign of either is taken for a source program.
const MOST_LINES: usize = 10_000;

/// Whether a text of unknown language is three-address code. The first line that could be only
/// one or the other decides; plain assignments could be both.
pub fn recognises(text: &str) -> bool {
    let (mut lexer, mut line) = (Lexer::new(text, false), Vec::new());
    for _ in 0..MOST_LINES {
        if !lexer.next_line(&mut line) {
            break;
        }
        if is_source(&line) {
            return false;
        }
        if line.split(|token| token.is(";")).any(is_three_address) {
            return true;
        }
    }
    false
}

fn is_source(line: &[Token]) -> bool {
    let is_word = |token: &Token| token.is_any(&["begin", "while", "for", "repeat", "program"]);
    let opens_comment = line.windows(2).any(|pair| pair[0].is("(") && pair[1].is("*"))
        && !line.iter().any(|token| token.is(","));
    let is_label = line.get(1).is_some_and(|second| second.is(":"));
    let has_block =
        line[0].is("{") || line.windows(2).any(|pair| pair[0].is(")") && pair[1].is("{"));
    is_word(&line[0]) && !is_label || has_block || opens_comment
}

fn is_three_address(mut statement: &[Token]) -> bool {
    if let [open, number, close, rest @ ..] = statement
        && open.is("(")
        && number.kind == Kind::Integer
        && close.is(")")
        && rest.first().is_some_and(|next| next.is_name() || next.is("("))
    {
        return true;
    }
    if let [number, mark, first, ..] = statement
        && number.kind == Kind::Integer
        && mark.is_any(&[".", ")"])
        && first.is_name()
    {
        return true;
    }
    while let [label, colon, rest @ ..] = statement
        && colon.is(":")
        && (label.is_name() || label.kind == Kind::Integer)
    {
        statement = rest;
    }
    let has = |word| statement.iter().any(|token| token.is(word));
    let is_value = |token: &Token| !matches!(token.kind, Kind::Symbol | Kind::Stray);
    let is_prefix = |token: &Token| {
        token.is_any(&["minus", "uminus", "call"]) || conversion_named(token.text).is_some()
    };
    let keywords = [
        "param",
        "call",
        "iffalse",
        "print",
        "read",
        "write",
        "jump",
        "cjmp",
        "temp",
        "global_dec",
    ];
    let mnemonics = ["add", "sub", "mul", "mult", "mov", "jmp", "uminus"];
    match statement {
        [first, second, ..] if first.is("if") => {
            has("goto") && !has("then") && !second.is("(") && !second.is("!")
        }
        [first, second, ..] if first.is_any(&keywords) && is_value(second) => {
            !second.is_any(&["div", "mod", "and", "or"])
        }
        [first, second, ..] if first.is_any(&mnemonics) => {
            has(",") && (is_value(second) || second.is(","))
        }
        [first, second, ..] if first.is("results") => second.is_any(&["(", ":"]),
        [first, _, colon] if first.is("function") && colon.is(":") => true,
        [open, operator, .., close] if open.is("(") && close.is(")") => {
            let is_operator =
                operator.is_any(&["j", "jnz", "jz", ":=", "=", "+", "/", "uminus", "minus"]);
            has(",") && (is_operator || statement[2].is(",") && operator.kind == Kind::Symbol)
        }
        _ => {
            statement.windows(2).any(|pair| is_prefix(&pair[0]) && is_value(&pair[1]))
                || statement.windows(4).any(|it| {
                    it[0].is_name()
                        && it[1].is_any(&["int", "real"])
                        && it[2].is_any(&["+", "-", "*", "/"])
                        && statement[1].is_any(&["=", ":="])
                })
        }
    }
}

/// Whether three-address text is the course IR: it starts as that does, and has nothing that only
/// the textbook's notations have.
pub fn is_course(text: &str) -> bool {
    let (mut lexer, mut line) = (Lexer::new(text, true), Vec::new());
    lexer.next_line(&mut line);
    let starts_so =
        line.first().is_some_and(|first| matches!(first.text, "FUNCTION" | "GLOBAL_DEC"));
    if !starts_so {
        return false;
    }
    let mut is_textbook = false;
    loop {
        if line.iter().any(|token| token.is("#") || token.text == "LABEL" || token.text == "DEC") {
            return true;
        }
        is_textbook |= line.iter().any(|token| token.is_any(&[",", "[", "(", "=", "print"]));
        if !lexer.next_line(&mut line) {
            return !is_textbook;
        }
    }
}
