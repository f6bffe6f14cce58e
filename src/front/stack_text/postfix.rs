//! The words of postfix notation: those of the lectures, and those that `show postfix` prints.

use logos::Logos;

use super::functions;
use super::word::{
    Declaration, Declared, Instruction, Listing, Machine, Name, Operator, Read, Test, Unit, Word,
};
use crate::base::diagnostic::{Problem, Problems, clipped};
use crate::base::source::{Caret, Source, Span};
use crate::front::tac_text::unescaped;
use crate::ir::notation::{conversion_named, scalar_named};
use crate::ir::{BinaryOp, Constant, Relation, Scalar, Spelling, UnaryOp, fold};

#[derive(Logos)]
#[logos(skip r"[\s,;]+")]
enum Piece {
    #[regex(r"[\p{L}_$][\p{L}0-9_$]*(:|\([^()\s]*\))?")]
    #[regex(r"-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?")]
    #[regex(r"j(not)?(<|<=|>|>=|=|==|!=|<>)(0|null)?")]
    #[regex(r"[-+*/%&|^↑×÷−–~!<>=]|\*\*|<<|>>|>>>|<=|>=|==|!=|<>|:=|&&|\|\|")]
    #[regex(r"(\[\]|\.[\p{L}_$][\p{L}0-9_$]*)=?")]
    #[regex(r#""([^"\\\n]|\\.)*""#)]
    #[regex(r"switch\s*\{[^{}]*\}")]
    Whole,
}

/// Whether a text is worth trying as postfix: it has an operator, and is not `i++` or `p^^`.
pub fn looks_like_postfix(text: &str) -> bool {
    const ENDS_OF_INFIX: [&str; 3] = ["++", "--", "^"];
    let last = text.split_whitespace().next_back().unwrap_or_default();
    let ends_in_sign = last.ends_with(|it| "+-*/%^↑×÷−–<>=&|".contains(it))
        && (last == "^" || !ENDS_OF_INFIX.iter().any(|end| last.ends_with(end)));
    let gives_value = last == "return" && text.trim() != last;
    let takes_operands = |text| {
        let word = word(text, Spelling::C, Caret::Power, || Some(""));
        use Word::{Assign, Call, Jump, Store, StoreIn};
        matches!(
            word,
            Some(Word::Operator(_) | Assign { .. } | Store(_) | StoreIn(_) | Call(_) | Jump(..))
        )
    };
    // Three-address code that has no assignment could pass for a row of operands.
    let has_if = || text.split_whitespace().any(|word| word == "if" || word == "ifFalse");
    !text.contains(';')
        && (ends_in_sign || gives_value || text.split_whitespace().any(takes_operands))
        && !has_if()
}

/// The text follows the first edition if it has any word that only that does.
pub fn read<'a>(source: &'a Source, problems: &mut Problems) -> Read<Listing<'a>> {
    let pieces = pieces(&source.text)?;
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

    let (mut units, mut pieces) = (vec![Unit::default()], pieces.into_iter().peekable());
    while let Some((text, mut span)) = pieces.next() {
        let line = || &source.text[span.start as usize..];
        if text == "function" && line().lines().next().is_some_and(functions::is_heading) {
            let (name, end) = pieces.next().expect("a heading has two words");
            let mut unit = functions::start(name, span.to(end));
            while pieces.next_if(|piece| functions::describe(&mut unit, piece.0)).is_some() {}
            units.push(unit);
            continue;
        }
        let label = || pieces.next().inspect(|it| span = span.to(it.1)).map(|it| it.0);
        let Some(mut word) = word(text, spelling, caret, label) else {
            let message =
                format!("`{}` is no operand or operator of postfix notation", clipped(text));
            let hint = "docs/stack-code.md lists its words";
            return Err(Problem::error(span, message).hint(hint).into());
        };
        // In `x 1 dup =`, the name of the target is no value, so the copy is not above it.
        let is_assignment = |it: &(&str, _)| it.0 == "assign" || it.0 == "=" && !is_pascal;
        if text == "dup"
            && let Some((_, end)) = pieces.next_if(is_assignment)
        {
            (word, span) = (Word::Assign { keeps_value: true }, span.to(end));
        }
        let unit = units.last_mut().expect("there is one from the start");
        unit.code.push(Instruction::new(word, &source.text[span.range()], span));
    }

    if units.len() > 1 && units[0].code.is_empty() {
        units.remove(0);
    }
    Ok(Listing { units, machine: Machine::Postfix, spelling, entry: None })
}

