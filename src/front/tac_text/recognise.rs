//! Tells three-address code from C and Pascal, and the course IR from the textbook's notations.

use super::conventions::Conventions;
use super::foreign;
use super::normalise::is_triple;
use super::token::{TacKind, TacLexer, TacToken};
use crate::ir::notation::conversion_named;

/// If this many lines could all be either, the text is taken for a source program.
const MOST_LINES: usize = 10_000;

const KEYWORDS: &[&str] = &[
    "param",
    "call",
    "iffalse",
    "if_false",
    "ifz",
    "print",
    "read",
    "write",
    "jump",
    "cjmp",
    "temp",
    "pushparam",
    "lcall",
    "refparam",
    "beginfunc",
    "in",
    "out",
];
const MNEMONICS: [&str; 7] = ["add", "sub", "mul", "mult", "mov", "jmp", "uminus"];
/// What may follow a name within one operand.
const PUNCTUATION: [&str; 8] = ["[", "]", "(", ")", ",", ".", "->", "^"];

/// Whether a text of unknown language is three-address code. The first line that could be only
/// one or the other decides; plain assignments could be both. So could `if a < b goto L`, but that
/// counts as three-address code unless some other condition has several operators.
pub fn recognises(text: &str) -> bool {
    let (mut lexer, mut line) = (TacLexer::new(text, Conventions::TEXTBOOK), Vec::new());
    let mut has_jump = false;
    for _ in 0..MOST_LINES {
        if !lexer.next_line(&mut line) {
            break;
        }
        if foreign::format_of(&line).is_some()
            && !line.iter().any(|token| token.is_any(&["=", ";"]))
        {
            return true;
        }
        if is_source(&line) {
            return has_jump;
        }
        for statement in line.split(|token| token.is(";")) {
            match condition_of_jump(statement) {
                Some(condition) if has_several_operators(condition) => return false,
                Some(_) => has_jump = true,
                None if is_three_address(statement) || jumps_two_ways(statement, text) => {
                    return true;
                }
                None => {}
            }
        }
    }
    has_jump
}

fn unlabelled<'l, 'a>(mut statement: &'l [TacToken<'a>]) -> &'l [TacToken<'a>] {
    while let [_label, colon, rest @ ..] = statement
        && colon.is(":")
    {
        statement = rest;
    }
    statement
}

/// The condition of an `if ... goto` that is written as neither C nor Pascal would.
fn condition_of_jump<'l, 'a>(statement: &'l [TacToken<'a>]) -> Option<&'l [TacToken<'a>]> {
    let [first, rest @ ..] = unlabelled(statement) else { return None };
    let condition = &rest[..rest.iter().position(|token| token.is("goto"))?];
    let is_bare = !condition.first()?.is_any(&["(", "!"]) && !rest.iter().any(|it| it.is("then"));
    (first.is("if") && is_bare).then_some(condition)
}

/// `if k < 1 then L1 else L2`, in a text that has both labels. Without them, those are statements.
fn jumps_two_ways(statement: &[TacToken], text: &str) -> bool {
    let [first, .., then, yes, otherwise, no] = unlabelled(statement) else { return false };
    let is_label = |name: &TacToken| {
        let mut lines = text.lines().filter_map(|line| line.trim_start().strip_prefix(name.text));
        lines.any(|rest| rest.trim_start().starts_with(':') && !rest.trim_start().starts_with(":="))
    };
    first.is("if") && then.is("then") && otherwise.is("else") && is_label(yes) && is_label(no)
}

fn has_several_operators(condition: &[TacToken]) -> bool {
    let is_binary = |pair: &&[TacToken]| {
        let ends_operand = is_operand(&pair[0]) && !pair[0].is("not") || pair[0].is("]");
        ends_operand && !is_operand(&pair[1]) && !pair[1].is_any(&PUNCTUATION)
    };
    condition.windows(2).filter(is_binary).count() > 1
}

