//! What one reading of a text shows of its author's conventions.
//!
//! A text is first read by the textbook's. Only if that fails in a way that another convention
//! explains, or its line numbers go backwards, is it read again.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::Context;
use super::kinds::is_assignment;
use super::order::line_number;
use super::triples::is_triple;
use crate::base::diagnostic::{Problem, closest};
use crate::base::source::Span;
use crate::front::tac_text::conventions::{Conventions, ResultField};
use crate::front::tac_text::cursor::Cursor;
use crate::front::tac_text::spellings::{Keyword, keyword_of};
use crate::front::tac_text::token::{TacKind, TacToken};
use crate::front::tac_text::untyped::writer::plain_digits;
use crate::front::tac_text::untyped::{Draft, NameId, UnitId};
use crate::ir::notation::looks_temporary;

#[derive(Default)]
pub struct Evidence<'a> {
    semicolons: CommentEvidence,
    dashes: CommentEvidence,
    tuples: Votes,
    /// The latest line number, and whether one has been less than the one before it.
    number: u64,
    has_disorder: bool,
    has_triple: bool,
    has_unreadable_line: bool,
    mnemonics: Votes,
    /// Whether some `add a b c` needs to be told where its result is.
    has_unclear_order: bool,
    temporaries: FxHashSet<(UnitId, &'a str)>,
    /// The mnemonics that have three names, the first of which was taken for the result.
    pub three_names: Vec<(Span, UnitId, [&'a str; 3])>,
    /// About the statements that may have been meant in another order.
    pub warnings: Vec<Problem>,
}

/// What has followed a mark that may start a comment.
#[derive(Default)]
struct CommentEvidence {
    prose: Option<Span>,
    code: Option<Span>,
}

/// How strongly the fields say that the result is first, and that it is last.
#[derive(Default)]
struct Votes {
    first: u32,
    last: u32,
}

/// A header or a constant settles the order. One temporary may be a mistake, so it takes two.
const SURE: u32 = 2;

impl<'a> Evidence<'a> {
    pub fn note_statement(&mut self, tokens: &[TacToken], follows_semicolon: bool, is_read: bool) {
        let span = |tokens: &[TacToken]| tokens[0].span.to(tokens[tokens.len() - 1].span);
        self.has_triple |= is_triple(tokens);
        self.has_unreadable_line |= !is_read;
        if let Some((number, _)) = line_number(tokens) {
            self.has_disorder |= number < std::mem::replace(&mut self.number, number);
        }
        if follows_semicolon && (is_read || is_prose(tokens)) {
            self.semicolons.note(span(tokens), is_read);
        } else if let Some(dashes) = (0..tokens.len()).find(|&at| starts_with_dashes(tokens, at)) {
            self.dashes.note(span(&tokens[dashes..]), is_read);
        }
    }

    pub fn note_header(&mut self, result: ResultField) {
        self.tuples.add(result, SURE);
        self.mnemonics.add(result, SURE);
    }

    /// Looks at the two fields that could be a result. A constant is none, and a temporary is one
    /// where it first appears.
    pub fn note_ends(
        &mut self,
        Context { writer, .. }: Context,
        ends: [&[TacToken<'a>]; 2],
        is_tuple: bool,
    ) {
        let is_constant =
            ends.map(|it| matches!(it[it.len() - 1].kind, TacKind::Integer | TacKind::Real));
        let is_new = ends.map(|field| match field {
            [name] if looks_temporary(name.text) && writer.known(name.text).is_none() => {
                self.temporaries.insert((writer.unit, name.text))
            }
            _ => false,
        });
        let votes = if is_tuple { &mut self.tuples } else { &mut self.mnemonics };
        match (is_constant, is_new) {
            ([true, false], _) => votes.add(ResultField::Last, SURE),
            ([false, true], _) => votes.add(ResultField::First, SURE),
            (_, [true, false]) => votes.add(ResultField::First, 1),
            (_, [false, true]) => votes.add(ResultField::Last, 1),
            _ => {}
        }
    }

    pub fn note_unclear_order(&mut self) {
        self.has_unclear_order = true;
    }

    /// The conventions that would explain the text better, and a warning if they may be wrong.
    /// No convention is ever taken back, so a text is read a few times at most.
    pub fn revise(&self, tried: Conventions, text: &str) -> Option<(Conventions, Option<Problem>)> {
        if self.semicolons.prose.is_some() && !tried.semicolon_starts_comment {
            let revised = Conventions { semicolon_starts_comment: true, ..tried };
            return Some((
                revised,
                self.semicolons.warning(";").or_else(|| self.after_terminator(text)),
            ));
        }
        if self.dashes.prose.is_some() && !tried.dashes_start_comment {
            return Some((
                Conventions { dashes_start_comment: true, ..tried },
                self.dashes.warning("--"),
            ));
        }
        let tuples = self.tuples.winner(SURE).filter(|&it| it == ResultField::First);
        let mnemonics = match self.has_unclear_order {
            true => self.mnemonics.winner(1),
            false => self.mnemonics.winner(SURE).filter(|&it| it == ResultField::Last),
        };
        let revised = Conventions {
            tuple_result: tried.tuple_result.or(tuples).filter(|_| !self.has_triple),
            mnemonic_result: tried.mnemonic_result.or(mnemonics),
            follows_numbers: tried.follows_numbers || self.has_disorder,
            are_triples: tried.are_triples || self.has_triple && self.has_unreadable_line,
            ..tried
        };
        (revised != tried).then_some((revised, None))
    }

    /// In `x = 1; foo bar` the `;` stands close, as it does at the end of a statement.
    fn after_terminator(&self, text: &str) -> Option<Problem> {
        let prose = self.semicolons.prose?;
        let before = text[..prose.start as usize].trim_end().strip_suffix(';')?;
        let problem = Problem::warning(prose, "this is no instruction, and is taken for a comment");
        (!before.ends_with(char::is_whitespace))
            .then(|| problem.hint("start a comment with `//`, or put a space before its `;`"))
    }

    /// Warns of `ADD p, q, r` where nothing shows that `p` is the result, and `r` looks like one:
    /// nothing assigns it, or it alone is read nowhere else.
    pub fn warning_about_order(&self, draft: &Draft) -> Option<Problem> {
        if self.mnemonics.first > 0 || self.three_names.is_empty() {
            return None;
        }
        let mut reads = SecondaryMap::<NameId, u32>::new();
        for unit in draft.units.values() {
            let operands = unit.written_steps().flat_map(|(_, step)| unit.operands(step));
            operands.filter_map(|atom| atom.name()).for_each(|name| reads[name] += 1);
        }
        let &(span, _, [first, middle, last]) =
            self.three_names.iter().find(|&&(_, unit, texts)| {
                let name = |text| draft.units[unit].scope.get(&plain_digits(text)).copied();
                let [Some(first), middle, Some(last)] = texts.map(name) else { return false };
                !draft.names[last].is_assigned
                    || reads[last] == 1
                        && reads[first] > 0
                        && middle.is_some_and(|it| reads[it] > 1)
            })?;
        let hint = format!("if `{last}` is the result, write `(op, {first}, {middle}, {last})`");
        Some(Problem::warning(span, format!("`{first}` is taken for the result")).hint(hint))
    }
}

impl CommentEvidence {
    fn note(&mut self, span: Span, is_code: bool) {
        (if is_code { &mut self.code } else { &mut self.prose }).get_or_insert(span);
    }

    fn warning(&self, mark: &str) -> Option<Problem> {
        let problem =
            Problem::warning(self.code?, "this could be code, but is taken for a comment")
                .related(self.prose?, format!("since `{mark}` starts a comment here"));
        Some(problem.hint(format!("if it is code, use `//` for comments in place of `{mark}`")))
    }
}

impl Votes {
    fn add(&mut self, field: ResultField, weight: u32) {
        *(if field == ResultField::First { &mut self.first } else { &mut self.last }) += weight;
    }

    /// The order that has at least this weight, and nothing against it.
    fn winner(&self, least: u32) -> Option<ResultField> {
        match (self.first, self.last) {
            (first, 0) if first >= least => Some(ResultField::First),
            (0, last) if last >= least => Some(ResultField::Last),
            _ => None,
        }
    }
}

/// Whether what could not be read is words, and not an instruction with a mistake in it.
fn is_prose(tokens: &[TacToken]) -> bool {
    let is_plain = |token: &TacToken| token.kind == TacKind::Word;
    let has_jump = tokens.iter().any(|&token| keyword_of(token) == Some(Keyword::Goto));
    let is_sentence = tokens.len() > 2 && tokens[..3].iter().all(is_plain) && !has_jump;
    let is_like_keyword = keyword_of(tokens[0]).is_some()
        || closest(tokens[0].text, ["goto", "param", "call", "return", "print"]).is_some();
    let is_like_tuple = tokens[0].is("(") && tokens.iter().any(|token| token.is(","));
    is_sentence || !is_like_keyword && !is_like_tuple && !is_assignment(Cursor::new(tokens))
}

/// Whether `--` stands at this token, with a space before it and a word after it.
fn starts_with_dashes(tokens: &[TacToken], at: usize) -> bool {
    let [first, second, next, ..] = tokens[at..] else { return false };
    first.is("-")
        && second.is("-")
        && first.touches(second)
        && !next.is_any(&[",", ")"])
        && (at == 0 || !tokens[at - 1].touches(first))
}