fn doubtful_caret(span: Span, taken: Caret) -> Problem {
    let meaning = if taken == Caret::Power { "a power" } else { "exclusive or" };
    Problem::warning(span, format!("`^` is taken for {meaning}"))
        .hint("write `**` or `xor`, or add `--caret power` or `--caret xor`")
}

fn pieces(text: &str) -> Read<Vec<(&str, Span)>> {
    let trimmed = text.trim_end();
    // Exercises write `abc*+`. With no spaces, that can only be one character to a word.
    if !trimmed.contains(char::is_whitespace)
        && !trimmed.ends_with(|last: char| last.is_alphanumeric() || last == ')')
    {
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
            Err(problem.hint("postfix notation needs no brackets; `a[i]` is `a i []`").into())
        }
    };
    Piece::lexer(text).spanned().map(piece).collect()
}

/// `label` takes the word after a jump.
pub fn word<'a>(
    text: &'a str,
    spelling: Spelling,
    caret: Caret,
    label: impl FnOnce() -> Option<&'a str>,
) -> Option<Word<'a>> {
    if text.starts_with('"') {
        return unescaped(text).map(Word::Text);
    } else if let Some((name, inside)) = text.strip_suffix(')').and_then(|it| it.split_once('(')) {
        return with_brackets(name, inside);
    } else if let Some((_, table)) = text.strip_suffix('}').and_then(|it| it.split_once('{')) {
        return switch(table);
    } else if let Some(test) = text.strip_prefix('j').and_then(test) {
        return Some(Word::Jump(test, label()?.into()));
    }
    Some(match text {
        "assign" | ":=" => Word::Assign { keeps_value: false },
        "=" if spelling == Spelling::C => Word::Assign { keeps_value: false },
        "goto" => Word::Goto(label()?.into()),
        "return" => Word::Return,
        "null" => Word::Null,
        "swap" => Word::swap(),
        "pop" => Word::pop(1),
        "^" if caret == Caret::Power => Word::Operator(Operator::Power(text)),
        _ if let Some(dup) = dup(text) => dup,
        _ if let Some(operator) = operator(text, spelling) => Word::Operator(operator),
        _ if let Some(place) = text.strip_suffix('=').and_then(place) => Word::StoreIn(place),
        _ if let Some(label) = text.strip_suffix(':') => Word::Label(label.into()),
        _ if text.starts_with(|it: char| it.is_alphabetic() || it == '_' || it == '$') => {
            Word::Load(Name::Local(text).into())
        }
        _ if text.contains(['.', 'e', 'E']) => Word::Number(Constant::Double(text.parse().ok()?)),
        _ => Word::Number(
            text.parse().map(Constant::Int).or_else(|_| text.parse().map(Constant::Long)).ok()?,
        ),
    })
}

fn with_brackets<'a>(name: &str, inside: &'a str) -> Option<Word<'a>> {
    let variable = |name| Name::Local(name).into();
    Some(match (name, inside.split_once(',')) {
        ("store", None) => Word::Store(variable(inside)),
        ("inc", Some((name, amount))) => Word::Increment(variable(name), amount.parse().ok()?),
        ("call", None) if matches!(inside, "read" | "readln") => Word::Operator(Operator::Read),
        ("call", None) => Word::call(inside, None),
        ("call", Some((name, count))) => Word::call(name, Some(count.parse::<u8>().ok()?.into())),
        ("var", Some((name, rest))) => Word::Declare(declaration(name, rest)?),
        ("length", None) => Word::Operator(Operator::Length),
        ("new", None) if let Some(element) = inside.strip_suffix("[]") => {
            let of_numbers = |it| Declared { element: Some(it), dimensions: 1 };
            Word::Operator(Operator::NewArray(scalar_named(element).map(of_numbers), 1))
        }
        ("new", None) => Word::Operator(Operator::NewRecord),
        _ => return None,
    })
}

