//! Takes from a line what is only layout: titles, rules, the bars of a table, and the quotes that a
//! printed list puts around its fields.

use super::kinds::is_assignment;
use crate::base::source::Span;
use crate::front::tac_text::conventions::{Conventions, ResultField};
use crate::front::tac_text::cursor::Cursor;
use crate::front::tac_text::spellings::{
    OPERATOR_COLUMNS, OTHER_COLUMNS, RESULT_COLUMNS, TITLE_WORDS, is_among, stem,
};
use crate::front::tac_text::token::{TacKind, TacLexer, TacToken};

/// Splits a text into statements, which end with a line, a `;` or a tuple.
pub fn for_each_piece<'a>(
    text: &'a str,
    conventions: Conventions,
    mut visit: impl FnMut(Piece<'_, 'a>),
) {
    let (mut lexer, mut line) = (TacLexer::new(text, conventions), Vec::new());
    while lexer.next_line(&mut line) {
        if let Some(result) = header(&line) {
            visit(Piece::Header(result));
        } else if !is_rule(&line) && !is_title(&line) {
            remove_bars(&mut line);
            remove_quotes(&mut line, text);
            let statements = line.split(|token| token.is(";")).enumerate();
            for (index, tokens) in statements.filter(|(_, tokens)| !tokens.is_empty()) {
                let mut rest = tokens;
                while !rest.is_empty() {
                    let (tokens, later) = rest.split_at(end_of_tuple(rest).unwrap_or(rest.len()));
                    visit(Piece::Statement { tokens, follows_semicolon: index > 0 });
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
        follows_semicolon: bool,
    },
    /// The row that names a table's columns, and so tells where the result is.
    Header(ResultField),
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

/// `Op Arg1 Arg2 Result`
fn header(line: &[TacToken]) -> Option<ResultField> {
    let names = || line.iter().filter(|it| it.kind == TacKind::Word).map(|it| stem(it.text));
    let columns = [OPERATOR_COLUMNS, RESULT_COLUMNS, OTHER_COLUMNS];
    let is_header = names().all(|name| columns.iter().any(|it| is_among(name, it)))
        && names().count() >= 4
        && names().any(|name| is_among(name, OPERATOR_COLUMNS))
        && !line.iter().any(|token| token.is_any(&["=", ":="]));
    let result = is_header.then(|| names().position(|name| is_among(name, RESULT_COLUMNS)))??;
    Some(if result + 1 == names().count() { ResultField::Last } else { ResultField::First })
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
