//! Puts numbered lines in the order of their numbers. A slide in columns is pasted row by row, so
//! its lines come as 1, 3, 2, 4.

use super::layout::{Piece, Place, in_text_order};
use crate::base::diagnostic::Problem;
use crate::front::tac_text::conventions::Conventions;
use crate::front::tac_text::token::{TacKind, TacToken};

/// Splits a text into statements, in the order in which they run.
pub fn for_each_piece<'a>(
    text: &'a str,
    conventions: Conventions,
    mut visit: impl FnMut(Piece<'_, 'a>),
) {
    if !conventions.follows_numbers {
        return in_text_order(text, conventions, visit);
    }
    let mut run: Vec<Numbered> = Vec::new();
    in_text_order(text, conventions, |piece| match piece {
        Piece::Statement { tokens, place } if let Some((number, _)) = line_number(tokens) => {
            run.push(Numbered { number, statements: vec![(tokens.to_vec(), place)] });
        }
        Piece::Statement { tokens, place }
            if let (Some(line), true) = (run.last_mut(), place != Place::First) =>
        {
            line.statements.push((tokens.to_vec(), place));
        }
        _ => {
            visit_run(std::mem::take(&mut run), &mut visit);
            visit(piece);
        }
    });
    visit_run(run, &mut visit);
}

/// The number at the start of a statement, and how many tokens it takes with its marks.
pub fn line_number(tokens: &[TacToken]) -> Option<(u64, usize)> {
    let (digits, length) = match tokens {
        [open, digits, close, ..] if open.is_any(&["(", "["]) && close.is_any(&[")", "]"]) => {
            (digits, 3)
        }
        [digits, mark, ..] if mark.is_any(&[".", ")", ":"]) => (digits, 2),
        _ => (tokens.first()?, 1),
    };
    (digits.kind == TacKind::Integer).then_some((digits.text.parse().ok()?, length))
}

/// A numbered statement, and those with no number that share its line.
struct Numbered<'a> {
    number: u64,
    statements: Vec<(Vec<TacToken<'a>>, Place)>,
}

fn visit_run<'a>(mut run: Vec<Numbered<'a>>, visit: &mut impl FnMut(Piece<'_, 'a>)) {
    let mut numbers: Vec<u64> = run.iter().map(|line| line.number).collect();
    numbers.sort_unstable();
    let steps: Vec<u64> = numbers.windows(2).map(|pair| pair[1] - pair[0]).collect();
    // Numbers that come twice belong to different functions.
    if let Some(early) = run.windows(2).find(|pair| pair[1].number < pair[0].number)
        && !steps.contains(&0)
    {
        let has_columns = run.iter().any(|line| line.statements[0].1 == Place::InLaterColumn);
        // Other numbers are more likely labels.
        let counts_lines =
            steps == [1] || steps.len() > 1 && steps.iter().all(|&it| it == steps[0]);
        if !has_columns {
            let order = if counts_lines { "their numbers" } else { "the text" };
            let message = format!("the lines are out of order, and run in the order of {order}");
            let problem = Problem::warning(early[1].statements[0].0[0].span, message);
            visit(Piece::Warning(problem.hint("sort the lines, or use labels such as `L1`")));
        }
        if has_columns || counts_lines {
            run.sort_by_key(|line| line.number);
        }
    }
    for (tokens, place) in run.iter().flat_map(|line| &line.statements) {
        visit(Piece::Statement { tokens, place: *place });
    }
}
