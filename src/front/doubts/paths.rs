//! Follows the paths through a function, for a local that is read before anything can have been
//! stored in it, and for an end that is reached without a `return`.
//!
//! Both warn only of what is sure from the shape of the code, so that they are seldom wrong.

use cranelift_entity::EntityRef;

use super::Doubts;
use crate::base::source::Span;
use crate::base::{recurse, side_table};
use crate::ir::tree::{ExprId, ExprKind, StmtId, StmtKind};
use crate::ir::{LocalId, Operation, Origin, Part, Role, Tree, TypeId, Variable, fold};

pub fn report(doubts: &mut Doubts) {
    let (function, tree) = (doubts.function, doubts.tree);
    // A fragment's variables come from the command line, or are 0 on purpose.
    if function.origin == Origin::Fragment {
        return;
    }
    for (local, span) in read_before_stored(doubts) {
        let message =
            format!("`{}` is read before anything is stored in it", function.locals[local].name);
        doubts.warn(span, message, "here it is 0, but other compilers give it any value");
    }
    let must_return = function.result != TypeId::VOID
        && function.result_variable.is_none()
        && function.name != "main";
    // One that never returns a value is a procedure whose author left `void` out.
    if must_return
        && tree.stmts.values().any(|it| matches!(it.kind, StmtKind::Return(Some(_))))
        && tree.top.last().is_some_and(|&last| may_complete(doubts, last))
    {
        let end = Span { start: function.span.end.saturating_sub(1), ..function.span };
        doubts.warn(
            end,
            format!("`{}` can reach its end without a `return`", function.name),
            "here it then returns 0, but other compilers return any value",
        );
    }
}

/// The scalar locals whose first mention reads them, with no loop or label that could lead back
/// there from a store.
fn read_before_stored(doubts: &Doubts) -> Vec<(LocalId, Span)> {
    let (function, tree) = (doubts.function, doubts.tree);
    if function.locals.len() == function.parameters || !tree.labels.is_empty() {
        return Vec::new();
    }
    let mut stored = side_table::<LocalId, Option<ExprId>>(function.locals.len());
    let mut is_target = vec![false; tree.exprs.len()];
    for_each_store(tree, |place, at| {
        if let ExprKind::Variable(Variable::Local(local)) = tree[place].kind {
            stored[local] = Some(stored[local].map_or(at, |earlier| earlier.min(at)));
            is_target[place.index()] = true;
        }
    });
    // Nodes are added to the tree in the order of the source. Their spans would not tell that
    // order, since all that a macro expands to has one span.
    let mut first = side_table::<LocalId, Option<ExprId>>(function.locals.len());
    for (id, expr) in &tree.exprs {
        if let ExprKind::Variable(Variable::Local(local)) = expr.kind
            && first[local].is_none()
            && !is_target[id.index()]
        {
            first[local] = Some(id);
        }
    }

    let is_shared =
        |local| function.captured.iter().any(|&it| doubts.program.captured[it].local == local);
    let suspects = first.iter().filter_map(|(local, &read)| {
        let (symbol, read) = (&function.locals[local], read?);
        let is_plain = local.index() >= function.parameters
            && symbol.role == Role::Named
            && !doubts.program.types.is_aggregate(symbol.ty);
        (is_plain && stored[local].is_none_or(|at| at > read) && !is_shared(local))
            .then_some((local, tree[read].span))
    });
    let comes_round = |local, read: Span| {
        stored[local]
            .is_some_and(|at| is_conditional_in_a_loop(tree, read.start, tree[at].span.end))
    };
    // `sizeof x` leaves its operand in the arena, though not in the tree.
    let is_evaluated = |read: Span| {
        !doubts.between(0, read.start).trim_end_matches(['(', ' ', '*']).ends_with("sizeof")
    };
    suspects
        .take(MOST_SUSPECTS)
        .filter(|&(local, read)| !comes_round(local, read) && is_evaluated(read))
        .collect()
}

