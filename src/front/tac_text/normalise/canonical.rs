//! Builds a canonical line out of the fields of a statement and the words that go between them.

use crate::base::source::Span;
use crate::front::tac_text::token::{TacKind, TacToken};

pub struct Canonical<'a> {
    pub tokens: Vec<TacToken<'a>>,
    /// The statement that is being rewritten. A token that its author did not write has this span.
    pub span: Span,
}

impl<'a> Canonical<'a> {
    /// A keyword or a sign.
    pub fn word(&mut self, text: &'a str) -> &mut Self {
        let is_word = text.starts_with(char::is_alphabetic);
        self.add(if is_word { TacKind::Word } else { TacKind::Symbol }, text)
    }

    pub fn operator(&mut self, text: &'a str) -> &mut Self {
        self.add(TacKind::Operator, text)
    }

    /// `tokens` is not empty.
    pub fn field(&mut self, tokens: &[TacToken<'a>]) -> &mut Self {
        self.add(TacKind::FieldStart, "").tokens.extend(tokens);
        self.add(TacKind::FieldEnd, "")
    }

    fn add(&mut self, kind: TacKind, text: &'a str) -> &mut Self {
        self.tokens.push(TacToken { kind, text, span: self.span });
        self
    }
}
