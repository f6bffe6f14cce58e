//! Takes the tokens off one line. Each method gets the words for what is expected, as an error
//! would say them.

use super::Parsed;
use super::constant::integer;
use super::lexer::{Kind, Token};
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::classfile::flags;

pub struct Line<'s> {
    tokens: Vec<Token<'s>>,
    taken: usize,
}

impl<'s> Line<'s> {
    pub fn new(tokens: Vec<Token<'s>>) -> Option<Line<'s>> {
        (!tokens.is_empty()).then_some(Line { tokens, taken: 0 })
    }

    /// From the next token to the end of the line.
    pub fn span(&self) -> Span {
        let last = self.tokens[self.tokens.len() - 1].span;
        self.tokens.get(self.taken).map_or(last, |next| next.span.to(last))
    }

    /// Of the token that was taken last.
    pub fn previous(&self) -> Span {
        self.tokens[self.taken.saturating_sub(1)].span
    }

    pub fn remaining(&self) -> usize {
        self.tokens.len() - self.taken
    }

    pub fn peek(&self, ahead: usize) -> Option<&Kind<'s>> {
        self.tokens.get(self.taken + ahead).map(|token| &token.kind)
    }

    /// The next token, if it is a word that may be a keyword.
    pub fn keyword(&self) -> Option<&'s str> {
        if let &Kind::Word(word) = self.peek(0)? { Some(word) } else { None }
    }

    pub fn eat(&mut self, kind: &Kind) -> bool {
        let is_next = self.peek(0) == Some(kind);
        self.taken += usize::from(is_next);
        is_next
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.eat(&Kind::Word(word))
    }

    pub fn expect(&mut self, kind: &Kind, what: &str) -> Parsed {
        if self.eat(kind) { Ok(()) } else { Err(self.expected(what)) }
    }

    pub fn expect_word(&mut self, word: &str) -> Parsed {
        self.expect(&Kind::Word(word), &format!("`{word}`"))
    }

    /// Takes the next token, if `convert` makes something of it.
    pub fn take<T>(
        &mut self,
        what: &str,
        convert: impl FnOnce(&Kind<'s>) -> Option<T>,
    ) -> Parsed<T> {
        let value = self.peek(0).and_then(convert).ok_or_else(|| self.expected(what))?;
        self.taken += 1;
        Ok(value)
    }

    pub fn word(&mut self, what: &str) -> Parsed<String> {
        self.take(what, |kind| match kind {
            Kind::Word(word) => Some((*word).to_owned()),
            Kind::Name(name) => Some(name.to_string()),
            _ => None,
        })
    }

    /// Dots may stand for its slashes.
    pub fn class_name(&mut self) -> Parsed<String> {
        Ok(self.word("the name of a class")?.replace('.', "/"))
    }

    /// A string, or a word.
    pub fn text(&mut self, what: &str) -> Parsed<String> {
        let quoted = self.take(what, |kind| {
            if let Kind::Text(units) = kind { Some(String::from_utf16_lossy(units)) } else { None }
        });
        quoted.or_else(|_| self.word(what))
    }

    pub fn integer<T: TryFrom<i64>>(&mut self, what: &str) -> Parsed<T> {
        self.take(what, |kind| {
            if let Kind::Word(word) = kind { integer(word)?.try_into().ok() } else { None }
        })
    }

    pub fn slot(&mut self) -> Parsed<u16> {
        self.integer("the number of a local, from 0 to 65535")
    }

    /// The last `kept` tokens are no flags, whatever they say: a field may be called `enum`.
    pub fn flags(&mut self, kept: usize) -> u16 {
        let mut all = 0;
        while let Some(flag) =
            self.keyword().and_then(flags::named).filter(|_| self.remaining() > kept)
        {
            (all, self.taken) = (all | flag, self.taken + 1);
        }
        all
    }

    pub fn skip_rest(&mut self) {
        self.taken = self.tokens.len();
    }

    pub fn end(&self) -> Parsed {
        if self.remaining() == 0 {
            return Ok(());
        }
        let is_comment =
            self.keyword().is_some_and(|word| word.starts_with("//") || word.starts_with('#'));
        let hint = is_comment.then(|| "a comment starts with `;`".to_owned());
        Err(Problem { hint, ..Problem::error(self.span(), "expected the end of the line") }.into())
    }

    pub fn expected(&self, what: &str) -> Box<Problem> {
        let Some(next) = self.tokens.get(self.taken) else {
            return Problem::error(self.previous(), format!("expected {what} after this")).into();
        };
        let has_comment =
            self.keyword().is_some_and(|word| word.contains(';') && !word.contains('L'));
        let hint = has_comment.then(|| "the `;` of a comment needs a space before it".to_owned());
        Problem { hint, ..Problem::error(next.span, format!("expected {what}")) }.into()
    }
}
