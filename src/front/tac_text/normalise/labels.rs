//! The ways to write a label, and which labels start functions.

use rustc_hash::FxHashSet;

use super::kinds::is_assignment;
use super::{Piece, for_each_piece};
use crate::front::tac_text::conventions::Conventions;
use crate::front::tac_text::cursor::Cursor;
use crate::front::tac_text::spellings::{
    BLANK_SIGNS, BLANK_WORDS, Keyword, LABEL_STEMS, is_among, keyword_of, stem, take_keyword,
};
use crate::front::tac_text::token::{TacKind, TacToken};

/// What a first look at the whole text tells about its labels.
pub struct LabelSurvey<'a> {
    text: &'a str,
    /// `main`, those that are called and those before a `BeginFunc`, unless they have a heading or
    /// are jumped to.
    entries: FxHashSet<&'a str>,
    jumped_to: FxHashSet<&'a str>,
}

impl<'a> LabelSurvey<'a> {
    pub fn of(text: &'a str, conventions: Conventions) -> LabelSurvey<'a> {
        let mut entries = FxHashSet::from_iter(["main"]);
        let (mut headed, mut jumped_to) = (FxHashSet::default(), FxHashSet::default());
        let (mut opened, mut last_label) = (Vec::new(), None);
        for_each_piece(text, conventions, |piece| {
            let Piece::Statement { tokens, .. } = piece else { return };
            let mut before = None;
            for (index, &token) in tokens.iter().enumerate().filter(|(_, token)| !token.is(",")) {
                let next = tokens.get(index + 1);
                // Most words are operands, and looking each up would slow a long text down.
                let may_be_keyword = token.kind == TacKind::Word
                    && next.is_none_or(|it| it.kind != TacKind::Symbol || it.is_any(&[",", "("]));
                let keyword = may_be_keyword.then(|| keyword_of(token)).flatten();
                match std::mem::replace(&mut before, keyword) {
                    _ if !token.is_name() => {}
                    Some(Keyword::Function) => _ = headed.insert(token.text),
                    Some(Keyword::Goto) => {
                        jumped_to
                            .insert(take_dotted(&mut Cursor::new(&tokens[index..]), text).text);
                    }
                    Some(Keyword::Call) => _ = entries.insert(token.text),
                    _ if next.is_some_and(|next| next.is("(")) => _ = entries.insert(token.text),
                    _ => {}
                }
                if token.is_any(&["then", "else"]) {
                    before = Some(Keyword::Goto);
                }
                if keyword == Some(Keyword::Begin) && !token.is("begin") {
                    opened.extend(last_label);
                }
                if !token.is(":") {
                    last_label = next.is_some_and(|next| next.is(":")).then_some(token.text);
                }
            }
        });
        // With no `main`, the code after `start:` and `BeginFunc` is all that could run.
        if opened.contains(&"main") {
            entries.extend(opened);
        }
        entries.retain(|name| !headed.contains(name) && !jumped_to.contains(name));
        LabelSurvey { text, entries, jumped_to }
    }

    pub fn starts_function(&self, label: &str) -> bool {
        self.entries.contains(label)
    }

    /// Takes `name:`, `label name`, `(label,_,_,name)`, `100:`, `100.`, `100)`, `(100)` or `[100]`;
    /// the `A,` of `A, B:`; or a name that needs no colon.
    pub fn take(&self, cursor: &mut Cursor<'_, 'a>) -> Option<TacToken<'a>> {
        let mut ahead = *cursor;
        if ahead.eat_all(&["(", "label", ","])
            || ahead.eat_all(&["label", ","])
            || is_label_row(&mut ahead)
        {
            let mut fields =
                ahead.rest.iter().filter(|it| !is_blank(it) && !it.is_any(&[",", ")"]));
            let label = fields.next().filter(|_| fields.next().is_none())?;
            cursor.rest = &[];
            return Some(*label);
        }
        let named = ahead.ahead(2);
        let has_keyword = !ahead.ahead(1).is(":") && ahead.eat("label")
            || ahead.rest.len() == 3
                && (self.needs_no_colon(named) || self.starts_function(named.text))
                && ahead.eat_all(&["label", ":"]);
        let is_bracketed = ahead.eat_any(&["(", "["]);
        ahead.eat(".");
        let label = take_dotted(&mut ahead, self.text);
        let is_label = match label.kind {
            TacKind::Integer => ahead.eat_any(&[")", "]", "."]) | ahead.eat(":") || !is_bracketed,
            TacKind::Word | TacKind::Backquoted if !is_bracketed => {
                !self.is_assigned(label, ahead) && ahead.eat(":")
                    || ahead.is_done() && (has_keyword || self.needs_no_colon(label))
                    || is_list_of_labels(ahead) && ahead.eat(",")
                    || is_numbered(label) && starts_line(ahead)
            }
            _ => false,
        };
        is_label.then(|| {
            *cursor = ahead;
            label
        })
    }

