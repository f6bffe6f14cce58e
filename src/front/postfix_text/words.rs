//! The words of postfix notation: those of the lectures, and those that `show postfix` prints.

use logos::Logos;

use crate::base::diagnostic::{Problem, Problems, clipped};
use crate::base::source::{Caret, Source, Span};
use crate::ir::notation::conversion_named;
use crate::ir::{BinaryOp, Constant, Relation, Scalar, Spelling, UnaryOp};

pub type Read<T> = Result<T, Box<Problem>>;

#[derive(Clone, Copy)]
pub enum Operator<'a> {
    Unary(UnaryOp),
    Convert(Scalar, Scalar),
    Binary(BinaryOp),
    /// Pascal's `/`.
    RealDivide,
    Power(&'a str),
    Compare(Relation),
    And,
    Or,
}

#[derive(Clone)]
pub enum Word<'a> {
    Number(Constant),
    Name(&'a str),
    Operator(Operator<'a>),
    Assign,
    Store(&'a str),
    Increment(&'a str, i32),
    /// Copies the top of the stack to below so many others.
    Dup(usize),
    Swap,
    Pop,
    Label(&'a str),
    Goto(&'a str),
    /// `switch {1: L1, 2: L2, default: L3}`
    Switch {
        cases: Vec<(i32, &'a str)>,
        default: &'a str,
    },
    /// Compares two values, or one with 0, and jumps if the outcome is `sense`.
    Jump {
        relation: Relation,
        with_zero: bool,
        sense: bool,
        label: &'a str,
    },
}

pub struct Spelt<'a> {
    pub word: Word<'a>,
    pub text: &'a str,
    pub span: Span,
}

#[derive(Logos)]
#[logos(skip r"[\s,;]+")]
enum Piece {
    #[regex(r"[\p{L}_$][\p{L}0-9_$]*(:|\([^()\s]*\))?")]
    #[regex(r"-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?")]
    #[regex(r"j(not)?(<|<=|>|>=|=|==|!=|<>)0?")]
    #[regex(r"[-+*/%&|^↑×−~!<>=]|\*\*|<<|>>|>>>|<=|>=|==|!=|<>|:=|&&|\|\|")]
    #[regex(r"switch\s*\{[^{}]*\}")]
    Whole,
}

/// The text follows the first edition if it has any word that only that does.
pub fn split<'a>(source: &'a Source, problems: &mut Problems) -> Read<(Vec<Spelt<'a>>, Spelling)> {
    let mut pieces = pieces(&source.text)?;
    let has = |words: &[&str]| pieces.iter().any(|(piece, _)| words.contains(piece));
    let is_pascal = has(&["assign", ":=", "div", "mod", "<>", "j<>", "j=", "j=0", "j<>0"])
        || has(&["uminus"]) && !has(&["=", "/"]);
    let spelling = if is_pascal { Spelling::Pascal } else { Spelling::C };
    let usual = if is_pascal { Caret::Power } else { Caret::ExclusiveOr };
    let caret = source.caret.unwrap_or(usual);
    if let Some(&(_, span)) = pieces.iter().find(|piece| piece.0 == "^")
        && source.caret.is_none()
    {
        problems.report(doubtful_caret(span, caret));
    }
    let mut words = Vec::new();
    pieces.reverse();
    while let Some((text, span)) = pieces.pop() {
        let label = || pieces.pop().map(|(label, _)| label);
        let Some(word) = word(text, spelling, caret, label) else {
            let problem = Problem::error(
                span,
                format!("`{}` is no operand or operator of postfix notation", clipped(text)),
            );
            return Err(problem
                .hint(
                    "it has numbers, scalar variables, operators, assignments and jumps to labels",
                )
                .into());
        };
        words.push(Spelt { word, text, span });
    }
    Ok((words, spelling))
}

fn doubtful_caret(span: Span, taken: Caret) -> Problem {
    let meaning = if taken == Caret::Power { "a power" } else { "exclusive or" };
    Problem::warning(span, format!("`^` is taken for {meaning}"))
        .hint("write `**` or `xor`, or add `--caret power` or `--caret xor`")
}

fn pieces(text: &str) -> Read<Vec<(&str, Span)>> {
    let trimmed = text.trim_end();
    // Exercises write `abc*+`. With no spaces, that can only be one character to a word.
    if !trimmed.contains(char::is_whitespace) && !trimmed.ends_with(char::is_alphanumeric) {
        let ranges = trimmed.char_indices().map(|(at, character)| at..at + character.len_utf8());
        return Ok(ranges.map(|range| (&text[range.clone()], range.into())).collect());
    }
    let piece = |(piece, range): (Result<Piece, ()>, std::ops::Range<usize>)| match piece {
        Ok(Piece::Whole) => Ok((&text[range.clone()], range.into())),
        Err(()) => {
            let found = text[range.start..].chars().next().unwrap_or_default();
            let span = (range.start..range.start + found.len_utf8()).into();
            let problem =
                Problem::error(span, format!("unexpected character `{}`", found.escape_debug()));
            Err(problem
                .hint("postfix notation has no brackets, and here no arrays or records")
                .into())
        }
    };
    Piece::lexer(text).spanned().map(piece).collect()
}

/// `label` takes the word after a jump.
fn word<'a>(
    text: &'a str,
    spelling: Spelling,
    caret: Caret,
    label: impl FnOnce() -> Option<&'a str>,
) -> Option<Word<'a>> {
    if let Some((name, inside)) = text.strip_suffix(')').and_then(|it| it.split_once('(')) {
        return match (name, inside.split_once(',')) {
            ("store", None) => Some(Word::Store(inside)),
            ("inc", Some((variable, amount))) => {
                Some(Word::Increment(variable, amount.parse().ok()?))
            }
            _ => None,
        };
    }
    if let Some((_, table)) = text.strip_suffix('}').and_then(|it| it.split_once('{')) {
        return switch(table);
    }
    if let Some(test) = text.strip_prefix('j') {
        let (test, sense) = test.strip_prefix("not").map_or((test, true), |test| (test, false));
        let (test, with_zero) = test.strip_suffix('0').map_or((test, false), |test| (test, true));
        if let Some(relation) = relation(test) {
            return Some(Word::Jump { relation, with_zero, sense, label: label()? });
        }
    }
    Some(match text {
        "assign" | ":=" => Word::Assign,
        "=" if spelling == Spelling::C => Word::Assign,
        "goto" => Word::Goto(label()?),
        "dup" => Word::Dup(0),
        "dup1_under1" => Word::Dup(1),
        "swap" => Word::Swap,
        "pop" => Word::Pop,
        "^" if caret == Caret::Power => Word::Operator(Operator::Power(text)),
        _ if let Some(operator) = operator(text, spelling) => Word::Operator(operator),
        _ if let Some(label) = text.strip_suffix(':') => Word::Label(label),
        _ if text
            .starts_with(|first: char| first.is_alphabetic() || first == '_' || first == '$') =>
        {
            Word::Name(text)
        }
        _ if text.contains(['.', 'e', 'E']) => Word::Number(Constant::Double(text.parse().ok()?)),
        _ => Word::Number(
            text.parse().map(Constant::Int).or_else(|_| text.parse().map(Constant::Long)).ok()?,
        ),
    })
}

fn switch(table: &str) -> Option<Word<'_>> {
    let mut entries = table
        .split(',')
        .map(|entry| entry.split_once(':').map(|(key, label)| (key.trim(), label.trim())));
    let ("default", default) = entries.next_back()?? else { return None };
    let cases =
        entries.map(|entry| entry.and_then(|(key, label)| Some((key.parse().ok()?, label))));
    Some(Word::Switch { cases: cases.collect::<Option<_>>()?, default })
}

fn operator(text: &str, spelling: Spelling) -> Option<Operator<'_>> {
    use BinaryOp::*;
    Some(match text {
        "uminus" | "minus" | "neg" => Operator::Unary(UnaryOp::Negate),
        "not" | "!" => Operator::Unary(UnaryOp::Not),
        "~" => Operator::Unary(UnaryOp::Complement),
        "+" => Operator::Binary(Add),
        "-" | "−" => Operator::Binary(Subtract),
        "*" | "×" => Operator::Binary(Multiply),
        "/" if spelling == Spelling::Pascal => Operator::RealDivide,
        "/" | "div" => Operator::Binary(Divide),
        "%" | "mod" => Operator::Binary(Remainder),
        "&" => Operator::Binary(And),
        "|" => Operator::Binary(Or),
        "^" | "xor" => Operator::Binary(Xor),
        "<<" => Operator::Binary(ShiftLeft),
        ">>" => Operator::Binary(ShiftRight),
        ">>>" => Operator::Binary(ShiftRightUnsigned),
        "**" | "↑" => Operator::Power(text),
        "and" | "&&" => Operator::And,
        "or" | "||" => Operator::Or,
        _ if let Some((from, to)) = conversion_named(text) => Operator::Convert(from, to),
        _ => Operator::Compare(relation(text)?),
    })
}

fn relation(text: &str) -> Option<Relation> {
    use Relation::*;
    let is_spelt = |it: &Relation| {
        [Spelling::C, Spelling::Pascal].iter().any(|&spelling| it.symbol(spelling) == text)
    };
    [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual].into_iter().find(is_spelt)
}
