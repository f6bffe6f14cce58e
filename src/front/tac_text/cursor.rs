//! A parser's place among the tokens of one line.

use super::token::{TacKind, TacToken};
use crate::base::diagnostic::{Problem, clipped};
use crate::base::recurse;
use crate::base::source::Span;

/// How deep operands and types may nest.
const DEEPEST: u32 = 16_000;

/// The first problem on a line ends the work on that line.
pub type Checked<T> = Result<T, Box<Problem>>;

pub fn fail<T>(problem: Problem) -> Checked<T> {
    Err(Box::new(problem))
}

#[derive(Clone, Copy)]
pub struct Cursor<'l, 'a> {
    pub rest: &'l [TacToken<'a>],
    /// The token that was taken last.
    previous: Span,
    depth: u32,
}

impl<'l, 'a> Cursor<'l, 'a> {
    /// `tokens` is not empty.
    pub fn new(tokens: &'l [TacToken<'a>]) -> Cursor<'l, 'a> {
        Cursor { rest: tokens, previous: tokens[0].span, depth: 0 }
    }

    pub fn is_done(&self) -> bool {
        self.rest.is_empty()
    }

    /// The token so many places ahead. Past the end it is a `Newline`.
    pub fn ahead(&self, distance: usize) -> TacToken<'a> {
        if let Some(&token) = self.rest.get(distance) {
            return token;
        }
        let end = self.rest.last().map_or(self.previous, |last| last.span).end;
        TacToken { kind: TacKind::Newline, text: "", span: Span { start: end, end } }
    }

    pub fn peek(&self) -> TacToken<'a> {
        self.ahead(0)
    }

    pub fn take(&mut self) -> TacToken<'a> {
        let token = self.peek();
        if let Some((_, rest)) = self.rest.split_first() {
            (self.rest, self.previous) = (rest, token.span);
        }
        token
    }

    /// Takes the next token if it is this symbol or keyword.
    pub fn eat(&mut self, text: &str) -> bool {
        self.eat_all(&[text])
    }

    pub fn eat_any(&mut self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.eat(text))
    }

    /// Takes the next tokens if they are these, and none otherwise.
    pub fn eat_all(&mut self, texts: &[&str]) -> bool {
        let is_next =
            |(index, text): (usize, &&str)| self.rest.get(index).is_some_and(|it| it.is(text));
        let is_match = texts.iter().enumerate().all(is_next);
        if is_match {
            texts.iter().for_each(|_| _ = self.take());
        }
        is_match
    }

    pub fn expect(&mut self, text: &str) -> Checked<()> {
        if self.eat(text) { Ok(()) } else { fail(self.expected(&format!("`{text}`"))) }
    }

    pub fn expect_kind(&mut self, kind: TacKind, what: &str) -> Checked<TacToken<'a>> {
        if self.peek().kind == kind { Ok(self.take()) } else { fail(self.expected(what)) }
    }

    pub fn expect_name(&mut self, what: &str) -> Checked<TacToken<'a>> {
        if self.peek().is_name() { Ok(self.take()) } else { fail(self.expected(what)) }
    }

    pub fn expect_end(&self) -> Checked<()> {
        if self.is_done() {
            return Ok(());
        }
        let problem = self.expected("the end of the instruction");
        if !self.peek().is_any(&["+", "-", "*", "/", "%", "&&", "||", "and", "or"]) {
            return fail(problem);
        }
        fail(problem.hint("an instruction has at most one operator: put the rest in a temporary"))
    }

    /// If a field of a tuple comes next, parses all of it. Otherwise it just parses what comes.
    pub fn in_field<T>(&mut self, parse: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        if self.peek().kind != TacKind::FieldStart {
            return parse(self);
        }
        let length = self.rest.iter().take_while(|it| it.kind != TacKind::FieldEnd).count();
        let mut field = Cursor::new(&self.rest[1..length]);
        (self.rest, self.previous) = (&self.rest[length + 1..], self.rest[length].span);
        let parsed = parse(&mut field)?;
        if field.is_done() { Ok(parsed) } else { fail(field.expected("the end of the field")) }
    }

    /// Takes the operator of a tuple, if one comes, and gives it in lower case.
    pub fn take_operator(&mut self) -> Option<String> {
        let mut text = String::new();
        while self.peek().kind == TacKind::Operator {
            text += self.take().text;
        }
        text.make_ascii_lowercase();
        (!text.is_empty()).then_some(text)
    }

    /// Parses an operand or a type within another.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        if self.depth == DEEPEST {
            return fail(Problem::error(self.previous, "this is nested too deeply"));
        }
        self.depth += 1;
        let parsed = recurse(|| parse(self));
        self.depth -= 1;
        parsed
    }

    /// Parses items with commas between them, up to and with `closing`.
    pub fn list<T>(
        &mut self,
        closing: &str,
        mut item: impl FnMut(&mut Self) -> Checked<T>,
    ) -> Checked<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(closing) {
            items.push(item(self)?);
            if !self.eat(",") && !self.peek().is(closing) {
                return fail(self.expected(&format!("`,` or `{closing}`")));
            }
        }
        Ok(items)
    }

    pub fn expected(&self, what: &str) -> Problem {
        let token = self.peek();
        let found = match (token.kind, token.text.chars().next()) {
            (TacKind::Newline, _) => "nothing more".to_owned(),
            (TacKind::Stray, Some('"' | '\'')) => "a quote that is never closed".to_owned(),
            (TacKind::Stray, Some('/')) => "a comment that is never closed".to_owned(),
            _ => format!("`{}`", clipped(token.text)),
        };
        Problem::error(token.span, format!("expected {what}, found {found}"))
    }

    /// From `start` to the token that was taken last.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.previous)
    }
}