/// `rest` is as in `long`, or `integer[3],1,2,3`.
fn declaration<'a>(name: &'a str, rest: &str) -> Option<Declaration<'a>> {
    const LONGEST: u32 = 1 << 28;
    let mut parts = rest.split(',');
    let ty = parts.next()?;
    let (element, length) = match ty.strip_suffix(']').and_then(|it| it.split_once('[')) {
        Some((element, length)) => {
            (element, Some(length.parse().ok().filter(|it| (1..LONGEST).contains(it))?))
        }
        None => (ty, None),
    };
    let scalar = scalar_named(element)?;
    let value = |text: &str| match scalar.promoted() {
        Scalar::Float => text.parse().ok().map(Constant::Float),
        Scalar::Double => text.parse().ok().map(Constant::Double),
        _ => text.parse().ok().map(|value| fold::number(value, scalar)),
    };
    let values: Vec<_> = parts.map(value).collect::<Option<_>>()?;
    (values.len() <= length.unwrap_or(1) as usize).then_some(Declaration {
        name,
        scalar,
        length,
        values,
    })
}

/// What follows the `j` of `j<`, `jnot<`, `j<0` and `j==null`.
fn test(text: &str) -> Option<Test> {
    let (text, sense) = text.strip_prefix("not").map_or((text, true), |rest| (rest, false));
    let (text, against) = match (text.strip_suffix('0'), text.strip_suffix("null")) {
        (Some(rest), _) => (rest, Some(Constant::Int(0))),
        (_, Some(rest)) => (rest, Some(Constant::Nil)),
        _ => (text, None),
    };
    Some(Test { relation: relation(text)?, against, sense })
}

/// `dup`, `dup2` or `dup2_under1`.
fn dup(text: &str) -> Option<Word<'_>> {
    let (count, under) = text.split_once("_under").unwrap_or((text, "0"));
    let count = ["dup", "dup1", "dup2"].iter().position(|&it| it == count)?.max(1);
    Some(Word::dup(count, under.parse::<u8>().ok()?.into()))
}

fn switch(table: &str) -> Option<Word<'_>> {
    let mut entries = table
        .split(',')
        .map(|entry| entry.split_once(':').map(|(key, label)| (key.trim(), label.trim())));
    let ("default", default) = entries.next_back()?? else { return None };
    let cases =
        entries.map(|entry| entry.and_then(|(key, label)| Some((key.parse().ok()?, label.into()))));
    Some(Word::Switch { cases: cases.collect::<Option<_>>()?, default: default.into() })
}

fn place(text: &str) -> Option<Operator<'_>> {
    if text == "[]" {
        Some(Operator::Element(None))
    } else {
        text.strip_prefix('.').map(Operator::Field)
    }
}

fn operator(text: &str, spelling: Spelling) -> Option<Operator<'_>> {
    use BinaryOp::*;
    Some(match text {
        "uminus" | "minus" | "neg" => Operator::Unary(UnaryOp::Negate),
        "not" | "!" => Operator::Unary(UnaryOp::Not),
        "~" => Operator::Unary(UnaryOp::Complement),
        "+" => Operator::Binary(Add),
        "-" | "−" | "–" => Operator::Binary(Subtract),
        "*" | "×" => Operator::Binary(Multiply),
        "/" | "÷" if spelling == Spelling::Pascal => Operator::RealDivide,
        "/" | "÷" | "div" => Operator::Binary(Divide),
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
        _ if let Some(place) = place(text).filter(|_| !text.ends_with('=')) => place,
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