    /// Whether `: =` follows, and is a `:=` that typesetting has split, not a label and a row.
    fn is_assigned(&self, name: TacToken, mut rest: Cursor) -> bool {
        let is_plain = |token: &TacToken| {
            token.kind != TacKind::Symbol && !token.is_any(&["minus", "uminus", "not"])
        };
        let is_row = |fields: &[TacToken]| {
            fields.iter().any(|token| token.is_any(&["_", ","]))
                || fields.len() == 2 && fields.iter().all(is_plain)
        };
        rest.eat_all(&[":", "="]) && !self.needs_no_colon(name) && !is_row(rest.rest)
    }

    fn needs_no_colon(&self, name: TacToken) -> bool {
        is_numbered(name) || self.jumped_to.contains(name.text) && keyword_of(name).is_none()
    }
}

/// Takes a token, or all of a name like the `S.next` of the textbook's translation schemes.
pub fn take_dotted<'a>(cursor: &mut Cursor<'_, 'a>, text: &'a str) -> TacToken<'a> {
    let first = cursor.take();
    let (dot, last) = (cursor.peek(), cursor.ahead(1));
    if first.kind != TacKind::Word
        || !dot.is(".")
        || last.kind != TacKind::Word
        || !dot.touches(last)
    {
        return first;
    }
    cursor.eat_all(&[".", last.text]);
    let span = first.span.to(last.span);
    TacToken { text: &text[span.range()], span, ..first }
}

/// Takes the `label` of a table's row, `label _ _ L1`.
fn is_label_row(cursor: &mut Cursor) -> bool {
    cursor.rest.len() == 4 && cursor.rest[1..].iter().any(is_blank) && cursor.eat("label")
}

fn is_blank(token: &TacToken) -> bool {
    token.is_any(BLANK_SIGNS) || token.is_any(BLANK_WORDS)
}

/// `L1` or `B2`
fn is_numbered(name: TacToken) -> bool {
    let letters = stem(name.text);
    letters.len() < name.text.len() && is_among(letters.trim_start_matches('_'), LABEL_STEMS)
}

/// Whether `, B:` or `, B, C:` comes next. A longer list is something else.
fn is_list_of_labels(cursor: Cursor) -> bool {
    const LONGEST: usize = 32;
    let mut pairs = cursor.rest.chunks(2).take(LONGEST);
    let is_item =
        |pair: &&[TacToken]| matches!(pair, [comma, name] if comma.is(",") && name.is_name());
    cursor.peek().is(",") && pairs.find(|pair| !is_item(pair)).is_some_and(|pair| pair[0].is(":"))
}

/// Whether the number of a line comes next, or an instruction that starts with a word.
fn starts_line(mut cursor: Cursor) -> bool {
    let has_number = cursor.peek().is("(") && cursor.ahead(2).is(")") && cursor.rest.len() > 3;
    has_number
        || cursor.peek().kind == TacKind::Integer
        || is_assignment(cursor) && cursor.peek().is_name()
        || take_keyword(&mut cursor).is_some()
}