/// Visits each place that may be stored to, with the node after which it may be.
fn for_each_store(tree: &Tree, mut visit: impl FnMut(ExprId, ExprId)) {
    use Operation::{Cast, Formatted, PrintFormatted, Step, Write};
    for (id, expr) in &tree.exprs {
        match expr.kind {
            ExprKind::Assign { target: place, .. } | ExprKind::AddressOf(place) => visit(place, id),
            ExprKind::BuiltIn { .. } if let Some((operation, arguments)) = tree.as_built_in(id) => {
                let may_store = !matches!(
                    operation,
                    Step(_) | Cast | PrintFormatted(_) | Write { .. } | Formatted
                );
                arguments.iter().filter(|_| may_store).for_each(|&it| visit(it, it));
            }
            _ => {}
        }
    }
    for stmt in tree.stmts.values() {
        if let StmtKind::ForTo { variable, .. } = stmt.kind {
            visit(variable, variable);
        }
    }
}

/// Each suspect costs a search of the function's statements.
const MOST_SUSPECTS: usize = 20;

/// Whether a store may run first after all: the read lies in a loop with it, and the first round
/// may skip the read. So it is with the step of a `for`, and with the arm of an `if`.
fn is_conditional_in_a_loop(tree: &Tree, read: u32, store: u32) -> bool {
    let holds = |span: Span, at| (span.start..span.end).contains(&at);
    let around = || tree.stmts.values().filter(|it| holds(it.span, read));
    let is_step = |kind: &StmtKind| matches!(*kind, StmtKind::For { step: Some(step), .. } if holds(tree[step].span, read));
    around().any(|it| it.kind.is_loop() && holds(it.span, store))
        && around().any(|it| {
            matches!(it.kind, StmtKind::If { .. } | StmtKind::Switch { .. }) || is_step(&it.kind)
        })
}

/// Whether control may run off the end of a statement.
fn may_complete(doubts: &Doubts, statement: StmtId) -> bool {
    let tree = doubts.tree;
    let is_true = |condition: ExprId| matches!(tree[condition].kind, ExprKind::Constant(it) if fold::is_true(it));
    recurse(|| match tree[statement].kind {
        StmtKind::Return(_) | StmtKind::Goto(_) | StmtKind::Continue => false,
        StmtKind::Block(list) => {
            tree.statements(list).last().is_none_or(|&last| may_complete(doubts, last))
        }
        StmtKind::If { then, otherwise: Some(otherwise), .. } => {
            may_complete(doubts, then) || may_complete(doubts, otherwise)
        }
        StmtKind::While { condition, body }
        | StmtKind::For { condition, body, .. }
        | StmtKind::DoWhile { body, condition }
            if is_true(condition) =>
        {
            has(tree, body, &|kind| matches!(kind, StmtKind::Break), StmtKind::is_loop)
        }
        StmtKind::DoWhile { body, .. } => may_complete(doubts, body),
        StmtKind::Switch { body, .. } => {
            let is_switch = |kind: &StmtKind| matches!(kind, StmtKind::Switch { .. });
            !has(tree, body, &|kind| matches!(kind, StmtKind::Default), is_switch)
                || has(tree, body, &|kind| matches!(kind, StmtKind::LeaveSwitch), is_switch)
                || may_complete(doubts, body)
        }
        StmtKind::Expr(expr) => !["exit", "abort", "assert"].iter().any(|name| {
            doubts.between(tree[expr].span.start, tree[expr].span.end).starts_with(name)
        }),
        _ => true,
    })
}

/// Whether a statement has one that is `wanted` in it, not counting those within a `fence`.
fn has(
    tree: &Tree,
    statement: StmtId,
    wanted: &dyn Fn(&StmtKind) -> bool,
    fence: fn(&StmtKind) -> bool,
) -> bool {
    let inner =
        |part| matches!(part, Part::Stmt(inner) if recurse(|| has(tree, inner, wanted, fence)));
    wanted(&tree[statement].kind)
        || !fence(&tree[statement].kind) && tree.parts(statement).into_iter().any(inner)
}
