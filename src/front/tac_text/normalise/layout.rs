//! Takes from a line what is only layout: titles, rules, bullets, columns, the bars of a table, and
//! the quotes that a printed list puts around its fields.

use super::kinds::is_assignment;
use super::order::line_number;
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::front::tac_text::conventions::{Conventions, ResultField};
use crate::front::tac_text::cursor::Cursor;
use crate::front::tac_text::spellings::{
    DECLARE_WORDS, Keyword, OPERAND_COLUMNS, OPERATOR_COLUMNS, RESULT_COLUMNS, TITLE_WORDS,
    basic_type, is_among, keyword_of, stem,
};
use crate::front::tac_text::token::{TacKind, TacLexer, TacToken};

/// Splits a text into statements, which end with a line, a column, a `;` or a tuple.
pub fn in_text_order<'a>(
    text: &'a str,
    conventions: Conventions,
    mut visit: impl FnMut(Piece<'_, 'a>),
) {
    let (mut lexer, mut line) = (TacLexer::new(text, conventions), Vec::new());
    while lexer.next_line(&mut line) {
        if let Some(result) = header(&line) {
            visit(Piece::Header(result));
        } else if !(is_rule(&line)
            || is_title(&line)
            || conventions.are_triples && names_columns(&line))
        {
            remove_bullet(&mut line);
            remove_bars(&mut line);
            remove_quotes(&mut line, text);
            let statements = line.split(|token| token.is(";")).enumerate();
            for (index, tokens) in statements.filter(|(_, tokens)| !tokens.is_empty()) {
                let (mut rest, mut place) =
                    (tokens, if index > 0 { Place::AfterSemicolon } else { Place::First });
                while !rest.is_empty() {
                    let (tokens, later) = rest.split_at(
                        end_of_tuple(rest).or_else(|| end_of_column(rest)).unwrap_or(rest.len()),
                    );
                    visit(Piece::Statement { tokens, place });
                    place = Place::InLaterColumn;
                    rest =
                        later.split_first().filter(|(it, _)| it.is(",")).map_or(later, |it| it.1);
                }
            }
        }
    }
}

pub enum Piece<'l, 'a> {
    Statement {
        tokens: &'l [TacToken<'a>],
        place: Place,
    },
    /// The row that names a table's columns, and so tells where the result is.
    Header(ResultField),
    /// About the layout itself.
    Warning(Problem),
}

/// Where in its line a statement stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    First,
    AfterSemicolon,
    InLaterColumn,
}

/// Where the next column starts, in `(1) u := 1  (3) w := v * 2`. Its number is written as the first
/// one is, and is neither an operand nor the target of a jump.
fn end_of_column(tokens: &[TacToken]) -> Option<usize> {
    let (_, length) = line_number(tokens).filter(|&(_, length)| length > 1)?;
    (length + 1..tokens.len()).find(|&at| {
        let last = tokens[at - 1];
        let is_complete = match last.kind {
            TacKind::Symbol => {
                last.is_any(&[")", "]", "^", "↑", "-", ":"]) && !last.touches(tokens[at])
            }
            _ => !matches!(keyword_of(last), Some(Keyword::Goto | Keyword::If | Keyword::IfFalse)),
        };
        is_complete
            && line_number(&tokens[at..]).is_some_and(|(_, its_length)| its_length == length)
            && tokens[at + length - 1].text == tokens[length - 1].text
            && starts_instruction(&tokens[at + length..])
    })
}

fn starts_instruction(tokens: &[TacToken]) -> bool {
    let Some(&first) = tokens.first() else { return false };
    is_assignment(Cursor::new(tokens))
        || end_of_tuple(tokens).is_some() && first.is("(") && line_number(tokens).is_none()
        || first.kind == TacKind::Word
            && keyword_of(first).is_some_and(|it| it != Keyword::Goto || tokens.len() > 1)
        || first.is_name() && tokens.get(1).is_some_and(|next| next.is(":"))
        || first.is("var")
        || first.is_any(DECLARE_WORDS)
        || basic_type(first).is_some()
}

/// The mark of an item of a list, as in `- x = 1`. A `*` may follow a pointer, and a `+` start a row.
fn remove_bullet(line: &mut Vec<TacToken>) {
    let [bullet, rest @ ..] = &line[..] else { return };
    let is_item = || match line_number(rest) {
        Some((_, length @ 2..)) => starts_instruction(&rest[length..]),
        _ => starts_instruction(rest) && !(bullet.is("*") && is_assignment(Cursor::new(line))),
    };
    if !rest.is_empty()
        && (bullet.is("•")
            || bullet.is_any(&["+", "-", "*"]) && !bullet.touches(rest[0]) && is_item())
    {
        line.remove(0);
    }
}

