//! Finds the jumps of a listing again in postfix code that was not made by the same scheme: on the
//! routes through quadruples, and with `-O`.
//!
//! Two jumps are taken to be the same if they are for the same piece of source, and lead to code for
//! the same piece too.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::source::Span;
use crate::flow::{ControlFlow, Position};
use crate::inspect::listing::ListedCode;
use crate::ir::postfix::{Op, PostfixFunction};
use crate::ir::quad::Instr;

/// How far a chain of jumps or a block is followed.
const FARTHEST: usize = 200;

/// For each row of `code`, the postfix jump that it has become.
pub fn find_again(code: &ListedCode, function: &PostfixFunction) -> Vec<Option<Position>> {
    let mut by_span = FxHashMap::<Span, Vec<usize>>::default();
    for (at, row) in code.rows.iter().enumerate().filter(|(_, row)| row.targets.len() == 1) {
        by_span.entry(row.span).or_default().push(at);
    }
    let mut became = vec![None; code.rows.len()];
    for (at, instr) in function.code.iter().enumerate() {
        let (Op::Goto(target) | Op::If { target, .. }) = instr.op else { continue };
        let (is_test, landing) = (instr.op.falls_through(), first_span(function, target));
        let rows = by_span.get(&instr.span).into_iter().flatten().copied();
        let rows = rows.filter(|&row| is_goto(code, row) != is_test);
        // A test that jumps over a `goto` has become one jump, to where that `goto` leads.
        let with_goto = |row| [Some(row), Some(row + 1).filter(|&it| is_test && is_goto(code, it))];
        let mut candidates =
            rows.flat_map(with_goto).flatten().filter(|&row| became[row].is_none());
        if let Some(row) =
            candidates.find(|&row| leads_to(code, code.rows[row].targets.first(), landing))
        {
            became[row] = Some(at.into());
        }
    }
    became
}

/// A label for each jump of `function`: that of the listing, or one that the listing does not have.
pub fn labels_from(code: &ListedCode, function: &PostfixFunction) -> FxHashMap<Position, String> {
    let label = |row: usize| code.rows.get(row).map_or(&code.end_label, |it| &it.label).clone();
    let mut of_targets = FxHashMap::default();
    for (row, jump) in find_again(code, function).into_iter().enumerate() {
        let Some(jump) = jump.filter(|_| code.start.is_none()) else { continue };
        function.for_each_target(jump.index(), |to| {
            let stops_at_goto =
                matches!(function.code.get(to.index()).map(|it| it.op), Some(Op::Goto(_)));
            let target = code.rows[row].targets[0];
            of_targets.extend(
                label(if stops_at_goto { target } else { past_gotos(code, target) })
                    .map(|it| (to, it)),
            );
        });
    }
    let taken: FxHashSet<_> = (0..=code.rows.len()).filter_map(label).collect();
    let mut fresh = (1..).map(|number| format!("L{number}")).filter(|it| !taken.contains(it));
    let mut labels = FxHashMap::default();
    for (at, instr) in function.code.iter().enumerate() {
        if let Op::Goto(target) | Op::If { target, .. } = instr.op {
            let name = of_targets.entry(target).or_insert_with(|| fresh.next().unwrap_or_default());
            labels.insert(at.into(), name.clone());
        }
    }
    labels
}

fn is_goto(code: &ListedCode, row: usize) -> bool {
    row < code.rows.len() && matches!(code.scope.function.quads()[row].instr, Instr::Goto(_))
}

fn past_gotos(code: &ListedCode, row: usize) -> usize {
    let next =
        |&row: &usize| code.rows.get(row).filter(|_| is_goto(code, row))?.targets.first().copied();
    std::iter::successors(Some(row), next).take(FARTHEST).last().unwrap_or(row)
}

/// The source of the first instruction that does some work, once control is at `start`.
fn first_span(function: &PostfixFunction, start: Position) -> Span {
    let next = |&at: &usize| match function.code.get(at)?.op {
        Op::Goto(target) => Some(target.index()),
        _ => None,
    };
    let at = std::iter::successors(Some(start.index()), next).take(FARTHEST).last();
    at.and_then(|at| function.code.get(at)).map_or(Span::NONE, |instr| instr.span)
}

/// Whether the block at a row has code for `wanted`. Code that nobody wrote is at the end.
fn leads_to(code: &ListedCode, row: Option<&usize>, wanted: Span) -> bool {
    let Some(rest) = row.and_then(|&row| code.rows.get(past_gotos(code, row)..)) else {
        return false;
    };
    let block = rest.split_inclusive(|it| !it.targets.is_empty()).next().unwrap_or_default();
    if wanted.is_none() {
        return block.first().is_none_or(|it| it.span.is_none());
    }
    block.iter().take(FARTHEST).any(|it| it.span.start <= wanted.start && wanted.end <= it.span.end)
}
