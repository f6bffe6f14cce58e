//! A subscript of 64 bits must not wrap into range when it becomes the JVM's `int`. So `a[n]`
//! becomes `a[subscript(n)]`, which faults if `n` does not fit.
//!
//! Pascal's 64-bit arithmetic on 32-bit operands is left alone: `narrowing` does that in 32 bits.

use super::outlining::Outline;
use super::{Lowering, array_names};
use crate::base::recurse;
use crate::ir::tree::{Expr, ExprId, ExprKind};
use crate::ir::{BinaryOp, Operation, Routine, Scalar, TypeId};

pub fn lower(code: &mut Lowering) {
    let has_any = || code.tree.exprs.keys().any(|expr| wide_subscript(code, expr).is_some());
    if !(code.function().is_users() && code.tree.has_64_bit_integers() && has_any()) {
        return;
    }
    for expr in code.tree.expressions() {
        if let Some([array, index, wide]) = wide_subscript(code, expr) {
            code.context.at = code.span(index);
            let description = describe(code, array);
            let outline = Outline {
                name: "subscript",
                operation: Operation::Cast,
                arguments: &[wide],
                result: TypeId::INT,
                variant: description.as_bytes(),
            };
            let checked = code.outlined(outline, |call| {
                let description = call.code.text(&*description);
                call.code.routine(Routine::CheckedSubscriptOf, &[call.arguments[0], description])
            });
            code.replace(index, checked);
        }
    }
}

/// If a node is an element that needs the check: its array, its subscript, and what that is cut from.
#[inline]
fn wide_subscript(code: &Lowering, expr: ExprId) -> Option<[ExprId; 3]> {
    let ExprKind::Index { array, index } = code.tree[expr].kind else { return None };
    let ExprKind::Convert(wide) = code.tree[index].kind else { return None };
    may_be_huge(code, wide).then_some([array, index, wide])
}

/// The array's name, and its bounds where its type has them.
fn describe(code: &Lowering, array: ExprId) -> String {
    let name = array_names::words_for(code, array);
    match code.program.types.subscript_bounds(code.ty(array)) {
        Some((low, high)) => format!("{name} ({low}..{high})"),
        None => name,
    }
}

fn may_be_huge(code: &Lowering, expr: ExprId) -> bool {
    let Expr { kind, ty, .. } = code.tree[expr];
    if !matches!(code.promoted(ty), TypeId::LONG | TypeId::UNSIGNED_LONG) {
        return false;
    }
    recurse(|| match kind {
        ExprKind::Constant(_) => {
            code.integer_value(expr).is_none_or(|it| !Scalar::Int.holds(&(it..=it)))
        }
        ExprKind::Convert(operand) | ExprKind::Unary(_, operand) => may_be_huge(code, operand),
        ExprKind::Binary(BinaryOp::Remainder, _, divisor) => may_be_huge(code, divisor),
        ExprKind::Binary(_, left, right) => may_be_huge(code, left) || may_be_huge(code, right),
        _ => true,
    })
}
