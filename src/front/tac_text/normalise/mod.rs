//! Turns each of the textbook's notations into *canonical lines*, which is all that the grammar
//! reads.
//!
//! ```text
//! text ─ layout ─ order ─ labels ─ kinds ─ (fields) ─ canonical lines
//! ```
//!
//! | step | what it does |
//! |---|---|
//! | `layout` | Drops titles, rules, bullets, bars and quotes, and splits a line into statements. |
//! | `order` | Sorts numbered lines that stand out of order. |
//! | `labels` | Takes the labels and the line number off a statement, however they are written. |
//! | `triples` | Rewrites a triple as a tuple, in a text that is made of those. |
//! | `kinds` | Tells a heading, a declaration and an instruction apart. |
//! | `fields` | Rewrites a tuple, a row of a table or a mnemonic: `(+,y,z,x)` becomes `x = y + z`. |
//!
//! The steps work on tokens and write nothing to the draft. Tokens keep their spans, so an error
//! points at what the author wrote. `evidence` notes what speaks for other conventions.

mod canonical;
mod evidence;
mod fields;
mod kinds;
mod labels;
mod layout;
mod mnemonics;
mod order;
mod results;
mod triples;

use canonical::Canonical;
pub use evidence::Evidence;
pub use kinds::{Declaration, LineKind, is_assignment, is_list, is_reversed_jump, skip_owner};
use labels::LabelSurvey;
pub use labels::take_dotted;
pub use layout::{Piece, Place};
pub use mnemonics::word_operator;
pub use order::{for_each_piece, line_number};
pub use triples::{Triples, is_triple};

use super::conventions::Conventions;
use super::cursor::{Checked, Cursor, fail};
use super::token::{TacKind, TacToken};
use super::untyped::writer::Writer;
use crate::base::source::Span;

pub enum Label<'a> {
    Plain(TacToken<'a>),
    /// One that is called, or is `main`. It starts a function, unless it stands in one with a
    /// heading.
    Entry(TacToken<'a>),
}

/// A statement without its labels, in the one notation that the grammar knows.
pub struct Line<'l, 'a> {
    pub kind: LineKind,
    pub cursor: Cursor<'l, 'a>,
    /// The statement as it was written.
    pub span: Span,
}

/// What the lines so far have said. Some notations depend on it: whether `([]=,a,i,y)` stores into
/// `a` or into `y` depends on which of them is known to be an array.
#[derive(Clone, Copy)]
pub struct Context<'c, 'a> {
    pub writer: &'c Writer<'a, 'c>,
    pub is_type: &'c dyn Fn(&str) -> bool,
}

pub struct Normaliser<'a> {
    labels: LabelSurvey<'a>,
    rewritten: Canonical<'a>,
    pub evidence: Evidence<'a>,
}

impl<'a> Normaliser<'a> {
    pub fn new(text: &'a str, conventions: Conventions) -> Normaliser<'a> {
        let (labels, evidence) = (LabelSurvey::of(text, conventions), Evidence::default());
        let rewritten = Canonical { tokens: Vec::new(), span: Span::NONE };
        Normaliser { labels, rewritten, evidence }
    }

    /// Takes the next label off a statement.
    pub fn label(&self, statement: &mut Cursor<'_, 'a>, context: Context) -> Option<Label<'a>> {
        if kinds::is_bare_declaration(*statement, context) {
            return None;
        }
        let name = self.labels.take(statement)?;
        Some(if self.labels.starts_function(name.text) {
            Label::Entry(name)
        } else {
            Label::Plain(name)
        })
    }

    /// The line for what is left of a statement, unless nothing is.
    pub fn line<'l>(
        &'l mut self,
        mut cursor: Cursor<'l, 'a>,
        context: Context<'_, 'a>,
    ) -> Checked<Option<Line<'l, 'a>>> {
        // `...` stands for code that is left out.
        let Some(last) = cursor.rest.iter().rfind(|it| !it.is_any(&[".", ".."])) else {
            return Ok(None);
        };
        if let Some(stray) = cursor.rest.iter().position(|token| token.kind == TacKind::Stray) {
            return fail(
                Cursor::new(&cursor.rest[stray..]).expected("a name, a constant or an operator"),
            );
        }
        let span = cursor.peek().span.to(last.span);
        if let Some(kind) = kinds::take_kind(&mut cursor, context) {
            return Ok(Some(Line { kind, cursor, span }));
        }
        self.rewritten.tokens.clear();
        self.rewritten.span = span;
        let kind = fields::rewrite(cursor, context, &mut self.evidence, &mut self.rewritten)?;
        cursor.rest = &self.rewritten.tokens;
        Ok(Some(Line { kind, cursor, span }))
    }
}
