//! Triples (the textbook, 2nd ed., section 6.2.3). A triple is a quadruple whose result is its own
//! number, so each is rewritten as a tuple: `(3) * b (2)` becomes `(*, b, $2, $3)`.
//!
//! A store takes two triples. `(8) []= a (5)` becomes the address of the element, and `(9) = (8) y`
//! stores through it.

use rustc_hash::FxHashSet;

use super::fields::{TupleField, is_blank, operator_and_fields};
use super::kinds::{is_assignment, is_list};
use super::mnemonics::{JumpTest, jump};
use super::order::line_number;
use super::{Piece, for_each_piece};
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::front::tac_text::conventions::Conventions;
use crate::front::tac_text::cursor::{Checked, Cursor, fail};
use crate::front::tac_text::spellings::{Keyword, keyword};
use crate::front::tac_text::token::{TacKind, TacToken};

/// What an author writes who keeps `=` for comparing.
const OTHER_ASSIGNMENTS: [&str; 3] = [":=", "assign", "←"];

#[derive(Default)]
pub struct Triples<'a> {
    /// The numbers that stand first in an assignment. Some authors write `[]` for a load and for
    /// a place alike, and only this tells which it is.
    targets: FxHashSet<&'a str>,
    /// The numbers of the triples that are places.
    places: FxHashSet<&'a str>,
    /// The numbers that a jump tests. An `=` among them compares.
    conditions: FxHashSet<&'a str>,
    has_other_assignment: bool,
}

/// Whether a numbered line has the number of another as an operand, like `(1) * b (0)`.
pub fn is_triple(statement: &[TacToken]) -> bool {
    let Some(tokens) = after_number(statement) else { return false };
    let mut cursor = Cursor::new(tokens);
    let has_reference = cursor.rest.windows(3).any(|it| reference(it).is_some());
    let is_quadruple = is_assignment(cursor);
    cursor.eat("(");
    let words = ["minus", "uminus", "assign", "param", "inttoreal"];
    let is_test = matches!(cursor.rest, [word, rest @ ..] if word.is_any(&["if", "ifFalse"])
        && reference(rest).is_some()
        && (is_blank(&rest[3..]) || reference(&rest[3..]).is_some()));
    has_reference
        && !is_quadruple
        && (cursor.peek().kind == TacKind::Symbol || cursor.peek().is_any(&words) || is_test)
}

impl<'a> Triples<'a> {
    pub fn of(text: &'a str, conventions: Conventions) -> Triples<'a> {
        let mut triples = Triples::default();
        for_each_piece(text, conventions, |piece| {
            let Piece::Statement { tokens, .. } = piece else { return };
            let Some(tokens) = after_number(tokens).map(with_references) else { return };
            let Ok(row) = operator_and_fields(Cursor::new(&tokens), |_| false) else { return };
            let first = row.fields.first().and_then(|it| referred_to(it));
            triples.has_other_assignment |= OTHER_ASSIGNMENTS.contains(&&*row.text);
            if assigns(&row.text) {
                triples.targets.extend(first);
            } else if let Some(JumpTest::Value(_)) = jump(&row.text) {
                triples.conditions.extend(first);
            }
        });
        triples
    }

    /// The tuple for what follows the `number` of a triple. A heading or a declaration has none.
    pub fn tuple(
        &mut self,
        number: Option<TacToken<'a>>,
        statement: Cursor<'_, 'a>,
    ) -> Checked<Option<Vec<TacToken<'a>>>> {
        let Some(last) = statement.rest.last() else { return Ok(None) };
        let span = statement.peek().span.to(last.span);
        let Some(number) = number.filter(|_| !is_assignment(statement)) else {
            let is_instruction = is_assignment(statement) && !is_list(statement);
            return if is_instruction { fail(no_triple(span)) } else { Ok(None) };
        };
        let tokens = with_references(statement.rest);
        let row = operator_and_fields(Cursor::new(&tokens), |_| false)?;
        let is_jump = jump(&row.text).is_some();
        let is_command = keyword(&row.text).is_some_and(|it| it != Keyword::Call);
        // Until it is backpatched, the target of a jump is blank.
        let mut fields = row.fields.clone();
        fields.retain(|field| is_jump || !is_blank(field));
        if fields.len() > 2 && !is_command {
            return fail(no_triple(span));
        }
        let own = [TacToken { kind: TacKind::Backquoted, ..number }];
        let operator = match &*row.text {
            "[]" if self.targets.contains(number.text) => "[]=",
            "=" if self.has_other_assignment || self.conditions.contains(number.text) => "==",
            written => written,
        };
        let operator = match (operator, &fields[..]) {
            (_, &[target, value]) if assigns(operator) => {
                let place = referred_to(target).map(|it| self.places.contains(it));
                // A value cannot be assigned to, so such an author writes the target last.
                if place != Some(false) && target[0].is_name() {
                    fields = vec![value, target];
                }
                Some(if place == Some(true) { "*=" } else { "=" })
            }
            ("[]=" | ".=" | "->=" | "*=", _) => {
                self.places.insert(number.text);
                fields.push(&own);
                Some(match operator {
                    ".=" => "&.",
                    "->=" => "&->",
                    "*=" => "=",
                    _ => "&[]",
                })
            }
            _ => {
                fields.extend((!is_jump && !is_command).then_some(&own[..]));
                (operator == "==").then_some("==")
            }
        };
        let sign = |text| TacToken { kind: TacKind::Symbol, text, span };
        let mut tuple = vec![sign("(")];
        tuple.extend(operator.map_or_else(|| row.operator.to_vec(), |it| vec![sign(it)]));
        for field in fields {
            tuple.push(sign(","));
            tuple.extend(field);
        }
        tuple.push(sign(")"));
        Ok(Some(tuple))
    }
}

fn after_number<'l, 'a>(statement: &'l [TacToken<'a>]) -> Option<&'l [TacToken<'a>]> {
    let (_, length) = line_number(statement)?;
    Some(&statement[length..]).filter(|tokens| !tokens.is_empty())
}

fn assigns(operator: &str) -> bool {
    operator == "=" || OTHER_ASSIGNMENTS.contains(&operator)
}

fn no_triple(span: Span) -> Problem {
    Problem::error(span, "this is no triple")
        .hint("a triple has a number, an operator and at most two arguments, as in `(1) * b (0)`")
}

/// The `(3)` that these tokens start with, as one name.
fn reference<'a>(tokens: &[TacToken<'a>]) -> Option<TacToken<'a>> {
    let [open, number, close, ..] = *tokens else { return None };
    let span = open.span.to(close.span);
    (open.is("(") && number.kind == TacKind::Integer && close.is(")")).then_some(TacToken {
        kind: TacKind::Backquoted,
        text: number.text,
        span,
    })
}

fn with_references<'a>(mut tokens: &[TacToken<'a>]) -> Vec<TacToken<'a>> {
    let mut joined = Vec::new();
    while let Some(&first) = tokens.first() {
        let (token, length) = reference(tokens).map_or((first, 1), |name| (name, 3));
        joined.push(token);
        tokens = &tokens[length..];
    }
    joined
}

fn referred_to<'a>(field: TupleField<'_, 'a>) -> Option<&'a str> {
    let [name @ TacToken { kind: TacKind::Backquoted, .. }] = field else { return None };
    Some(name.text).filter(|text| text.starts_with(|first: char| first.is_ascii_digit()))
}