fn is_source(line: &[TacToken]) -> bool {
    let is_word = |token: &TacToken| token.is_any(&["begin", "while", "for", "repeat", "program"]);
    let opens_comment = line.windows(2).any(|pair| pair[0].is("(") && pair[1].is("*"))
        && !line.iter().any(|token| token.is(","));
    let is_label = line.get(1).is_some_and(|second| second.is(":"));
    let has_block =
        line[0].is("{") || line.windows(2).any(|pair| pair[0].is(")") && pair[1].is("{"));
    is_word(&line[0]) && !is_label || has_block || opens_comment
}

fn is_three_address(statement: &[TacToken]) -> bool {
    if has_line_number(statement)
        || statement.first().is_some_and(|it| it.is("(")) && is_triple(statement)
        || is_tuple(unlabelled(statement))
    {
        return true;
    }
    let statement = unlabelled(statement);
    let has = |word| statement.iter().any(|token| token.is(word));
    match statement {
        [_, operator, value @ ..] if operator.is_any(&["=", ":=", "←"]) => {
            has_own_operator(value)
        }
        [first, second, ..] if first.is_any(KEYWORDS) => is_operand(second),
        [first, second, ..] if first.is_any(&MNEMONICS) => {
            has(",") && (is_operand(second) || second.is(","))
        }
        [first, second, ..] if first.is("results") => second.is_any(&["(", ":"]),
        [first, _, last] if first.is("function") => last.is(":"),
        [number, open, ..] if number.kind == TacKind::Integer && open.is("(") => {
            is_tuple(&statement[1..])
        }
        [first, .., last] if first.is("|") => last.is("|"),
        // A row of a table. In a source program, no two operands stand side by side.
        [operator, one, other, _] if operator.is_any(&["+", "*", "/", "=", ":="]) => {
            is_operand(one)
                && is_operand(other)
                && !other.is_any(&["then", "do", "to", "downto", "of", "in"])
        }
        _ => false,
    }
}

fn is_tuple(statement: &[TacToken]) -> bool {
    let [open, operator, next, .., close] = statement else { return false };
    let is_word = operator.is_any(&["j", "jnz", "jz", "uminus", "minus"]);
    let is_sign = operator.kind == TacKind::Symbol && next.is(",");
    let is_enclosed = open.is("(") && close.is(")") || open.is("[") && close.is("]") && is_sign;
    is_enclosed && statement.iter().any(|token| token.is(",")) && (is_word || is_sign)
}

/// `(100)`, `100.` or `100)`. Pascal has `100:`.
fn has_line_number(statement: &[TacToken]) -> bool {
    match statement {
        [open, number, close, next, ..] if open.is("(") && close.is(")") => {
            number.kind == TacKind::Integer && (is_operand(next) || next.is("("))
        }
        [number, mark, next, ..] => {
            number.kind == TacKind::Integer && mark.is_any(&[".", ")"]) && is_operand(next)
        }
        _ => false,
    }
}

/// Whether a right-hand side is like `minus c`, `call f` or `i int* j`.
fn has_own_operator(value: &[TacToken]) -> bool {
    match value {
        [_, ty, operator, _] if ty.is_any(&["int", "real"]) => operator.kind == TacKind::Symbol,
        [first, second, ..] => {
            let is_conversion = conversion_named(first.text).is_some();
            (is_conversion || first.is_any(&["minus", "uminus", "call"])) && is_operand(second)
        }
        _ => false,
    }
}

/// Whether a token can start an operand, and could not follow one in a source program.
fn is_operand(token: &TacToken) -> bool {
    let follows = ["div", "mod", "and", "or", "xor", "shl", "shr", "else", "end", "until"];
    !matches!(token.kind, TacKind::Symbol | TacKind::Stray) && !token.is_any(&follows)
}

/// Whether three-address text is the course IR: it starts as that does, and has nothing that only
/// the textbook's notations have.
pub fn is_course(text: &str) -> bool {
    let (mut lexer, mut line) = (TacLexer::new(text, Conventions::COURSE), Vec::new());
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