/// Where a tuple ends, with any number before it, since another may follow it on its line.
fn end_of_tuple(tokens: &[TacToken]) -> Option<usize> {
    let (mut depth, mut commas) = (0_usize, 0);
    for (at, token) in tokens.iter().enumerate() {
        match token.text {
            "(" | "[" => depth += 1,
            ")" | "]" if depth == 1 && commas == 3 => return Some(at + 1),
            ")" | "]" => depth = depth.checked_sub(1)?,
            "," if depth == 1 => commas += 1,
            _ if depth == 0 && token.kind != TacKind::Integer && !token.is_any(&[":", "."]) => {
                return None;
            }
            _ => {}
        }
    }
    None
}

fn column_names<'a>(line: &[TacToken<'a>]) -> impl Iterator<Item = &'a str> {
    line.iter().filter(|it| it.kind == TacKind::Word).map(|it| stem(it.text))
}

/// `Op Arg1 Arg2`, among any other columns.
fn names_columns(line: &[TacToken]) -> bool {
    let count = |spellings| column_names(line).filter(|name| is_among(name, spellings)).count();
    let is_code = |token: &TacToken| token.is_any(&["=", ":="]);
    count(OPERATOR_COLUMNS) > 0 && count(OPERAND_COLUMNS) >= 2 && !line.iter().any(is_code)
}

/// Where the result is, if this line names the columns and one of them is for it.
fn header(line: &[TacToken]) -> Option<ResultField> {
    let mut names = names_columns(line).then(|| column_names(line))?;
    names.find(|name| is_among(name, RESULT_COLUMNS))?;
    // What stands before the result tells nothing, since `op` may name an operator or an operand.
    let operands_after = names.filter(|name| is_among(name, OPERAND_COLUMNS)).count();
    Some(if operands_after >= 2 { ResultField::First } else { ResultField::Last })
}

/// `|---|---|`, `=====`, or the fence of a block of Markdown.
fn is_rule(line: &[TacToken]) -> bool {
    let is_stroke = |token: &TacToken| {
        token.is_any(&["-", "=", "==", "|", "||", "+", ":", "*", "~"])
            || token.text.len() > 2 && token.text.bytes().all(|byte| byte == b'_')
    };
    let is_fence =
        line.len() > 2 && line[..3].iter().all(|it| it.kind == TacKind::Stray && it.text == "`");
    is_fence || line.iter().all(is_stroke)
}

/// `Three Address Code:` or `--- Generated quadruples ---`
fn is_title(line: &[TacToken]) -> bool {
    let is_ornament = |token: &TacToken| token.is_any(&["-", "=", "==", ":", "*"]);
    let words = || line.iter().filter(|token| !is_ornament(token));
    words().count() > 1
        && words().all(|word| is_among(word.text, TITLE_WORDS))
        && !is_assignment(Cursor::new(line))
        && words().any(|word| word.is_any(&["code", "quadruples"]))
}

/// A row of a table is its fields with spaces between them. The operator `||` stands alone between
/// two bars.
fn remove_bars(line: &mut Vec<TacToken>) {
    let is_bar = |token: &TacToken| token.is("|");
    let is_enclosed = is_bar(&line[0]) && line[line.len() - 1].is_any(&["|", "||"]);
    let is_divided = || {
        line.iter().filter(|it| is_bar(it)).count() >= 3
            && !line.iter().any(|token| token.is(";"))
            && !is_assignment(Cursor::new(line))
    };
    if !is_enclosed && !is_divided() {
        return;
    }
    let first_name = line.iter().position(TacToken::is_name).unwrap_or(0);
    let is_kept = |at: usize| match line[at].text {
        "||" => at < first_name && line.get(at + 1).is_some_and(is_bar),
        _ => !is_bar(&line[at]),
    };
    *line = (0..line.len()).filter(|&at| is_kept(at)).map(|at| line[at]).collect();
}

/// `('+', 'a', 'b', 't1')`, as Python prints a tuple. The quoted operator gives it away.
fn remove_quotes<'a>(line: &mut Vec<TacToken<'a>>, text: &'a str) {
    let is_quoted = |token: &TacToken| matches!(token.kind, TacKind::Character | TacKind::String);
    let Some(first) = line.iter().position(is_quoted).filter(|&first| first > 0) else { return };
    let is_tuple = line[first - 1].is_any(&["(", "["])
        && line[..first - 1].iter().all(|token| !token.is_name())
        && line.get(first + 1).is_some_and(|next| next.is(","));
    if !is_tuple {
        return;
    }
    let mut inner = Vec::new();
    for token in std::mem::take(line) {
        let Span { start, end } = token.span;
        match text.get(start as usize + 1..end as usize - 1).filter(|_| is_quoted(&token)) {
            Some(field) => {
                TacLexer::new(field, Conventions::TEXTBOOK).next_line(&mut inner);
                let moved =
                    |it: Span| Span { start: start + 1 + it.start, end: start + 1 + it.end };
                line.extend(inner.iter().map(|&it| TacToken { span: moved(it.span), ..it }));
            }
            None => line.push(token),
        }
    }
}
