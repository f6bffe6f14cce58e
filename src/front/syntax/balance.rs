//! Finds the `{` or `begin` that is not closed, or the `}` or `end` that closes nothing.
//!
//! A parser only notices at the end of the file, after a string of false errors. Indentation shows
//! where the mistake really is: at the first pair whose halves do not line up.

use super::token::{Keyword, Kind, Token};
use crate::base::diagnostic::Problem;
use crate::base::source::{Source, Span};
use crate::ir::Spelling;

/// The problem with the blocks of a file, if they do not balance.
pub fn check(tokens: &[Token], source: &Source, spelling: Spelling) -> Option<Problem> {
    let mut open: Vec<Token> = Vec::new();
    let mut pairs = Vec::new();
    for (position, &token) in tokens.iter().enumerate() {
        let innermost = open.last().map(|opener| opener.kind);
        match token.kind {
            // The variant part of a record shares the record's `end`.
            Kind::Keyword(Keyword::Case) if innermost == Some(Keyword::Record.into()) => {}
            Kind::Keyword(Keyword::Case)
                if spelling == Spelling::Pascal && !is_switch_label(&tokens[position + 1..]) =>
            {
                open.push(token)
            }
            Kind::LeftBrace | Kind::Keyword(Keyword::Begin | Keyword::Record) => open.push(token),
            Kind::RightBrace | Kind::Keyword(Keyword::End) => match open.pop() {
                Some(opener) => pairs.push((opener.span, token.span)),
                None => return Some(unopened(token.span, &pairs, source, spelling)),
            },
            _ => {}
        }
    }
    let outermost = open.last()?.span;
    let inside = pairs.iter().filter(|(opener, _)| opener.start > outermost.start);
    let culprit = inside
        .copied()
        .find(|&(opener, closer)| indentation(closer, source) < indentation(opener, source));
    let opener = culprit.map_or(outermost, |(opener, _)| opener);
    let closer = if spelling == Spelling::C { "}" } else { "end" };
    let message = format!("this `{}` is never closed", &source.text[opener.range()]);
    let problem = Problem::error(opener, message).hint(format!("add the missing `{closer}`"));
    Some(match culprit {
        Some((_, later)) => {
            problem.related(later, "by its indentation, this closes an outer block")
        }
        None => problem,
    })
}

/// Tells the `case 1:` of a `switch` from Pascal's `case x of`, by the tokens after the keyword.
fn is_switch_label(tokens: &[Token]) -> bool {
    tokens.iter().take(3).take_while(|token| token.kind != Keyword::Of.into()).enumerate().any(
        |(distance, token)| {
            token.kind == Kind::Colon
                && (distance == 1 || matches!(tokens[0].kind, Kind::Operator(_)))
        },
    )
}

fn unopened(last: Span, pairs: &[(Span, Span)], source: &Source, spelling: Spelling) -> Problem {
    let too_early = pairs.iter().find(|&&(opener, closer)| {
        let is_alone =
            source.text[..closer.start as usize].trim_end_matches([' ', '\t']).ends_with('\n');
        is_alone && indentation(closer, source) > indentation(opener, source)
    });
    let opener = if spelling == Spelling::C { "{" } else { "begin" };
    let problem =
        Problem::error(last, format!("this `{}` closes nothing", &source.text[last.range()]));
    match too_early {
        Some(&(_, closer)) => problem.related(closer, format!("this one may lack its `{opener}`")),
        None => problem.hint(format!("remove it, or add the missing `{opener}`")),
    }
}

/// How far the line that holds `span` is indented.
fn indentation(span: Span, source: &Source) -> usize {
    const DEEPEST: usize = 400;
    let line = &source.text[source.line_range(source.lines.line(span.start))];
    let widths = line.bytes().take(DEEPEST).map_while(|byte| match byte {
        b' ' => Some(1),
        b'\t' => Some(4),
        _ => None,
    });
    widths.sum()
}
